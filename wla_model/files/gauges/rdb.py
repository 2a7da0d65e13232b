"""The tables of the US Geological Survey, as served or as a spreadsheet saved them again."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from wla_model.files.cells import Cell
from wla_model.files.gauges.series import FlowSeries, daily_of, is_date, moments_of
from wla_model.files.imported import Step
from wla_model.files.numbers import decimal_marks
from wla_model.files.questions import Answers
from wla_model.project.problems import InputError
from wla_model.project.wording import listed

_MARK = "agency_cd"
HEADINGS = re.compile(rf"(?im)(?:^|\r)[^#\r\n]{{0,2000}}{_MARK}[^\r\n]*")

_DATES = ("datetime", "date", "dv_dt", "date_time")
_NOT_DAILY = {  # by a heading
    "peak_dt": "annual peaks",
    "month_nu": "statistics of days or months",
    "year_nu": "statistics of years",
    "measurement_dt": "field measurements",
    "station_nm": "descriptions of sites",
}
_UNITS = {"00060": "cfs", "72137": "cfs", "00061": "cfs", "30208": "m³/s"}  # by parameter code
_STATISTICS = {"00003": ("Mean", 0), "00002": ("Minimum", 2), "00001": ("Maximum", 3), "00008": ("Median", 2)}
_CODED = re.compile(rf"(?:.*_)?({'|'.join(_UNITS)})(?:_(\d{{5}}))?")
_OLDER = ("dv_va", "mean_va", "disch_va", "discharge_va", "discharge", "flow", "flow_inst")
_STATION = re.compile(r"#\s+[A-Z]+\s+(\d{8,15})\s+(.*[A-Za-z].*)")
_WIDTH = re.compile(r"(?i)\d*[sdn]?")
_ROWS_A_STEP = 20_000

Row = tuple[int, Sequence[str]]


@dataclass
class _Readings:
    """Of one gauge under one heading."""

    rows: list[int] = field(default_factory=list)
    dates: list[str] = field(default_factory=list)
    values: list[str] = field(default_factory=list)
    codes: Counter[str] = field(default_factory=Counter)


def is_heading(cells: Sequence[Cell]) -> bool:
    """Whether a row has the headings of such a table."""
    return any(str(cell).lower() == _MARK for cell in cells)


def rows_of_text(text: str) -> tuple[Iterator[Row], str]:
    """The cells of each line, and what separates them in the line of headings."""
    found = HEADINGS.search(text)
    mark = next((mark for mark in "\t;|," if found and mark in found[0]), " ")

    def cells(line: str) -> Sequence[str]:
        if mark == " ":
            return re.split(r"\s+(?!\d\d?:\d\d)", line.strip())
        parts = next(csv.reader([line[:10_000]], delimiter=mark)) if '"' in line else line.split(mark)
        return [part.strip() for part in parts]

    return enumerate(map(cells, re.split(r"\r*\n|\r", text)), 1), mark


def _flow_of(heading: str) -> tuple[str, str, int] | None:
    """The label, unit and rank of a column of flows."""
    if found := _CODED.fullmatch(heading):
        statistic, rank = _STATISTICS.get(found[2], ("Readings of", 1))
        return f"{statistic} discharge ({heading})", _UNITS[found[1]], rank
    return (f"Discharge ({heading})", "cfs", 0) if heading in _OLDER else None


class _Table:
    """The columns under one line of headings."""

    def __init__(self, row: int, cells: Sequence[str]) -> None:
        names = [cell.lower() for cell in cells]
        dated = [at for at, name in enumerate(names) if name in _DATES]
        if not dated:
            held = next((what for name, what in _NOT_DAILY.items() if name in names), None)
            cause = f"The file holds {held}" if held else f"Row {row} has no column 'datetime'"
            raise InputError(f"{cause}. Low flows need a record of daily flows.")
        self.width, self.date = len(names), dated[0]
        self.site = names.index("site_no") if "site_no" in names else None
        self.flows = {name: at for at, name in enumerate(names) if _flow_of(name)}
        self.values = sum(not name.endswith("_cd") for name in names[self.date + 1 :])
        self.codes = {name: names.index(f"{name}_cd") for name in self.flows if f"{name}_cd" in names}


class _Reader:
    def __init__(self, mark: str) -> None:
        self.mark = mark
        self.table: _Table | None = None
        self.stations: dict[str, str] = {}
        self.readings: dict[tuple[str, str], _Readings] = {}
        self.gauges: dict[str, None] = {}
        self.stray: list[int] = []

    def take(self, row: int, cells: Sequence[str]) -> None:
        table = self.table
        if cells[0].startswith("#"):
            if found := _STATION.match((", " if self.mark == "," else " ").join(filter(None, cells))):
                self.stations.setdefault(found[1], found[2])
        elif table and table.date < len(cells) and is_date(cells[table.date]):
            self._take_readings(table, row, cells)
        elif is_heading(cells):
            self.table = _Table(row, cells)
        elif table and not all(map(_WIDTH.fullmatch, cells)):
            self.stray.append(row)

    def _take_readings(self, table: _Table, row: int, cells: Sequence[str]) -> None:
        if self.mark != "\t" and any(cells[table.width :]):  # as by a decimal comma
            raise InputError(f"Row {row} has more cells than there are headings.")
        if self.mark == " " and table.values > 1 and len(cells) < table.width:
            raise InputError(f"Row {row} lacks cells, and spaces do not show which. Keep the file's tabs.")
        cells = [*cells, *[""] * (table.width - len(cells))]
        gauge = "" if table.site is None else cells[table.site]
        gauge = gauge.zfill(8) if gauge.isdecimal() else gauge  # A spreadsheet drops the leading zero.
        self.gauges[gauge] = None
        for heading, at in table.flows.items():
            if (readings := self.readings.get((gauge, heading))) is None:
                readings = self.readings[gauge, heading] = _Readings()
            readings.rows.append(row)
            readings.dates.append(cells[table.date])
            readings.values.append(cells[at])
            if heading in table.codes and cells[at][:1].isdecimal():
                readings.codes[cells[table.codes[heading]]] += 1

    def series(self, gauge: str, heading: str, answers: Answers) -> FlowSeries | None:
        readings, flow = self.readings[gauge, heading], _flow_of(heading)
        assert flow is not None
        moments = moments_of(readings.rows, readings.dates, answers)
        distinct = dict(zip(readings.values, readings.rows, strict=True))
        mark = decimal_marks({0: list(distinct)}, list(distinct.values()), self.mark, answers)[0]
        if not (read := daily_of(moments, readings.values, mark)):
            return None
        notes = (*read[1], *_qualified(readings.codes), *self._left_out())
        return FlowSeries(gauge, self.stations.get(gauge, ""), heading, *flow, read[0], notes)

    def _left_out(self) -> Iterator[str]:
        if self.stray:
            yield f"Passed over: text that is no reading ({len(self.stray):,}×), first in row {self.stray[0]}."
        flowing = {gauge for gauge, _ in self.readings}
        if others := [gauge for gauge in self.gauges if gauge not in flowing]:
            yield f"Passed over: gauge {listed(others)}, for which the file has no discharge."


def _qualified(codes: Counter[str]) -> Iterator[str]:
    counts = {
        word: sum(count for code, count in codes.items() if letter in re.split(r"[\s:,]+", code))
        for letter, word in (("e", "estimated"), ("P", "provisional"))
    }
    if values := listed(f"{count:,} {word}" for word, count in counts.items() if count):
        yield f"The flows include {values} values."


def read_rdb(
    rows: Iterable[Row], count: int, mark: str, answers: Answers
) -> Iterator[Step[list[FlowSeries]]]:
    """Every series of flows in about `count` rows. Raises `InputError`."""
    reader = _Reader(mark)
    for row, cells in rows:
        reader.take(row, cells)
        if row % _ROWS_A_STEP == 0:
            yield Step(0.7 * min(row / count, 1), "Reading the rows")
    if not reader.gauges:
        raise InputError(
            "No row has a date, such as 1992-01-31, under headings such as 'agency_cd' and 'datetime'."
        )
    found = []
    for done, (gauge, heading) in enumerate(reader.readings):
        yield Step(0.7 + 0.3 * done / len(reader.readings), "Reading the flows")
        found.append(reader.series(gauge, heading, answers))
    if not any(found):
        raise InputError("The record has no discharge (parameter 00060). Low flows need daily flows.")
    yield Step(1.0, "", list(filter(None, found)))
