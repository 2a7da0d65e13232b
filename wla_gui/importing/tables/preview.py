"""A sheet's cells, under two rows in which to choose what each column holds, and in what unit."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, QStringListModel, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTableView

from wla_gui.document import Document
from wla_gui.forms.keys import OwnKeys
from wla_gui.forms.sheet_model import ROOT, Index, Role
from wla_gui.forms.widgets import Chooser, name_button, tip
from wla_gui.plots.export import save_table
from wla_gui.theme import theme
from wla_model.files.cells import Line, letters
from wla_model.files.sheets import protect
from wla_model.files.tables.sheet import LEAVE_OUT, Column, Sheet
from wla_model.project.model import Project

_CHOICES = ("Holds", "Unit")
_WIDTHS = (120, 230)
_NUMBER = re.compile(r"-?(0|[1-9]\d*)([.,]\d+)?")


class CellsModel(QAbstractTableModel):
    """The rows of data as the file has them. A sheet that is left out shows all its rows."""

    def __init__(self, sheet: Sheet, parent: QObject) -> None:
        super().__init__(parent)
        self._faulty = sheet.faulty
        self.lines: list[Line] = sheet.lines if sheet.columns else list(sheet.cells.lines)
        width = max((line.width for line in self.lines[:100]), default=0)
        self.columns = sheet.columns or [Column(at, "") for at in range(width)]
        self.above = len(_CHOICES) if sheet.columns else 0

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.above + len(self.lines)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal:
            column = self.columns[section]
            text = f"{letters(column.at)}: {column.heading}".removesuffix(": ")
            return {Role.DisplayRole: text, Role.ToolTipRole: tip(text)}.get(Role(role))
        if role != Role.DisplayRole:
            return None
        return _CHOICES[section] if section < self.above else str(self.lines[section - self.above].number)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if index.row() < self.above:
            return None
        line, column = self.lines[index.row() - self.above], self.columns[index.column()]
        faulty = (line.number, column.at) in self._faulty or (line.number, -1) in self._faulty
        if role == Role.DisplayRole:
            return line.text(column.at)[:100]
        if role == Role.BackgroundRole and faulty:
            colour = QColor(theme().colours.error)
            colour.setAlpha(70)
            return colour
        if role == Role.ForegroundRole and not column.target:
            return QColor(theme().colours.muted)
        return None


class Preview(QTableView):
    """`chosen` gives the key of an answer, and the answer."""

    chosen = Signal(str, str)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._lines: Sequence[Line] = ()
        self.holds: dict[str, Chooser] = {}  # by the column's letter
        self.units: dict[str, Chooser] = {}
        self._shown = ""
        self.setAccessibleName("The table, and what each column holds")
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setResizeContentsPrecision(30)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.save_action = OwnKeys(self).add(
            "Save as CSV…", "file-delimited-outline", "Ctrl+Shift+E", self._save
        )

    def _save(self) -> None:
        """Every row of the sheet, as it was read."""
        rows = (map(line.text, range(line.width)) for line in self._lines)
        cells = [[text if _NUMBER.fullmatch(text) else protect(text) for text in row] for row in rows]
        save_table(self, self._document, self._shown, cells)

    def show_sheet(self, sheet: Sheet, project: Project) -> None:
        """Show a sheet. The same one stays where it was scrolled to; another shows its first fault."""
        across, old, model = self.horizontalScrollBar().value(), self.model(), CellsModel(sheet, self)
        self.setModel(model)
        if old is not None:
            old.deleteLater()
        self.holds, self.units = {}, {}
        titles = QStringListModel(["Leave out", *(target.title for target in sheet.targets)], model)
        for at, column in enumerate(model.columns):
            width = max(self.sizeHintForColumn(at), self.horizontalHeader().sectionSizeHint(at))
            if model.above:
                holds = self._holds(column, titles)
                width = max(width, self.fontMetrics().horizontalAdvance(holds.currentText()) + 44)
                self.setIndexWidget(model.index(0, at), holds)
                if units := self._units(column, project, faulty=(sheet.top, column.at) in sheet.faulty):
                    self.setIndexWidget(model.index(1, at), units)
            self.setColumnWidth(at, min(max(width, _WIDTHS[0]), _WIDTHS[1]))
        for row in range(model.above):
            self.setRowHeight(row, self.fontMetrics().height() + 14)
        self.updateGeometries()
        self.horizontalScrollBar().setValue(across if sheet.name == self._shown else 0)
        self._shown, self._lines = sheet.name, sheet.cells.lines
        faults = [at for at, it in enumerate(model.columns) if it.at == min(sheet.faulty, default=(0, -1))[1]]
        if faults:
            self.scrollTo(model.index(0, faults[0]))

    def _holds(self, column: Column, titles: QStringListModel) -> Chooser:
        chooser = self.holds[column.letter] = Chooser()
        chooser.setModel(titles)
        chooser.view().setMinimumWidth(340)
        chooser.setCurrentIndex(max(chooser.findText(column.target.title), 0) if column.target else 0)
        name_button(chooser, f"What {column} holds")
        chooser.activated.connect(partial(self._held, column.letter))
        return chooser

    def _held(self, letter: str, at: int) -> None:
        self.chosen.emit(f"column.{letter}", self.holds[letter].itemText(at) if at else LEAVE_OUT)

    def _units(self, column: Column, project: Project, *, faulty: bool) -> Chooser | None:
        if not column.target or not (units := column.target.units(project)):
            return None
        chooser = self.units[column.letter] = Chooser()
        chooser.setPlaceholderText("Choose…" if faulty else "")
        chooser.offer({it.symbol: it.symbol for it in units}, column.unit.symbol if column.unit else None)
        name_button(chooser, f"The unit of {column}")
        chooser.activated.connect(partial(self._unit_chosen, column.letter))
        return chooser

    def _unit_chosen(self, letter: str, at: int) -> None:
        self.chosen.emit(f"unit.{letter}", self.units[letter].itemData(at))
