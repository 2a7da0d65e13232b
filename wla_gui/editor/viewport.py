"""Which part of the map the canvas shows."""

from dataclasses import dataclass, replace

from PySide6.QtCore import QMarginsF, QPointF, QRectF
from PySide6.QtGui import QTransform

from wla_model.project.geometry import Point

Box = tuple[float, float, float, float]
"""West, south, east and north, in metres."""

_SCALES = (1e-7, 100.0)


def box_of(points: list[Point]) -> Box:
    """The least box that holds some points."""
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def corners(box: Box) -> list[Point]:
    """The south-west and north-east corners."""
    return [box[:2], box[2:]]


@dataclass(frozen=True)
class Viewport:
    """Turns metres east and north into pixels right and down."""

    x: float = 0.0  # of the middle
    y: float = 0.0
    scale: float = 0.01  # pixels to the metre
    width: int = 640
    height: int = 480

    @property
    def rect(self) -> QRectF:
        """The whole canvas, in pixels."""
        return QRectF(0, 0, self.width, self.height)

    @property
    def transform(self) -> QTransform:
        """From the map to the screen."""
        origin = self.to_screen((0.0, 0.0))
        return QTransform(self.scale, 0, 0, -self.scale, origin.x(), origin.y())

    def to_screen(self, point: Point) -> QPointF:
        """Where a point of the map is on the canvas."""
        return QPointF(
            self.width / 2 + (point[0] - self.x) * self.scale,
            self.height / 2 - (point[1] - self.y) * self.scale,
        )

    def to_map(self, pos: QPointF) -> Point:
        """The point of the map under a pixel."""
        return (
            self.x + (pos.x() - self.width / 2) / self.scale,
            self.y - (pos.y() - self.height / 2) / self.scale,
        )

    def box(self, rect: QRectF, margin: float = 0.0) -> Box:
        """The part of the map under a rectangle, and so many pixels around it."""
        rect = rect.adjusted(-margin, -margin, margin, margin)
        return (*self.to_map(rect.bottomLeft()), *self.to_map(rect.topRight()))

    def rect_of(self, box: Box, margin: float = 0.0) -> QRectF:
        """The pixels over a part of the map, and so many around it."""
        rect = QRectF(self.to_screen((box[0], box[3])), self.to_screen((box[2], box[1])))
        return rect.adjusted(-margin, -margin, margin, margin)

    def panned(self, by: QPointF) -> "Viewport":
        """With the map moved by some pixels."""
        return replace(self, x=self.x - by.x() / self.scale, y=self.y + by.y() / self.scale)

    def zoomed(self, factor: float, about: QPointF) -> "Viewport":
        """Enlarged, with the point under a pixel staying there."""
        view = replace(self, scale=min(max(self.scale * factor, _SCALES[0]), _SCALES[1]))
        return view.panned(about - view.to_screen(self.to_map(about)))

    def fitted(self, box: Box, margins: QMarginsF) -> "Viewport":
        """Showing a box as large as it goes inside some margins. A single point keeps the scale."""
        room = self.rect.marginsRemoved(margins)
        if min(room.width(), room.height()) < 40:
            room = self.rect
        metres = max((box[2] - box[0]) / max(room.width(), 1), (box[3] - box[1]) / max(room.height(), 1))
        scale = min(max(1 / metres, _SCALES[0]), _SCALES[1]) if metres else self.scale
        view = replace(self, x=(box[0] + box[2]) / 2, y=(box[1] + box[3]) / 2, scale=scale)
        return view.panned(room.center() - self.rect.center())
