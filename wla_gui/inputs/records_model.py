"""A list of named records as the rows of a sheet."""

import re
from collections.abc import Collection, Sequence
from itertools import count
from typing import Any, ClassVar

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor

from wla_gui.document import Document
from wla_gui.forms.cells import Cell, Column
from wla_gui.forms.clipboard import Block
from wla_gui.forms.sheet_model import ROOT, Index, Role, SheetModel
from wla_gui.forms.slots import explain, name_among
from wla_gui.panels.runs import steps
from wla_gui.theme import theme
from wla_model.project.problems import InputError
from wla_model.project.updates import Path


def free_name(stem: str, taken: Collection[str], start: int = 1) -> str:
    """The stem with the lowest number after it that is not taken."""
    return next(name for number in count(start) if (name := f"{stem[:190]} {number}") not in taken)


class RecordsModel(SheetModel):
    """Shows `rows` as of the last `refresh`. The first column is the name, which no two rows share."""

    refreshed = Signal()
    narrow = True
    most: ClassVar[int] = 2000
    name_field: ClassVar[str] = "id"
    noun = "row"

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(document, parent)
        self.rows: list[Any] = []
        self.names_in_margin = False

    def stored(self) -> Sequence[Any]:
        """The records as they are now."""
        raise NotImplementedError

    def store(self, label: str, records: Sequence[Any]) -> None:
        """Keep other records, as one undo step."""
        raise NotImplementedError

    def wanted_columns(self) -> Sequence[Column]:
        """The columns for `rows`; the same object for the same column each time."""
        raise NotImplementedError

    def blank(self, name: str) -> Any:
        """A record for a new row."""
        raise NotImplementedError

    def changed(self, record: Any, values: dict[Path, Any]) -> Any:
        """A record with other values. Raises `InputError`."""
        raise NotImplementedError

    def fallback(self, column: Column) -> str:
        """What applies in an empty cell."""
        return ""

    def is_result(self, column: Column) -> bool:
        """Whether a column is worked out from the others."""
        return False

    def name(self, record: Any) -> str:
        """The name of a record."""
        return str(getattr(record, self.name_field))

    def refresh(self) -> None:
        """Catch up with what is stored."""
        rows, before = list(self.stored()), len(self.rows)
        if len(rows) < before:
            self.beginRemoveRows(ROOT, len(rows), before - 1)
            self.rows = rows
            self.endRemoveRows()
        elif len(rows) > before:
            self.beginInsertRows(ROOT, before, len(rows) - 1)
            self.rows = rows
            self.endInsertRows()
        self.rows = rows
        self._show_columns(self.wanted_columns())
        if rows:
            self.dataChanged.emit(self.index(0, 0), self.index(len(rows) - 1, len(self.columns) - 1))
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(rows) - 1)
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(self.columns) - 1)
        self.refreshed.emit()

    def _show_columns(self, wanted: Sequence[Column]) -> None:
        gone, new = steps(self.columns, wanted)
        for span in gone:
            self.beginRemoveColumns(ROOT, span.start, span.stop - 1)
            self.columns = self.columns[: span.start] + self.columns[span.stop :]
            self.endRemoveColumns()
        for span in new:
            self.beginInsertColumns(ROOT, span.start, span.stop - 1)
            self.columns = [*wanted[: span.stop], *self.columns[span.start :]]
            self.endInsertColumns()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def value(self, row: int, column: Column) -> Any:
        return column.slot.get(self.rows[row])

    def flags(self, index: Index) -> Qt.ItemFlag:
        fixed = index.isValid() and self.is_result(self.columns[index.column()])
        return super().flags(index) & ~Qt.ItemFlag.ItemIsEditable if fixed else super().flags(index)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        named = self.names_in_margin and orientation == Qt.Orientation.Vertical and section < len(self.rows)
        if named and role == Role.DisplayRole:
            return re.sub(r"(?<=.{23}).{2,}", "…", self.name(self.rows[section]))
        text = super().headerData(section, orientation, role)
        if orientation == Qt.Orientation.Horizontal and role == Role.DisplayRole and isinstance(text, str):
            return re.sub(r" (?=\([^(\n]*\)$)", "\n", text)  # a unit on its own line keeps a column narrow
        return text

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        column = self.columns[index.column()]
        if role in (Role.DisplayRole, Role.ForegroundRole) and self.value(index.row(), column) is None:
            return self.fallback(column) if role == Role.DisplayRole else QColor(theme().colours.muted)
        return super().data(index, role)

    def rows_for(self, columns: Sequence[Column | None], block: Block, top: int) -> list[int | str]:
        """Under a Name heading, each line goes to the row of that name, or else makes a new one."""
        paths = [column and column.slot.path for column in columns]
        if (self.name_field,) not in paths:
            return super().rows_for(columns, block, top)
        numbers = {self.name(record): row for row, record in enumerate(self.rows)}
        at, find, fresh = paths.index((self.name_field,)), name_among(numbers), count(len(self.rows))
        names = (find("".join(line[at : at + 1])) for line in block)
        return [numbers[name] if name in numbers else next(fresh) for name in names]

    def write(self, label: str, cells: Sequence[Cell]) -> None:
        lines: dict[int, list[Cell]] = {}
        for cell in cells:
            if not self.is_result(cell.column):
                line = lines.setdefault(cell.row, [])
                if line and line[0].line != cell.line:
                    name = self.name(self.rows[cell.row])
                    raise InputError(f"Pasted rows {line[0].line} and {cell.line} are both for '{name}'.")
                line.append(cell)
        if cells and not lines:
            raise InputError(f"'{cells[0].column.title}' is worked out from the other columns.")
        records, taken = list(self.rows), set(map(self.name, self.rows))
        taken |= {cell.text.strip() for cell in cells if cell.column is self.columns[0]}
        written, known = {}, dict[Any, Any]()
        for row, line in sorted(lines.items()):
            if new := row >= len(self.rows):
                if not any(cell.text.strip() for cell in line):
                    continue
                row = len(records)  # noqa: PLW2901 - blank lines leave no gap
                self._check_room(row + 1)
                records.append(self.blank(free_name(self.noun.capitalize(), taken, row + 1)))
                taken.add(self.name(records[row]))
                line = [cell for cell in line if cell.text.strip()]  # noqa: PLW2901
            records[row], written[row] = self._written(records[row], line, known, new=new), line[0]
        self._check_names(records, written)
        self.store(label, records)

    def _written(self, record: Any, line: Sequence[Cell], known: dict[Any, Any], *, new: bool) -> Any:
        """A record with its cells. `known` holds the texts that were read, since a large paste repeats them."""
        values, name = {}, "" if new else self.name(record)
        for cell in line:
            old = cell.column.slot.get(record)
            key = cell.column, cell.text, cell.stored, old
            try:
                value = known[key] = known[key] if key in known else self.parsed(cell, old)
            except InputError as refusal:
                raise cell.refusal(refusal, name) from None
            if value != old:
                values[cell.column.slot.path] = value
        try:
            return self.changed(record, values) if values else record
        except InputError as refusal:
            raise line[0].refusal(explain(self.document, line[0].column.slot.spec, refusal), name) from None

    def _check_room(self, wanted: int) -> None:
        if wanted > self.most:
            raise InputError(f"The limit is {self.most:,} rows.")

    def _check_names(self, records: Sequence[Any], written: dict[int, Cell]) -> None:
        seen: dict[str, int] = {}
        for row, name in enumerate(map(self.name, records)):
            if (first := seen.setdefault(name, row)) != row:
                cell = (written.get(row) or written[first])._replace(column=self.columns[0])
                raise cell.refusal(f"Another row is already called '{name}'.")

    def new_row(self) -> Any:
        """A blank record with a name of its own. Raises `InputError` if there is no room for it."""
        number = len(self.rows) + 1
        self._check_room(number)
        return self.blank(free_name(self.noun.capitalize(), set(map(self.name, self.rows)), number))

    def add(self) -> list[int]:
        """Add a row at the end, and give its number. Raises `InputError`."""
        row, new = len(self.rows), self.new_row()
        self.store(f"Add {self.name(new)}", [*self.rows, self.completing(new)])
        return [row]

    def completing(self, record: Any) -> Any:
        """A blank record, as it best follows the rows that there are."""
        return record

    def duplicate(self, rows: Sequence[int]) -> list[int]:
        """Put copies of rows below the last of them, and give their numbers. Raises `InputError`."""
        self._check_room(len(self.rows) + len(rows))
        taken, copies, at = set(map(self.name, self.rows)), [], rows[-1] + 1
        for row in rows:
            name = free_name(f"{re.sub(r' copy [0-9]+$', '', self.name(self.rows[row]))} copy", taken)
            taken.add(name)
            copies.append(self.rows[row].model_copy(update={self.name_field: name}))
        self.store(f"Duplicate {self._called(rows)}", [*self.rows[:at], *copies, *self.rows[at:]])
        return list(range(at, at + len(rows)))

    def delete(self, rows: Sequence[int]) -> list[int]:
        """Delete rows, and give the number of the one that takes their place."""
        gone = set(rows)
        kept = [record for row, record in enumerate(self.rows) if row not in gone]
        self.store(f"Delete {self._called(rows)}", kept)
        return [min(rows[0], len(kept) - 1)] if kept else []

    def _called(self, rows: Sequence[int]) -> str:
        return self.name(self.rows[rows[0]]) if len(rows) == 1 else f"{len(rows):,} {self.noun}s"
