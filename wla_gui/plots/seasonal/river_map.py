"""A concentration by distance and time, in one colour where it meets the standard and another where not."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QLocale, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen

from wla_gui.document import Document
from wla_gui.forms.clipboard import Block
from wla_gui.plots.axes import COPIED_DIGITS, figure, round_ticks, span
from wla_gui.plots.dated import date_text
from wla_gui.plots.lettering import Labels, write
from wla_gui.plots.route import Route
from wla_gui.plots.seasonal.grid import Cell, GridPlot, key_of, tint
from wla_gui.plots.series import paint_of
from wla_model.files.sheets import protect
from wla_model.hydraulics.arrays import Flags, Floats
from wla_model.quality.results import TOLERANCE

_SHADES = 100  # of each colour
_BLANK = 2 * _SHADES
_BAR = 10.0
_NAMES = 56.0  # pixels for the names along the river


def _edges(centres: Floats) -> Floats:
    return np.concatenate([centres[:1], (centres[1:] + centres[:-1]) / 2, centres[-1:]])


@dataclass(frozen=True, eq=False)
class Field:
    """`values` has a row for each day and a column for each place along the route. Units are as stored."""

    route: Route
    key: str
    distance_m: Floats
    days: Floats  # at whose end
    values: Floats

    @cached_property
    def reaches(self) -> list[str]:
        """The reach of each place. Where two reaches meet, each has a place of its own."""
        edges = _edges(self.distance_m)
        return [self.route.place(at)[0] for at in ((edges[1:] + edges[:-1]) / 2).tolist()]

    def standards(self) -> Floats:
        """The least and the most that is allowed, with a row for each place."""
        project = self.route.project
        found = [project.standard(self.key, project.reaches[name]) for name in self.reaches]
        least = [-np.inf if one is None or one.min is None else one.min for one in found]
        most = [np.inf if one is None or one.max is None else one.max for one in found]
        return np.column_stack([least, most])


class RiverMap(GridPlot):
    """Where a pixel holds several days or places it shows the worst, so that no violation is hidden."""

    def __init__(self, document: Document) -> None:
        self.field: Field | None = None
        super().__init__(document, "Map")
        self.missed: Flags = np.empty((0, 0), dtype=bool)  # by day and place
        self._standards = np.empty((0, 2))
        self._levels = np.empty((0, 0), dtype=np.uint8)
        self._range, self._low_is_bad = (0.0, 1.0), False
        self._quantity = "number"

    def show_field(self, field: Field) -> None:
        """Draw a field, with time across and the river flowing down."""
        document, project = self.document, field.route.project
        variable = project.variable(field.key)
        if field is not self.field:
            self.field, self._quantity = field, variable.quantity
            self._standards = least, most = field.standards().T
            self._low_is_bad = bool(np.isfinite(least).any() and not np.isfinite(most).any())
            self._range = span([field.values.ravel(), least, most], 0.02, 0.02)
            self.missed = (field.values < least - TOLERANCE) | (field.values > most + TOLERANCE)
            self._levels = self._levels_of(field.values, self.missed)
        self.set_edges(np.append(0.0, field.days), document.unit("distance").shown(_edges(field.distance_m)))
        self.dates.count_from(project.timeline.start_date)
        met = document.heading(variable.label, variable.quantity)
        self.draw(
            [key_of(f"{met}: within the standard", "accent", 0.5), key_of("Standard missed", "error", 0.9)],
            "Date",
            document.heading("Distance", "distance"),
        )
        self.read(self.cell)

    def _levels_of(self, values: Floats, missed: Flags) -> NDArray[np.uint8]:
        """Places in the table of colours, which rise as the water gets worse."""
        low, high = self._range
        share = np.nan_to_num((values - low) / (high - low))
        shades = np.clip((1 - share if self._low_is_bad else share) * _SHADES, 0, _SHADES - 1)
        levels: NDArray[np.uint8] = (shades + _SHADES * missed).astype(np.uint8)
        return levels

    def _colours(self) -> list[int]:
        shares = [shade / _SHADES for shade in range(_SHADES)]
        met = [tint("accent", 0.04 + 0.8 * share).rgb() for share in shares]
        missed = [tint("error", 0.5 + 0.5 * share).rgb() for share in shares]
        return [*met, *missed, paint_of("base").rgb()]

    def _paint_levels(self, painter: QPainter, box: QRectF, levels: NDArray[np.uint8]) -> None:
        if self.in_vectors:
            self._paint_runs(painter, box, levels)
            return
        rows = np.ascontiguousarray(levels)
        image = QImage(rows.data, rows.shape[1], rows.shape[0], rows.shape[1], QImage.Format.Format_Indexed8)
        image.setColorTable(self._colours())
        painter.drawImage(box, image)

    def _paint_runs(self, painter: QPainter, box: QRectF, levels: NDArray[np.uint8]) -> None:
        """One shape for each colour, of the runs that it has in each row. They overlap, or seams would show."""
        width, height = box.width() / levels.shape[1], box.height() / levels.shape[0]
        shapes: defaultdict[int, QPainterPath] = defaultdict(QPainterPath)
        for number, row in enumerate(levels):
            edges = [0, *(np.flatnonzero(np.diff(row)) + 1).tolist(), len(row)]
            for start, end in pairwise(edges):
                run = QRectF(start * width, number * height, (end - start) * width + 0.5, height + 0.5)
                shapes[int(row[start])].addRect(run.translated(box.topLeft()))
        colours = self._colours()
        for level, shape in sorted(shapes.items()):
            shape.setFillRule(Qt.FillRule.WindingFill)
            painter.fillPath(shape, QColor(colours[level]))

    def _in_sight(self) -> NDArray[np.uint8]:
        """The worst level in each pixel, by column and row."""
        levels, area, outside = self._levels, self.area(), []
        for axis, size in enumerate((area.width(), area.height())):
            edges, (low, high) = self.edges[axis], self.box.viewRange()[axis]
            stops = np.linspace(low, high, max(int(size), 1) + 1)
            cells = np.clip(np.searchsorted(edges, stops, side="right") - 1, 0, len(edges) - 2)
            seen = levels.take(np.arange(cells[-1] + 1), axis)
            levels = np.maximum.reduceat(seen, cells[:-1], axis)
            outside.append((stops[1:] < edges[0]) | (stops[:-1] > edges[-1]))
        levels[outside[0][:, None] | outside[1]] = _BLANK
        return levels

    def cell_at(self, pixel: QPointF | None) -> Cell | None:
        """Of the days in a pixel, the one whose colour it has."""
        if pixel is None or (cell := super().cell_at(pixel)) is None:
            return None
        last = super().cell_at(pixel + QPointF(1, 0)) or (len(self._levels), 0)
        days = self._levels[cell[0] : max(last[0], cell[0] + 1), cell[1]]
        return cell[0] + int(days.argmax()), cell[1]

    def gutters(self) -> tuple[float, float]:
        return 0.0, _NAMES + _BAR + self.metrics.horizontalAdvance("Standard") if self.series else 0.0

    def paint_over(self, painter: QPainter) -> None:
        area = self.area()
        self._paint_levels(painter, area, self._in_sight().T)
        self._paint_names(painter, area)
        self._paint_bar(painter, QRectF(area.right() + _NAMES + 4, area.top(), _BAR, area.height()))
        painter.setClipRect(area)
        self.paint_cursor(painter)

    def _paint_names(self, painter: QPainter, area: QRectF) -> None:
        room, height = Labels(QRectF(area.right(), 0, _NAMES, self.height())), self.metrics.height()
        for mark in self.field.route.marks if self.field else ():
            y = float(self.pixels(0.0, self.document.unit("distance").shown(mark.at_m))[1])
            if mark.ref.kind in ("outfalls", "nodes") and area.top() <= y <= area.bottom():
                painter.setPen(paint_of("muted"))
                painter.drawLine(QLineF(area.right(), y, area.right() + 4, y))
                if box := room.place([QRectF(area.right() + 6, y - height / 2, _NAMES - 8, height - 2)]):
                    text = self.metrics.elidedText(mark.label, Qt.TextElideMode.ElideRight, box.width())
                    write(painter, box, text, "muted")

    def _paint_bar(self, painter: QPainter, bar: QRectF) -> None:
        """It has a strip for each standard on the way, and a line at each bound."""
        (low, high), unit, height = self._range, self.document.unit(self._quantity), self.metrics.height()
        least, most = np.unique(self._standards.T, axis=0).T
        values = np.linspace(high, low, 2 * _SHADES)[:, None]
        self._paint_levels(painter, bar, self._levels_of(values, (values < least) | (values > most)))
        room = Labels(QRectF(bar.right(), 0, self.width(), self.height()))
        bounds = [bound for bound in np.unique([least, most]).tolist() if np.isfinite(bound)]
        ticks = round_ticks(unit.shown(low), unit.shown(high), int(bar.height() / height / 2)).tolist()
        for number, value in enumerate([*map(unit.shown, bounds), *ticks]):
            y = bar.bottom() - (unit.stored(value) - low) / (high - low) * bar.height()
            lines = [figure(value, 6), "standard"] if number < len(bounds) else [figure(value, 6)]
            if lines[1:]:
                painter.setPen(QPen(paint_of("text"), 1.5, Qt.PenStyle.SolidLine))
                painter.drawLine(QLineF(bar.left() - 2, y, bar.right() + 2, y))
            if box := room.place([QRectF(bar.right() + 4, y - height / 2, 50, len(lines) * height)]):
                for row, text in enumerate(lines):
                    line = QRectF(box.left(), box.top() + row * height, 50, height)
                    write(painter, line, text, "text" if lines[1:] else "muted")

    def describe(self, cell: Cell) -> list[str]:
        assert self.field is not None
        (column, row), field, text = cell, self.field, self.document.text
        bounds = zip(("at least", "at most"), self._standards[:, row].tolist(), strict=True)
        rule = " and ".join(f"{word} {text(at, self._quantity)}" for word, at in bounds if np.isfinite(at))
        at_m = float(field.distance_m[row])
        return [
            date_text(self.dates.day_zero, column),
            f"{text(at_m, 'distance')}, on {field.reaches[row]}",
            f"{field.route.project.variable(field.key).label}: {text(field.values[cell], self._quantity)}",
            f"Standard {'missed' if self.missed[cell] else 'met'}: {rule}" if rule else "No standard here",
        ]

    def cells(self) -> Block:
        assert self.field is not None
        document, field = self.document, self.field
        label = document.heading(field.route.project.variable(field.key).label, self._quantity)
        places = [
            protect(f"{label} at {document.text(at, 'distance', 6)}") for at in field.distance_m.tolist()
        ]
        days, mark = document.unit(self._quantity).shown(field.values).tolist(), QLocale().decimalPoint()
        rows = (  # too many numbers for `figure`
            [
                date_text(self.dates.day_zero, day),
                *(f"{one:.{COPIED_DIGITS}g}".replace(".", mark) for one in row),
            ]
            for day, row in enumerate(days)
        )
        return [["Date", *places], *rows]
