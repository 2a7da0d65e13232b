"""Steady flow: the discharge, depth and section of every link."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from wla_model.hydraulics import sections
from wla_model.hydraulics.arrays import Flags, Floats, Indices
from wla_model.hydraulics.faults import refuse_impossible
from wla_model.hydraulics.grid import Grid
from wla_model.hydraulics.layout import BACKWATER, MEASURED, RATING, UNIFORM, Layout
from wla_model.hydraulics.sections import TRICKLE

if TYPE_CHECKING:
    from wla_model.hydraulics.levels import Levels

_DRY_M = 1e-3


class Section(NamedTuple):
    """The water's cross-section in each link."""

    area: Floats
    width: Floats  # at the surface
    perimeter: Floats


@dataclass(frozen=True, eq=False)
class Flow:
    """The river's hydraulics for one set of exchanges. Arrays are by link, in metres and seconds."""

    grid: Grid
    exchanges: Floats  # m³/s, negative where water is taken
    discharge: Floats  # negative against the drawn direction
    depth: Floats  # rows: at the link's start, at its end, and its mean
    levels: "Levels | None"

    def section(self, depth: Floats) -> Section:
        """The section of each link at one of the rows of `depth`."""
        kind, shape = self.grid.layout.kind[self.grid.reach], self.grid.layout.shape[self.grid.reach].T
        area, width, perimeter = sections.trapezoid(depth, shape[0], shape[1])
        flow = np.maximum(np.abs(self.discharge), TRICKLE)
        given = np.where(kind == MEASURED, shape[2], flow ** (1 - shape[3]) / shape[2])
        plain = kind <= RATING
        return Section(
            np.where(plain, given, area),
            np.where(plain, given / depth, width),
            np.where(plain, given / depth, perimeter),
        )

    @cached_property
    def mean(self) -> Section:
        """The section at each link's mean depth."""
        return self.section(self.depth[2])

    @cached_property
    def hydraulic_depth(self) -> Floats:
        """The area over the surface width."""
        return self.mean.area / self.mean.width

    @cached_property
    def speed(self) -> Floats:
        """The mean velocity, without its sign."""
        return np.abs(self.discharge) / self.mean.area

    @cached_property
    def still(self) -> Flags:
        """Where no water flows."""
        return np.abs(self.discharge) < TRICKLE

    @cached_property
    def dry(self) -> Flags:
        """Where no water flows or stands."""
        kind = self.grid.layout.kind[self.grid.reach]
        return self.still & ((kind == RATING) | (kind == UNIFORM) | (self.depth[2] <= _DRY_M))

    @cached_property
    def volume(self) -> Floats:
        """In m³."""
        return np.where(self.dry, 0.0, self.mean.area * self.grid.length)

    @cached_property
    def seconds(self) -> Floats:
        """The time that water takes to cross each link; still water counts as a millimetre an hour."""
        return np.where(self.dry, 0.0, self.grid.length / np.maximum(self.speed, 1e-3 / 3600))

    @cached_property
    def energy_slope(self) -> Floats:
        """The friction slope in a trapezoid, else the bed's slope, which is NaN where it is not known."""
        layout, reach = self.grid.layout, self.grid.reach
        area, _, perimeter = self.mean
        friction = sections.friction_slope(np.abs(self.discharge), area, perimeter, layout.shape[reach, 2])
        return np.where(layout.kind[reach] >= UNIFORM, friction, layout.slope[reach])

    @cached_property
    def ends(self) -> Indices:
        """The vertex from which each link takes water, and in a second row the one to which it gives."""
        return np.where(self.discharge < 0, self.grid.ends[::-1], self.grid.ends)

    @cached_property
    def outflow(self) -> Floats:
        """What leaves the river by its outlets, at each vertex."""
        grid = self.grid
        arriving = np.bincount(grid.ends[1], self.discharge, grid.vertices) + grid.spread @ self.exchanges
        return np.maximum(arriving, 0.0) * grid.is_outlet

    @cached_property
    def drops(self) -> Floats:
        """The fall of the water surface at each weir."""
        grid, drops = self.grid, []
        for weir, link in zip(grid.layout.project.weirs, grid.weirs, strict=True):
            above, below = self.depth[:2, link]
            if grid.layout.kind[grid.reach[link]] != BACKWATER:
                capacity = weir.coefficient * (weir.width_m or self.mean.width[link])
                above = sections.depth_above_weir(self.discharge[link], below, weir.height_m, capacity)
            drops.append(abs(above - below))
        return np.array(drops, dtype=float)


