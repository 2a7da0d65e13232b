"""Pins the solution on show, and renames and removes pins, each as one undo step."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence

from wla_gui.theme import icon
from wla_model.analysis.pins import Pin, alike, pinned, pins_of, renamed, run_by_hand, unpinned

if TYPE_CHECKING:
    from wla_gui.studies.controller import StudyController


class Pinning(QObject):
    """`action` is checked while the solution on show is pinned."""

    def __init__(self, studies: "StudyController") -> None:
        super().__init__(studies)
        self._studies, self._document = studies, studies.document
        self.action = QAction(icon("pin-outline"), "P&in the solution", self, checkable=True)
        self.action.setShortcut(QKeySequence("Ctrl+Shift+P"))
        self.action.triggered.connect(self._toggle)
        for signal in (studies.pick_changed, studies.front_changed, studies.ended):
            signal.connect(self._describe)
        self._describe()

    def _own(self) -> Pin | None:
        _, solution, run = self._studies.choice
        if run is None or solution is None:
            return None
        pins = [Pin(run, one) for one in run.pins if alike(one, solution)]
        return min(pins, key=lambda pin: pin.solution is not solution, default=None)

    def _describe(self) -> None:
        own, action = self._own(), self.action
        action.setEnabled(self._studies.choice.run is not None or self._studies.trying.shown)
        if bool(own) != action.property("pinned"):
            action.setProperty("pinned", bool(own))
            action.setIcon(icon("pin", "accent") if own else icon("pin-outline"))
        action.setChecked(bool(own))
        action.setToolTip("Take the pin off" if own else "Pin this solution, to compare it with others")

    def _toggle(self) -> None:
        if own := self._own():
            self.remove(own)
        else:
            self._pin()

    def _pin(self) -> None:
        studies, document = self._studies, self._document
        solution, study, tried = studies.solution, studies.shown_study, studies.trying.shown
        if solution is None or study is None:
            return
        runs, run = list(document.runs), studies.choice.run
        if run is None or not set(run.objectives) <= solution.objectives.keys():
            runs.append(run := run_by_hand(document.project, study, solution))
        place = next(number for number, one in enumerate(runs) if one is run)
        number = 1 + sum(pin.name.startswith(f"{studies.name} ") for pin in pins_of(runs))
        runs = pinned(runs, run, solution, f"{studies.name} {number}" if tried else studies.name)
        pin = Pin(runs[place], runs[place].pins[-1])
        document.set_runs("Pin a solution", runs)
        if tried:
            studies.trying.drop()
            self.show(pin)
        document.notice.emit(f"Pinned '{pin.name}'. Compare, in the tool bar, sets the pins side by side.")

    def show(self, pin: Pin) -> None:
        """Put a pin on show, with its run's front."""
        studies = self._studies
        if not studies.running:
            if studies.front is None or studies.front.run is not pin.run:
                studies.show_run(pin.run, pick=False)
            studies.pick_aside(pin.solution, pin.run.study)

    def remove(self, pin: Pin) -> None:
        """Take a pin off."""
        self._document.set_runs("Unpin a solution", unpinned(self._document.runs, pin))

    def rename(self, pin: Pin, name: str) -> None:
        """Give a pin another name. Raises `InputError`."""
        if name != pin.name:
            self._document.set_runs("Rename a pin", renamed(self._document.runs, pin, name))
