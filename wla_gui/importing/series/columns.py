"""The columns of a table that is being imported: where each goes, and a preview of its values."""

import math
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, QStringListModel, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QFrame, QGridLayout, QScrollArea, QWidget

from wla_gui.forms.sheet_model import ROOT, Index, Role
from wla_gui.forms.widgets import Chooser, Text, chain_tabs, name_button, tip
from wla_gui.plots.axes import figure
from wla_gui.theme import theme
from wla_model.files.series import Column, DatedTable
from wla_model.files.series_import import Destination, Holder, holders, named_holder, named_key
from wla_model.project.model import Project
from wla_model.project.units import QUANTITIES


class ColumnRow(QObject):
    """The element, variable and unit of one column."""

    changed = Signal()

    def __init__(self, column: Column, project: Project, places: list[Holder], parent: QWidget) -> None:
        super().__init__(parent)
        self._column, self._project, self._places = column, project, places
        self.title = Text(column.heading, elide=True)
        self.title.setToolTip(tip(column.heading))
        self.element, self.variable, self.unit = self.choosers = Chooser(), Chooser(), Chooser()
        for chooser, name in zip(self.choosers, ("Element", "Variable", "Unit"), strict=True):
            name_button(chooser, f"{name} of {column.heading}")
            chooser.activated.connect(self._chosen)

    @property
    def holder(self) -> Holder | None:
        """Where the column goes, if anywhere."""
        return self._places[self.element.currentIndex() - 1] if self.element.currentIndex() > 0 else None

    def send(self, holder: Holder | None, key: str | None = None) -> None:
        """Choose an element. The variable is the one that the heading names, or else `key`."""
        self.element.setCurrentIndex(self._places.index(holder) + 1 if holder in self._places else 0)
        self._offer(holder and named_key(self._column.heading, holder, self._project) or key)  # noqa: RUF021

    def _chosen(self) -> None:
        if self.variable.currentData() is None:
            self.send(self.holder)
        else:
            self._offer(self.variable.currentData())
        self.changed.emit()

    def _offer(self, key: str | None) -> None:
        variables = self.holder.variables(self._project) if self.holder else {}
        key = next(iter(variables)) if len(variables) == 1 else key
        self.variable.offer({name: variable.label for name, variable in variables.items()}, key)
        variable, own = variables.get(key or ""), self._column.unit
        symbols = [unit.symbol for unit in QUANTITIES[variable.quantity].accepted] if variable else []
        symbols = [own] if own else symbols
        picked = symbols[0] if len(symbols) == 1 else self.unit.currentData()
        self.unit.offer({symbol: symbol for symbol in symbols}, picked)
        for chooser, is_open in ((self.variable, bool(variables)), (self.unit, bool(variable) and not own)):
            chooser.setEnabled(is_open)
            chooser.setPlaceholderText("Choose…" if is_open else " ")


class ColumnList(QScrollArea):
    """A `ColumnRow` for each column."""

    changed = Signal(int)  # the column

    SHOWN = 5

    def __init__(self) -> None:
        super().__init__()
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.rows: list[ColumnRow] = []
        self._headings: list[str] = []

    def show_columns(self, table: DatedTable, project: Project, start: tuple[Holder, str] | None) -> None:
        """List the columns, sent where their headings say, or else to `start`. The same ones keep their choices."""
        if (headings := [column.heading for column in table.columns]) == self._headings:
            return
        page, places = QWidget(), holders(project)
        names = QStringListModel(["Leave out", *map(str, places)], page)
        grid = QGridLayout(page)
        grid.setContentsMargins(0, 0, 4, 0)
        grid.setVerticalSpacing(4)
        for at, (title, stretch) in enumerate({"Column": 3, "Goes to": 3, "As": 2, "Unit": 1}.items()):
            grid.addWidget(Text(title, "muted"), 0, at)
            grid.setColumnStretch(at, stretch)
        self._headings, self.rows = (
            headings,
            [ColumnRow(each, project, places, page) for each in table.columns],
        )
        for number, (row, column) in enumerate(zip(self.rows, table.columns, strict=True)):
            row.element.setModel(names)
            row.unit.setMinimumContentsLength(7)
            if start and len(self.rows) == 1:
                row.send(*start)
            elif start and not named_holder(column.heading, places):
                row.send(start[0] if named_key(column.heading, start[0], project) else None)
            else:
                row.send(named_holder(column.heading, places))
            row.changed.connect(lambda number=number: self.changed.emit(number))
            for at, widget in enumerate((row.title, *row.choosers)):
                grid.addWidget(widget, number + 1, at)
        self.setWidget(page)
        line = self.rows[0].element.sizeHint().height() + grid.verticalSpacing()
        self.setFixedHeight(page.sizeHint().height() - line * max(len(self.rows) - self.SHOWN, 0))

    def chain(self, before: QWidget, after: QWidget) -> None:
        """Have Tab visit the rows between two widgets."""
        chain_tabs([before, *(chooser for row in self.rows for chooser in row.choosers), after])

    def destinations(self) -> list[Destination]:
        """The columns that are not left out."""
        return [
            Destination(at, row.holder, row.variable.currentData() or "", row.unit.currentData() or "")
            for at, row in enumerate(self.rows)
            if row.holder
        ]


class PreviewModel(QAbstractTableModel):
    """The values as they were read, with those that are missing, refused or filled in another colour."""

    table: DatedTable | None = None

    def show_table(self, table: DatedTable | None) -> None:
        """Show another table, or none."""
        self.beginResetModel()
        self.table = table
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() or not self.table else len(self.table.periods)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() or not self.table else len(self.table.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole or not self.table:
            return None
        if orientation == Qt.Orientation.Vertical:
            return str(self.table.periods[section])
        return self.table.columns[section].heading[:40]

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not self.table:
            return None
        column, at = self.table.columns[index.column()], index.row()
        missing = math.isnan(column.values[at])
        if role == Role.DisplayRole:
            return ("refused" if at in column.faults else "gap") if missing else figure(column.values[at], 8)
        if role == Role.ForegroundRole and (missing or at in column.filled):
            return QColor(theme().colours.error if missing else theme().colours.warning)
        if role == Role.ToolTipRole:
            return tip(self.table.place(at), column.faults.get(at, "filled in" * (at in column.filled)))
        if role == Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None
