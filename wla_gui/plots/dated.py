"""One series, plotted against dates."""

import html
import math
from collections.abc import Sequence
from datetime import date, datetime, timedelta

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QVBoxLayout, QWidget

from wla_gui.plots.axes import Axis
from wla_gui.plots.export import offer_saving
from wla_gui.theme import theme

_LABEL_WIDTH = 85
_MONTH = 30.44
_MARKED = 60  # more points than this are drawn as a bare line


def date_text(day_zero: str, day: float) -> str:
    """The date of a day, with the time unless that is midnight. Empty outside the calendar."""
    try:
        moment = datetime.fromisoformat(day_zero) + timedelta(days=day)
    except OverflowError:
        return ""
    return moment.isoformat(" ", "minutes").removesuffix(" 00:00")


class DateAxis(Axis):
    """Its values are days from `day_zero`, and its ticks whole days, months or years."""

    day_zero = "2001-01-01"

    def count_from(self, day_zero: str) -> None:
        """Take another date for day 0."""
        self.day_zero, self.picture = day_zero, None

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        zero, least = (
            date.fromisoformat(self.day_zero).toordinal(),
            (high - low) * _LABEL_WIDTH / max(size, 1),
        )
        low, high = max(low, 1 - zero), min(high, date.max.toordinal() - zero)
        if low >= high:
            return []
        if least <= 14:
            step = next(step for step in (1, 2, 7, 14) if step >= least)
            return [(step, list(range(math.ceil(low / step) * step, math.floor(high) + 1, step)))]
        steps = (1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200)
        months = next((step for step in steps if step * _MONTH >= least * (0.6 if step > 6 else 0.8)), 12000)
        first, last = (date.fromordinal(zero + int(day)).year for day in (low, high))
        counted = range(first * 12 // months * months, last * 12 + 12, months)
        days = (date(at // 12, at % 12 + 1, 1).toordinal() - zero for at in counted if at >= 12)
        return [(months * _MONTH, [day for day in days if low <= day <= high])]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        length = 4 if spacing > 360 else 7 if spacing > 30 else 10
        return [date_text(self.day_zero, value)[:length] for value in values]


class DatedPlot(QWidget):
    """It is only to be looked at. With `days`, an axis at the top counts the days too."""

    def __init__(self, *, days: bool = False) -> None:
        super().__init__()
        self._dates = DateAxis("bottom")
        axes = {"bottom": self._dates, "left": Axis("left")} | ({"top": Axis("top")} if days else {})
        self._titles = {"bottom": "Date", "left": ""} | ({"top": "Time (d)"} if days else {})
        self.plot = pg.PlotWidget(enableMenu=False, axisItems=axes)
        self.plot.hideButtons()
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.plot.getPlotItem().setContentsMargins(0, 8, 20, 0)
        self.curve, self.marks = self.plot.plot(), pg.ScatterPlotItem(size=7, pen=None)
        self.plot.addItem(self.marks)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.plot)
        offer_saving(self, self.plot, "Series")
        self._few, self._mark_colour = True, "accent"
        theme().changed.connect(self._colour)
        self._colour()

    def show_rows(
        self,
        title: str,
        day_zero: str,
        rows: Sequence[tuple[float, float]],
        *,
        held: bool,
        marked: bool = False,
    ) -> None:
        """Draw rows of day and value, which NaN breaks. `held` draws steps."""
        line = list(rows)
        if held:
            ends = [day for day, _ in rows[1:]] + [day for day, _ in rows[-1:]]
            line = [(x, value) for (day, value), end in zip(rows, ends, strict=True) for x in (day, end)]
        self._titles["left"] = title
        self._dates.count_from(day_zero)
        self._few = len(rows) <= _MARKED
        self.curve.setData([x for x, _ in line], [y for _, y in line], connect="finite")
        self.mark(rows if marked and self._few else ())
        first, last = (rows[0][0], rows[-1][0]) if rows else (0, 1)
        self.plot.setXRange(first, last if last > first else first + 1, padding=0.02)
        self.plot.setYRange(0, max((y for _, y in rows if y > 0), default=1), padding=0.06)

    def mark(self, points: Sequence[tuple[float, float]], colour: str = "accent") -> None:
        """Put dots on the line, in one of the theme's colours."""
        self._mark_colour = colour
        self.marks.setData([x for x, _ in points], [y for _, y in points])
        self._colour()

    def _colour(self) -> None:
        colours = theme().colours
        self.plot.setBackground(colours.base)
        for side, title in self._titles.items():
            axis = self.plot.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setPen(colours.border)
            axis.setTextPen(colours.muted)
            axis.setLabel(html.escape(title), color=colours.muted)
        self.curve.setPen(pg.mkPen(colours.accent, width=2 if self._few else 1))
        self.marks.setBrush(getattr(colours, self._mark_colour))
