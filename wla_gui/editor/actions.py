"""Makes the editor's actions."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from wla_gui.theme import icon


def make_action(
    editor: QWidget, text: str, act: Callable[[], object], keys: str = "", glyph: str = "", tip: str = ""
) -> QAction:
    """An action whose keys work only in the editor, so that they never take a letter typed elsewhere."""
    action = QAction(text, editor)
    action.setShortcuts(QKeySequence.listFromString(keys) if keys else [])
    action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
    action.setShortcutVisibleInContextMenu(True)
    key = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    action.setToolTip(
        action.iconText().rstrip("…") + (f" ({key})" if key else "") + (f"\n{tip}" if tip else "")
    )
    if glyph:
        action.setIcon(icon(glyph))
    action.triggered.connect(lambda: act())  # noqa: PLW0108 - without `checked`
    editor.addAction(action)
    return action


def separator(editor: QWidget) -> QAction:
    """A line between the groups of a menu."""
    action = QAction(editor)
    action.setSeparator(True)
    return action
