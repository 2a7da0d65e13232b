"""The painted network. It is kept between frames, and only the parts that changed are painted again."""

import math
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from statistics import median
from weakref import WeakKeyDictionary

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPixmap, QPolygonF

from wla_gui.editor import symbols
from wla_gui.editor.backdrop import BackdropImage
from wla_gui.editor.colouring import Colouring
from wla_gui.editor.scene import Scene, Shape
from wla_gui.editor.symbols import REACH_PX, pen, tint
from wla_gui.editor.viewport import Box, Viewport
from wla_model.project.problems import Problem, Ref

CROWD = 600
"""With more reaches than this in view, lines are thin, and nodes and warnings are left out."""

_TANGLE, _SHORT_PX = 40, 36  # So many reaches are a crowd too, if most of them are this short.

BADGE_OFFSET = QPointF(11, -11)
_ARROW_EVERY_PX = 170
_MANY_SYMBOLS, _SMALL = 40, 0.5  # So many outfalls would hide a crowded river at their full size.
_MOST_ARROWS = 60  # on one reach


class Picture:
    """Whoever changes what it shows must `spoil` the parts concerned."""

    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self.colouring: Colouring | None = None
        self.backdrop: BackdropImage | None = None
        self.selection: frozenset[Ref] = frozenset()
        self.route: frozenset[str] = frozenset()
        self.problems: Mapping[Ref, Problem] = {}
        self.arrows = self.observations = True
        self.view = Viewport()  # for which it was last painted
        self.crowded = False
        self.seconds = 0.0  # that painting all of it took
        self._pixmap = QPixmap()
        self._whole = True
        self._manner: tuple[float, tuple[str, ...]] | None = None  # in which the symbols were last painted
        self._spoilt = QRectF()
        self._parts_of: Colouring | None = None
        self._parts: WeakKeyDictionary[Shape, list[tuple[QPolygonF, QColor]]] = WeakKeyDictionary()

    def spoil(self, boxes: Iterable[Box] | None = None) -> None:
        """Have some parts of the map painted again, or all of it."""
        if boxes is None:
            self._whole = True
            return
        for box in boxes:
            self._spoilt |= self.view.rect_of(box, REACH_PX).intersected(self.view.rect)

    def refresh(self, view: Viewport, pixel_ratio: float) -> None:
        """Bring it up to date."""
        if view != self.view or pixel_ratio != self._pixmap.devicePixelRatio() or self._pixmap.isNull():
            self.view, self._whole = view, True
            self._pixmap = QPixmap(math.ceil(view.width * pixel_ratio), math.ceil(view.height * pixel_ratio))
            self._pixmap.setDevicePixelRatio(pixel_ratio)
        if not self._whole and self._spoilt.isEmpty():
            return
        crowded = self._is_crowd(self.scene.reaches_in(view.box(view.rect)))
        size = _SMALL if crowded and len(self.scene.project.outfalls) > _MANY_SYMBOLS else 1.0
        self.crowded, self.scene.symbol_size = crowded, size
        whole = self._whole or self._manner != (size, self.symbol_kinds)
        self._manner = size, self.symbol_kinds
        rect = (view.rect if whole else self._spoilt).toAlignedRect()
        self._whole, self._spoilt, started = False, QRectF(), time.perf_counter()
        with QPainter(self._pixmap) as painter:
            painter.setClipRect(rect.adjusted(0, 0, 1, 1))
            painter.fillRect(painter.clipBoundingRect(), tint("base"))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.paint(painter, QRectF(rect))
        if whole:
            self.seconds = time.perf_counter() - started

    def _is_crowd(self, reaches: list[str]) -> bool:
        if _TANGLE < len(reaches) <= CROWD:
            return median(self.scene.shapes[name].length for name in reaches) * self.view.scale < _SHORT_PX
        return len(reaches) > CROWD

    def show(self, painter: QPainter, view: Viewport) -> None:
        """Copy it to the canvas, stretched if it was painted for another view."""
        if view == self.view:
            painter.drawPixmap(0, 0, self._pixmap)
        else:
            painter.fillRect(view.rect, tint("base"))
            painter.drawPixmap(view.rect_of(self.view.box(self.view.rect)), self._pixmap, self._pixmap.rect())

    @property
    def symbol_kinds(self) -> tuple[str, ...]:
        """The kinds of element whose symbols are painted, from the lowest."""
        small = ("observations", "checkpoints") if self.observations else ("checkpoints",)
        large = ("weirs", "withdrawals", "outfalls")
        if self.crowded:
            return *(kind for kind in small if len(self.scene.project.table(kind)) <= _MANY_SYMBOLS), *large
        return *small, *large, "nodes"

    def paint(self, painter: QPainter, rect: QRectF) -> None:
        """Paint a part of the view for which it was last refreshed."""
        scene, view = self.scene, self.view
        if self.backdrop and scene.project.backdrop:
            self.backdrop.paint(painter, view, scene.project.backdrop)
        to_screen = view.transform
        names = sorted(scene.reaches_in(view.box(rect, REACH_PX)))
        lines = {name: to_screen.map(scene.shapes[name].polygon) for name in names}
        self._paint_bands(painter, lines)
        self._paint_water(painter, self._paint_brooks(painter, lines) if self.crowded else lines)
        if self.arrows and not self.crowded:
            for name in names:
                self._paint_arrows(painter, name)
        self._paint_symbols(painter, rect)

    def _paint_bands(self, painter: QPainter, lines: Mapping[str, QPolygonF]) -> None:
        """What lies beneath the water: the profile's path, the selection, violations and the banks."""
        size = 0.45 if self.crowded else 1.0
        chosen = {ref.id for ref in self.selection if ref.kind == "reaches"}
        for names, colour, width in (
            (self.route, tint("accent", 0.14), 27),
            (chosen, tint("selection", 0.7), 20),
        ):
            # With flat ends, see-through bands do not darken where they meet.
            painter.setPen(QPen(colour, width * size, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.RoundJoin))
            for name in filter(names.__contains__, lines):
                painter.drawPolyline(lines[name])
        missed, banks = list(self._violations(lines)), list(lines.values())
        ground = QPen(tint("base", 0.85), 15, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.RoundJoin)
        strokes = [
            (pen(tint("base"), 9), banks if self.backdrop else []),
            (ground, missed),
            (symbols.hatching(), missed),
            (pen(tint("muted"), 6.5), banks),
        ]
        for stroke, parts in [(pen(tint("error"), 6), missed)] if self.crowded else strokes:
            painter.setPen(stroke)
            for part in parts:
                painter.drawPolyline(part)

    def _violations(self, names: Iterable[str]) -> Iterator[QPolygonF]:
        if self.colouring and self.colouring.worst:
            to_screen = self.view.transform
            for name in filter(self.colouring.violating.__contains__, names):
                for start, end in self.colouring.violations(name):
                    yield to_screen.map(self.scene.shapes[name].part(start, end))

    def _paint_brooks(self, painter: QPainter, lines: Mapping[str, QPolygonF]) -> dict[str, QPolygonF]:
        """Paint the small streams as hairlines, which are quick and let the rivers stand out. Gives the rivers."""
        levels = self.colouring.brooks if self.colouring else dict.fromkeys(lines, 0)
        colours = self.colouring.colours if self.colouring else (tint("water"),)
        rivers, brooks = {}, defaultdict(list)
        for name, line in lines.items():
            if name in levels:
                brooks[levels[name]].append(line)
            else:
                rivers[name] = line
        for level in sorted(brooks):
            painter.setPen(QPen(colours[level], 0))
            for line in brooks[level]:
                painter.drawPolyline(line)
        return rivers

    def _paint_water(self, painter: QPainter, lines: Mapping[str, QPolygonF]) -> None:
        colouring, to_screen, plain = self.colouring, self.view.transform, tint("water")
        stroke = QPen(plain, 2.5) if self.crowded else pen(plain, 5)
        for name, line in lines.items():
            shape = self.scene.shapes[name]
            if colouring is None or not colouring.covers(name):
                parts = [(line, plain)]
            elif shape.length * self.view.scale < (60 if self.crowded else 16):
                parts = [(line, colouring.overall(name))]
            else:
                parts = [(to_screen.map(part), hue) for part, hue in self._coloured_parts(name, colouring)]
            for part, colour in parts:
                stroke.setColor(colour)
                painter.setPen(stroke)
                painter.drawPolyline(part)

    def _coloured_parts(self, name: str, colouring: Colouring) -> list[tuple[QPolygonF, QColor]]:
        if self._parts_of is not colouring:
            self._parts_of, self._parts = colouring, WeakKeyDictionary()
        shape = self.scene.shapes[name]
        if shape not in self._parts:
            self._parts[shape] = [(shape.part(a, b), hue) for a, b, hue in colouring.stretches(name)]
        return self._parts[shape]

    def _paint_arrows(self, painter: QPainter, name: str) -> None:
        shape = self.scene.shapes[name]
        pixels = shape.length * self.view.scale
        if pixels < 40:
            return
        colouring = self.colouring if self.colouring and self.colouring.covers(name) else None
        turn = math.pi if colouring and colouring.runs_back(name) else 0.0
        count = min(math.ceil(pixels / _ARROW_EVERY_PX), _MOST_ARROWS)
        for number in range(count):
            # Past the middle, where a straight reach has its grip.
            share = shape.off_bends((number + 0.62) / count, 14 / self.view.scale)
            point, bearing = shape.at(share)
            colour = colouring.colour(colouring.value(name, share)) if colouring else tint("water")
            symbols.draw_arrow(painter, self.view.to_screen(point), bearing + turn, colour)

    def _paint_symbols(self, painter: QPainter, rect: QRectF) -> None:
        scene, view, kinds = self.scene, self.view, self.symbol_kinds
        marks = list(symbols.marks_in(scene, view, rect, kinds))
        if len(self.selection) < CROWD:
            hidden = (ref for ref in self.selection if ref.kind not in (*kinds, "reaches") and scene.has(ref))
            marks += [symbols.mark_of(scene, view, ref) for ref in hidden]
        for mark in marks:
            if mark.ref in self.selection:
                symbols.draw_halo(painter, mark, tint("selection", 0.8))
        for mark in marks:
            if mark.ref.kind == "nodes":
                symbols.draw_node(painter, scene, mark)
            else:
                symbols.draw_placed(painter, mark)
        for ref, problem in self.problems.items():
            if scene.has(ref) and (problem.severity == "error" or not self.crowded):
                symbols.draw_badge(
                    painter, symbols.mark_of(scene, view, ref).centre + BADGE_OFFSET, problem.severity
                )
