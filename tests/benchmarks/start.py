"""A warm start of the application, against a bare window with one pyqtgraph plot.

Each is a new process, timed until its window has been painted and its event loop answers. Ours then shows the
start page. Both have their byte code cached. The time until an example is open and simulated is also given.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time

from tests.benchmarks.timing import judge
from wla_model.locations import resource_path

REPEATS = 5

WATCH = """
import os, time
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

def when(ready):
    run = QApplication.exec
    def look():
        shown = [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]
        if not (shown and shown[0].windowHandle().isExposed() and ready(shown[0])):
            return QTimer.singleShot(2, look)
        shown[0].repaint()
        print([time.time(), time.process_time()], flush=True)
        os._exit(0)
    QApplication.exec = lambda *_: (QTimer.singleShot(0, look), run())
"""
BARE = """
import pyqtgraph
from PySide6.QtWidgets import QMainWindow
when(bool)
application, window = QApplication([]), QMainWindow()
window.setCentralWidget(pyqtgraph.PlotWidget())
window.showMaximized()
application.exec()
"""
OURS = "from wla_gui.launch import main; when({}); main({})"
EXAMPLE = str(resource_path("examples", "willamette.wla"))
SCRIPTS = {
    "Bare window": BARE,
    "Start page": OURS.format("bool", []),
    "The Willamette, simulated": OURS.format("lambda window: window.live.shown", [EXAMPLE]),
}


def seconds(script, environment):
    """By the clock, and of the processor."""
    start = time.time()
    end, worked = json.loads(subprocess.check_output([sys.executable, "-c", WATCH + script], env=environment))
    return end - start, worked


def main():
    with tempfile.TemporaryDirectory() as folder:
        environment = {"QT_QPA_PLATFORM": "offscreen", "PYTHONPYCACHEPREFIX": folder, **os.environ}
        environment |= {"RIVER_WLA_HOME": folder, "PYTHONDONTWRITEBYTECODE": ""}
        rounds = [[seconds(script, environment) for script in SCRIPTS.values()] for _ in range(1 + REPEATS)]
    medians = [
        list(map(statistics.median, zip(*runs[1:], strict=True))) for runs in zip(*rounds, strict=True)
    ]
    for label, (clock, worked) in zip(SCRIPTS, medians, strict=True):
        print(
            f"{label:26} {clock:.2f} s, of the processor {worked:.2f} s ({worked / medians[0][1]:.2f} times)"
        )
    return judge("Start page over a bare window", medians[1][0] / medians[0][0], most=2)


if __name__ == "__main__":
    sys.exit(not main())
