"""Files that are dropped on a window."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QWidget

from wla_model.files.importing import SUFFIXES, kind_of


def importable(paths: Sequence[Path]) -> list[Path]:
    """Those that an import reads. A part of a shapefile counts only where nothing else does."""
    known = [path for path in paths if path.suffix.lower() in SUFFIXES]
    return known or [path for path in paths if kind_of(path) == "gis"][:1]


class FileDrops(QObject):
    """Filters the events of a widget's `QWindow`, and so takes files before a text field under the pointer can."""

    def __init__(self, window: QWidget, take: Callable[[Sequence[Path]], object]) -> None:
        super().__init__(window)
        self._window, self._take = window, take
        window.setAcceptDrops(True)

    def watch(self) -> None:
        """Start, once the window has been shown."""
        self._window.windowHandle().installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QDropEvent):  # of which entering and moving are kinds
            return False
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if not paths:
            return False
        event.setDropAction(Qt.DropAction.CopyAction)  # after a move, the file manager would delete it
        event.accept()
        if event.type() == QEvent.Type.Drop:
            # Later, since the file manager is frozen until the drop returns, and opening may ask questions.
            QTimer.singleShot(0, self, partial(self._take, paths))
        return True
