"""Daily or monthly columns, read from the cells of a table. Nothing is guessed, and nothing filled unasked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from wla_model.files.cells import Cell, Cells
from wla_model.files.dates import read_dates
from wla_model.files.numbers import decimal_marks, number
from wla_model.files.questions import Answers
from wla_model.files.series_layout import lay_out
from wla_model.project.problems import InputError, error

MAX_DAYS = 40_000  # the longest time run


@dataclass(frozen=True, eq=False)
class Column:
    """A value for each day or month of its table, in the file's unit. One that is missing or refused is NaN."""

    heading: str
    unit: str  # the symbol of the unit in its heading, if that has a known one
    values: NDArray[np.float64]
    faults: dict[int, str]  # why a cell is refused, by its place in `values`
    filled: frozenset[int] = frozenset()


@dataclass(frozen=True, eq=False)
class DatedTable:
    """Every day or month from the first date to the last."""

    periods: NDArray[np.datetime64]  # in days or in months
    rows: NDArray[np.int64]  # each period's row in the file, or 0 in a gap
    columns: tuple[Column, ...]
    gaps: tuple[str, ...]  # each in words
    notes: tuple[str, ...]

    @property
    def monthly(self) -> bool:
        """Whether a value is a month's, and not a day's."""
        return bool(self.periods.dtype == np.dtype("datetime64[M]"))

    @property
    def start(self) -> str:
        """The first day, as "1992-01-01"."""
        return str(self.periods[0].astype("datetime64[D]"))

    @property
    def days(self) -> int:
        """The length of the span."""
        return int(self.edges(self.start)[-1])

    def edges(self, day_zero: str) -> NDArray[np.float64]:
        """The day on which each period starts, and that on which the last ends."""
        starts = (self.periods[0] + np.arange(len(self.periods) + 1)).astype("datetime64[D]")
        return np.asarray(starts - np.datetime64(day_zero), dtype=float)

    def place(self, at: int) -> str:
        """A period as the user would look for it in the file."""
        return f"Row {self.rows[at]} ({self.periods[at]})" if self.rows[at] else str(self.periods[at])

    def problems(self, column: Column) -> list[str]:
        """Why a column's own cells cannot be used."""
        return [f"{self.place(at)}, '{column.heading}': {why}" for at, why in sorted(column.faults.items())]

    @property
    def fillable(self) -> bool:
        """Whether it has gaps or blank cells."""
        return bool(self.gaps) or any(_BLANK in column.faults.values() for column in self.columns)

    def filled(self) -> "DatedTable":
        """With gaps and blank cells on the straight line between their neighbours. Other faults remain."""
        return replace(self, columns=tuple(self._filled(column) for column in self.columns), gaps=())

    def _filled(self, column: Column) -> Column:
        known = np.flatnonzero(~np.isnan(column.values))
        empty = {*np.flatnonzero(self.rows == 0).tolist()}
        empty |= {at for at, why in column.faults.items() if why == _BLANK}
        inside = sorted(at for at in empty if len(known) and known[0] < at < known[-1])
        values = column.values.copy()
        if inside:
            values[inside] = np.interp(inside, known, values[known])
        faults = {at: why for at, why in column.faults.items() if at not in empty}
        faults |= dict.fromkeys(
            empty.difference(inside), "it is blank, with no value on one side to fill from."
        )
        return replace(column, values=values, faults=faults, filled=frozenset(inside))


_BLANK = "it is blank."


def _column(heading: str, unit: str, cells: Sequence[Cell], mark: str, places: Sequence[int]) -> Column:
    values, faults = np.full(max(places) + 1, np.nan), {}
    for at, cell in zip(places, cells, strict=True):
        if (value := number(cell, mark)) >= 0:
            values[at] = value
        elif value < 0:
            faults[at] = f"{value:g} is negative."
        elif number(cell, "," if mark == "." else ".") >= 0:
            faults[at] = f"'{cell!s:.40}' has another decimal mark than the rest of its column."
        else:
            faults[at] = f"'{cell!s:.40}' is not a number." if cell else _BLANK
    return Column(heading, unit, values, faults)


def _gaps(periods: NDArray[np.datetime64], rows: NDArray[np.int64], noun: str) -> Iterator[str]:
    for before, after in pairwise(np.flatnonzero(rows).tolist()):
        if (count := after - before - 1) > 0:
            span = f"{periods[before + 1]} to {periods[after - 1]} ({count:,} {noun}s) are"
            missing = span if count > 1 else f"{periods[before + 1]} is"
            yield f"Gap between rows {rows[before]} and {rows[after]}: {missing} missing."


def _check_dates(dates: Sequence[date], rows: Sequence[int], *, monthly: bool) -> None:
    seen: dict[date, int] = {}
    twice = [
        error(None, f"Row {row}: {day.isoformat()[: 7 if monthly else 10]} is in row {seen[day]} too.")
        for day, row in zip(dates, rows, strict=True)
        if seen.setdefault(day, row) != row
    ]
    if twice:
        raise InputError([error(None, "A series has one value for each day or month."), *twice])
    first, last = min(dates), max(dates)
    if (last - first).days + (31 if monthly else 1) > MAX_DAYS:
        raise InputError(
            f"From row {seen[first]} ({first}) to row {seen[last]} ({last}) is over {MAX_DAYS:,} days, "
            "the most that a series may span."
        )


def read_series(cells: Cells, answers: Answers | None = None) -> DatedTable:
    """Read a table. Bad dates raise `InputError`, and those that are ambiguous its `QuestionError`.

    Gaps and bad values are listed in the result, so that it can be shown; `import_series` refuses them.
    """
    answers = answers or {}
    layout = lay_out(cells)
    dates, monthly = read_dates(layout.dates, answers)
    numbers = [line.number for line in layout.lines]
    _check_dates(dates, numbers, monthly=monthly)
    stamps = np.array(dates, dtype="datetime64[D]").astype("datetime64[M]" if monthly else "datetime64[D]")
    places = (stamps - stamps.min()).astype(np.int64).tolist()
    periods, rows = stamps.min() + np.arange(max(places) + 1), np.zeros(max(places) + 1, dtype=np.int64)
    rows[places] = numbers
    texts = {at: [line.cell(at) for line in layout.lines] for at in layout.columns}
    marks = decimal_marks(texts, numbers, cells.delimiter, answers)
    columns = tuple(_column(*layout.columns[at], texts[at], marks[at], places) for at in texts)
    gaps = tuple(_gaps(periods, rows, "month" if monthly else "day"))
    return DatedTable(periods, rows, columns, gaps, layout.notes)
