"""The inspector's ways into the editors."""

from collections.abc import Sequence

from PySide6.QtWidgets import QGridLayout, QWidget

from wla_gui.document import Document
from wla_gui.forms.widgets import Text
from wla_gui.inputs.actions import InputDialogs
from wla_gui.inputs.dialog import button
from wla_gui.inputs.plant_model import cost_span
from wla_gui.live import LiveResults
from wla_model.project.index import QualityIndex
from wla_model.project.problems import Ref
from wla_model.project.scenarios import probability_fault, total_probability


class InputLinks(QWidget):
    """A button and a summary for each editor that bears on what is shown: one outfall, or the river."""

    def __init__(self, document: Document, live: LiveResults) -> None:
        super().__init__()
        self._document, self._outfall = document, ""
        dialogs = InputDialogs(document, live, self)
        self.plants = button("Plant options…", "", lambda: dialogs.edit_plants(self._outfall))
        self.scenarios = button("Scenarios…", "", dialogs.edit_scenarios)
        self.index = button("Water quality index…", "", dialogs.edit_index)
        self.buttons = (self.plants, self.scenarios, self.index)
        self.summaries = {link: Text(colour="muted") for link in self.buttons}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 6, 0, 0)
        grid.setColumnStretch(1, 1)
        for row, (link, summary) in enumerate(self.summaries.items()):
            grid.addWidget(link, row, 0)
            grid.addWidget(summary, row, 1)

    def show_for(self, refs: Sequence[Ref]) -> None:
        """Show the ways in for these elements; none means the river."""
        document, project, texts = self._document, self._document.project, {}
        if not refs:
            count, changed = len(project.scenarios), project.index != QualityIndex()
            total = document.text(total_probability(project.scenarios), "fraction")
            faulty = bool(probability_fault(project.scenarios))
            texts[self.scenarios] = f"{count:,}, adding up to {total}" if count else "none"
            self.summaries[self.scenarios].set_colour("warning" if faulty else "muted")
            texts[self.index] = "own constants" if changed else "default constants"
        elif len(refs) == 1 and refs[0].kind == "outfalls":
            outfall, self._outfall = project.get(refs[0]), refs[0].id
            texts[self.plants] = cost_span(document, outfall) if outfall.plants else "none"
        for link, summary in self.summaries.items():
            link.setVisible(link in texts)
            link.setAccessibleDescription(texts.get(link, ""))
            summary.setVisible(link in texts)
            summary.setText(texts.get(link, ""))
        self.setVisible(bool(texts))
