"""Dragging nodes, bends, placed elements and whole selections."""

from PySide6.QtGui import QPainter

from wla_gui.editor import cues
from wla_gui.editor.canvas import Canvas
from wla_gui.editor.gestures.base import Drag, Operation, Pointer
from wla_gui.editor.picking import Handle
from wla_gui.editor.symbols import mark_of
from wla_model.project.operations.drawing import Anchor
from wla_model.project.operations.lines import foot_on
from wla_model.project.operations.moving import move, reshape
from wla_model.project.operations.placing import slide
from wla_model.project.operations.rewiring import attach
from wla_model.project.operations.topology import touching
from wla_model.project.problems import NOUNS, InputError, Ref


class _Held(Drag):
    """A drag that starts on an element. That is selected only at the release, so no panel delays the drag."""

    def __init__(self, canvas: Canvas, start: Pointer, ref: Ref) -> None:
        super().__init__(canvas, start)
        self.ref = ref

    def click(self) -> None:
        self.document.select([self.ref])

    def paint(self, painter: QPainter, pointer: Pointer | None) -> None:
        if self.ref not in self.canvas.picture.selection:
            cues.highlight(painter, self.canvas.picker, self.ref)

    def shift(self, pointer: Pointer) -> tuple[float, float]:
        """How far the pointer has come, east and north."""
        return pointer.point[0] - self.start.point[0], pointer.point[1] - self.start.point[1]


class MoveSelection(_Held):
    """Moves the selected nodes and reaches together."""

    hint = "Release to put the selection down. Esc puts it back."

    def __init__(self, canvas: Canvas, start: Pointer, ref: Ref, chosen: tuple[Ref, ...]) -> None:
        super().__init__(canvas, start, ref)
        self._chosen = chosen

    def _operation(self, pointer: Pointer) -> Operation:
        return lambda project: move(project, self._chosen, *self.shift(pointer))

    def move(self, pointer: Pointer) -> None:
        self.preview(self._operation(pointer))

    def drop(self, pointer: Pointer) -> None:
        self.document.edit("Move selection", self._operation(pointer), self._chosen)


class MoveNode(_Held):
    """Moves one node. Dropped on another it merges with it, and on a reach it makes a junction."""

    hint = (
        "Drop it on a node to merge them, or on a reach to join it. Hold Ctrl not to snap. Esc puts it back."
    )

    def __init__(self, canvas: Canvas, start: Pointer, ref: Ref) -> None:
        super().__init__(canvas, start, ref)
        self._home = canvas.scene.point_of(ref)
        self._own = {ref, *(reach.ref for reach in touching(self.document.project, ref.id))}
        self._target = Anchor(self._home)
        self._refusal = ""

    def _moved(self) -> Operation:
        (x, y), (x0, y0) = self._target.point, self._home
        return lambda project: move(project, [self.ref], x - x0, y - y0)

    def move(self, pointer: Pointer) -> None:
        dx, dy = self.shift(pointer)
        free, before = Anchor((self._home[0] + dx, self._home[1] + dy)), self._target.on
        pos = self.canvas.view.to_screen(free.point)
        self._target = free if pointer.control else self.canvas.picker.anchor(pos, but=self._own)
        if self._target.on != before:
            self._refusal = self._try_to_attach() if self._target.on else ""
        self.preview(self._moved())

    def _try_to_attach(self) -> str:
        try:
            attach(self.document.project, self.ref.id, self._target)
        except InputError as refusal:
            return str(refusal)
        return ""

    def drop(self, pointer: Pointer) -> None:
        target = self._target
        if target.on is None:
            self.document.edit("Move node", self._moved(), [self.ref])
        else:
            label = "Merge nodes" if target.on.kind == "nodes" else "Join node to reach"
            kept = target.on if target.on.kind == "nodes" else self.ref
            self.document.edit(label, lambda project: attach(project, self.ref.id, target), [kept])

    def paint(self, painter: QPainter, pointer: Pointer | None) -> None:
        super().paint(painter, pointer)
        if on := self._target.on:
            view, refusal = self.canvas.view, self._refusal
            cues.snap(painter, self.canvas.picker, self._target, refused=bool(refusal))
            text = refusal or f"{'Merge with' if on.kind == 'nodes' else 'Join'} {on.id}"
            cues.note(painter, view, view.to_screen(self._target.point), text, "error" if refusal else "good")


class MoveBend(Drag):
    """Moves a bend, or pulls a new one out of a segment."""

    hint = "Release to put the bend down. Esc puts it back."

    def __init__(self, canvas: Canvas, start: Pointer, handle: Handle) -> None:
        super().__init__(canvas, start)
        self._handle = handle

    def _operation(self, pointer: Pointer) -> Operation:
        name, number, _, is_bend = self._handle
        bends = self.document.project.reaches[name].bends
        return lambda project: reshape(
            project, name, [*bends[:number], pointer.point, *bends[number + is_bend :]]
        )

    def move(self, pointer: Pointer) -> None:
        self.preview(self._operation(pointer))

    def drop(self, pointer: Pointer) -> None:
        self.document.edit("Reshape reach", self._operation(pointer))

    def paint(self, painter: QPainter, pointer: Pointer | None) -> None:
        cues.grips(painter, self.canvas.view, self.canvas.picker.handles(self.document.selection))
        reach = self.canvas.scene.project.reaches[self._handle.reach]
        if pointer:
            text = self.document.text(reach.length_m, "distance", 3)
            typed = "" if reach.length_follows_drawing else ", as typed"
            cues.note(painter, self.canvas.view, pointer.pos, text + typed)


class Slide(_Held):
    """Slides an outfall, checkpoint, withdrawal or weir along its reach, or over to another."""

    hint = "Slide it along the river, or over to another reach. Esc puts it back."

    def __init__(self, canvas: Canvas, start: Pointer, ref: Ref) -> None:
        super().__init__(canvas, start, ref)
        self._reach: str = self.document.project.get(ref).reach
        self._share = 0.0
        self._to_foot = mark_of(canvas.scene, canvas.view, ref).foot - start.pos

    def _operation(self) -> Operation:
        return lambda project: slide(project, self.ref, self._reach, self._share)

    def move(self, pointer: Pointer) -> None:
        picker, pos = self.canvas.picker, pointer.pos + self._to_foot
        if spot := picker.spot(pos) or picker.spot(pointer.pos):
            self._reach = spot.reach
        self._share = foot_on(picker.scene.shapes[self._reach].line, picker.view.to_map(pos)).share
        self.preview(self._operation())

    def drop(self, pointer: Pointer) -> None:
        self.document.edit(f"Slide {NOUNS[self.ref.kind]}", self._operation(), [self.ref])

    def paint(self, painter: QPainter, pointer: Pointer | None) -> None:
        super().paint(painter, pointer)
        scene, view = self.canvas.scene, self.canvas.view
        item = scene.project.get(self.ref)
        text = f"{item.reach} at {self.document.text(item.at_m, 'distance', 3)}"
        cues.note(painter, view, mark_of(scene, view, self.ref).foot, text)
