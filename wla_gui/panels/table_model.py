"""One kind of element as the rows of a sheet, sorted and filtered."""

import operator
import re
from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QColor

from wla_gui.document import Document
from wla_gui.forms.cells import Cell, Column
from wla_gui.forms.clipboard import Block
from wla_gui.forms.sheet_model import ROOT, Index, Role, SheetModel
from wla_gui.forms.slots import name_among, show
from wla_gui.live import LiveResults
from wla_gui.panels.columns import FieldColumn, ResultColumn, field_columns, paths_in_use, result_columns
from wla_gui.panels.kinds import KINDS
from wla_gui.panels.readings import result_data, result_keys
from wla_gui.panels.row_edits import RowWriter
from wla_gui.panels.runs import steps
from wla_gui.theme import theme
from wla_model.project.edits import Edit
from wla_model.project.problems import InputError, Ref
from wla_model.project.table import Table
from wla_model.project.updates import Path, value_at

_COMPARISON = re.compile(r"(.+?)\s*(<=|>=|<|>|=)\s*(.+)")
_SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq}


def _natural(text: str) -> list[Any]:
    """A key that sorts R2 before R10."""
    return [int(part) if n % 2 else part for n, part in enumerate(re.split(r"([0-9]+)", text.casefold()))]


class ElementModel(SheetModel):
    """Shows the project as of the last `refresh`. Rows stay in place while their values are edited."""

    narrow = True

    def __init__(self, document: Document, live: LiveResults, kind: str, parent: QObject) -> None:
        super().__init__(document, parent)
        self.kind, self._live = kind, live
        self.names: list[str] = []
        self.all_columns = False
        self.names_in_margin = False
        self.sorted_by: tuple[str, bool] | None = None  # a column's title, and whether it descends
        self._filter = ""
        self._table: Table[Any] = Table()
        self._in_use: set[Path] = set()
        self._substances: list[str] | None = None
        self._fields: list[FieldColumn] = []
        self._results: dict[str, ResultColumn] = {}

    def forget(self) -> None:
        """Start afresh, for another project."""
        self.beginResetModel()
        self.names, self.columns, self._table, self._in_use = [], [], Table(), set()
        self.sorted_by = None
        self.endResetModel()

    def refresh(self) -> None:
        """Catch up with the document and the results."""
        before, table = self._table, self.document.project.table(self.kind)
        put, _, order = ((), (), None) if before is table else before.changes_to(table)
        for element in put:
            self._in_use.update(paths_in_use(element))
        self._table = table
        self._show_columns()
        if order is not None:
            renamed = {old: new for old, new in zip(before.ids, order, strict=False) if old != new}
            if len(before) == len(table) and not any(old in table for old in renamed):
                self.names = [renamed.get(name, name) for name in self.names]
            else:
                self._arrange()
        if self.names:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.names) - 1, len(self.columns) - 1))
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(self.columns) - 1)

    def _show_columns(self) -> None:
        project, simulation = self.document.project, self._live.shown
        if self._substances != (substances := list(project.substances.ids)):
            self._substances = substances
            self._fields = field_columns(project, KINDS[self.kind].record)
            self._results = result_columns(project) if self.kind == "checkpoints" else {}
        carried = {"", *project.constituents()}
        carried |= {"bod5"} if "bod" in carried else set()
        columns: list[Column] = [
            column
            for column in self._fields
            if column.slot.path in self._in_use or (column.usual or self.all_columns)
            if column.constituent in carried
        ]
        if simulation:
            columns += [self._results[key] for key in result_keys(simulation) if key in self._results]
        change = steps(self.columns, columns)
        for run in change.remove:
            self.beginRemoveColumns(ROOT, run[0], run[-1])
            del self.columns[run.start : run.stop]
            self.endRemoveColumns()
        for run in change.insert:
            self.beginInsertColumns(ROOT, run[0], run[-1])
            self.columns[run.start : run.start] = columns[run.start : run.stop]
            self.endInsertColumns()

    def set_filter(self, text: str) -> None:
        """Keep the rows whose names and choices hold every word, or that pass a test such as "Flow > 2"."""
        self._filter = text.strip()
        self._arrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """Sort by a column, with empty cells last. A column of -1 is the project's own order."""
        descending = order == Qt.SortOrder.DescendingOrder
        self.sorted_by = (self.columns[column].title, descending) if 0 <= column < len(self.columns) else None
        self._arrange()

    def _test(self) -> Callable[[str], bool]:
        found = _COMPARISON.fullmatch(self._filter)
        column = self.headings().named(found[1])[0] if found else None
        if found and column and column.slot.spec.shape == "number":
            try:
                limit = self.document.parse(found[3], column.slot.spec.quantity)
            except InputError:
                return lambda _: False
            sign, rounded = _SIGNS[found[2]], f"{{:.{self.digits}g}}".format
            return lambda name: (
                isinstance(value := self._of(name, column), float)
                and sign(float(rounded(value)), float(rounded(limit)))
            )
        worded = [item for item in self.columns if item.slot.spec.shape in ("text", "reference", "choice")]
        if found and column in worded and found[2] == "=":
            return lambda name: self._words(name, [column]) == found[3].casefold()
        words = self._filter.casefold().split()
        return lambda name: all(map(self._words(name, worded).__contains__, words))

    def _words(self, name: str, columns: Sequence[Column]) -> str:
        texts = (show(self.document, column.slot.spec, self._of(name, column)) for column in columns)
        return "\t".join(texts).casefold()

    def _arrange(self) -> None:
        names = list(filter(self._test(), self._table.ids) if self._filter else self._table.ids)
        title, descending = self.sorted_by or ("", False)
        if column := next((column for column in self.columns if column.title == title), None):
            values = {name: value for name in names if (value := self._of(name, column)) is not None}
            keys = {n: (1, _natural(v)) if isinstance(v, str) else (0, v) for n, v in values.items()}
            names = sorted(keys, key=keys.__getitem__, reverse=descending) + [
                n for n in names if n not in keys
            ]
        change = steps(self.names, names)
        for run in change.remove:
            self.beginRemoveRows(ROOT, run[0], run[-1])
            del self.names[run.start : run.stop]
            self.endRemoveRows()
        for run in change.insert:
            self.beginInsertRows(ROOT, run[0], run[-1])
            self.names[run.start : run.start] = names[run.start : run.stop]
            self.endInsertRows()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.names)

    def _station(self, name: str, column: Column) -> int | None:
        simulation = self._live.shown
        if simulation is None or column.slot.spec.name not in simulation.values:
            return None
        return simulation.stations.checkpoints.get(name)

    def _of(self, name: str, column: Column) -> Any:
        if not isinstance(column, ResultColumn):
            return column.slot.get(self._table.get(name))
        simulation, station = self._live.shown, self._station(name, column)
        if simulation is None or station is None:
            return None
        return float(simulation.values[column.slot.spec.name][station])

    def value(self, row: int, column: Column) -> Any:
        return self._of(self.names[row], column)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if self._results and index.isValid() and isinstance(self.columns[index.column()], ResultColumn):
            return super().flags(index) & ~Qt.ItemFlag.ItemIsEditable
        return super().flags(index)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        in_margin = orientation == Qt.Orientation.Vertical and self.names_in_margin
        if in_margin and role == Role.DisplayRole and section < len(self.names):
            name = self.names[section]
            return name if len(name) <= 20 else f"{name[:19]}…"
        return super().headerData(section, orientation, role)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        name, column = self.names[index.row()], self.columns[index.column()]
        if isinstance(column, ResultColumn):
            simulation, station = self._live.shown, self._station(name, column)
            if simulation is None or station is None:
                return None
            return result_data(self.document, simulation, column.slot.spec.name, station, role)
        if role in (Role.DisplayRole, Role.ForegroundRole) and self._of(name, column) is None:
            if role == Role.ForegroundRole:
                return QColor(theme().colours.muted)
            applies = value_at(self._table.get(name), column.slot.path[:-1]) is not None
            if applies and column.slot.spec.optional:
                return column.slot.fallback(self.document, Ref(self.kind, name))
        return super().data(index, role)

    def known_columns(self) -> Sequence[Column]:
        return [*self._fields, *self._results.values()]

    def rows_for(self, columns: Sequence[Column | None], block: Block, top: int) -> list[int | str]:
        """Under a Name heading, each line goes to the element of that name, or else makes a new one."""
        place = next((n for n, column in enumerate(columns) if column and column.slot.path == ("id",)), None)
        if place is None:
            return super().rows_for(columns, block, top)
        find = name_among(self._table.ids)
        names = [find(line[place]) if place < len(line) else "" for line in block]
        return [name if name in self._table else len(self.names) + n for n, name in enumerate(names)]

    def write(self, label: str, cells: Sequence[Cell]) -> None:
        rows: dict[int | str, list[Cell]] = {}
        for cell in cells:
            if not isinstance(cell.column, ResultColumn):
                row = rows.setdefault(cell.row, [])
                if row and row[0].line != cell.line:
                    raise InputError(f"Pasted rows {row[0].line} and {cell.line} are both for '{cell.row}'.")
                row.append(cell)
        if cells and not rows:
            raise InputError("These are results, which cannot be edited.")
        known = dict[int | str, str](enumerate(self.names))
        named = [(row if isinstance(row, str) else known.get(row), line) for row, line in rows.items()]
        document, writer = self.document, RowWriter(self.document, self.kind, self.parsed)
        project = writer.write(document.project, named)
        selection = writer.added or [writer.renamed.get(ref, ref) for ref in document.selection]
        if Edit.between(document.project, project):
            document.edit(label, lambda _: project, selection)
