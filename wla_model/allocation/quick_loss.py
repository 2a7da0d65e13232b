"""A seasonal candidate's cost and loss, by replaying only the weeks that can violate and that a change can reach.

Those weeks are cut into blocks. A block's loss depends only on its own months and on those of its run-in, so a
child takes it from a parent that has the same levels there.
"""

import os
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from wla_model.allocation.ponds import least_area
from wla_model.allocation.seasonal import WEEK, Levels, Prices, SeasonalProblem
from wla_model.hydraulics.arrays import Flags, Floats, Indices
from wla_model.hydraulics.compiled import kernel
from wla_model.quality.daily import DailyRiver
from wla_model.quality.elimination import Pattern, pattern_of
from wla_model.quality.replay import Recording, record, step, workspace

_BLOCK_WEEKS = 3
_FORGOTTEN = 1e-6  # the share of the greatest change that a run-in may leave out


class Watch(NamedTuple):
    """Where and when the loss is counted."""

    vertex: Indices
    sign: Floats
    limit: Floats
    weight: Floats
    blocks: Indices  # rows: the first day of the run-in, the block's first day, and the day after its last


class Scored(NamedTuple):
    """Candidates with their figures."""

    levels: Levels  # by candidate, month and control
    losses: Floats  # by candidate and block
    cost: Floats

    @property
    def loss(self) -> Floats:
        """Of each candidate."""
        return self.losses.sum(axis=1)


@kernel
def _replay(
    made: Recording, pattern: Pattern, shares: Floats, start: int, stop: int, vertex: Indices
) -> Floats:
    """The watched values on these days, from the state that the least shares leave."""
    state, work, values = (
        made.states[start].copy(),
        workspace(made, pattern),
        np.empty((stop - start, len(vertex))),
    )
    for day in range(start, stop):
        step(made, pattern, day, shares[made.month[day]], state, work)
        for row in range(len(vertex)):
            values[day - start, row] = state[-1, vertex[row]]
    return values


@kernel
def _cost(prices: Prices, levels: Levels) -> float:
    months, total = len(levels), 0.0
    inflow = np.empty(months)
    for control in range(levels.shape[1]):
        spent = 0.0
        for month in range(months):
            inflow[month] = prices.inflow[control, month] * prices.shares[control, levels[month, control]]
            spent += prices.costs[control, levels[month, control]] * prices.days[month]
        total += spent / prices.days[:months].sum()
        if prices.depth[control] > 0:
            total += prices.land[control] * least_area(inflow, prices.loss[control], prices.depth[control])
    return total


@kernel
def _alike(one: Levels, other: Levels, first: int, last: int) -> bool:
    for month in range(first, last + 1):
        for control in range(one.shape[1]):
            if one[month, control] != other[month, control]:
                return False
    return True


@kernel
def _score(
    made: Recording,
    pattern: Pattern,
    prices: Prices,
    watch: Watch,
    old: Scored,
    parents: Indices,
    new: Scored,
    rows: Indices,
) -> None:
    """Fill in some rows of `new`. Each has a row of `parents`, in `old`, which may be empty."""
    work, state = workspace(made, pattern), made.states[0].copy()
    shares, sums = np.empty(len(made.least)), np.zeros(len(watch.vertex))
    for row in rows:
        levels, day = new.levels[row], -1
        new.cost[row] = _cost(prices, levels)
        for block in range(new.losses.shape[1]):
            early, first, stop = watch.blocks[block]
            loss = -1.0
            for parent in parents[row]:
                if loss < 0 and _alike(levels, old.levels[parent], made.month[early], made.month[stop - 1]):
                    loss = old.losses[parent, block]
            if loss < 0:
                if day < early:  # else the block before has just been replayed, and this one goes on from it
                    day, state = early, made.states[early].copy()
                loss = 0.0
                while day < stop:
                    for control in range(len(shares)):
                        shares[control] = prices.shares[control, levels[made.month[day], control]]
                    step(made, pattern, day, shares, state, work)
                    day += 1
                    if day > first:
                        loss += _count(watch, state[-1], sums, (day - first - 1) % WEEK + 1, day == stop)
            new.losses[row, block] = loss


@kernel
def _count(watch: Watch, values: Floats, sums: Floats, days: int, last: bool) -> float:
    """Add a day to the week's sums. At the week's end, give its loss and start anew."""
    loss = 0.0
    for row in range(len(sums)):
        sums[row] += values[watch.vertex[row]]
        if days == WEEK or last:
            loss += watch.weight[row] * max(watch.sign[row] * (sums[row] / days - watch.limit[row]), 0.0) ** 2
            sums[row] = 0.0
    return loss


