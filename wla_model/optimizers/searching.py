"""Runs an evolutionary method on a river, and turns its fronts into snapshots."""

from collections.abc import Callable, Iterator

import numpy as np

from wla_model.allocation.search import RiverSearch, Search
from wla_model.hydraulics.arrays import Floats
from wla_model.optimizers.front import Front
from wla_model.optimizers.pareto import hypervolume
from wla_model.optimizers.run import Clock, Run, Snapshot
from wla_model.project.model import Project
from wla_model.project.studies import SearchStudy

_HISTORY_POINTS = 100


def objective_box(search: RiverSearch) -> tuple[Floats, Floats]:
    """The box in which hypervolume is measured, which is the same for every method and seed.

    It spans the objectives of the cheapest, the strongest and of equal removals, and a tenth more on the bad
    side. Inequity starts at zero.
    """
    rows = np.array(
        [search.genes.lower, search.strongest, *map(search.decisions.at_least, np.linspace(0, 1, 5))]
    )
    objectives = search.evaluate(rows)[0]
    best = np.where([axis.key == "inequity" for axis in search.axes], 0.0, objectives.min(axis=0))
    return best, best + 1.1 * np.maximum(objectives.max(axis=0) - best, 1e-9)


def run_search(
    project: Project, study: SearchStudy, method: Callable[[Search], Iterator[Front]]
) -> Iterator[Snapshot]:
    """Yield a snapshot for each front that the method yields."""
    clock, search = Clock(project, study), RiverSearch(project, study)
    search.require_reachable()
    box = objective_box(search)
    history: tuple[tuple[int, float], ...] = ()
    nothing = np.empty((0, len(search.genes.lower))), np.empty((0, len(search.axes)))
    yield _snapshot(search, clock, Front(0.0, "Starting", 0, *nothing), history)
    for front in method(search):
        if front.progress * _HISTORY_POINTS >= len(history) or front.progress == 1:
            history += ((front.evaluations, hypervolume(front.objectives, *box)),)
        yield _snapshot(search, clock, front, history)


def _snapshot(
    search: RiverSearch, clock: Clock, front: Front, history: tuple[tuple[int, float], ...]
) -> Snapshot:
    def result() -> Run:
        warnings = [problem.message for problem in search.warnings]
        if front.evaluations and not len(front.genes):
            warnings.append(
                "No allocation that was tried reaches the floor. Run longer, or use the informed start."
            )
        return clock.record(
            search.axes,
            search.solutions(front.genes, full=True),
            evaluations=front.evaluations,
            complete=front.progress == 1,
            history=history,
            warnings=warnings,
        )

    return Snapshot(
        front.progress,
        front.message,
        front.evaluations,
        search.axes,
        front.objectives * search.signs,
        lambda row: search.solutions(front.genes[[row]], full=False)[0],
        result,
        history,
    )
