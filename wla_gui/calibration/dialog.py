"""Sets a calibration up, runs it, and applies its rates."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QStackedWidget, QVBoxLayout, QWidget

from wla_gui.calibration.plots import FitPlots
from wla_gui.calibration.set_up import SetUp
from wla_gui.calibration.tables import show_agreement, show_rates
from wla_gui.forms.widgets import Text
from wla_gui.inputs.dialog import InputDialog, Remark, button
from wla_gui.results.background import Background
from wla_gui.results.figures import FigureTable
from wla_gui.results.parts import Note, Notes, column, heading
from wla_gui.results.run_row import RunRow
from wla_gui.shell import tools
from wla_gui.wording import worded
from wla_gui.worker import Worker
from wla_model.analysis.calibration.agreement import Comparison, compare_observations
from wla_model.analysis.calibration.fitting import FitStep, fit_steps
from wla_model.analysis.calibration.surveys import is_current
from wla_model.project.model import Project
from wla_model.project.problems import InputError

if TYPE_CHECKING:
    from wla_gui.shell.main_window import MainWindow

_ABOUT = "Fit the rates that you tick to surveys, each with its own flows and loads. Apply keeps the result."
_EMPTY = (
    "Calibration fits the river's rates to what was measured in it. Import a table with a row for each sample: "
    "its survey, its place, and values such as DO and BOD. Or place samples on the river, and type their values "
    "in the Inspector. The Mill Creek example has surveys to try it on."
)


class _Standing(NamedTuple):
    """The project as it stands, and whether its applied fit still holds."""

    comparison: Comparison
    current: bool


def _standing(project: Project) -> Iterator[_Standing]:
    yield _Standing(compare_observations(project), is_current(project))


class CalibrationDialog(InputDialog):
    """A fit belongs to the project that it started from: any edit but Apply drops it."""

    glyph = "bullseye-arrow"
    size_wanted = QSize(1300, 760)

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window.document, window, "Calibration", _ABOUT)
        self._window, document = window, window.document
        self.step: FitStep | None = None  # of the fit that is running, or waits to be applied
        self._worker = Worker(self, "The fit", interval_ms=30)
        self._standing: Background[_Standing] = Background(self, restart=True)
        self.set_up, self.plots = SetUp(self), FitPlots(document)
        self.rates, self.agreement = FigureTable(document, "Fitted rates"), FigureTable(document, "Agreement")
        self.notes, self.state = Notes(document, 4), Remark()
        fit = button("&Fit", "play", self._fit, "Look for the rates that match the samples best.")
        self.run = RunRow(self._worker, fit, self._stop, "Nothing is changed.")
        self.apply_button = button(
            "&Apply", "check", self._apply, "Give the river these rates, as one undo step."
        )
        self.import_button = button(
            "&Import observations…", "table", partial(tools.open_import, window, "tables")
        )
        self.place_button = button("&Place them on the river", "test-tube", self._place)
        self.pages = QStackedWidget()
        self.pages.addWidget(self._empty_page())
        self.pages.addWidget(self._working_page())
        self.body.addWidget(self.pages)
        self.add_actions(self.run, self.apply_button)
        self._standing.ready.connect(self._show)
        document.edited.connect(self._edited)

    def _empty_page(self) -> QWidget:
        page, inner, buttons = QWidget(), QVBoxLayout(), QHBoxLayout()
        for one in (self.import_button, self.place_button):
            buttons.addWidget(one)
        buttons.addStretch()
        inner.addStretch(2)
        inner.addWidget(heading("This river has no observations yet"))
        inner.addWidget(Text(_EMPTY))
        inner.addLayout(buttons)
        inner.addStretch(3)
        outer = QHBoxLayout(page)
        outer.addStretch(1)
        outer.addLayout(inner, 2)
        outer.addStretch(1)
        return page

    def _working_page(self) -> QWidget:
        results, figures = QWidget(), QWidget()
        column(results, self.state, self.rates, margin=0)
        column(figures, self.agreement, self.notes, margin=0)
        page = QSplitter(childrenCollapsible=False)
        for top, bottom in ((self.set_up, results), (self.plots, figures)):
            side = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
            side.addWidget(top)
            side.addWidget(bottom)
            side.setSizes([660, 340] if top is self.set_up else [570, 430])
            page.addWidget(side)
        page.setSizes([380, 620])
        return page

    def _place(self) -> None:
        self.close()
        self._window.editor.tools["observations"].trigger()

    @property
    def busy(self) -> bool:
        """Whether a fit or a simulation is on its way."""
        return self._worker.running or self._standing.busy

    def refresh(self) -> None:
        project = self.document.project
        self.pages.setCurrentIndex(int(bool(project.observations)))
        for widget in (self.run, self.apply_button):
            widget.setVisible(bool(project.observations))
        self.place_button.setEnabled(bool(project.reaches))
        if project.observations:
            self.set_up.refresh()
            self._standing.want((project,), lambda: partial(_standing, project))
            self._show()

    def _fit(self) -> None:
        self._drop()
        self.report("")
        source = partial(fit_steps, self.document.project)
        self._worker.start(source, self._finished, self._refused, self._progressed)
        self._show()

    def _progressed(self, step: FitStep) -> None:
        moved, self.step = self.step is None or step.after is not self.step.after, step
        self.run.bar.show_share(step.progress)
        if moved:
            self._show()

    def _finished(self, step: FitStep) -> None:
        self.step = step
        self._show()
        if self.focusWidget() is self.run.start:
            self.apply_button.setFocus()

    def _refused(self, refusal: InputError) -> None:
        self._drop()
        self._show()
        self.report(worded(self.document, refusal.problems[0].message))

    def _drop(self) -> None:
        self._worker.cancel()
        self.step = None

    def _stop(self) -> None:
        self._drop()
        self._show()
        self.note("Stopped. Nothing was changed.")

    def _edited(self) -> None:
        if self.step is not None or self._worker.running:
            self._drop()
            self._show()
            self.note("The project has changed, so the fit was dropped. Fit again.")

    def _apply(self) -> None:
        if (step := self.step) is not None and step.fit is not None:
            self._drop()
            self.document.edit("Apply calibration", lambda _: step.project)
            self.note("The river now has the fitted rates. Undo takes them back.")

    def hideEvent(self, event: QHideEvent) -> None:
        if self._worker.running and not event.spontaneous():
            self._stop()
        super().hideEvent(event)

    def _show(self) -> None:
        step, running = self.step, self._worker.running
        self.apply_button.setEnabled(step is not None and step.fit is not None)
        if step is not None:
            self._show_step(step)
        elif running:
            self.state.say("Starting", "muted")
        elif not self._standing.busy:
            self._show_standing(self._standing.result)

    def _show_step(self, step: FitStep) -> None:
        self.plots.show_comparison(step.after, step.before)
        show_agreement(self.agreement, {"before": step.before.statistics, "after": step.after.statistics})
        self.notes.show_notes(Note("warning", text) for text in (step.fit.warnings if step.fit else ()))
        self.state.say("Fitted, and not yet applied." if step.fit else step.message, "muted")
        if step.fit:
            show_rates(self.rates, step.fit)
        else:
            self.rates.say("Fitting…")

    def _show_standing(self, standing: _Standing | None) -> None:
        fit = self.document.project.calibration.fit
        current = fit if standing and standing.current else None
        if fit is None:
            self.state.say("No fit has been applied.", "muted")
            self.rates.say("Press Fit to see the rates and their intervals here.")
        else:
            stale = "This fit is out of date. Fit again."
            self.state.say(*(("This fit is applied.", "good") if current else (stale, "warning")))
            show_rates(self.rates, fit)
        warnings = current.warnings if current else standing.comparison.warnings if standing else ()
        self.notes.show_notes(Note("warning", text) for text in warnings)
        if standing is None:
            first = self._standing.refusal.partition("\n")[0]
            self.plots.say(f"The surveys cannot be simulated yet.\n{worded(self.document, first)}")
            self.agreement.say("")
            return
        self.plots.show_comparison(standing.comparison, None)
        stages = (
            {"before": current.before, "after": current.after}
            if current
            else {"": standing.comparison.statistics}
        )
        show_agreement(self.agreement, dict(stages))
