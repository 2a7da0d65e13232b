"""The largest BOD load that meets every standard (Maeda 2002, chapter 4)."""

from collections.abc import Iterator

import numpy as np

from wla_model.allocation.effluents import Effluents
from wla_model.allocation.shortfall import at_best
from wla_model.allocation.solution import Solution
from wla_model.hydraulics.arrays import Floats
from wla_model.optimizers.exact.base import StrictWork
from wla_model.optimizers.exact.guards import bindings
from wla_model.project.model import Project
from wla_model.project.studies import MaxLoad


class MaxLoadWork(StrictWork):
    """Among the allocations of largest load, it takes the one that asks for least aeration."""

    objectives = ("load_g_s",)

    def __init__(self, project: Project, study: MaxLoad) -> None:
        super().__init__(project, study)
        self.effluents = Effluents(project)
        self.warnings += self.effluents.warnings

    def _solution(self, settings: Floats, label: str) -> Solution:
        return Solution(
            objectives={"load_g_s": float(settings @ self.effluents.load)},
            measures=self.checked(self.effluents.levers, settings),
            effluent=self.effluents.described(settings),
            label=label,
        )

    def work(self) -> Iterator[None]:
        """See `ExactWork`."""
        effluents, programme = self.effluents, self.programme
        columns = programme.columns(effluents.lower, effluents.upper)
        load, effort = programme.define(columns, effluents.load), programme.define(columns, effluents.effort)
        guard, response = yield from self.guard(effluents.levers, columns)
        answer = yield from programme.solve_then(load, -1.0, {effort: 1.0})
        if answer is None:
            values = at_best(guard.standards, response, effluents.lower, effluents.upper)
            self.refuse(guard.standards, values, self._solution(effluents.best, "Full treatment"))
        solution = self._solution(
            np.clip(answer.values[columns], effluents.lower, effluents.upper), "Largest load"
        )
        self.solutions.append(solution.changed(bindings=bindings(answer, {guard: None})))
        least = effluents.lower + effluents.upper - effluents.best
        self.references += [
            self._solution(effluents.best, "Full treatment"),
            self._solution(least, "Least treatment"),
        ]
