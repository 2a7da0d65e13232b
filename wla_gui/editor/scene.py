"""The drawn shapes of a project, indexed by place, and kept up to date one element at a time."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from functools import cached_property
from itertools import accumulate, pairwise, starmap

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPolygonF

from wla_gui.editor.viewport import Box, box_of, corners
from wla_model.project.geometry import Point, polyline
from wla_model.project.model import NETWORK_KINDS, PLACED_KINDS, Project
from wla_model.project.operations.topology import touching
from wla_model.project.problems import Ref


class Shape:
    """The line of one reach. Places on it are shares of its length, from 0 upstream to 1."""

    def __init__(self, line: list[Point]) -> None:
        self.line = line
        self._run = list(accumulate(starmap(math.dist, pairwise(line)), initial=0.0))
        self.length = self._run[-1]

    @cached_property
    def polygon(self) -> QPolygonF:
        """The whole line."""
        return QPolygonF(list(starmap(QPointF, self.line)))

    def at(self, share: float) -> tuple[Point, float]:
        """The point at a share, and the bearing of the flow there in radians from east."""
        run = min(max(share, 0.0), 1.0) * self.length
        end = min(max(bisect_left(self._run, run), 1), len(self.line) - 1)
        (x0, y0), (x1, y1) = self.line[end - 1], self.line[end]
        size = self._run[end] - self._run[end - 1]
        part = (run - self._run[end - 1]) / size if size else 0.0
        return (x0 + (x1 - x0) * part, y0 + (y1 - y0) * part), math.atan2(y1 - y0, x1 - x0)

    def off_bends(self, share: float, margin: float) -> float:
        """The nearest share that is this far from any bend, or else the middle of its segment."""
        run = share * self.length
        end = min(max(bisect_left(self._run, run), 1), len(self.line) - 1)
        low, high = self._run[end - 1] + margin, self._run[end] - margin
        return (min(max(run, low), high) if low < high else (low + high) / 2) / self.length

    def part(self, start: float, end: float) -> QPolygonF:
        """The line between two shares."""
        if start <= 0 and end >= 1:
            return self.polygon
        inner = slice(bisect_right(self._run, start * self.length), bisect_left(self._run, end * self.length))
        return QPolygonF(list(starmap(QPointF, (self.at(start)[0], *self.line[inner], self.at(end)[0]))))


class _Boxes:
    """Named boxes in one array, so that a search of thousands takes microseconds and a change is one row."""

    def __init__(self) -> None:
        self._rows: dict[str, int] = {}
        self._names: list[str] = []
        self._edges = np.empty((4, 64))

    def get(self, name: str) -> Box | None:
        if name not in self._rows:
            return None
        west, south, east, north = self._edges[:, self._rows[name]].tolist()
        return west, south, east, north

    def put(self, name: str, box: Box) -> None:
        row = self._rows.setdefault(name, len(self._names))
        if row == len(self._names):
            self._names.append(name)
        if row == self._edges.shape[1]:
            self._edges = np.hstack([self._edges, self._edges])
        self._edges[:, row] = box

    def drop(self, name: str) -> None:
        if (row := self._rows.pop(name, None)) is not None and (last := self._names.pop()) != name:
            self._names[row], self._rows[last] = last, row
            self._edges[:, row] = self._edges[:, len(self._names)]

    def meeting(self, box: Box) -> list[str]:
        west, south, east, north = self._edges[:, : len(self._names)]
        found = (west <= box[2]) & (east >= box[0]) & (south <= box[3]) & (north >= box[1])
        return [self._names[row] for row in np.flatnonzero(found).tolist()]


class Scene:
    """The project that the canvas shows: the document's, or what a drag would make of it."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.shapes: dict[str, Shape] = {}
        self.symbol_size = 1.0  # of what stands on reaches
        self._reaches, self._nodes = _Boxes(), _Boxes()
        for name in project.reaches.ids:
            self._update_reach(name)
        for name in project.nodes.ids:
            self._update_node(name)

    def advance(self, project: Project, touched: Iterable[Ref]) -> tuple[set[Ref], list[Box]]:
        """Show a project that differs in these elements. Gives what may have moved, and from and to where."""
        refs = {ref for ref in touched if ref.kind in NETWORK_KINDS}
        for name in [ref.id for ref in refs if ref.kind == "nodes"]:
            refs.update(reach.ref for reach in touching(project, name))
        boxes = self.boxes(refs)
        self.project = project
        for ref in refs:
            if ref.kind == "reaches":
                self._update_reach(ref.id)
            elif ref.kind == "nodes":
                self._update_node(ref.id)
        return refs, boxes + self.boxes(refs)

    def _update_reach(self, name: str) -> None:
        if reach := self.project.reaches.get(name):
            line = polyline(self.project, reach)
            if name not in self.shapes or self.shapes[name].line != line:
                self.shapes[name] = Shape(line)
                self._reaches.put(name, box_of(line))
        else:
            self.shapes.pop(name, None)
            self._reaches.drop(name)

    def _update_node(self, name: str) -> None:
        if node := self.project.nodes.get(name):
            self._nodes.put(name, (node.x, node.y, node.x, node.y))
        else:
            self._nodes.drop(name)

    def reaches_in(self, box: Box) -> list[str]:
        """The reaches whose lines may enter a box."""
        return self._reaches.meeting(box)

    def nodes_in(self, box: Box) -> list[str]:
        """The nodes in a box."""
        return self._nodes.meeting(box)

    def has(self, ref: Ref) -> bool:
        """Whether an element exists, and is of a kind that is drawn."""
        return ref.kind in NETWORK_KINDS and ref.id in self.project.table(ref.kind)

    def place(self, reach: str, at_m: float) -> tuple[Point, float]:
        """The point at a distance down a reach, and the bearing of the flow there."""
        return self.shapes[reach].at(at_m / self.project.reaches[reach].length_m)

    def point_of(self, ref: Ref) -> Point:
        """Where an element is; for a reach, its middle."""
        element = self.project.get(ref)
        if ref.kind in PLACED_KINDS:
            return self.place(element.reach, element.at_m)[0]
        return (element.x, element.y) if ref.kind == "nodes" else self.shapes[ref.id].at(0.5)[0]

    def boxes(self, refs: Iterable[Ref]) -> list[Box]:
        """The box of each of these elements that is drawn."""
        return [
            (ref.kind == "reaches" and self._reaches.get(ref.id)) or box_of([self.point_of(ref)])
            for ref in refs
            if self.has(ref)
        ]

    def extent(self, refs: Iterable[Ref] | None = None) -> Box | None:
        """The box around some elements, or around them all."""
        if refs is None:
            refs = (item.ref for table in (self.project.nodes, self.project.reaches) for item in table)
        points = [point for box in self.boxes(refs) for point in corners(box)]
        return box_of(points) if points else None
