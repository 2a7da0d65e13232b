"""A table of results, with bars behind one column's numbers."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QRectF, Qt
from PySide6.QtGui import QFont, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QApplication,
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from wla_gui.document import Document
from wla_gui.forms.clipboard import Block, protect, to_text
from wla_gui.forms.keys import OwnKeys
from wla_gui.forms.widgets import tip
from wla_gui.plots.axes import COPIED_DIGITS, figure
from wla_gui.plots.series import Colour, paint_of
from wla_model.project.problems import Ref

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_ROOT = QModelIndex()


class Row(NamedTuple):
    """Text, and numbers in the units shown. The bar runs between two shares of its cell's width."""

    cells: Sequence[str | float]
    ref: Ref | None = None
    bar: tuple[float, float] | None = None
    colour: Colour = 0
    bold: bool = False


def bars_for(values: Sequence[float]) -> list[tuple[float, float]]:
    """Bars from zero that fit a cell together, whatever their signs."""
    low, high = min([0.0, *values]), max([0.0, *values])
    size = high - low or 1.0
    return [(-low / size, (value - low) / size) for value in values]


class _Model(QAbstractTableModel):
    def __init__(self, view: QTableView) -> None:
        super().__init__(view)
        self.headings: Sequence[str] = ()
        self.rows: Sequence[Row] = ()
        self.lit: set[Ref] = set()
        self._bold = QFont(view.font())
        self._bold.setBold(True)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal and section < len(self.headings):
            if role == Role.DisplayRole:
                return self.headings[section]
            if role == Role.TextAlignmentRole:
                return self._alignment(self.rows[0].cells[section] if self.rows else "")
        return None

    @staticmethod
    def _alignment(cell: str | float) -> Qt.AlignmentFlag:
        side = Qt.AlignmentFlag.AlignLeft if isinstance(cell, str) else Qt.AlignmentFlag.AlignRight
        return side | Qt.AlignmentFlag.AlignVCenter

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row = self.rows[index.row()]
        cell = row.cells[index.column()]
        if role == Role.DisplayRole:
            return cell if isinstance(cell, str) else figure(cell)
        if role == Role.ToolTipRole and isinstance(cell, str):
            return tip(cell)
        if role == Role.TextAlignmentRole:
            return self._alignment(cell)
        if role == Role.BackgroundRole and row.ref in self.lit:
            return paint_of("selection", 70)
        return self._bold if role == Role.FontRole and row.bold else None


class PaleHighlight(QStyledItemDelegate):
    """Marks the selected rows with a tint, under which text, icons and bars keep their colours."""

    def paint_under(self, painter: QPainter, cell: QRectF, index: Index) -> None:
        """Paint between the tint and the text."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        plain = QStyleOptionViewItem(option)
        plain.state &= ~QStyle.StateFlag.State_Selected
        if option.state != plain.state:
            painter.fillRect(option.rect, paint_of("base"))
            painter.fillRect(option.rect, paint_of("accent", 45))
        self.paint_under(painter, QRectF(option.rect), index)
        super().paint(painter, plain, index)


class _Bars(PaleHighlight):
    def __init__(self, table: "FigureTable") -> None:
        super().__init__(table)
        self._table = table

    def paint_under(self, painter: QPainter, cell: QRectF, index: Index) -> None:
        row = self._table.rows[index.row()]
        if row.bar and index.column() == self._table.bar_column:
            cell, (start, end) = cell.adjusted(2, 3, -2, -3), sorted(row.bar)
            bar = QRectF(cell.left() + start * cell.width(), cell.top(), 0, cell.height())
            bar.setWidth(max((end - start) * cell.width(), 1))
            painter.fillRect(bar, paint_of(row.colour, 110))


class FigureTable(QTableView):
    """Read-only. The rows of selected elements are lit, and a click or Enter on a row selects its element."""

    def __init__(self, document: Document, name: str) -> None:
        super().__init__()
        self.document = document
        self.bar_column: int | None = None
        self.message = ""
        self._model = _Model(self)
        self.setModel(self._model)
        self.setItemDelegate(_Bars(self))
        self.setAccessibleName(name)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setMinimumSize(120, 60)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionsClickable(False)
        self.horizontalHeader().setMinimumSectionSize(44)
        keys = OwnKeys(self)
        self.copy_action = keys.add("Copy the table", "content-copy", "Ctrl+Shift+C", self.copy)
        keys.add("Copy the selected rows", "table-row", "Ctrl+C", self._copy_selected)
        self.clicked.connect(self._select)
        self.activated.connect(self._select)
        document.selection_changed.connect(self._follow)

    @property
    def rows(self) -> Sequence[Row]:
        """What is shown."""
        return self._model.rows

    def show_rows(self, headings: Sequence[str], rows: Sequence[Row], bar_column: int | None = None) -> None:
        """Show a table. One of the same shape keeps its scroll position and its selection."""
        model, self.bar_column, self.message = self._model, bar_column, ""
        if list(headings) == list(model.headings) and len(rows) == len(model.rows):
            model.rows = rows
        else:
            model.beginResetModel()
            model.headings, model.rows = headings, rows
            model.endResetModel()
            header = self.horizontalHeader()
            header.setVisible(bool(headings))
            header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
            if headings:
                header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        if bar_column is not None:
            header = self.horizontalHeader()
            header.setSectionResizeMode(bar_column, QHeaderView.ResizeMode.Interactive)
            header.resizeSection(bar_column, max(header.sectionSizeHint(bar_column), 96))
        self.copy_action.setEnabled(bool(rows))
        self._light()

    def say(self, message: str) -> None:
        """Show why there is nothing to list."""
        self.show_rows((), ())
        self.message = message

    def cells(self, rows: Sequence[Row] | None = None) -> Block:
        """The headings and the rows, as a spreadsheet should get them."""
        return [
            [protect(cell) if isinstance(cell, str) else figure(cell, COPIED_DIGITS) for cell in cells]
            for cells in (self._model.headings, *(row.cells for row in rows or self.rows))
        ]

    def copy(self) -> None:
        """Put the whole table on the clipboard."""
        self._copy(self.rows)

    def _copy(self, rows: Sequence[Row]) -> None:
        if rows:
            QApplication.clipboard().setText(to_text(self.cells(rows)))
            self.document.notice.emit(f"Copied the headings and {len(rows)} of {len(self.rows)} rows.")

    def _select(self, index: QModelIndex) -> None:
        if (ref := self.rows[index.row()].ref) and len(self.selectionModel().selectedRows()) <= 1:
            self.document.select([ref])

    def _follow(self) -> None:
        if not self.hasFocus():
            self.clearSelection()
        self._light()

    def _light(self) -> None:
        self._model.lit = set(self.document.selection)
        self.viewport().update()

    def _copy_selected(self) -> None:
        picked = sorted(index.row() for index in self.selectionModel().selectedRows())
        self._copy([self.rows[row] for row in picked] or self.rows)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.message:
            with QPainter(self.viewport()) as painter:
                painter.setPen(paint_of("muted"))
                centred = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect().adjusted(16, 4, -16, -4), centred, self.message)
