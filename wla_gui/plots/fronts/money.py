"""The money that a heuristic front leaves on the table, against a proven one."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter, QPen

from wla_gui.document import Document
from wla_gui.forms.clipboard import Block
from wla_gui.plots.axes import COPIED_DIGITS, figure, span
from wla_gui.plots.base import Keys
from wla_gui.plots.fronts.picking import PickPlot
from wla_gui.plots.fronts.shown import PROVEN_GAP, Shown, heading_of, table_of
from wla_gui.plots.series import Series, paint_of
from wla_gui.studies.controller import StudyController
from wla_gui.studies.solutions import run_name
from wla_model.analysis.comparison import comparable, money_left
from wla_model.hydraulics.arrays import Floats, Indices
from wla_model.optimizers.run import Run
from wla_model.project.methods import METHODS
from wla_model.project.wording import counted

MONEY = "Money left"


def rivals(studies: StudyController) -> list[Run]:
    """The runs of today's river, newest first, of which either they or the run on show is the exact one."""
    own = studies.front.run if studies.front else None
    if own is None or studies.is_stale(own):
        return []
    return [
        run
        for run in reversed(studies.document.runs)
        if (comparable(own, run) or comparable(run, own)) and not studies.is_stale(run)
    ]


class Comparison:
    """An exact and a heuristic run, given in either order."""

    def __init__(self, one: Run, other: Run) -> None:
        self.proven, self.heuristic = (one, other) if comparable(one, other) else (other, one)
        self.excesses = money_left(self.proven, self.heuristic)
        self.method = METHODS[self.heuristic.study.method]
        self.money = np.array(
            [one.money if abs(one.money) > 1e-9 * one.proven else 0.0 for one in self.excesses]
        )

    def outline(self) -> dict[str, Floats]:
        """The corners of the area between the fronts, by figure."""
        level, proven, found = np.array(self.excesses).reshape(-1, 3).T
        return {"cost": np.append(proven, found[::-1]), "performance": np.append(level, level[::-1])}

    def in_words(self, document: Document) -> str:
        """The largest and the mean figure, and what they leave out."""
        count, missed = len(self.excesses), len(self.proven.solutions) - len(self.excesses)
        if not count:
            return f"{self.method} reaches the performance of none of the exact points."
        worst = self.excesses[int(self.money.argmax())]
        if self.money.max() > 0:
            share = (
                f" ({document.text(worst.money / worst.proven, 'fraction', 2)})" if worst.proven > 0 else ""
            )
            most, mean = (document.text(value, "cost", 3) for value in (worst.money, self.money.mean()))
            text = f"{self.method} leaves up to {most}{share}, {mean} on average."
        else:
            text = f"{self.method} leaves no money on the table at {counted(count, 'exact point')}."
        if missed:
            text += f" It does not reach {counted(missed, 'exact point')}."
        if any(one.measures.get("gap", 0.0) > PROVEN_GAP for one in self.proven.solutions):
            text += " Not every exact point is proven, so it may leave more."
        return text


class MoneyPlot(PickPlot):
    """The excess at each exact point. A click picks the cheapest solution on show that performs as well."""

    MARGINS = (0.04, 0.04, 0.08, 0.12)

    def __init__(self, studies: StudyController) -> None:
        super().__init__(studies, MONEY)
        self._comparison: Comparison | None = None
        self._points: dict[int, int] = {}  # by row

    def show_comparison(self, shown: Shown, comparison: Comparison) -> None:
        """Plot the money against the performance."""
        self.take(shown)
        self._comparison, self._points = comparison, {}
        cost, performance = shown.columns["cost"], shown.columns["performance"]
        for point, one in enumerate(comparison.excesses):
            row = int(np.where(performance >= one.performance - 1e-9, cost, np.inf).argmin())
            self._points[row] = point
        x, y = np.array([one.performance for one in comparison.excesses]), comparison.money
        series = [
            Series(f"{run_name(comparison.heuristic)} over {run_name(comparison.proven)}", x, y, 0, "points"),
            Series("", x, y, "selection", "band", to=np.zeros(len(y))),
        ]
        self.draw(series, heading_of(self.document, "performance"), self.document.heading(MONEY, "cost"))

    def extent(self) -> tuple[tuple[float, float], tuple[float, float]]:
        return super().extent()[0], span([np.zeros(1), *(one.y for one in self.series)], *self.MARGINS[2:])

    def pixel_of(self, row: int) -> QPointF:
        point, dots = self._points.get(row), self.series[0]
        return self.area().center() if point is None else QPointF(*self.pixels(dots.x[point], dots.y[point]))

    def row_at(self, pixel: QPointF) -> int | None:
        if not self.area().contains(pixel):
            return None
        return min(self._points, key=lambda row: (self.pixel_of(row) - pixel).manhattanLength())

    def describe(self, row: int) -> list[str]:
        if self._comparison is None or row not in self._points:
            return super().describe(row)
        point, cost = self._points[row], partial(self.document.text, quantity="cost")
        excess = self._comparison.excesses[point]
        return [
            f"Performance: {figure(excess.performance)}",
            f"Exact: {cost(excess.proven)}",
            f"{self._comparison.method}: {cost(excess.found)}",
            f"Money left: {cost(self._comparison.money[point])}",
        ]

    def order(self) -> tuple[Indices, Sequence[bool] | None]:
        rows = np.argsort(self.shown.columns["performance"], kind="stable")
        return rows, [row in self._points for row in range(len(rows))]

    def keys(self) -> Keys:
        return super().keys() | {"Left": partial(self.walk, -1), "Right": partial(self.walk, 1)}

    def paint_over(self, painter: QPainter) -> None:
        painter.setClipRect(self.area())
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(paint_of("text"), 1.4))
        if self.under in self._points and not self.exporting:
            painter.drawEllipse(self.pixel_of(self.under), 6, 6)
        if (picked := self.shown.picked) in self._points:
            painter.setBrush(paint_of("selection"))
            painter.drawEllipse(self.pixel_of(picked), 6.5, 6.5)

    def cells(self) -> Block:
        assert self._comparison is not None
        names = ("Exact cost", f"{self._comparison.method} cost", MONEY)
        headings = ["Performance", *(self.document.heading(name, "cost") for name in names)]
        rows = [
            (*one, money)
            for one, money in zip(self._comparison.excesses, self._comparison.money, strict=True)
        ]
        return table_of(
            [
                {name: figure(value, COPIED_DIGITS) for name, value in zip(headings, row, strict=True)}
                for row in rows
            ]
        )
