"""Hands the mouse, the wheel and the keys to the tool in hand, or to the drag under way."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QWheelEvent,
)

from wla_gui.editor import cues
from wla_gui.editor.canvas import Canvas
from wla_gui.editor.gestures.base import Drag, Gesture, Pointer, Tool
from wla_gui.editor.gestures.panning import Pan

_Button, _Key, _Held = Qt.MouseButton, Qt.Key, Qt.KeyboardModifier

ARROWS: dict[int, QPointF] = {
    _Key.Key_Left: QPointF(-1, 0),
    _Key.Key_Right: QPointF(1, 0),
    _Key.Key_Up: QPointF(0, -1),
    _Key.Key_Down: QPointF(0, 1),
}
STEP_PX = 12
_SLACK_PX = 5  # A press that moves less than this is a click.
_KEYS_HINT = "Arrows move the cross-hair, Space clicks, Enter finishes or double-clicks, G grabs and drops."


class Controls(QObject):
    """The arrow keys move a pointer of their own, so that every gesture works without a mouse."""

    changed = Signal()  # the hint may be another
    escaped = Signal()  # Esc, with nothing begun to drop
    menu_wanted = Signal(object)  # at this Pointer
    nudged = Signal(QPointF)  # Ctrl and an arrow: by so many pixels

    def __init__(self, canvas: Canvas, tool: Tool) -> None:
        super().__init__(canvas)
        self.canvas, self.tool = canvas, tool
        self.drag: Drag | None = None
        self.by_keys = False
        self._pos: QPointF | None = None
        self._held = _Held.NoModifier
        self._button = _Button.NoButton  # that started the drag; none for the keyboard
        self._moved = False
        self._linked: tuple[str, float] | None = None
        kind = QEvent.Type
        self._handlers: dict[QEvent.Type, Callable[[Any], bool | None]] = {
            kind.MouseButtonPress: self._pressed,
            kind.MouseButtonDblClick: self._pressed,
            kind.MouseMove: self._mouse_moved,
            kind.MouseButtonRelease: self._released,
            kind.Leave: self._left,
            kind.FocusOut: self._left,
            kind.Wheel: self._wheeled,
            kind.NativeGesture: self._pinched,
            kind.ContextMenu: self._menu_key,
            kind.ShortcutOverride: self._claim_key,
            kind.KeyPress: self._key,
            kind.KeyRelease: self._modifier,
        }
        canvas.installEventFilter(self)
        canvas.overlay = self._paint
        canvas.document.edited.connect(self.abandon)
        canvas.document.replaced.connect(self.abandon)

    @property
    def pointer(self) -> Pointer | None:
        """The pointer, while it is on the canvas."""
        if self._pos is None:
            return None
        shift, control = (bool(self._held & key) for key in (_Held.ShiftModifier, _Held.ControlModifier))
        return Pointer(self._pos, self.canvas.view.to_map(self._pos), shift, control)

    @property
    def _gesture(self) -> Gesture:
        return self.drag if self.drag and self._moved else self.tool

    @property
    def hint(self) -> str:
        """What can be done now."""
        if self.by_keys:
            return "Arrows move it, G or Space drops it, Esc puts it back." if self.drag else _KEYS_HINT
        return self._gesture.hint

    def take(self, tool: Tool) -> None:
        """Change tools."""
        self.abandon()
        self.tool = tool
        self._show()

    def abandon(self) -> None:
        """Drop whatever is begun, as when the project changes under it."""
        self.drag = None
        self.tool.reset()
        self._show()

    def point_at(self, pos: QPointF) -> None:
        """Put the keyboard's pointer on a pixel, and pan to keep it in view."""
        self.by_keys, self._pos = True, self.canvas.keep_in_view(pos)
        self._follow()

    def zoom(self, factor: float) -> None:
        """Zoom at the pointer, or else at the middle."""
        view = self.canvas.view
        self.canvas.set_view(view.zoomed(factor, view.rect.center() if self._pos is None else self._pos))
        self._follow()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        handler = self._handlers.get(event.type())
        return handler is not None and handler(event) is not False

    def _show(self) -> None:
        canvas = self.canvas
        if self.drag is None and canvas.scene.project is not canvas.document.project:
            canvas.preview(canvas.document.project)
        canvas.setCursor(self._gesture.cursor)
        canvas.update()
        self.changed.emit()

    def _follow(self) -> None:
        pointer, place = self.pointer, None
        if pointer and self.drag:
            self._moved |= (pointer.pos - self.drag.start.pos).manhattanLength() >= _SLACK_PX
            if self._moved:
                self.drag.move(pointer)
        elif pointer:
            self.tool.move(pointer)
            if spot := self.canvas.picker.spot(pointer.pos):
                place = spot.reach, spot.foot.share * self.canvas.scene.project.reaches[spot.reach].length_m
        if place != self._linked and not self.drag:
            self._linked = place
            self.canvas.document.cursor_moved.emit(place)
        self._show()

    def _track(self, event: QMouseEvent | QWheelEvent | QNativeGestureEvent) -> Pointer:
        self.by_keys, self._pos, self._held = False, event.position(), event.modifiers()
        assert self.pointer is not None
        return self.pointer

    def _begin(self, drag: Drag | None, button: Qt.MouseButton) -> None:
        self.drag, self._button, self._moved = drag, button, False
        self._show()

    def _end(self, pointer: Pointer) -> None:
        drag, self.drag = self.drag, None
        if drag and self._moved:
            drag.drop(pointer)
        elif drag and self._button != _Button.RightButton:
            drag.click()
        elif self.tool.busy:
            self.tool.finish(pointer)
        else:
            self.menu_wanted.emit(pointer)
        self._follow()

    def _pressed(self, event: QMouseEvent) -> None:
        pointer, button = self._track(event), event.button()
        if self.drag and self._button == _Button.NoButton:
            self.abandon()
        elif self.drag:
            return
        if button in (_Button.MiddleButton, _Button.RightButton):
            self._begin(Pan(self.canvas, pointer), button)
        elif button == _Button.LeftButton and event.type() == QEvent.Type.MouseButtonDblClick:
            self.tool.double_click(pointer)
            self._follow()
        elif button == _Button.LeftButton:
            self._begin(self.tool.press(pointer), button)

    def _mouse_moved(self, event: QMouseEvent) -> None:
        if self.drag and self._button != _Button.NoButton and not event.buttons() & self._button:
            self.abandon()  # The release went to another window.
        self._track(event)
        self._follow()

    def _released(self, event: QMouseEvent) -> None:
        if self.drag and event.button() == self._button:
            pointer = self._track(event)
            self._follow()
            self._end(pointer)

    def _left(self, event: QEvent) -> bool:
        if self.by_keys == (event.type() == QEvent.Type.FocusOut) and not self.drag:
            self._pos, self.by_keys = None, False
            self.tool.leave()
            self._follow()
        return False

    def _wheeled(self, event: QWheelEvent) -> None:
        self._track(event)
        self.zoom(1.25 ** (event.angleDelta().y() / 120))

    def _pinched(self, event: QNativeGestureEvent) -> None:
        if event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self._track(event)
            self.zoom(1 + event.value())

    def _menu_key(self, event: QContextMenuEvent) -> None:
        """The right button's menu comes on release instead, since that button pans too."""
        if event.reason() != QContextMenuEvent.Reason.Mouse and not self.drag:
            self.menu_wanted.emit(self.pointer if self.by_keys else None)

    def _steps_back(self, event: QKeyEvent) -> bool:
        erases = event.key() in (_Key.Key_Backspace, _Key.Key_Delete)
        return bool(self.tool.busy or self.drag) and (erases or event.matches(QKeySequence.StandardKey.Undo))

    def _claim_key(self, event: QKeyEvent) -> bool:
        """While something is begun, Undo and Delete act on that, and not on the project."""
        event.setAccepted(self._steps_back(event))
        return event.isAccepted()

    def _key(self, event: QKeyEvent) -> bool:
        key, self._held = event.key(), event.modifiers()
        if key in ARROWS:
            self._arrow(ARROWS[key])
        elif key in (_Key.Key_Space, _Key.Key_G, _Key.Key_Return, _Key.Key_Enter):
            if not event.isAutoRepeat():
                self._key_as_button(key)
        elif self._steps_back(event) and not self.drag:
            self.tool.step_back()
            self._show()
        elif key == _Key.Key_Escape and not (self.drag or self.tool.busy):
            self.escaped.emit()
        elif key == _Key.Key_Escape or self._steps_back(event):
            self.abandon()
        else:
            return self._modifier(event)
        return True

    def _modifier(self, event: QKeyEvent) -> bool:
        """Shift and Ctrl change what a gesture would do, so show that at once."""
        if event.key() in (_Key.Key_Shift, _Key.Key_Control):
            self._held = event.modifiers()
            self._follow()
        return False

    def _arrow(self, way: QPointF) -> None:
        step = way * (1 if self._held & _Held.ShiftModifier else STEP_PX)
        if self._held & _Held.ControlModifier and not (self.drag or self.tool.busy):
            self.nudged.emit(step)
        else:
            self._moved = True
            self.point_at((self.canvas.view.rect.center() if self._pos is None else self._pos) + step)

    def _key_as_button(self, key: int) -> None:
        enter = key in (_Key.Key_Return, _Key.Key_Enter)
        if enter and self.tool.busy and not self.drag:
            self.tool.finish(self.pointer)
        elif (pointer := self.pointer) is None:
            self.point_at(self.canvas.view.rect.center())
        elif self.drag:
            self._end(pointer)
        elif enter:
            self.tool.double_click(pointer)
        else:
            self.by_keys = True
            self._begin(self.tool.press(pointer), _Button.NoButton)
            if self.drag and key == _Key.Key_Space:
                self._end(pointer)
        self._follow()

    def _paint(self, painter: QPainter) -> None:
        canvas, pointer = self.canvas, self.pointer
        if canvas.linked and canvas.linked[0] in canvas.scene.shapes and not self.drag:
            at = canvas.view.to_screen(canvas.scene.place(*canvas.linked)[0])
            cues.ring(painter, at, 5.5, "text")
            if pointer is None and canvas.view.rect.contains(at):
                cues.note(painter, canvas.view, at, canvas.reading(*canvas.linked))
        if isinstance(self._gesture, Pan):
            self.tool.paint(painter, None)
        else:
            self._gesture.paint(painter, pointer)
        if pointer and self.by_keys:
            cues.cross_hair(painter, pointer.pos)
