"""Saves the map as it stands on the canvas, without the pointer's marks."""

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QFrame, QGraphicsScene, QGraphicsView

from wla_gui.editor.canvas import Canvas
from wla_gui.plots.export import image_of, save_image, svg_of


class _Map(QGraphicsView):
    """The canvas as the kind of view that plots are saved from."""

    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self._canvas = canvas
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
        for widget in (self, self.viewport()):  # A hidden view lays its viewport out only later.
            widget.resize(canvas.size())
        self.setScene(QGraphicsScene(canvas.view.rect, self))

    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        self._canvas.paint_afresh(painter)


def save_map(canvas: Canvas) -> None:
    """Ask for a file, and write the map to it as PNG or SVG."""
    view, name = _Map(canvas), f"{canvas.document.project.name} map"
    save_image(canvas, canvas.document, name, lambda: image_of(view), lambda: svg_of(view, name))
    view.deleteLater()
