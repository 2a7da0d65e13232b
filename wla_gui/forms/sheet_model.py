"""The model behind a sheet: columns of slots, into which typed, pasted and filled cells go the same way."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal

from wla_gui.document import Document
from wla_gui.forms.clipboard import Block, from_text, heading_key, protect, split_unit, with_unit
from wla_gui.forms.slots import EXACT_DIGITS, Slot, allowed, read, show
from wla_gui.forms.widgets import tip
from wla_model.project.problems import InputError
from wla_model.project.units import QUANTITIES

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
    """Text on its way into a sheet."""

    row: Any  # its number, or a key that `rows_for` gave; a number past the end is a new row
    column: Column
    text: str
    line: int = 0  # its row in the pasted text, from 1
    stored: Any = None  # the value that the text stands for, where that is known to the last digit

    @property
    def place(self) -> str:
        """Its row, as the user would look for it."""
        return f"Pasted row {self.line}" if self.line else f"Row {self.row + 1}"

    def refusal(self, reason: object, name: str = "") -> InputError:
        """An error that says which cell it is about."""
        return InputError(f"{self.place}{name and f' ({name[:80]})'}, column '{self.column.title}': {reason}")


class Headings:
    """Finds a column by its title, by its bare label if only one has that, or by its key in the file."""

    def __init__(self, shown: Sequence[Column], known: Sequence[Column]) -> None:
        self._found: dict[str, tuple[Column, str]] = {}
        for columns in (known, shown):
            self._add_unique((column.slot.spec.key, column, _stored_unit(column)) for column in columns)
        for columns in (known, shown):
            self._add_unique((column.slot.spec.label, column, "") for column in columns)
        self._found |= {heading_key(column.title): (column, "") for column in (*known, *shown)}
        self._found.pop("", None)

    def _add_unique(self, spellings: Iterable[tuple[str, Column, str | None]]) -> None:
        rivals: dict[str, list[tuple[Column, str]]] = {}
        for text, column, unit in spellings:
            if unit is not None:
                rivals.setdefault(heading_key(text), []).append((column, unit))
        for key, found in rivals.items():
            plainest = [item for item in found if item[0].group in ("", "Quality")] or found
            if len(plainest) == 1:
                self._found[key] = plainest[0]

    def named(self, heading: str) -> tuple[Column | None, str]:
        """The column that a heading names, and the unit that it gives."""
        label, unit = split_unit(heading)
        if unit and (found := self._found.get(heading_key(label))):
            return found[0], unit if found[0].slot.spec.shape == "number" else ""
        return self._found.get(heading_key(heading), (None, ""))


def _stored_unit(column: Column) -> str | None:
    """The unit of the numbers under a key such as "length_m", or None if it has no symbol to be read in."""
    spec = column.slot.spec
    if column.slot.part is not None and spec.name != "day":
        return None
    if spec.shape != "number" or spec.quantity not in QUANTITIES:
        return ""
    units = QUANTITIES[spec.quantity].accepted
    return next((unit.symbol for unit in units if (unit.factor, unit.offset) == (1, 0)), None)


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

    def rows_for(self, columns: Sequence[Column | None], block: Block, top: int) -> list[int | str]:
        """The row that each line under a pasted header goes to."""
        return list(range(top, top + len(block)))

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE if self.editable else _READ_ONLY

    def heading(self, column: Column) -> str:
        """A column's title with its unit."""
        return self._with_unit(column.title, column)

    def _with_unit(self, text: str, column: Column) -> str:
        spec = column.slot.spec
        if spec.shape == "curve":
            return f"{text} ({': '.join(self.document.unit(quantity).symbol for _, quantity in spec.parts)})"
        return self.document.heading(text, spec.quantity)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= len(self.columns):
            return section + 1 if role == Role.DisplayRole else None
        column = self.columns[section]
        spec = column.slot.spec
        if role == Role.DisplayRole:
            return f"{column.group}\n{self._with_unit(spec.label, column)}".lstrip()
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
        if cell.stored is not None:
            return cell.stored
        if old is not None and cell.text in (
            show(self.document, spec, old, digits) for digits in (EXACT_DIGITS, self.digits)
        ):
            return old
        new = read(self.document, spec, cell.text)
        return old if _same(old, new) else new

    def headings(self) -> Headings:
        """What a pasted header row may say."""
        return Headings(self.columns, self.known_columns())

    def block_of(self, text: str) -> Block:
        """The cells of pasted text."""
        names = self.headings()
        return from_text(text, lambda heading: names.named(heading)[0] is not None)

    def cells_of(self, block: Block, top: int, left: int) -> list[Cell]:
        """Where a pasted block goes: under the columns that its header row names, or else from a corner."""
        names = self.headings()
        for start, row in enumerate(block[: min(5, len(block) - 1)]):
            named = [names.named(text) for text in row if text.strip()]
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
        found = [names.named(text) for text in header]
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


def _same(old: Any, new: Any) -> bool:
    if isinstance(old, tuple) and isinstance(new, tuple):
        return len(old) == len(new) and all(map(_same, old, new))
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-9, abs_tol=1e-15)
    return bool(old == new)
