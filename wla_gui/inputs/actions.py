"""Opens the editors, each in one window that stays beside the river."""

from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from wla_gui.document import Document
from wla_gui.inputs.dialog import InputDialog
from wla_gui.inputs.index_editor import IndexEditor
from wla_gui.inputs.plant_editor import PlantEditor
from wla_gui.inputs.scenario_editor import ScenarioEditor
from wla_gui.live import LiveResults
from wla_gui.theme import icon
from wla_model.project.problems import Ref

D = TypeVar("D", bound=InputDialog)


class InputDialogs(QObject):
    """`actions` are for a menu. Any panel may have one of these: those of a window share its editors."""

    def __init__(self, document: Document, live: LiveResults, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._live, self._owner = document, live, parent
        self.actions = [
            self._action("S&cenarios…", ScenarioEditor.glyph, self.edit_scenarios),
            self._action("&Plant options…", PlantEditor.glyph, self.edit_plants),
            self._action("Water quality &index…", IndexEditor.glyph, self.edit_index),
        ]

    def _action(self, text: str, glyph: str, act: Callable[[], object]) -> QAction:
        action = QAction(icon(glyph), text, self)
        action.triggered.connect(lambda: act())  # noqa: PLW0108 - without `checked`
        return action

    def _show(self, kind: type[D], *more: Any) -> D:
        window = self._owner
        while above := window.parentWidget():  # `window()` would stop at a floating panel
            window = above
        editor = window.findChild(kind, kind.__name__) or kind(self._document, window, *more)
        editor.show()
        editor.raise_()
        editor.activateWindow()
        return editor

    def edit_scenarios(self) -> ScenarioEditor:
        """Open the scenarios."""
        return self._show(ScenarioEditor)

    def edit_plants(self, outfall: str | Ref | None = None) -> PlantEditor:
        """Open the plant options of an outfall; by default, of the selected one."""
        editor = self._show(PlantEditor)
        outfall = outfall or next((ref for ref in self._document.selection if ref.kind == "outfalls"), None)
        if outfall:
            editor.show_outfall(outfall.id if isinstance(outfall, Ref) else outfall)
        return editor

    def edit_index(self) -> IndexEditor:
        """Open the water quality index."""
        return self._show(IndexEditor, self._live)
