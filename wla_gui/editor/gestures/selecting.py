"""The select tool, which starts a drag that suits what is pressed."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from wla_gui.editor import cues
from wla_gui.editor.canvas import Canvas
from wla_gui.editor.gestures.base import Drag, Pointer, Tool
from wla_gui.editor.gestures.dragging import MoveBend, MoveNode, MoveSelection, Slide
from wla_gui.editor.picking import Handle
from wla_gui.editor.symbols import pen, tint
from wla_gui.wording import worded
from wla_model.project.model import PLACED_KINDS
from wla_model.project.operations.moving import reshape
from wla_model.project.problems import Ref

_HINTS = {
    "": "Click to select, or drag over an area; Shift adds. Scroll to zoom. Right-drag to pan.",
    "nodes": "Drag to move this node. Drop it on another to merge them, or on a reach to make a junction.",
    "reaches": "Click to select this reach and show its bends. Drag to move it. Right-click for more.",
    "placed": "Drag to slide it along the river. Right-click for more.",
    "bend": "Drag to move this bend. Double-click to remove it.",
    "middle": "Drag to pull out a new bend.",
}


def element_at(canvas: Canvas, pointer: Pointer) -> Ref | None:
    """The element whose symbol, line or name is under the pointer."""
    named = (label.ref for label in canvas.shown_labels if label.rect.contains(pointer.pos))
    return canvas.picker.element(pointer.pos) or next(named, None)


class SelectArea(Drag):
    """Selects what lies in a rectangle. A click on nothing selects nothing."""

    hint = "Release to select all that lies inside. Hold Shift to add to the selection."
    cursor = Qt.CursorShape.CrossCursor

    def _rect(self, pointer: Pointer) -> QRectF:
        return QRectF(self.canvas.view.to_screen(self.start.point), pointer.pos).normalized()

    def _kept(self, pointer: Pointer) -> tuple[Ref, ...]:
        return self.document.selection if pointer.shift or pointer.control else ()

    def click(self) -> None:
        self.document.select(self._kept(self.start))

    def drop(self, pointer: Pointer) -> None:
        kept = self._kept(self.start) or self._kept(pointer)
        self.document.select([*kept, *self.canvas.picker.inside(self._rect(pointer))])

    def paint(self, painter: QPainter, pointer: Pointer | None) -> None:
        if pointer:
            painter.setPen(pen(tint("accent"), 1, Qt.PenStyle.DashLine))
            painter.setBrush(tint("accent", 0.1))
            painter.drawRect(self._rect(pointer))


class Toggle(Drag):
    """Adds an element to the selection, or takes it out."""

    def __init__(self, canvas: Canvas, start: Pointer, ref: Ref) -> None:
        super().__init__(canvas, start)
        chosen = self.document.selection
        self.document.select([item for item in chosen if item != ref] if ref in chosen else [*chosen, ref])


class SelectTool(Tool):
    """Selects, moves and reshapes."""

    hint = _HINTS[""]
    cursor = Qt.CursorShape.ArrowCursor

    def _under(self, pointer: Pointer) -> Handle | Ref | None:
        picker = self.canvas.picker
        return (
            picker.symbol(pointer.pos)
            or picker.handle(pointer.pos, self.document.selection)
            or element_at(self.canvas, pointer)
        )

    def move(self, pointer: Pointer) -> None:
        under = self._under(pointer)
        if isinstance(under, Handle):
            self.hint = _HINTS["bend" if under.is_bend else "middle"]
        else:
            self.hint = _HINTS.get(under.kind if under else "", _HINTS["placed"])
        self.cursor = Qt.CursorShape.PointingHandCursor if under else Qt.CursorShape.ArrowCursor

    def leave(self) -> None:
        self.hint = _HINTS[""]

    def press(self, pointer: Pointer) -> Drag:
        canvas, under = self.canvas, self._under(pointer)
        if under is None:
            return SelectArea(canvas, pointer)
        if pointer.shift or pointer.control:
            return Toggle(
                canvas, pointer, Ref("reaches", under.reach) if isinstance(under, Handle) else under
            )
        if isinstance(under, Handle):
            return MoveBend(canvas, pointer, under)
        chosen = self.document.selection if under in self.document.selection else (under,)
        movable = [ref for ref in chosen if ref.kind in ("nodes", "reaches")]
        if (
            under.kind in PLACED_KINDS
            and Ref("reaches", self.document.project.get(under).reach) not in movable
        ):
            return Slide(canvas, pointer, under)
        if under.kind == "nodes" and len(movable) == 1:
            return MoveNode(canvas, pointer, under)
        return MoveSelection(canvas, pointer, under, chosen)

    def double_click(self, pointer: Pointer) -> None:
        """Remove the bend that is here, or add one."""
        under = self._under(pointer)
        if isinstance(under, Handle) and under.is_bend:
            name, bends = under.reach, list(self.document.project.reaches[under.reach].bends)
            del bends[under.number]
            self.document.edit("Remove bend", lambda project: reshape(project, name, bends))
        elif not self.canvas.picker.symbol(pointer.pos) and (spot := self.canvas.picker.spot(pointer.pos)):
            name, bends = spot.reach, list(self.document.project.reaches[spot.reach].bends)
            bends.insert(spot.foot.segment, spot.foot.point)
            self.document.edit(
                "Add bend", lambda project: reshape(project, name, bends), [Ref("reaches", name)]
            )

    def paint(self, painter: QPainter, pointer: Pointer | None) -> None:
        canvas = self.canvas
        under = self._under(pointer) if pointer else None
        if isinstance(under, Ref) and under not in canvas.picture.selection:
            cues.highlight(painter, canvas.picker, under)
        cues.grips(painter, canvas.view, canvas.picker.handles(self.document.selection))
        if pointer and under:
            ref = Ref("reaches", under.reach) if isinstance(under, Handle) else under
            problem = canvas.picture.problems.get(ref)
            text = worded(self.document, problem.message) if problem else self._describe(ref)
            cues.note(painter, canvas.view, pointer.pos, text, problem.severity if problem else "border")

    def _describe(self, ref: Ref) -> str:
        canvas, element = self.canvas, self.document.project.get(ref)
        if ref.kind in PLACED_KINDS:
            return f"{ref}\n{canvas.reading(element.reach, element.at_m)}"
        if ref.kind == "nodes" and element.inflow:
            return f"{ref}\nInflow {self.document.text(element.inflow.flow_m3s, 'flow', 3)}"
        if ref.kind == "reaches" and canvas.linked and canvas.linked[0] == ref.id:
            return canvas.reading(*canvas.linked)
        return str(ref)
