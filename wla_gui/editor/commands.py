"""What the Edit menu and the context menu do with the selection."""

import math
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QPointF, QTimer
from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtWidgets import QMenu, QWidget

from wla_gui.editor.actions import make_action, separator
from wla_gui.editor.controls import Controls
from wla_gui.editor.gestures.base import Pointer, add
from wla_gui.editor.gestures.selecting import element_at
from wla_gui.editor.paths import PathCommands
from wla_gui.editor.symbols import mark_of
from wla_model.project.model import NETWORK_KINDS, PLACED_KINDS, Project
from wla_model.project.operations import clipboard
from wla_model.project.operations.drawing import Anchor
from wla_model.project.operations.moving import move, reshape
from wla_model.project.operations.placing import slide
from wla_model.project.operations.removal import delete
from wla_model.project.operations.rewiring import detach, reverse, shared_end
from wla_model.project.operations.splitting import join, joints, split
from wla_model.project.operations.topology import all_beyond, in_river_order
from wla_model.project.problems import NOUNS, Ref
from wla_model.project.wording import counted


class Commands(QObject):
    """Each is one undo step, and is enabled only while the selection suits it."""

    def __init__(self, editor: QWidget, controls: Controls, save: QAction) -> None:
        """`save` ends the menu of the right button."""
        super().__init__(editor)
        self._save = save
        self._controls, self._canvas, self._document = controls, controls.canvas, controls.canvas.document
        self._menu = QMenu(editor)
        self._menu.aboutToHide.connect(self._menu_closing)
        self._menu_at: Pointer | None = None
        self.paths = PathCommands(editor, self._canvas)
        action = partial(make_action, editor)
        cut = action("Cu&t", self._cut, "Ctrl+X", "content-cut")
        copy = action("&Copy", self._copy, "Ctrl+C", "content-copy")
        paste = action("&Paste", self._paste, "Ctrl+V", "content-paste")
        erase = action("&Delete", self._delete, "Del; Backspace", "delete-outline")
        everything = action("Select &all", self._select_all, "Ctrl+A")
        above = action("Select all up&stream", partial(self._select_beyond, upstream=True), "U")
        below = action("Select all do&wnstream", partial(self._select_beyond, upstream=False), "D")
        turn = action("Re&verse flow", self._reverse, "Shift+R", "swap-horizontal")
        halve = action("Sp&lit reach", self._split, "Shift+S", "arrow-split-vertical")
        unite = action("&Join reaches", self._join, "J", "link-variant")
        loosen = action("D&etach reach", self._detach, "Shift+D", "link-variant-off")
        straighten = action("Strai&ghten", self._straighten, "", "vector-line")
        action("Select the next element", partial(self._step, 1), "PgDown")
        action("Select the previous element", partial(self._step, -1), "PgUp")
        line = partial(separator, editor)
        self.actions: list[QAction] = [
            *(cut, copy, paste, erase, line(), everything, above, below, line()),
            *(turn, halve, unite, loosen, straighten, line(), *self.paths.actions),
        ]
        self._needs: list[tuple[tuple[QAction, ...], Callable[[], object]]] = [
            ((cut, copy, erase, above, below), self._chosen),
            ((turn,), self._reaches),
            ((halve,), lambda: len(self._reaches()) == 1),
            (
                (loosen,),
                lambda: len(names := self._reaches()) == 1 and shared_end(self._document.project, *names),
            ),
            ((unite,), lambda: joints(self._document.project, self._document.selection)),
            ((straighten,), lambda: any(self._document.project.reaches[n].bends for n in self._reaches())),
            ((everything, *self.paths.actions), lambda: self._document.project.reaches),
        ]
        for signal in (self._document.selection_changed, self._document.edited, self._document.replaced):
            signal.connect(self._enable)
        controls.menu_wanted.connect(self._show_menu)
        controls.nudged.connect(self._nudge)
        self._enable()

    def _enable(self) -> None:
        for actions, need in self._needs:
            enabled = bool(need())
            for action in actions:
                action.setEnabled(enabled)

    def _chosen(self) -> list[Ref]:
        return [ref for ref in self._document.selection if ref.kind in NETWORK_KINDS]

    def _reaches(self) -> list[str]:
        return [ref.id for ref in self._document.selection if ref.kind == "reaches"]

    def _show_menu(self, pointer: Pointer | None) -> None:
        """The commands that suit what is under the pointer. Without one, those that suit the selection."""
        canvas, pos = self._canvas, self._canvas.view.rect.center()
        if pointer:
            ref, pos = element_at(canvas, pointer), pointer.pos
            if ref and ref not in self._document.selection:
                self._document.select([ref])
        self._menu.clear()
        self._menu.addActions(
            [action for action in self.actions if action.isEnabled() or action.isSeparator()]
        )
        self._menu.addSeparator()
        self._menu.addAction(self._save)
        self._menu_at = pointer
        self._menu.popup(canvas.mapToGlobal(pos.toPoint()))

    def _menu_closing(self) -> None:
        """The chosen command runs just after this, and acts where the menu was opened."""
        QTimer.singleShot(0, self, self._forget_menu)

    def _forget_menu(self) -> None:
        if not self._menu.isVisible():
            self._menu_at = None

    def _pointer(self) -> Pointer | None:
        return self._menu_at or self._controls.pointer

    def _what(self) -> str:
        chosen = self._chosen()
        return NOUNS[chosen[0].kind] if len(chosen) == 1 else counted(len(chosen), "element")

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(clipboard.copy(self._document.project, self._chosen()))
        self._document.notice.emit(f"Copied {self._what()}. Point at a place and press Ctrl+V.")

    def _cut(self) -> None:
        self._copy()
        self._delete("Cut")

    def _delete(self, verb: str = "Delete") -> None:
        self._document.edit(f"{verb} {self._what()}", partial(delete, refs=self._chosen()), ())

    def _paste(self) -> None:
        view, pointer, text = self._canvas.view, self._pointer(), QGuiApplication.clipboard().text()
        spot = self._canvas.picker.spot(pointer.pos) if pointer else None
        at = Anchor(
            pointer.point if pointer else (view.x, view.y), Ref("reaches", spot.reach) if spot else None
        )
        add(self._document, "Paste", lambda project: clipboard.paste(project, text, at))

    def _select_all(self) -> None:
        project = self._document.project
        self._document.select(item.ref for kind in NETWORK_KINDS for item in project.table(kind))

    def _select_beyond(self, *, upstream: bool) -> None:
        self._document.select(all_beyond(self._document.project, self._chosen(), upstream=upstream))

    def _step(self, by: int) -> None:
        """Select the next element down the river, and put the keyboard's pointer on it."""
        order, chosen = in_river_order(self._document.project), self._chosen()
        if order and not self._controls.drag:
            ref = order[(order.index(chosen[-1]) + by) % len(order) if chosen else min(by, 0)]
            self._document.select([ref])
            self._controls.point_at(mark_of(self._canvas.scene, self._canvas.view, ref).centre)

    def _reverse(self) -> None:
        self._document.edit("Reverse flow", partial(reverse, names=self._reaches()))

    def _split(self) -> None:
        """Split the selected reach under the pointer, or else in the middle."""
        name, pointer = self._reaches()[0], self._pointer()
        spot = self._canvas.picker.spot(pointer.pos) if pointer else None
        share = spot.foot.share if spot and spot.reach == name else 0.5
        add(self._document, "Split reach", lambda project: split(project, name, share), only="nodes")

    def _join(self) -> None:
        project = self._document.project
        nodes = joints(project, self._document.selection)
        uppers = [project.entering(node)[0].ref for node in nodes]
        self._document.edit("Join reaches", partial(join, nodes=nodes), uppers)

    def _detach(self) -> None:
        if add(self._document, "Detach reach", partial(detach, name=self._reaches()[0])) is None:
            self._document.notice.emit("Drag the loose end onto a reach or a node to join it there.")

    def _straighten(self) -> None:
        def straightened(project: Project) -> Project:
            for name in self._reaches():
                project = reshape(project, name, ())
            return project

        self._document.edit("Straighten", straightened)

    def _nudge(self, pixels: QPointF) -> None:
        """Move the selected nodes and reaches. Without any, slide what is selected along its reach."""
        scene, view, chosen = self._canvas.scene, self._canvas.view, self._chosen()
        dx, dy = pixels.x() / view.scale, -pixels.y() / view.scale

        def slid(project: Project) -> Project:
            for item in map(project.get, chosen):
                shape, share = scene.shapes[item.reach], item.at_m / project.reaches[item.reach].length_m
                bearing = shape.at(share)[1]
                step = math.copysign(math.hypot(dx, dy), dx * math.cos(bearing) + dy * math.sin(bearing))
                project = slide(project, item.ref, item.reach, share + step / max(shape.length, 1.0))
            return project

        if any(ref.kind not in PLACED_KINDS for ref in chosen):
            self._document.edit(f"Move {self._what()}", lambda project: move(project, chosen, dx, dy))
        elif chosen:
            self._document.edit(f"Slide {self._what()}", slid)
        else:
            self._canvas.set_view(view.panned(pixels * -5))
