"""Curves over one axis, with a cursor that reads them all."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Signal
from PySide6.QtGui import QFocusEvent, QPainter, QPen

from wla_gui.document import Document
from wla_gui.plots.axes import figure
from wla_gui.plots.base import Keys, Plot
from wla_gui.plots.lettering import paint_strip
from wla_gui.plots.series import Series, paint_of
from wla_model.hydraulics.arrays import Floats
from wla_model.quality.results import Simulation


def standard_series(x: Floats, low: Floats, high: Floats) -> list[Series]:
    """A line for each bound of a standard that is set anywhere."""
    bounds = {name: y for name, y in (("least", low), ("most", high)) if np.isfinite(y).any()}
    return [
        Series("Standard" if len(bounds) == 1 else f"Standard ({name})", x, y, "error", "dash")
        for name, y in bounds.items()
    ]


def result_labels(simulation: Simulation) -> dict[str, str]:
    """The label of each result of a simulation, constituents first."""
    project = simulation.project
    return {key: project.variable(key).label for key in (*project.constituents(), *simulation.values)}


class CurvePlot(Plot):
    """The mouse or the arrow keys move the cursor. `symbols` are the axes' units, for its read-out."""

    pointed = Signal(object)  # the user has moved the cursor to this x, or taken it away
    chosen = Signal(float)  # the user has clicked at this x, or pressed Enter there

    def __init__(self, document: Document, title: str) -> None:
        self.cursor_x: float | None = None
        self.marked_x: float | None = None
        super().__init__(document, title)
        self.symbols = ("", "")

    def draw(self, series: Sequence[Series], across: str, up: str) -> None:
        super().draw(series, across, up)
        self.set_cursor(self.cursor_x)

    def title_at(self, x: float) -> str:
        """The start of the read-out."""
        return f"{figure(x)} {self.symbols[0]}"

    def _values(self, x: float) -> list[tuple[Series, float]]:
        curves = [one for one in self.series if one.label and one.style not in ("band", "points")]
        values = [(one, float(np.interp(x, one.x, one.y))) for one in curves if one.x[0] <= x <= one.x[-1]]
        return [(one, y) for one, y in values if math.isfinite(y)]

    def set_cursor(self, x: float | None) -> None:
        """Read the curves at this x, or nowhere."""
        self.cursor_x = x
        if x is None or not self.series:
            self.show_readout()
            return
        lines: list[tuple[str, Series | None]] = [(self.title_at(x), None)]
        lines += [(figure(y), one) for one, y in self._values(x)]
        self.show_readout(
            [*lines, (self.symbols[1], None)], QPointF(self.pixels(x, 0.0)[0], self.area().center().y())
        )

    def paint_readout(self, painter: QPainter) -> None:
        height = self.metrics.height() + 2  # over the axis's title, where it hides no curve
        paint_strip(painter, QRectF(0, self.height() - height, self.width(), height), self.readout)

    def point_at(self, x: float | None) -> None:
        """Move the cursor for the user, within the curves."""
        if x is not None:
            x = float(np.clip(round(x, 9), self.series[0].x[0], self.series[0].x[-1]))
        if x is not None or self.cursor_x is not None:
            self.set_cursor(x)
            self.pointed.emit(x)

    def hover(self, pixel: QPointF | None) -> None:
        inside = pixel is not None and self.area().adjusted(-4, -self.headroom(), 4, 0).contains(pixel)
        self.point_at(self.box.mapSceneToView(pixel).x() if inside else None)

    def click(self, pixel: QPointF) -> None:
        self.hover(pixel)
        self._choose()

    def _choose(self) -> None:
        if self.cursor_x is not None:
            self.chosen.emit(self.cursor_x)

    def _step(self, share: float) -> None:
        left, right = self.box.viewRange()[0]
        start = left if self.cursor_x is None else self.cursor_x
        self.point_at(min(max(start + share * (right - left), left), right))

    def keys(self) -> Keys:
        steps = {"Left": -0.01, "Right": 0.01, "PgUp": -0.1, "PgDown": 0.1, "Home": -1.0, "End": 1.0}
        keys: Keys = {key: partial(self._step, share) for key, share in steps.items()}
        keys |= {"Return": self._choose, "Enter": self._choose, "Esc": partial(self.point_at, None)}
        return super().keys() | keys

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.hover(None)

    def paint_over(self, painter: QPainter) -> None:
        area = self.area()
        cursor = None if self.exporting else self.cursor_x
        painter.save()
        painter.setClipRect(area.adjusted(-4, 0, 4, 0))
        for x, pen in ((self.marked_x, QPen(paint_of("text"), 1.5)), (cursor, QPen(paint_of("muted"), 1))):
            if x is not None:
                at = self.pixels(x, 0.0)[0]
                painter.setPen(pen)
                painter.drawLine(QPointF(at, area.top()), QPointF(at, area.bottom()))
        painter.setPen(paint_of("base"))
        for one, y in () if cursor is None else self._values(cursor):
            painter.setBrush(paint_of(one.colour))
            painter.drawEllipse(QPointF(*self.pixels(cursor, y)), 3.5, 3.5)
        painter.restore()
