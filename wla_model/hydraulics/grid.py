"""Cuts the reaches into links. Water enters and leaves only at the vertices between them."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from wla_model.hydraulics.arrays import Flags, Floats, Indices
from wla_model.hydraulics.layout import BACKWATER, Layout
from wla_model.project.elements import Placed
from wla_model.project.model import GRID_KINDS
from wla_model.project.problems import InputError

if TYPE_CHECKING:
    from scipy.sparse import csr_array

MAX_LINKS = 3_000_000

_START, _ABOVE_WEIR, _PLACE, _END = range(4)
_FIRST_CELLS = 6


class Marks:
    """The points that every grid has: the ends of each reach, and all that stands on it.

    Points at one position are joined by links of no length, so that an outfall at the head of a branch feeds
    that branch alone. A weir is such a link, and what stands at its position is below it.
    """

    def __init__(self, layout: Layout) -> None:
        project, number = layout.project, layout.reach_number
        points = {(reach, 0.0, _START) for reach in range(len(number))}
        points |= {(reach, length, _END) for reach, length in enumerate(layout.length.tolist())}
        points |= {(number[weir.reach], weir.at_m, _ABOVE_WEIR) for weir in project.weirs}
        for kind in GRID_KINDS:
            points |= {(number[item.reach], item.at_m, _PLACE) for item in project.table(kind)}
        ordered = sorted(points)
        self.layout = layout
        self._number = {point: index for index, point in enumerate(ordered) if point[2] == _PLACE}
        table = np.array(ordered)
        self.reach: Indices = table[:, 0].astype(np.int64)
        self.at: Floats = table[:, 1]
        rank = table[:, 2]
        inner = (rank != _START) & (rank != _END)
        ends = np.where(rank == _START, layout.start[self.reach], layout.end[self.reach])
        self.vertex: Indices = np.where(inner, len(layout.bed) + np.cumsum(inner) - 1, ends)
        self.vertices = len(layout.bed) + int(inner.sum())
        self.segments: Indices = np.flatnonzero(rank != _END)  # each runs from this mark to the next

    def vertex_of(self, items: Iterable[Placed]) -> Indices:
        """The vertex at which each element stands."""
        number = self.layout.reach_number
        marks = [self._number[number[item.reach], item.at_m, _PLACE] for item in items]
        return self.vertex[np.array(marks, dtype=np.int64)]


@dataclass(frozen=True, eq=False)
class Grid:
    """Links in the order of the reaches, and downstream within each. The first vertices are the nodes.

    Where a reach has diffuse flow, each cell is two links, and its water enters at the vertex between them.
    """

    marks: Marks
    segment: Indices
    reach: Indices
    at: Floats  # of each link's two ends, in a row for each end
    ends: Indices  # the vertices there
    halved: Flags  # the link starts in the middle of a cell
    vertices: int

    @property
    def layout(self) -> Layout:
        """The network."""
        return self.marks.layout

    @cached_property
    def length(self) -> Floats:
        """Of each link, in metres."""
        return np.maximum(self.at[1] - self.at[0], 0.0)

    @cached_property
    def first(self) -> Indices:
        """The first link of each reach, and then the total."""
        return np.searchsorted(self.reach, np.arange(len(self.layout.reaches) + 1))

    @cached_property
    def is_outlet(self) -> Flags:
        """By vertex."""
        return np.append(self.layout.is_outlet, np.zeros(self.vertices - len(self.layout.bed), dtype=bool))

    def link_below(self, items: Iterable[Placed]) -> Indices:
        """The link that starts at each element."""
        starting = np.zeros(self.vertices, dtype=np.int64)
        starting[self.ends[0]] = np.arange(len(self.reach))
        return starting[self.marks.vertex_of(items)]

    @cached_property
    def weirs(self) -> Indices:
        """The link that each weir is."""
        return self.link_below(self.layout.project.weirs) - 1

    @cached_property
    def spread(self) -> "csr_array[np.float64]":
        """The share of each exchange (column) that enters at each vertex (row)."""
        from scipy.sparse import csr_array

        layout, project = self.layout, self.layout.project
        inflows, diffuse = layout.exchanges_of("nodes"), layout.exchanges_of("reaches")
        middles = np.flatnonzero(self.halved)
        column = np.zeros(len(layout.reaches), dtype=np.int64)
        column[layout.exchange_reach[diffuse]] = diffuse
        cells = self.length[middles - 1] + self.length[middles]
        rows = [
            np.array([layout.node_number[layout.exchanges[item][0].id] for item in inflows], dtype=np.int64),
            self.marks.vertex_of((*project.outfalls, *project.withdrawals)),
            self.ends[0, middles],
        ]
        points = np.setdiff1d(np.arange(len(layout.exchanges)), diffuse)
        columns = np.concatenate([points, column[self.reach[middles]]])
        shares = np.concatenate([np.ones(len(points)), cells / layout.length[self.reach[middles]]])
        shape = (self.vertices, len(layout.exchanges))
        return csr_array((shares, (np.concatenate(rows), columns)), shape=shape)

    def along_reach(self, values: Floats) -> Floats:
        """For each link, the sum of `values` over its reach up to and with that link."""
        # Taking each reach's sum out again at the next keeps the running total, and so its rounding, small.
        steps = values.copy()
        steps[self.first[1:-1]] -= np.add.reduceat(values, self.first[:-1])[:-1]
        total = np.cumsum(steps)
        heads = self.first[:-1]
        return total - (total[heads] - values[heads])[self.reach]

    def refined(self, cells: Floats) -> "Grid":
        """A grid with about so many cells in the place of each link, and the same marks."""
        wanted = np.where(self.length > 0, np.maximum(cells, 1e-6), 0.0)
        counts = np.ceil(np.bincount(self.segment, wanted) - 1e-9)
        return _cut(self.marks, counts, self.segment, self.length, wanted)


def first_grid(layout: Layout) -> Grid:
    """A coarse grid, on which the flow shows where a fine one needs its cells."""
    marks = Marks(layout)
    length = marks.at[marks.segments + 1] - marks.at[marks.segments]
    varies = (layout.kind == BACKWATER) | np.array([reach.diffuse is not None for reach in layout.reaches])
    counts = np.where(varies[marks.reach[marks.segments]] & (length > 0), _FIRST_CELLS, 1)
    return _cut(marks, counts, np.arange(len(length)), length, length)


def _cut(marks: Marks, counts: Floats, owner: Indices, length: Floats, weight: Floats) -> Grid:
    """Cut each segment into cells of equal weight. Pieces of segments give the `length` and `weight`."""
    head, tail = marks.at[marks.segments], marks.at[marks.segments + 1]
    diffuse = np.array([reach.diffuse is not None for reach in marks.layout.reaches])
    doubled = diffuse[marks.reach[marks.segments]] & (tail > head)
    links = (np.maximum(counts, 1) * (1 + doubled)).astype(np.int64)
    if links.sum() > MAX_LINKS:
        raise InputError(
            f"The grid would have {links.sum():,} cells; the limit is {MAX_LINKS:,}. Lower the grid "
            "refinement, or lengthen the time step."
        )
    segment = np.repeat(np.arange(len(links)), links)
    place = np.arange(len(segment)) - (np.cumsum(links) - links)[segment]
    weights, lengths = (np.concatenate([[0.0], np.cumsum(values)]) for values in (weight, length))
    piece = np.searchsorted(owner, np.arange(len(links) + 1))
    goal = weights[piece[segment]] + np.diff(weights[piece])[segment] * place / links[segment]
    offset = np.where(place > 0, np.interp(goal, weights, lengths) - lengths[piece[segment]], 0.0)
    start = np.clip(head[segment] + offset, head[segment], tail[segment])
    last = place == links[segment] - 1
    halved = doubled[segment] & (place % 2 == 1)
    middles = np.flatnonzero(halved)
    start[middles] = (start[middles - 1] + np.where(last, tail[segment], np.roll(start, -1))[middles]) / 2
    left = np.where(
        place > 0, marks.vertices + np.cumsum(place > 0) - 1, marks.vertex[marks.segments][segment]
    )
    right = np.where(last, marks.vertex[marks.segments + 1][segment], np.roll(left, -1))
    return Grid(
        marks=marks,
        segment=segment,
        reach=marks.reach[marks.segments][segment],
        at=np.array([start, np.where(last, tail[segment], np.roll(start, -1))]),
        ends=np.array([left, right]),
        halved=halved,
        vertices=marks.vertices + int((place > 0).sum()),
    )
