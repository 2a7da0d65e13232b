"""The first page: what is decided, and whether the river then complies."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from wla_model.allocation.solution import DIVERTED, FIGURES, Solution
from wla_model.analysis.choice import varies
from wla_model.analysis.compromise import COMPROMISE
from wla_model.analysis.uncertainty.ensemble import Ensemble
from wla_model.analysis.verdicts import Cases, Verdict, verdicts
from wla_model.files.report.document import Block, Bullets, Paragraph
from wla_model.files.report.facts import Facts
from wla_model.files.report.sections.allocation import cost_today, decisions
from wla_model.files.report.sections.assumptions import estimates
from wla_model.files.report.sections.calibration import standing
from wla_model.files.report.words import in_sentence
from wla_model.project.methods import METHODS
from wla_model.project.studies import LoadEquityStandard, MultiPollutant, Study
from wla_model.project.wording import counted, listed
from wla_model.quality.results import TOLERANCE

_MOST_STANDARDS, _MOST_NAMED = 4, 6


def _subject(facts: Facts) -> str:
    project, study, run = facts.project, facts.study, facts.run
    length = facts.words.text(sum(reach.length_m for reach in project.reaches), "distance")
    river = f"{counted(len(project.outfalls), 'outfall')} on {length} of river"
    if study is None or facts.solution is None:
        return f"This report judges the current treatment of {river}. It is not the result of an allocation study."
    if facts.by_hand:
        return (
            f"This report gives an allocation for {river}. It is called '{facts.name}', and was set by hand."
        )
    which = "the compromise" if facts.name == COMPROMISE else f"the solution '{facts.name}'"
    if run and facts.row is not None and len(run.solutions) > 1:
        which += f" among the {len(run.solutions):,} solutions"
    return (
        f"This report gives an allocation for {river}. It is {which} of the study '{study.id}' "
        f"({in_sentence(study.title)}; method: {METHODS[study.method]}), which asks: {study.summary}"
    )


def _worst(facts: Facts, verdict: Verdict) -> str:
    words, variable = facts.words, facts.project.variable(verdict.key)
    value, limit = (words.text(one, variable.quantity) for one in (verdict.value, verdict.limit))
    case = {"": "", "scenarios": f" in scenario '{verdict.case}'", "days": f" on {verdict.case}"}[facts.over]
    place = words.place(verdict.reach, verdict.at_m, verdict.checkpoint)
    text = (
        f"The worst place for {in_sentence(variable.label)} is {place}{case}: {value}, against a standard of "
        f"{'at least' if verdict.least else 'at most'} {limit}."
    )
    if verdict.met:
        return text
    by, length = (
        words.text(-verdict.margin, variable.quantity, 2),
        words.text(verdict.missed_m, "distance", 3),
    )
    text += f" It is missed by up to {by}, along {'up to ' * bool(facts.over)}{length}"
    share = words.text(1 - verdict.share_met, "fraction", 3)
    return (
        text
        + {"": ".", "scenarios": f", with a probability of {share}.", "days": f", on {share} of the days."}[
            facts.over
        ]
    )


def _verdict(facts: Facts, lead: str, cases: Sequence[Cases]) -> Paragraph:
    everywhere, at_checkpoints = verdicts(cases), verdicts(cases, facts.project.checkpoints.ids)
    missed = [verdict for verdict in everywhere if not verdict.met]
    if not missed:
        head = f"meets every standard along its whole length, {facts.state}"
    elif at_checkpoints and all(verdict.met for verdict in at_checkpoints):
        head = "meets its standards at every checkpoint, but not along its whole length"
    else:
        head = "does not meet its standards"
    lines = [_worst(facts, verdict) for verdict in (missed or everywhere)[:_MOST_STANDARDS]]
    if more := [facts.project.variable(one.key).label for one in missed[_MOST_STANDARDS:]]:
        lines.append(f"Missed as well: {listed(more)}.")
    return Paragraph("\n".join([f"{lead}, the river {head}.", *lines]), "warning" if missed else "good")


def _verdicts(facts: Facts) -> Iterator[Paragraph]:
    """At the allowed loads, and then with what the study held back on top of them."""
    if facts.complies is None:
        yield Paragraph("The river has no standards, so compliance is not judged.", "warning")
        return
    alone = ", at the allowed loads alone" * facts.holds_back
    yield _verdict(facts, f"With {facts.treatment}{alone}", facts.chosen)
    if facts.study and facts.loaded:
        margins = facts.study.margins
        used = [
            f"the {name} of {facts.words.text(share, 'fraction')}"
            for name, share in (("margin of safety", margins.safety), ("reserve for growth", margins.growth))
            if share
        ]
        yield _verdict(facts, f"With {listed(used)} used as well", facts.loaded)


def _scope(facts: Facts, study: Study) -> Iterator[str]:
    """Why a study's solution may miss a standard."""
    if isinstance(study, LoadEquityStandard | MultiPollutant):
        yield "This kind of study does not hold the river to its standards."
    elif study.kind not in ("least_cost", "max_load"):
        yield "This kind of study weighs violations against its other aims, and does not rule them out."
    elif study.where != "everywhere":
        yield f"The study held the standards only {facts.where}."


