"""Keys that belong to a list or a table while it has the focus, whatever the window uses them for."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QKeyCombination, QObject, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemView

from wla_gui.theme import icon


class OwnKeys(QObject):
    """Gives a view actions, in its context menu and on keys. Letters go to the view too, not to the tools."""

    def __init__(self, view: QAbstractItemView) -> None:
        super().__init__(view)
        self._view = view
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        view.installEventFilter(self)

    def add(self, text: str, glyph: str, keys: str, act: Callable[[], object]) -> QAction:
        """Add an action."""
        action = QAction(icon(glyph), text, self._view)
        action.setShortcut(QKeySequence(keys))
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.setShortcutVisibleInContextMenu(True)
        action.setToolTip(f"{text} ({keys})" if keys else text)
        action.triggered.connect(lambda: act())  # noqa: PLW0108 - drops the `checked` argument
        self._view.addAction(action)
        return action

    def _action(self, event: QKeyEvent) -> QAction | None:
        key = Qt.Key.Key_Return if event.key() == Qt.Key.Key_Enter else event.keyCombination().key()
        keys = QKeySequence(QKeyCombination(event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier, key))
        return next((action for action in self._view.actions() if action.shortcut() == keys), None)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or self._view.state() == QAbstractItemView.State.EditingState:
            return False
        action = self._action(event)
        if event.type() == QEvent.Type.KeyPress and action:
            action.trigger()
            return True
        if event.type() == QEvent.Type.ShortcutOverride:
            held = event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier)
            typed = event.text() and event.text().isprintable() and not held
            if (
                action
                or typed
                or event.matches(QKeySequence.StandardKey.SelectAll)
                or event.key() == Qt.Key.Key_F2
            ):
                event.accept()
                return True
        return False
