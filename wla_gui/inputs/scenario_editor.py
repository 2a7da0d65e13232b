"""The editor of the scenarios that robust studies weigh."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QHBoxLayout, QWidget

from wla_gui.document import Document
from wla_gui.forms.widgets import chain_tabs
from wla_gui.inputs.dialog import InputDialog, button
from wla_gui.inputs.scenario_builder import ScenarioBuilder
from wla_gui.inputs.scenario_model import ScenarioModel
from wla_gui.inputs.scenario_pane import ScenarioPane
from wla_gui.inputs.varied import VariedList

_ABOUT = (
    "Each row is a state that the river may be in, for robust studies. "
    "A grey value is the river's own: type over it to differ, and press Delete to go back to it."
)
_HINT = (
    "No scenarios yet.\n\nAdd them one by one, paste rows from a spreadsheet,\n"
    "or combine a set of flows with a set of temperatures."
)


class ScenarioEditor(InputDialog):
    """A row for each scenario, and a column for each thing that varies."""

    glyph = "weather-partly-rainy"
    size_wanted = QSize(1200, 640)

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(document, parent, "Scenarios", _ABOUT)
        self.model = ScenarioModel(document)
        self.pane = pane = ScenarioPane(self, self.model, "Scenarios", _HINT)
        self.varied = VariedList(self, [self.model])
        self.builder: ScenarioBuilder | None = None
        self.combine_button = button("Com&bine flows and temperatures…", "grid", self._combine)
        pane.bar.addWidget(self.combine_button)
        sides = QHBoxLayout()
        sides.addWidget(self.varied)
        sides.addWidget(pane, 1)
        self.body.addLayout(sides)
        chain_tabs(
            [
                *(self.varied.tree, self.varied.other, *pane.buttons.values(), self.combine_button),
                *(pane.sheet, pane.scale_button, pane.equal_button),
                *(self.undo_button, self.redo_button, self.close_button),
            ]
        )
        pane.sheet.setFocus()

    def refresh(self) -> None:
        self.model.refresh()

    def _combine(self) -> None:
        if self.builder is None:
            self.builder = ScenarioBuilder(self.document, self)
            self.builder.accepted.connect(self._built)
        self.builder.start()

    def _built(self) -> None:
        self.note(f"Made {len(self.document.project.scenarios):,} scenarios.")
        self.pane.sheet.pick([0])
