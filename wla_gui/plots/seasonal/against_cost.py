"""One measure of a seasonal front against its cost, beside that of constant removal."""

from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter, QPen

from wla_gui.forms.clipboard import Block
from wla_gui.plots.base import Keys, Plot
from wla_gui.plots.fronts.shown import Shown, figure_of, heading_of, reading, table_of
from wla_gui.plots.series import Series, Style, paint_of
from wla_gui.studies.controller import StudyController
from wla_gui.studies.solutions import Front, figures_of
from wla_model.allocation.solution import Solution

_REACH = 30.0


class AgainstCost(Plot):
    """A click or an arrow key picks a solution."""

    MARGINS = (0.06, 0.06, 0.1, 0.1)

    def __init__(self, studies: StudyController, title: str) -> None:
        self._points: list[tuple[str, Solution]] = []  # the front's rows, and then its references
        super().__init__(studies.document, title)
        self.studies, self.key = studies, "cost"
        self.setMinimumWidth(110)

    def show_measure(self, front: Front, key: str) -> None:
        """Plot a measure of a kept run."""
        self.key, self._front = key, front
        self._points = [(front.label(row), front.solution(row)) for row in range(len(front))]
        self._points += front.references.items()
        series = []
        groups: tuple[tuple[str, list[tuple[str, Solution]], int | str, Style], ...] = (
            ("Seasonal", self._points[: len(front)], 0, "points"),
            ("Constant", self._points[len(front) :], "muted", "rings"),
        )
        for name, points, colour, style in groups:
            if points:
                x, y = np.array(sorted(self._place(solution) for _, solution in points)).T
                series += [Series(name, x, y, colour, style), Series("", x, y, colour, "thin")]
        self.draw(series, heading_of(self.document, "cost"), heading_of(self.document, key))

    def _place(self, solution: Solution) -> tuple[float, float]:
        figures = figures_of(solution)
        x, y = (
            self.document.unit(figure_of(key).quantity).shown(figures.get(key, np.nan))
            for key in ("cost", self.key)
        )
        return x, y

    def pixel_of(self, solution: Solution) -> QPointF:
        """Where a solution is drawn."""
        return QPointF(*self.pixels(*self._place(solution)))

    def _nearest(self, pixel: QPointF | None) -> int | None:
        if pixel is None:
            return None
        gaps = [(self.pixel_of(solution) - pixel).manhattanLength() for _, solution in self._points]
        return gaps.index(min(gaps)) if min(gaps) <= _REACH else None

    def _read(self, number: int | None) -> None:
        if number is None:
            self.show_readout()
            return
        name, solution = self._points[number]
        figures = figures_of(solution)
        values = [self.document.text(figures[key], figure_of(key).quantity) for key in (self.key, "cost")]
        self.show_readout([(text, None) for text in (name, *values)], self.pixel_of(solution))
        self.setAccessibleDescription(f"{name}, {reading(self.document, self.key, figures[self.key])}")

    def _pick(self, number: int) -> None:
        if number < len(self._front):
            self.studies.pick(number)
        else:
            self.studies.pick_reference(self._points[number][0])
        self._read(number)

    def _step(self, step: int) -> None:
        picked = [number for number, (_, one) in enumerate(self._points) if one is self.studies.solution]
        self._pick((picked[0] + step) % len(self._points) if picked else 0)

    def hover(self, pixel: QPointF | None) -> None:
        self._read(self._nearest(pixel))

    def click(self, pixel: QPointF) -> None:
        if (number := self._nearest(pixel)) is not None:
            self._pick(number)

    def keys(self) -> Keys:
        return super().keys() | {"Left": partial(self._step, -1), "Right": partial(self._step, 1)}

    def paint_over(self, painter: QPainter) -> None:
        if solution := self.studies.solution:
            painter.setClipRect(self.area().adjusted(-9, -9, 9, 9))
            painter.setPen(QPen(paint_of("selection"), 2.5))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(self.pixel_of(solution), 7, 7)

    def cells(self) -> Block:
        shown = Shown(self.studies, self._front, alone=True)
        return table_of([*shown.records(), *map(shown.reference_record, shown.references)])
