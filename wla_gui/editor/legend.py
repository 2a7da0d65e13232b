"""The strip along the foot of the canvas: the scale bar, and the key to the colours and marks."""

from PySide6.QtCore import QLocale, QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QLinearGradient, QPainter

from wla_gui.document import Document
from wla_gui.editor.colouring import LEVELS, Colouring, round_step
from wla_gui.editor.symbols import hatching, pen, tint
from wla_gui.editor.viewport import Viewport
from wla_model.project.units import format_number

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_LONGEST_BAR_PX = 100
_RAMP_PX = 110
_SWATCH_PX = 22
_GAP_PX = 6


def scale_bar(document: Document, view: Viewport) -> tuple[float, str]:
    """A round distance in the user's units: its length in pixels, and its text."""
    metres = _LONGEST_BAR_PX / view.scale
    unit = document.unit("distance")
    if unit.shown(metres) < 1:
        unit = document.unit("length")
    shown = round_step(unit.shown(metres))
    text = format_number(shown, decimal=QLocale().decimalPoint())
    return unit.stored(shown) * view.scale, f"{text} {unit.symbol}"


class Legend:
    """One line of parts. Where the canvas is too narrow for them all, the last are left out."""

    def __init__(
        self, document: Document, view: Viewport, font: QFont, colouring: Colouring | None, *, route: bool
    ) -> None:
        self._font, self._metrics, self._colouring = font, QFontMetricsF(font), colouring
        height = self._metrics.height() + 8
        self.rect = QRectF(0, view.height - height, view.width, height)
        self._bar_px, self.scale_text = scale_bar(document, view)
        groups = self._colour_key(document, colouring) if colouring else []
        if route:
            groups.append([("route", ""), ("text", "Profile path")])
        self._parts: list[tuple[str, str]] = []
        room = view.width - _LONGEST_BAR_PX - self._metrics.horizontalAdvance(self.scale_text) - 20
        for group in groups:
            room -= sum(self._width(*part) + _GAP_PX for part in (("gap", ""), *group))
            if room >= 0 or not self._parts:
                self._parts += [("gap", ""), *group]

    def _colour_key(self, document: Document, colouring: Colouring) -> list[list[tuple[str, str]]]:
        variable = colouring.variable
        label = self._metrics.elidedText(variable.label, Qt.TextElideMode.ElideRight, 150)
        low, high = (
            document.number(value, variable.quantity, 3) for value in (colouring.low, colouring.high)
        )
        heading = document.heading(label, variable.quantity)
        groups = [[("text", heading), ("text", low), ("ramp", ""), ("text", high)]]
        if colouring.worst:
            groups.append([("hatching", ""), ("text", "Standard missed")])
        elif colouring.judged:
            groups.append([("good", "Standards met")])
        return groups

    @property
    def texts(self) -> list[str]:
        """The words and numbers of the key."""
        return [text for _, text in self._parts if text]

    def _width(self, kind: str, text: str) -> float:
        return self._metrics.horizontalAdvance(text) or {"ramp": _RAMP_PX, "gap": 4}.get(kind, _SWATCH_PX)

    def paint(self, painter: QPainter) -> None:
        """Paint the scale bar at the left, and the key at the right."""
        painter.fillRect(self.rect, tint("base", 0.88))
        painter.setFont(self._font)
        y, end = self.rect.center().y() + 3, 10 + self._bar_px
        painter.setPen(pen(tint("text"), 1.2))
        painter.drawPolyline([QPointF(10, y - 6), QPointF(10, y), QPointF(end, y), QPointF(end, y - 6)])
        painter.drawText(self.rect.adjusted(end + _GAP_PX, 0, 0, 0), _LEFT, self.scale_text)
        x = self.rect.right() - 4 - sum(self._width(*part) + _GAP_PX for part in self._parts)
        for kind, text in self._parts:
            cell = QRectF(x, self.rect.top(), self._width(kind, text), self.rect.height())
            self._paint_part(painter, kind, text, cell)
            x = cell.right() + _GAP_PX

    def _paint_part(self, painter: QPainter, kind: str, text: str, cell: QRectF) -> None:
        y = cell.center().y()
        if text:
            painter.setPen(tint(kind))
            painter.drawText(cell, _LEFT | Qt.TextFlag.TextDontClip, text)
        elif kind == "ramp" and self._colouring:
            ramp = QLinearGradient(cell.topLeft(), cell.topRight())
            ramp.setStops([(n / (LEVELS - 1), colour) for n, colour in enumerate(self._colouring.colours)])
            painter.setPen(pen(tint("muted"), 1))
            painter.setBrush(ramp)
            painter.drawRoundedRect(QRectF(cell.left(), y - 4.5, cell.width(), 9), 2, 2)
        elif kind == "hatching":
            painter.setPen(hatching())
            painter.drawLine(QPointF(cell.left(), y), QPointF(cell.right(), y))
        elif kind == "route":
            painter.fillRect(QRectF(cell.left(), y - 7, cell.width(), 14), tint("accent", 0.2))
