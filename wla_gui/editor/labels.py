"""Names on the canvas. Each goes where it covers no other name, symbol or reach, or else is left out."""

import copy
import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QImage, QPainter, QPen

from wla_gui.editor.picture import BADGE_OFFSET, Picture
from wla_gui.editor.symbols import Mark, mark_at, mark_of, marks_in, tint
from wla_gui.editor.viewport import Viewport
from wla_model.project.geometry import Point
from wla_model.project.problems import Ref

_MOST, _MOST_IN_A_CROWD = 160, 40
_WIDEST_PX = 170
_CELL_PX = 3
_ORDER = ("outfalls", "weirs", "withdrawals", "reaches", "checkpoints", "observations", "nodes")
_COLOURS = {"reaches": "water", "checkpoints": "muted", "observations": "muted", "nodes": "muted"}
_TURNS = [math.radians(degrees) for degrees in (0, 50, -50, 90, -90, 130, -130, 180)]


class Label(NamedTuple):
    """A name in its place."""

    ref: Ref | None
    text: str
    rect: QRectF
    colour: str


class _Wish(NamedTuple):
    ref: Ref | None
    text: str
    colour: str
    beside: Iterable[tuple[QPointF, float, float]]  # a centre, the way from it in radians, and how far


class _Room:
    """Which parts of the canvas are taken, on a coarse grid."""

    def __init__(self, picture: Picture) -> None:
        view, scene = picture.view, picture.scene
        self._width, self._height = view.width, view.height
        image = QImage(view.width // _CELL_PX + 1, view.height // _CELL_PX + 1, QImage.Format.Format_Alpha8)
        image.fill(0)
        with QPainter(image) as painter:
            painter.scale(1 / _CELL_PX, 1 / _CELL_PX)
            painter.setPen(QPen(Qt.GlobalColor.black, 11))
            to_screen = view.transform
            for name in () if picture.crowded else scene.reaches_in(view.box(view.rect)):
                painter.drawPolyline(to_screen.map(scene.shapes[name].polygon))
        self._taken = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1) > 0

    def copy(self) -> "_Room":
        other = copy.copy(self)
        other._taken = self._taken.copy()
        return other

    def _cells(self, x: float, y: float, width: float, height: float) -> NDArray[np.bool_]:
        left, right = max(int(x / _CELL_PX), 0), max(math.ceil((x + width) / _CELL_PX), 0)
        top, bottom = max(int(y / _CELL_PX), 0), max(math.ceil((y + height) / _CELL_PX), 0)
        return self._taken[top:bottom, left:right]

    def take(self, rect: QRectF) -> None:
        self._cells(rect.x(), rect.y(), rect.width(), rect.height())[:] = True

    def take_disc(self, centre: QPointF, radius: float) -> None:
        self.take(QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius))

    def find(
        self, places: Iterable[tuple[QPointF, float, float]], width: float, height: float
    ) -> QRectF | None:
        """The first free rectangle whose nearest edge or corner is at one of these places."""
        for centre, way, gap in places:
            across, up = math.cos(way), math.sin(way)
            x = centre.x() + across * gap + (min(max(2 * across, -1), 1) - 1) * width / 2
            y = centre.y() - up * gap - (min(max(2 * up, -1), 1) + 1) * height / 2
            inside = 0 <= x <= self._width - width and 0 <= y <= self._height - height
            if inside and not self._cells(x, y, width, height).any():
                return QRectF(x, y, width, height)
        return None


def _around(mark: Mark, gap: float, *, important: bool) -> Iterator[tuple[QPointF, float, float]]:
    away = mark.centre - mark.foot
    way = math.pi / 2 if away.isNull() else math.atan2(-away.y(), away.x())
    # Lesser names stay close, or they would be taken for their neighbours'.
    further = (0, 7, 18) if important else (0, 7)
    return ((mark.centre, way + turn, gap + more) for more in further for turn in _TURNS)


