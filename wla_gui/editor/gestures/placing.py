"""Tools that act at one place of a reach."""

from PySide6.QtGui import QPainter

from wla_gui.editor import cues
from wla_gui.editor.canvas import Canvas
from wla_gui.editor.gestures.base import Drag, Pointer, Tool, add
from wla_gui.editor.gestures.dragging import Slide
from wla_gui.editor.picking import Spot
from wla_gui.editor.symbols import draw_placed, mark_at
from wla_model.project.operations.drawing import Anchor
from wla_model.project.operations.placing import place
from wla_model.project.operations.splitting import split
from wla_model.project.problems import NOUNS, Ref


class _OnReach(Tool):
    """Snaps to a reach, and says so if a click misses."""

    def act(self, spot: Spot) -> None:
        """Do the tool's work."""
        raise NotImplementedError

    def press(self, pointer: Pointer) -> Drag | None:
        if spot := self.canvas.picker.spot(pointer.pos):
            self.act(spot)
        elif self.document.project.reaches:
            self.document.notice.emit("Click on a reach. A green ring shows when the pointer is near enough.")
        else:
            self.document.notice.emit("Draw a reach first: press R.")
        return None

    def paint(self, painter: QPainter, pointer: Pointer | None) -> None:
        if pointer and (spot := self.canvas.picker.spot(pointer.pos)):
            cues.snap(painter, self.canvas.picker, Anchor(spot.foot.point, Ref("reaches", spot.reach)))
            at_m = spot.foot.share * self.document.project.reaches[spot.reach].length_m
            cues.note(painter, self.canvas.view, pointer.pos, self.canvas.reading(spot.reach, at_m), "good")


class SplitTool(_OnReach):
    """Splits a reach in two."""

    hint = "Click on a reach to split it there, so that each part can have its own channel and rates."

    def act(self, spot: Spot) -> None:
        add(
            self.document,
            "Split reach",
            lambda project: split(project, spot.reach, spot.foot.share),
            only="nodes",
        )


class PlaceTool(_OnReach):
    """Adds an outfall, checkpoint, withdrawal or weir, or slides one of its kind that is there."""

    def __init__(self, canvas: Canvas, kind: str, hint: str) -> None:
        super().__init__(canvas)
        self._kind, self.hint = kind, hint

    def _standing(self, pointer: Pointer) -> Ref | None:
        picker = self.canvas.picker
        ref = picker.symbol(pointer.pos)
        beside = self._kind == "weirs" or not picker.spot(pointer.pos, 5)
        return ref if ref and ref.kind == self._kind and beside else None

    def press(self, pointer: Pointer) -> Drag | None:
        if ref := self._standing(pointer):
            return Slide(self.canvas, pointer, ref)
        return super().press(pointer)

    def act(self, spot: Spot) -> None:
        add(
            self.document,
            f"Place {NOUNS[self._kind]}",
            lambda project: place(project, self._kind, spot.reach, spot.foot.share),
        )

    def paint(self, painter: QPainter, pointer: Pointer | None) -> None:
        picker = self.canvas.picker
        if pointer and (ref := self._standing(pointer)):
            cues.highlight(painter, picker, ref)
        elif pointer and (spot := picker.spot(pointer.pos)):
            super().paint(painter, pointer)
            where = picker.scene.shapes[spot.reach].at(spot.foot.share)
            draw_placed(painter, mark_at(Ref(self._kind, ""), picker.view, *where))
