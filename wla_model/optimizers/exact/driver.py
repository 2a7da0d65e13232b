"""Runs an exact study, and turns its progress into snapshots."""

from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import closing
from typing import Any, cast

import numpy as np

from wla_model.allocation.solution import FIGURES
from wla_model.optimizers.exact.base import ExactWork
from wla_model.optimizers.exact.cost_performance import CostPerformanceWork
from wla_model.optimizers.exact.least_cost import LeastCostWork
from wla_model.optimizers.exact.load_equity import LoadEquityWork
from wla_model.optimizers.exact.max_load import MaxLoadWork
from wla_model.optimizers.exact.robust import RobustWork
from wla_model.optimizers.exact.robust_epsilon import RobustEpsilonWork
from wla_model.optimizers.run import Clock, Run, Snapshot
from wla_model.project.model import Project
from wla_model.project.studies import Study

WORKS: Mapping[str, Callable[[Project, Any], ExactWork]] = {
    "least_cost": LeastCostWork,
    "cost_performance": CostPerformanceWork,
    "load_equity_standard": LoadEquityWork,
    "max_load": MaxLoadWork,
    "robust": RobustWork,
    "robust_epsilon": RobustEpsilonWork,
}


def run_exact(project: Project, study: Study) -> Iterator[Snapshot]:
    """Yield a snapshot many times a second, also while the solver works. Closing it stops the solver."""
    clock, work = Clock(project, study), WORKS[study.kind](project, study)
    with closing(cast(Generator[None, None, None], work.work())) as steps:
        for _ in steps:
            yield _snapshot(work, clock, complete=False)
    work.progress, work.message = 1.0, "Solved"
    yield _snapshot(work, clock, complete=True)


def _snapshot(work: ExactWork, clock: Clock, *, complete: bool) -> Snapshot:
    axes, solves = tuple(FIGURES[key] for key in work.objectives), work.programme.solves
    solutions, references, warnings = tuple(work.solutions), tuple(work.references), tuple(work.warnings)

    def result() -> Run:
        said = list(dict.fromkeys(problem.message for problem in warnings))
        return clock.record(
            axes, solutions, references=references, evaluations=solves, complete=complete, warnings=said
        )

    front = np.array([[item.objectives[key] for key in work.objectives] for item in solutions]).reshape(
        -1, len(axes)
    )
    return Snapshot(work.progress, work.message, solves, axes, front, solutions.__getitem__, result)
