"""The network on which water levels are solved: reaches, cut where a weir backs water up."""

from typing import NamedTuple

import numpy as np

from wla_model.hydraulics.arrays import Flags, Floats, Indices
from wla_model.hydraulics.grid import Grid
from wla_model.hydraulics.layout import BACKWATER

WEIR = BACKWATER + 1
FILM = 1e-4
"""The least depth, in metres."""


class Channels(NamedTuple):
    """What the kernels need to know of each piece. See `Layout`; a weir's shape is its crest and its C L."""

    start: Indices
    end: Indices
    kind: Indices
    shape: Floats
    slope: Floats
    fall: Floats
    first: Indices  # link of each piece, and then the total
    length: Floats  # of each link
    gain: Floats  # each link's flow, less that at the head of its piece
    tolerance: float  # the share by which the depth may change in one step
    resistance: float  # the metres of mismatch that a flow of 1 m³/s over a closed weir counts for


class Pieces:
    """The pieces of a grid, for flows by link that keep the water balance. The first nodes are the project's."""

    def __init__(self, grid: Grid, discharge: Floats) -> None:
        layout, project = grid.layout, grid.layout.project
        weirs = {
            int(link): weir
            for weir, link in zip(project.weirs, grid.weirs, strict=True)
            if layout.kind[grid.reach[link]] == BACKWATER
        }
        links = np.array(list(weirs), dtype=np.int64)
        first = np.unique(np.concatenate([grid.first, links, links + 1]))
        self.reach = reach = grid.reach[first[:-1]]
        leads = np.append(True, np.diff(reach) > 0)
        nodes = len(layout.bed) + len(reach) - len(layout.reaches)
        start = np.where(leads, layout.start[reach], len(layout.bed) + np.cumsum(~leads) - 1)
        end = np.where(np.roll(leads, -1), layout.end[reach], np.roll(start, -1))
        kind, shape, slope = layout.kind[reach], layout.shape[reach], layout.slope[reach]
        for piece, weir in zip(np.searchsorted(first, links), weirs.values(), strict=True):
            width = weir.width_m or shape[piece, 0] + 2 * shape[piece, 1] * weir.height_m
            kind[piece], shape[piece, :2] = WEIR, (weir.height_m, weir.coefficient * width)
        self.flow = discharge[first[:-1]]
        self.of_link: Indices = np.repeat(np.arange(len(reach)), np.diff(first))
        self.scale = max(float(np.abs(discharge).max()), 1e-6)
        self.fraction: Floats = layout.fraction[reach] * leads
        self.control: Floats = np.pad(layout.control, (0, nodes - len(layout.bed)))
        self.is_outlet: Flags = np.pad(layout.is_outlet, (0, nodes - len(layout.bed)))
        # What reaches each node besides the flows at the heads of the pieces that end there.
        self.supply = np.bincount(start, self.flow, nodes) - np.bincount(end, self.flow, nodes)
        self.order: Indices = np.argsort(np.argsort(layout.order)[reach], kind="stable")
        self.channels = Channels(
            start,
            end,
            kind,
            shape,
            slope,
            slope * np.add.reduceat(grid.length, first[:-1]),
            first,
            grid.length,
            discharge - self.flow[self.of_link],
            0.01 / max(project.options.refinement, 1.0),
            1 / self.scale,
        )
