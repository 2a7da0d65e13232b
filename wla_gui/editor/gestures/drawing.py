"""Drawing a reach, click by click or in one stroke."""

import math
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from wla_gui.editor import cues
from wla_gui.editor.canvas import Canvas
from wla_gui.editor.gestures.base import Drag, Pointer, Tool, add
from wla_gui.editor.picking import SNAP_PX, Handle
from wla_gui.editor.symbols import draw_arrow, pen, tint
from wla_model.project.geometry import Point, line_length
from wla_model.project.operations.drawing import Anchor, draw_reach, runs_back
from wla_model.project.operations.lines import simplified
from wla_model.project.problems import InputError

_SAME_PLACE_PX = 5
_SHORTEST_STROKE_PX = 40  # A shorter one is a click that slipped.
_WOBBLE_PX = 2.5


class DrawTool(Tool):
    """The draft is not part of the project until it is finished, so that a reach is one undo step."""

    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas)
        self.start: Anchor | None = None
        self.bends: list[Point] = []
        self._direction: tuple[object, bool] = (None, False)  # what the ends are on, and if it then runs back

    @property
    def hint(self) -> str:  # type: ignore[override]
        if self.start:
            return "Click to add a bend. Double-click, or click a reach, to finish. Esc drops the draft."
        if self.document.project.reaches:
            return "Click where a tributary starts, and end it on the river. Start at an end to extend it."
        return "Click where the river starts, click at each bend, and double-click where it ends."

    @property
    def busy(self) -> bool:
        return self.start is not None

    def anchor(self, pointer: Pointer) -> Anchor:
        """Where a click would land."""
        return Anchor(pointer.point) if pointer.control else self.canvas.picker.anchor(pointer.pos)

    def _gap_px(self, point: Point) -> float:
        assert self.start is not None
        return math.dist(self.bends[-1] if self.bends else self.start.point, point) * self.canvas.view.scale

    def press(self, pointer: Pointer) -> Drag | None:
        anchor = self.anchor(pointer)
        if self.start is None:
            self.start = anchor
            return Stroke(self.canvas, pointer, self)
        if anchor.on and (self.bends or self._gap_px(anchor.point) > SNAP_PX):
            self.end_at(anchor, as_drawn=pointer.shift)
        elif self._gap_px(anchor.point) > _SAME_PLACE_PX and not anchor.on:
            self.bends.append(anchor.point)
        elif self.bends:  # a double click, however slow
            self.finish(pointer)
        return None

    def double_click(self, pointer: Pointer) -> None:
        self.finish(pointer)

    def finish(self, pointer: Pointer | None) -> None:
        """End the reach at the last click."""
        if self.bends:
            last = self.bends.pop()
            if not self.end_at(Anchor(last), as_drawn=bool(pointer and pointer.shift)):
                self.bends.append(last)

    def end_at(self, end: Anchor, *, as_drawn: bool) -> bool:
        """Add the reach. If that is refused, the draft stays, to be ended elsewhere."""
        start, bends = self.start, tuple(self.bends)
        assert start is not None
        refusal = add(
            self.document,
            "Draw reach",
            lambda project: draw_reach(project, start, end, bends, as_drawn=as_drawn),
            only="reaches",
        )
        if refusal is None:
            self.reset()
        return refusal is None

    def step_back(self) -> None:
        if self.bends:
            self.bends.pop()
        else:
            self.reset()

    def reset(self) -> None:
        self.start, self.bends, self._direction = None, [], (None, False)

    def _runs_back(self, start: Anchor, end: Anchor) -> bool:
        ends = (start, end.on, end.point if end.on == start.on else None)
        if self._direction[0] != ends:
            try:
                self._direction = (ends, runs_back(self.document.project, start, end))
            except InputError:
                return False
        return self._direction[1]

    def paint(self, painter: QPainter, pointer: Pointer | None) -> None:
        end, view = self.anchor(pointer) if pointer else None, self.canvas.view
        if self.start:
            line = [self.start.point, *self.bends]
            painter.setPen(pen(tint("water"), 4))
            painter.drawPolyline([view.to_screen(point) for point in line])
            if end and pointer:
                painter.setPen(pen(tint("water", 0.7), 2.5, Qt.PenStyle.DashLine))
                painter.drawLine(view.to_screen(line[-1]), view.to_screen(end.point))
                back = not pointer.shift and self._runs_back(self.start, end)
                self._paint_arrows(painter, [*line, end.point][:: -1 if back else 1])
            cues.grips(painter, view, (Handle("", 0, point, True) for point in line))
        if end and pointer:
            cues.snap(painter, self.canvas.picker, end)
            if text := self._note(end):
                cues.note(painter, view, pointer.pos, text, "good" if end.on else "border")

    def _paint_arrows(self, painter: QPainter, line: list[Point]) -> None:
        view = self.canvas.view
        for a, b in pairwise(line):
            if math.dist(a, b) * view.scale > 30:
                middle = (view.to_screen(a) + view.to_screen(b)) / 2
                draw_arrow(painter, middle, math.atan2(b[1] - a[1], b[0] - a[0]), tint("water"))

    def _note(self, end: Anchor) -> str:
        if self.start is None:
            return f"Start on {end.on.id}" if end.on else ""
        length = self.document.text(line_length([self.start.point, *self.bends, end.point]), "distance", 3)
        return f"Join {end.on.id}, {length}" if end.on else length


class Stroke(Drag):
    """Draws a whole reach freehand, if the first press turns into a long drag."""

    hint = "Release where the reach ends. Esc drops it."
    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, canvas: Canvas, start: Pointer, tool: DrawTool) -> None:
        super().__init__(canvas, start)
        self._tool, self._trail = tool, [start.point]

    def move(self, pointer: Pointer) -> None:
        self._trail.append(pointer.point)

    def drop(self, pointer: Pointer) -> None:
        tool, scale, end = self._tool, self.canvas.view.scale, self._tool.anchor(pointer)
        if tool.start and line_length(self._trail) * scale >= _SHORTEST_STROKE_PX:
            ends = (tool.start.point, end.point)
            clear = [p for p in self._trail if min(math.dist(p, one) for one in ends) * scale > SNAP_PX]
            tool.bends = simplified([ends[0], *clear, ends[1]], _WOBBLE_PX / scale)[1:-1]
            tool.end_at(end, as_drawn=pointer.shift)

    def paint(self, painter: QPainter, pointer: Pointer | None) -> None:
        painter.setPen(pen(tint("water"), 4))
        painter.drawPolyline([self.canvas.view.to_screen(point) for point in self._trail])
        if pointer:
            cues.snap(painter, self.canvas.picker, self._tool.anchor(pointer))
