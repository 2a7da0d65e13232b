"""One gauge's column of flows, from the cells of its rows to a flow for each day."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wla_model.analysis.low_flow import DailyFlows
from wla_model.files.cells import Cell
from wla_model.files.dates import FIRST_YEAR, LAST_YEAR, Written, parts_of, read_dates
from wla_model.files.numbers import number
from wla_model.files.questions import Answers
from wla_model.hydraulics.arrays import Floats
from wla_model.project.problems import InputError

_ISO = re.compile(r"\d{4}-\d\d-\d\d")
_CLOCK = re.compile(r"(?i)(?:T|,? )(\d{1,2}):(\d\d)(?::\d\d(?:[.,]\d+)?)? ?([ap]m)?")
_COMPACT = re.compile(r"(\d{8})[/T]?(\d\d)(\d\d)(?:\d\d)?")
_FLAGGED = re.compile(r"<? ?([\d.,]+) ?[A-Za-z*]{0,2}")
_DRY = ("dry", "zfl")
_LEAST_HOURS = 12


@dataclass(frozen=True, eq=False)
class FlowSeries:
    """`daily` is in the file's unit, whose symbol is `unit` if the file names it."""

    gauge: str  # its number; empty if the file has none
    station: str
    heading: str
    label: str
    unit: str
    rank: int  # 0 for daily means of flow, more for what is less fit, and `UNKNOWN` for what may be no flow
    daily: DailyFlows
    notes: tuple[str, ...]


UNKNOWN = 9


class Moments(NamedTuple):
    """When the readings of some rows were taken."""

    rows: NDArray[np.int64]
    days: NDArray[np.datetime64]
    hours: Floats

    def of(self, places: Sequence[int]) -> "Moments":
        """Those at some places."""
        return Moments(self.rows[places], self.days[places], self.hours[places])


def split_time(text: str) -> tuple[str, float]:
    """The date in a text, and the hour of the day."""
    if len(text) > 10 and (found := _COMPACT.fullmatch(text)):
        return found[1], int(found[2]) + int(found[3]) / 60
    if len(text) <= 10 or not (found := _CLOCK.search(text)):
        return text, 0.0
    hour = int(found[1]) % 12 + 12 * (found[3].lower() == "pm") if found[3] else int(found[1])
    return text[: found.start()], hour + int(found[2]) / 60


def is_date(text: str) -> bool:
    """Whether a text is written as a date, be it an impossible one."""
    return bool(_ISO.match(text) or parts_of(text))


def days_of(written: Sequence[Written], answers: Answers) -> NDArray[np.datetime64]:
    """The days of some rows. Raises `InputError`."""
    dates, monthly = read_dates(written, answers, days=True)
    if monthly:
        raise InputError("The record has a value for each month or year, but low flows need daily values.")
    return np.array(dates, dtype="datetime64[D]")


def moments_of(rows: Sequence[int], texts: Sequence[str], answers: Answers) -> Moments:
    """Read dates with or without times. Each date is read once, however many readings it has."""
    dates, hours = zip(*map(split_time, texts), strict=True)
    firsts = dict(zip(reversed(dates), reversed(rows), strict=True))
    days = _plain_days(list(firsts))
    if days is None:
        firsts = dict(reversed(firsts.items()))
        days = days_of([Written(row, text, parts_of(text)) for text, row in firsts.items()], answers)
    places = {text: at for at, text in enumerate(firsts)}
    return Moments(np.array(rows), days[[places[text] for text in dates]], np.array(hours))


def _plain_days(texts: Sequence[str]) -> NDArray[np.datetime64] | None:
    """The quick way, for sound dates as year-month-day."""
    if not all(map(_ISO.fullmatch, texts)) or not str(FIRST_YEAR) < min(texts) <= max(texts) < str(LAST_YEAR):
        return None
    try:
        return np.array(texts, dtype="datetime64[D]")
    except ValueError:
        return None


def _value(cell: Cell, mark: str) -> float:
    value = number(cell, mark)
    if np.isnan(value) and isinstance(cell, str):
        if found := _FLAGGED.fullmatch(cell):
            return number(found[1], mark)
        return 0.0 if cell.lower() in _DRY else value
    return value if 0 <= value < 1e12 else np.nan


def _remarks(cells: Sequence[Cell], mark: str, values: Floats, rows: NDArray[np.int64]) -> Iterator[str]:
    """What became of the cells that are no plain flows."""
    plain = {cell: number(cell, mark) >= 0 for cell in set(cells)}
    unread = np.isnan(values).tolist()
    for missing, text in ((True, "Taken as missing"), (False, "Taken as zero, or as the number shown")):
        odd = [at for at, cell in enumerate(cells) if unread[at] == missing and (missing or not plain[cell])]
        if counts := Counter(cells[at] for at in odd if cells[at] != ""):
            texts = ", ".join(f"'{cell!s:.20}' ({count:,}×)" for cell, count in counts.most_common(4))
            first = next(rows[at] for at in odd if cells[at] != "")
            yield f"{text}: {texts}{' and others' * (len(counts) > 4)}, first in row {first}."


def _check_repeats(moments: Moments, values: Floats) -> None:
    """A day may be given twice, as where two downloads overlap, but not with two flows."""
    order = np.argsort(moments.days, kind="stable")
    days, rows, hours = moments.days[order], moments.rows[order], moments.hours[order]
    clash = np.flatnonzero((days[1:] == days[:-1]) & (np.diff(values[order]) != 0))
    if len(clash) and np.ptp(hours) == 0:
        at = clash[0]
        raise InputError(
            f"Rows {rows[at]} and {rows[at + 1]} give two flows for {days[at]}. Keep one, or give their times."
        )


def daily_of(moments: Moments, cells: Sequence[Cell], mark: str) -> tuple[DailyFlows, list[str]] | None:
    """The mean of each day with notes on it, or None if no cell is a flow. Raises `InputError`."""
    read = {cell: _value(cell, mark) for cell in set(cells)}
    values = np.array([read[cell] for cell in cells])
    if not (known := np.flatnonzero(~np.isnan(values)).tolist()):
        return None
    notes = list(_remarks(cells, mark, values, moments.rows))
    moments, values = moments.of(known), values[known]
    _check_repeats(moments, values)
    places = (moments.days - moments.days.min()).astype(int)
    counts = np.bincount(places)
    means = np.bincount(places, values) / np.where(counts, counts, np.nan)
    early, late = np.full(len(counts), np.inf), np.full(len(counts), -np.inf)
    np.minimum.at(early, places, moments.hours)
    np.maximum.at(late, places, moments.hours)
    if averaged := bool((late > early).any()):
        notes.append("The readings are not daily, so those of each day were averaged.")
    if (late > early).sum() > (counts > 0).sum() / 2:
        partial = (counts > 0) & (late - early < _LEAST_HOURS)
        means[partial] = np.nan
        if partial.any():
            notes.append(f"Taken as missing: days whose readings span under 12 hours ({partial.sum():,}×).")
    return DailyFlows(moments.days.min(), means, averaged), notes
