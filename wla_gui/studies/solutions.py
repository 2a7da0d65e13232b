"""A set of solutions as the panels see it, whether it is a kept run or a run in progress."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from PySide6.QtCore import QDateTime, Qt

from wla_model.allocation.solution import FIGURES, Objective, Solution
from wla_model.analysis.compromise import COMPROMISE, front_of, landmarks
from wla_model.hydraulics.arrays import Floats
from wla_model.optimizers.run import Run, Snapshot, Trace
from wla_model.project.studies import Study

NUMBER = Objective(key="number", label="Solution number")


def started_at(run: Run) -> str:
    """When a run started, in local time; with its date unless that is today."""
    when = QDateTime.fromString(run.started, Qt.DateFormat.ISODate).toLocalTime()
    if not when.isValid():
        return run.started[:30]
    return when.toString(
        "HH:mm:ss" if when.date() == QDateTime.currentDateTime().date() else "yyyy-MM-dd HH:mm"
    )


def run_name(run: Run) -> str:
    """What tells a run from the others."""
    return f"{run.study.id}, {started_at(run)}"


def figures_of(solution: Solution) -> dict[str, float]:
    """A solution's objectives, and then its other measures."""
    return solution.objectives | solution.measures | solution.objectives


@dataclass(frozen=True, eq=False)
class Front:
    """`values` has a row for each solution and a column for each axis. `run` is set once it is kept."""

    name: str
    study: Study
    axes: tuple[Objective, ...]
    values: Floats
    solution: Callable[[int], Solution]
    run: Run | None = None
    feasible: bool = True
    history: tuple[tuple[int, float], ...] = ()  # of a search: evaluations so far, and hypervolume
    traces: tuple[Trace, ...] = ()

    @classmethod
    def of_run(cls, run: Run) -> "Front":
        """The solutions of a kept run."""
        solution = run.solutions.__getitem__
        return cls(
            run_name(run),
            run.study,
            run.axes,
            front_of(run),
            solution,
            run,
            history=run.history,
            traces=run.traces,
        )

    @classmethod
    def of_snapshot(cls, study: Study, snapshot: Snapshot) -> "Front":
        """The best so far."""
        return cls(
            study.id,
            study,
            snapshot.axes,
            snapshot.front,
            snapshot.solution,
            history=snapshot.history,
            traces=snapshot.traces,
        )

    @classmethod
    def of_closest(cls, study: Study, closest: Solution) -> "Front":
        """The one allocation that comes nearest to what an infeasible study asks."""
        axes = tuple(axis for axis in FIGURES.values() if axis.key in closest.objectives)
        values = np.array([[closest.objectives[axis.key] for axis in axes]], dtype=float)
        return cls(f"{study.id}, not feasible", study, axes, values, lambda _: closest, feasible=False)

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def landmarks(self) -> dict[str, int]:
        """The rows that deserve a name, by that name."""
        if not self.feasible:
            return {"Best reachable": 0}
        if self.run and self.run.by_hand:
            return {"Set by hand": 0}
        if len(self) == 1 and len(self.axes) > 1:
            return {"Only solution": 0}
        return landmarks(self.values, self.axes)

    @property
    def favourite(self) -> str | None:
        """The landmark to show until the user picks another solution."""
        return COMPROMISE if COMPROMISE in self.landmarks else next(iter(self.landmarks), None)

    @cached_property
    def extremes(self) -> dict[str, Callable[[], Solution]]:
        """What gives each landmark's solution, by its name, if there are several to tell apart."""
        rows = dict.fromkeys(self.landmarks.values())
        return {self.label(row): partial(self.solution, row) for row in rows} if len(rows) > 1 else {}

    @cached_property
    def references(self) -> dict[str, Solution]:
        """The solutions that a kept run has to compare with, by names that no landmark has."""
        found = self.run.references if self.run else ()
        prefix = "Pay-off: " if self.study.kind == "robust_epsilon" else ""
        labels = [one.label or "Reference" for one in found]
        names = (
            prefix + label + f" {number}" * (labels.count(label) > 1)
            for number, label in enumerate(labels, 1)
        )
        return {
            f"{name} (reference)" if name in self.landmarks else name: one
            for name, one in zip(names, found, strict=True)
        }

    @property
    def pins(self) -> tuple[Solution, ...]:
        """The solutions that the user has pinned to it."""
        return self.run.pins if self.run else ()

    @property
    def equal_removal(self) -> Solution | None:
        """The usual policy, that a least cost is set against."""
        return next((one for one in self.references.values() if "equal_removal" in one.measures), None)

    @cached_property
    def policies(self) -> dict[str, Callable[[], Solution]]:
        """What gives `equal_removal`, by its name, if there is one."""
        equal = self.equal_removal
        return {"Equal removal": lambda: equal} if equal else {}

    @property
    def priced(self) -> Objective:
        """The objective whose gain the shadow prices and the trade-off rates give."""
        if self.study.kind == "load_equity_standard":
            return FIGURES["do_standard"]
        if self.axes[0].key == "weighted":
            return Objective(key="weighted", label="Weighted objective", quantity="load")
        return self.axes[0]

    @cached_property
    def columns(self) -> dict[str, Floats]:
        """The objectives, and the measures that all solutions have, by key. A running search has no measures."""
        columns = {axis.key: self.values[:, number] for number, axis in enumerate(self.axes)}
        at_hand = self.run is not None or self.study.method == "exact"
        rows = [figures_of(self.solution(row)) for row in range(len(self) if at_hand else 0)]
        for key in FIGURES:
            if key not in columns and rows and all(key in row for row in rows):
                columns[key] = np.array([row[key] for row in rows], dtype=float)
        return columns | {NUMBER.key: np.arange(1.0, len(self) + 1)}

    def figure(self, key: str) -> Objective:
        """The label and unit of a column."""
        return next((axis for axis in (*self.axes, NUMBER) if axis.key == key), None) or FIGURES[key]

    def label(self, row: int) -> str:
        """The name of a solution."""
        names = [name for name, marked in self.landmarks.items() if marked == row]
        own = self.run.solutions[row].label if self.run else None
        return names[0] if names else own or f"Solution {row + 1}"

    def nearest(self, values: Floats) -> int:
        """The row most like some objectives, with each scaled to the front's extent."""
        extent = np.ptp(self.values, axis=0)
        return int(np.abs((self.values - values) / np.where(extent > 0, extent, 1)).sum(axis=1).argmin())


def same_run(one: Run | None, other: Run | None) -> bool:
    """Whether two runs are one, but for their pins."""
    return bool(one and other and one.solutions is other.solutions and one.study is other.study)


def same_solutions(one: Front | None, other: Front | None) -> bool:
    """Whether two fronts are one, but for their pins."""
    return one is other or bool(one and other and same_run(one.run, other.run))
