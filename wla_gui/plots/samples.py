"""Observations as points on a plot: a shape and a colour for each survey."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen, QTransform

from wla_gui.document import Document
from wla_gui.forms.clipboard import Block
from wla_gui.plots.axes import COPIED_DIGITS, figure
from wla_gui.plots.base import Plot
from wla_gui.plots.route import Route
from wla_gui.plots.series import Colour, Series, paint_of
from wla_model.analysis.calibration.surveys import surveys_of
from wla_model.files.sheets import protect
from wla_model.project.model import Project
from wla_model.project.problems import Ref

MOST_NAMED = 6  # surveys in a legend

_COLOURS = (1, 3, 6, 5, 2)
_SHAPES = (("o", 7.0), ("s", 6.5), ("d", 10.0), ("t1", 9.0))  # pyqtgraph's symbol, and its size
_BELOW = ("t", 9.0)
_REACH = 7.0  # pixels within which the mouse is at a point


class Sample(NamedTuple):
    """A point, in the units shown. What was measured lay `below` the value, if it was not detected."""

    ref: Ref
    survey: str
    x: float
    y: float
    below: bool

    @property
    def name(self) -> str:
        """The observation and its survey."""
        return f"{self.ref.id} ({self.survey})"

    def text(self, measured: float) -> str:
        """The measured value as a laboratory writes it."""
        return f"{'<' * self.below}{figure(measured)}"


@dataclass(frozen=True, eq=False)
class Samples(Series):
    """Points of one shape, which is hollow for non-detects."""

    points: Sequence[Sample] = ()
    shape: tuple[str, float] = _SHAPES[0]

    def _look(self, density: float | None = None) -> tuple[QPen, Any]:
        if self.shape == _BELOW:
            return self.pen(density), paint_of("base", 0)
        edge = QPen(paint_of("base"), 0.6 * (density or 1))
        edge.setCosmetic(density is not None)
        return edge, self.brush()

    def item(self, density: float) -> Any:
        (pen, brush), (symbol, size) = self._look(density), self.shape
        item = pg.ScatterPlotItem(
            self.x, self.y, symbol=symbol, size=size, pen=pen, brush=brush, antialias=True
        )
        item.setZValue(1)
        return item

    def paint_sample(self, painter: QPainter, box: QRectF) -> None:
        (pen, brush), (symbol, size) = self._look(), self.shape
        painter.setPen(pen)
        painter.setBrush(brush)
        painter.drawPath(
            QTransform(size, 0, 0, size, box.center().x(), box.center().y()).map(Symbols[symbol])
        )


def survey_colours(project: Project) -> dict[str, Colour]:
    """The colour of each survey, which is the same in every plot."""
    return {name: _COLOURS[number % len(_COLOURS)] for number, name in enumerate(surveys_of(project))}


def _series(label: str, points: Sequence[Sample], colour: Colour, shape: tuple[str, float]) -> Samples:
    x, y = np.array([(one.x, one.y) for one in points]).reshape(-1, 2).T
    return Samples(label, x, y, colour, "points", points=points, shape=shape)


def sample_series(project: Project, samples: Iterable[Sample], *, named: bool = True) -> list[Series]:
    """A series for each survey, and one for its non-detects. If `named`, the first few are in the legend."""
    grouped: dict[tuple[str, bool], list[Sample]] = {}
    for one in samples:
        grouped.setdefault((one.survey, one.below), []).append(one)
    series: list[Series] = []
    unnamed = 0
    for number, (name, colour) in enumerate(survey_colours(project).items()):
        detected, below = grouped.get((name, False), []), grouped.get((name, True), [])
        if detected or below:
            label = name if named and sum(bool(one.label) for one in series) < MOST_NAMED else ""
            unnamed += named and not label
            series.append(_series(label, detected, colour, _SHAPES[number % len(_SHAPES)]))
            series += [_series("", below, colour, _BELOW)] if below else []
    series += [_series(f"{unnamed} more", (), "muted", _SHAPES[0])] if unnamed else []
    return (
        [*series, _series("Below limit", (), "text", _BELOW)]
        if any(below for _, below in grouped)
        else series
    )


def samples_along(
    document: Document, route: Route, key: str, survey: str | None = None, *, named: bool = True
) -> list[Series]:
    """What was measured of a result on a route, in one survey or in all."""
    project = route.project
    across, up = document.unit("distance"), document.unit(project.variable(key).quantity)
    samples = (
        Sample(one.ref, one.survey, across.shown(span[0] + one.at_m), up.shown(reading.value), reading.below)
        for one in project.observations
        if survey in (None, one.survey)
        and (span := route.span(one.reach))
        and (reading := one.readings().get(key))
    )
    return sample_series(project, samples, named=named)


def _drawn(plot: Plot) -> Iterator[Sample]:
    return (point for one in plot.series if isinstance(one, Samples) for point in one.points)


def sample_at(plot: Plot, pixel: QPointF | None) -> Sample | None:
    """The point of a plot that is under the mouse."""
    if pixel is None or not plot.area().contains(pixel) or not (points := list(_drawn(plot))):
        return None
    x, y = plot.pixels(*np.array([(one.x, one.y) for one in points]).T)
    gaps = np.hypot(x - pixel.x(), y - pixel.y())
    return points[int(gaps.argmin())] if gaps.min() <= _REACH else None


def ring_selected(plot: Plot, painter: QPainter) -> None:
    """Paint a ring around each point whose observation is selected."""
    selected = set(plot.document.selection)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for one in _drawn(plot):
        if one.ref in selected and plot.area().contains(at := QPointF(*plot.pixels(one.x, one.y))):
            for colour, width in (("text", 3.6), ("selection", 2.2)):
                painter.setPen(QPen(paint_of(colour), width))
                painter.drawEllipse(at, 7.5, 7.5)


def sample_cells(plot: Plot) -> Block:
    """A plot's points under their headings, for a spreadsheet."""
    rows = [
        [
            *(figure(value, COPIED_DIGITS) for value in (one.x, one.y)),
            *(protect(one.ref.id), protect(one.survey), "yes" if one.below else "no"),
        ]
        for one in _drawn(plot)
    ]
    return [[*map(protect, plot.headings), "Observation", "Survey", "Below limit"], *rows]
