"""Makes the editor's actions."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QShortcutEvent
from PySide6.QtWidgets import QApplication, QWidget

from wla_gui.theme import icon


class _Action(QAction):
    """Leaves a plain key to a menu that is open, though the keyboard's focus is still on the canvas."""

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QShortcutEvent) and (menu := QApplication.activePopupWidget()):
            keys = event.key()[0]  # type: ignore[index]
            key, held = keys.key(), keys.keyboardModifiers()
            if not held & Qt.KeyboardModifier.ControlModifier:
                letter = chr(key) if key <= Qt.Key.Key_AsciiTilde else ""
                menu.event(QKeyEvent(QEvent.Type.KeyPress, key, held, letter))
                return True
        return super().event(event)


def make_action(
    editor: QWidget, text: str, act: Callable[[], object], keys: str = "", glyph: str = "", tip: str = ""
) -> QAction:
    """An action whose keys work only in the editor, so that they never take a letter typed elsewhere."""
    action = _Action(text, editor)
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
