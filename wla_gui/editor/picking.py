"""What lies under the pointer, and what it snaps to."""

import math
from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF

from wla_gui.editor.scene import Scene
from wla_gui.editor.symbols import marks_in
from wla_gui.editor.viewport import Viewport
from wla_model.project.geometry import Point
from wla_model.project.model import PLACED_KINDS
from wla_model.project.operations.drawing import Anchor
from wla_model.project.operations.lines import Foot, foot_on
from wla_model.project.problems import Ref

SNAP_PX = 12.0
_GRIP_PX = 7.0
_ROOM_FOR_A_BEND_PX = 36.0


class Spot(NamedTuple):
    """A place on a reach."""

    reach: str
    foot: Foot


class Handle(NamedTuple):
    """A grip on a selected reach: one of its bends, or the middle of a segment, where one can be added."""

    reach: str
    number: int  # among the bends
    point: Point
    is_bend: bool


class Picker(NamedTuple):
    """Finds things by their distance on the screen."""

    scene: Scene
    view: Viewport
    kinds: Collection[str]  # whose symbols are painted
    selection: Collection[Ref]  # which are painted in any case

    def spot(self, pos: QPointF, within: float = SNAP_PX, but: Collection[Ref] = ()) -> Spot | None:
        """The nearest place on a reach."""
        point = self.view.to_map(pos)
        spots = (
            Spot(name, foot_on(self.scene.shapes[name].line, point))
            for name in self.scene.reaches_in(self.view.box(QRectF(pos, pos), within))
            if Ref("reaches", name) not in but
        )
        near = (spot for spot in spots if spot.foot.gap * self.view.scale <= within)
        return min(near, key=lambda spot: spot.foot.gap, default=None)

    def anchor(self, pos: QPointF, but: Collection[Ref] = ()) -> Anchor:
        """Where a line's end would go: onto a node, else onto a reach, else just there."""
        point = self.view.to_map(pos)
        refs = (Ref("nodes", name) for name in self.scene.nodes_in(self.view.box(QRectF(pos, pos), SNAP_PX)))
        nodes = (Anchor(self.scene.point_of(ref), ref) for ref in refs if ref not in but)
        node = min(nodes, key=lambda anchor: math.dist(anchor.point, point), default=None)
        if node and math.dist(node.point, point) * self.view.scale <= SNAP_PX:
            return node
        spot = self.spot(pos, but=but)
        return Anchor(spot.foot.point, Ref("reaches", spot.reach)) if spot else Anchor(point)

    def symbol(self, pos: QPointF) -> Ref | None:
        """The node or placed element at a pixel."""
        kinds = {*self.kinds, *(ref.kind for ref in self.selection)} & {"nodes", *PLACED_KINDS}
        marks = marks_in(self.scene, self.view, QRectF(pos, pos), kinds)
        shown = (mark for mark in marks if mark.ref.kind in self.kinds or mark.ref in self.selection)
        gaps = ((QLineF(pos, mark.centre).length(), mark) for mark in shown)
        near = [(gap, mark.ref) for gap, mark in gaps if gap <= mark.radius + 3]
        return min(near)[1] if near else None

    def element(self, pos: QPointF) -> Ref | None:
        """The element at a pixel. Symbols lie over reaches."""
        if ref := self.symbol(pos):
            return ref
        spot = self.spot(pos, _GRIP_PX)
        return Ref("reaches", spot.reach) if spot else None

    def inside(self, rect: QRectF) -> list[Ref]:
        """The elements that lie wholly in a rectangle."""
        scene, view = self.scene, self.view
        reaches = [
            Ref("reaches", name)
            for name in scene.reaches_in(view.box(rect))
            if all(rect.contains(view.to_screen(point)) for point in scene.shapes[name].line)
        ]
        marks = marks_in(scene, view, rect, ("nodes", *PLACED_KINDS))
        return reaches + [mark.ref for mark in marks if rect.contains(mark.centre)]

    def handles(self, selection: Collection[Ref]) -> Iterator[Handle]:
        """The grips of a reach that is selected alone."""
        if len(selection) != 1 or (ref := next(iter(selection))).kind != "reaches" or not self.scene.has(ref):
            return
        line = self.scene.shapes[ref.id].line
        yield from (Handle(ref.id, number, bend, True) for number, bend in enumerate(line[1:-1]))
        for number, (a, b) in enumerate(pairwise(line)):
            if math.dist(a, b) * self.view.scale >= _ROOM_FOR_A_BEND_PX:
                yield Handle(ref.id, number, ((a[0] + b[0]) / 2, (a[1] + b[1]) / 2), False)

    def handle(self, pos: QPointF, selection: Collection[Ref]) -> Handle | None:
        """The grip at a pixel."""
        gaps = ((QLineF(pos, self.view.to_screen(it.point)).length(), it) for it in self.handles(selection))
        near = [pair for pair in gaps if pair[0] <= _GRIP_PX]
        return min(near)[1] if near else None
