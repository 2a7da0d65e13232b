"""Steps from one solution of a robust trade-off study to the next (Maeda 2002, chapter 7)."""

from collections.abc import Mapping

from wla_model.allocation.solution import Solution
from wla_model.optimizers.run import Run
from wla_model.project.studies import RobustEpsilon

SWEEPS = {"spread_g_s": "spread", "expected_violation": "violation", "expected_surplus": "surplus"}
"""Each objective that can be bounded, and the field of the study that sweeps it."""


def predicted_load(solution: Solution, limits: Mapping[str, float]) -> float:
    """The load in g/s that the trade-off rates promise for other bounds. The true one is never more."""
    gains = (
        (bound.rate or 0.0) * (limits[key] - bound.limit)
        for key, bound in solution.bounds.items()
        if key in limits
    )
    return solution.objectives["load_g_s"] + sum(gains)


def study_at(study: RobustEpsilon, limits: Mapping[str, float]) -> RobustEpsilon:
    """The study of the one point with these bounds. An objective that is left out is not bounded."""
    return study.changed(
        **{
            name: {"levels": 1, "first": limits[key]} if key in limits else {"levels": 0}
            for key, name in SWEEPS.items()
        }
    )


def with_step(run: Run, step: Run) -> tuple[Run, int]:
    """A run with the solution of a step among its own, and that solution's row."""
    new = step.solutions[0]
    solutions = [*(item for item in run.solutions if item != new), new]
    solutions.sort(key=lambda item: -item.objectives["load_g_s"])
    return run.changed(solutions=solutions), solutions.index(new)
