"""What is painted over the network for a moment: snaps, highlights, grips and short notes."""

from collections.abc import Iterable

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter

from wla_gui.editor.picking import SNAP_PX, Handle, Picker
from wla_gui.editor.symbols import draw_halo, mark_of, pen, tint
from wla_gui.editor.viewport import Viewport
from wla_model.project.operations.drawing import Anchor
from wla_model.project.problems import Ref

_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap


def highlight(painter: QPainter, picker: Picker, ref: Ref, colour: str = "selection") -> None:
    """Light up an element."""
    scene, view = picker.scene, picker.view
    if ref.kind == "reaches":
        painter.setPen(pen(tint(colour, 0.3), 13))
        painter.drawPolyline(view.transform.map(scene.shapes[ref.id].polygon))
    else:
        draw_halo(painter, mark_of(scene, view, ref), tint(colour, 0.35))


def ring(painter: QPainter, at: QPointF, radius: float, colour: str) -> None:
    """A ring that shows on any ground."""
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for stroke in (pen(tint("base"), 4.5), pen(tint(colour), 2.2)):
        painter.setPen(stroke)
        painter.drawEllipse(at, radius, radius)


def snap(painter: QPainter, picker: Picker, anchor: Anchor, *, refused: bool = False) -> None:
    """Show what the pointer has snapped to, if anything, and strike it out if that will not do."""
    if anchor.on is None:
        return
    colour, at = "error" if refused else "good", picker.view.to_screen(anchor.point)
    highlight(painter, picker, anchor.on, colour)
    ring(painter, at, SNAP_PX - 1, colour)
    if refused:
        painter.drawLine(at + QPointF(-7, 7), at + QPointF(7, -7))
    else:
        ring(painter, at, 2, colour)


def grips(painter: QPainter, view: Viewport, handles: Iterable[Handle]) -> None:
    """A square on each bend, and a plus where one can be pulled out."""
    painter.setPen(pen(tint("text"), 1.1))
    painter.setBrush(tint("base"))
    for handle in handles:
        at = view.to_screen(handle.point)
        if handle.is_bend:
            painter.drawRect(QRectF(at - QPointF(3.5, 3.5), at + QPointF(3.5, 3.5)))
        else:
            painter.drawEllipse(at, 4.5, 4.5)
            for arm in (QPointF(2, 0), QPointF(0, 2)):
                painter.drawLine(at - arm, at + arm)


def cross_hair(painter: QPainter, at: QPointF) -> None:
    """The pointer that the arrow keys move."""
    for stroke in (pen(tint("base"), 4), pen(tint("text"), 1.5)):
        painter.setPen(stroke)
        for arm in (QPointF(1, 0), QPointF(-1, 0), QPointF(0, 1), QPointF(0, -1)):
            painter.drawLine(at + arm * 4, at + arm * 14)


def _measure(font: QFont, text: str, width: float) -> QRectF:
    rect = QFontMetricsF(font).boundingRect(QRectF(0, 0, width, 1e4), _CENTRED, text)
    return QRectF(0, 0, min(rect.width(), width) + 16, rect.height() + 7)


def _card(painter: QPainter, rect: QRectF, text: str, colour: str) -> None:
    """Plain text in a frame."""
    painter.setPen(pen(tint(colour), 1))
    painter.setBrush(tint("window", 0.95))
    painter.drawRoundedRect(rect, 5, 5)
    painter.setPen(tint("text"))
    painter.drawText(rect.adjusted(6, 0, -6, 0), _CENTRED, text)


def note(painter: QPainter, view: Viewport, at: QPointF, text: str, colour: str = "border") -> None:
    """A few words near a point, kept on the canvas."""
    rect = _measure(painter.font(), text, 320)
    rect.moveTopLeft(at + QPointF(16, 18))
    if rect.right() > view.width:
        rect.moveRight(max(at.x() - 16, rect.width()))
    if rect.bottom() > view.height:
        rect.moveBottom(at.y() - 18)
    _card(painter, rect, text, colour)


def banner(painter: QPainter, view: Viewport, text: str) -> None:
    """A line at the top of the canvas."""
    rect = _measure(painter.font(), text, view.width - 40)
    _card(painter, rect.translated((view.width - rect.width()) / 2, 6), text, "accent")


def welcome(painter: QPainter, view: Viewport, title: str, text: str) -> None:
    """What to do, in the middle of an empty canvas."""
    painter.save()
    body, middle = painter.font(), view.height / 2 - 24
    large = QFont(body)
    large.setPointSizeF(body.pointSizeF() * 1.7)
    painter.setFont(large)
    painter.setPen(tint("text"))
    painter.drawText(
        QRectF(0, 0, view.width, middle), Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom, title
    )
    painter.setFont(body)
    painter.setPen(tint("muted"))
    below = QRectF(20, middle + 10, view.width - 40, view.height)
    painter.drawText(below, Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap, text)
    painter.restore()
