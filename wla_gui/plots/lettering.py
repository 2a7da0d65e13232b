"""The text around and over a plot. It is all painted as plain text, in pixels."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from wla_gui.plots.series import Colour, Series, paint_of

Readout = Sequence[tuple[str, Series | None]]
"""Lines of text, each with the series whose key stands before it."""

_SAMPLE = 16.0
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


def elided(metrics: QFontMetricsF, text: str, width: float) -> str:
    """The text, shortened in its middle to fit a width."""
    return metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, width)


def write(painter: QPainter, box: QRectF, text: str, colour: Colour = "text") -> None:
    """One line of text."""
    painter.setPen(paint_of(colour))
    painter.drawText(box, _LEFT | Qt.TextFlag.TextDontClip, text)


def paint_entry(painter: QPainter, box: QRectF, text: str, series: Series | None) -> None:
    """A line of a legend or a read-out."""
    if series is not None:
        series.paint_sample(painter, QRectF(box.left(), box.top(), _SAMPLE, box.height()))
    write(painter, box.adjusted(_SAMPLE + 4 if series else 0, 0, 0, 0), text)


def lay_out_legend(
    metrics: QFontMetricsF, series: Iterable[Series], width: float
) -> list[tuple[QRectF, str, Series]]:
    """The place of each entry, in as many rows as the width needs."""
    entries, x, y = [], 8.0, 3.0
    for one in series:
        if text := elided(metrics, one.label, width - 40):
            size = _SAMPLE + 4 + metrics.horizontalAdvance(text)
            if x + size > width - 4 and x > 8:
                x, y = 8.0, y + metrics.height()
            entries.append((QRectF(x, y, size, metrics.height()), text, one))
            x += size + 10
    return entries


def lay_out_title(metrics: QFontMetricsF, heading: str, length: float) -> list[str]:
    """An axis's title in one line, or with its unit on a second if one is too short."""
    label, bracket, unit = heading.rpartition(" (")
    fits = metrics.horizontalAdvance(heading) <= length or not bracket
    return [elided(metrics, text, length) for text in ([heading] if fits else [label, f"({unit}"])]


def paint_titles(painter: QPainter, whole: QRectF, area: QRectF, across: str, up: Sequence[str]) -> None:
    """The axes' titles, centred on the data as far as the room allows."""
    metrics = QFontMetricsF(painter.font())
    across = elided(metrics, across, area.width())
    left = area.center().x() - metrics.horizontalAdvance(across) / 2
    write(
        painter, QRectF(left, whole.bottom() - metrics.height() - 2, area.width(), metrics.height()), across
    )
    painter.save()
    painter.rotate(-90)
    for row, text in enumerate(up):
        length = metrics.horizontalAdvance(text)
        foot = max(area.center().y() + length / 2, whole.top() + length)
        write(painter, QRectF(-foot, 4 + row * metrics.height(), length, metrics.height()), text)
    painter.restore()


def paint_readout(painter: QPainter, area: QRectF, point: QPointF, lines: Readout) -> None:
    """A box of values beside a point, on the side that has more room."""
    metrics = QFontMetricsF(painter.font())
    lines = [(elided(metrics, text, area.width() * 0.7), series) for text, series in lines]
    width = max(metrics.horizontalAdvance(text) + (_SAMPLE + 4 if series else 0) for text, series in lines)
    box = QRectF(0, 0, width + 12, len(lines) * metrics.height() + 8)
    left = point.x() + 14 if point.x() < area.center().x() else point.x() - 14 - box.width()
    top = min(point.y() + 10, area.bottom() - box.height() - 2)
    box.moveTo(max(2.0, min(left, area.right() - box.width())), max(2.0, top))
    painter.setPen(paint_of("border"))
    painter.setBrush(paint_of("base", 235))
    painter.drawRoundedRect(box, 4, 4)
    for row, (text, series) in enumerate(lines):
        line = QRectF(box.left() + 6, box.top() + 4 + row * metrics.height(), width, metrics.height())
        paint_entry(painter, line, text, series)


def paint_strip(painter: QPainter, strip: QRectF, entries: Readout) -> None:
    """Values side by side in one line. The first entry, which says where, gives way to the others."""
    metrics = QFontMetricsF(painter.font())
    widths = [
        metrics.horizontalAdvance(text) + (_SAMPLE + 4 if series else 0) + 10 for text, series in entries
    ]
    title = elided(metrics, entries[0][0], max(strip.width() - sum(widths[1:]) - 20, 50))
    widths[0] = metrics.horizontalAdvance(title) + 14
    painter.fillRect(strip, paint_of("window"))
    left = max(strip.left() + 6, strip.center().x() - sum(widths) / 2)
    for (text, series), width in zip([(title, None), *entries[1:]], widths, strict=True):
        paint_entry(painter, QRectF(left, strip.top(), width, strip.height()), text, series)
        left += width


class Labels:
    """Gives each label the first of its places that is free, or none."""

    def __init__(self, room: QRectF) -> None:
        self._room = room
        self.taken: list[QRectF] = []

    def place(self, places: Iterable[QRectF]) -> QRectF | None:
        """Take a place, moved sideways if it would stick out of the room."""
        for box in places:
            box.moveLeft(max(self._room.left(), min(box.left(), self._room.right() - box.width())))
            spaced = box.adjusted(-4, 0.5, 4, -0.5)
            if self._room.contains(box) and not any(spaced.intersects(other) for other in self.taken):
                self.taken.append(box)
                return box
        return None
