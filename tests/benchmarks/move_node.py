"""Moving one node in a 5,000-reach network may cost at most 3 times what it does in a 50-reach one.

Run as `python -m tests.benchmarks.move_node`. Both rivers look the same around the node, at the same zoom.
The gesture is the press, each step of the drag with its repaint, the release with its commit, and the repaint
after that. It is timed in the editor alone, and in the whole window, whose panels follow the edit too.

The simulation that follows runs in the background, and grows with the river. It is reported, and not judged.
"""

import gc
import os
import statistics
import sys
import tempfile
import threading
import time
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QApplication

from tests.benchmarks.timing import judge
from tests.support.drawing import Hand
from wla_gui.app import SWITCH_INTERVAL_S
from wla_gui.document import Document
from wla_gui.editor.network_editor import NetworkEditor
from wla_gui.live import LiveResults
from wla_gui.runner import stop_all
from wla_gui.shell.main_window import MainWindow
from wla_gui.shell.preferences import HOME_VARIABLE
from wla_model.files.project_file import write_project
from wla_model.project.elements import Checkpoint, Node, Outfall, Reach
from wla_model.project.geometry import follow_drawing
from wla_model.project.operations.defaults import new_channel, new_inflow, new_project

SIZES = (50, 5000)
LIMIT = 3.0
STEPS = 10  # a short drag, so that the commit weighs much
REPEATS = 9
SPACING_M = 2000.0


def river(reaches):
    """A main stem with a bent tributary at every node. It grows upstream, and its mouth is always at 0."""
    count = reaches // 2
    elements = [Node(id="M0", bed_m=0.0)]
    for n in range(1, count + 1):
        x, side, channel = -n * SPACING_M, (-1) ** n, new_channel(1 + 0.12 * (count - n))
        common = {"to_node": f"M{n - 1}", "length_m": 1.0, "length_follows_drawing": True}
        elements += [
            Node(id=f"M{n}", x=x, bed_m=0.4 * n, inflow=new_inflow(1) if n == count else None),
            Node(id=f"T{n}", x=x, y=side * 3000.0, bed_m=0.4 * n + 1, inflow=new_inflow(0.1)),
            Reach(id=f"Main {n}", from_node=f"M{n}", channel=channel, **common),
            Reach(
                id=f"Brook {n}",
                from_node=f"T{n}",
                bends=[(x + 1400, side * 1800.0)],
                channel=new_channel(0.1),
                **common,
            ),
            Checkpoint(id=f"C{n}", reach=f"Main {n}", at_m=0.5),
        ]
        if n % 5 == 0:
            quality = {"bod": 60.0, "do": 2.0}
            elements.append(Outfall(id=f"O{n}", reach=f"Brook {n}", at_m=0.3, flow_m3s=0.01, quality=quality))
    project = new_project().put(*elements)
    return follow_drawing(project, project.reaches.ids)


def settle(live):
    """Wait until the new results are painted, and nothing is left to do in the background."""
    while live.busy or any(thread.name == "wla-job" for thread in threading.enumerate()):
        time.sleep(0.005)
        QApplication.processEvents()
    time.sleep(0.1)  # for the last job to hand over
    QApplication.processEvents()
    assert live.shown is not None, live.outcome.problems


@contextmanager
def editor_alone(project):
    document = Document(project)
    editor = NetworkEditor(document, LiveResults(document))
    editor.resize(814, 384)  # as in the window
    editor.show()
    yield editor
    editor.hide()


@contextmanager
def whole_window(project):
    with tempfile.TemporaryDirectory() as folder:
        os.environ[HOME_VARIABLE] = folder
        write_project(path := Path(folder, "river.wla"), project)
        window = MainWindow()
        window.showNormal()
        window.resize(1366, 768)
        assert window.files.open(path)
        yield window.editor
        window.shut_down(keep_work=False)
        window.hide()
        window.document.undo_stack.clear()


def measure(editor):
    """The medians, in ms, of the gesture, of its release alone, and of the wait for new colours."""
    hand = Hand(editor)
    hand.canvas.set_view(replace(hand.canvas.view, x=-12 * SPACING_M, y=0.0, scale=0.035))
    times = []
    for repeat in range(REPEATS + 1):
        settle(hand.canvas.live)
        hand.click(hand.at(0.5, 0.02))
        start, steps = hand.over("nodes", "M12"), hand.document.undo_stack.index()
        end = start + QPointF(0, 30 * (-1) ** repeat)
        hand.move(start)
        settle(hand.canvas.live)
        gc.collect()
        pressed = time.perf_counter()
        hand.carry(start, end, steps=STEPS)
        moved = time.perf_counter()
        hand.release(end)
        hand.canvas.repaint()
        released = time.perf_counter()
        assert hand.document.undo_stack.index() == steps + 1
        assert (hand.over("nodes", "M12") - end).manhattanLength() < 2
        while hand.canvas.live.busy:
            time.sleep(0.005)
            QApplication.processEvents()
        hand.canvas.repaint()
        times.append((released - pressed, released - moved, time.perf_counter() - released))
    return [1000 * statistics.median(column) for column in zip(*times[1:], strict=True)]


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    _application = QApplication([])
    sys.setswitchinterval(SWITCH_INTERVAL_S)
    gc.disable()  # As in the application, no worker's thread may collect Qt's objects.
    met = []
    for title, opened in (("Editor alone", editor_alone), ("Whole window", whole_window)):
        print(f"{title:<14} {'Gesture':>10} {'Its release':>12} {'New colours after':>18}")
        gestures = []
        for size in SIZES:
            with opened(river(size)) as editor:
                gesture, release, colours = measure(editor)
            gestures.append(gesture)
            print(f"{size:>6,} reaches {gesture:>7.1f} ms {release:>9.1f} ms {colours:>15.0f} ms")
        met.append(judge(f"{title}, 5,000 reaches over 50", gestures[1] / gestures[0], most=LIMIT))
    stop_all()
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
