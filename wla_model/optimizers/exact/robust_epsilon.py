"""The epsilon-constraint robust model of Maeda (2002), chapter 7."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from wla_model.allocation.solution import FIGURES, Bound, InfeasibleError, Solution
from wla_model.optimizers.exact.programme import Answer
from wla_model.optimizers.exact.robust import FOUR, LOAD, SPREAD, SURPLUS, VIOLATION, ScenarioWork
from wla_model.project.model import Project
from wla_model.project.problems import InputError, error, warning
from wla_model.project.studies import RobustEpsilon, Sweep

MOST_POINTS = 2000

_PAYOFF = {
    LOAD: "Largest load",
    SPREAD: "Least spread",
    VIOLATION: "Least violation",
    SURPLUS: "Least surplus",
}


def _levels(sweep: Sweep, least: float, most: float) -> list[float]:
    """A sweep's bounds. An end that is not given is left out, since a bound there would say nothing new."""
    low = min(least, np.inf if sweep.last is None else sweep.last) if sweep.first is None else sweep.first
    high = max(most if sweep.last is None else sweep.last, low)
    start, end = int(sweep.first is None), int(sweep.last is None)
    shares = np.linspace(0, 1, sweep.levels + start + end)[start : start + sweep.levels]
    return sorted(set(np.round(low + shares ** (1 + start * end) * (high - low), 7).tolist()))


class RobustEpsilonWork(ScenarioWork):
    """Makes the pay-off table, and then the largest load under each combination of bounds."""

    objectives = FOUR

    def __init__(self, project: Project, study: RobustEpsilon) -> None:
        super().__init__(project, study)
        sweeps = {VIOLATION: study.violation, SPREAD: study.spread, SURPLUS: study.surplus}
        used = [(key, sweep) for key, sweep in sweeps.items() if sweep.levels]
        self._sweeps = sorted(used, key=lambda pair: pair[1].first is None)
        self._tried = self._failed = 0
        if (count := math.prod(sweep.levels for _, sweep in used)) > MOST_POINTS:
            raise InputError(
                error(self.ref, f"its bounds make {count:,} combinations; the limit is {MOST_POINTS:,}.")
            )

    def _others(self, first: str) -> dict[int, float]:
        """A tie-break that leaves no objective needlessly bad."""
        return {self.figures[key]: -1.0 if key == LOAD else 1.0 for key in FOUR if key != first}

    def work(self) -> Iterator[None]:
        """See `ExactWork`."""
        yield from self.prepare(0.2)
        self.message = "Making the pay-off table"
        for key, label in _PAYOFF.items():
            answer = yield from self.programme.solve_then(
                self.figures[key], -1.0 if key == LOAD else 1.0, self._others(key)
            )
            if answer is None:
                self.refuse_strict()
            self.references.append(self.solved(answer, label).changed(bindings=()))
        self.progress = 0.25
        yield from self._sweep({}, 0.75)
        self._report()

    def _sweep(self, limits: Mapping[str, float], share: float) -> Iterator[None]:
        """Go through the next objective's bounds. Its range is found under the bounds that are set so far."""
        programme = self.programme
        self.message = f"Point {self._tried + 1}"
        answer = yield from programme.solve_then(self.figures[LOAD], -1.0, self._others(LOAD))
        if answer is None or len(limits) == len(self._sweeps):
            self._tried, self._failed = self._tried + 1, self._failed + (answer is None)
            self.progress += share
            if answer is not None:
                self._keep(self._bounded(answer, limits))
            return
        key, sweep = self._sweeps[len(limits)]
        column = self.figures[key]
        lowest = (yield from programme.solve({column: 1.0})) or answer
        levels = _levels(sweep, max(lowest.values[column], 0.0), answer.values[column])
        for limit in levels:
            with programme.bounded(column, upper=limit + 5e-8):
                yield from self._sweep({**limits, key: limit}, share / len(levels))

    def _bounded(self, answer: Answer, limits: Mapping[str, float]) -> Solution:
        solution, bounds = self.solved(answer), {}
        for key, limit in limits.items():
            rate = max(0.0, -float(answer.column_duals[self.figures[key]]))
            binds = rate > 1e-7 or solution.objectives[key] >= limit - 1e-6 * max(limit, 1.0)
            bounds[key] = Bound(limit=limit, binds=binds, rate=rate)
        return solution.changed(bounds=bounds)

    def _keep(self, new: Solution) -> None:
        """Looser bounds that do not bind give the same solution again."""
        values = [new.objectives[key] for key in FOUR]
        if not any(
            np.allclose([old.objectives[key] for key in FOUR], values, 1e-6, 1e-6) for old in self.solutions
        ):
            self.solutions.append(new)

    def _report(self) -> None:
        failed, count = self._failed, self._tried
        least = {key: self.references[FOUR.index(key)].objectives[key] for key in FOUR[1:]}
        units = {SPREAD: "g/s", VIOLATION: "mg/L", SURPLUS: "mg/L"}
        floors = ", ".join(
            f"{FIGURES[key].label.lower()} {value:.4g} {units[key]}" for key, value in least.items()
        )
        if failed == count:
            text = f"no allocation keeps within its bounds. Loosen them. Each on its own can be as low as: {floors}."
            raise InfeasibleError(error(self.ref, text, "infeasible"), self.references[FOUR.index(VIOLATION)])
        if failed:
            self.warnings.append(
                warning(None, f"No allocation meets {failed} of the {count} combinations of bounds.")
            )
