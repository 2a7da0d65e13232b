"""While NSGA-II runs on the Willamette, redrawing the window may take at most 3 times as long as at rest.

Run as `python -m tests.benchmarks.redraw_in_run`. The search is Python, so it competes with the window for the
interpreter's lock. Python's own switch interval is timed too, to show what the application's setting gains.
"""

import gc
import os
import sys
import tempfile
import time

import numpy as np
from PySide6.QtCore import QEventLoop, QObject, Qt, QTimer
from PySide6.QtWidgets import QApplication

from tests.support.window import User, endless, wait_until
from wla_gui.app import SWITCH_INTERVAL_S
from wla_gui.runner import stop_all
from wla_gui.shell.preferences import HOME_VARIABLE

LIMIT = 3.0
SECONDS = 5


def timed(act, interval_ms):
    """Call `act` from the event loop for some seconds. Gives, in ms, each call's lateness and its length."""
    rows, loop = [], QEventLoop()
    timer = QTimer(singleShot=True, interval=interval_ms, timerType=Qt.TimerType.PreciseTimer)
    end = (due := time.perf_counter() + interval_ms / 1000) + SECONDS

    def step():
        nonlocal due
        start = time.perf_counter()
        act()
        rows.append((max(0, start - due), time.perf_counter() - start))
        due = time.perf_counter() + interval_ms / 1000
        timer.start() if due < end else loop.quit()

    timer.timeout.connect(step)
    timer.start()
    loop.exec()
    return 1000 * np.array(rows).T


def report(title, window):
    """Print a row, and give the median time of a redraw."""
    studies, updates = window.studies, []
    before = studies.progress
    counting = studies.front_changed.connect(lambda: updates.append(None))
    late, _ = timed(lambda: None, 5)
    QObject.disconnect(counting)
    generations = (studies.progress - before) * studies.study.nsga2.generations
    wait = (late**2).sum() / 2 / (1000 * SECONDS)  # of a click that comes at any moment
    redraw = np.median(timed(window.repaint, 100)[1])
    rates = f"{len(updates) / SECONDS:>6.1f}/s {generations / SECONDS:>10.0f}/s"
    print(f"{title:<27} {redraw:>6.1f} ms {wait:>7.0f} ms {late.max():>6.0f} ms {rates}")
    return redraw


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    _application = QApplication([])
    gc.disable()  # As in the application, no worker's thread may collect Qt's objects.
    with tempfile.TemporaryDirectory() as os.environ[HOME_VARIABLE]:
        user = User()
        window, studies = user.window, user.window.studies
        window.files.open_example("willamette")
        user.document.edit("Longer", endless)
        studies.choose("cost-performance")
        studies.run()
        assert wait_until(lambda: studies.front)
        print(f"{'':<27} {'Redraw':>9} {'Mean wait':>10} {'Longest':>9} {'Updates':>8} {'Generations':>12}")
        report("Running, Python's interval", window)
        sys.setswitchinterval(SWITCH_INTERVAL_S)
        running = report("Running", window)
        studies.pause_action.trigger()
        assert wait_until(lambda: not window.live.busy)
        ratio = running / report("Paused", window)
        user.leave()
        stop_all()
    print(f"A redraw takes {ratio:.2f} times as long during a run; the limit is {LIMIT:g}.")
    return int(ratio > LIMIT)


if __name__ == "__main__":
    sys.exit(main())
