"""Makes scenarios from each of a set of flows with each of a set of temperatures."""

from collections import Counter
from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QUndoCommand, QUndoStack
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from wla_gui.document import Document
from wla_gui.forms.widgets import chain_tabs
from wla_gui.inputs.dialog import InputDialog, Remark, button
from wla_gui.inputs.scenario_model import ScenarioModel
from wla_gui.inputs.scenario_pane import ScenarioPane
from wla_gui.inputs.varied import VariedList
from wla_gui.results.parts import heading
from wla_model.project.model import Project
from wla_model.project.problems import InputError
from wla_model.project.scenarios import SETS, Scenario, combined, factors
from wla_model.project.table import Table
from wla_model.project.wording import counted

_ABOUT = (
    "Each flow is paired with each temperature, and their probabilities are multiplied: "
    "the two are taken to be independent. The river changes only when you make the scenarios."
)
_HINT = "Add rows, or paste them from a spreadsheet."


class _Swap(QUndoCommand):
    def __init__(self, model: "_Draft", label: str, records: Sequence[Scenario]) -> None:
        super().__init__(label)
        self._model, self._records = model, list(records)

    def redo(self) -> None:
        self._model.draft, self._records = self._records, self._model.draft
        self._model.refresh()

    def undo(self) -> None:
        self.redo()


class _Draft(ScenarioModel):
    """One of the two sets, which is no part of the project."""

    def __init__(self, document: Document, history: QUndoStack, parts: tuple[str, ...], noun: str) -> None:
        super().__init__(document)
        self.parts, self.noun, self._history = parts, noun, history
        self.draft: list[Scenario] = []

    def stored(self) -> Sequence[Scenario]:
        return self.draft

    def store(self, label: str, records: Sequence[Scenario]) -> None:
        if list(records) != self.draft:
            self._history.push(_Swap(self, label, records))

    def start_from(self, records: list[Scenario]) -> None:
        """Take these rows, numbered if their names repeat, or else one row that is the river."""
        if len({record.id for record in records}) < len(records):
            records = [item.changed(id=f"{self.noun.capitalize()} {n}") for n, item in enumerate(records, 1)]
        self.draft = records or [Scenario(id=f"{self.noun.capitalize()} 1", probability=1.0)]


class ScenarioBuilder(InputDialog):
    """It starts from the project's scenarios, taken apart, and keeps its drafts while those stay."""

    size_wanted = QSize(1000, 660)

    def __init__(self, document: Document, parent: QWidget) -> None:
        self.history = history = QUndoStack(parent)
        super().__init__(document, parent, "Combine flows and temperatures", _ABOUT, history)
        self.setWindowModality(Qt.WindowModality.WindowModal)
        self._basis: object = None
        self._drafts = (
            _Draft(document, history, SETS[0], "flow"),
            _Draft(document, history, SETS[1], "temperature"),
        )
        self.flows = ScenarioPane(self, self._drafts[0], "Flows", _HINT)
        self.temperatures = ScenarioPane(self, self._drafts[1], "Temperatures", _HINT)
        self.varied, self.outcome = VariedList(self, self._drafts), Remark()
        self.make_button = button("&Make scenarios", "check", self._make)
        self.footer.addWidget(self.make_button)
        self.close_button.setText("Cancel")
        sides, sets, stops = QHBoxLayout(), QVBoxLayout(), list[QWidget]()
        for pane, share in ((self.flows, 5), (self.temperatures, 4)):
            label = heading(pane.sheet.accessibleName())
            label.fix_width(label.fontMetrics().horizontalAdvance("Temperatures") + 16)
            pane.bar.insertWidget(0, label)
            pane.model.refreshed.connect(self._check)
            sets.addWidget(pane, share)
            sets.addSpacing(8)
            stops += [*pane.buttons.values(), pane.sheet, pane.scale_button, pane.equal_button]
        sides.addWidget(self.varied)
        sides.addLayout(sets, 1)
        self.body.addLayout(sides, 1)
        self.body.addWidget(self.outcome)
        ends = (self.undo_button, self.redo_button, self.close_button, self.make_button)
        chain_tabs([self.varied.tree, self.varied.other, *stops, *ends])

    def _basis_now(self) -> object:
        project = self.document.project
        return project.scenarios, list(project.nodes.ids), project.constituents()

    def start(self) -> None:
        """Open it."""
        if self._basis != self._basis_now():
            self._basis = self._basis_now()
            self.history.clear()
            for draft, records in zip(self._drafts, factors(self.document.project.scenarios), strict=True):
                draft.start_from(records)
        self.report("")
        self.show()
        self.refresh()
        self.flows.sheet.pick([0])

    def refresh(self) -> None:
        for draft in self._drafts:
            draft.refresh()

    def _scenarios(self) -> list[Scenario]:
        made = combined(*(draft.draft for draft in self._drafts))
        name, times = Counter(scenario.id for scenario in made).most_common(1)[0]
        if times > 1:
            raise InputError(f"Two scenarios would be called '{name}'. Rename a flow or a temperature.")
        return made

    def _check(self) -> None:
        try:
            count = len(self._scenarios())
        except InputError as refusal:
            self.outcome.say(str(refusal).splitlines()[0], "warning")
            self.make_button.setEnabled(False)
            return
        flows, temperatures = (counted(len(d.draft), d.noun) for d in self._drafts)
        present = len(self.document.project.scenarios)
        instead = f", in place of the river's {present:,}" if present else ""
        self.outcome.say(f"{flows} × {temperatures} = {counted(count, 'scenario')}{instead}.", "good")
        self.make_button.setEnabled(True)

    def _make(self) -> None:
        def operation(project: Project) -> Project:
            return project.model_copy(update={"scenarios": Table(self._scenarios())})

        if refusal := self.document.edit("Combine scenarios", operation):
            self.report(str(refusal))
        else:
            self._basis = self._basis_now()
            self.accept()
