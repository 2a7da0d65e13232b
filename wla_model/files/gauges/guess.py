"""Low flows from a file, with answers in place of the dialog's choices."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from wla_model.analysis.low_flow import DESIGN, USUAL, Season, Statistic, low_flows
from wla_model.files.gauges.design import RIVER, Design, apply_low_flow, drainage_of, figures, takers
from wla_model.files.gauges.reading import choose_series, in_si, read_gauges
from wla_model.files.imported import Imported, Step, share
from wla_model.files.questions import Answers, QuestionError, with_key
from wla_model.project.model import Project
from wla_model.project.months import NAMES
from wla_model.project.problems import InputError
from wla_model.project.units import parse_value, unit_of

ALL = "all"


def _month(text: str) -> int:
    text = text.strip()
    if re.fullmatch(r"0?[1-9]|1[0-2]", text):
        return int(text)
    if text[:3].title() in NAMES:
        return NAMES.index(text[:3].title()) + 1
    raise InputError(f"'{text[:40]}' is not a month. Give its name, or a number from 1 to 12.")


def season_of(answers: Answers) -> Season:
    """From `season`, such as "Jun-Sep", or else `year_start`."""
    if text := answers.get("season"):
        first, _, last = text.partition("-")
        return Season(_month(first), _month(last or first))
    return Season.year_from(_month(answers.get("year_start") or str(Season().first)))


def area_of(answers: Answers, key: str) -> float | None:
    """An area in m², from a text in km² or with its unit."""
    try:
        return parse_value(answers[key], "basin", unit_of("basin")) if answers.get(key) else None
    except InputError as refusal:
        raise InputError(f"Drainage area ({key}): {refusal}") from None


def design_steps(path: Path, answers: Answers, others: Iterable[Statistic] = ()) -> Iterator[Step[Design]]:
    """The usual low flows, the `statistic` of the answers, and some others. Raises `InputError`."""
    statistic, season = Statistic.named(answers.get("statistic") or str(DESIGN)), season_of(answers)
    try:
        series, doubts = choose_series((yield from share(read_gauges(path, answers), 0, 1)), answers)
        record = in_si(series, answers.get("unit", ""))
    except QuestionError as question:
        raise InputError(with_key(str(question), question.key, question.answers)) from None
    lows = low_flows(record, {*USUAL, statistic, *others}, season)
    yield Step(1.0, "", Design(series, lows, statistic, tuple(doubts)))


def applied(project: Project, design: Design, answers: Answers) -> Imported:
    """Give the flow to the answers' `inflow`, or to the only one, scaled by `gauge_area` and `area`."""
    nodes, node = takers(project), answers.get("inflow")
    if not node and len(nodes) != 1:
        raise InputError(with_key("Choose the inflow that takes the low flow.", "inflow", [ALL, *nodes]))
    node = RIVER if node == ALL and ALL not in project.nodes else node or nodes[0]
    gauge_m2, area_m2 = area_of(answers, "gauge_area"), area_of(answers, "area")
    if gauge_m2 is not None and area_m2 is None:
        area_m2 = drainage_of(project, node)
    return apply_low_flow(project, design, node, gauge_m2, area_m2)


def best_guess(project: Project, paths: Sequence[Path], answers: Answers) -> Iterator[Step[Imported]]:
    """Apply a record's low flow. A project without a river only gets the figures, in the summary."""
    if len(paths) > 1 and project.nodes:
        raise InputError("Import one gauge's record at a time, each with its own inflow.")
    done = Imported(project)
    for number, path in enumerate(paths):
        design = yield from share(design_steps(path, answers), number / len(paths), (number + 1) / len(paths))
        done = done.then(applied(project, design, answers) if project.nodes else figures(design, project))
    if not project.nodes:
        done = done.then(
            Imported(project, left_out=("No flow was applied, as the project has no river yet.",))
        )
    yield Step(1.0, "", done)
