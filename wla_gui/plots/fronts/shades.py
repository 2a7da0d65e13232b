"""Colours solutions by one of their figures: smoothly, in classes, or by the curve that they are on."""

import functools
import math
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from wla_gui.plots.axes import figure, round_ticks, span
from wla_gui.plots.fronts.shown import Shown, figure_of, heading_of
from wla_gui.plots.lettering import lay_out_title, write
from wla_gui.theme import theme
from wla_model.hydraulics.arrays import Floats, Indices

PLAIN, CLASSES, CURVES = "plain", "classes", "curves"

_LEVELS = 32
_PAPER_WIDTH = 4.0  # of the equity classes in Saadatpour et al. (2019)
_MOST_CLASSES = 10
_BAR = 9.0


@functools.cache
def _ramp(count: int, dark: bool) -> tuple[QColor, ...]:
    """Viridis, without the end that the background would swallow."""
    ends = (0.3, 0.92) if dark else (0.0, 0.9)
    table = pg.colormap.get("viridis").map(np.linspace(*ends, count), mode="byte")
    return tuple(QColor(*row[:3]) for row in table.tolist())


def class_edges(values: Floats) -> Floats:
    """The edges of classes 4 wide, or of another round width if those would be under 3 or over 10."""
    low, high = max(float(values.min()), 0.0), max(float(values.max()), 1e-6)

    def edges(width: float) -> range:
        first = math.floor(low / width)
        return range(first, max(math.floor(high / width), first) + 2)

    width = _PAPER_WIDTH
    if not 3 <= len(edges(width)) - 1 <= _MOST_CLASSES:
        power = 10.0 ** math.floor(math.log10(max(high - low, high / 100) / _MOST_CLASSES))
        width = next(
            step * power for step in (1, 2, 4, 5, 10, 20) if len(edges(step * power)) - 1 <= _MOST_CLASSES
        )
    return np.asarray(np.array(edges(width), dtype=float) * width)


@dataclass(frozen=True, eq=False)
class Shades:
    """Each row's level. Level n lies between edges n and n + 1, or for `CURVES` at edge n. Units are as shown."""

    mode: str
    key: str
    heading: str
    edges: Floats
    levels: Indices

    @property
    def colours(self) -> tuple[QColor, ...]:
        """One for each level."""
        return _ramp(len(self.edges) - (self.mode != CURVES), theme().dark)

    def class_of(self, row: int) -> str:
        """Such as "4–8"."""
        return "–".join(figure(edge) for edge in self.edges[self.levels[row] :][:2])

    def _marks(self, height: float, metrics: QFontMetricsF) -> Floats:
        most = max(int(height / (metrics.height() + 1)), 2)
        if self.mode == CLASSES:
            return self.edges[:: math.ceil((len(self.edges) - 1) / most)]
        return round_ticks(self.edges[0], self.edges[-1], min(most // 2 + 1, 8))

    def _numbers_width(self, metrics: QFontMetricsF) -> float:
        marks = self.edges if self.mode == CLASSES else round_ticks(self.edges[0], self.edges[-1], 8)
        return max((metrics.horizontalAdvance(figure(mark, 6)) for mark in marks), default=0.0)

    def bar_width(self, metrics: QFontMetricsF, height: float) -> float:
        """The room that `paint_bar` takes, in a plot of some height."""
        lines = len(lay_out_title(metrics, self.heading, height))
        return _BAR + 6 + self._numbers_width(metrics) + lines * metrics.height()

    def paint_bar(self, painter: QPainter, left: float, area: QRectF, height: float) -> None:
        """The legend: a bar of the colours as tall as the data, with its numbers and its title."""
        metrics, colours = QFontMetricsF(painter.font()), self.colours
        step, (low, high) = area.height() / len(colours), self.edges[[0, -1]]
        gap = 1.0 if self.mode == CLASSES else -0.7
        for level, colour in enumerate(colours):
            painter.fillRect(QRectF(left, area.bottom() - (level + 1) * step, _BAR, step - gap), colour)
        for mark in self._marks(area.height(), metrics):
            y = area.bottom() - (mark - low) / (high - low) * area.height()
            write(painter, QRectF(left + _BAR + 3, y - 8, 60, 16), figure(mark, 6), "muted")
        painter.save()
        painter.rotate(-90)
        left += _BAR + 6 + self._numbers_width(metrics)
        for row, text in enumerate(lay_out_title(metrics, self.heading, height)):
            length = metrics.horizontalAdvance(text)
            box = QRectF(-area.center().y() - length / 2, left + row * metrics.height(), length, 14)
            write(painter, box, text)
        painter.restore()


def _load_key(shown: Shown) -> str | None:
    """The figure whose bound makes a family of curves."""
    if shown.front.study.kind != "load_equity_standard":
        return None
    key = shown.objectives[-1]
    return key if all(key in shown.solution(row).bounds for row in range(len(shown))) else None


def colour_choices(shown: Shown) -> dict[str, str]:
    """The labels of the ways to colour, by mode or by the figure's key."""
    choices = {PLAIN: "One colour"}
    if _load_key(shown):
        choices[CURVES] = "A curve for each load"
    if "inequity" in shown.columns:
        choices[CLASSES] = "Equity classes"
    return choices | {key: figure_of(key).label for key in shown.columns}


def shades_of(shown: Shown, choice: str) -> Shades | None:
    """The colours for one of `colour_choices`."""
    if choice == PLAIN:
        return None
    if choice == CURVES and (key := _load_key(shown)):
        limits = np.array([shown.solution(row).bounds[key].limit for row in range(len(shown))])
        loads, levels = np.unique(
            shown.document.unit(figure_of(key).quantity).shown(limits), return_inverse=True
        )
        return Shades(CURVES, key, heading_of(shown.document, key), loads, levels)
    key = "inequity" if choice == CLASSES else choice
    values = shown.values(key)
    edges = class_edges(values) if choice == CLASSES else np.linspace(*span([values], 0, 0), _LEVELS + 1)
    levels = np.clip(np.searchsorted(edges, values, side="right") - 1, 0, len(edges) - 2)
    heading = "Inequity class" if choice == CLASSES else heading_of(shown.document, key)
    return Shades(choice, key, heading, edges, levels)
