"""A plot's axes: their ranges, their ticks, and how a number reads on them."""

import math
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLocale, QRectF
from PySide6.QtGui import QPainter

from wla_model.hydraulics.arrays import Floats
from wla_model.project.units import format_number

COPIED_DIGITS = 10


def figure(value: float, digits: int = 4) -> str:
    """A number that is in its shown unit already, with the locale's decimal mark."""
    return format_number(float(value), digits, QLocale().decimalPoint())


class Axis(pg.AxisItem):
    """One row of round ticks, in the locale's writing."""

    signed = True  # False leaves a margin below zero without ticks

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        levels = super().tickValues(low, high, size)
        return [(step, [at for at in ticks if self.signed or at > -step / 2]) for step, ticks in levels]

    def boundingRect(self) -> QRectF:
        """With room for the labels at its two ends, which are otherwise left out."""
        x, y = (0, 8) if self.orientation == "left" else (15, 0)
        return QRectF(super().boundingRect().adjusted(-x, -y, x, y))

    def paint(self, painter: QPainter, *rest: object) -> None:
        """In an SVG file, the clip of one axis would otherwise hide what is painted next."""
        painter.save()
        super().paint(painter, *rest)
        painter.restore()

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        """The finest round step whose labels stand clear, so that a short axis still has several."""
        if high == low or size <= 0:
            return []
        least = abs(high - low) / size * (15 + size / 25 if self.orientation == "left" else 50)
        return [(_round_up(least), 0.0)]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        places = 2 - math.floor(math.log10(spacing))
        return [figure(round(value, places), 12) for value in values]


def span(arrays: Sequence[Floats], before: float, after: float) -> tuple[float, float]:
    """A range that holds every finite value, with margins. Rounding noise is not blown up to fill it."""
    values = np.concatenate([*arrays, np.empty(0)])
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    if high - low <= 1e-6 * max(abs(low), abs(high), 1e-6):
        half = abs(high) / 10 if abs(high) > 1e-9 else 1.0
        return low - half, high + half
    return low - before * (high - low), high + after * (high - low)


def round_ticks(low: float, high: float, most: int) -> Floats:
    """Round values within a range, at the finest step that gives no more than about so many."""
    step = _round_up((high - low) / max(most, 2))
    return np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1.0) * step


def _round_up(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least)
