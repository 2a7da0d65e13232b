"""Lines on their way to becoming reaches."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from wla_model.files.gis.choices import Use
from wla_model.files.gis.columns import OF_LINES, Column, keys, numbers
from wla_model.files.gis.projection import Frame
from wla_model.project.geometry import Point
from wla_model.project.operations.lines import stretch

TOUCH_M = 0.02
"""What is closer than this is at one place."""


@dataclass
class Notes:
    """The sentences of the summary, as they are gathered."""

    read: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    headline: list[str] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class Link:
    """A line between two nodes. A node is any key, and None until the line is joined."""

    line: list[Point]
    length: float
    feature: Hashable
    start: Hashable = None
    end: Hashable = None
    directed: bool = False  # by the file's topology
    name: str = ""
    group: str = ""
    flow: float | None = None  # at the downstream end, as is `area`
    area: float | None = None
    with_the_flow: bool = False  # the file says that it is drawn so
    minor: bool = False  # the lesser branch, where the river divides
    heights: tuple[float, float] | None = None

    def reverse(self) -> None:
        """Turn it round."""
        self.start, self.end = self.end, self.start
        self.redraw_backwards()

    def redraw_backwards(self) -> None:
        """Turn only its line round."""
        self.line = self.line[::-1]
        self.heights = self.heights and (self.heights[1], self.heights[0])

    def part(self, first: float, last: float, start: Hashable, end: Hashable) -> "Link":
        """What lies between two shares of its length."""
        top, foot = np.interp((first, last), (0, 1), self.heights or (0, 0)).tolist()
        heights = self.heights and (top, foot)
        line, length = stretch(self.line, first, last), self.length * (last - first)
        return replace(self, line=line, length=length, start=start, end=end, heights=heights)


def by_node(links: Iterable[Link]) -> tuple[dict[Hashable, list[Link]], dict[Hashable, list[Link]]]:
    """The links that enter each node, and those that leave it."""
    entering, leaving = defaultdict(list), defaultdict(list)
    for link in links:
        entering[link.end].append(link)
        leaving[link.start].append(link)
    return entering, leaving


def downstream(links: list[Link]) -> list[Link]:
    """The links, each after all above it, and a branch at a time. What is in or below a cycle is missing."""
    _, leaving = by_node(links)
    waiting = Counter(link.end for link in links)
    ready, order = [node for node in leaving if not waiting[node]][::-1], []
    while ready:
        for link in leaving[ready.pop()]:
            order.append(link)
            waiting[link.end] -= 1
            if not waiting[link.end]:
                ready.append(link.end)
    return order


def shapes_of(links: Iterable[Link]) -> list[shapely.LineString]:
    """Their lines, for shapely."""
    return [shapely.LineString(link.line) for link in links]


def read_links(use: Use, frame: Frame, drawing: str, notes: Notes) -> list[Link]:
    """A link for each line of a layer, but for those that are empty, repeated or no river."""
    layer, columns = use.layer, use.columns
    drawn, true = frame.drawn(layer.shapes, drawing), frame.lengths(layer.shapes)
    own, flows, areas = (numbers(layer, columns, key, OF_LINES[key]) for key in ("length", "flow", "area"))
    names, groups = keys(layer, columns.get("name")), keys(layer, columns.get("group"))
    kinds, branches = _by_name(use, "ftype"), _by_name(use, "divergence")
    ways = [way.lower() for way in _by_name(use, "flow_direction", "flowdir")]
    whole = np.bincount(layer.rows, true)
    ends = [
        shapely.get_coordinates(shapely.get_point(layer.shapes, n), include_z=True)[:, 2] for n in (0, -1)
    ]
    heights = np.column_stack(ends) * frame.unit_m
    known = np.all((heights > -500) & (heights < 9000), axis=1) & (np.ptp(np.nan_to_num(heights)) > 0)
    links: dict[tuple[Point, ...], Link] = {}
    lost: Counter[str] = Counter()
    for n, (row, (start, end)) in enumerate(zip(layer.rows.tolist(), _nodes(use), strict=True)):
        line = [(x, y) for x, y in shapely.get_coordinates(drawn[n]).tolist()]
        mark = tuple(min(line, line[::-1]))
        directed = start is not None and end is not None
        if kinds[n].lower() in ("coastline", "566"):
            lost["are coastline"] += 1
        elif true[n] < TOUCH_M and not directed:
            lost["have no length"] += 1
        elif mark in links and (start, end) == (links[mark].start, links[mark].end):
            lost["repeat another"] += 1
        else:
            length = (own[n] or 0.0) * true[n] / (whole[row] or 1.0) or true[n]
            link = Link(line, float(length), (layer.name, row), start, end, directed, names[n], groups[n])
            link.flow, link.area, link.minor = flows[n] or None, areas[n] or None, branches[n] == "2"
            link.heights = tuple(heights[n].tolist()) if known[n] else None
            link.with_the_flow = ways[n] in ("with digitized", "1")  # as NHD has it
            if "opposite" in ways[n]:  # as OS Open Rivers has it
                link.reverse()
            links[(*mark, (n, n)) if mark in links else mark] = link
    notes.left_out += [f"Lines of '{layer.name}' that {why}: {count:,}." for why, count in lost.items()]
    if "length" not in columns:
        notes.read.append(
            f"The lengths of '{layer.name}' are measured {'on the earth' if frame.crs else 'as drawn'}."
        )
    elif not 0.7 < (ratio := sum(link.length for link in links.values()) / (true.sum() or 1.0)) < 1.5:
        notes.assumed.append(
            f"The lengths in '{columns['length'].name}' are {ratio:.3g} times those drawn. Check their unit."
        )
    return list(links.values())


def _by_name(use: Use, *names: str) -> list[str]:
    return keys(use.layer, next((Column(it) for it in use.layer.columns if it.lower() in names), None))


def _nodes(use: Use) -> list[tuple[Hashable, Hashable]]:
    """Each line's nodes by the file's topology. Between the parts of one feature there are none."""
    layer, columns = use.layer, use.columns
    if {"from", "to"} <= columns.keys():
        starts, ends = keys(layer, columns["from"]), keys(layer, columns["to"])
    elif {"id", "next"} <= columns.keys():
        starts, ends = keys(layer, columns["id"]), keys(layer, columns["next"])
        ids = set(starts) - {""}
        ends = [end if end in ids else f"below {start}" for start, end in zip(starts, ends, strict=True)]
    else:
        return [(None, None)] * len(layer.rows)
    parts = np.bincount(layer.rows)[layer.rows]
    return [
        ((layer.name, start), (layer.name, end))
        if start and end and start != end and count == 1
        else (None, None)
        for start, end, count in zip(starts, ends, parts, strict=True)
    ]
