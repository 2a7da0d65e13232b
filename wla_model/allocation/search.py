"""The problems that the evolutionary methods solve."""

from functools import cached_property
from typing import Protocol

import numpy as np

from wla_model.allocation.decisions import Decisions, Genes
from wla_model.allocation.equity import Equity
from wla_model.allocation.mean_index import MeanIndex
from wla_model.allocation.solution import FIGURES, InfeasibleError, Solution
from wla_model.allocation.violations import Violations
from wla_model.hydraulics.arrays import Floats
from wla_model.project.model import Project
from wla_model.project.problems import error
from wla_model.project.studies import CostEquity, SearchStudy, ViolationStudy
from wla_model.quality.response import Response, simulated
from wla_model.quality.river import River

_RUNGS = 20  # of a continuous removal, on the ladder
_MOST_ON_LADDER = 150_000  # evaluations, with the response
_MOST_VALUES = 50_000_000  # that those evaluations watch in all


class Search(Protocol):
    """A problem for a multi-objective optimizer."""

    @property
    def genes(self) -> Genes:
        """The range of each variable."""

    def evaluate(self, genes: Floats) -> tuple[Floats, Floats]:
        """For rows of genes: the objectives, all to be minimized, and the shortfall, which is 0 if feasible."""

    def starts(self) -> Floats:
        """Rows of genes that are worth starting from."""


