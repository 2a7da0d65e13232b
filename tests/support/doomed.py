"""The real application, brought to a bad moment: `python -m tests.support.doomed FILE SCENE [ANSWER]`.

It opens the file, makes a change, and prints "ready" once the moment has come. Given the answer to the question
that follows, it then closes its own window; otherwise it waits for the test to end it.
"""

import contextlib
import os
import subprocess
import sys
import threading
import traceback
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from installer.environment import CHECKOUT
from tests.support.window import buttons_of, endless
from wla_gui import app


def run_until_ready(path, *words):
    """Start the application on a scene, and give its process at the bad moment."""
    command = [sys.executable, "-m", __name__, str(path), *words]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    process = subprocess.Popen(command, cwd=CHECKOUT, text=True, **pipes)
    assert process.stdout.readline() == "ready\n", process.communicate()
    return process


def _hang_half_way(descriptor):
    os.ftruncate(descriptor, os.fstat(descriptor).st_size // 2)
    print("ready", flush=True)
    threading.Event().wait(60)
    os._exit(1)


def _saving(window):
    while not window.files.autosave.slot.file.exists():
        yield
    os.fsync = _hang_half_way
    window.commands.save.trigger()


def _running(window):
    window.studies.run()
    while window.live.outcome.allocated is None:
        yield


def _solving(window):
    """The exact method is in HiGHS, with some of its front found."""
    study = window.studies.study
    study = study.changed(method="exact", exact=study.exact.changed(performance_step=1e-4))
    window.document.edit("Exact", lambda project: project.put(study))
    window.studies.run()
    while not (window.studies.front and any(it.name == "wla-highs" for it in threading.enumerate())):
        yield


def _compiling(window):
    """A study waits for numba, which needs an empty `NUMBA_CACHE_DIR` to have work."""
    from numba.core import event

    with event.install_recorder("numba:compile") as compiles:
        window.document.edit("Limit", lambda it: it.changed(options=it.options.changed(oxygen_limited=True)))
        window.studies.run()
        while not compiles.buffer:
            yield


_SCENES = {"saving": _saving, "running": _running, "solving": _solving, "compiling": _compiling}


def _script(window, scene, answer=None):
    """Yields while it waits, as the scenes do."""
    while not window.files.is_open:
        yield
    window.document.edit("Rename", lambda project: endless(project).changed(name="Doomed work"))
    window.studies.choose("cost-performance")
    yield from _SCENES[scene](window)
    print("ready", flush=True)
    if answer:
        QTimer.singleShot(0, window.close)
        while (question := QApplication.activeModalWidget()) is None:
            yield
        assert "still running" in question.text()
        buttons_of(question)[answer].click()


class _ScriptedWindow(app.MainWindow):
    def __init__(self):
        super().__init__()
        script = _script(self, *sys.argv[2:])
        self.errors.installed = contextlib.nullcontext  # so that a fault ends the program
        QTimer(self, interval=10, timeout=lambda: next(script, None)).start()
        QTimer.singleShot(300_000, lambda: QApplication.exit(1))


if __name__ == "__main__":
    sys.excepthook = lambda *fault: (traceback.print_exception(*fault), os._exit(1))
    app.MainWindow = _ScriptedWindow
    sys.exit(app.run(Path(sys.argv[1])))
