"""The frequency plot: each year's lowest flow, and the curve fitted to them."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF

from wla_gui.document import Document
from wla_gui.forms.clipboard import Block
from wla_gui.plots.axes import COPIED_DIGITS, Axis, figure
from wla_gui.plots.base import Plot
from wla_gui.plots.series import Series
from wla_model.analysis.low_flow import PERIODS
from wla_model.files.gauges.design import Design

_NEAR = 12  # pixels


class _Periods(Axis):
    """Its values are the logarithms of years."""

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        return [(1.0, [at for at in np.log10(PERIODS).tolist() if low <= at <= high])]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [figure(10**value) for value in values]


class FrequencyPlot(Plot):
    """The mouse reads the year of each point."""

    ACROSS = _Periods
    MARGINS = (0.03, 0.03, 0.1, 0.05)

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Low-flow frequency")
        self._design: Design | None = None

    def show_design(self, design: Design) -> None:
        """Plot the minima behind the flow that is wanted."""
        self._design, minima, statistic = design, design.minima, design.statistic
        shown, (periods, fitted) = self.document.unit("flow").shown, minima.curve(statistic.years)
        corner = np.log10([1, statistic.years, statistic.years]), shown(np.array([1, 1, 0]) * design.flow)
        series = [
            Series("Each year's lowest", np.log10(minima.periods), shown(minima.flows), 0, "points"),
            Series("Log-Pearson III", np.log10(periods), shown(fitted), 1),
            Series(f"{statistic}: {self.document.text(design.flow, 'flow')}", *corner, "text", "dash"),
        ]
        self.draw(
            series, "Return period (years)", self.document.heading(f"{statistic.days}-day flow", "flow")
        )

    def hover(self, pixel: QPointF | None) -> None:
        self.show_readout()
        if pixel is None or self._design is None or not self.series:
            return
        minima, (x, y) = self._design.minima, self.pixels(self.series[0].x, self.series[0].y)
        gaps = np.hypot(x - pixel.x(), y - pixel.y())
        if gaps[at := gaps.argmin()] < _NEAR:
            flow, period = self.document.text(minima.flows[at], "flow"), figure(minima.periods[at], 3)
            lines = (f"Beginning in {minima.years[at]}", flow, f"Once in {period} years")
            self.show_readout([(line, None) for line in lines], QPointF(x[at], y[at]))

    def cells(self) -> Block:
        assert self._design is not None
        rows = zip(self._design.minima.years, self._design.minima.periods, self.series[0].y, strict=True)
        return [["Year", *self.headings], *([figure(value, COPIED_DIGITS) for value in row] for row in rows)]
