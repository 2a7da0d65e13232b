"""Decisions and their costs as variables: steps, curves that need not be convex, and plant options."""

import math
from itertools import pairwise
from statistics import median_low

import numpy as np

from wla_model.allocation.decisions import Decision, Decisions
from wla_model.hydraulics.arrays import Floats, Indices
from wla_model.optimizers.exact.programme import Programme


class CostModel:
    """Adds a column for each lever (`levers`) and one for the total `cost`.

    A curve is filled piece by piece. Only where its slope falls does it need a binary, one of `bends`, to keep
    the cheaper piece from being filled first. The solver's tolerances are absolute, so the column counts cost
    in multiples of `unit`, which makes it of a middling size in any currency.
    """

    def __init__(self, programme: Programme, decisions: Decisions) -> None:
        self._programme, self._decisions = programme, decisions
        self._bends: list[int] = []
        costs = [cost for item in decisions.items for cost in item.costs.tolist() if cost > 1e-100]
        self.unit = 2.0 ** math.ceil(math.log2(median_low(costs or [1.0])) - 3)
        parts = [self._options(item) if item.options else self._curve(item) for item in decisions.items]
        self._genes = [gene for gene, _, _ in parts]
        self.levers: Indices = np.array([lever for _, levers, _ in parts for lever in levers], dtype=int)
        self.cost = programme.define([cost for _, _, cost in parts], 1.0)
        self.bends: Indices = np.array(self._bends, dtype=int)

    def _options(self, item: Decision) -> tuple[int, list[int], int]:
        programme = self._programme
        taken = programme.columns(0 * item.knots, 1.0, whole=True)
        programme.rows(taken, np.ones(len(taken)), 1.0, 1.0)
        levers = [programme.define(taken, row) for row in item.removals]
        return programme.define(taken, item.knots), levers, programme.define(taken, item.costs / self.unit)

    def _curve(self, item: Decision) -> tuple[int, list[int], int]:
        programme, widths = self._programme, np.diff(item.knots)
        slopes = np.diff(item.costs) / self.unit / widths
        pieces = programme.columns(0 * widths, widths)
        removal = programme.define(pieces, 1.0, item.knots[0])
        runs = np.split(np.arange(len(widths)), 1 + np.flatnonzero(np.diff(slopes) < 0))
        for before, after in pairwise(runs):
            passed = int(programme.columns(0.0, 1.0, whole=True)[0])
            self._bends.append(passed)
            for run, bounds in ((before, (0.0, np.inf)), (after, (-np.inf, 0.0))):
                ones = np.ones(len(run))
                programme.rows(
                    np.column_stack([pieces[run], passed * ones]),
                    np.column_stack([ones, -widths[run]]),
                    *bounds,
                )
        if item.step and len(widths):
            level = int(programme.columns(0.0, round(widths.sum() / item.step), whole=True)[0])
            programme.rows([removal, level], [1.0, -item.step], item.knots[0], item.knots[0])
        return removal, [removal], programme.define(pieces, slopes, item.costs[0] / self.unit)

    def genes(self, values: Floats) -> Floats:
        """The decisions in a solution."""
        return self._decisions.genes.snap(values[self._genes])
