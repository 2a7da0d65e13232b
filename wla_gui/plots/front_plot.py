"""A front as points to pick from, with its landmarks named."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from wla_gui.forms.clipboard import Block, protect
from wla_gui.plots.axes import COPIED_DIGITS, figure
from wla_gui.plots.base import Keys, Plot
from wla_gui.plots.lettering import Labels, write
from wla_gui.plots.series import Series, paint_of
from wla_gui.studies.allocation import decisions
from wla_gui.studies.controller import StudyController
from wla_gui.studies.solutions import NUMBER, Front
from wla_model.hydraulics.arrays import Floats

_REACH = 30.0  # pixels within which the mouse is at a point
_OVERLAY_COLOURS = (3, 2, 4, 6, 5)


class FrontPlot(Plot):
    """Plots two columns of the controller's front, and of the runs laid over it that have them too."""

    MARGINS = (0.06, 0.06, 0.18, 0.12)

    def __init__(self, studies: StudyController) -> None:
        super().__init__(studies.document, "Front")
        self.studies = studies
        self.labels: dict[str, QRectF] = {}  # as last painted
        self._fronts: list[Front] = []  # one for each series
        self._under: QPointF | None = None
        self.plotItem.showGrid(x=True, y=True, alpha=0.15)
        studies.pick_changed.connect(self.viewport().update)

    def _column(self, front: Front, key: str) -> Floats:
        return self.document.unit(front.figure(key).quantity).shown(front.columns[key])

    def _heading(self, front: Front, key: str) -> str:
        return self.document.heading(front.figure(key).label, front.figure(key).quantity)

    def show_front(self, front: Front, across: str, up: str) -> None:
        """Plot one column against another."""
        overlays = [one for one in self.studies.overlays if one.run is not front.run]
        self._fronts = [front, *(one for one in overlays if {across, up} <= one.columns.keys())]
        series = [
            Series(
                one.name + (" (river has changed)" if self.studies.is_stale(one.run) else ""),
                self._column(one, across),
                self._column(one, up),
                _OVERLAY_COLOURS[(number - 1) % len(_OVERLAY_COLOURS)] if number else 0,
                "rings" if number else "points",
            )
            for number, one in enumerate(self._fronts)
        ]
        self._under = None
        self.show_readout()
        self.draw(series, self._heading(front, across), self._heading(front, up))

    def pixel_of(self, row: int, number: int = 0) -> QPointF:
        """Where a solution of the front, or of a run laid over it, is drawn."""
        return QPointF(*self.pixels(self.series[number].x[row], self.series[number].y[row]))

    def _nearest(self, pixel: QPointF, among: int) -> tuple[int, int] | None:
        """The series and the row at a pixel."""
        for name, box in self.labels.items():
            if box.contains(pixel) and name in self._fronts[0].landmarks:
                return 0, self._fronts[0].landmarks[name]
        found = []
        for number, one in enumerate(self.series[:among]):
            x, y = self.pixels(one.x, one.y)
            gaps = np.hypot(x - pixel.x(), y - pixel.y())
            if len(gaps):
                found.append((gaps.min(), number, int(gaps.argmin())))
        return min(found)[1:] if min(found)[0] <= _REACH else None

    def hover(self, pixel: QPointF | None) -> None:
        found = self._nearest(pixel, len(self.series)) if pixel is not None else None
        own = found is not None and found[0] == 0
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if own else Qt.CursorShape.ArrowCursor)
        self._read(found)

    def _read(self, found: tuple[int, int] | None) -> None:
        self._under, lines = None, []
        if found:
            number, row = found
            front, self._under = self._fronts[number], self.pixel_of(row, number)
            keys = [
                key
                for key in front.columns
                if front.figure(key) in front.axes or self._heading(front, key) in self.headings
            ]
            lines = [(f"{front.name}: {front.label(row)}" if number else front.label(row), None)] + [
                (f"{axis.label}: {self.document.text(front.columns[axis.key][row], axis.quantity)}", None)
                for axis in map(front.figure, keys)
                if axis is not NUMBER
            ]
        self.show_readout(lines, self._under)

    def click(self, pixel: QPointF) -> None:
        if found := self._nearest(pixel, 1):
            self.studies.pick(found[1])

    def _go_to(self, row: int | None) -> None:
        self.studies.pick(row)
        self._read(None if row is None else (0, row))

    def _step(self, step: int, *, upward: bool = False) -> None:
        x, y = self.series[0].x, self.series[0].y
        order = np.lexsort((x, y) if upward else (y, x)).tolist()
        row = self.studies.picked
        start = (-1 if step > 0 else len(order)) if row is None else order.index(row)
        self._go_to(order[min(max(start + step, 0), len(order) - 1)])

    def keys(self) -> Keys:
        front = self._fronts[0]
        steps = {"Left": -1, "Right": 1, "PgDown": -10, "PgUp": 10, "Home": -len(front), "End": len(front)}
        keys: Keys = {key: partial(self._step, step) for key, step in steps.items()}
        keys |= {"Up": partial(self._step, 1, upward=True), "Down": partial(self._step, -1, upward=True)}
        keys |= {"C": partial(self._go_to, front.landmarks.get(front.favourite or ""))}
        return super().keys() | keys | {"Esc": partial(self._go_to, None)}

    def paint_over(self, painter: QPainter) -> None:
        front, area, picked = self._fronts[0], self.area(), self.studies.picked
        marks = {front.label(row): self.pixel_of(row) for row in front.landmarks.values()}
        marks = {name: point for name, point in marks.items() if area.contains(point)}
        painter.setClipRect(self._room())
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(paint_of("text"), 1.4))
        for point in marks.values():
            painter.drawRect(QRectF(point.x() - 5, point.y() - 5, 10, 10))
        if self._under is not None and not self.exporting:
            painter.drawEllipse(self._under, 5, 5)
        if picked is not None and self.studies.front is front:
            painter.setBrush(paint_of("selection"))
            painter.drawEllipse(self.pixel_of(picked), 6.5, 6.5)
        room = Labels(self._room())
        room.taken += [QRectF(point.x() - 3, point.y() - 6, 6, 12) for point in marks.values()]
        self.labels = {}
        for name, point in marks.items():
            if box := room.place(sorted(self._beside(name, point), key=self._covered)):
                painter.fillRect(box, paint_of("base", 170))
                write(painter, box, name)
                self.labels[name] = box

    def headroom(self) -> float:
        return 10.0

    def _room(self) -> QRectF:
        return self.area().adjusted(2, -self.headroom() - 2, 8, 0)

    def _beside(self, text: str, point: QPointF) -> Iterator[QRectF]:
        width, height = self.metrics.horizontalAdvance(text), self.metrics.height()
        for top in (-height / 2, -height - 6, 7, 7 + height / 2):
            for left in (11, -width - 11) if top == -height / 2 else (4, -width - 4, -width / 2):
                yield QRectF(point.x() + left, point.y() + top, width, height)

    def _covered(self, box: QRectF) -> tuple[bool, int]:
        """How bad a place is for a label: whether it sticks out, and how many points it hides."""
        x, y = self.pixels(self.series[0].x, self.series[0].y)
        near = box.adjusted(-3, -2, 3, 2)
        hidden = (x > near.left()) & (x < near.right()) & (y > near.top()) & (y < near.bottom())
        return not self._room().contains(box), int(hidden.sum())

    def cells(self) -> Block:
        """Every solution that is plotted, with all its figures and its allocation."""
        rows: list[dict[str, str]] = []
        for front in self._fronts:
            keys = [key for key in front.columns if key != NUMBER.key]
            columns = {self._heading(front, key): self._column(front, key) for key in keys}
            for row in range(len(front)):
                numbers = {heading: values[row] for heading, values in columns.items()}
                for one in decisions(self.document, front.solution(row)):
                    heading = self.document.heading(one.label, one.quantity)
                    numbers |= {f"{name}: {heading}": value for name, value in one.values.items()}
                cells = {heading: figure(value, COPIED_DIGITS) for heading, value in numbers.items()}
                rows.append({"Run": protect(front.name), "Solution": front.label(row)} | cells)
        headings = list(dict.fromkeys(heading for cells in rows for heading in cells))
        return [[*map(protect, headings)], *([cells.get(name, "") for name in headings] for cells in rows)]
