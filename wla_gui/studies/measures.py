"""What a solution achieves: as a table, as a line, and as remarks."""

from collections.abc import Iterator, Mapping

from wla_gui.document import Document
from wla_gui.plots.axes import figure
from wla_gui.results.figures import FigureTable, Row
from wla_gui.results.parts import Note
from wla_gui.seasonal.words import seasonal_remarks
from wla_gui.studies.solutions import Front, figures_of
from wla_model.allocation.solution import FIGURES, Objective, Solution
from wla_model.analysis.yardstick import unpriced
from wla_model.project.permits import Margins
from wla_model.project.studies import CostEquity, LeastCost, MaxLoad, Study
from wla_model.project.wording import listed
from wla_model.quality.results import TOLERANCE

_LINEAR = {
    "limited_violation": "largest_violation",
    "limited_expected_violation": "expected_violation",
    "limited_performance": "performance",
    "limited_do": "do_standard",
}
"""Each figure of the oxygen-limited simulation, and the one of the linear model that it answers."""


def _axes_first(front: Front | None, figures: Mapping[str, float]) -> list[tuple[Objective, float]]:
    if front is None:
        return [(FIGURES[key], value) for key, value in figures.items()]
    keys = dict.fromkeys((*(axis.key for axis in front.axes), *figures))
    return [
        (front.priced if key == front.priced.key else FIGURES[key], figures[key])
        for key in keys
        if key in figures
    ]


def _limited(figures: Mapping[str, float]) -> dict[str, float]:
    """The oxygen-limited figures, by the keys of their linear ones."""
    return {linear: figures[key] for key, linear in _LINEAR.items() if key in figures and linear in figures}


def list_measures(table: FigureTable, front: Front | None, solution: Solution) -> None:
    """Fill a table with every figure of a solution, those that were optimized first and in bold."""
    figures, optimized, rows = figures_of(solution), {axis.key for axis in (front.axes if front else ())}, []
    limited = _limited(figures)
    for measure, value in _axes_first(front, figures):
        if _LINEAR.get(measure.key) not in limited:
            unit = table.document.unit(measure.quantity)
            beside = unit.shown(limited[measure.key]) if measure.key in limited else ""
            cells = [measure.label, unit.shown(value), *[beside] * bool(limited), unit.symbol]
            rows.append(Row(cells, bold=measure.key in optimized))
    table.show_rows(["Measure", *(("Linear", "Oxygen-limited") if limited else ("Value",)), "Unit"], rows)


def summary(document: Document, front: Front | None, solution: Solution) -> str:
    """A solution's objectives in one line, those that were optimized first."""
    figures = _axes_first(front, solution.objectives)
    figures.sort(key=lambda figure: figure[0].key == "weighted")  # it says less than its parts
    parts = (f"{one.label} {document.text(value, one.quantity)}" for one, value in figures)
    return " · ".join(part.replace(" ", "\N{NO-BREAK SPACE}") for part in parts)


def _saving(document: Document, least: Solution, equal: Solution) -> Note:
    cost = equal.objectives["cost"]
    saved, share = (
        cost - least.objectives["cost"],
        document.text(equal.measures["equal_removal"], "fraction", 3),
    )
    if saved <= 1e-9 * abs(cost) or cost <= 0:
        return Note("muted", f"Equal removal of {share} costs no more than this.")
    return Note(
        "good",
        f"The least cost saves {document.text(saved, 'cost')} ({document.text(saved / cost, 'fraction', 3)}) "
        f"against equal removal of {share}, which costs {document.text(cost, 'cost')}.",
    )


def _held_back(study: Study) -> Iterator[Note]:
    if study.margins != Margins():
        yield Note(
            "muted", "These figures count the margin and the reserve as used. The map and the profile do not."
        )


def remarks(document: Document, front: Front, solution: Solution) -> Iterator[Note]:
    """How far a solution is proven, what it saves, and what the oxygen-limited river makes of it."""
    yield from seasonal_remarks(document, front.run, solution)
    figures = figures_of(solution)
    if gap := figures.get("gap"):
        yield Note("warning", f"A better solution may exist, by at most {document.text(gap, 'fraction', 2)}.")
    elif gap is not None:
        yield Note("good", "Proven optimal.")
    if (
        front.feasible
        and front.study.kind in ("least_cost", "max_load")
        and front.study.where != "everywhere"
    ):
        places = "checkpoints" if front.study.where == "checkpoints" else "outfalls and junctions"
        yield Note("muted", f"Standards are held at {places}, and may be missed between them.")
    yield from _held_back(front.study)
    if equal := front.equal_removal:
        yield _saving(document, front.solution(0), equal)
    for key, value in _limited(figures).items():
        measure = FIGURES[key]
        worse = (figures[key] - value if measure.maximize else value - figures[key]) > 1e-6
        linear, limited = (document.text(one, measure.quantity) for one in (figures[key], value))
        yield Note(
            "warning" if worse else "muted", f"{measure.label}: {linear} linear, {limited} oxygen-limited."
        )
    for key, bound in solution.bounds.items():
        if not bound.binds:
            yield Note(
                "warning", f"The bound on {FIGURES[key].label.lower().replace('bod', 'BOD')} does not bind."
            )


def unpriced_remarks(document: Document, solution: Solution, name: str = "The cost") -> Iterator[Note]:
    """Which outfalls a cost that was worked out by hand leaves out."""
    if left_out := unpriced(document.project, solution):
        yield Note(
            "warning",
            f"{name} leaves out {listed(left_out, 5)}: no cost curve or plant option has that treatment.",
        )


def trial_remarks(document: Document, study: Study, solution: Solution) -> Iterator[Note]:
    """Whether a trial does what its study asks."""
    yield from unpriced_remarks(document, solution)
    yield from _held_back(study)
    figures = figures_of(solution)
    if isinstance(study, CostEquity) and figures.get("performance", 1.0) < study.min_performance - 1e-12:
        yield Note("warning", f"The study asks for a performance of {figure(study.min_performance)}.")
    elif isinstance(study, LeastCost | MaxLoad) and (missed := figures.get("largest_violation")) is not None:
        if missed > TOLERANCE:
            yield Note("warning", f"It misses a standard by {document.text(missed, 'concentration', 3)}.")
        else:
            yield Note("good", "It meets the standards where the study holds them.")
