"""Picking the path that the profile follows."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from wla_gui.editor import cues
from wla_gui.editor.canvas import Canvas
from wla_gui.editor.gestures.base import Drag, Pointer, Tool
from wla_model.project.graph import main_stem, path_between
from wla_model.project.problems import Ref


def _paint_path(painter: QPainter, canvas: Canvas, path: tuple[str, ...], pointer: Pointer | None) -> None:
    if pointer and path:
        for name in path:
            cues.highlight(painter, canvas.picker, Ref("reaches", name), "accent")
        length = sum(canvas.scene.project.reaches[name].length_m for name in path)
        cues.note(painter, canvas.view, pointer.pos, canvas.document.text(length, "distance", 3), "accent")


class PickStretch(Drag):
    """Picks the reaches from the one that is pressed to the one under the pointer."""

    hint = "Release on the last reach of the path."
    cursor = Qt.CursorShape.PointingHandCursor

    def __init__(self, canvas: Canvas, start: Pointer, reach: str) -> None:
        super().__init__(canvas, start)
        self._first = self._last = reach
        self._path: tuple[str, ...] = (reach,)

    def click(self) -> None:
        self.document.set_route(main_stem(self.document.project, self._first))

    def move(self, pointer: Pointer) -> None:
        if (spot := self.canvas.picker.spot(pointer.pos)) and spot.reach != self._last:
            self._last, self._path = spot.reach, path_between(self.document.project, self._first, spot.reach)

    def drop(self, pointer: Pointer) -> None:
        if self._path:
            self.document.set_route(self._path)
        else:
            self.document.notice.emit(f"No water runs between reaches '{self._first}' and '{self._last}'.")

    def paint(self, painter: QPainter, pointer: Pointer | None) -> None:
        _paint_path(painter, self.canvas, self._path, pointer)


class RouteTool(Tool):
    """Shows the path that a click would pick."""

    hint = "Click a reach for the profile from its source to the outlet, or drag from one reach to another."
    cursor = Qt.CursorShape.PointingHandCursor

    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas)
        self._reach = ""
        self._path: tuple[str, ...] = ()

    def move(self, pointer: Pointer) -> None:
        spot = self.canvas.picker.spot(pointer.pos)
        if spot is None:
            self.reset()
        elif spot.reach != self._reach:
            self._reach, self._path = spot.reach, main_stem(self.document.project, spot.reach)

    def press(self, pointer: Pointer) -> Drag | None:
        spot = self.canvas.picker.spot(pointer.pos)
        return PickStretch(self.canvas, pointer, spot.reach) if spot else None

    def reset(self) -> None:
        self._reach, self._path = "", ()

    def paint(self, painter: QPainter, pointer: Pointer | None) -> None:
        _paint_path(painter, self.canvas, self._path, pointer)
