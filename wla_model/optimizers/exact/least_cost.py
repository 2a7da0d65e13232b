"""The cheapest allocation that meets every standard."""

import math
from collections.abc import Iterator
from itertools import compress

import numpy as np

from wla_model.allocation.decisions import Decisions
from wla_model.allocation.equity import Equity
from wla_model.allocation.places import Standards
from wla_model.allocation.solution import Solution
from wla_model.hydraulics.arrays import Floats
from wla_model.optimizers.exact.base import StrictWork
from wla_model.optimizers.exact.costs import CostModel
from wla_model.optimizers.exact.guards import Strict, bindings
from wla_model.optimizers.exact.programme import Programme, Solving
from wla_model.project.model import Project
from wla_model.project.problems import warning
from wla_model.project.studies import LeastCost
from wla_model.project.units import format_number
from wla_model.quality.kinetics import PARENTS
from wla_model.quality.response import Response
from wla_model.quality.results import TOLERANCE


class LeastCostWork(StrictWork):
    """Also finds the least equal removal that meets the standards, to compare with."""

    objectives = ("cost",)

    def __init__(self, project: Project, study: LeastCost) -> None:
        super().__init__(project, study)
        self._settings = study.exact
        watched = self.standards.places.keys()
        self.decisions = Decisions(project, set(watched).union(*(PARENTS.get(key, ()) for key in watched)))
        self.warnings += self.decisions.warnings
        self.levers = self.decisions.levers
        self.equity = Equity(project, self.levers, "treated")

    def solution(self, genes: Floats, label: str | None = None, **measures: float) -> Solution:
        """An allocation's figures, from the full simulation."""
        settings = self.decisions.settings(genes[None])
        return Solution(
            objectives={"cost": float(self.decisions.costs(genes[None]).sum())},
            measures=measures
            | {"inequity": float(self.equity(settings)[0])}
            | self.checked(self.levers, settings[0]),
            label=label,
            **self.decisions.described(genes),
        )

    def work(self) -> Iterator[None]:
        """See `ExactWork`."""
        model = CostModel(self.programme, self.decisions)
        guard, response = yield from self.guard(self.levers, model.levers)
        answer = yield from self._cheapest(model, guard)
        if answer is None:
            yield from self._refuse(guard.standards, response)
            return
        self.solutions = [self.solution(model.genes(answer.values), "Least cost", gap=answer.gap)]
        self.progress, self.message = 0.8, "Finding the equal removal"
        yield from self._add_equal_removal(guard.standards, response)
        self.progress, self.message = 0.9, "Pricing the standards"
        held = {column: round(answer.values[column]) for column in model.bends.tolist()}
        if priced := (yield from self.programme.relaxed({model.cost: 1.0}, held)):
            priced = priced._replace(row_duals=priced.row_duals * model.unit)
            self.solutions[0] = self.solutions[0].changed(bindings=bindings(priced, {guard: None}))

    def _cheapest(self, model: CostModel, guard: Strict) -> Solving:
        """Find the critical points without steps first. Then show the best so far, as a proof can take long."""
        free = yield from self.programme.relaxed({model.cost: 1.0}, {})
        if free is None:
            return None
        least = math.inf

        def offer(values: Floats) -> None:
            nonlocal least
            if 0 < (cost := float(values[model.cost])) < least and guard.holds(values):
                least, gap = cost, round(max(1 - float(free.values[model.cost]) / cost, 0.0), 9)
                self.solutions = [self.solution(model.genes(values), "Best so far", gap=gap)]
                self.message = f"Within {format_number(100 * gap, 2)}% of the least cost"

        return (yield from self.programme.solve({model.cost: 1.0}, offer))

    def _refuse(self, standards: Standards, response: Response) -> Iterator[None]:
        """Raise `InfeasibleError` with each standard at its own best, which one plant need not give for all."""
        decisions = self.decisions
        tried = [decisions.genes.upper, decisions.at_least(1.0)]
        values = response(decisions.settings(tried[0][None]))[0]
        for rows in standards.groups():
            if standards.missed(values)[rows].max() <= 0:
                continue
            programme = Programme(self._settings)
            model = CostModel(programme, decisions)
            own = Response(response.base[rows], response.slopes[:, rows])
            guard = Strict(
                programme, standards.only(rows), own, model.levers, everywhere=self.sites.everywhere
            )
            guard.raised = int(programme.columns(-np.inf, 0.0)[0])
            if answer := (yield from programme.solve({guard.raised: -1.0})):
                tried.append(model.genes(answer.values))
            found = own(decisions.settings(np.array(tried)))
            values[rows] = found[np.argmin(guard.standards.missed(found).max(axis=1))]
        worst = standards.missed(response(decisions.settings(np.array(tried)))).max(axis=1)
        best = int(np.argmax(worst <= worst.min() + TOLERANCE))
        self.refuse(
            standards, values, self.solution(tried[best], "Closest" if best > 1 else "Full treatment")
        )

    def _add_equal_removal(self, standards: Standards, response: Response) -> Iterator[None]:
        def meeting(*shares: float) -> list[float]:
            values = response(self.decisions.settings(np.array([*map(self.decisions.at_least, shares)])))
            return list(compress(shares, standards.missed(values).max(axis=1) <= 1e-8))

        for shares in np.array_split(np.linspace(0, 1, 101), 10):
            if found := meeting(*shares.tolist()):
                break
            yield
        else:
            self.warnings.append(warning(None, "No equal removal meets the standards."))
            return
        low, high = max(found[0] - 0.01, 0.0), found[0]
        for _ in range(30):
            middle = (low + high) / 2
            low, high = (low, middle) if meeting(middle) else (middle, high)
            yield
        genes = self.decisions.at_least(high)
        removals = self.decisions.settings(genes[None])[0]
        share = float(removals[removals >= high - 1e-6].min(initial=removals.max()))
        self.references.append(self.solution(genes, "Equal removal", equal_removal=share))
