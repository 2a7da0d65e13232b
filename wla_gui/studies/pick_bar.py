"""Names the picked solution, steps to another, and pins or applies it."""

from functools import partial

from PySide6.QtWidgets import QWidget

from wla_gui.forms.widgets import Chooser, Text, WhenShown, tip, tool_button
from wla_gui.results.parts import action_button, column, line
from wla_gui.studies.controller import StudyController
from wla_gui.studies.measures import summary
from wla_model.allocation.solution import Solution
from wla_model.analysis.choice import CURRENT

_TRIAL, _PIN = "\ttrial", "\tpin "  # keys that no solution's name can be


def why_no_pick(studies: StudyController) -> str:
    """What to say in place of an allocation."""
    if studies.front:
        return "Click a point of the front, or choose a solution above, to see what each outfall must do."
    if studies.running:
        return "Waiting for the first solution…"
    return "Run a study to see what each outfall must do."


class PickBar(QWidget):
    """The chooser offers the current treatment, the front's landmarks, references and pins, and the trial.

    `extra` goes after its buttons. `beside` shares the summary's line, which otherwise wraps.
    """

    def __init__(
        self, studies: StudyController, *extra: QWidget, beside: QWidget | None = None, summed_up: bool = True
    ) -> None:
        super().__init__()
        self.studies, self._summed_up = studies, summed_up
        self._caption = ""
        self._today: Solution | None = None
        self.chooser = Chooser()
        self.chooser.setAccessibleName("Solution")
        self.chooser.activated.connect(self._chosen)
        self.previous = tool_button("chevron-left", "Previous solution", partial(self._step, -1))
        self.next = tool_button("chevron-right", "Next solution", partial(self._step, 1))
        for button in (self.previous, self.next):
            button.setAutoRepeat(True)
        self.pin = action_button(studies.pinning.action)
        self.apply = action_button(studies.apply_action, labelled=True)
        self.summary = Text(colour="muted", elide=beside is not None)
        top = line(self.chooser, self.previous, self.next, self.pin, self.apply, *extra)
        top.setStretch(0, 1)
        column(self, top, line(self.summary, beside) if beside else self.summary, margin=0)
        self._update = WhenShown(
            self, self._refresh, studies.pick_changed, studies.front_changed, studies.document.units_changed
        )

    def set_caption(self, caption: str) -> None:
        """Say this in place of the solution's objectives; an empty one brings them back."""
        if caption != self._caption:
            self._caption = caption
            self._update.request()

    def set_today(self, today: Solution | None) -> None:
        """Sum this up while the current treatment is on show."""
        if today is not self._today:
            self._today = today
            self._update.request()

    def _chosen(self) -> None:
        front, key = self.studies.front, self.chooser.currentData()
        if key == _TRIAL:
            self.studies.trying.show()
        elif front and key.startswith(_PIN):
            self.studies.pick_aside(front.pins[int(key.removeprefix(_PIN))], front.study)
        elif front and key in front.references:
            self.studies.pick_reference(key)
        elif key != "picked":
            self.studies.pick(front.landmarks.get(key) if front else None)

    def _step(self, step: int) -> None:
        if front := self.studies.front:
            row = self.studies.picked
            self.studies.pick(0 if row is None else min(max(row + step, 0), len(front) - 1))

    def _refresh(self) -> None:
        studies = self.studies
        front, row = studies.front, studies.picked
        names = (*front.landmarks, *front.references) if front else ()
        choices = {"": CURRENT} | {name: name for name in names}
        current = front.label(row) if front and row is not None else studies.reference or ""
        if front and current not in choices:
            choices["picked"], current = f"{current} of {len(front)}", "picked"
        for number, pin in enumerate(front.pins if front else ()):
            choices[f"{_PIN}{number}"] = f"Pin: {pin.label}"
            current = f"{_PIN}{number}" if pin is studies.solution else current
        if studies.trying.trial and studies.trying.trial.solution:
            choices[_TRIAL], current = "Trial", _TRIAL if studies.trying.shown else current
        if not self.chooser.view().isVisible():
            self.chooser.offer(choices, current)
        self.chooser.setEnabled(len(choices) > 1)
        for button in (self.previous, self.next):
            button.setVisible(front is not None and len(front) > 1)
        solution = studies.solution or self._today
        text = summary(studies.document, front, solution) if solution else ""
        text = text and (self._caption or text)
        stale = studies.is_stale(studies.choice.run)
        self.summary.setText(f"Before the river changed: {text}" if stale else text)
        self.summary.set_colour("warning" if stale else "text")
        self.summary.setToolTip(tip(self.summary.text()))
        self.summary.setVisible(bool(text) and self._summed_up)
