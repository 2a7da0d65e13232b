"""Blocks of cells as the text that spreadsheets put on the clipboard."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence

from wla_model.files.sheets import unprotect
from wla_model.project.problems import InputError

Block = list[list[str]]


def to_text(block: Iterable[Sequence[str]]) -> str:
    """Rows of cells, separated by tabs and quoted where they need it."""
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(block)
    return text.getvalue()


def from_text(text: str, is_heading: Callable[[str], bool] = lambda _: False) -> Block:
    """The cells of pasted text. Tabs separate them; so do semicolons or commas, if a header shows that."""
    text = text.removeprefix("\ufeff").rstrip("\0\x1a")
    delimiter = "\t"
    if "\t" not in text:
        for mark in ";,":
            lines = (line.split(mark) for line in text.splitlines()[:5])
            if any(sum(is_heading(cell.strip(' "')) for cell in line) > 1 for line in lines):
                delimiter = mark
                break
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True))
    except csv.Error:  # Spreadsheets leave a cell such as "Old" mill unquoted.
        rows = [line.split(delimiter) for line in text.splitlines()]
    if not rows:
        raise InputError("The clipboard holds no text to paste.")
    return [[unprotect(cell) for cell in row] or [""] for row in rows]


def is_bare_number(cell: str) -> bool:
    """Whether a cell looks like a number with no unit."""
    return len(cell) < 60 and bool(re.fullmatch(r"[-+−\s.,]*[0-9][-+\s0-9.,eE]*", cell))


def with_unit(cell: str, unit: str) -> str:
    """A cell with its column's unit, unless it is not a bare number."""
    return f"{cell} {unit}" if unit and is_bare_number(cell) else cell
