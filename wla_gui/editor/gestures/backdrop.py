"""Moving the backdrop, and giving it its scale."""

import math
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QCheckBox

from wla_gui.editor import cues
from wla_gui.editor.canvas import Canvas
from wla_gui.editor.gestures.base import Drag, Operation, Pointer, Tool
from wla_gui.editor.prompt import Prompt
from wla_gui.editor.symbols import pen, tint
from wla_model.project.geometry import Point
from wla_model.project.operations.moving import change_backdrop, scale_backdrop
from wla_model.project.problems import InputError


class MoveBackdrop(Drag):
    """Slides the backdrop under the river."""

    hint = "Release to put the backdrop down. Esc puts it back."

    def _operation(self, pointer: Pointer) -> Operation:
        backdrop = self.document.project.backdrop
        assert backdrop is not None
        x = backdrop.x + pointer.point[0] - self.start.point[0]
        y = backdrop.y + pointer.point[1] - self.start.point[1]
        return lambda project: change_backdrop(project, x=x, y=y)

    def move(self, pointer: Pointer) -> None:
        self.preview(self._operation(pointer))

    def drop(self, pointer: Pointer) -> None:
        self.document.edit("Move backdrop", self._operation(pointer))


class MoveBackdropTool(Tool):
    """Lines the backdrop up with a river that is drawn already."""

    hint = "Drag the backdrop until it lines up with the river. Esc when done."
    cursor = Qt.CursorShape.SizeAllCursor

    def press(self, pointer: Pointer) -> Drag | None:
        return MoveBackdrop(self.canvas, pointer) if self.document.project.backdrop else None


class ScaleTool(Tool):
    """Takes two points of the backdrop, and asks how far apart they are."""

    def __init__(self, canvas: Canvas, done: Callable[[], None]) -> None:
        super().__init__(canvas)
        self._done = done
        self._first: Point | None = None

    @property
    def hint(self) -> str:  # type: ignore[override]
        if self._first:
            return "Click the second point."
        return "Set the scale: click two points a known distance apart, such as a scale bar's ends."

    @property
    def busy(self) -> bool:
        return self._first is not None

    def press(self, pointer: Pointer) -> None:
        if self._first is None:
            self._first = pointer.point
        elif (apart := math.dist(self._first, pointer.point)) * self.canvas.view.scale >= 5:
            self._ask(self._first, apart)
            self.reset()

    def _ask(self, about: Point, apart: float) -> None:
        canvas, project = self.canvas, self.document.project
        with_river = QCheckBox("Scale the river too: it was &traced from this backdrop")

        def apply(distance: float) -> InputError | None:
            factor, pos = distance / apart, canvas.view.to_screen(about)
            refusal = self.document.edit(
                "Scale backdrop",
                lambda project: scale_backdrop(project, about, factor, with_river=with_river.isChecked()),
            )
            if refusal is None:
                canvas.set_view(canvas.view.zoomed(1 / factor, pos))
                self._done()
            return refusal

        prompt = Prompt(
            canvas, "Scale the backdrop", "&Distance between the points", "distance", apart, apply
        )
        if project.reaches:
            prompt.add_row("", with_river)
        prompt.open()

    def reset(self) -> None:
        self._first = None

    def paint(self, painter: QPainter, pointer: Pointer | None) -> None:
        if self._first:
            start = self.canvas.view.to_screen(self._first)
            if pointer:
                painter.setPen(pen(tint("accent"), 2))
                painter.drawLine(start, pointer.pos)
            cues.ring(painter, start, 4, "accent")
