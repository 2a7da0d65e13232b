"""A table of results, with bars behind one column's numbers."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QApplication,
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QToolButton,
)

from wla_gui.document import Document
from wla_gui.forms.clipboard import Block, to_text
from wla_gui.forms.keys import OwnKeys
from wla_gui.forms.widgets import tip
from wla_gui.plots.axes import COPIED_DIGITS, figure
from wla_gui.plots.export import save_table
from wla_gui.plots.series import Colour, paint_of
from wla_gui.results.parts import action_button
from wla_model.files.sheets import protect
from wla_model.project.problems import Ref

NONE = "–"  # in place of a number

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_MEASURED = 200  # rows whose text sets the columns' widths


class Row(NamedTuple):
    """Text, and numbers in the units shown. The bar runs between two shares of its cell's width."""

    cells: Sequence[str | float]
    ref: Ref | None = None
    bar: tuple[float, float] | None = None
    colour: Colour = 0
    bold: bool = False
    current: bool = False  # it is the one on show, and is lit as a selected element's row is


def bars_for(values: Sequence[float]) -> list[tuple[float, float]]:
    """Bars from zero that fit a cell together, whatever their signs."""
    low, high = min([0.0, *values]), max([0.0, *values])
    size = high - low or 1.0
    return [(-low / size, (value - low) / size) for value in values]


class _Model(QAbstractTableModel):
    def __init__(self, view: QTableView) -> None:
        super().__init__(view)
        self.headings: Sequence[str] = ()
        self.titles: Sequence[str] = ()  # the headings, broken into lines where room is short
        self.rows: Sequence[Row] = ()
        self.numeric: set[int] = set()
        self.whole = False
        self.lit: set[Ref] = set()
        self.bold = QFont(view.font())
        self.bold.setBold(True)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal and section < len(self.headings):
            if role == Role.DisplayRole:
                return self.titles[section]
            if role == Role.ToolTipRole:
                return tip(self.headings[section])
            if role == Role.TextAlignmentRole:
                return self._alignment(section)
        return None

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        side = Qt.AlignmentFlag.AlignRight if column in self.numeric else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter

    def text(self, cell: str | float) -> str:
        return cell if isinstance(cell, str) else f"{cell:.0f}" if self.whole else figure(cell)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row = self.rows[index.row()]
        cell = row.cells[index.column()]
        if role == Role.DisplayRole:
            return self.text(cell)
        if role == Role.ToolTipRole and isinstance(cell, str):
            return tip(cell)
        if role == Role.TextAlignmentRole:
            return self._alignment(index.column())
        if role == Role.BackgroundRole and (row.current or row.ref in self.lit):
            return paint_of("selection", 70)
        return self.bold if role == Role.FontRole and row.bold else None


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


class Bars(PaleHighlight):
    """Paints the rows' bars."""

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

    chosen = Signal(int)  # the row of such a click

    PADDING = 12  # pixels beside a cell's text
    FIRST_LEAST = 96  # pixels to which the first column gives way
    WHOLE_NUMBERS = False  # on the screen; copies have every digit

    def __init__(self, document: Document, name: str) -> None:
        super().__init__()
        self.document = document
        self.bar_column: int | None = None
        self.bar_width = 110  # pixels that its column takes, if they are free
        self.message = ""
        self._model = _Model(self)
        self._model.whole = self.WHOLE_NUMBERS
        self.setModel(self._model)
        self.setItemDelegate(Bars(self))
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
        self.horizontalHeader().setMinimumSectionSize(20)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        keys = OwnKeys(self)
        self.copy_action = keys.add("Copy the table", "content-copy", "Ctrl+Shift+C", self.copy)
        keys.add("Copy the selected rows", "table-row", "Ctrl+C", self._copy_selected)
        self.save_action = keys.add("Save as CSV…", "file-delimited-outline", "Ctrl+Shift+E", self.save)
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
            model.headings, model.titles, model.rows = headings, headings, rows
            model.endResetModel()
            self.horizontalHeader().setVisible(bool(headings))
        model.numeric = {
            number
            for row in rows
            for number, cell in enumerate(row.cells)
            if cell == NONE or not isinstance(cell, str)
        }
        self._fit()
        for action in (self.copy_action, self.save_action):
            action.setEnabled(bool(rows))
        self._light()

    def title_forms(self, heading: str) -> list[str]:
        """The ways to write a heading, each narrower than the last."""
        label, bracket, unit = heading.rpartition(" (")
        if not bracket:
            return [heading, heading, "\n".join(heading.rsplit(" ", 1))]
        return [heading, f"{label}\n({unit}", "\n".join([*label.rsplit(" ", 1), f"({unit}"])]

    def share_out(self, widths: list[int], spare: int) -> None:
        """Widen the columns that gain by it, by no more than the spare pixels in all."""
        if self.bar_column is not None:
            widths[self.bar_column] += min(spare, max(self.bar_width - widths[self.bar_column], 0))

    def _fit(self) -> None:
        """Break the headings until the columns fit. The first takes what is left, and gives way to the rest."""
        model, header, room = self._model, self.horizontalHeader(), self.viewport().width()
        if not model.headings:
            return
        plain, bold = self.fontMetrics(), QFontMetrics(model.bold)
        cells = [
            max(
                (
                    (bold if row.bold else plain).horizontalAdvance(model.text(row.cells[number]))
                    for row in model.rows[:_MEASURED]
                ),
                default=0,
            )
            for number in range(len(model.headings))
        ]
        cells = [min(width, 170) for width in cells]
        forms = list(zip(*map(self.title_forms, model.headings), strict=True))
        for titles in (*forms, *forms[1:2]):  # a table that must scroll anyway gets two lines
            widths = [
                max(width, header.fontMetrics().size(0, title).width()) + self.PADDING
                for width, title in zip(cells, titles, strict=True)
            ]
            if sum(widths[1:]) + min(widths[0], self.FIRST_LEAST + 34) <= room:
                break
        self.share_out(widths, max(room - sum(widths), 0))
        widths[0] = max(room - sum(widths[1:]), min(widths[0], self.FIRST_LEAST))
        if titles != tuple(model.titles):
            model.titles = titles
            model.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(titles) - 1)
        for number, width in enumerate(widths):
            header.resizeSection(number, width)

    def sizeHint(self) -> QSize:
        """It takes what is left, so that a page around it scrolls no sooner than it must."""
        return QSize(super().sizeHint().width(), self.minimumHeight())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit()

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

    def save(self) -> None:
        """Ask for a file, and write the whole table to it."""
        save_table(self, self.document, self.accessibleName(), self.cells())

    def buttons(self) -> list[QToolButton]:
        """The buttons for a panel's top line: copy, and save."""
        return [action_button(self.copy_action), action_button(self.save_action)]

    def _copy(self, rows: Sequence[Row]) -> None:
        if rows:
            QApplication.clipboard().setText(to_text(self.cells(rows)))
            self.document.notice.emit(f"Copied the headings and {len(rows)} of {len(self.rows)} rows.")

    def _select(self, index: QModelIndex) -> None:
        if len(self.selectionModel().selectedRows()) <= 1:
            if ref := self.rows[index.row()].ref:
                self.document.select([ref])
            self.chosen.emit(index.row())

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
