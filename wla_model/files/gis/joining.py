"""Joins lines into a network: by the file's topology where it has one, and else by where they touch."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from itertools import pairwise

import numpy as np
import shapely
from networkx.utils import UnionFind

from wla_model.files.gis.links import TOUCH_M, Link, Notes, by_node, shapes_of
from wla_model.project.geometry import Point
from wla_model.project.problems import InputError

_MOST_NEAR = 2_000_000  # pairs of an end and a line


def joined(links: list[Link], snap_m: float, notes: Notes, *, one_layer: bool) -> list[Link]:
    """The links with their nodes, split where another ends on them."""
    _draw_with_the_flow([link for link in links if link.directed])
    starts = {link.start for link in links}
    for link in links:
        if link.directed and link.end not in starts:
            link.end = ("outlet", link.line[-1])  # Lines that end in one sink or lake are one piece.
    free = [link for link in links if not (link.directed and one_layer)]
    if count := sum(link.directed for link in links):
        notes.read.append(f"Lines joined by the file's own topology: {count:,}.")
    for number, link in enumerate(links):
        if not link.directed:
            link.start, link.end = (number, "start"), (number, "end")
    if free:
        links = _Snapper(links, free, max(snap_m, TOUCH_M)).snapped(notes)
    if rings := sum(link.start == link.end for link in links):
        notes.left_out.append(f"Lines that end where they start: {rings:,}.")
    return [link for link in links if link.start != link.end]


def _draw_with_the_flow(links: list[Link]) -> None:
    """Turn the lines that are drawn against their topology, as their neighbours show."""
    entering, leaving = by_node(links)

    def gap(link: Link, node: Hashable, point: Point) -> float:
        others = (it for it in (*entering[node][:4], *leaving[node][:4]) if it is not link)
        return min((math.dist(point, it.line[n]) for it in others for n in (0, -1)), default=0.0)

    for link in links:
        first, last = link.line[0], link.line[-1]
        now = gap(link, link.start, first) + gap(link, link.end, last)
        if now and gap(link, link.start, last) + gap(link, link.end, first) < now:
            link.redraw_backwards()


def _ends(links: list[Link]) -> Iterator[tuple[Link, Hashable, Point]]:
    for link in links:
        yield link, link.start, link.line[0]
        yield link, link.end, link.line[-1]


class _Snapper:
    """Ends that touch are one node. Then gaps are closed, the narrowest first."""

    def __init__(self, links: list[Link], free: list[Link], snap_m: float) -> None:
        self.links, self.snap_m = links, snap_m
        self.shapes = np.array(shapes_of(links), dtype=object)
        self.ends = list(_ends(free))
        self.points = shapely.points([point for _, _, point in self.ends])
        self.nodes: UnionFind[Hashable] = UnionFind()
        self.pieces: UnionFind[Hashable] = UnionFind()
        self.cuts: dict[Link, dict[float, Hashable]] = defaultdict(dict)
        for link in links:
            self.pieces.union(link.start, link.end)

    def _unite(self, first: Hashable, second: Hashable) -> None:
        self.nodes.union(first, second)
        self.pieces.union(first, second)

    def _near(self) -> list[tuple[float, float, int, int]]:
        """The gap, the distance along the line, the end and the line, for all that are near each other."""
        tree, found, count = shapely.STRtree(self.shapes), [], 0
        for first in range(0, len(self.points), 100):
            pairs = tree.query(self.points[first : first + 100], "dwithin", self.snap_m)
            found.append(pairs + np.array([[first], [0]]))
            if (count := count + pairs.shape[1]) > _MOST_NEAR:
                raise InputError(
                    "Too many lines lie within the snapping distance of each other. Make it smaller."
                )
        end, line = np.hstack(found)
        gaps = shapely.distance(self.points[end], self.shapes[line])
        along = shapely.line_locate_point(self.shapes[line], self.points[end])
        return sorted(zip(gaps.tolist(), along.tolist(), end.tolist(), line.tolist(), strict=True))

    def snapped(self, notes: Notes) -> list[Link]:
        near = [row for row in self._near() if self.ends[row[2]][0] is not self.links[row[3]]]
        for gap, along, end, line in near:
            if gap <= TOUCH_M:
                self._attach(self.ends[end][1], line, along, TOUCH_M)
        for link, node, point in self.ends:
            if math.dist(point, link.line[0]) <= TOUCH_M:
                self._unite(node, link.start)
        met = Counter(self.nodes[node] for _, node, _ in _ends(self.links))
        met.update(self.nodes[node] for cuts in self.cuts.values() for node in cuts.values())
        loose = {node for _, node, _ in self.ends if met[self.nodes[node]] == 1}
        closed = 0
        for _, along, end, line in near:
            link, node, _ = self.ends[end]
            apart = self.pieces[node] != self.pieces[self.links[line].start]
            if apart or (node in loose and link.length > 3 * self.snap_m):  # The second closes a braid.
                loose -= {node, self._attach(node, line, along, self.snap_m)}
                closed += 1
        if closed:
            notes.assumed.append(f"Gaps of up to {self.snap_m:g} m that were closed: {closed:,}.")
        if self.cuts:
            notes.read.append(f"Lines split where another ends on them: {len(self.cuts):,}.")
        return [part for link in self.links for part in self._parts(link)]

    def _attach(self, node: Hashable, line: int, along: float, slack: float) -> Hashable:
        """Join a node to the nearest node of a line within `slack`, or else to a new one."""
        link, size = self.links[line], self.shapes[line].length or 1.0
        stops = {0.0: link.start, 1.0: link.end, **self.cuts.get(link, {})}
        share = min(stops, key=lambda stop: abs(stop * size - along))
        if abs(share * size - along) > slack:
            share = along / size
            stops[share] = self.cuts[link][share] = (line, "cut", share)
            self.pieces.union(stops[share], link.start)
        self._unite(node, stops[share])
        return stops[share]

    def _parts(self, link: Link) -> list[Link]:
        link.start, link.end = self.nodes[link.start], self.nodes[link.end]
        if link not in self.cuts:
            return [link]
        cuts = [(share, self.nodes[self.cuts[link][share]]) for share in sorted(self.cuts[link])]
        stops = [(0.0, link.start), *cuts, (1.0, link.end)]
        return [link.part(first, last, start, end) for (first, start), (last, end) in pairwise(stops)]
