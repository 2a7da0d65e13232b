"""The solutions of a front that deserve a name."""

from collections.abc import Sequence

import numpy as np

from wla_model.allocation.solution import Objective
from wla_model.hydraulics.arrays import Floats
from wla_model.optimizers.run import Run

_BEST = {
    "cost": "Least cost",
    "performance": "Best performance",
    "inequity": "Most equitable",
    "removal_difference": "Most equitable",
    "loss": "Least loss",
    "wqi": "Best quality",
    "do_standard": "Highest standard",
    "load_g_s": "Largest load",
    "load_mg_l": "Largest load",
    "spread_g_s": "Least spread",
    "expected_violation": "Least violation",
    "expected_surplus": "Least surplus",
    "weighted": "Optimum",
}
COMPROMISE = "Compromise"


def front_of(run: Run) -> Floats:
    """A run's objectives, with a row for each solution."""
    rows = [[solution.objectives[key] for key in run.objectives] for solution in run.solutions]
    return np.array(rows, dtype=float).reshape(len(rows), len(run.objectives))


def landmarks(front: Floats, axes: Sequence[Objective]) -> dict[str, int]:
    """The row that is best in each objective, and the compromise, by label.

    The compromise is the knee: with each objective scaled from 0 (best on the front) to 1 (worst), the
    solution of least sum. With two objectives it lies farthest beyond the line between the extremes, where
    the slope changes most. Where the front does not bulge, it is the solution nearest to the ideal.
    """
    if not len(front):
        return {}
    signed = front * [-1 if axis.maximize else 1 for axis in axes]
    scaled = (signed - signed.min(axis=0)) / np.maximum(np.ptp(signed, axis=0), 1e-300)
    total = scaled.sum(axis=1)
    marks = {
        _BEST.get(axis.key, f"Best {axis.label.lower()}"): int(np.lexsort((total, scaled[:, column]))[0])
        for column, axis in enumerate(axes)
    }
    if len(axes) > 1:
        knee = int(np.argmin(total))
        marks[COMPROMISE] = int(np.argmin(scaled.max(axis=1))) if knee in marks.values() else knee
    return marks
