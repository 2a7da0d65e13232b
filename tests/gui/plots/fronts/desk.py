"""The Front panel in a dock of the size that it has on a small screen, and real runs to show in it."""

import functools

from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDockWidget, QMainWindow, QWidget

from tests.gui.plots.using import LEFT, point, show
from wla_gui.document import Document
from wla_gui.live import LiveResults
from wla_gui.plots.front import FrontPanel
from wla_gui.studies.controller import StudyController
from wla_model.files.examples import load_example
from wla_model.optimizers.registry import optimize


def study_of(example, name, **changes):
    """An example's study, with a search cut short."""
    study = load_example(example).studies[name].changed(**changes)
    if study.method == "nsga2":
        return study.changed(nsga2=study.nsga2.changed(population=40, generations=5, informed_start=False))
    if study.kind == "cost_performance":
        return study.changed(exact=study.exact.changed(performance_step=0.2))
    return study


@functools.cache
def run_of(example, name, **changes):
    return optimize(load_example(example), study_of(example, name, **changes))


def column(run, key):
    return [(one.measures | one.objectives)[key] for one in run.solutions]


class Desk(QMainWindow):
    def __init__(self, qtbot, example, runs):
        super().__init__()
        self.qtbot, self.document = qtbot, Document(load_example(example))
        self.document.set_runs("Keep", runs)
        self.studies = StudyController(self.document, LiveResults(self.document))
        self.panel, self.dock = FrontPanel(self.studies), QDockWidget(objectName="front")
        self.dock.setWidget(self.panel)
        self.dock.setTitleBarWidget(QWidget())
        self.setCentralWidget(QWidget())
        self.addDockWidget(Qt.DockWidgetArea.TopDockWidgetArea, QDockWidget(objectName="above"))
        self.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.dock)
        show(qtbot, self, (1366, 700))
        self.resizeDocks([self.dock], [430], Qt.Orientation.Horizontal)
        self.resizeDocks([self.dock], [300], Qt.Orientation.Vertical)
        QApplication.processEvents()

    def start(self, study):
        self.document.edit("Put", lambda project: project.put(study))
        self.studies.choose(study.id)
        self.studies.run_action.trigger()

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=60_000)

    def views(self):
        return [self.panel.view.itemText(row) for row in range(self.panel.view.count())]


def read_at(plot, pixel):
    """The read-out with the mouse at a pixel."""
    QApplication.processEvents()
    point(plot, pixel + QPointF(1, 0))
    point(plot, pixel)
    return [text for text, _ in plot.readout]


def drag(plot, start, end):
    QTest.mousePress(plot.viewport(), LEFT, pos=start.toPoint())
    for pixel in ((start + end) / 2, end):
        QTest.mouseMove(plot.viewport(), pixel.toPoint())
    QTest.mouseRelease(plot.viewport(), LEFT, pos=end.toPoint())


def legend(plot):
    return [one.label for one in plot.series if one.label]
