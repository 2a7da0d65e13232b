"""Water levels on the network, and the splits that they decide, by damped sparse Newton iteration."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, csr_array
from scipy.sparse.linalg import splu

from wla_model.hydraulics.arrays import Floats, Indices
from wla_model.hydraulics.grid import Grid
from wla_model.hydraulics.layout import MEASURED
from wla_model.hydraulics.pieces import FILM, Pieces
from wla_model.hydraulics.profiles import derivatives, mismatches, sweep

_CLOSE_M = 1e-9
_ENOUGH_M = 2e-4  # where kinks, at critical depth or on a dry bed, keep the iteration from settling further


class Levels(NamedTuple):
    """The flow at the head of each piece, the depth at each of their nodes, and the depths along each link."""

    flow: Floats
    depth: Floats
    profile: Floats  # rows: at the link's start, at its end, and its mean
    unsettled: int | None = None  # the reach that fits worst, if the iteration failed


def solve_levels(grid: Grid, discharge: Floats, before: Levels | None) -> tuple[Floats, Levels]:
    """For flows by link that keep the water balance: those that the levels decide, and the levels."""
    pieces, profile = Pieces(grid, discharge), np.full((3, len(discharge)), FILM)

    def swept() -> Floats:
        depth = pieces.control.copy()
        sweep(pieces.channels, pieces.order[pieces.fraction[pieces.order] == 0], pieces.flow, depth, profile)
        return depth

    if not grid.layout.splits_by_level:
        depth = swept()
        mismatches(pieces.channels, pieces.flow, depth, profile)
        return discharge, Levels(pieces.flow, depth, profile)
    system = _System(pieces, profile)
    levels = system.settle(before.flow, before.depth) if before else None
    for patience in (0.0, 0.5, 0.9):  # a failed try is repeated with fewer demands on each step
        if levels is None or levels.unsettled is not None:
            levels = system.settle(pieces.flow, swept(), patience)
    assert levels is not None
    # A measured channel holds its head's level at any flow. If that drains it backwards, this is the fault.
    if (levels.flow[pieces.channels.kind == MEASURED] < -1e-3 * pieces.scale).any():
        levels = levels._replace(unsettled=None)
    if levels.unsettled is None:
        discharge = levels.flow[pieces.of_link] + pieces.channels.gain
    return discharge, levels


def _meeting(starts: Indices, ends: Indices) -> tuple[Indices, Indices]:
    """Each pair of one of `starts` and one of `ends` that are the same node, by their positions."""
    order = np.argsort(ends, kind="stable")
    low, high = (np.searchsorted(ends[order], starts, side) for side in ("left", "right"))
    which = np.repeat(np.arange(len(starts)), high - low)
    return which, order[np.arange(len(which)) + (high - np.cumsum(high - low))[which]]


class _System:
    """The equations: a level or a share for each piece, and the water balance of each node but the outlets."""

    def __init__(self, pieces: Pieces, profile: Floats) -> None:
        self._pieces, self._profile, channels = pieces, profile, pieces.channels
        count, scale = len(pieces.flow), pieces.scale
        self._inner, self._free = np.flatnonzero(~pieces.is_outlet), pieces.fraction == 0
        self._held = self._free & ~pieces.is_outlet[channels.end]
        free, held, shared = map(np.flatnonzero, (self._free, self._held, ~self._free))
        # A node's balance and its depth have the same number, after those of the pieces.
        head, tail = (count + np.cumsum(~pieces.is_outlet) - 1)[[channels.start, channels.end]]
        arriving = np.flatnonzero(~pieces.is_outlet[channels.end])
        taker, giver = _meeting(channels.start[shared], channels.end)
        rows = np.concatenate([shared, shared[taker], head, tail[arriving]])
        columns = np.concatenate([shared, giver, np.arange(count), arriving])
        shares = np.ones(len(shared)), -pieces.fraction[shared[taker]]
        self._fixed = np.concatenate([*shares, np.ones(count), -np.ones(len(arriving))]) / scale
        self._linear = csr_array((self._fixed, (rows, columns)), shape=(count + len(self._inner), count))
        wanted = [pieces.fraction * pieces.supply[channels.start], pieces.supply[self._inner]]
        self._wanted = np.concatenate(wanted) / scale
        self._rows = np.concatenate([rows, free, free, held])
        self._columns = np.concatenate([columns, free, head[free], tail[held]])

    def _residual(self, flow: Floats, depth: Floats) -> tuple[Floats, Floats]:
        found = mismatches(self._pieces.channels, flow, depth, self._profile)
        residual = np.asarray(self._linear @ flow) - self._wanted
        residual[: len(flow)] += found * self._free
        return residual, found

    def _step(self, flow: Floats, depth: Floats, residual: Floats, known: Floats) -> Floats:
        pieces, scratch = self._pieces, np.empty_like(self._profile)
        found = derivatives(pieces.channels, flow, depth, scratch, known, 1e-8 * pieces.scale)
        # Still water has no friction and a closed weir no level, which would leave some unknowns undetermined.
        by_flow = np.minimum(found[0, self._free], -1e-10 / pieces.scale)
        by_head, by_tail = np.maximum(found[1, self._free], 1e-10), np.minimum(found[2, self._held], -1e-10)
        values = np.concatenate([self._fixed, by_flow, by_head, by_tail])
        jacobian = csc_array((values, (self._rows, self._columns)), shape=(len(residual), len(residual)))
        try:
            return splu(jacobian).solve(-residual)
        except RuntimeError:
            return np.full(len(residual), np.nan)

    def settle(self, flow: Floats, depth: Floats, patience: float = 0.0) -> Levels:
        """Iterate from a start. With `patience`, steps are shorter by that share, and need not bring a gain."""
        count, inner, stalls = len(flow), self._inner, 0
        residual, found = self._residual(flow, depth)
        for _ in range(int(60 / (1 - patience))):
            worst = np.abs(residual).max()
            if (worst < _CLOSE_M and np.abs(residual[count:]).max() < 1e-13) or stalls > 5:
                break
            step = self._step(flow, depth, residual, found)
            if not np.isfinite(step).all():
                break
            bold = patience > 0 and worst > 1e-3
            for share in (1 - patience * bold) * 0.5 ** np.arange(12):
                new_flow, new_depth = flow + share * step[:count], depth.copy()
                moved = depth[inner] + share * step[count:]
                new_depth[inner] = np.clip(moved, np.maximum(0.2 * depth[inner], FILM), 2 * depth[inner] + 1)
                after, found = self._residual(new_flow, new_depth)
                if after @ after < (4 if bold else 1 - 0.1 * share) * (residual @ residual):
                    break
            else:
                stalls += 1
            flow, depth, residual = new_flow, new_depth, after
        misfit = np.abs(residual)
        settled = misfit[:count].max() < _ENOUGH_M and misfit[count:].max() < 1e-11
        worst_reach = int(self._pieces.reach[np.argmax(misfit[:count])])
        return Levels(flow, depth, self._profile, None if settled else worst_reach)
