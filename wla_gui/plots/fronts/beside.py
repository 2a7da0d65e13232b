"""A study's one solution as a bar, beside what there is to compare it with."""

from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from wla_gui.forms.clipboard import Block
from wla_gui.plots.axes import COPIED_DIGITS, figure, span
from wla_gui.plots.base import Keys
from wla_gui.plots.fronts.picking import PickPlot
from wla_gui.plots.fronts.shown import Shown, figure_of, heading_of, table_of
from wla_gui.plots.lettering import elided, write
from wla_gui.plots.series import Series, paint_of
from wla_gui.studies.controller import StudyController
from wla_gui.studies.solutions import figures_of
from wla_model.allocation.solution import Solution
from wla_model.files.sheets import protect
from wla_model.quality.results import TOLERANCE

_NOWHERE = np.empty(0)


class Bar(NamedTuple):
    """It is of a row, or else of a reference, a pin or the trial."""

    name: str
    value: float  # in the unit shown
    row: int | None = None
    reference: Solution | None = None


def verdict(shown: Shown) -> str:
    """What the comparison comes to, in words."""
    document, own = shown.document, shown.front.solution(0).objectives
    for other in shown.references:
        if (share := other.measures.get("equal_removal")) is not None and "cost" in own:
            dearer = other.objectives["cost"]
            policy = f"equal removal of {document.text(share, 'fraction', 3)}"
            if (saved := dearer - own["cost"]) <= 1e-9 * dearer or dearer <= 0:
                return f"Least cost saves nothing against {policy}."
            saving = f"{document.text(saved, 'cost', 3)} ({document.text(saved / dearer, 'fraction', 3)})"
            return f"Least cost saves {saving} against {policy}."
    if shown.front.study.kind == "max_load" and shown.references:
        loosest = max(shown.references, key=lambda one: one.objectives["load_g_s"])
        if (missed := loosest.measures.get("largest_violation", 0.0)) > TOLERANCE:
            amount = document.text(missed, "concentration", 3)
            return f"With the least treatment, a standard would be missed by {amount}."
        return "The outfalls' limits set this load: the standards are met even with the least treatment."
    if shown.front.study.kind == "robust" and not shown.several:
        return "Run a robust study with other weights to see it beside this one."
    return ""