def _along(picture: Picture, name: str) -> Iterator[tuple[QPointF, float, float]]:
    view, shape = picture.view, picture.scene.shapes[name]
    for share in (0.5, 0.35, 0.65, 0.2, 0.8, 0.05, 0.95):
        point, bearing = shape.at(share)
        yield from ((view.to_screen(point), bearing + turn, 13) for turn in (math.pi / 2, -math.pi / 2))


def _wishes(picture: Picture, marks: list[Mark]) -> list[_Wish]:
    scene, view = picture.scene, picture.view
    named = (mark for mark in marks if mark.ref.kind != "observations" or mark.ref in picture.selection)
    found = [
        (mark.ref, _around(mark, mark.radius + 4, important=mark.ref.kind == "outfalls")) for mark in named
    ]
    found += [
        (Ref("reaches", name), _along(picture, name))
        for name in (() if picture.crowded else scene.reaches_in(view.box(view.rect)))
        if scene.shapes[name].length * view.scale > 50
    ]
    found.sort(key=lambda pair: (pair[0] not in picture.selection, _ORDER.index(pair[0].kind), pair[0].id))
    most = _MOST_IN_A_CROWD if picture.crowded else _MOST
    return [_Wish(ref, ref.id, _COLOURS.get(ref.kind, "text"), beside) for ref, beside in found[:most]]


def _warning(view: Viewport, point: Point, text: str) -> _Wish:
    return _Wish(None, text, "error", _around(mark_at(Ref("nodes", ""), view, point), 13, important=True))


class Layout:
    """The names of what is in view, clear of the `covered` rectangles. It lasts while only the results change."""

    def __init__(self, picture: Picture, font: QFont, covered: Iterable[QRectF], *, names: bool) -> None:
        scene, view, room = picture.scene, picture.view, _Room(picture)
        self._view, self._metrics = view, QFontMetricsF(font)
        marks = list(marks_in(scene, view, view.rect, picture.symbol_kinds))
        for rect in covered:
            room.take(rect)
        for mark in marks:
            room.take_disc(mark.centre, mark.radius)
        for ref in filter(scene.has, picture.problems):
            room.take_disc(mark_of(scene, view, ref).centre + BADGE_OFFSET, 7)
        self._rooms = [room.copy()]  # as each kind of name has left it
        self._names: list[Label] = []
        for _, wishes in groupby(_wishes(picture, marks) if names else [], lambda wish: wish.colour):
            self._names += filter(None, (self._place(wish, room) for wish in wishes))
            self._rooms.append(room.copy())

    def _place(self, wish: _Wish, room: _Room) -> Label | None:
        text = self._metrics.elidedText(
            wish.text, Qt.TextElideMode.ElideRight, _WIDEST_PX if wish.ref else 400
        )
        place = room.find(wish.beside, self._metrics.horizontalAdvance(text) + 6, self._metrics.height())
        if place is None:
            return None
        room.take(place)
        return Label(wish.ref, text, place, wish.colour)

    def labels(self, warnings: Mapping[str, Point]) -> list[Label]:
        """The `warnings` and the names. A warning that finds no free place takes that of the least names."""
        placed: list[Label] = []
        for text, point in warnings.items():
            for room in map(_Room.copy, reversed(self._rooms)):
                for other in placed:
                    room.take(other.rect)
                if label := self._place(_warning(self._view, point, text), room):
                    placed.append(label)
                    break
        return placed + [
            name for name in self._names if not any(name.rect.intersects(it.rect) for it in placed)
        ]


def paint_labels(painter: QPainter, font: QFont, labels: Iterable[Label]) -> None:
    """Paint each label on a patch that keeps it legible over a backdrop."""
    painter.setFont(font)
    painter.setBrush(tint("base", 0.78))
    for label in labels:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.drawRoundedRect(label.rect, 3, 3)
        painter.setPen(tint(label.colour))
        painter.drawText(label.rect, Qt.AlignmentFlag.AlignCenter, label.text)
