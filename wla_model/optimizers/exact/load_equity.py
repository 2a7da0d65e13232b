"""Load, equity and the oxygen standard, by the constraint method (Tung and Hathhorn 1989)."""

from collections.abc import Generator, Iterator
from dataclasses import replace

import numpy as np

from wla_model.allocation.load_equity import LoadEquity
from wla_model.allocation.places import Standards, sites
from wla_model.allocation.solution import Bound, Solution
from wla_model.hydraulics.arrays import Floats
from wla_model.optimizers.exact.base import ExactWork
from wla_model.optimizers.exact.guards import Strict, bindings
from wla_model.optimizers.exact.programme import Answer
from wla_model.project.model import Project
from wla_model.project.studies import LoadEquityStandard
from wla_model.quality.response import Response, simulated
from wla_model.quality.river import River


class LoadEquityWork(ExactWork):
    """For each level of load, a curve of the highest standard against the largest difference in removal."""

    def __init__(self, project: Project, study: LoadEquityStandard) -> None:
        super().__init__(project, study, study.exact)
        self._study, self._river = study, River(self.linear)
        self._full = River(self.limited) if self.limited else None
        self._choice = choice = LoadEquity(self._river, study)
        self.objectives = ("removal_difference", "do_standard", choice.load_key)
        chosen, programme = sites(self._river, study.where), self.programme
        self.warnings += chosen.warnings
        ones = np.ones(len(chosen.stations))
        self._oxygen = Standards(
            self._river.stations, ("do",), 0 * chosen.stations, chosen.stations, -ones, 0 * ones, ones
        )
        self._response = Response.of(self._river, choice.levers, self._oxygen.places)
        self._columns = columns = programme.columns(choice.lower, choice.upper)
        for column, step, lower in zip(columns, choice.step, choice.lower, strict=True):
            if step:
                programme.rows(
                    [column, *programme.columns(0.0, 1 / step, whole=True)], [1.0, -step], lower, lower
                )
        self._load = programme.define(columns, *choice.loads[choice.load_key])
        least, most = programme.columns([0.0, 0.0], 1.0)
        for edge, bounds in ((least, (0.0, np.inf)), (most, (-np.inf, 0.0))):
            pairs = [(column, edge) for column in columns[choice.in_equity]] or [(most, least)]
            programme.rows(pairs, [[1.0, -1.0]], *bounds)
        self._difference = programme.define([most, least], [1.0, -1.0])
        self._guard = Strict(programme, self._oxygen, self._response, columns, everywhere=chosen.everywhere)
        self._guard.raised = self._standard = int(programme.columns(-np.inf, 100.0)[0])

    def _solution(self, settings: Floats, label: str | None = None) -> Solution:
        choice, places = self._choice, self._oxygen.places
        settings = choice.snap(settings)
        lowest = float(simulated(self._river, choice.levers, places, settings[None]).min())
        figures = choice.figures(settings) | {"do_standard": lowest}
        if self._full:
            figures["limited_do"] = float(simulated(self._full, choice.levers, places, settings[None]).min())
        figures = {key: round(value, 7) for key, value in figures.items()}
        objectives = {key: figures.pop(key) for key in self.objectives}
        return Solution(objectives=objectives, measures=figures, label=label, **choice.described(settings))

    def _best(self, column: int, sign: float) -> Generator[None, None, float]:
        answer = yield from self.programme.solve({column: sign})
        assert answer is not None
        return float(answer.values[column])

    def work(self) -> Iterator[None]:
        """See `ExactWork`."""
        programme, study = self.programme, self._study
        top = yield from programme.solve_then(self._standard, -1.0, {self._load: -1.0})
        assert top is not None
        self.references.append(self._solution(top.values[self._columns], "Highest standard"))
        if top.values[self._standard] < study.least_standard:
            wanted = replace(self._oxygen, limit=self._oxygen.limit + study.least_standard)
            self.refuse(wanted, self._response(top.values[self._columns]), self.references[0])
        with programme.bounded(self._standard, lower=study.least_standard):
            most = yield from self._best(self._load, -1.0)
            loads = np.unique(np.round(np.linspace(top.values[self._load], most, study.load_levels), 9))
            for number, load in enumerate(loads.tolist()):
                self.progress, self.message = number / len(loads), f"Curve {number + 1} of {len(loads)}"
                with programme.bounded(self._load, lower=load - 1e-8 * max(abs(load), 1.0)):
                    yield from self._curve(load)

    def _curve(self, load: float) -> Iterator[None]:
        programme = self.programme
        least = yield from self._best(self._difference, 1.0)
        free = yield from programme.solve_then(self._standard, -1.0, {self._difference: 1.0})
        assert free is not None
        most, known = max(float(free.values[self._difference]), least), None
        for difference in np.linspace(
            least, most, self._study.equity_levels if most > least + 1e-5 else 1
        ).tolist():
            with programme.bounded(self._difference, upper=difference + 1e-9):
                answer = yield from programme.solve_then(self._standard, -1.0, {self._load: -1.0})
            if answer is not None and (known is None or answer.values[self._standard] > known + 1e-9):
                known = answer.values[self._standard]
                self.solutions.append(self._on_curve(answer, load, difference))

    def _on_curve(self, answer: Answer, load: float, difference: float) -> Solution:
        solution, bounds = self._solution(answer.values[self._columns]), {}
        choice = self._choice
        for key, column, limit, steps in (
            (choice.load_key, self._load, load, np.abs(choice.step * choice.loads[choice.load_key][0])),
            ("removal_difference", self._difference, difference, choice.step[choice.in_equity]),
        ):
            # Stepped removals seldom land on a bound, so it binds once it leaves no room for another step.
            slack, noise = abs(solution.objectives[key] - limit), 1e-6 * max(abs(limit), 1.0)
            binds = slack <= max(noise, float(steps.max(initial=0.0)) - noise)
            rate = None if choice.step.any() else 0.0 - float(answer.column_duals[column])
            bounds[key] = Bound(limit=limit, binds=binds, rate=rate)
        limit = solution.objectives["do_standard"]
        places = [item.changed(limit=limit) for item in bindings(answer, {self._guard: None})]
        return solution.changed(
            bounds=bounds, bindings=places, measures=solution.measures | {"gap": answer.gap}
        )
