"""The commands of the backdrop."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from wla_gui.editor.actions import make_action
from wla_gui.editor.backdrop import PATTERNS, read_backdrop
from wla_gui.editor.canvas import Canvas
from wla_gui.editor.prompt import Prompt
from wla_gui.shell.dialogs import choose_to_read, tell
from wla_gui.shell.preferences import Preferences
from wla_gui.theme import icon
from wla_model.project.operations.moving import change_backdrop
from wla_model.project.problems import InputError


class BackdropMenu(QMenu):
    """Choosing, scaling, moving, fading and removing it. `scale_tool` and `move_tool` take up those tools."""

    def __init__(self, editor: QWidget, canvas: Canvas, scale_tool: QAction, move_tool: QAction) -> None:
        super().__init__("&Backdrop", editor)
        self.setIcon(icon("image-outline"))
        self.menuAction().setToolTip("Backdrop\nA map or an aerial photograph to trace the river from.")
        self._canvas, self._document, self._scale_tool = canvas, canvas.document, scale_tool
        action: Callable[..., QAction] = partial(make_action, editor)
        self.addAction(action("Choose a backdrop &image…", self._choose, "B"))
        self._with_image = [
            scale_tool,
            move_tool,
            action("&Opacity…", self._fade),
            action("&Remove the backdrop", self._remove),
        ]
        self.addActions(self._with_image)
        self._document.edited.connect(self._enable)
        self._document.replaced.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        for action in self._with_image:
            action.setEnabled(self._document.project.backdrop is not None)

    def _choose(self) -> None:
        folder = self._document.path.parent if self._document.path else Preferences().import_folder()
        for path in choose_to_read(
            self._canvas.window(), "Choose a backdrop image", folder, [f"Images ({PATTERNS})"]
        ):
            self.load(path)

    def load(self, path: Path) -> None:
        """Put an image behind the river, over the part of the map in view, and go on to its scale."""
        view = self._canvas.view
        try:
            backdrop = read_backdrop(
                path, view.box(view.rect.adjusted(0, 0, 0, -self._canvas.legend().rect.height()))
            )
        except InputError as refusal:
            tell(self._canvas.window(), str(refusal))
            return
        self._document.edit("Add backdrop", lambda project: project.model_copy(update={"backdrop": backdrop}))
        self._scale_tool.trigger()

    def _fade(self) -> None:
        def apply(opacity: float) -> InputError | None:
            if not 0 <= opacity <= 1:
                return InputError("The opacity must be from 0 to 100%.")
            return self._document.edit("Fade backdrop", partial(change_backdrop, opacity=opacity))

        if backdrop := self._document.project.backdrop:
            Prompt(self._canvas, "Fade the backdrop", "&Opacity", "fraction", backdrop.opacity, apply).open()

    def _remove(self) -> None:
        self._document.edit("Remove backdrop", lambda project: project.model_copy(update={"backdrop": None}))
