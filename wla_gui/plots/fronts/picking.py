"""What the views of solutions have in common: a pick by mouse or by key, and its read-out."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QFocusEvent, QMouseEvent

from wla_gui.forms.clipboard import Block
from wla_gui.plots.base import Keys, Plot
from wla_gui.plots.fronts.shown import Shown, table_of
from wla_gui.plots.series import Series
from wla_gui.studies.controller import StudyController
from wla_model.hydraulics.arrays import Indices


class PickPlot(Plot):
    """A subclass says where each row of `shown` is, and which is at a pixel."""

    def __init__(self, studies: StudyController, title: str) -> None:
        self._shown: Shown | None = None
        super().__init__(studies.document, title)
        self.studies = studies
        self.under: int | None = None  # the row that is being read
        self._mouse: QPointF | None = None  # while the read-out follows the mouse
        self._keyed = False  # whether it follows the pick instead
        studies.pick_changed.connect(self.viewport().update)

    @property
    def shown(self) -> Shown:
        """The solutions. There are some whenever there are series."""
        assert self._shown is not None
        return self._shown

    def take(self, shown: Shown) -> None:
        """Go on to other solutions, before they are drawn."""
        self._shown, self.under = shown, None
        self.show_readout()

    def draw(self, series: Sequence[Series], across: str, up: str) -> None:
        """The read-out stays as a front moves."""
        super().draw(series, across, up)
        if self._mouse is not None:
            self.hover(self._mouse)
        elif self._keyed and self.hasFocus():
            self.read(self.shown.picked)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._mouse, self._keyed = None if event.buttons() else event.position(), False
        super().mouseMoveEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self._mouse = None
        super().leaveEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if self._keyed:
            self._keyed = False
            self.read(None)

    def pixel_of(self, row: int) -> QPointF:
        """Where a row is drawn."""
        raise NotImplementedError

    def row_at(self, pixel: QPointF) -> int | None:
        """The row that a click there would pick."""
        raise NotImplementedError

    def describe(self, row: int) -> list[str]:
        """A row's read-out, below its name."""
        return self.shown.describe(row)

    def read(self, row: int | None, at: QPointF | None = None) -> None:
        """Show a row's read-out, or none."""
        self.under = row
        if row is None:
            self.show_readout()
        else:
            self.read_lines([self.shown.label(row), *self.describe(row)], at or self.pixel_of(row))

    def read_lines(self, lines: Sequence[str], at: QPointF) -> None:
        """Show any read-out."""
        self.show_readout([(text, None) for text in lines], at)

    def hover(self, pixel: QPointF | None) -> None:
        row = self.row_at(pixel) if pixel is not None and self.series else None
        cursor = Qt.CursorShape.ArrowCursor if row is None else Qt.CursorShape.PointingHandCursor
        self.viewport().setCursor(cursor)
        self.read(row)

    def click(self, pixel: QPointF) -> None:
        if (row := self.row_at(pixel)) is not None:
            self.shown.pick(row)

    def go_to(self, row: int | None) -> None:
        """Pick a row and read it."""
        self._mouse, self._keyed = None, True
        self.shown.pick(row)
        self.read(self.shown.picked if self.series else None)

    def step(self, order: Indices, allowed: Sequence[bool] | None, steps: int) -> None:
        """Go so many rows on in an order, counting only those that are allowed."""
        rows, picked = order.tolist(), self.shown.picked
        if steps < 0:
            rows.reverse()
        ahead = rows[rows.index(picked) + 1 :] if picked in rows else rows
        ahead = [row for row in ahead if allowed is None or allowed[row]]
        self.go_to(ahead[min(abs(steps), len(ahead)) - 1] if ahead else picked)

    def order(self) -> tuple[Indices, Sequence[bool] | None]:
        """The rows as the paging keys go through them, and which of them they stop at."""
        return np.arange(len(self.shown)), None

    def walk(self, steps: int) -> None:
        """Go so many rows on in the view's own order."""
        self.step(*self.order(), steps)

    def keys(self) -> Keys:
        shown = self.shown
        steps = {"PgDown": -10, "PgUp": 10, "Home": -len(shown), "End": len(shown)}
        keys: Keys = {key: partial(self.walk, count) for key, count in steps.items()}
        if not shown.several:
            keys["C"] = partial(self.go_to, shown.front.landmarks.get(shown.front.favourite or ""))
        return super().keys() | keys | {"Esc": partial(self.go_to, None)}

    def cells(self) -> Block:
        """Every solution that is plotted, with all its figures and its allocation."""
        return table_of(self.shown.records())
