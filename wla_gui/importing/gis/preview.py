"""A map of what an import would give, to pan, zoom and click on."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from pyqtgraph import arrayToQPath
from PySide6.QtCore import QMarginsF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPainterPath, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from wla_gui.document import Document
from wla_gui.editor import cues
from wla_gui.editor.legend import Legend
from wla_gui.editor.symbols import draw_arrow, draw_placed, mark_at, pen, tint
from wla_gui.editor.viewport import Box, Viewport, box_of
from wla_model.files.gis.building import Built
from wla_model.project.geometry import Point, point_along, polyline
from wla_model.project.graph import main_stem
from wla_model.project.model import GRID_KINDS
from wla_model.project.operations.topology import is_outlet
from wla_model.project.problems import Ref

_MARGINS = QMarginsF(16, 16, 16, 36)
_ARROW_PX = 48  # between arrows
_DRAG_PX = 4
_MOST_MARKS = 2000


def _path(lines: Sequence[Sequence[Point]]) -> QPainterPath:
    if not lines:
        return QPainterPath()
    points = np.concatenate(lines)
    joined = np.ones(len(points), dtype=np.int32)
    joined[np.cumsum([len(line) for line in lines]) - 1] = 0
    path: QPainterPath = arrayToQPath(points[:, 0], points[:, 1], joined)
    return path


class Preview(QWidget):
    """What is kept is in colour, and what is left out is grey. `clicked` gives a point of the drawing."""

    clicked = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.setAccessibleName("Map of the import")
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setMinimumSize(300, 200)
        self.document, self.view = document, Viewport()
        self._box: Box | None = None
        self._fitted = True
        self._pressed: tuple[QPointF, Viewport] | None = None
        self._dragged = False
        self.show_built(None)

    def show_built(self, built: Built | None) -> None:
        """Show an import, or nothing. The view stays while the same ground is shown."""
        self._all, self._kept, self._steps = QPainterPath(), QPainterPath(), np.zeros((0, 4))
        self._stem = QPainterPath()
        self._outlets: list[Point] = []
        self._points: list[Point] = []
        self._marks: list[tuple[Ref, Point]] = []
        if built:
            project = built.imported.project
            lines = {reach.id: polyline(project, reach) for reach in project.reaches}
            self._all, self._kept = _path(built.lines), _path(list(lines.values()))
            self._stem = _path([lines[name] for name in main_stem(project)])
            middles = [(*line[(len(line) - 2) // 2], *line[len(line) // 2]) for line in lines.values()]
            self._steps = np.array(middles).reshape(-1, 4)
            self._outlets = [(node.x, node.y) for node in project.nodes if is_outlet(project, node.id)]
            self._points = built.points[:_MOST_MARKS]
            self._marks = [
                (item.ref, point_along(lines[item.reach], item.at_m / project.reaches[item.reach].length_m))
                for kind in GRID_KINDS
                for item in list(project.table(kind))[:_MOST_MARKS]
            ]
            ground = (self._all if built.lines else self._kept).boundingRect()
            box = box_of([(ground.left(), ground.top()), (ground.right(), ground.bottom())])
            if box != self._box:
                self._box = box
                self.fit()
        self.update()

    def fit(self) -> None:
        """Show everything."""
        self._look(self.view.fitted(self._box, _MARGINS) if self._box else self.view)
        self._fitted = True

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        """Enlarge the map about a pixel, or about its middle."""
        self._look(self.view.zoomed(factor, self.view.rect.center() if about is None else about))

    def _look(self, view: Viewport) -> None:
        self.view, self._fitted = view, False
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.view = replace(self.view, width=self.width(), height=self.height())
        if self._fitted:
            self.fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.25 ** (event.angleDelta().y() / 120), event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed, self._dragged = (event.position(), self.view), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed:
            moved = event.position() - self._pressed[0]
            self._dragged |= moved.manhattanLength() > _DRAG_PX
            if self._dragged:
                self._look(self._pressed[1].panned(moved))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed and not self._dragged and event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit(self.view.to_map(event.position()))
        self._pressed = None

    def paintEvent(self, event: QPaintEvent) -> None:
        view = self.view
        with QPainter(self) as painter:
            painter.fillRect(view.rect, tint("base"))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for path, colour in ((self._all, tint("muted", 0.5)), (self._kept, tint("water"))):
                painter.strokePath(view.transform.map(path), pen(colour, 1 / self.devicePixelRatioF()))
            painter.strokePath(view.transform.map(self._stem), pen(tint("water"), 2.5))
            self._paint_arrows(painter)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(tint("muted"))
            for point in self._points:
                painter.drawEllipse(view.to_screen(point), 2, 2)
            for ref, point in self._marks:
                draw_placed(painter, mark_at(ref, view, point))
            for point in self._outlets[:_MOST_MARKS]:
                cues.ring(painter, view.to_screen(point), 5, "selection")
            if self._box:
                self._paint_legend(painter)
            painter.setPen(pen(tint("border"), 1))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(view.rect)

    def _paint_arrows(self, painter: QPainter) -> None:
        """One in each square of a grid, on the longest step there."""
        view, steps = self.view, self._steps
        west, south, east, north = view.box(view.rect)
        middle, way = (steps[:, :2] + steps[:, 2:]) / 2, steps[:, 2:] - steps[:, :2]
        seen = np.flatnonzero(((middle > (west, south)) & (middle < (east, north))).all(axis=1))
        seen = seen[np.argsort(-np.hypot(*way[seen].T))]
        cells = (middle[seen] * view.scale // _ARROW_PX) @ (1, 1j)
        for n in seen[np.unique(cells, return_index=True)[1]]:
            bearing = float(np.arctan2(way[n, 1], way[n, 0]))
            draw_arrow(painter, view.to_screen(tuple(middle[n])), bearing, tint("water"), 0.7)

    def _paint_legend(self, painter: QPainter) -> None:
        legend = Legend(self.document, self.view, self.font(), None, route=False)
        legend.paint(painter)
        text = "Outlet      Grey is left out"
        left = legend.rect.right() - self.fontMetrics().horizontalAdvance(text) - 10
        cues.ring(painter, QPointF(left - 12, legend.rect.center().y()), 5, "selection")
        painter.setPen(tint("text"))
        painter.drawText(QRectF(legend.rect).adjusted(left, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, text)
