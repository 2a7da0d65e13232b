"""An allocation as bars, with a tick across each for the current treatment."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from wla_gui.document import Document
from wla_gui.forms.clipboard import Block
from wla_gui.plots.axes import COPIED_DIGITS, figure
from wla_gui.plots.base import Keys, Plot
from wla_gui.plots.lettering import Labels, elided, write
from wla_gui.plots.series import BAR_WIDTH, Series, paint_of
from wla_gui.studies.allocation import Decision
from wla_model.files.sheets import protect
from wla_model.project.problems import Ref


class BarPlot(Plot):
    """A group of bars for each outfall. A click or an arrow key selects the outfall."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Allocation")
        self._names: Sequence[str] = ()
        self._decisions: Sequence[Decision] = ()
        self._scenarios: Sequence[Decision] = ()
        self.box.setMouseEnabled(y=False)
        self.plotItem.getAxis("bottom").setTicks([[]])
        document.selection_changed.connect(self.viewport().update)

    def show_decisions(
        self,
        names: Sequence[str],
        decisions: Sequence[Decision],
        title: str,
        scenarios: Sequence[Decision] = (),
    ) -> None:
        """Plot decisions of one unit side by side, with a ring for each scenario's own."""
        if not decisions:
            self.say("This solution sets nothing at any outfall.")
            return
        self._names, self._decisions, self._scenarios = names, decisions, scenarios
        width, places = BAR_WIDTH / len(self._decisions), {name: number for number, name in enumerate(names)}
        bars: list[Series] = []
        ticks: list[Series] = []
        for number, one in enumerate(self._decisions):
            shift = (number + 0.5) * width - BAR_WIDTH / 2
            x, now = (
                np.array([places[name] + shift for name in values]) for values in (one.values, one.today)
            )
            bars.append(Series(one.label, x, np.array([*one.values.values()]), number, "bars", width=width))
            if one.today:
                label = "" if ticks else "Current treatment"
                ticks.append(
                    Series(label, now, np.array([*one.today.values()]), "text", "ticks", width=width)
                )
        if own := {(places[name], value) for one in scenarios for name, value in one.values.items()}:
            x, y = np.array(sorted(own)).T
            ticks.append(Series("Each scenario", x, y, "text", "rings"))
        self.draw([*ticks, *bars], "Outfall", self.document.heading(title, decisions[0].quantity))

    def extent(self) -> tuple[tuple[float, float], tuple[float, float]]:
        if not self.series:
            return super().extent()
        top = 100.0 if self._decisions[0].quantity == "fraction" else max(super().extent()[1][1], 1e-3)
        return (-0.6, len(self._names) - 0.4), (0.0, top)

    def _name_at(self, pixel: QPointF | None) -> str | None:
        if pixel is None or not self.area().adjusted(0, 0, 0, 20).contains(pixel):
            return None
        number = round(self.box.mapSceneToView(pixel).x())
        return self._names[number] if 0 <= number < len(self._names) else None

    def _read(self, name: str | None, at: QPointF | None) -> None:
        lines = [
            f"{one.label}: {figure(one.values[name])} {self.document.unit(one.quantity).symbol}"
            + (f" (now {figure(one.today[name])})" if name in one.today else "")
            for one in self._decisions
            if name in one.values
        ]
        if own := [one.values[name] for one in self._scenarios if name in one.values]:
            lines.append(f"Scenarios: {figure(min(own))} to {figure(max(own))}")
        self.show_readout([(text, None) for text in (name, *lines)] if name else (), at)

    def hover(self, pixel: QPointF | None) -> None:
        self._read(self._name_at(pixel), pixel)

    def click(self, pixel: QPointF) -> None:
        if name := self._name_at(pixel):
            self.document.select([Ref("outfalls", name)])

    def _lit(self) -> list[int]:
        selected = set(self.document.selection)
        return [number for number, name in enumerate(self._names) if Ref("outfalls", name) in selected]

    def _step(self, step: int) -> None:
        lit = self._lit()
        number = (lit[0] + step) % len(self._names) if lit else 0
        self.document.select([Ref("outfalls", self._names[number])])
        self._read(self._names[number], QPointF(self.pixels(number, 0.0)[0], self.area().top()))

    def keys(self) -> Keys:
        return super().keys() | {"Left": partial(self._step, -1), "Right": partial(self._step, 1)}

    def paint_over(self, painter: QPainter) -> None:
        area, lit, height = self.area(), self._lit(), self.metrics.height()
        pitch = self.pixels(1.0, 0.0)[0] - self.pixels(0.0, 0.0)[0]
        room = Labels(QRectF(0, area.bottom(), self.width(), 2 * height))
        for number in (*lit, *range(0, len(self._names), math.ceil(12 / max(pitch, 1e-3)))):
            x = self.pixels(number, 0.0)[0]
            if area.left() <= x <= area.right():
                text = elided(self.metrics, self._names[number], max(pitch - 6, 70))
                width = self.metrics.horizontalAdvance(text)
                if box := room.place([QRectF(x - width / 2, area.bottom() + 3, width, height)]):
                    write(painter, box, text, "text" if number in lit else "muted")
        for number in lit:
            band = QRectF(self.pixels(number - 0.5, 0.0)[0], area.top(), pitch, area.height())
            painter.fillRect(band & area, paint_of("selection", 70))

    def cells(self) -> Block:
        columns = [
            (self.document.heading(one.label + when, one.quantity), values)
            for one in (*self._decisions, *self._scenarios)
            for when, values in (("", one.values), (" now", one.today))
            if values
        ]
        rows = [
            [protect(name), *(figure(at[name], COPIED_DIGITS) if name in at else "" for _, at in columns)]
            for name in self._names
        ]
        return [["Outfall", *(protect(heading) for heading, _ in columns)], *rows]
