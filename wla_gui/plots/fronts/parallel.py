"""Parallel coordinates: an axis for each objective, a line for each solution, and a brush on the axes."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPen, QWheelEvent

from wla_gui.forms.clipboard import Block
from wla_gui.plots.axes import figure, round_ticks, span
from wla_gui.plots.base import Keys
from wla_gui.plots.fronts.marks import row_colour
from wla_gui.plots.fronts.picking import PickPlot
from wla_gui.plots.fronts.shades import CURVES, Shades
from wla_gui.plots.fronts.shown import Brush, Shown, figure_of, heading_of, table_of
from wla_gui.plots.lettering import elided, write
from wla_gui.plots.series import Series, paint_of
from wla_gui.studies.controller import StudyController
from wla_gui.studies.solutions import figures_of
from wla_model.hydraulics.arrays import Floats, Indices
from wla_model.project.units import Unit

_GRIP = 14.0  # pixels from an axis within which a drag brushes it
_REACH = 10.0  # pixels within which the mouse is at a line
_NOWHERE = np.empty(0)


class ParallelPlot(PickPlot):
    """The axes are those of `figures`. The keys work on the one whose number is `axis`."""

    def __init__(self, studies: StudyController, brush: Brush) -> None:
        self.figures: list[str] = []
        self.shades: Shades | None = None
        super().__init__(studies, "Parallel axes")
        self.brush, self.axis = brush, 0
        self._spans: list[tuple[float, float]] = []  # in the units shown
        self._heights = np.empty((0, 0))  # of each row on each axis, from 0 to 1
        self._drag: tuple[float, tuple[float, float] | None] | None = None  # from where, and what it moves
        self._dragged = False
        self.box.setMouseEnabled(False, False)
        for side in ("left", "bottom"):
            self.plotItem.hideAxis(side)
        self.popup.removeAction(self.reset_action)

    def show_lines(self, shown: Shown, shades: Shades | None) -> None:
        """Draw every solution across its objectives."""
        self.take(shown)
        self.figures, self.shades = shown.objectives, shades
        self.axis = min(self.axis, len(self.figures) - 1)
        columns = [shown.values(key) for key in self.figures]
        self._spans = [span([values], 0, 0) for values in columns]
        self._heights = np.column_stack(
            [(values - low) / (high - low) for values, (low, high) in zip(columns, self._spans, strict=True)]
        )
        series = [Series("", _NOWHERE, _NOWHERE)]
        series += [
            Series(flag, _NOWHERE, _NOWHERE, "muted", "dash") for flag in sorted(set(shown.flags) - {""})
        ]
        self.draw(series, "", "")

    def _bar(self) -> Shades | None:
        """The colours need a legend unless one of the axes can carry them."""
        return self.shades if self.series and self.shades and self.shades.key not in self.figures else None

    def gutters(self) -> tuple[float, float]:
        bar = self._bar()
        return 0.0, bar.bar_width(self.metrics, self.height() - 50) if bar else 0.0

    def _titles(self) -> list[list[str]]:
        """Each axis's title, in up to three lines."""
        width = (self.width() - 20 - self.gutters()[1]) / max(len(self.figures), 1) - 4
        titles = []
        for key in self.figures:
            lines = [""]
            for word in heading_of(self.document, key).split():
                if (
                    lines[-1]
                    and len(lines) < 3
                    and self.metrics.horizontalAdvance(f"{lines[-1]} {word}") > width
                ):
                    lines.append("")
                lines[-1] = f"{lines[-1]} {word}".lstrip()
            titles.append([elided(self.metrics, text, width) for text in lines])
        return titles

    def headroom(self) -> float:
        return max(map(len, self._titles()), default=1) * self.metrics.height() + 10

    def area(self) -> QRectF:
        return super().area().adjusted(0, 0, 0, -10)

    def _xs(self) -> Floats:
        area, count = self.area(), len(self.figures)
        return area.left() + (np.arange(count) + 0.5) * area.width() / count

    def _ys(self) -> Floats:
        return self.area().bottom() - self._heights * self.area().height()

    def _unit(self, axis: int) -> Unit:
        return self.document.unit(figure_of(self.figures[axis]).quantity)

    def pixel_at(self, axis: int, value: float) -> QPointF:
        """Where a value, in the unit shown, is on an axis."""
        area, (low, high) = self.area(), self._spans[axis]
        return QPointF(self._xs()[axis], area.bottom() - (value - low) / (high - low) * area.height())

    def _stored_at(self, y: float) -> float:
        area, (low, high) = self.area(), self._spans[self.axis]
        return self._unit(self.axis).stored(low + (area.bottom() - y) / area.height() * (high - low))

    def pixel_of(self, row: int) -> QPointF:
        return QPointF(self._xs()[self.axis], self._ys()[row, self.axis])

    def _axis_at(self, pixel: QPointF) -> int | None:
        gaps = np.abs(self._xs() - pixel.x())
        return int(gaps.argmin()) if gaps.min() <= _GRIP else None

    def row_at(self, pixel: QPointF) -> int | None:
        """The nearest line, with those in the brush before the rest."""
        xs, ys = self._xs(), self._ys()
        if not xs[0] - _GRIP <= pixel.x() <= xs[-1] + _GRIP:
            return None
        left = int(np.clip(np.searchsorted(xs, pixel.x()) - 1, 0, len(xs) - 2))
        slopes = (ys[:, left + 1] - ys[:, left]) / (xs[left + 1] - xs[left])
        along = np.clip(pixel.x(), xs[0], xs[-1]) - xs[left]
        gaps = np.abs(ys[:, left] + slopes * along - pixel.y()) / np.hypot(1, slopes)
        gaps += np.where(self.brush.lit(self.shown), 0, _REACH * 0.7)
        return int(gaps.argmin()) if gaps.min() <= _REACH else None

    def hover(self, pixel: QPointF | None) -> None:
        super().hover(pixel)
        if pixel is not None and self._axis_at(pixel) is not None:
            self.viewport().setCursor(Qt.CursorShape.SizeVerCursor)
        if pixel is not None:
            self.read(self.under, pixel)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        self._drag, self._dragged = None, False
        axis = self._axis_at(event.position()) if self.series else None
        if axis is not None and event.button() == Qt.MouseButton.LeftButton:
            self.axis, y = axis, event.position().y()
            ends = self.brush.ranges.get(self.figures[axis])
            self._drag = y, ends if ends and ends[0] <= self._stored_at(y) <= ends[1] else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if self._drag is None or not self.series or not event.buttons() & Qt.MouseButton.LeftButton:
            return
        (start, moved), y = self._drag, event.position().y()
        self._dragged |= abs(y - start) >= 5
        if self._dragged:
            first, last = self._stored_at(start), self._stored_at(y)
            ends = (moved[0] + last - first, moved[1] + last - first) if moved else (first, last)
            self.brush.put(self.figures[self.axis], ends)

    def click(self, pixel: QPointF) -> None:
        if not self._dragged:
            super().click(pixel)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.series and (axis := self._axis_at(event.position())) is not None:
            self.brush.put(self.figures[axis], None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def order(self) -> tuple[Indices, Sequence[bool] | None]:
        rows = np.argsort(self._heights[:, self.axis], kind="stable")
        return rows, self.brush.lit(self.shown, but=self.figures[self.axis]).tolist()

    def _turn(self, step: int) -> None:
        self.axis = (self.axis + step) % len(self.figures)
        self.read(self.shown.picked)

    def _end_brush(self, *, top: bool) -> None:
        """Put one end of the brush at the picked solution."""
        key, row = self.figures[self.axis], self.shown.picked
        if row is None:
            self.document.notice.emit("Pick a solution with Up or Down first. The brush ends at it.")
            return
        value = float(self.shown.columns[key][row])
        low, high = self.brush.ranges.get(key, (-np.inf, np.inf))
        least, most = (self._unit(self.axis).stored(end) for end in self._spans[self.axis])
        low, high = (low if -np.inf < low <= value else least), (high if value <= high < np.inf else most)
        self.brush.put(key, (low, value) if top else (value, high))

    def keys(self) -> Keys:
        unused = ("+", "=", "Shift++", "-", "Shift+Left", "Shift+Right", "Shift+Up", "Shift+Down")
        return {key: act for key, act in super().keys().items() if key not in unused} | {
            "Left": partial(self._turn, -1),
            "Right": partial(self._turn, 1),
            "Up": partial(self.walk, 1),
            "Down": partial(self.walk, -1),
            "B": partial(self._end_brush, top=False),
            "T": partial(self._end_brush, top=True),
            "Del": partial(self.brush.put, self.figures[self.axis], None),
            "Shift+Del": self.brush.clear,
        }

    def paint_over(self, painter: QPainter) -> None:
        xs, ys, lit = self._xs().tolist(), self._ys().tolist(), self.brush.lit(self.shown)

        def trace(row: int, colour: QColor, width: float) -> None:
            dashes = Qt.PenStyle.DashLine if self.shown.flags[row] else Qt.PenStyle.SolidLine
            painter.setPen(QPen(colour, width, dashes))
            painter.drawLines(
                [QLineF(xs[n], ys[row][n], xs[n + 1], ys[row][n + 1]) for n in range(len(xs) - 1)]
            )

        few = lit.sum() <= 40
        for row in np.argsort(lit, kind="stable").tolist():
            colour = QColor(row_colour(self.shades, row, lit=lit[row]))
            colour.setAlpha(min(colour.alpha(), 255 if few else 170))
            trace(row, colour, 1.5 if few and lit[row] else 1.0)
        if self.under is not None and not self.exporting:
            trace(self.under, paint_of("text"), 2.0)
        if (picked := self.shown.picked) is not None:
            trace(picked, paint_of("text"), 4.6)
            trace(picked, paint_of("selection"), 3.0)
        self._paint_asides(painter)
        for axis, title in enumerate(self._titles()):
            self._paint_axis(painter, axis, title)
        if bar := self._bar():
            bar.paint_bar(painter, self.area().right() + 8, self.area(), self.height() - 50)

    def _paint_asides(self, painter: QPainter) -> None:
        """A dotted line for each pin and the trial, held to the axes' ends. The one on show is bold."""
        for one in self.shown.asides:
            points = [
                self.pixel_at(
                    axis, float(np.clip(self._unit(axis).shown(figures_of(one)[key]), *self._spans[axis]))
                )
                for axis, key in enumerate(self.figures)
                if key in figures_of(one)
            ]
            on_show = one is self.studies.solution
            colour, width = ("selection", 3.5) if on_show else ("text", 2.0)
            painter.setPen(
                QPen(paint_of(colour), width, Qt.PenStyle.SolidLine if on_show else Qt.PenStyle.DotLine)
            )
            painter.drawPolyline(points)

    def _band(self, axis: int, low: float, high: float, width: float) -> QRectF:
        """The part of an axis between two values that are in the unit shown."""
        top, bottom = (self.pixel_at(axis, float(np.clip(end, *self._spans[axis]))) for end in (high, low))
        return QRectF(top.x() - width / 2, top.y(), width, bottom.y() - top.y())

    def _paint_axis(self, painter: QPainter, axis: int, title: Sequence[str]) -> None:
        area, x, height = self.area(), self._xs()[axis], self.metrics.height()
        key, shades = self.figures[axis], self.shades
        active = axis == self.axis and self.hasFocus() and not self.exporting
        for row, text in enumerate(title):
            left, top = (
                x - self.metrics.horizontalAdvance(text) / 2,
                area.top() - self.headroom() + row * height,
            )
            write(painter, QRectF(left, top, 1, height), text, "accent" if active else "text")
        painter.setPen(QPen(paint_of("accent" if active else "muted"), 2.0 if active else 1.2))
        painter.drawLine(QLineF(x, area.top() - 4, x, area.bottom() + 4))
        if shades and shades.key == key and shades.mode != CURVES:
            for level, colour in enumerate(shades.colours):
                band = self._band(axis, shades.edges[level], shades.edges[level + 1], 6)
                painter.fillRect(band.adjusted(0, -0.7, 0, 0), colour)  # overlapping, or seams would show
        if ends := self.brush.ranges.get(key):
            low, high = map(self._unit(axis).shown, ends)
            painter.setPen(QPen(paint_of("accent"), 1.4))
            painter.setBrush(paint_of("accent", 60))
            painter.drawRect(self._band(axis, low, high, 16).adjusted(0, -1, 0, 1))
        for tick in round_ticks(*self._spans[axis], min(int(area.height() / 26), 8)):
            text, at = figure(tick, 7), self.pixel_at(axis, tick)
            width = self.metrics.horizontalAdvance(text)
            outside_right = axis == len(self.figures) - 1
            box = QRectF(x + 10 if outside_right else x - 10 - width, at.y() - height / 2, width, height)
            painter.fillRect(box.adjusted(-2, 1, 2, -1), paint_of("base", 215))
            write(painter, box, text, "muted")
            painter.drawLine(QLineF(x - 5, at.y(), x + 5, at.y()))

    def cells(self) -> Block:
        """The solutions that are within the brush."""
        pairs = zip(self.shown.records(), self.brush.lit(self.shown), strict=True)
        return table_of([record for record, lit in pairs if lit])
