"""Finds the header row of a pasted block, and the columns and units that it names."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from wla_gui.forms.cells import Column
from wla_gui.forms.clipboard import Block, is_bare_number
from wla_model.files.headings import heading_key, unit_splits
from wla_model.project.problems import InputError
from wla_model.project.units import QUANTITIES

_SEARCHED = 5  # rows at the top of a block


class Header(NamedTuple):
    """What stands above the values of a block."""

    columns: list[Column | None]
    units: list[str]
    titles: list[str]
    height: int  # the rows down to the first values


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
        for label, unit in reversed(unit_splits(heading)):
            if found := self._found.get(heading_key(label)):
                return found[0], unit if found[0].slot.spec.shape == "number" else ""
        return self._found.get(heading_key(heading), (None, ""))

    def header_of(self, block: Block) -> Header | None:
        """The header of a block, if it has one. A title may stand above it, and a row of units below."""
        above = 0  # the most cells in a row so far
        for start, row in enumerate(block[:_SEARCHED]):
            texts = [text for text in row if text.strip()]
            if any(map(is_bare_number, texts)):
                break
            known = sum(self.named(text)[0] is not None for text in texts)
            if known and 2 * known >= len(texts) and (known > 1 or (above < 2 and start + 1 < len(block))):
                if above > 1:
                    raise InputError(f"Pasted row {start + 1}: headings must be in one row. Copy from there.")
                return self._header(block, start)
            above = max(above, len(texts))
        return None

    def _header(self, block: Block, start: int) -> Header:
        titles = [text.strip() for text in block[start]]
        found = [self.named(text) for text in titles]
        columns, units = [column for column, _ in found], [unit for _, unit in found]
        for text, column in zip(titles, columns, strict=True):
            if column and columns.count(column) > 1:
                raise InputError(f"Pasted row {start + 1}: the heading '{text[:80]}' is there twice.")
        below = block[start + 1] if start + 1 < len(block) else []
        given = {
            number: text.strip("()[] -")
            for number, (text, column) in enumerate(zip(below, columns, strict=False))
            if column and column.slot.spec.shape == "number"
        }
        if any(_is_unit(text) for text in given.values()) and not any(map(is_bare_number, below)):
            units = [given.get(number) or unit for number, unit in enumerate(units)]
            start += 1
        if not any(text.strip() for row in block[start + 1 :] for text in row):
            raise InputError("The clipboard holds headings, but no rows under them.")
        return Header(columns, units, titles, start + 1)


def _is_unit(text: str) -> bool:
    symbols = (unit.symbol for quantity in QUANTITIES.values() for unit in quantity.accepted)
    return bool(text) and any(
        text == symbol or heading_key(text) == heading_key(symbol) != "" for symbol in symbols
    )


def _stored_unit(column: Column) -> str | None:
    """The unit of the numbers under a key such as "length_m", or None if it has no symbol to be read in."""
    spec = column.slot.spec
    if spec.shape != "number" or spec.quantity not in QUANTITIES:
        return ""
    units = QUANTITIES[spec.quantity].accepted
    return next((unit.symbol for unit in units if (unit.factor, unit.offset) == (1, 0)), None)
