"""What a plot draws, said without reference to a look."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen
from PySide6.QtWidgets import QGraphicsPathItem

from wla_gui.theme import theme
from wla_model.hydraulics.arrays import Floats

Colour = str | int
"""The name of one of the theme's `Colours`, or a number in its `series`."""

Style = Literal["line", "thin", "dash", "dot", "band", "points", "rings", "bars", "ticks"]

BAR_WIDTH = 0.7

_LINES = {
    "line": (2.2, Qt.PenStyle.SolidLine),
    "thin": (1.3, Qt.PenStyle.SolidLine),
    "dash": (1.4, Qt.PenStyle.DashLine),
    "dot": (1.4, Qt.PenStyle.DotLine),
    "ticks": (2.2, Qt.PenStyle.SolidLine),
}
_MANY = 1000  # points, beyond which a wide line is far quicker to draw piece by piece
_TOO_MANY = 20_000  # points, beyond which only the highs and lows of each few pixels are drawn


def paint_of(colour: Colour, alpha: int = 255) -> QColor:
    """A colour in the look that is in force."""
    colours = theme().colours
    name = (
        colours.series[colour % len(colours.series)] if isinstance(colour, int) else getattr(colours, colour)
    )
    paint = QColor(name)
    paint.setAlpha(alpha)
    return paint


@dataclass(frozen=True, eq=False)
class Series:
    """Values in the units shown. One that is not finite leaves a gap. A band lies between `y` and `to`."""

    label: str  # empty to leave it out of the legend
    x: Floats
    y: Floats
    colour: Colour = 0
    style: Style = "line"
    to: Floats | None = None
    width: float = BAR_WIDTH  # of bars and ticks
    quick: bool = field(default=True, kw_only=True)  # whether a long line may take short cuts

    def pen(self, density: float | None = None) -> QPen:
        """The pen for its line or its outline. Given the device's pixels to a pixel, it ignores the zoom."""
        width, dashes = _LINES.get(self.style, _LINES["thin"])
        pen = QPen(paint_of(self.colour), width * (density or 1), dashes, Qt.PenCapStyle.FlatCap)
        pen.setCosmetic(density is not None)
        return pen

    def brush(self) -> QBrush:
        """The brush for its inside."""
        return QBrush(paint_of(self.colour, {"band": 70, "rings": 0}.get(self.style, 255)))

    def item(self, density: float) -> Any:
        """The graphics item that shows it."""
        if self.style == "band" and self.to is not None:
            outline = pg.arrayToQPath(np.append(self.x, self.x[::-1]), np.append(self.y, self.to[::-1]))
            band = QGraphicsPathItem(outline)
            band.setPen(Qt.PenStyle.NoPen)
            band.setBrush(self.brush())
            return band
        if self.style in ("points", "rings"):
            pen = self.pen(density) if self.style == "rings" else None
            return pg.ScatterPlotItem(self.x, self.y, size=6, pen=pen, brush=self.brush(), antialias=True)
        if self.style == "bars":
            none = QPen(Qt.PenStyle.NoPen)
            return pg.BarGraphItem(x=self.x, height=self.y, width=self.width, pen=none, brush=self.brush())
        if self.style == "ticks":
            ends = np.add.outer(self.x, [-self.width / 2, self.width / 2]).ravel()
            return pg.PlotCurveItem(ends, np.repeat(self.y, 2), pen=self.pen(density), connect="pairs")
        y = np.where(np.isfinite(self.y), self.y, np.nan)
        look = {"pen": self.pen(density), "connect": "finite", "antialias": True}
        if self.quick and len(y) > _TOO_MANY:
            item = pg.PlotDataItem(self.x, y, autoDownsample=True, downsampleMethod="peak", **look)
            curve = item.curve
        else:
            item = curve = pg.PlotCurveItem(self.x, y, **look)
        if self.quick and len(y) > _MANY and self.style in ("line", "thin"):
            curve.setSegmentedLineMode("on")
        return item

    def flat_item(self, pixels: Callable[[Any, Any], tuple[Any, Any]]) -> Any:
        """An item of vectors alone, in the coordinates that `pixels` gives."""
        (x, y), (left, zero) = pixels(self.x, self.y), pixels(0.0, 0.0)
        base = zero if self.style == "bars" else 0.0
        to = None if self.to is None else pixels(self.x, self.to)[1]
        width = pixels(self.width, 0.0)[0] - left
        item = replace(self, x=x, y=y - base, to=to, width=width, quick=False).item(1.0)
        item.setPos(0.0, base)
        if isinstance(item, pg.ScatterPlotItem):
            item.setExportMode(True, {"antialias": True})
        return item

    def paint_sample(self, painter: QPainter, box: QRectF) -> None:
        """Its key in a legend."""
        middle = box.center()
        painter.setPen(Qt.PenStyle.NoPen if self.style in ("band", "bars", "points") else self.pen())
        painter.setBrush(self.brush())
        if self.style in ("band", "bars"):
            painter.drawRect(QRectF(box.left() + 2, middle.y() - 4, box.width() - 4, 8))
        elif self.style in ("points", "rings"):
            painter.drawEllipse(middle, 3, 3)
        else:
            painter.drawLine(QPointF(box.left(), middle.y()), QPointF(box.right(), middle.y()))
