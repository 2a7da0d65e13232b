"""The model behind a sheet: columns of slots, into which typed, pasted and filled cells go the same way."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal

from wla_gui.document import Document
from wla_gui.forms.clipboard import Block, heading_key, protect, split_unit, with_unit
from wla_gui.forms.slots import EXACT_DIGITS, Slot, allowed, read, show
from wla_gui.forms.widgets import tip
from wla_model.project.problems import InputError

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()

_READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _READ_ONLY | Qt.ItemFlag.ItemIsEditable
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


@dataclass(frozen=True, eq=False)
class Column:
    """A slot under a heading. `group` names the records that hold it, such as "Channel"."""

    slot: Slot
    group: str = ""

    @property
    def title(self) -> str:
        """The heading without its unit."""
        return f"{self.group}: {self.slot.spec.label}" if self.group else self.slot.spec.label


class Cell(NamedTuple):
    """Text on its way into a sheet. A row past the end is a new one."""

    row: int
    column: Column
    text: str
    line: int = 0  # its row in the pasted text, from 1

    def refusal(self, reason: object, name: str = "") -> InputError:
        """An error that says which cell it is about."""
        row = f"Pasted row {self.line}" if self.line else f"Row {self.row + 1}"
        return InputError(f"{row}{name and f' ({name})'}, column '{self.column.title}': {reason}")


class SheetModel(QAbstractTableModel):
    """A subclass sets `columns`, and gives `rowCount`, `value` and, if it can be edited, `write`."""

    refused = Signal(object, str, str)  # the index, the text typed in it, and the reason
    editable = True
    digits = 6

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.columns: list[Column] = []

    def value(self, row: int, column: Column) -> Any:
        """The stored value of a cell, or None."""
        raise NotImplementedError

    def write(self, label: str, cells: Sequence[Cell]) -> None:
        """Store all of the cells as one step, or raise `InputError` and store none."""
        raise InputError("This table shows results, which cannot be edited.")

    def known_columns(self) -> Sequence[Column]:
        """The columns that a pasted header row may name."""
        return self.columns

    def rows_for(self, columns: Sequence[Column | None], block: Block, top: int) -> list[int]:
        """The row that each line under a pasted header goes to."""
        return list(range(top, top + len(block)))

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE if self.editable else _READ_ONLY

    def heading(self, column: Column) -> str:
        """A column's title with its unit."""
        return self.document.heading(column.title, column.slot.spec.quantity)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= len(self.columns):
            return section + 1 if role == Role.DisplayRole else None
        column = self.columns[section]
        spec = column.slot.spec
        if role == Role.DisplayRole:
            return f"{column.group}\n{self.document.heading(spec.label, spec.quantity)}".lstrip()
        if role == Role.ToolTipRole:
            span = allowed(self.document, spec)
            return tip(self.heading(column), spec.help, span and f"Allowed: {span}.")
        return None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        column = self.columns[index.column()]
        if role in (Role.DisplayRole, Role.EditRole):
            return show(self.document, column.slot.spec, self.value(index.row(), column), self.digits)
        if role == Role.TextAlignmentRole and column.slot.spec.shape in ("number", "whole"):
            return _RIGHT
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        column = self.columns[index.column()]
        try:
            self.write(f"Set {column.slot.spec.label}", [Cell(index.row(), column, str(value))])
        except InputError as refusal:
            self.refused.emit(QPersistentModelIndex(index), str(value), str(refusal))
            return False
        return True

    def exact(self, row: int, column: Column) -> str:
        """A cell with all the digits that matter."""
        return show(self.document, column.slot.spec, self.value(row, column), EXACT_DIGITS)

    def copied(self, row: int, column: Column) -> str:
        """A cell as it goes to the clipboard."""
        text = self.exact(row, column)
        return protect(text) if column.slot.spec.shape in ("text", "reference") else text

    def parsed(self, cell: Cell, old: Any) -> Any:
        """The value of a cell. It is `old` itself where the text only repeats that, rounded or converted."""
        spec = cell.column.slot.spec
        if old is not None and cell.text in (
            show(self.document, spec, old, digits) for digits in (EXACT_DIGITS, self.digits)
        ):
            return old
        new = read(self.document, spec, cell.text)
        return old if _same(old, new) else new

    def headings(self) -> dict[str, Column]:
        """The known columns by `heading_key`: of their titles, their keys in the file, and their bare labels."""
        columns = [*self.columns, *self.known_columns()][::-1]
        names = {heading_key(column.slot.spec.label): column for column in columns}
        names |= {heading_key(column.slot.spec.key): column for column in columns}
        names |= {heading_key(column.title): column for column in columns}
        return {key: column for key, column in names.items() if key}

    def cells_of(self, block: Block, top: int, left: int) -> list[Cell]:
        """Where a pasted block goes: under the columns that its header row names, or else from a corner."""
        names = self.headings()
        for start, row in enumerate(block[: min(5, len(block) - 1)]):
            named = [column_named(names, text) for text in row if text.strip()]
            if named and 2 * sum(column is not None for column, _ in named) >= len(named):
                return self._under_header(block, start, top)
            if len(named) > 1:  # Only a title or empty rows may stand above a header.
                break
        cells = []
        for line, row in enumerate(block, 1):
            if any(text.strip() for text in row[len(self.columns) - left :]):
                raise InputError(f"Pasted row {line} runs past the last column. Start further to the left.")
            cells += [
                Cell(top + line - 1, *pair, line) for pair in zip(self.columns[left:], row, strict=False)
            ]
        return cells

    def _under_header(self, block: Block, start: int, top: int) -> list[Cell]:
        names, header = self.headings(), block[start]
        found = [column_named(names, text) for text in header]
        columns = [column for column, _ in found]
        for text, column in zip(header, columns, strict=True):
            if text.strip() and (column is None or columns.count(column) > 1):
                fault = "is there twice" if column else "is not a column of this table"
                raise InputError(f"Pasted row {start + 1}: the heading '{text[:80]}' {fault}.")
        lines = {n: row for n, row in enumerate(block[start + 1 :], start + 2) if any(map(str.strip, row))}
        cells = []
        rows = self.rows_for(columns, list(lines.values()), top)
        for row, (line, texts) in zip(rows, lines.items(), strict=True):
            for number, text in enumerate(texts):
                column, unit = found[number] if number < len(found) else (None, "")
                if column:
                    own = unit == self.document.unit(column.slot.spec.quantity).symbol
                    cells.append(Cell(row, column, text if own else with_unit(text, unit), line))
                elif text.strip():
                    raise InputError(f"Pasted row {line}, column {number + 1}: '{text[:80]}' has no heading.")
        return cells


def column_named(names: dict[str, Column], heading: str) -> tuple[Column | None, str]:
    """The column that a heading names, and the unit that it gives."""
    label, unit = split_unit(heading)
    if column := names.get(heading_key(label)):
        return column, unit if column.slot.spec.shape == "number" else ""
    return names.get(heading_key(heading)), ""


def _same(old: Any, new: Any) -> bool:
    if isinstance(old, tuple) and isinstance(new, tuple):
        return len(old) == len(new) and all(map(_same, old, new))
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-9, abs_tol=1e-15)
    return bool(old == new)