class QuickLoss:
    """Scores candidates on all cores. It takes the kinetics as linear. Close it when done."""

    def __init__(self, problem: SeasonalProblem, made: Recording) -> None:
        self.problem, self._made, daily = problem, made, problem.daily
        self._pattern, standards = pattern_of(daily.grid), problem.standards
        self._vertex = daily.river.readout.vertex(standards.station)
        self.watch = Watch(
            self._vertex,
            standards.sign.copy(),
            standards.limit.copy(),
            standards.weight.copy(),
            self._blocks(),
        )
        self._threads = os.cpu_count() or 1
        self._pool = ThreadPoolExecutor(self._threads)
        self.evaluations = 0

    @classmethod
    def prepare(cls, problem: SeasonalProblem) -> Generator[float, None, "QuickLoss"]:
        """Work out all that the levels do not change. Yields its progress."""
        daily, project = problem.daily, problem.project
        if not daily.river.is_linear:
            daily = DailyRiver(project.linearised(), daily.controls)
        least, most = problem.prices.shares[:, [0, -1]].T.copy()
        return cls(problem, (yield from record(daily, problem.key, least, most)))

    def close(self) -> None:
        """End its threads."""
        self._pool.shutdown()

    def values(self, shares: Floats, start: int = 0, stop: int | None = None) -> Floats:
        """The watched values on each day, for a row of shares for each month."""
        stop = self.problem.months.days if stop is None else stop
        return _replay(self._made, self._pattern, np.ascontiguousarray(shares), start, stop, self._vertex)

    def _weeks_at_risk(self, least: Floats, most: Floats) -> Flags:
        """Those that violate with the least shares, or could if every control did twice the harm that it can."""
        problem = self.problem
        base = problem.weekly_missed(self.values(least))
        bound = base.copy()
        for control in range(least.shape[1]):
            shares = np.where(np.arange(least.shape[1]) == control, most, least)
            harm = np.maximum(problem.weekly_missed(self.values(shares)) - base, 0.0)
            bound += 2 * np.maximum(harm, np.roll(harm, 1, axis=0))
        return np.maximum(bound, problem.weekly_missed(self.values(most))).max(axis=1) > 0

    def _blocks(self) -> Indices:
        days, months = self.problem.months.days, len(self.problem.months)
        least, most = (np.tile(shares, (months, 1)) for shares in (self._made.least, self._made.most))
        spans: list[list[int]] = []
        for first in (WEEK * np.flatnonzero(self._weeks_at_risk(least, most))).tolist():
            if not spans or spans[-1][1] < first or first - spans[-1][0] >= _BLOCK_WEEKS * WEEK:
                spans.append([first, first])
            spans[-1][1] = min(first + WEEK, days)
        true = self.values(most)
        allowed = _FORGOTTEN * max(float(np.abs(true - self.values(least)).max()), 1e-6)
        blocks = []
        for first, stop in spans:
            back = 2
            while (
                back < first
                and np.abs(self.values(most, first - back, stop)[back:] - true[first:stop]).max() > allowed
            ):
                back += 1 + back // 3
            blocks.append((max(first - back, 0), first, stop))
        return np.array(blocks, dtype=np.int64).reshape(-1, 3)

    @property
    def matters(self) -> Flags:
        """Which months any loss depends on."""
        found, month = np.zeros(len(self.problem.months), dtype=bool), self._made.month
        for early, _, stop in self.watch.blocks:
            found[month[early] : month[stop - 1] + 1] = True
        return found

    def score(self, levels: Levels, old: Scored | None = None, parents: Indices | None = None) -> Scored:
        """The figures of levels by candidate, month and control, over as many of the first months as they have."""
        count, months = levels.shape[:2]
        blocks = int((self._made.month[self.watch.blocks[:, 2] - 1] < months).sum())
        new = Scored(np.ascontiguousarray(levels, dtype=np.int8), np.empty((count, blocks)), np.empty(count))
        parents = np.empty((count, 0), dtype=np.int64) if parents is None else np.ascontiguousarray(parents)
        given = self._made, self._pattern, self.problem.prices, self.watch, old or new, parents, new
        parts = [np.arange(first, count, self._threads) for first in range(min(self._threads, count))]
        waiting = [self._pool.submit(_score, *given, rows) for rows in parts[1:]]
        _score(*given, parts[0])
        for part in waiting:
            part.result()
        self.evaluations += count
        return new
