"""Holds the standards in a programme, by adding only the rows that a solution breaks."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from wla_model.allocation.places import Standards
from wla_model.allocation.solution import Binding
from wla_model.hydraulics.arrays import Floats, Indices
from wla_model.optimizers.exact.programme import Answer, Programme
from wla_model.quality.response import Response
from wla_model.quality.results import TOLERANCE

MOST_BINDINGS = 60

_BROKEN = 1e-9


class Guard:
    """Rows of standards, missed by `constant` + levers x `slopes`, in groups that each get a row at a time.

    Along the whole river a group is one limit in one reach. Otherwise each place is a group.
    """

    def __init__(
        self,
        programme: Programme,
        standards: Standards,
        response: Response,
        levers: Indices,
        *,
        everywhere: bool,
    ) -> None:
        self.standards, self.levers, self._programme = standards, levers, programme
        self.constant, self._response = standards.missed(response.base), response
        reach = np.searchsorted(standards.stations.first, standards.station, "right")
        marks = (
            np.array([reach, standards.key, standards.sign]) if everywhere else np.arange(len(reach))[None]
        )
        starts = np.append(True, np.diff(marks).any(axis=0))[: len(reach)]
        self._first, self._group = np.flatnonzero(starts), np.cumsum(starts) - 1
        self._added: dict[object, tuple[int, int, float]] = {}  # the programme's row, our own, and its weight
        if len(standards):
            programme.separators.append(self._separate)

    def _separate(self, values: Floats) -> bool:
        raise NotImplementedError

    def _missed(self, values: Floats) -> Floats:
        return self.constant + values[self.levers] @ self._response.slopes * self.standards.sign

    def slopes(self, rows: list[int] | slice = slice(None)) -> Floats:
        """Of some rows or all. The response may be too large to keep twice."""
        return self._response.slopes[:, rows] * self.standards.sign[rows]

    def _worst(self, missed: Floats) -> Indices:
        """The row of each group that is missed by most."""
        return np.lexsort((-missed, self._group))[self._first]

    def prices(self, answer: Answer) -> list[tuple[float, int]]:
        """The shadow price of each row that has one. Neighbouring rows of a group count as their dearest."""
        prices: defaultdict[int, list[tuple[float, int]]] = defaultdict(list)
        for row, own, weight in self._added.values():
            if row < len(answer.row_duals) and (price := -float(answer.row_duals[row]) * weight) > 1e-9:
                prices[self._run_of(own, prices)].append((price, own))
        return [(sum(price for price, _ in parts), max(parts)[1]) for parts in prices.values()]

    def _run_of(self, own: int, known: defaultdict[int, list[tuple[float, int]]]) -> int:
        return next(
            (row for row in known if abs(row - own) <= 2 and self._group[row] == self._group[own]), own
        )


class Strict(Guard):
    """No row may be missed: each group's critical point is added until none is. These are moving control points.

    If `raised` is a column, every limit is that much tighter.
    """

    raised: int | None = None

    def holds(self, values: Floats) -> bool:
        """Whether a solution meets every limit, added or not."""
        return bool(self._missed(values).max() <= TOLERANCE)

    def _separate(self, values: Floats) -> bool:
        extra = [] if self.raised is None else [self.raised]
        missed = self._missed(values) + values[extra].sum()
        new = [
            row for row in self._worst(missed).tolist() if missed[row] > _BROKEN and row not in self._added
        ]
        if new:
            weights = np.hstack([self.slopes(new).T, np.ones((len(new), len(extra)))])
            rows = self._programme.rows([*self.levers, *extra], weights, -np.inf, -self.constant[new])
            self._added.update((own, (row, own, 1.0)) for own, row in zip(new, rows.tolist(), strict=True))
        return bool(new)


class Relaxed(Guard):
    """Rows may be missed. Each group has a variable, at least the weighted sum over any set of its rows.

    The set that a solution misses is added until the variable is the true violation. That is the optimum of one
    slack for each row, in a far smaller programme.
    """

    def __init__(
        self,
        programme: Programme,
        standards: Standards,
        response: Response,
        levers: Indices,
        *,
        everywhere: bool,
    ) -> None:
        super().__init__(programme, standards, response, levers, everywhere=everywhere)
        self._terms = np.vstack([self.slopes(), self.constant, np.ones(len(standards))])
        self.violations = programme.columns(np.zeros(len(self._first)), np.inf)

    def _separate(self, values: Floats) -> bool:
        missed = self._missed(values)
        weight = self.standards.weight * (missed > 0)
        short = np.add.reduceat(weight * missed, self._first) - values[self.violations]
        edges = [*self._first.tolist(), len(missed)]
        broken = np.flatnonzero(short > _BROKEN).tolist()
        sets = {(group, (missed[edges[group] : edges[group + 1]] > 0).tobytes()): group for group in broken}
        new = {key: group for key, group in sets.items() if key not in self._added}
        if not new:
            return False
        groups = list(new.values())
        sums = np.add.reduceat(self._terms * weight, self._first, axis=1)
        slopes, constants, totals = sums[:-2, groups].T, sums[-2, groups], sums[-1, groups]
        columns = np.empty((len(groups), len(self.levers) + 1), dtype=int)
        columns[:, :-1], columns[:, -1] = self.levers, self.violations[groups]
        rows = self._programme.rows(
            columns, np.column_stack([slopes, -np.ones(len(groups))]), -np.inf, -constants
        )
        entries = zip(rows.tolist(), self._worst(missed)[groups].tolist(), totals.tolist(), strict=True)
        self._added.update(zip(new, entries, strict=True))
        return True

    def _run_of(self, own: int, known: defaultdict[int, list[tuple[float, int]]]) -> int:
        return int(self._first[self._group[own]])


def bindings(answer: Answer, guards: Mapping[Guard, str | None]) -> tuple[Binding, ...]:
    """The dearest binding places of some guards, each of which goes with its scenario's name."""
    priced = [(price, row, guard) for guard in guards for price, row in guard.prices(answer)]
    found = []
    for price, row, guard in sorted(priced, key=lambda item: -item[0])[:MOST_BINDINGS]:
        standards = guard.standards
        reach, at_m = standards.stations.place(int(standards.station[row]))
        place = {
            "reach": reach,
            "at_m": at_m,
            "checkpoint": standards.checkpoint(row),
            "scenario": guards[guard],
        }
        found.append(
            {"key": standards.keys[standards.key[row]], "limit": float(standards.limit[row]), "price": price}
            | place
        )
    return tuple(map(Binding.model_validate, found))
