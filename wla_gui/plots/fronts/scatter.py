"""A front as points to pick from, with its landmarks named."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from wla_gui.forms.clipboard import Block
from wla_gui.plots.axes import figure, span
from wla_gui.plots.base import Keys
from wla_gui.plots.fronts.marks import SYMBOLS, Area, Curve, Dots, Symbols
from wla_gui.plots.fronts.money import MONEY, Comparison
from wla_gui.plots.fronts.picking import PickPlot
from wla_gui.plots.fronts.shades import CLASSES, CURVES, Shades
from wla_gui.plots.fronts.shown import Brush, Shown, figure_of, heading_of, table_of
from wla_gui.plots.lettering import Labels, write
from wla_gui.plots.series import Series, Style, paint_of
from wla_gui.studies.controller import StudyController
from wla_gui.studies.solutions import figures_of
from wla_model.allocation.solution import Solution
from wla_model.hydraulics.arrays import Floats, Indices

_REACH = 30.0  # pixels within which the mouse is at a point
_OVERLAY_COLOURS = (3, 2, 4, 6, 5)
_PIN_COLOUR = 3
_ASIDE_REACH = 9.0
_FEW = 40
_NOWHERE = np.empty(0)


class FrontPlot(PickPlot):
    """Plots two figures of the solutions on show, of the runs laid over them, and of the run's references."""

    MARGINS = (0.06, 0.06, 0.18, 0.12)

    def __init__(self, studies: StudyController, brush: Brush) -> None:
        self.shades: Shades | None = None
        self._layers: list[Shown] = []  # those of the first series
        self._references: list[Solution] = []  # those of the next, if there are any
        super().__init__(studies, "Front")
        self.brush = brush
        self.labels: dict[str, QRectF] = {}  # as last painted
        self._keys = ("", "")
        self._lit: list[bool] = []
        self._ring: QPointF | None = None  # around the point that is being read
        self.plotItem.showGrid(x=True, y=True, alpha=0.15)
        studies.pick_changed.connect(self._keep_trial_in_sight)

    def show_front(
        self, shown: Shown, keys: tuple[str, str], shades: Shades | None, comparison: Comparison | None
    ) -> None:
        """Plot the second figure against the first."""
        self.take(shown)
        self._keys, self.shades, self._ring = keys, shades, None
        self._lit = self.brush.lit(shown).tolist()
        overlays = [
            Shown(self.studies, one, alone=True)
            for one in self.studies.overlays
            if set(keys) <= one.columns.keys() and all(one.run is not own.run for own in shown.members)
        ]
        self._layers = [shown, *overlays]
        self._references = [one for one in shown.references if set(keys) <= figures_of(one).keys()]
        x, y = map(shown.values, keys)
        name = ": ".join(filter(None, (shown.name, self.brush.in_words(shown))))
        series: list[Series] = [
            Dots(name, x, y, 0, "points", shades=shades, flags=shown.flags, lit=self._lit)
        ]
        comparison = comparison if set(keys) == {"cost", "performance"} else None
        for number, one in enumerate(overlays):
            dense = comparison and one.front.run is comparison.heuristic and len(one) > _FEW
            style: Style = "thin" if dense else "rings"  # so many rings would hide the money left
            colour = _OVERLAY_COLOURS[number % len(_OVERLAY_COLOURS)]
            series.append(Series(one.name, one.values(keys[0]), one.values(keys[1]), colour, style))
        series += [*self._reference_series(), *self._curves(x, y)]
        series += [
            Symbols(flag, _NOWHERE, _NOWHERE, "muted" if shades else "error", "points", symbol=SYMBOLS[flag])
            for flag in sorted(set(shown.flags) - {""})
        ]
        if comparison:
            outline = comparison.outline()
            series.append(Area(MONEY, outline[keys[0]], outline[keys[1]], "selection", "band"))
        if any(one is not shown.trial for one in self._asides()):
            series.append(Symbols("Pinned", _NOWHERE, _NOWHERE, _PIN_COLOUR, "points", symbol="star"))
        self.draw(series, *(heading_of(self.document, key) for key in keys))

    def _asides(self) -> list[Solution]:
        """The pins and the trial, where they have both figures."""
        return [one for one in self.shown.asides if set(self._keys) <= figures_of(one).keys()]

    def _values_of(self, solution: Solution) -> tuple[float, float]:
        x, y = (
            self.document.unit(figure_of(key).quantity).shown(figures_of(solution)[key]) for key in self._keys
        )
        return x, y

    def pixel_of_aside(self, solution: Solution) -> QPointF:
        """Where a pin or the trial is drawn."""
        return QPointF(*self.pixels(*self._values_of(solution)))

    def _aside_at(self, pixel: QPointF | None) -> Solution | None:
        asides = self._asides() if self.series and pixel is not None else []
        gaps = [QLineF(self.pixel_of_aside(one), pixel or QPointF()).length() for one in asides]
        return asides[gaps.index(min(gaps))] if gaps and min(gaps) <= _ASIDE_REACH else None

    def _keep_trial_in_sight(self) -> None:
        if self.series and not self.zoomed and self.isVisible():
            self.reset_zoom()

    def _reference_series(self) -> Iterator[Series]:
        if references := self._references:
            x, y = (
                self.document.unit(figure_of(key).quantity).shown(
                    np.array([figures_of(one)[key] for one in references])
                )
                for key in self._keys
            )
            several = "Pay-off table" if self.shown.front.study.kind == "robust_epsilon" else "References"
            label, *others = {one.label or "" for one in references}
            yield Symbols(several if others else label, x, y, "text", "rings")
            if references[0].schedule:  # the constant removals are a front of their own
                yield Series("", x[np.argsort(x)], y[np.argsort(x)], "muted", "dot")

    def _on_curves(self) -> list[Indices]:
        """The rows of each curve, from the most equitable on."""
        if not self.shades or self.shades.mode != CURVES:
            return []
        order = np.argsort(self.shown.columns[self.shown.objectives[0]], kind="stable")
        return [order[self.shades.levels[order] == level] for level in range(len(self.shades.edges))]

    def _curves(self, x: Floats, y: Floats) -> Iterator[Series]:
        for level, rows in enumerate(self._on_curves()):
            yield Curve("", x[rows], y[rows], style="thin", shades=self.shades, level=level)
        if self.shades and self.shades.mode == CURVES:
            yield Series(f"Curves: {self.shades.heading}", _NOWHERE, _NOWHERE, "muted", "thin")

    def extent(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """All solutions and pins, the trial, and those references that are no farther from them than they are wide."""
        if not self.series:
            return super().extent()
        fronts = self.series[: len(self._layers)]
        xs, ys = [one.x for one in fronts], [one.y for one in fronts]
        if self._references:
            marks, near = self.series[len(fronts)], np.ones(len(self._references), dtype=bool)
            for values, (low, high) in ((marks.x, span(xs, 1, 1)), (marks.y, span(ys, 1, 1))):
                near &= ((values >= low) & (values <= high)) | (len(self.shown) == 1)
            xs, ys = [*xs, marks.x[near]], [*ys, marks.y[near]]
        asides = np.array([self._values_of(one) for one in self._asides()]).reshape(-1, 2)
        xs, ys = [*xs, asides[:, 0]], [*ys, asides[:, 1]]
        left, right, below, above = self.MARGINS
        if self._on_curves():  # room for their labels
            right, below = max(right, 0.14), max(below, 0.1)
        return span(xs, left, right), span(ys, below, above)

    def _bar(self) -> Shades | None:
        return self.shades if self.series and self.shades and self.shades.mode != CURVES else None

    def gutters(self) -> tuple[float, float]:
        bar = self._bar()
        return 0.0, bar.bar_width(self.metrics, self.height() - 50) if bar else 0.0

    def headroom(self) -> float:
        return 10.0

    def pixel_of(self, row: int, number: int = 0) -> QPointF:
        """Where a point of the first series, or of another, is drawn."""
        return QPointF(*self.pixels(self.series[number].x[row], self.series[number].y[row]))

    def _nearest(self, pixel: QPointF, among: int) -> tuple[int, int] | None:
        """The series and the row at a pixel. A solution outside the brush gives way to one within it."""
        for name, box in self.labels.items():
            if box.contains(pixel) and name in self.shown.named:
                return 0, self.shown.named[name]
        found = []
        for number, one in enumerate(self.series[:among]):
            x, y = self.pixels(one.x, one.y)
            gaps = np.hypot(x - pixel.x(), y - pixel.y()) + (1.0 if number else np.where(self._lit, 0, 6))
            if len(gaps):
                found.append((gaps.min(), number, int(gaps.argmin())))
        return min(found)[1:] if min(found)[0] <= _REACH else None

    def row_at(self, pixel: QPointF) -> int | None:
        found = self._nearest(pixel, 1)
        return found[1] if found else None

    def describe(self, row: int) -> list[str]:
        shades = self.shades
        lines = self.shown.describe(row, [*self._keys, *([shades.key] if shades else [])])
        return lines + ([f"Class: {shades.class_of(row)}"] if shades and shades.mode == CLASSES else [])

    def read(self, row: int | None, at: QPointF | None = None) -> None:
        self._ring = None if row is None else self.pixel_of(row)
        super().read(row, at)

    def hover(self, pixel: QPointF | None) -> None:
        if aside := self._aside_at(pixel):
            super().hover(None)
            self.read_lines(
                [aside.label or "", *self.shown.describe_reference(aside)], self.pixel_of_aside(aside)
            )
            return
        among = len(self._layers) + bool(self._references)
        found = self._nearest(pixel, among) if pixel is not None else None
        if not found or not found[0]:
            super().hover(pixel)
            return
        super().hover(None)
        number, row = found
        if number == len(self._layers):
            self._read_reference(row)
            return
        layer, self._ring = self._layers[number], self.pixel_of(row, number)
        self.read_lines(
            [f"{layer.front.name}: {layer.label(row)}", *layer.describe(row, self._keys)], self._ring
        )

    def _read_reference(self, row: int) -> None:
        """Those with the same objectives are named together."""
        read = self._references[row]
        names = [one.label or "" for one in self._references if one.objectives == read.objectives]
        self._ring = self.pixel_of(row, len(self._layers))
        self.read_lines([f"Reference: {', '.join(names)}", *self.shown.describe_reference(read)], self._ring)

    def _picked_reference(self) -> int | None:
        return next((row for row, one in enumerate(self._references) if one is self.studies.solution), None)

    def _next_reference(self) -> None:
        picked = self._picked_reference()
        row = 0 if picked is None else (picked + 1) % len(self._references)
        self.shown.pick_reference(self._references[row])
        self._read_reference(row)

    def click(self, pixel: QPointF) -> None:
        found = self._nearest(pixel, len(self._layers) + bool(self._references))
        if aside := self._aside_at(pixel):
            self.shown.pick_aside(aside)
        elif found and found[0] == len(self._layers):
            self.shown.pick_reference(self._references[found[1]])
        else:
            super().click(pixel)

    def order(self) -> tuple[Indices, Sequence[bool] | None]:
        if curves := self._on_curves():
            return np.concatenate(curves), self._lit
        return np.lexsort((self.series[0].y, self.series[0].x)), self._lit

    def _climb(self, steps: int) -> None:
        self.step(np.lexsort((self.series[0].x, self.series[0].y)), self._lit, steps)

    def keys(self) -> Keys:
        keys: Keys = {"Left": partial(self.walk, -1), "Right": partial(self.walk, 1)}
        keys |= {"R": self._next_reference} if self._references else {}
        keys |= {"Shift+Del": self.brush.clear} if self.brush.ranges else {}
        return super().keys() | keys | {"Up": partial(self._climb, 1), "Down": partial(self._climb, -1)}

    def paint_over(self, painter: QPainter) -> None:
        area, picked = self.area(), self.shown.picked
        if bar := self._bar():
            bar.paint_bar(painter, area.right() + 8, area, self.height() - 50)
        marks = {name: self.pixel_of(row) for name, row in self.shown.named.items()}
        marks = {name: point for name, point in marks.items() if area.contains(point)}
        painter.setClipRect(self._room())
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(paint_of("text"), 1.4))
        for point in () if self.shown.several else marks.values():
            painter.drawRect(QRectF(point.x() - 5, point.y() - 5, 10, 10))
        if self._ring is not None and not self.exporting:
            painter.drawEllipse(self._ring, 6, 6)
        if picked is not None:
            self._paint_pick(painter, picked)
        elif (reference := self._picked_reference()) is not None:
            painter.setPen(QPen(paint_of("selection"), 3))
            painter.drawEllipse(self.pixel_of(reference, len(self._layers)), 9, 9)
        marks = self._paint_asides(painter) | marks
        room = Labels(self._room())
        room.taken += [QRectF(point.x() - 3, point.y() - 5, 6, 10) for point in marks.values()]
        self.labels = {}
        for level, rows in enumerate(self._on_curves()):
            text = figure(self.shades.edges[level], 3) if self.shades else ""
            spots = [spot for row in rows.tolist() if area.contains(spot := self.pixel_of(row))]
            # From the far end on, since the curves start close above each other.
            self._label(painter, room, text, [box for spot in spots[::-1] for box in self._after(text, spot)])
        for name, point in marks.items():
            self._label(painter, room, name, sorted(self._beside(name, point), key=self._covered))

    def _paint_asides(self, painter: QPainter) -> dict[str, QPointF]:
        """A star for each pin, and a diamond for the trial. Gives their places by their names."""
        marks = {}
        for one in self._asides():
            if self.area().contains(point := self.pixel_of_aside(one)):
                colour = paint_of("selection" if one is self.studies.solution else _PIN_COLOUR)
                outline = QPen(paint_of("text"), 0)
                painter.save()
                painter.translate(point)
                drawSymbol(painter, "d" if one is self.shown.trial else "star", 17, outline, colour)
                painter.restore()
                marks[one.label or ""] = point
        return marks

    def _paint_pick(self, painter: QPainter, row: int) -> None:
        """A disc, or a ring where a disc would hide what the point's own colour or symbol says."""
        if self.shades or self.shown.flags[row]:
            painter.setPen(QPen(paint_of("selection"), 3))
            painter.drawEllipse(self.pixel_of(row), 8, 8)
        else:
            painter.setBrush(paint_of("selection"))
            painter.drawEllipse(self.pixel_of(row), 6.5, 6.5)

    def _label(self, painter: QPainter, room: Labels, text: str, places: Sequence[QRectF]) -> None:
        if box := room.place(places):
            painter.fillRect(box, paint_of("base", 170))
            write(painter, box, self._short(text))
            self.labels[text] = box

    def _room(self) -> QRectF:
        return self.area().adjusted(2, -self.headroom() - 2, 4, 0)

    def _short(self, text: str) -> str:
        return self.metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, 150)

    def _after(self, text: str, point: QPointF) -> Iterator[QRectF]:
        width, height = self.metrics.horizontalAdvance(text), self.metrics.height()
        for left, top in ((9, -height / 2), (-width / 2, 7)):
            yield QRectF(point.x() + left, point.y() + top, width, height)

    def _beside(self, text: str, point: QPointF) -> Iterator[QRectF]:
        width, height = self.metrics.horizontalAdvance(self._short(text)), self.metrics.height()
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
        records = [record for layer in self._layers for record in layer.records()]
        pins = [self.shown.reference_record(one, "Pin") for one in self.shown.front.pins]
        return table_of([*records, *map(self.shown.reference_record, self._references), *pins])
