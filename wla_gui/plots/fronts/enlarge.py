"""Lifts a panel's dock out into a large window, and puts it back."""

from PySide6.QtCore import QByteArray, QEvent, QObject, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDockWidget, QMainWindow, QWidget

from wla_gui.theme import icon


def _put_back(workspace: QMainWindow, dock: QDockWidget, layout: QByteArray) -> None:
    """Dock it again at the size that it had, and leave the other panels' tabs as they are now."""
    in_front = [one for one in workspace.findChildren(QDockWidget) if not one.visibleRegion().isEmpty()]
    dock.setFloating(False)
    if not layout.isEmpty():
        workspace.restoreState(layout)
    for one in in_front:
        one.raise_()


class Enlarger(QObject):
    """The window leaves the right of the main one in sight, where the study is. Closing it puts it back."""

    changed = Signal()

    def __init__(self, panel: QWidget, keys: str = "F11") -> None:
        super().__init__(panel)
        self._panel = panel
        self._dock: QDockWidget | None = None
        self._layout = QByteArray()  # from before the action enlarged it
        self.action = QAction(self, enabled=False)
        self.action.setShortcut(QKeySequence(keys))
        self.action.triggered.connect(self._toggle)
        panel.addAction(self.action)
        panel.installEventFilter(self)
        self._describe()

    @property
    def enlarged(self) -> bool:
        """Whether the panel is in a window of its own."""
        return self._dock is not None and self._dock.isFloating()

    def _describe(self) -> None:
        text, glyph = ("Put back", "arrow-collapse") if self.enlarged else ("Enlarge", "arrow-expand")
        self.action.setText(text)
        self.action.setToolTip(f"{text} ({self.action.shortcut().toString()})")
        self.action.setIcon(icon(glyph))
        self.changed.emit()

    def _toggle(self) -> None:
        dock = self._dock
        if dock is None or not isinstance(workspace := dock.parentWidget(), QMainWindow):
            return
        if dock.isFloating():
            _put_back(workspace, dock, self._layout)
            self._layout = QByteArray()
        else:
            self._layout = workspace.saveState()
            dock.setFloating(True)
            room = QRect(workspace.mapToGlobal(workspace.rect().topLeft()), workspace.size())
            dock.setGeometry(room.adjusted(0, 0, -min(room.width() // 4, max(346, room.width() // 5)), 0))
        dock.show()
        dock.raise_()
        dock.activateWindow()
        self._panel.setFocus(Qt.FocusReason.OtherFocusReason)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ParentChange and watched is self._panel:
            if isinstance(dock := self._panel.parentWidget(), QDockWidget):
                self._dock = dock
                dock.installEventFilter(self)
                dock.topLevelChanged.connect(self._describe)
                self.action.setEnabled(True)
        elif event.type() == QEvent.Type.Close and watched is self._dock:
            QTimer.singleShot(0, self, self._closed)  # to refuse it would keep the program from ending
        return False

    def _closed(self) -> None:
        workspace = self._dock.parentWidget() if self._dock else None
        if self.enlarged and not self._layout.isEmpty() and workspace and workspace.isVisible():
            self._toggle()
