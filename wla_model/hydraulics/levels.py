"""Water levels on the network, and the splits that they decide, by damped sparse Newton iteration."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import block_array, csr_array, diags_array
from scipy.sparse.linalg import splu

from wla_model.hydraulics.arrays import Floats
from wla_model.hydraulics.grid import Grid
from wla_model.hydraulics.layout import BACKWATER, Layout
from wla_model.hydraulics.profiles import FILM, Channels, mismatches, sweep

_CLOSE_M = 1e-9
_ENOUGH_M = 1e-4  # where kinks at critical depth keep the iteration from settling further


class Levels(NamedTuple):
    """The flow at the head of each reach, the depth at each node, and the depths along each link."""

    flow: Floats
    depth: Floats
    profile: Floats  # rows: at the link's start, at its end, and its mean
    unsettled: int | None = None  # the reach that fits worst, if the iteration failed


def _channels(grid: Grid, gain: Floats, leak: float) -> Channels:
    layout = grid.layout
    crest, capacity = np.zeros((2, len(gain)))
    for weir, link in zip(layout.project.weirs, grid.weirs, strict=True):
        bottom, side = layout.shape[grid.reach[link], :2]
        crest[link] = weir.height_m
        capacity[link] = weir.coefficient * (weir.width_m or bottom + 2 * side * weir.height_m)
    tolerance = 0.01 / max(layout.project.options.refinement, 1.0)
    by_reach = layout.start, layout.end, layout.kind, layout.shape, layout.slope, grid.first
    return Channels(*by_reach, grid.length, gain, crest, capacity, tolerance, leak)


def solve_levels(grid: Grid, flow: Floats, gain: Floats, inflow: Floats, before: Levels | None) -> Levels:
    """Levels for flows that keep the water balance, and better flows where levels decide the splits.

    `gain` is each link's flow less that at its reach's head, and `inflow` is what enters at each node.
    """
    layout = grid.layout
    scale = max(float(np.abs(flow).max()), float(np.abs(gain).max()), 1e-6)
    profile = np.full((3, len(gain)), FILM)

    def swept(channels: Channels) -> Floats:
        depth = layout.control.copy()
        sweep(channels, layout.order[layout.fraction[layout.order] == 0], flow, depth, profile)
        return depth

    channels = _channels(grid, gain, 1e-7 * scale if layout.splits_by_level else 1e-12)
    if not layout.splits_by_level:
        depth = swept(channels)
        mismatches(channels, flow, depth, profile, 0.0)
        return Levels(flow, depth, profile)
    system = _System(layout, gain[grid.first[1:] - 1], inflow, scale)
    start = before or Levels(flow, swept(channels), profile)
    levels = system.settle(channels, start._replace(profile=profile))
    if levels.unsettled is not None:
        has_weirs = bool((layout.kind[grid.reach[grid.weirs]] == BACKWATER).any())
        leaks = scale * np.logspace(0, -7, 15) if has_weirs else [channels.leak]
        levels = Levels(flow, swept(channels._replace(leak=leaks[0])), profile)
        for leak in leaks:
            levels = system.settle(channels._replace(leak=leak), levels)
    return levels


class _System:
    """The equations: a level or a share for each reach, and the water balance of each node but the outlets."""

    def __init__(self, layout: Layout, total_gain: Floats, inflow: Floats, scale: float) -> None:
        count = len(layout.reaches)
        ones, reaches, shape = np.ones(count), np.arange(count), (count, len(layout.bed))
        self._inner = np.flatnonzero(~layout.is_outlet)
        self._free, self._scale = layout.fraction == 0, scale
        heads = csr_array((ones, (reaches, layout.start)), shape=shape)
        tails = csr_array((ones, (reaches, layout.end)), shape=shape)
        self._heads, self._tails = heads[:, self._inner], tails[:, self._inner]
        supply = inflow + tails.T @ total_gain
        self._shares = (
            diags_array(1.0 * ~self._free) - diags_array(layout.fraction) @ heads @ tails.T
        ) / scale
        self._shared = layout.fraction * supply[layout.start] / scale
        self._balance = (self._heads - self._tails).T / scale
        self._supply = supply[self._inner] / scale

    def _residual(self, flow: Floats, mismatch: Floats) -> Floats:
        by_reach = mismatch * self._free + self._shares @ flow - self._shared
        return np.concatenate([by_reach, self._balance @ flow - self._supply])

    def _step(self, found: Floats, residual: Floats) -> Floats:
        # Still water has no friction, which would leave a loop of it undetermined.
        by_flow = diags_array(np.minimum(found[1], -1e-10 / self._scale) * self._free) + self._shares
        by_head, by_tail = (diags_array(row * self._free) for row in found[2:])
        jacobian = block_array(
            [[by_flow, by_head @ self._heads + by_tail @ self._tails], [self._balance, None]]
        )
        try:
            return np.asarray(splu(jacobian.tocsc()).solve(-residual), dtype=float)
        except RuntimeError:
            return np.full(len(residual), np.nan)

    def settle(self, channels: Channels, start: Levels) -> Levels:
        """Iterate from a start. The result's `profile` is the start's array, filled anew."""
        flow, depth, profile, _ = start
        count, stalls = len(flow), 0
        for _ in range(80):
            found = mismatches(channels, flow, depth, profile, min(1e-9 * self._scale, 1e-2 * channels.leak))
            residual = self._residual(flow, found[0])
            balanced = np.abs(residual[count:]).max() < 1e-12
            if (balanced and np.abs(residual).max() < _CLOSE_M) or stalls > 5:
                break
            step = self._step(found, residual)
            if not np.isfinite(step).all():
                break
            for share in 0.5 ** np.arange(12):
                new_flow, new_depth = flow + share * step[:count], depth.copy()
                moved = depth[self._inner] + share * step[count:]
                new_depth[self._inner] = np.maximum(moved, np.maximum(0.2 * depth[self._inner], FILM))
                after = self._residual(new_flow, mismatches(channels, new_flow, new_depth, profile, 0.0)[0])
                if after @ after < (1 - 0.1 * share) * (residual @ residual):
                    break
            else:
                stalls += 1
            flow, depth = new_flow, new_depth
        misfit = np.abs(self._residual(flow, mismatches(channels, flow, depth, profile, 0.0)[0]))
        settled = misfit[:count].max() < _ENOUGH_M and misfit[count:].max() < 1e-10
        return Levels(flow, depth, profile, None if settled else int(np.argmax(misfit[:count])))