def _range(facts: Facts, values: list[float], quantity: str) -> str:
    low, high = (facts.words.text(end(values), quantity, 3) for end in (min, max))
    return low if low == high else f"{low} to {high}"


def _changes(facts: Facts, rows: Sequence[tuple[str, Any, Any]], quantity: str) -> str:
    """Who must change what, from each outfall's name, new value and value today."""
    changed = {name: value for name, value, today in rows if today is None or not math.isclose(value, today)}
    if not changed:
        return "as it is today"
    if len(changed) > _MOST_NAMED or len(set(changed.values())) == 1 < len(changed):
        text = f"{_range(facts, list(changed.values()), quantity)}, at {counted(len(changed), 'outfall')}"
    else:
        text = listed(
            [f"{facts.words.text(value, quantity, 3)} at {name}" for name, value in changed.items()]
        )
    others = len(rows) - len(changed)
    return text + f"; as today at {counted(others, 'other outfall')}" * bool(others)


def _decided(facts: Facts, solution: Solution) -> Iterator[str]:
    words, schedule = facts.words, solution.schedule
    figures = "; ".join(
        f"{in_sentence(figure.label)} {words.text(solution.objectives[key], figure.quantity)}"
        for key, figure in FIGURES.items()
        if key in solution.objectives and key != "weighted"
    )
    yield f"The allocation's figures: {figures}."
    if (cost := cost_today(facts, solution)) is not None:
        yield f"On the same cost curves, the current treatment costs {words.text(cost, 'cost')}."
    if schedule:
        ponds = [area for area in schedule.pond_m2.values() if area > 0]
        shares = [share for one in schedule.removal.values() for row in one.values() for share in row]
        what = "diverted" if all(DIVERTED in one for one in schedule.removal.values()) else "removed"
        yield f"The share that is {what} is set month by month: {_range(facts, shares, 'fraction')}."
        if ponds:
            yield f"It needs {counted(len(ponds), 'evaporation pond')}, of {words.text(sum(ponds), 'land', 3)} in all."
        return
    if solution.plants:
        yield f"Plants: {listed([f'{plant} at {name}' for name, plant in solution.plants.items()])}."
    names = list(solution.removal | solution.effluent)
    for chosen, today in decisions(facts, solution, names):
        rows = [row for row in zip(names, chosen.values, today.values, strict=True) if row[1] is not None]
        label = f"Expected {in_sentence(chosen.label)}" if varies(solution) else chosen.label
        yield f"{label}: {_changes(facts, rows, chosen.quantity)}."


def _today(facts: Facts) -> Iterator[str]:
    missed = [verdict for verdict in verdicts(facts.today) if not verdict.met]
    for verdict in missed[:2]:
        yield f"With the current treatment, {in_sentence(_worst(facts, verdict))}"
    if facts.today and facts.everywhere and not missed:
        yield "With the current treatment, the river meets every standard."


def _safer(facts: Facts) -> Iterator[str]:
    """The cheapest solution of the same run in which the study saw no violation."""
    solutions = enumerate(facts.run.solutions if facts.run and facts.run.objectives[0] == "cost" else (), 1)
    clean = next(
        (item for item in solutions if item[1].measures.get("largest_violation", 1) <= TOLERANCE), None
    )
    if clean and clean[0] - 1 != facts.row:
        cost = facts.words.text(clean[1].objectives["cost"], "cost")
        yield f"The run's cheapest solution with no violation {facts.where} is number {clean[0]}, at {cost}."


def _confidence(facts: Facts) -> Iterator[str]:
    """How far the result can be trusted."""
    words, found = facts.words, facts.ensemble
    if facts.solution and varies(facts.solution):
        yield (
            "Each scenario has effluents of its own. The permit limits are the strictest of them, so they allow less "
            "than the expected load."
        )
    if facts.holds_back:
        yield (
            "The study's figures and trade-offs count the margin and the reserve as used. The map, the profiles and "
            "any chances are for the allowed loads alone."
        )
    if isinstance(found, Ensemble) and found.overall:
        chance = found.overall.everywhere
        yield (
            f"With the project's uncertain inputs, the chance of meeting every standard along the whole river is "
            f"{words.text(chance.value, 'fraction', 3)} ({chance.met:,} of {chance.samples:,} samples)."
        )
    yield standing(facts.project)
    if estimates(facts):
        yield "Some flows or channels are estimates, not measurements."


def blocks(facts: Facts) -> Iterator[Block]:
    """What to read if nothing else is read."""
    yield Paragraph(" ".join([_subject(facts), *map(facts.words.message, facts.subject.remarks)]))
    yield from (Paragraph(facts.words.message(text), "warning") for text in facts.cautions)
    yield from _verdicts(facts)
    if facts.solution:
        yield Bullets("What is decided", [*_decided(facts, facts.solution)])
    missed = facts.complies is False and not facts.by_hand
    why = [*_scope(facts, facts.study), *_safer(facts)] if facts.study and missed else []
    yield Bullets("What to bear in mind", [*why, *_today(facts), *_confidence(facts)])
