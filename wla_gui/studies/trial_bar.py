"""The line under an allocation that invites a trial, and then says what the trial has changed."""

from PySide6.QtWidgets import QWidget

from wla_gui.document import Document
from wla_gui.forms.widgets import Text, tip
from wla_gui.results.parts import action_button, column, line
from wla_gui.studies.solutions import figures_of
from wla_gui.studies.trying import Trying
from wla_model.allocation.solution import FIGURES, Solution

_HELP = "Or select its row and press + or -. Cost, equity and the profile follow at once."


def _changes(document: Document, before: Solution, after: Solution) -> str:
    """How the objectives, cost, performance and inequity differ; with the values that the summary lacks."""
    old, new, parts = figures_of(before), figures_of(after), []
    for key in dict.fromkeys(("cost", "performance", "inequity", *after.objectives)):
        if key in old and key in new and key != "weighted":
            quantity, change = FIGURES[key].quantity, round(new[key] - old[key], 7)
            text = f"{'−' if change < 0 else '+'}{document.text(abs(change), quantity, 3)}"
            text = text if key in after.objectives else f"{document.text(new[key], quantity)} ({text})"
            parts.append(f"{FIGURES[key].label} {text}")
    return " · ".join(part.replace(" ", "\N{NO-BREAK SPACE}") for part in parts)


class TrialBar(QWidget):
    """Its owner calls `refresh`."""

    def __init__(self, document: Document, trying: Trying) -> None:
        super().__init__()
        self._document, self._trying = document, trying
        self.title, self.changes = Text(elide=True), Text()
        self.reset = action_button(trying.reset_action, labelled=True)
        column(self, line(self.title, self.reset), self.changes, margin=0).setSpacing(0)

    def refresh(self) -> None:
        """Show the trial as it is now."""
        trial = self._trying.trial if self._trying.shown else None
        trials = self._trying.trials
        what = "a removal" if trials and trials.today.removal else "an effluent"
        self.title.setText(
            f"Trial, against {trial.origin}" if trial else f"Drag {what} sideways to try another."
        )
        self.title.set_colour("text" if trial else "muted")
        self.title.setToolTip(tip(self.title.text(), _HELP))
        if trial and trial.before and trial.solution:
            self.changes.setText(_changes(self._document, trial.before, trial.solution))
        for part in (self.reset, self.changes):
            part.setVisible(trial is not None)
        self.setVisible(trial is not None or trials is not None)
