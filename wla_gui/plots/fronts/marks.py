"""Kinds of series that only fronts need."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen
from PySide6.QtWidgets import QGraphicsPathItem

from wla_gui.plots.fronts.shades import Shades
from wla_gui.plots.fronts.shown import SLACK, UNPROVEN
from wla_gui.plots.series import Series, paint_of

SYMBOLS = {"": "o", UNPROVEN: "t", SLACK: "x"}
"""By a solution's flag."""

_SIZES = {"o": 7.0, "t": 10.0, "x": 11.0, "d": 11.0, "star": 16.0}


def row_colour(shades: Shades | None, row: int, *, lit: bool = True) -> QColor:
    """The colour of one solution."""
    if not lit:
        return paint_of("muted", 55)
    return shades.colours[shades.levels[row]] if shades else paint_of(0)


@dataclass(frozen=True, eq=False)
class Dots(Series):
    """Solutions, each with its own colour and with the symbol of its flag."""

    shades: Shades | None = None
    flags: Sequence[str] = ()
    lit: Sequence[bool] = ()

    def item(self, density: float) -> Any:
        made: dict[int, QBrush] = {}  # pyqtgraph draws a symbol anew for each brush object
        brushes = []
        for row, (flag, lit) in enumerate(zip(self.flags, self.lit, strict=True)):
            plain_flag = flag and lit and not self.shades
            colour = paint_of("error") if plain_flag else row_colour(self.shades, row, lit=lit)
            brushes.append(made.setdefault(colour.rgba(), QBrush(colour)))
        symbols = [SYMBOLS[flag] for flag in self.flags]
        sizes = [_SIZES[symbol] - (not self.shades) for symbol in symbols]
        return pg.ScatterPlotItem(
            self.x, self.y, symbol=symbols, size=sizes, pen=None, brush=brushes, antialias=True
        )

    def brush(self) -> QBrush:
        return QBrush(paint_of("muted")) if self.shades else super().brush()


@dataclass(frozen=True, eq=False)
class Symbols(Series):
    """Points of one symbol, which is hollow in the style "rings"."""

    symbol: str = "d"

    def _outline(self, density: float) -> QPen:
        return self.pen(density) if self.style == "rings" else QPen(Qt.PenStyle.NoPen)

    def item(self, density: float) -> Any:
        look = {"size": _SIZES[self.symbol], "pen": self._outline(density), "brush": self.brush()}
        return pg.ScatterPlotItem(self.x, self.y, symbol=self.symbol, antialias=True, **look)

    def paint_sample(self, painter: QPainter, box: QRectF) -> None:
        painter.save()
        painter.translate(box.center())
        outline = self._outline(painter.device().devicePixelRatioF())
        drawSymbol(painter, self.symbol, _SIZES[self.symbol], outline, self.brush())
        painter.restore()


@dataclass(frozen=True, eq=False)
class Curve(Series):
    """A line through the solutions of one level."""

    shades: Shades | None = None
    level: int = 0

    def pen(self, density: float | None = None) -> QPen:
        pen = super().pen(density)
        if self.shades:
            pen.setColor(self.shades.colours[self.level])
        return pen


@dataclass(frozen=True, eq=False)
class Area(Series):
    """The inside of the polygon through its points."""

    def brush(self) -> QBrush:
        return QBrush(paint_of(self.colour, 130))

    def item(self, density: float) -> Any:
        area = QGraphicsPathItem(pg.arrayToQPath(self.x, self.y))
        area.setPen(Qt.PenStyle.NoPen)
        area.setBrush(self.brush())
        return area
