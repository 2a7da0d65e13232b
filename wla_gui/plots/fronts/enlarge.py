"""Lifts a panel's dock out into a large window, and puts it back."""

from PySide6.QtCore import QEvent, QObject, QRect, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDockWidget, QWidget

from wla_gui.theme import icon


class Enlarger(QObject):
    """The window leaves the right of the main one in sight, where the study is. Closing it puts it back."""

    changed = Signal()

    def __init__(self, panel: QWidget) -> None:
        super().__init__(panel)
        self._panel = panel
        self._dock: QDockWidget | None = None
        self.action = QAction(self, enabled=False)
        self.action.setShortcut(QKeySequence("F11"))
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
        self.action.setToolTip(f"{text} (F11)")
        self.action.setIcon(icon(glyph))
        self.changed.emit()

    def _toggle(self) -> None:
        dock = self._dock
        if dock is None or (workspace := dock.parentWidget()) is None:
            return
        dock.setFloating(not dock.isFloating())
        if dock.isFloating():
            room = QRect(workspace.mapToGlobal(workspace.rect().topLeft()), workspace.size())
            dock.setGeometry(room.adjusted(8, 30, -room.width() * 26 // 100, -8))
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
        elif event.type() == QEvent.Type.Close and watched is self._dock and self.enlarged:  # noqa: SIM102
            if event.spontaneous() or self._panel.window().isActiveWindow():
                event.ignore()
                self._toggle()
                return True
        return False
