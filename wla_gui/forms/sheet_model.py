"""The model behind a sheet: columns of slots, into which typed, pasted and filled cells go the same way."""

import math
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal

from wla_gui.document import Document
from wla_gui.forms.cells import Cell, Column
from wla_gui.forms.clipboard import Block, from_text, with_unit
from wla_gui.forms.headings import Header, Headings
from wla_gui.forms.slots import EXACT_DIGITS, guidance, read, show
from wla_gui.forms.widgets import tip
from wla_model.files.sheets import protect
from wla_model.project.problems import InputError

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()

_READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _READ_ONLY | Qt.ItemFlag.ItemIsEditable
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class SheetModel(QAbstractTableModel):
    """A subclass sets `columns`, and gives `rowCount`, `value` and, if it can be edited, `write`."""

    refused = Signal(object, str, str)  # the index, the text typed in it, and the reason
    editable = True
    digits = 6
    narrow = False  # units go on a second line of the headings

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
            text = self._with_unit(spec.label, column)
            if column.group:
                return f"{column.group}\n{text}"
            return f"{spec.label}\n{text.removeprefix(spec.label).strip()}".rstrip() if self.narrow else text
        if role == Role.ToolTipRole:
            return tip(self.heading(column), " ".join(guidance(self.document, spec)))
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
        if header := self.headings().header_of(block):
            return self._under_header(block, header, top)
        cells = []
        for line, row in enumerate(block, 1):
            if any(text.strip() for text in row[len(self.columns) - left :]):
                raise InputError(f"Pasted row {line} runs past the last column. Start further to the left.")
            cells += [
                Cell(top + line - 1, *pair, line) for pair in zip(self.columns[left:], row, strict=False)
            ]
        return cells

    def _under_header(self, block: Block, header: Header, top: int) -> list[Cell]:
        numbered = enumerate(block[header.height :], header.height + 1)
        lines = {line: row for line, row in numbered if any(map(str.strip, row))}
        units = [
            "" if column is None or unit == self.document.unit(column.slot.spec.quantity).symbol else unit
            for column, unit in zip(header.columns, header.units, strict=True)
        ]
        cells = []
        rows = self.rows_for(header.columns, list(lines.values()), top)
        for row, (line, texts) in zip(rows, lines.items(), strict=True):
            for number, text in enumerate(texts):
                if number < len(header.titles) and header.titles[number]:
                    if column := header.columns[number]:
                        cells.append(Cell(row, column, with_unit(text, units[number]), line))
                elif text.strip():
                    raise InputError(f"Pasted row {line}, column {number + 1}: '{text[:80]}' has no heading.")
        return cells

    def left_out(self, block: Block) -> str:
        """A sentence on the columns of a pasted block whose headings are not known, if it has any."""
        header = self.headings().header_of(block)
        pairs = zip(header.titles, header.columns, strict=True) if header else ()
        unknown = ", ".join(f"'{title[:40]}'" for title, column in pairs if title and column is None)
        return unknown and f"Left out, since this table has no such column: {unknown}."


def _same(old: Any, new: Any) -> bool:
    if isinstance(old, tuple) and isinstance(new, tuple):
        return len(old) == len(new) and all(map(_same, old, new))
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-9, abs_tol=1e-15)
    return bool(old == new)
