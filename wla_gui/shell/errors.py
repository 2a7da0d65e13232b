"""What the user sees when the program itself goes wrong."""

import contextlib
import platform
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from datetime import datetime
from pathlib import Path
from types import TracebackType

import PySide6
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QLabel,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from wla_gui.shell.preferences import APP_NAME, data_folder
from wla_model.version import __version__

_LOG_BYTES = 1_000_000


def log_path() -> Path:
    """The file that keeps the reports of unexpected errors."""
    return data_folder() / "errors.log"


def system_line() -> str:
    """The versions that a report of an error needs."""
    python = platform.python_version()
    return f"{APP_NAME} {__version__}, Python {python}, PySide6 {PySide6.__version__}, {platform.platform()}"


def _log(report: str) -> None:
    if sys.stderr is not None:
        print(report, file=sys.stderr)
    with contextlib.suppress(OSError):
        path = log_path()
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _LOG_BYTES:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="backslashreplace") as stream:
            stream.write(f"{system_line()}\n{report}\n")


class ErrorDialog(QDialog):
    """Says that the work is safe, and holds the log."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Something went wrong")
        self.resize(680, 400)
        self.message = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.log = QPlainTextEdit(readOnly=True, maximumBlockCount=2000)
        self.log.setAccessibleName("Error log")
        self.log.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.log.setPlainText(system_line())
        buttons = QDialogButtonBox()
        buttons.addButton("&Copy the log", QDialogButtonBox.ButtonRole.ActionRole).clicked.connect(self._copy)
        carry_on = buttons.addButton("Carry &on", QDialogButtonBox.ButtonRole.RejectRole)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (self.message, self.log, buttons):
            layout.addWidget(widget)
        carry_on.setDefault(True)
        carry_on.setFocus()

    def add(self, report: str, *, safe: bool) -> None:
        """Add an error to the log."""
        work = "Your work is safe" if safe else "Autosave failed too, so save your work now"
        self.message.setText(
            f"{APP_NAME} met an error of its own, and the last step may not have been done. {work}. "
            f"If you report the error, send this log with it. It is also in {log_path()}."
        )
        self.log.appendPlainText(f"\n{report}")

    def _copy(self) -> None:
        QApplication.clipboard().setText(self.log.toPlainText())


class ErrorReporter(QObject):
    """Gathers uncaught exceptions from every thread into one dialog, after making the work safe."""

    repeated = Signal(str)  # a line for the status bar, in place of the dialog
    _caught = Signal(str, str)

    QUIET_S = 30.0  # an error that keeps coming, as one in painting does, is shown once

    def __init__(self, window: QWidget, rescue: Callable[[], bool]) -> None:
        super().__init__(window)
        self._window, self._rescue = window, rescue
        self._dialog: ErrorDialog | None = None
        self._last_seen: dict[str, float] = {}
        # Queued even on this thread: the error may have come in the middle of painting or of an edit.
        self._caught.connect(self._show, Qt.ConnectionType.QueuedConnection)

    @contextlib.contextmanager
    def installed(self) -> Iterator[None]:
        """Catch what nothing else catches, while this lasts."""
        before = sys.excepthook, threading.excepthook
        sys.excepthook = self._catch
        threading.excepthook = lambda it: self._catch(it.exc_type, it.exc_value, it.exc_traceback)
        try:
            yield
        finally:
            sys.excepthook, threading.excepthook = before

    def _catch(
        self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if issubclass(kind, SystemExit):
            return
        places = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(trace)]
        text = "".join(traceback.format_exception(kind, error, trace))
        self._caught.emit(f"{kind.__name__} {places[-1:]}", f"{datetime.now():%Y-%m-%d %H:%M:%S}\n{text}")

    def _show(self, place: str, report: str) -> None:
        last, self._last_seen[place] = self._last_seen.get(place), time.monotonic()
        if last is not None and time.monotonic() - last < self.QUIET_S:
            if self._dialog is None or not self._dialog.isVisible():
                self.repeated.emit("The same error came again. Save your work, and restart if it goes on.")
            return
        try:
            safe = self._rescue()
        except Exception:  # noqa: BLE001 - the first error must still be shown
            safe, report = False, f"{report}\nWhile autosaving:\n{traceback.format_exc()}"
        _log(report)
        self._dialog = self._dialog or ErrorDialog(self._window)
        self._dialog.add(report, safe=safe)
        self._dialog.open()
