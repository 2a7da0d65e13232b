"""The solutions of a front that deserve a name, and the ways to choose among the rest."""

from collections.abc import Mapping, Sequence

import numpy as np

from wla_model.allocation.solution import Objective
from wla_model.hydraulics.arrays import Flags, Floats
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


def _scaled(front: Floats, axes: Sequence[Objective]) -> Floats:
    """Each objective from 0, its best among these rows, to 1, its worst."""
    signed = front * [-1 if axis.maximize else 1 for axis in axes]
    scaled: Floats = (signed - signed.min(axis=0)) / np.maximum(np.ptp(signed, axis=0), 1e-300)
    return scaled


def _best_rows(scaled: Floats) -> list[int]:
    return [int(np.lexsort((scaled.sum(axis=1), column))[0]) for column in scaled.T]


def knee(front: Floats, axes: Sequence[Objective]) -> int:
    """With each objective scaled from 0 (best) to 1 (worst), the row of least sum.

    With two objectives it lies farthest beyond the line between the extremes, where the slope changes most.
    Where the front does not bulge, it is the row nearest to the ideal.
    """
    scaled = _scaled(front, axes)
    row = int(np.argmin(scaled.sum(axis=1)))
    return int(np.argmin(scaled.max(axis=1))) if row in _best_rows(scaled) else row


def weighted(front: Floats, axes: Sequence[Objective], weights: Sequence[float]) -> int:
    """The row whose largest weighted distance from the best is least, with the objectives scaled as for `knee`.

    Unlike a weighted sum, this can reach the rows in a hollow of the front. Ties go to the least sum.
    """
    scaled = _scaled(front, axes)
    distances = scaled * weights
    return int(np.lexsort((scaled.sum(axis=1), distances.sum(axis=1), distances.max(axis=1)))[0])


def within(columns: Mapping[str, Floats], ranges: Mapping[str, tuple[float, float]], count: int) -> Flags:
    """Which of so many rows lie within the range on each figure that they have. An end may be infinite."""
    inside = np.ones(count, dtype=bool)
    for key in ranges.keys() & columns.keys():
        low, high = ranges[key]  # with some slack, since a kept run is simulated anew
        inside &= (columns[key] >= low - 1e-9 * abs(low)) & (columns[key] <= high + 1e-9 * abs(high))
    return inside


def landmarks(front: Floats, axes: Sequence[Objective]) -> dict[str, int]:
    """The row that is best in each objective, and the `knee` as the compromise, by label."""
    if not len(front):
        return {}
    labels = (_BEST.get(axis.key, f"Best {axis.label.lower()}") for axis in axes)
    marks = dict(zip(labels, _best_rows(_scaled(front, axes)), strict=True))
    return marks | ({COMPROMISE: knee(front, axes)} if len(axes) > 1 else {})
