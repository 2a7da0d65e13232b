"""A report apart from its format: sections of paragraphs, tables and figures. All text in it is plain."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal, TypeGuard

from wla_model.project.units import format_number

if TYPE_CHECKING:
    import matplotlib.figure

Cell = str | float | None
Tone = Literal["plain", "good", "warning"]

MOST_ROWS = 100
"""Of a table in print, unless it asks for more."""

_CUT_ROWS = 40  # that are printed of a longer one, unless more are bold
_NOISE = 1e-9  # what rounding leaves of a zero


@dataclass(frozen=True)
class Paragraph:
    """Running text. One with a tone stands out in a box."""

    text: str
    tone: Tone = "plain"


@dataclass(frozen=True)
class Bullets:
    """A list under a small heading."""

    title: str
    items: Sequence[str]


@dataclass(frozen=True)
class Head:
    """The head of a column."""

    label: str
    unit: str = ""


@dataclass(frozen=True)
class Table:
    """Numbers are in the units of their heads. A row is named by its first `names` cells.

    In a `mixed` table a column holds several quantities, so each number has its own decimals.
    """

    caption: str
    heads: Sequence[Head]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    bold: frozenset[int] = frozenset()  # rows
    names: int = 1
    mixed: bool = False
    most: int = MOST_ROWS  # rows in print; with 0, only the workbook has the table

    def in_print(self) -> "Table":
        """The table as PDF and HTML have it: cut with a note if it is long, bold rows last of all."""
        if len(self.rows) <= self.most:
            return self
        bold = sorted(self.bold)[: self.most]
        others = [row for row in range(len(self.rows)) if row not in self.bold]
        kept = sorted(bold + others[: max(min(self.most, _CUT_ROWS) - len(bold), 0)])
        cut = f"These are {len(kept):,} of {len(self.rows):,} rows. The report as a workbook has them all."
        return replace(
            self,
            rows=[self.rows[row] for row in kept],
            note=f"{cut} {self.note}".strip(),
            bold=frozenset(new for new, row in enumerate(kept) if row in self.bold),
        )

    def numeric(self) -> list[bool]:
        """Which columns hold numbers."""
        return [any(_is_number(cell) for cell in column) for column in zip(*self.rows, strict=True)]

    def decimals(self) -> list[list[int | None]]:
        """For each cell, the decimals to show. None is text, or a number too small or large for its column."""
        columns = []
        for column in zip(*self.rows, strict=True):
            shared = _decimals(column)
            columns.append([_fitting(cell, _decimals([cell]) if self.mixed else shared) for cell in column])
        return [list(row) for row in zip(*columns, strict=True)]

    def texts(self) -> list[list[str]]:
        """Each cell as it is printed."""
        return [
            [_printed(cell, places) for cell, places in zip(row, decimals, strict=True)]
            for row, decimals in zip(self.rows, self.decimals(), strict=True)
        ]


def _is_number(cell: Cell) -> TypeGuard[float]:
    return not isinstance(cell, str | None) and math.isfinite(cell)


def _decimals(cells: Sequence[Cell]) -> int:
    """Enough for four digits of the largest, and one more if the smallest has under three; less if all end in 0."""
    sizes = [abs(cell) for cell in cells if _is_number(cell) and abs(cell) > _NOISE]
    if not sizes:
        return 0
    large, small = (math.floor(math.log10(size)) for size in (max(sizes), min(sizes)))
    places = min(max(3 - large, min(2 - small, 4 - large), 0), 6)
    while places and all(round(size, places - 1) == round(size, places) for size in sizes):
        places -= 1
    return places


def _fitting(cell: Cell, places: int) -> int | None:
    fits = _is_number(cell) and abs(cell) < 1e12 and (abs(cell) <= _NOISE or round(cell, places))
    return places if fits else None


def _printed(cell: Cell, places: int | None) -> str:
    if isinstance(cell, str | None):
        return cell or ""
    return (format_number(cell, 2) if places is None else f"{cell:z,.{places}f}").replace("-", "−")


@dataclass(frozen=True)
class Figure:
    """`draw` fills an empty figure, which is as wide as the text and `height` inches high."""

    caption: str
    draw: Callable[["matplotlib.figure.Figure"], object]
    height: float = 3.0


Block = Paragraph | Bullets | Table | Figure


@dataclass(frozen=True)
class Section:
    """A part of the report with a heading."""

    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Document:
    """`byline` stands under the title, and `imprint` at the foot of each page."""

    title: str
    author: str
    byline: str
    imprint: str
    paper: str
    sections: Sequence[Section]

    def in_print(self) -> Iterator[Section]:
        """The sections as PDF and HTML have them: numbered, as are their tables and figures."""
        counts = {Table: 0, Figure: 0}
        for number, section in enumerate(self.sections, 1):
            blocks: list[Block] = []
            for block in section.blocks:
                if not isinstance(block, Table | Figure):
                    blocks.append(block)
                elif isinstance(block, Figure) or block.most:
                    counts[type(block)] += 1
                    caption = f"{type(block).__name__} {counts[type(block)]}. {block.caption}"
                    shown = block.in_print() if isinstance(block, Table) else block
                    blocks.append(replace(shown, caption=caption))
            yield Section(f"{number}  {section.title}", blocks)
