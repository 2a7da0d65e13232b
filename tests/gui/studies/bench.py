"""The study panels side by side, around one controller."""

import functools

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QHBoxLayout, QWidget

from tests.gui.plots.using import LEFT, choose, click, settle
from wla_gui.plots.front import FrontPanel
from wla_gui.plots.profile import ProfilePanel
from wla_gui.studies.allocation_panel import AllocationPanel
from wla_gui.studies.controller import StudyController
from wla_gui.studies.study_panel import StudyPanel
from wla_model.files.examples import load_example
from wla_model.optimizers.registry import optimize
from wla_model.project.updates import set_value


@functools.cache
def _solved(example, name):
    project = load_example(example)
    study = project.studies[name]
    if study.method == "amosa":
        study = study.changed(amosa=study.amosa.changed(moves=20, hard_limit=20))
    return project, [optimize(project, study)]


class Bench(QWidget):
    def __init__(self, qtbot, document, live):
        super().__init__()
        self.qtbot, self.document, self.live = qtbot, document, live
        self.studies = StudyController(document, live)
        self.panel, self.profile = StudyPanel(self.studies), ProfilePanel(document, live)
        self.front, self.allocation = FrontPanel(self.studies), AllocationPanel(self.studies)
        self.plot = self.front.plot
        layout = QHBoxLayout(self)
        for part in (self.panel, self.front, self.allocation, self.profile):
            layout.addWidget(part, 1)

    def set(self, *path, to):
        """Change a setting of the chosen study."""
        self.document.edit("Set", lambda project: set_value(project, self.studies.study.ref, path, to))

    def start(self, generations=100_000):
        """Press Run, and wait for the first front."""
        self.set("nsga2", "generations", to=generations)
        click(self.panel.run_button)
        self.wait(lambda: self.plot.series)

    def run(self):
        """Make a short run of the chosen study."""
        self.set("nsga2", "population", to=24)
        self.set("nsga2", "generations", to=4)
        click(self.panel.run_button)
        self.finish()

    def open(self, example, study=None, change=lambda project: project):
        self.document.replace(change(load_example(example)))
        if study:
            choose(self.panel.chooser, study)

    def solve(self, *example, **settings):
        """Open an example if one is given, and run the chosen study with any `settings`. Gives the picked solution."""
        if example:
            self.open(*example)
        for name, value in settings.items():
            self.set(name, to=value)
        click(self.panel.run_button)
        self.finish()
        return self.studies.solution

    def pick_from(self, example, study, name):
        """Open an example with a study's run, as if it had been saved, and choose a solution."""
        self.document.replace(*_solved(example, study))
        choose(self.allocation.pick_bar.chooser, name)
        self.settle()
        return self.studies.solution

    def tabs(self, pages):
        return [pages.tabText(number) for number in range(pages.count()) if pages.isTabVisible(number)]

    def turn(self, pages, title):
        """Click a page's tab."""
        assert title in self.tabs(pages)
        number = next(number for number in range(pages.count()) if pages.tabText(number) == title)
        QTest.mouseClick(pages.tabBar(), LEFT, pos=pages.tabBar().tabRect(number).center())
        return pages.currentWidget()

    def remarks(self):
        return [note.text for note in self.panel.results.remarks.notes]

    def finish(self):
        self.wait(lambda: not self.studies.running)
        self.settle()

    def settle(self):
        settle(self.qtbot, self.live)
        self.wait(lambda: not self.profile.layers.busy)

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=60_000)

    def notes(self):
        return [(note.kind, note.text) for note in self.panel.notes.notes]
