"""Hypervolume against evaluations, for the search on show and for others of the same problem."""

from functools import partial

import numpy as np
from PySide6.QtCore import QLineF, QPointF
from PySide6.QtGui import QPainter, QPen

from wla_gui.forms.clipboard import Block
from wla_gui.plots.axes import COPIED_DIGITS, figure
from wla_gui.plots.base import Keys, Plot
from wla_gui.plots.fronts.shown import table_of
from wla_gui.plots.series import Series, paint_of
from wla_gui.studies.controller import StudyController
from wla_gui.studies.solutions import Front, started_at
from wla_model.files.sheets import protect
from wla_model.optimizers.run import Run
from wla_model.project.methods import METHODS
from wla_model.project.studies import Study

_MOST = 7  # lines, as there are colours
_REACH = 12.0


def _problem(study: Study) -> str:
    """All that sets the box in which hypervolume is measured."""
    return study.model_dump_json(exclude={"id", "method", "seed", *METHODS})


def _method(study: Study) -> str:
    return f"{METHODS[study.method]}, seed {getattr(study, 'seed', 0)}"


class ConvergencePlot(Plot):
    """The run on show has the bold line. Picking another line puts that run on show."""

    MARGINS = (0.012, 0.05, 0.1, 0.1)

    def __init__(self, studies: StudyController) -> None:
        super().__init__(studies.document, "Convergence")
        self.studies = studies
        self._runs: list[Run | None] = []  # one for each series; None is the one that is running
        self._own = 0
        self._cursor: float | None = None  # in evaluations

    def _alike(self, front: Front) -> list[Run | None]:
        studies, problem = self.studies, _problem(front.study)
        runs = [
            run
            for run in studies.document.runs
            if run.history and not studies.is_stale(run) and _problem(run.study) == problem
        ]
        others = [] if studies.is_stale(front.run) else [run for run in runs if run is not front.run]
        kept = {id(front.run), *map(id, others[1 - _MOST :])}
        alike: list[Run | None] = [run for run in studies.document.runs if id(run) in kept]
        return alike if any(run is front.run for run in alike) else [*alike, front.run]

    def show_history(self, front: Front) -> None:
        """Draw a search's progress, among the latest runs of the same problem on the same river."""
        self._runs = self._alike(front)
        self._own = next(number for number, run in enumerate(self._runs) if run is front.run)
        names = [_method(run.study if run else front.study) for run in self._runs]
        series = []
        for number, (run, name) in enumerate(zip(self._runs, names, strict=True)):
            x, y = np.array(run.history if run else front.history, dtype=float).T
            when = f", {started_at(run) if run else 'running'}" if names.count(name) > 1 else ""
            series.append(Series(name + when, x, 100 * y, number, "line" if number == self._own else "thin"))
        self.draw(series, "Evaluations", "Hypervolume (%)")
        self._read(self._cursor)

    def _read(self, evaluations: float | None) -> None:
        self._cursor = evaluations
        if evaluations is None:
            self.show_readout()
            return
        lines: list[tuple[str, Series | None]] = [(f"After {evaluations:.0f} evaluations", None)]
        for one in self.series:
            if one.x[0] <= evaluations:
                value = one.y[np.searchsorted(one.x, evaluations, side="right") - 1]
                lines.append((f"{figure(value)} %{' at its end' * bool(evaluations > one.x[-1])}", one))
        self.show_readout(lines, QPointF(self.pixels(evaluations, 0.0)[0], self.area().center().y()))

    def _stops(self) -> list[float]:
        return [float(stop) for stop in np.unique(np.concatenate([one.x for one in self.series]))]

    def hover(self, pixel: QPointF | None) -> None:
        if pixel is None or not self.area().contains(pixel):
            self._read(None)
        else:
            wanted = self.box.mapSceneToView(pixel).x()
            self._read(min(self._stops(), key=lambda stop: abs(stop - wanted)))

    def click(self, pixel: QPointF) -> None:
        gaps = []
        for one in self.series:
            x, y = self.pixels(one.x, one.y)
            between = np.clip(pixel.x() + np.arange(-_REACH, _REACH), x[0], x[-1])
            gaps.append(np.hypot(between - pixel.x(), np.interp(between, x, y) - pixel.y()).min())
        named = [one for box, _, one in self._legend if box.contains(pixel)]
        if named or min(gaps) <= _REACH:
            self._show_run(self.series.index(named[0]) if named else int(np.argmin(gaps)))

    def _show_run(self, number: int) -> None:
        run = self._runs[number % len(self._runs)]
        if run is not self._runs[self._own] and not self.studies.running:
            self.studies.show_run(run)

    def _move(self, steps: int) -> None:
        stops = self._stops()
        here = -(steps > 0) if self._cursor is None else int(np.searchsorted(stops, self._cursor))
        here = len(stops) if self._cursor is None and steps < 0 else here
        self._read(stops[min(max(here + steps, 0), len(stops) - 1)])

    def keys(self) -> Keys:
        steps = {"Left": -1, "Right": 1, "PgDown": -10, "PgUp": 10, "Home": -(10**6), "End": 10**6}
        keys: Keys = {key: partial(self._move, count) for key, count in steps.items()}
        keys |= {"Up": partial(self._show_run, self._own - 1), "Down": partial(self._show_run, self._own + 1)}
        return super().keys() | keys | {"Esc": partial(self._read, None)}

    def paint_over(self, painter: QPainter) -> None:
        area = self.area()
        painter.setClipRect(area)
        for one in self.series:
            painter.setPen(paint_of("base"))
            painter.setBrush(paint_of(one.colour))
            painter.drawEllipse(QPointF(*self.pixels(one.x[-1], one.y[-1])), 4, 4)
        if self._cursor is not None and not self.exporting:
            x = self.pixels(self._cursor, 0.0)[0]
            painter.setPen(QPen(paint_of("muted"), 1))
            painter.drawLine(QLineF(x, area.top(), x, area.bottom()))

    def cells(self) -> Block:
        across, up = self.headings
        return table_of(
            [
                {"Run": protect(one.label), across: f"{x:.0f}", up: figure(y, COPIED_DIGITS)}
                for one in self.series
                for x, y in zip(one.x, one.y, strict=True)
            ]
        )
