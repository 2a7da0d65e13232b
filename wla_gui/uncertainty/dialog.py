"""Distributions for the inputs, and the ensemble that shows what they do to the river."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QGridLayout, QLabel, QLineEdit, QTabWidget

from wla_gui.forms.record_form import RecordForm
from wla_gui.forms.widgets import Chooser, tip
from wla_gui.inputs.dialog import InputDialog, button
from wla_gui.plots.profile_series import Curves
from wla_gui.plots.series import Series
from wla_gui.results.parts import Note, Notes, line
from wla_gui.results.run_row import RunRow
from wla_gui.studies.on_show import OnShow
from wla_gui.uncertainty.inputs_page import InputsPage
from wla_gui.uncertainty.results_page import ResultsPage, band_series
from wla_gui.uncertainty.runs import EnsembleRuns
from wla_model.analysis.uncertainty.running import choice_warnings

if TYPE_CHECKING:
    from wla_gui.shell.main_window import MainWindow

_ABOUT = (
    "Say how far flows, loads, temperature and rates may be off. The river is then simulated for many samples of "
    "them, to show how likely it is to meet its standards."
)
_PLACES = {"here": "This computer", "cluster": "A Dask scheduler"}
_OVERLAY = "uncertainty"


class UncertaintyDialog(InputDialog):
    """The run's settings stand above a page of inputs and a page of results."""

    size_wanted = QSize(1220, 680)

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window.document, window, "Uncertainty", _ABOUT)
        document = window.document
        self._studies, self._live, self._profile = window.studies, window.live, window.profile
        self.runs, self.form = EnsembleRuns(self), RecordForm(document)
        self.form.show_records([None], ("uncertainty",))
        self.subject, self.place = OnShow(window.studies), Chooser()
        self.place.offer(_PLACES, "here")
        self.address = QLineEdit(placeholderText="tcp://HOST:PORT")
        self.address.setAccessibleName("Scheduler's address")
        self.address.setToolTip(tip("The river is sent there, so name only a scheduler that you trust."))
        self.run = RunRow(
            self.runs.worker,
            button("&Run", "play", self._run),
            self.runs.worker.stop,
            "Keep the samples so far.",
        )
        self.notes, self.tabs = Notes(document, 3), QTabWidget()
        self.inputs, self.results = InputsPage(self), ResultsPage(document)
        self._lay_out()
        self.follow(self.place.activated, self.results.variables.activated)
        self.follow(self._studies.pick_changed, self._live.changed, document.route_changed)
        self.follow(self.runs.changed, self._studies.front_changed, self._studies.ended)
        for signal in (self.runs.progressed, self.runs.changed):
            signal.connect(self._show_progress)
        for signal in (self.runs.changed, self.results.on_profile.toggled):
            signal.connect(self._show_on_profile)
        self.finished.connect(self.runs.worker.stop)
        document.replaced.connect(self._leave)

    def _lay_out(self) -> None:
        grid, letter = QGridLayout(), self.fontMetrics().averageCharWidth()
        self.form.setFixedWidth(38 * letter)
        grid.addWidget(self.form, 0, 0, 2, 1)
        where = line(self.place, self.address)
        where.addStretch(1)
        self.address.setMinimumWidth(40 * letter)
        self.place.setFixedWidth(self.subject.picks.width())
        choices = (
            ("F&or", self.subject.picks.chooser, line(self.subject)),
            ("O&n", self.place, where),
        )
        for row, (text, chooser, widgets) in enumerate(choices):
            label = QLabel(text)
            label.setBuddy(chooser)
            grid.addWidget(label, row, 1)
            grid.addLayout(widgets, row, 2)
        self.add_actions(self.run)
        grid.setColumnStretch(2, 1)
        grid.setHorizontalSpacing(14)
        grid.setVerticalSpacing(3)
        self.tabs.addTab(self.inputs, "&Inputs")
        self.tabs.addTab(self.results, "R&esults")
        self.body.addLayout(grid)
        self.body.addWidget(self.tabs, 1)
        self.body.addWidget(self.notes)

    def _run(self) -> None:
        scheduler = self.address.text() if self.place.currentData() == "cluster" else None
        self.runs.start(self.document.project, self._studies.choice, scheduler)
        self.tabs.setCurrentWidget(self.results)

    def refresh(self) -> None:
        runs = self.runs
        self.subject.refresh()
        self.address.setVisible(self.place.currentData() == "cluster")
        self.inputs.refresh()
        self.results.show_ensemble(
            runs.ensemble, "Sampling…" if runs.running else "Press Run to sample the river."
        )
        self.notes.show_notes(self._notes())

    def _notes(self) -> Iterator[Note]:
        runs, project = self.runs, self.document.project
        if runs.refusal:
            yield Note("error", runs.refusal)
        if runs.ensemble is None:
            return
        if not runs.fits(project, runs.choice.solution):
            yield Note("warning", "Out of date: the inputs have changed since these results. Run again.")
        elif self._studies.choice.solution != runs.choice.solution:
            yield Note("warning", f"These results are for another allocation: {runs.choice.name}. Run again.")
        stale = self._studies.is_stale(runs.choice.run)
        for text in (*choice_warnings(runs.choice, stale=stale), *runs.ensemble.warnings):
            yield Note("warning", text)

    def _show_progress(self) -> None:
        self.run.bar.show_share(self.runs.progress)
        self.note(self.runs.status)

    def _show_on_profile(self) -> None:
        self._profile.set_overlay(_OVERLAY, self._bands if self.results.on_profile.isChecked() else None)

    def _bands(self, curves: Curves) -> list[Series]:
        """The bands, while the profile shows the very river and allocation that were sampled."""
        ensemble, outcome = self.runs.ensemble, self._live.outcome
        steady = outcome.river is not None and outcome.river.after_days is None and not outcome.scenario
        if not (steady and curves.shown is (outcome.allocated or outcome.today)):
            return []
        if ensemble and curves.key in ensemble.bands and self.runs.fits(outcome.project, outcome.solution):
            return band_series(self.document, ensemble, curves.key, self._profile.plot.route.reaches)
        return []

    def _leave(self) -> None:
        self.runs.worker.cancel()
        self._profile.set_overlay(_OVERLAY, None)
