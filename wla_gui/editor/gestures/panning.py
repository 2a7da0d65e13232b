"""Moving the view."""

from PySide6.QtCore import Qt

from wla_gui.editor.gestures.base import Drag, Pointer, Tool


class Pan(Drag):
    """Keeps the point that was pressed under the pointer."""

    hint = "Release to stop panning."

    def move(self, pointer: Pointer) -> None:
        view = self.canvas.view
        self.canvas.set_view(view.panned(pointer.pos - view.to_screen(self.start.point)))


class PanTool(Tool):
    """Pans with the left button, for a pointer that has no other."""

    hint = "Drag to move the map, and scroll to zoom. In any tool, the right or middle button drags it too."
    cursor = Qt.CursorShape.OpenHandCursor

    def press(self, pointer: Pointer) -> Drag:
        return Pan(self.canvas, pointer)