class BesidePlot(PickPlot):
    """One figure of each run and each reference. A bar that would be alone gets the figures of its unit."""

    def __init__(self, studies: StudyController) -> None:
        self.bars: list[Bar] = []
        super().__init__(studies, "Comparison")
        self._key = ""
        self.plotItem.hideAxis("left")
        self.plotItem.showGrid(x=True, y=False, alpha=0.15)
        self.box.setMouseEnabled(True, False)

    def show_bars(self, shown: Shown, key: str) -> None:
        """Compare one figure."""
        self.take(shown)
        self._key, quantity, heading = key, figure_of(key).quantity, heading_of(self.document, key)
        unit = self.document.unit(quantity)
        self.bars = [
            Bar(shown.label(row), value, row) for row, value in enumerate(shown.values(key).tolist())
        ]
        self.bars += [
            Bar(
                ("Pin: " * any(one is pin for pin in shown.front.pins)) + (one.label or "Reference"),
                unit.shown(figures_of(one)[key]),
                reference=one,
            )
            for one in (*shown.references, *shown.asides)
            if key in figures_of(one)
        ]
        alike = [other for other in shown.columns if figure_of(other).quantity == quantity != "number"]
        alike = [other for other in alike if other != "weighted"]  # it can dwarf its terms
        if len(self.bars) == 1 and len(alike) > 1 and key in alike:
            self.bars = [Bar(figure_of(other).label, float(shown.values(other)[0]), 0) for other in alike]
            heading = self.document.heading(quantity.capitalize(), quantity)
        self.draw([Series(shown.name, _NOWHERE, _NOWHERE, style="bars")], heading, "")

    def extent(self) -> tuple[tuple[float, float], tuple[float, float]]:
        values = np.array([0.0, *(bar.value for bar in self.bars)])
        return span([values], 0.0, 0.24) if values.any() else (0.0, 1.0), (0.0, 1.0)

    def gutters(self) -> tuple[float, float]:
        widest = max((self.metrics.horizontalAdvance(bar.name) for bar in self.bars), default=0.0)
        return min(widest + 10, self.width() * 0.42), 0.0

    def box_of(self, number: int) -> QRectF:
        """Where a bar is drawn."""
        area = self.area()
        pitch = area.height() / len(self.bars)
        left, right = sorted(self.pixels(value, 0.0)[0] for value in (0.0, self.bars[number].value))
        thickness = min(pitch * 0.7, 44.0)
        return QRectF(
            left, area.top() + (number + 0.5) * pitch - thickness / 2, max(right - left, 1.5), thickness
        )

    def _bar_at(self, pixel: QPointF) -> Bar | None:
        area = self.area()
        number = int((pixel.y() - area.top()) // max(area.height() / len(self.bars), 1e-9))
        return self.bars[number] if 0 <= number < len(self.bars) else None

    def pixel_of(self, row: int) -> QPointF:
        return self.box_of(row).center()

    def row_at(self, pixel: QPointF) -> int | None:
        bar = self._bar_at(pixel)
        return bar.row if bar else None

    def describe(self, row: int) -> list[str]:
        return self.shown.describe(row, [self._key])

    def _read_bar(self, bar: Bar, at: QPointF) -> None:
        if bar.reference:
            kind = "Reference: " * self._is_reference(bar)
            self.read_lines([kind + bar.name, *self.shown.describe_reference(bar.reference)], at)
        else:
            self.read(bar.row, at)

    def hover(self, pixel: QPointF | None) -> None:
        super().hover(pixel)
        if pixel is not None and (bar := self._bar_at(pixel)):
            self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
            self._read_bar(bar, pixel)

    def _is_picked(self, bar: Bar) -> bool:
        return bar.reference is self.studies.solution if bar.reference else bar.row == self.shown.picked

    def _is_reference(self, bar: Bar) -> bool:
        return any(one is bar.reference for one in self.shown.references)

    def _pick(self, bar: Bar) -> None:
        if bar.reference:
            (self.shown.pick_reference if self._is_reference(bar) else self.shown.pick_aside)(bar.reference)
        else:
            self.shown.pick(bar.row)

    def click(self, pixel: QPointF) -> None:
        if bar := self._bar_at(pixel):
            self._pick(bar)

    def walk(self, steps: int) -> None:
        """Go so many bars down."""
        before = -1 if steps > 0 else len(self.bars)
        here = next((number for number, bar in enumerate(self.bars) if self._is_picked(bar)), before)
        number = min(max(here + steps, 0), len(self.bars) - 1)
        bar, at = self.bars[number], self.box_of(number).center()
        self._pick(bar)
        self._read_bar(bar, at)

    def keys(self) -> Keys:
        steps = {"Up": -1, "Down": 1, "Home": -len(self.bars), "End": len(self.bars)}
        return super().keys() | {key: partial(self.walk, count) for key, count in steps.items()}

    def paint_over(self, painter: QPainter) -> None:
        area, metrics = self.area(), self.metrics
        for number, bar in enumerate(self.bars):
            box, name = self.box_of(number), elided(metrics, bar.name, self.gutters()[0] - 8)
            left = area.left() - 8 - metrics.horizontalAdvance(name)
            write(painter, QRectF(left, box.top(), 1, box.height()), name)
            painter.save()
            painter.setClipRect(area.adjusted(-1, 0, 10, 0))
            picked = self._is_picked(bar)
            painter.setPen(QPen(paint_of("text"), 1.2) if picked else QPen(Qt.PenStyle.NoPen))
            usual = paint_of("muted", 130) if bar.reference else paint_of(0)
            painter.setBrush(paint_of("selection") if picked else usual)
            painter.drawRect(box)
            write(painter, QRectF(box.right() + 5, box.top(), 1, box.height()), figure(bar.value))
            painter.restore()

    def cells(self) -> Block:
        heading = self.headings[0]
        return table_of(
            [{"Name": protect(bar.name), heading: figure(bar.value, COPIED_DIGITS)} for bar in self.bars]
        )