def solve_flow(grid: Grid, exchanges: Floats, before: Flow | None = None) -> Flow:
    """The steady flow. `before`, on any grid of the same network, is a start for the splits.

    Raises `InputError` where no flow is possible, as when a withdrawal exceeds the river.
    """
    layout = grid.layout
    discharge, levels = routed_flow(grid, exchanges), None
    if layout.splits_by_level or (layout.kind == BACKWATER).any():
        from wla_model.hydraulics.levels import solve_levels

        discharge, levels = solve_levels(grid, discharge, before.levels if before else None)
    discharge[np.abs(discharge) < 1e-13 * np.abs(exchanges).sum()] = 0.0
    refuse_impossible(grid, discharge, levels.unsettled if levels else None)
    return Flow(grid, exchanges, discharge, _depths(grid, discharge, levels), levels)


def routed_flow(grid: Grid, exchanges: Floats) -> Floats:
    """The flow in each link, with the given shares, and a guess where levels will decide."""
    added, nodes = np.asarray(grid.spread @ exchanges), len(grid.layout.bed)
    gain = grid.along_reach(np.where(grid.ends[0] < nodes, 0.0, added[grid.ends[0]]))
    return _at_heads(grid.layout, added[:nodes], gain[grid.first[1:] - 1])[grid.reach] + gain


def _at_heads(layout: Layout, inflow: Floats, gain: Floats) -> Floats:
    bottom, side, n, _ = layout.shape.T
    ease = np.where(layout.kind >= UNIFORM, (bottom + 2 * side) / n, 500.0) / np.sqrt(layout.length)
    ease = ease * (layout.fraction == 0)
    rest = 1 - np.bincount(layout.start, layout.fraction)[layout.start]
    share = layout.fraction + rest * ease / np.bincount(layout.start, ease)[layout.start]
    supply, flows = inflow.tolist(), [0.0] * len(share)
    columns = (values[layout.order].tolist() for values in (layout.start, layout.end, share, gain))
    for reach, start, end, part, more in zip(layout.order.tolist(), *columns, strict=True):
        flows[reach] = part * supply[start]
        supply[end] += flows[reach] + more
    return np.array(flows)


def _depths(grid: Grid, discharge: Floats, levels: "Levels | None") -> Floats:
    layout = grid.layout
    kind, shape, slope = layout.kind[grid.reach], layout.shape[grid.reach].T, layout.slope[grid.reach]
    own = np.zeros(len(kind))
    plain, sloping = kind <= RATING, (kind >= UNIFORM) & (slope > 0)
    own[plain] = shape[0, plain] * np.maximum(np.abs(discharge[plain]), TRICKLE) ** shape[1, plain]
    bottom, side, n, _ = shape[:, sloping]
    own[sloping] = sections.normal_depth(discharge[sloping], bottom, side, n, slope[sloping])
    if levels is None:
        return np.tile(own, (3, 1))
    # The march stops at critical depth. On a steep bed the water is shallower than that.
    critical = sections.critical_depth(discharge, shape[0], shape[1])
    shooting = sloping & (discharge > 0) & (own < critical) & (levels.profile <= critical * 1.001)
    return np.where((kind != BACKWATER) | shooting, own, levels.profile)
