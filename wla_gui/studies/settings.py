"""The settings of the chosen study, and the way to the inputs that its kind needs."""

from collections.abc import Callable
from typing import get_args

from PySide6.QtWidgets import QPushButton, QWidget

from wla_gui.forms.record_form import RecordForm
from wla_gui.forms.widgets import Text, WhenShown
from wla_gui.inputs.actions import InputDialogs
from wla_gui.results.parts import column, heading, line
from wla_gui.seasonal.settings import SeasonalSettings, hidden_fields
from wla_gui.studies.controller import StudyController
from wla_model.analysis.stepping import SWEEPS
from wla_model.project.methods import METHODS
from wla_model.project.scenarios import probability_fault
from wla_model.project.studies import LeastCost, MultiPollutant, ScenarioStudy, Study
from wla_model.project.wording import counted


class _Input(QWidget):
    """How one of the river's inputs stands, and the button that edits it."""

    def __init__(self, title: str, edit: Callable[[InputDialogs], object], studies: StudyController) -> None:
        super().__init__()
        self._edit, self._studies = edit, studies
        self.state, self.button = Text(), QPushButton(title)
        self.button.setMinimumWidth(124)
        self.button.clicked.connect(self._open)
        column(self, line(self.state, self.button), margin=0)

    def _open(self) -> None:
        """Use the editors that the window has, so that its menu and this button open the same one."""
        top: QWidget = self
        while above := top.parentWidget():
            top = above
        self._edit(
            top.findChild(InputDialogs) or InputDialogs(self._studies.document, self._studies.live, top)
        )


class _Section(QWidget):
    """One record of a study, unfolded under its title."""

    def __init__(self, studies: StudyController) -> None:
        super().__init__()
        self.title, self.form = heading(), RecordForm(studies.document)
        column(self, self.title, self.form, margin=0).setContentsMargins(0, 6, 0, 0)

    def show_field(self, study: Study | None, name: str, title: str = "") -> None:
        """Show a study's record of this name, if it has one."""
        spec = type(study).model_fields.get(name) if study else None
        self.form.show_records([study.ref] if study and spec else [], (name,))
        self.title.setText(title or (spec and spec.title) or "")
        self.setVisible(spec is not None)


def _hidden(study: Study) -> list[str]:
    """The fields that have sections of their own, and those that leave nothing to choose."""
    one_method = len(get_args(type(study).model_fields["method"].annotation)) == 1
    unused = [*["method"] * one_method, *["seed"] * (study.method == "exact"), *hidden_fields(study)]
    return [*METHODS, *SWEEPS.values(), "margins", *unused]


class Settings(QWidget):
    """The chosen study's own fields, and then those of its method alone."""

    def __init__(self, studies: StudyController) -> None:
        super().__init__()
        self.studies, document = studies, studies.document
        self.scenarios = _Input("Scenarios…", InputDialogs.edit_scenarios, studies)
        self.index = _Input("Quality index…", InputDialogs.edit_index, studies)
        self.plants = _Input("Plant options…", InputDialogs.edit_plants, studies)
        self.form, self.method = RecordForm(document), _Section(studies)
        self.method_form = self.method.form
        self.margins = _Section(studies)
        self.sweeps = {name: _Section(studies) for name in SWEEPS.values()}
        self.empty = Text(
            "Run adds a study with the usual settings. The + button offers the other kinds.", "muted"
        )
        self.seasonal = SeasonalSettings(document)
        inputs = self.scenarios, self.index, self.plants
        sections = self.seasonal, *self.sweeps.values(), self.margins, self.method
        column(self, self.empty, *inputs, self.form, *sections, margin=6).addStretch(1)
        self._inputs = WhenShown(self, self._show_inputs, document.edited)
        studies.study_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        study = self.studies.study
        self.form.show_records([study.ref] if study else [], hide=_hidden(study) if study else ())
        for name, section in self.sweeps.items():
            section.show_field(study, name)
        self.margins.show_field(study, "margins")
        method = study.method if study else ""
        self.method.show_field(study, method, f"Settings of the method: {METHODS.get(method)}")
        self.seasonal.show_study(study)
        self.empty.setVisible(study is None)
        self._inputs.request()

    def _show_inputs(self) -> None:
        study, project = self.studies.study, self.studies.document.project
        self.scenarios.setVisible(isinstance(study, ScenarioStudy))
        self.index.setVisible(isinstance(study, MultiPollutant))
        self.plants.setVisible(isinstance(study, MultiPollutant | LeastCost))
        if isinstance(study, ScenarioStudy):
            count = len(project.scenarios)
            fault = probability_fault(project.scenarios) if count else "This study needs scenarios."
            self.scenarios.state.setText(fault or counted(count, "scenario"))
            self.scenarios.state.set_colour("error" if fault else "text")
        elif isinstance(study, MultiPollutant | LeastCost):
            variables = len(project.index.curves_for(project.constituents()))
            self.index.state.setText(f"{counted(variables, 'variable')} in the index")
            count = sum(bool(outfall.plants) for outfall in project.outfalls)
            self.plants.state.setText(
                f"Options at {counted(count, 'outfall')}" if count else "Cost curves only"
            )
