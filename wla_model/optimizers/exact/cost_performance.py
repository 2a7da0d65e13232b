"""The front of cost and performance, by the epsilon-constraint method."""

from collections.abc import Iterator

import numpy as np

from wla_model.allocation.search import RiverSearch
from wla_model.allocation.solution import Solution
from wla_model.allocation.violations import Violations
from wla_model.optimizers.exact.base import ExactWork
from wla_model.optimizers.exact.costs import CostModel
from wla_model.optimizers.exact.programme import Answer
from wla_model.project.model import Project
from wla_model.project.studies import CostPerformance
from wla_model.quality.results import TOLERANCE

_SLACK = 1e-7


class CostPerformanceWork(ExactWork):
    """At each floor: the least cost, and at that cost the best performance."""

    objectives = ("cost", "performance")

    def __init__(self, project: Project, study: CostPerformance) -> None:
        super().__init__(project, study, study.exact)
        self._step, self._search = study.exact.performance_step, RiverSearch(self.linear, study)
        self._full = RiverSearch(self.limited, study) if self.limited else None
        self.warnings += self._search.warnings
        self._model = CostModel(self.programme, self._search.decisions)
        self._performance = self._add_performance()

    def _add_performance(self) -> int:
        """A violation for each place that can have one, a binary that counts it, and their largest."""
        search, programme, levers = self._search, self.programme, self._model.levers
        judge, response = search.judge, search.response
        assert isinstance(judge, Violations)
        assert response is not None
        ranges = np.array(
            [(row.min(), row.max()) for item in search.decisions.items for row in item.removals]
        )
        constant, slopes = judge.standards.missed(response.base), -response.slopes
        ends = slopes * ranges.T[:, :, None]
        least, most = constant + ends.min(axis=0).sum(axis=0), constant + ends.max(axis=0).sum(axis=0)
        rows = np.flatnonzero(most > TOLERANCE)
        sizes = programme.columns(0.0, most[rows])[: len(rows)]
        counted = programme.columns(1.0 * (least[rows] > TOLERANCE), 1.0, whole=True)
        largest, ones = int(programme.columns(0.0, np.inf)[0]), np.ones(len(rows))
        columns = np.column_stack([np.tile(levers, (len(rows), 1)), sizes])
        programme.rows(columns, np.column_stack([slopes[:, rows].T, -ones]), -np.inf, -constant[rows])
        programme.rows(np.column_stack([sizes, counted]), np.column_stack([ones, -most[rows]]), -np.inf, 0.0)
        programme.rows(np.column_stack([sizes, largest * ones]), np.column_stack([ones, -ones]), -np.inf, 0.0)
        by_number, by_largest, by_total = -judge.weights * judge.scale
        weight = judge.standards.weight[rows]
        return programme.define(
            [*counted, largest, *sizes], [*by_number * weight, by_largest, *by_total * weight], 1.0
        )

    def _solution(self, answer: Answer) -> Solution:
        genes = self._model.genes(answer.values)[None]
        solution = self._search.solutions(genes, full=True)[0]
        measures = solution.measures | {"gap": answer.gap}
        if self._full:
            measures["limited_performance"] = self._full.solutions(genes, full=True)[0].objectives[
                "performance"
            ]
        return solution.changed(measures=measures)

    def work(self) -> Iterator[None]:
        """See `ExactWork`."""
        programme, performance = self.programme, self._performance
        top = yield from programme.solve({performance: -1.0})
        assert top is not None
        best, floor, first = float(top.values[performance]), -np.inf, None
        while True:
            with programme.bounded(performance, lower=floor - (_SLACK if floor == best else 1e-10)):
                answer = yield from programme.solve_then(self._model.cost, 1.0, {performance: -1.0})
            if answer is None:
                return
            solution = self._solution(answer)
            cost, reached = (solution.objectives[key] for key in self.objectives)
            # A point that ran out of time may cost more than a later, better one.
            self.solutions = [item for item in self.solutions if item.objectives["cost"] < cost] + [solution]
            first = reached if first is None else first
            if floor == best or reached >= best - _SLACK:
                return
            floor = min(round((np.floor(max(reached, floor) / self._step + 1e-6) + 1) * self._step, 9), best)
            self.progress = (reached - first) / (best - first)
            self.message = f"Least cost at performance {floor:.4g}"
