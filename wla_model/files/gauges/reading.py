"""A gauge's file of any kind, and the choice of one series in it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from wla_model.analysis.low_flow import DailyFlows
from wla_model.files.cells import Cells, cells_of_file, is_workbook
from wla_model.files.gauges.plain import read_plain
from wla_model.files.gauges.rdb import HEADINGS, is_heading, read_rdb, rows_of_text
from wla_model.files.gauges.series import UNKNOWN, FlowSeries
from wla_model.files.imported import Step, finished
from wla_model.files.questions import Answers, QuestionError
from wla_model.files.text import as_text, read_bytes
from wla_model.project.problems import InputError
from wla_model.project.units import QUANTITIES, unit_named
from wla_model.project.wording import listed, quoted

LIMIT_MB = 50
MAX_ROWS = 100_000  # of a plain table
UNITS = {unit.symbol: unit.symbol for unit in QUANTITIES["flow"].accepted}


@dataclass(frozen=True)
class GaugeFile:
    """Its series of flows, of which it has at least one, and a workbook's sheets."""

    series: Sequence[FlowSeries]
    sheets: tuple[str, ...] = ()
    sheet: str = ""

    @property
    def gauges(self) -> dict[str, str]:
        """The label of each gauge, by its number."""
        return {one.gauge: f"{one.gauge} {one.station}".strip() for one in self.series}

    def of(self, gauge: str) -> list[FlowSeries]:
        """A gauge's series, from the one that suits best."""
        return sorted((one for one in self.series if one.gauge == gauge), key=lambda one: one.rank)


def _rdb_text(path: Path) -> str | None:
    """The text of a file that has the headings of a USGS record. A workbook is read as a table."""
    data = read_bytes(path, LIMIT_MB)
    if is_workbook(data):
        return None
    text = as_text(data)
    return text if HEADINGS.search(text, 0, 1_000_000) else None


def _series_in(cells: Cells, answers: Answers) -> list[FlowSeries]:
    if not any(is_heading(line.cells) for line in cells.lines[:1000]):
        return read_plain(cells, answers)
    rows = ((line.number, [line.text(at) for at in range(line.width)]) for line in cells.lines)
    return finished(read_rdb(rows, len(cells.lines), cells.delimiter, answers))


def _read_table(path: Path, answers: Answers) -> GaugeFile:
    cells = cells_of_file(path, answers.get("sheet", ""), MAX_ROWS)
    try:
        return GaugeFile(_series_in(cells, answers), cells.sheets, cells.sheet)
    except InputError as refusal:
        if isinstance(refusal, QuestionError) or len(cells.sheets) < 2:
            raise
        text = f"Sheet '{cells.sheet}': {refusal} Another sheet may do."
        raise QuestionError(text, "sheet", "Sheet", {name: name for name in cells.sheets}) from None


def read_gauges(path: Path, answers: Answers) -> Iterator[Step[GaugeFile]]:
    """Read a USGS record, or a table of dates and flows. Raises `InputError`, or its `QuestionError`."""
    yield Step(0.0, f"Reading {path.name}")
    if (text := _rdb_text(path)) is None:
        yield Step(1.0, "", _read_table(path, answers))
        return
    rows, mark = rows_of_text(text)
    for step in read_rdb(rows, text.count("\n") + 1, mark, answers):
        yield Step(step.progress, step.message, GaugeFile(step.result) if step.result else None)


def _matching(key: str, wanted: str, labels: dict[str, str]) -> str:
    """The one choice that an answer is, or is a part of."""
    exact = [name for name in labels if name.casefold() == wanted.casefold()]
    found = exact or [name for name, label in labels.items() if wanted.casefold() in label.casefold()]
    if len(found) != 1:
        raise QuestionError(f"'{wanted[:60]}' does not name one {key} with flows.", key, key.title(), labels)
    return found[0]


def choose_series(file: GaugeFile, answers: Answers) -> tuple[FlowSeries, list[str]]:
    """The series that `gauge` and `series` name, or else the likeliest, with a warning for each such guess."""
    gauges, doubts = file.gauges, []
    gauge = _matching("gauge", answers["gauge"], gauges) if answers.get("gauge") else next(iter(gauges))
    if len(gauges) > 1 and not answers.get("gauge"):
        doubts.append(f"The file has the gauges {listed(gauges)}. The first is used.")
    own = file.of(gauge)
    labels, series = {one.heading: one.label for one in own}, own[0]
    if answers.get("series"):
        heading = _matching("series", answers["series"], labels)
        return next(one for one in own if one.heading == heading), doubts
    if rivals := [one.heading for one in own[1:] if one.rank == series.rank]:
        if series.rank == UNKNOWN:
            raise QuestionError("No heading tells which column is the flow.", "series", "Series", labels)
        doubts.append(f"The series '{series.heading}' is used, and not {quoted(rivals)}.")
    return series, doubts


def in_si(series: FlowSeries, symbol: str = "") -> DailyFlows:
    """The flows in m³/s, from the unit given or else the file's. Raises `QuestionError`."""
    if not (unit := unit_named(symbol or series.unit, "flow")):
        text = f"'{symbol[:40]}' is not a unit of flow." if symbol else f"'{series.heading}' names no unit."
        raise QuestionError(f"{text} Choose its unit.", "unit", "Unit", UNITS)
    return replace(series.daily, values=unit.stored(series.daily.values))
