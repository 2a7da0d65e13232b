"""The real application, brought to a bad moment: `python -m tests.support.doomed FILE saving|running`.

It opens the file, makes a change, and prints "ready" once the moment has come for the test to end it.
"""

import os
import sys
import threading
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from tests.support.window import endless
from wla_gui import app


def _hang_half_way(descriptor):
    os.ftruncate(descriptor, os.fstat(descriptor).st_size // 2)
    print("ready", flush=True)
    threading.Event().wait(60)
    os._exit(1)


def _script(window, scene) -> Iterator[None]:
    """Yields while it waits."""
    while not window.files.is_open:
        yield
    window.document.edit("Rename", lambda project: endless(project).changed(name="Doomed work"))
    if scene == "saving":
        while not window.files.autosave.slot.file.exists():
            yield
        os.fsync = _hang_half_way
        window.commands.save.trigger()
    else:
        window.studies.run()
        while window.live.outcome.allocated is None:
            yield
        print("ready", flush=True)


class _ScriptedWindow(app.MainWindow):
    def __init__(self):
        super().__init__()
        script = _script(self, sys.argv[2])
        QTimer(self, interval=10, timeout=lambda: next(script, None)).start()
        QTimer.singleShot(120_000, lambda: QApplication.exit(1))


if __name__ == "__main__":
    app.MainWindow = _ScriptedWindow
    sys.exit(app.run(Path(sys.argv[1])))
