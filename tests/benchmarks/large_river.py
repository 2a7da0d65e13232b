"""On the Ebro with 200 outfalls, no act may cost the window more than 5 times what it does on Walker Creek.

The Ebro has 81 times the reaches. Each act is real mouse events in the whole window, with the repaints that
follow, and counts in CPU time of the window's thread. The simulation after an edit runs on another thread.
"""

import gc
import os
import statistics
import sys
import time
from dataclasses import replace

from PySide6.QtCore import QPoint, QPointF
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QGraphicsView

from tests.benchmarks.move_node import settle, whole_window
from tests.benchmarks.timing import judge
from tests.support.drawing import LEFT, RIGHT, Hand
from tests.support.ebro import EBRO, GIS, ebro
from wla_gui.runner import stop_all
from wla_model.files.importing import import_files
from wla_model.project.graph import main_stem
from wla_model.project.operations.placing import place

LIMIT = 5.0
REPEATS = 3
STEPS = 10


def walker():
    project = import_files([GIS / "walker.gpkg"]).project
    for reach in main_stem(project)[::5]:
        project = place(project, "outfalls", reach, 0.5)
    return project


def scrolled(view, way):
    for _ in range(STEPS):
        at = view.viewport().mapTo(view.window(), view.viewport().rect().center())
        QTest.wheelEvent(view.window().windowHandle(), QPointF(at), QPoint(0, -120 * way))
        QApplication.processEvents()
    QTest.mouseClick(view.viewport(), LEFT, pos=QPoint(60, 40 + 22 * way))
    QApplication.processEvents()


def acts(editor):
    """Yields each act's name and function, with the window ready for it. `way` is 1 and -1 in turn."""
    hand, workspace = Hand(editor), editor.window().workspace
    stem = main_stem(hand.project)
    middle = hand.project.reaches[stem[len(stem) // 2]]

    def zoom(way):
        for _ in range(STEPS):
            hand.scroll(hand.at(0.5, 0.5), way)

    def drag(way):
        start = hand.over("nodes", middle.to_node)
        hand.drag(start, start + QPointF(0, 25 * way), steps=STEPS)
        assert hand.document.undo_stack.count()

    def hover(way):
        plot = workspace.panel("profile").findChild(QGraphicsView).viewport()
        for step in range(STEPS):
            at = plot.mapTo(plot.window(), QPoint(plot.width() // 2 + 15 * way * step, plot.height() // 2))
            QTest.mouseMove(plot.window().windowHandle(), at)
            QApplication.processEvents()

    yield "Pan", lambda way: hand.drag(hand.at(0.5, 0.5), hand.at(0.5 + 0.1 * way, 0.5), RIGHT, steps=STEPS)
    yield "Zoom", zoom
    yield "Select", lambda way: hand.click(hand.on(stem[len(stem) // 2 + 3 * way], 0.5))
    yield "Show new results", lambda way: hand.canvas.live.changed.emit()
    yield "Follow the profile", hover
    yield "Scroll the tree, and pick", lambda way: scrolled(workspace.panel("tree").view, way)
    hand.document.select(())
    node = hand.project.nodes[middle.to_node]
    hand.canvas.set_view(replace(hand.canvas.view, x=node.x, y=node.y, scale=0.04))
    yield "Drag a node", drag
    workspace.docks["tables"].raise_()
    QApplication.processEvents()
    tables = workspace.panel("tables")
    hand.document.select([middle.ref])
    yield "Scroll the table, and pick", lambda way: scrolled(tables.sheet, way)
    yield "Show new results in the table", lambda way: hand.canvas.live.changed.emit()


def measure(project):
    """The median milliseconds of each act, with all that follows from it."""
    found = {}
    with whole_window(project) as editor:
        for name, act in acts(editor):
            times = []
            settle(editor.canvas.live)
            for repeat in range(REPEATS + 1):
                gc.collect()
                start = time.thread_time()
                act((-1) ** repeat)
                QTest.qWait(200)  # for the picture to be painted sharp
                times.append(time.thread_time() - start)
                settle(editor.canvas.live)
            found[name] = 1000 * statistics.median(times[1:])
    return found


def main():
    if not EBRO.exists():
        print(f"Skipped: there is no {EBRO}.")
        return 0
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    _application = QApplication([])
    gc.disable()  # As in the application, no worker's thread may collect Qt's objects.
    small, large = measure(walker()), measure(ebro())
    stop_all()
    print(f"{'':<30} {'Walker':>10} {'Ebro':>10}")
    for name in small:
        print(f"{name:<30} {small[name]:>7.0f} ms {large[name]:>7.0f} ms")
    met = [judge(f"{name}, Ebro over Walker", large[name] / small[name], most=LIMIT) for name in small]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