class RiverSearch:
    """Cost and inequity against the river's performance or its quality index. Raises `InputError`."""

    def __init__(self, project: Project, study: SearchStudy) -> None:
        self.study, self.river = study, River(project, study.after_days)
        self.judge: Violations | MeanIndex
        if isinstance(study, ViolationStudy):
            self.decisions = Decisions(project, ("bod", "nh4"))
            self.judge = Violations(self.river, study, self.decisions.levers)
            keys = ["cost", "inequity" if isinstance(study, CostEquity) else "performance"]
        else:
            self.decisions, self.judge = Decisions(project, self.river.keys), MeanIndex(self.river, study)
            keys = ["cost", "inequity", "wqi"]
        self.genes, self.axes = self.decisions.genes, tuple(FIGURES[key] for key in keys)
        self.equity = Equity(project, self.decisions.levers, study.equity_basis)
        self.floor = study.min_performance if isinstance(study, CostEquity) else -np.inf
        self.figures = ("cost", "inequity", self.judge.key)
        self.columns = np.array([self.figures.index(key) for key in keys])
        self.signs = np.array([-1.0 if axis.maximize else 1.0 for axis in self.axes])
        self.warnings = [*self.decisions.warnings, *self.judge.warnings]

    @cached_property
    def response(self) -> Response | None:
        """The load response, unless the kinetics are not linear."""
        return (
            Response.of(self.river, self.decisions.levers, self.judge.places)
            if self.river.is_linear
            else None
        )

    def _watched(self, genes: Floats, *, full: bool = False) -> Floats:
        settings = self.decisions.settings(genes)
        if full or self.response is None:
            return simulated(self.river, self.decisions.levers, self.judge.places, settings)
        return self.response(settings)

    def figures_of(self, genes: Floats, watched: Floats) -> Floats:
        """Cost, inequity and the judge's score, for rows of genes and the values watched under them."""
        inequity = self.equity(self.decisions.settings(genes))
        return np.array([self.decisions.costs(genes).sum(axis=1), inequity, self.judge.score(watched)]).T

    def evaluate(self, genes: Floats) -> tuple[Floats, Floats]:
        """See `Search`."""
        figures = self.figures_of(genes, self._watched(genes))
        return figures[:, self.columns] * self.signs, np.maximum(self.floor - 1e-12 - figures[:, 2], 0.0)

    def solutions(self, genes: Floats, *, full: bool) -> list[Solution]:
        """Rows of genes with all their figures, from the `full` simulator or as the search saw them."""
        if not len(genes):
            return []
        watched = self._watched(genes, full=full)
        return [
            Solution(
                objectives=dict(zip(self.figures, figures, strict=True)),
                measures=self.judge.measures(values),
                **self.decisions.described(row),
            )
            for row, values, figures in zip(
                genes, watched, self.figures_of(genes, watched).tolist(), strict=True
            )
        ]

    @cached_property
    def strongest(self) -> Floats:
        """The genes that are best for the river. Among plant options, each is tried with the rest at their best."""
        genes = self.genes.upper.copy()
        for column, item in enumerate(self.decisions.items):
            if item.options:
                rows = np.tile(genes, (len(item.options), 1))
                rows[:, column] = item.knots[::-1]
                genes = rows[np.argmax(self.judge.score(self._watched(rows)))]
        return genes

    def require_reachable(self) -> None:
        """Raise `InfeasibleError` if the floor of performance is above the best that treatment can give."""
        if self.floor > 0 and self.evaluate(self.strongest[None])[1][0] > 0:
            best = self.solutions(self.strongest[None], full=True)[0]
            text = (
                f"no allocation reaches a performance of {self.floor:g}. The best reachable is "
                f"{np.floor(best.objectives['performance'] * 1e4) / 1e4:.4f}, with the most treatment at every outfall."
            )
            raise InfeasibleError(error(self.study.ref, text, "infeasible"), best)

    def starts(self) -> Floats:
        """The extremes, equal removals, removals in proportion to the waste, and a cost-effective ladder."""
        decisions = self.decisions
        cheapest = np.array([item.knots[np.argmin(item.costs)] for item in decisions.items])
        rows = [self.genes.snap(cheapest), self.strongest, *map(decisions.at_least, np.linspace(0, 1, 11))]
        return np.unique(np.vstack([*rows, self._fair(), self._ladder(rows[0])]), axis=0)

    def _fair(self) -> Floats:
        """Removals that have no inequity, as far as their ranges allow."""
        equity, rows = self.equity, []
        largest = np.array([equity.waste[equity.group == group].max() for group in equity.group])
        share = equity.waste / np.maximum(largest, 1e-300)
        first = np.cumsum([0, *(len(item.keys) for item in self.decisions.items)])[:-1]
        curved = np.array([not item.options for item in self.decisions.items])
        for most in np.linspace(0.2, 0.99, 9):
            odds = share * most / (1 - most)
            removal = odds / (1 + odds) if equity.treated else share * most
            row = self.decisions.at_least(most)
            row[curved] = removal[first[curved]]
            rows.append(row)
        return self.genes.snap(np.array(rows))

    def _ladder(self, genes: Floats) -> Floats:
        """Allocations on the way up, each taking the one change that gains most for its cost."""
        lower, upper, _ = self.genes
        moves = [
            (column, level)
            for column, item in enumerate(self.decisions.items)
            for level in np.unique([*item.knots, *np.linspace(lower[column], upper[column], _RUNGS)])
        ]
        columns, levels = np.array(moves).T
        budget = _MOST_ON_LADDER if self.response else _MOST_ON_LADDER // 100
        budget = min(budget, _MOST_VALUES // sum(map(len, self.judge.places.values())))
        rungs = [genes]
        while (
            len(rungs) <= budget // len(moves)
            and (higher := levels > genes[columns.astype(int)] + 1e-12).any()
        ):
            rows = np.tile(genes, (1 + int(higher.sum()), 1))
            rows[np.arange(1, len(rows)), columns[higher].astype(int)] = levels[higher]
            rows = self.genes.snap(rows)
            cost, score = self.decisions.costs(rows).sum(axis=1), self.judge.score(self._watched(rows))
            worth = (score - score[0]) / np.maximum(cost - cost[0], 1e-12)
            if worth.max() <= 0:
                break
            genes = rows[np.argmax(worth)]
            rungs.append(genes)
        return np.array(rungs)
