"""The editor of the plants that an outfall may build."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QVBoxLayout, QWidget

from wla_gui.document import Document
from wla_gui.forms.record_form import RecordForm
from wla_gui.forms.widgets import Chooser, Text, chain_tabs
from wla_gui.inputs.dialog import InputDialog, Remark, button
from wla_gui.inputs.plant_copy import PlantCopier
from wla_gui.inputs.plant_model import PlantModel, pollutants
from wla_gui.inputs.records_model import free_name
from wla_gui.inputs.records_sheet import SheetPane
from wla_gui.results.parts import heading
from wla_model.project.elements import Outfall
from wla_model.project.sources import Plant
from wla_model.project.wording import counted

_ABOUT = (
    "Where an outfall has options, a study chooses exactly one of them and ignores the outfall's cost curves. "
    "“No treatment” is allowed only if it is one of the options."
)
_HINT = "No options yet.\n\nAdd them one by one, or paste rows from a spreadsheet."
_UNTREATED = "No treatment"


class PlantEditor(InputDialog):
    """One outfall's options at a time, above the terms on which all construction is paid for."""

    glyph = "factory"
    size_wanted = QSize(980, 560)

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(document, parent, "Plant options", _ABOUT)
        self.model = PlantModel(document)
        self._names: list[str] = []
        self.outfalls, self.discharge = Chooser(), Text(colour="muted")
        self.outfalls.setMinimumContentsLength(28)
        self.outfalls.setAccessibleName("Outfall")
        self.outfalls.activated.connect(self._picked)
        self.pane = pane = SheetPane(self, self.model, "Plant options", _HINT)
        self.copy_button = button("Co&py to other outfalls…", "content-copy", self._copy)
        self.untreated_button = button("Add “&No treatment”", "plus", self._add_untreated)
        self.state, self.formula = Remark(), Text(colour="muted")
        self.economics = RecordForm(document)
        self.economics.show_records([None], ("economics",))
        self._lay_out()
        chain_tabs(
            [
                *(self.outfalls, *pane.buttons.values(), self.copy_button, pane.sheet, self.untreated_button),
                *(self.economics, self.undo_button, self.redo_button, self.close_button),
            ]
        )
        pane.sheet.setFocus()

    def _lay_out(self) -> None:
        top, terms, label = QHBoxLayout(), QHBoxLayout(), QLabel("&Outfall")
        label.setBuddy(self.outfalls)
        top.addWidget(label)
        top.addWidget(self.outfalls)
        top.addStretch()
        self.pane.bar.addWidget(self.copy_button)
        self.state.line.addWidget(self.untreated_button)
        self.state.setMinimumHeight(self.untreated_button.sizeHint().height())
        self.pane.column.addWidget(self.state)
        self.economics.setFixedWidth(self.fontMetrics().averageCharWidth() * 44)
        terms.addWidget(self.economics)
        terms.addWidget(self.formula, 1, Qt.AlignmentFlag.AlignTop)
        below = QVBoxLayout()
        below.setContentsMargins(0, 8, 0, 0)
        below.addWidget(heading("Paying for construction, at every outfall"))
        below.addLayout(terms)
        self.body.addLayout(top)
        self.body.addWidget(self.discharge)
        self.body.addWidget(self.pane, 1)
        self.body.addLayout(below)

    def show_outfall(self, name: str) -> None:
        """Show the options of another outfall."""
        if name != self.model.shown:
            self.pane.sheet.reset()
            self.model.shown = name
            self.report("")
            self.refresh()

    def take_step(self, *, back: bool) -> None:
        """Also turn to the outfall whose options it changes."""
        before = self.document.project.outfalls
        super().take_step(back=back)
        now = self.document.project.outfalls
        changed = [item.id for item in now if item.id in before and item.plants != before[item.id].plants]
        if len(changed) == 1:
            said = self.message.text()
            self.show_outfall(changed[0])
            self.note(said)

    def _picked(self) -> None:
        self.show_outfall(self.outfalls.currentData())

    def _follow_outfall(self) -> None:
        """Stay with an outfall that was renamed; for one that has gone, take the first that has options."""
        outfalls, before = self.document.project.outfalls, self._names
        self._names = names = list(outfalls.ids)
        if self.model.shown in outfalls:
            return
        if len(names) == len(before) and self.model.shown in before:
            self.model.shown = names[before.index(self.model.shown)]
        else:
            self.model.shown = next((item.id for item in outfalls if item.plants), "".join(names[:1]))

    def refresh(self) -> None:
        project = self.document.project
        self._follow_outfall()
        labels = {o.id: f"{o.id}  ({counted(len(o.plants), 'option')})" for o in project.outfalls}
        self.outfalls.offer(labels, self.model.shown)
        outfall = self.model.outfall
        self.pane.sheet.hint = _HINT if outfall else "The river has no outfalls yet. Place one on the canvas."
        self.model.refresh()
        self.pane.setEnabled(outfall is not None)
        self.copy_button.setEnabled(bool(self.model.rows) and len(labels) > 1)
        self.discharge.setText(self._discharge(outfall) if outfall else "")
        self._show_state(outfall)
        recovery = self.document.number(project.economics.recovery, "number")
        self.formula.setText(
            f"Yearly cost = {recovery} × construction + operation + maintenance.\n"
            f"{recovery} is the capital recovery factor: the share that repays construction each year."
        )

    def _discharge(self, outfall: Outfall) -> str:
        project, parts = self.document.project, [self.document.text(outfall.flow_m3s, "plant_flow")]
        for key in pollutants(project, outfall):
            if value := outfall.concentration(key):
                variable = project.variable(key)
                parts.append(f"{variable.label} {self.document.text(value, variable.quantity)}")
        return f"Untreated: {', '.join(parts)}"

    def _show_state(self, outfall: Outfall | None) -> None:
        plants = self.model.rows
        untreated = next((plant for plant in plants if not any(plant.removal.values())), None)
        curves = outfall is not None and any(removal.cost for removal in outfall.removal.values())
        self.state.setVisible(outfall is not None)
        self.untreated_button.setVisible(untreated is None)
        unused = " Its cost curves are not used." if curves else ""
        if outfall and not pollutants(self.document.project, outfall):
            self.state.say(
                "It discharges no pollutant to remove. Give its quality in the inspector.", "warning"
            )
        elif not plants:
            text = "use its cost curves" if curves else "have no costs for it: it has no cost curve either"
            self.state.say(f"Without options, studies {text}.", "muted")
        elif not any(share for plant in plants for share in plant.removal.values()):
            self.state.say(f"No option removes anything, so a study cannot treat it.{unused}", "warning")
        elif untreated:
            self.state.say(
                f"A study may leave it untreated: '{untreated.name}' removes nothing.{unused}", "muted"
            )
        else:
            self.state.say(f"A study must treat it: every option removes something.{unused}", "muted")

    def _add_untreated(self) -> None:
        names = {plant.name for plant in self.model.rows}
        name = free_name(_UNTREATED, names, 2) if _UNTREATED in names else _UNTREATED
        self.model.store(f"Add {name}", [Plant(name=name), *self.model.rows])
        self.pane.sheet.pick([0])

    def _copy(self) -> None:
        if outfall := self.model.outfall:
            copier = PlantCopier(self.document, outfall, self)
            copier.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            copier.accepted.connect(
                lambda: self.note(f"Copied the options to {counted(len(copier.chosen()), 'outfall')}.")
            )
            copier.open()
