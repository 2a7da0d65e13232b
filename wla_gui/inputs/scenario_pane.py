"""A sheet of scenarios above the sum of their probabilities."""

from functools import partial

from wla_gui.inputs.dialog import InputDialog, Remark, button
from wla_gui.inputs.records_sheet import SheetPane
from wla_gui.inputs.scenario_model import ScenarioModel
from wla_model.project.scenarios import probability_fault, scaled, total_probability
from wla_model.project.wording import counted


class ScenarioPane(SheetPane):
    """The sum is checked as a study checks it."""

    def __init__(self, dialog: InputDialog, model: ScenarioModel, name: str, hint: str) -> None:
        super().__init__(dialog, model, name, hint)
        self.model, self.sum = model, Remark()
        self.scale_button = button(
            "Scale to 100%",
            "scale-balance",
            self._scale,
            "Multiply every probability by the same factor, so that they add up to 100%.",
        )
        self.equal_button = button(
            "Make equal", "equal", partial(self._scale, equal=True), "Give every row the same probability."
        )
        self.sum.line.addWidget(self.scale_button)
        self.sum.line.addWidget(self.equal_button)
        self.column.addWidget(self.sum)
        model.refreshed.connect(self._show_sum)

    def _scale(self, *, equal: bool = False) -> None:
        label = "Make probabilities equal" if equal else "Scale probabilities"
        self.model.store(label, scaled(self.model.rows, equal=equal))
        self.sheet.reported.emit("")
        self.sheet.setFocus()

    def _show_sum(self) -> None:
        rows, share = self.model.rows, partial(self.model.document.number, quantity="fraction", digits=5)
        total = total_probability(rows)
        text = f"{counted(len(rows), self.model.noun).capitalize()}. Probabilities add up to {share(total)}%"
        if not rows:
            self.sum.say(f"No {self.model.noun}s.", "muted")
        elif not probability_fault(rows):
            idle = sum(not row.probability for row in rows)
            but = f", but {idle:,} {'has' if idle == 1 else 'have'} none" * bool(idle)
            self.sum.say(f"{text}{but}.", "warning" if idle else "good")
        elif share(total) == "1":
            self.sum.say(f"{text}. If you entered fractions of 1, scale them.", "warning")
        else:
            self.sum.say(
                f"{text}: {share(abs(1 - total))}% too {'little' if total < 1 else 'much'}.", "warning"
            )
        self.scale_button.setEnabled(bool(rows) and share(total) != "100")
        self.equal_button.setEnabled(bool(rows))
