"""Watches how the real window answers while work goes on behind it. These times are by the clock."""

import gc
import os
import statistics
import tempfile
import time
from contextlib import contextmanager
from typing import NamedTuple

import psutil
from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from tests.benchmarks.timing import judge
from tests.support.window import User, wait_until
from wla_gui.app import ready_for_workers
from wla_gui.runner import stop_all
from wla_gui.shell.preferences import HOME_VARIABLE


class Watched(NamedTuple):
    redraws: list[float]  # in seconds
    gaps: list[float]  # between visits to the event loop
    megabytes: list[float]  # resident, at each redraw


@contextmanager
def application():
    """The main window at 1366 x 768, set up as the application does, with an example open."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    _application, collector = QApplication([]), ready_for_workers()
    with tempfile.TemporaryDirectory() as os.environ[HOME_VARIABLE]:
        user = User()
        show_example(user.window, "willamette")
        gc.freeze()
        yield user.window
        user.leave()
        collector.timer.stop()
        stop_all()


def show_example(window, name):
    window.document.undo_stack.setClean()
    window.files.open_example(name)
    assert wait_until(lambda: not window.live.busy)


def watch(window, seconds=600, until=lambda: False):
    """Visit the event loop every 5 ms, and redraw the whole window ten times a second."""
    loop, timer = QEventLoop(), QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
    redraws, gaps, megabytes = [], [], []
    start = last = drawn = time.perf_counter()

    def visit():
        nonlocal last, drawn
        now = time.perf_counter()
        gaps.append(now - last)
        last = now
        if now - drawn > 0.1:
            window.repaint()
            redraws.append((drawn := time.perf_counter()) - now)
            megabytes.append(psutil.Process().memory_info().rss / 1e6)
            if now - start > seconds or until():
                loop.quit()

    timer.timeout.connect(visit)
    timer.start()
    loop.exec()
    timer.stop()
    return Watched(redraws, gaps, megabytes)


def judge_against_rest(label, window, *spells):
    """Time the redraw of the same picture at rest, and judge some busy spells by it."""
    assert wait_until(lambda: not (window.live.busy or window.studies.running))
    idle = statistics.median(watch(window, 2).redraws)
    redraw = statistics.median(seconds for spell in spells for seconds in spell.redraws)
    gap = max(max(spell.gaps) for spell in spells)
    print(
        f"{label}: {1000 * redraw:.0f} ms a redraw, {1000 * idle:.0f} ms at rest, longest gap {1000 * gap:.0f} ms"
    )
    return [
        judge(f"{label}, redraw over idle", redraw / idle, most=2.5),
        judge(f"{label}, longest gap in idle redraws", gap / idle, most=20),
    ]
