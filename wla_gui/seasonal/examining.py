"""Simulates a solution's schedule and its regression policies in the background."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from wla_gui.studies.controller import StudyController
from wla_gui.worker import Worker
from wla_model.allocation.solution import Solution
from wla_model.analysis.choice import STALE
from wla_model.analysis.seasonal import Examination, examine
from wla_model.project.problems import InputError
from wla_model.project.studies import Seasonal


class Examining(QObject):
    """Holds what is known of the picked solution, and forgets it when another is picked."""

    changed = Signal()

    def __init__(self, studies: StudyController, parent: QObject) -> None:
        super().__init__(parent)
        self.studies, self.project = studies, studies.document.project  # the one that was simulated
        self.found: Examination | None = None
        self._refusal = ""
        self._solution: Solution | None = None  # that it was started for
        self._worker = Worker(self, "The simulation")
        for signal in (studies.pick_changed, studies.front_changed):
            signal.connect(self._follow)

    @property
    def running(self) -> bool:
        """Whether a simulation is under way."""
        return self._worker.running

    @property
    def obstacle(self) -> str:
        """Why the picked solution cannot be simulated now, if it cannot."""
        front = self.studies.front
        if front is None or front.run is None:
            return "This needs a simulation of its own, which waits until the study has ended or is stopped."
        return f"{STALE} Run the study again." if self.studies.is_stale(front.run) else ""

    @property
    def untried(self) -> bool:
        """Whether it has never been started for the picked solution."""
        return self._solution is None

    @property
    def status(self) -> str:
        """What to say in place of a result that is not there."""
        if self.running:
            return f"{self.found.message}…" if self.found else "Preparing…"
        stopped = "" if self.untried else "The simulation was stopped. "
        return self.obstacle or self._refusal or f"{stopped}Press Simulate to see this."

    def start(self) -> None:
        """Simulate the picked solution, from the start."""
        front, solution = self.studies.front, self.studies.solution
        if front and solution and isinstance(front.study, Seasonal) and not (self.obstacle or self.running):
            self.project, self._solution = self.studies.document.project, solution
            self.found, self._refusal = None, ""
            source = partial(examine, self.project, front.study, solution)
            self._worker.start(source, self._progressed, self._refused, self._progressed)
            self.changed.emit()

    def stop(self) -> None:
        """End the simulation, and keep what it has given."""
        self._worker.cancel()
        self.changed.emit()

    def _follow(self) -> None:
        if not self.untried and (self._solution is not self.studies.solution or self.obstacle):
            self._solution, self.found, self._refusal = None, None, ""
            self.stop()

    def _progressed(self, found: Examination) -> None:
        self.found = found
        self.changed.emit()

    def _refused(self, refusal: InputError) -> None:
        self._refusal = str(refusal)
        self.changed.emit()
