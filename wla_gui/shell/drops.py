"""Files that are dropped on the window."""

from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QDropEvent


class FileDrops(QObject):
    """Filters a `QWindow`'s events, and so takes a file before a text field under the pointer can."""

    dropped = Signal(object)  # its Path

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QDropEvent):  # of which entering and moving are kinds
            return False
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if not paths:
            return False
        event.setDropAction(Qt.DropAction.CopyAction)  # after a move, the file manager would delete it
        event.accept()
        if event.type() == QEvent.Type.Drop:
            self.dropped.emit(paths[0])
        return True
