"""An outfall's removal in each month of the year: its mean over the years, and its deviation."""

from collections.abc import Mapping

import numpy as np
from PySide6.QtCore import QLineF
from PySide6.QtGui import QPainter, QPen

from wla_gui.document import Document
from wla_gui.forms.clipboard import Block
from wla_gui.plots.axes import COPIED_DIGITS, figure
from wla_gui.plots.curves import CurvePlot
from wla_gui.plots.series import Series, paint_of
from wla_model.files.sheets import protect
from wla_model.hydraulics.arrays import Floats
from wla_model.project.months import NAMES

_MONTHS = np.arange(12.0)


class ByMonthPlot(CurvePlot):
    """The bars of one source. Its copied data hold every source."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, "By month")
        self._all: Mapping[str, tuple[Floats, Floats]] = {}
        self._shown: tuple[Floats, ...] = ()
        self.box.setMouseEnabled(x=False, y=False)
        self.plotItem.getAxis("bottom").setTicks([list(enumerate(NAMES))])

    def show_months(self, sources: Mapping[str, tuple[Floats, Floats]], name: str, label: str) -> None:
        """Each source has its mean and its standard deviation, as fractions."""
        unit = self.document.unit("fraction")
        self._all = {one: (unit.shown(mean), unit.shown(spread)) for one, (mean, spread) in sources.items()}
        (mean, spread), self.symbols = self._all[name], ("", unit.symbol)
        known = np.isfinite(mean)
        series = [
            Series(title, _MONTHS[known] + shift, values[known], colour, "bars", width=0.38)
            for title, values, colour, shift in (
                ("Mean", mean, 0, -0.2),
                ("Standard deviation", spread, 1, 0.2),
            )
        ]
        self._shown = mean, spread
        self.draw(series, "Month", self.document.heading(label, "fraction"))

    def extent(self) -> tuple[tuple[float, float], tuple[float, float]]:
        top = max((float(one.y.max()) for one in self.series), default=0.0)
        return (-0.6, 11.6), (0.0, 1.1 * top or 100.0)

    def title_at(self, x: float) -> str:
        return NAMES[round(x)] + ("" if self._values(x) else " is not in the time run")

    def _values(self, x: float) -> list[tuple[Series, float]]:
        values = (float(one[round(x)]) for one in self._shown)
        return [(one, y) for one, y in zip(self.series, values, strict=True) if np.isfinite(y)]

    def point_at(self, x: float | None) -> None:
        self.set_cursor(None if x is None else float(min(max(round(x), 0), 11)))

    def _step(self, share: float) -> None:
        months = share * 12 if abs(share) >= 1 else np.sign(share)
        self.point_at(0.0 if self.cursor_x is None and share < 1 else (self.cursor_x or 0.0) + months)

    def paint_over(self, painter: QPainter) -> None:
        if self.cursor_x is not None and not self.exporting:
            x, area = self.pixels(self.cursor_x, 0.0)[0], self.area()
            painter.setPen(QPen(paint_of("muted"), 1))
            painter.drawLine(QLineF(x, area.top(), x, area.bottom()))

    def cells(self) -> Block:
        rows = [
            [
                protect(name),
                self.document.heading(label, "fraction"),
                *(figure(value, COPIED_DIGITS) if np.isfinite(value) else "" for value in values),
            ]
            for name, pair in self._all.items()
            for label, values in zip(("Mean", "Standard deviation"), pair, strict=True)
        ]
        return [["Outfall", "Figure", *NAMES], *rows]
