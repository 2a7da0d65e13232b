"""Starts the application, and ends it cleanly however it is told to."""

import gc
import os
import signal
import sys
import time
from functools import partial
from pathlib import Path

import qtawesome  # noqa: F401 - its import searches every loaded module, so it is quickest now
from pyqtgraph.util.garbage_collector import GarbageCollector
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from wla_gui.runner import stop_all
from wla_gui.shell.main_window import MainWindow
from wla_gui.shell.preferences import APP_NAME
from wla_gui.shell.start_page import app_icon
from wla_model.version import __version__

SWITCH_INTERVAL_S = 0.0002
"""A redraw takes the interpreter's lock many times, and each time waits this long for a busy worker."""

_IDLE_MS = 50
_FRONT_WAIT_S = 5.0
_JOBS_WAIT_S = 1.0


def run(path: Path | None) -> int:
    """Show the window, with that file open, until it is closed. Returns the exit status."""
    app = QApplication(sys.argv[:1])
    app.setApplicationName(APP_NAME)
    app.setApplicationVersion(__version__)
    app.setDesktopFileName("river-wla")
    app.setWindowIcon(app_icon())
    collector = ready_for_workers()
    window = MainWindow()
    gc.freeze()  # what the imports made lives as long as the program, so spare each collection the walk
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda number, _: app.exit(128 + number))
    app.commitDataRequest.connect(window.files.autosave.now)  # the user is logging out
    with window.errors.installed():
        window.show()
        if path is not None:
            QTimer.singleShot(0, window, partial(window.files.open, path))
        QTimer.singleShot(_IDLE_MS, window, partial(_build_ahead, window))
        status = app.exec()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a second Ctrl+C does not wait
    if window.isVisible():
        _keep_work(window)
    collector.timer.stop()
    if not stop_all(_JOBS_WAIT_S):
        # A worker is in a step that cannot be broken off, such as compiling a kernel. All is on disk by now,
        # and an ordinary exit would unload the libraries from under it.
        os._exit(status)
    return status


def ready_for_workers() -> GarbageCollector:
    """Set the interpreter up for a window with busy threads behind it. Keep the collector while it runs."""
    sys.setswitchinterval(SWITCH_INTERVAL_S)
    # Collecting on a worker's thread would destroy Qt objects there. The timer also lets Ctrl+C be noticed.
    return GarbageCollector(interval=0.25)


def _build_ahead(window: MainWindow) -> None:
    """Build the panels one at a time while the user reads the start page."""
    if window.workspace.build_next():
        QTimer.singleShot(_IDLE_MS, window, partial(_build_ahead, window))
    else:
        gc.freeze()


def _keep_work(window: MainWindow) -> None:
    """The program must end with no one to ask: leave all that is unsaved, a run's front too, for recovery."""
    window.files.commit_typing()
    window.files.autosave.now()
    window.studies.stop()
    deadline = time.monotonic() + _FRONT_WAIT_S
    while window.files.front_pending and time.monotonic() < deadline:
        QApplication.processEvents()
        time.sleep(0.01)
    window.shut_down(keep_work=True)
