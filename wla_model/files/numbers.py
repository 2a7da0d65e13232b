"""Numbers with a decimal point or a decimal comma, and perhaps marks between thousands."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence

from wla_model.files.cells import Cell
from wla_model.files.questions import Answers, QuestionError

_WRITINGS = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other}' ’]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_PLAIN = {".": str.maketrans("", "", ",' ’"), ",": str.maketrans(",", ".", ".' ’")}


def number(cell: Cell, mark: str) -> float:
    """A cell's value with this decimal mark, or NaN."""
    if isinstance(cell, str):
        cell = float(cell.translate(_PLAIN[mark])) if _WRITINGS[mark].fullmatch(cell) else math.nan
    return cell + 0.0 if math.isfinite(cell) else math.nan


def _marks(cell: Cell) -> str:
    """The decimal marks with which a cell is a number, if it has any mark."""
    if isinstance(cell, str) and ("." in cell or "," in cell):
        return "".join(mark for mark, writing in _WRITINGS.items() if writing.fullmatch(cell))
    return ""


def decimal_marks(
    columns: Mapping[int, Sequence[Cell]], rows: Sequence[int], delimiter: str, answers: Answers
) -> dict[int, str]:
    """Each column's decimal mark, as its own cells show it, or else the other columns. Raises `QuestionError`."""
    counts = {at: Counter(map(_marks, cells)) for at, cells in columns.items()}
    marks = {at: max(".,", key=count.__getitem__) for at, count in counts.items() if count["."] or count[","]}
    shown = set(marks.values())
    for at in sorted(columns.keys() - marks.keys()):
        doubts = [(row, str(cell)) for row, cell in zip(rows, columns[at], strict=True) if _marks(cell)]
        if len(shown) == 1:
            marks[at] = min(shown)
        elif not doubts or (delimiter == "," and not any("," in cell for _, cell in doubts)):
            marks[at] = "."
        elif answers.get("decimal") in _WRITINGS:
            marks[at] = answers["decimal"]
        else:
            row, cell = doubts[0]
            meanings = {mark: f"{number(cell, mark):g}" for mark in _WRITINGS}
            raise QuestionError(
                f"Row {row}: '{cell}' could have decimals or thousands. Choose the decimal mark.",
                "decimal",
                "Decimal mark",
                {".": f"Point: {cell} is {meanings['.']}", ",": f"Comma: {cell} is {meanings[',']}"},
            )
    return marks
