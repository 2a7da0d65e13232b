"""Curves along the river, with what stands on the way."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen, QPolygonF

from wla_gui.document import Document
from wla_gui.forms.clipboard import Block
from wla_gui.plots.axes import span
from wla_gui.plots.base import Keys
from wla_gui.plots.curves import CurvePlot
from wla_gui.plots.lettering import Labels, elided, write
from wla_gui.plots.route import Mark, Route
from wla_gui.plots.samples import Sample, ring_selected, sample_at, sample_cells
from wla_gui.plots.series import Colour, Series, paint_of
from wla_model.hydraulics.arrays import Floats
from wla_model.project.problems import Ref

_GLYPHS: dict[
    str, tuple[Colour, tuple[tuple[float, float], ...]]
] = {  # in the order in which their labels get room
    "outfalls": (3, ((-4.5, 0), (4.5, 0), (0, 8))),
    "nodes": ("water", ((0, 0), (4.5, 4.5), (0, 9), (-4.5, 4.5))),
    "weirs": ("text", ((-2.5, 0), (2.5, 0), (2.5, 9), (-2.5, 9))),
    "withdrawals": ("good", ((0, 0), (4.5, 8), (-4.5, 8))),
    "checkpoints": ("muted", ((0, -6), (3, 0), (-3, 0))),
}
_RANKS = {kind: rank for rank, kind in enumerate(_GLYPHS)}
_REACH = 6.0  # pixels within which the mouse is at a mark
_MOST_MARKS = 150


class ProfilePlot(CurvePlot):
    """Checkpoints stand along the foot, the rest along the top. A click selects one, a sample, or the reach."""

    MARGINS = (0.012, 0.012, 0.24, 0.12)

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Profile")
        self.route = Route(document.project, ())
        self.labels: list[tuple[QRectF, Mark]] = []  # as last painted
        self.bindings: Sequence[tuple[float, float, str]] = ()  # x, y and the price, of each binding place
        self._under: Mark | None = None
        self._sample: Sample | None = None  # under the mouse
        self._own = False  # the cursor that is being announced is this plot's
        self.box.setMouseEnabled(y=False)
        self.chosen.connect(self._select)
        self.pointed.connect(self._tell)
        document.cursor_moved.connect(self._follow)
        document.selection_changed.connect(self.viewport().update)

    def draw(self, series: Sequence[Series], across: str, up: str) -> None:
        self._sample = None
        super().draw(series, across, up)

    def cells(self) -> Block:
        """The curves, and in rows and columns of their own the samples, which do not share their x."""
        every, samples = self.series, sample_cells(self)
        self.series = [one for one in every if one.style != "points"]
        curves, self.series = super().cells(), every
        if not samples[1:]:
            return curves
        rows = [[*row, *[""] * (len(samples[0]) - 1)] for row in curves[1:]]
        rows += [[x, *[""] * (len(curves[0]) - 1), *rest] for x, *rest in samples[1:]]
        return [[*curves[0], f"Observed: {samples[0][1]}", *samples[0][2:]], *rows]

    def headroom(self) -> float:
        return float(self.metrics.height() * (1 if self.height() < 220 else 2 if self.height() < 400 else 3))

    def extent(self) -> tuple[tuple[float, float], tuple[float, float]]:
        edges = [edge for one in self.series for edge in (one.y, one.to) if edge is not None]
        return super().extent()[0], span(edges, *self.MARGINS[2:])

    def _x(self, distance_m: float) -> float:
        return self.document.unit("distance").shown(distance_m)

    def _place(self, x: float) -> tuple[str, float]:
        return self.route.place(self.document.unit("distance").stored(x))

    def _columns(self, marks: Sequence[Mark]) -> Floats:
        at = self.document.unit("distance").shown(np.array([mark.at_m for mark in marks], dtype=float))
        return np.asarray(self.pixels(at, 0.0)[0])

    def _tell(self, x: float | None) -> None:
        self._own = True
        self.document.cursor_moved.emit(None if x is None else self._place(x))
        self._own = False

    def _follow(self, place: tuple[str, float] | None) -> None:
        if not self._own and self.isVisible():
            ends = self.route.span(place[0]) if place else None
            self._under = self._sample = None
            self.set_cursor(self._x(min(ends[0] + place[1], ends[1])) if place and ends else None)

    def title_at(self, x: float) -> str:
        if self._sample:
            return f"{super().title_at(x)}, {self._sample.name}: {self._sample.text(self._sample.y)} measured"
        where = self._under.description if self._under else self._place(x)[0]
        reach = _REACH / self.area().width() * self.box.viewRect().width()
        price = next((price for at, _, price in self.bindings if abs(at - x) <= reach), None)
        return f"{super().title_at(x)}, {f'binds at {price}' if price else where}"

    def _mark_at(self, pixel: QPointF) -> Mark | None:
        if labelled := next((mark for box, mark in self.labels if box.contains(pixel)), None):
            return labelled
        area = self.area()
        if not area.adjusted(-4, -self.headroom(), 4, 0).contains(pixel):
            return None
        at_foot = pixel.y() > area.bottom() - 24
        marks = [mark for mark in self.route.marks if (mark.ref.kind == "checkpoints") == at_foot]
        gaps = np.abs(self._columns(marks) - pixel.x())
        return marks[int(gaps.argmin())] if marks and gaps.min() <= _REACH else None

    def hover(self, pixel: QPointF | None) -> None:
        self._sample = sample_at(self, pixel)
        self._under = None if pixel is None or self._sample else self._mark_at(pixel)
        found = self._sample or self._under
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if found else Qt.CursorShape.ArrowCursor)
        if self._sample:
            self.point_at(self._sample.x)
        elif self._under:
            self.point_at(self._x(self._under.at_m))
        else:
            super().hover(pixel)

    def _select(self, x: float) -> None:
        found = self._sample or self._under
        self.document.select([found.ref if found else Ref("reaches", self._place(x)[0])])

    def _step(self, share: float) -> None:
        self._under = self._sample = None
        super()._step(share)

    def _jump(self, step: int) -> None:
        marks, self._sample = self.route.marks[::step], None
        if self._under in marks:
            ahead = marks[marks.index(self._under) + 1 :]
        else:
            x = self.cursor_x
            ahead = [mark for mark in marks if x is None or step * (self._x(mark.at_m) - x) >= 0]
        if ahead:
            self._under, x = ahead[0], self._x(ahead[0].at_m)
            view = self.box.viewRect()
            if not view.left() <= x <= view.right():
                self.pan((x - view.center().x()) / view.width(), 0)
            self.point_at(x)

    def keys(self) -> Keys:
        return super().keys() | {"Ctrl+Left": partial(self._jump, -1), "Ctrl+Right": partial(self._jump, 1)}

    def paint_over(self, painter: QPainter) -> None:
        area, selected = self.area(), set(self.document.selection)
        for ref in selected:
            if ref.kind == "reaches" and (ends := self.route.span(ref.id)):
                left, right = (self.pixels(self._x(end), 0.0)[0] for end in ends)
                band = QRectF(left, area.top(), right - left, area.height()) & area
                painter.fillRect(band, paint_of("selection", 16))
                painter.fillRect(band.adjusted(0, band.height() - 3, 0, 0), paint_of("selection"))
        columns = zip(self.route.marks, self._columns(self.route.marks).tolist(), strict=True)
        seen = [(mark, x) for mark, x in columns if area.left() - 1 <= x <= area.right() + 1]
        seen.sort(key=lambda item: (item[0].ref not in selected, _RANKS[item[0].ref.kind]))
        crowded = len(seen) > _MOST_MARKS
        if crowded:  # one of a kind in each few pixels
            spread: dict[tuple[str, int], tuple[Mark, float]] = {}
            for mark, x in seen:
                spread.setdefault((mark.ref.kind, round(x / 10)), (mark, x))
            seen = list(spread.values())
        for mark, x in reversed(seen):
            self._paint_glyph(painter, mark, x, lit=mark.ref in selected, ruled=not crowded)
        self._paint_labels(painter, seen, selected)
        self._paint_bindings(painter)
        ring_selected(self, painter)
        super().paint_over(painter)

    def _paint_bindings(self, painter: QPainter) -> None:
        """A ring on the standard at each, and the price of the dearest in sight, clear of the first curve."""
        area, height = self.area(), self.metrics.height()
        room, points = Labels(area), [QPointF(*self.pixels(x, y)) for x, y, _ in self.bindings]
        room.taken += [box for box, _ in self.labels]
        seen = [
            (at, price)
            for at, (*_, price) in zip(points, self.bindings, strict=True)
            if area.adjusted(-2, 0, 2, 0).contains(at)
        ]
        for at, _ in seen:
            painter.setPen(QPen(paint_of("text"), 1.6))
            painter.setBrush(paint_of("selection"))
            painter.drawEllipse(at, 4.5, 4.5)
        if seen:
            at, text = seen[0][0], f"Binds: {seen[0][1]}"
            width = self.metrics.horizontalAdvance(text)
            across, up = self.pixels(self.series[0].x, self.series[0].y)
            left = min(max(at.x() - width / 2, area.left()), area.right() - width)
            under = np.interp(np.linspace(left, left + width, 40), across, up)
            tops = (at.y() + 6, at.y() - 6 - height, under.max() + 2, under.min() - 2 - height)
            clear = (top for top in tops if top > under.max() or top + height < under.min())
            if box := room.place(QRectF(left, top, width, height) for top in clear):
                side = 1 if box.top() > at.y() else -1
                painter.setPen(paint_of("muted"))
                painter.drawLine(
                    at + QPointF(0, 5 * side), QPointF(at.x(), box.center().y() - side * height / 2)
                )
                painter.fillRect(box, paint_of("base", 200))
                write(painter, box, text)

    def _paint_glyph(self, painter: QPainter, mark: Mark, x: float, *, lit: bool, ruled: bool) -> None:
        area, at_foot = self.area(), mark.ref.kind == "checkpoints"
        colour, corners = _GLYPHS[mark.ref.kind]
        if lit or (ruled and not at_foot):
            painter.setPen(QPen(paint_of("selection"), 2) if lit else QPen(paint_of("muted", 50), 1))
            painter.drawLine(QPointF(x, area.top()), QPointF(x, area.bottom()))
        y, size = area.bottom() if at_foot else area.top(), 1.35 if lit else 1.0
        painter.setPen(QPen(paint_of("text" if lit or mark.ref.kind == "outfalls" else "base"), 0.8))
        painter.setBrush(paint_of("selection" if lit else colour))
        painter.drawPolygon(QPolygonF([QPointF(x + size * dx, y + size * dy) for dx, dy in corners]))

    def _paint_labels(
        self, painter: QPainter, seen: Sequence[tuple[Mark, float]], selected: set[Ref]
    ) -> None:
        area, height = self.area(), self.metrics.height()
        room = Labels(area.adjusted(-12, -self.headroom() - 1, 10, 0))
        above = [area.top() - row * height for row in range(1, round(self.headroom() / height) + 1)]
        self.labels = []
        for mark, x in seen:
            text = elided(self.metrics, mark.label, 120)
            width = self.metrics.horizontalAdvance(text)
            tops, lefts = above, [x - width / 2, x - width + 6, x - 6]
            if mark.ref.kind == "checkpoints":
                tops, lefts = [area.bottom() - 6 - height], lefts[:1]
            if box := room.place(QRectF(left, top, width, height) for left in lefts for top in tops):
                if mark.ref in selected:
                    painter.setPen(Qt.PenStyle.NoPen)
                    painter.setBrush(paint_of("selection", 110))
                    painter.drawRoundedRect(box.adjusted(-3, 0, 3, 0), 3, 3)
                plain = mark.ref in selected or mark.ref.kind == "outfalls"
                write(painter, box, text, "text" if plain else _GLYPHS[mark.ref.kind][0])
                self.labels.append((box, mark))
