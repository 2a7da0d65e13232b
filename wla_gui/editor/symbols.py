"""The symbols of nodes and of what stands on reaches. They keep their size at any zoom."""

import math
from collections.abc import Iterable, Iterator
from itertools import starmap
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from wla_gui.editor.scene import Scene
from wla_gui.editor.viewport import Viewport
from wla_gui.theme import theme
from wla_model.project.geometry import Point
from wla_model.project.model import PLACED_KINDS
from wla_model.project.operations.topology import is_outlet
from wla_model.project.problems import Ref

REACH_PX = 36
"""No symbol, halo or badge lies further than this from its element."""

# Pixels towards the left bank. Standing beside the river, these never hide a node or each other.
_ASIDE = {"outfalls": 15.0, "withdrawals": -15.0, "checkpoints": -14.0, "observations": -25.0}
_RADII = {"outfalls": 9.0, "withdrawals": 9.0, "weirs": 9.0}


def _polygon(*points: Point) -> QPolygonF:
    return QPolygonF(list(starmap(QPointF, points)))


# Drawn for a river that runs to the right.
_OUTLINES = {
    "outfalls": _polygon((-3, -9), (3, -9), (3, -1), (7.5, -1), (0, 10), (-7.5, -1), (-3, -1)),
    "withdrawals": _polygon((-2.5, -9), (2.5, -9), (2.5, -1), (6.5, -1), (0, 8), (-6.5, -1), (-2.5, -1)),
    "checkpoints": _polygon((-5, 0), (0, -5), (5, 0), (0, 5)),
    "observations": _polygon((0, -5), (3.4, 0.8), (2.3, 3.4), (0, 4.1), (-2.3, 3.4), (-3.4, 0.8)),
    "weirs": _polygon((-2.5, -10), (2.5, -10), (2.5, 10), (-2.5, 10)),
}
_ARROW = _polygon((-5, -6.5), (8, 0), (-5, 6.5), (-2, 0))


def tint(name: str, alpha: float = 1.0) -> QColor:
    """One of the theme's `Colours`."""
    colour = QColor(getattr(theme().colours, name))
    colour.setAlphaF(alpha)
    return colour


def pen(colour: QColor, width: float, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    """A pen with round ends and corners."""
    return QPen(colour, width, style, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)


class Mark(NamedTuple):
    """An element's symbol on the screen."""

    ref: Ref
    foot: QPointF  # on the river
    centre: QPointF
    bearing: float = 0.0
    size: float = 1.0

    @property
    def radius(self) -> float:
        """Of a circle that about holds the symbol."""
        return _RADII.get(self.ref.kind, 5.5) * self.size


def mark_at(ref: Ref, view: Viewport, point: Point, bearing: float = 0.0, size: float = 1.0) -> Mark:
    """The symbol of an element that stands at a point of a river."""
    foot, aside = view.to_screen(point), _ASIDE.get(ref.kind, 0.0) * size
    return Mark(ref, foot, foot - QPointF(math.sin(bearing), math.cos(bearing)) * aside, bearing, size)


def mark_of(scene: Scene, view: Viewport, ref: Ref) -> Mark:
    """The symbol of an element. A reach has none, and gives its middle."""
    if ref.kind in PLACED_KINDS:
        item = scene.project.get(ref)
        return mark_at(ref, view, *scene.place(item.reach, item.at_m), scene.symbol_size)
    return mark_at(ref, view, scene.point_of(ref))


def marks_in(scene: Scene, view: Viewport, rect: QRectF, kinds: Iterable[str]) -> Iterator[Mark]:
    """The symbols of some kinds of element that may show in a rectangle."""
    box, near = view.box(rect, REACH_PX), rect.adjusted(-REACH_PX, -REACH_PX, REACH_PX, REACH_PX)
    reaches = dict.fromkeys(scene.reaches_in(box))
    for kind in kinds:
        if kind == "nodes":
            yield from (mark_of(scene, view, Ref(kind, name)) for name in scene.nodes_in(box))
        elif table := scene.project.table(kind):
            if len(table) < len(reaches):
                items = [item for item in table if item.reach in reaches]
            else:
                items = [item for name in reaches for item in table.where("reach", name)]
            marks = (
                mark_at(item.ref, view, *scene.place(item.reach, item.at_m), scene.symbol_size)
                for item in items
            )
            yield from (mark for mark in marks if near.contains(mark.foot))


def _draw_turned(
    painter: QPainter, outline: QPolygonF, at: QPointF, bearing: float, size: float = 1.0
) -> None:
    painter.save()
    painter.translate(at)
    painter.scale(size, size)
    painter.rotate(-math.degrees(bearing))
    painter.drawPolygon(outline)
    painter.restore()


def draw_placed(painter: QPainter, mark: Mark) -> None:
    """An outfall points into the river, and a withdrawal out of it. A weir lies across it."""
    kind = mark.ref.kind
    painter.setPen(pen(tint("muted"), 0.8) if kind == "observations" else pen(tint("text"), 1.2))
    painter.drawLine(mark.foot, mark.centre)
    fills = {"outfalls": QColor(theme().colours.series[3]), "weirs": tint("text")}
    fills["observations"] = tint(
        "muted", 0.25
    )  # A survey has many, and they should not outshine the outfalls.
    upright = kind in ("checkpoints", "observations")
    painter.setBrush(fills.get(kind) or tint("base"))
    _draw_turned(painter, _OUTLINES[kind], mark.centre, 0.0 if upright else mark.bearing, mark.size)


def draw_node(painter: QPainter, scene: Scene, mark: Mark) -> None:
    """A node with an inflow is filled, and an outlet is square."""
    fed = scene.project.nodes[mark.ref.id].inflow is not None
    painter.setPen(pen(tint("text"), 1.4))
    painter.setBrush(tint("water" if fed else "base"))
    if is_outlet(scene.project, mark.ref.id):
        painter.drawRect(QRectF(mark.centre - QPointF(5, 5), mark.centre + QPointF(5, 5)))
    else:
        painter.drawEllipse(mark.centre, 6 if fed else 4.5, 6 if fed else 4.5)


def draw_arrow(painter: QPainter, at: QPointF, bearing: float, colour: QColor, size: float = 1.0) -> None:
    """An arrowhead that shows which way the water runs."""
    painter.setBrush(colour)
    for outline in (pen(tint("base"), 3.5), pen(tint("text", 0.75), 1)):
        painter.setPen(outline)
        _draw_turned(painter, _ARROW, at, bearing, size)


def draw_halo(painter: QPainter, mark: Mark, colour: QColor) -> None:
    """A disc to go behind a symbol."""
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawEllipse(mark.centre, mark.radius + 5.5, mark.radius + 5.5)


def draw_badge(painter: QPainter, at: QPointF, colour: str) -> None:
    """An exclamation mark in a disc of one of the `Colours`."""
    painter.setPen(pen(tint("base"), 1.5))
    painter.setBrush(tint(colour))
    painter.drawEllipse(at, 7.5, 7.5)
    painter.setPen(pen(tint("base"), 2))
    painter.drawLine(at + QPointF(0, -3.8), at + QPointF(0, 0.4))
    painter.drawPoint(at + QPointF(0, 3.8))


def hatching() -> QPen:
    """The pen that marks a violation: ticks across the river, which need no colour vision."""
    ticks = QPen(tint("error"), 15, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.BevelJoin)
    ticks.setDashPattern([2 / 15, 3 / 15])
    return ticks
