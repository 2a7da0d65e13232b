"""Runs the river through time in the background, and shows its moments on the map and the profile."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from wla_gui.document import Document
from wla_gui.live import LiveResults
from wla_gui.results.parts import Note, notes_of
from wla_gui.worker import Worker
from wla_model.allocation.solution import ByOutfall
from wla_model.analysis.choice import allocation_in
from wla_model.project.model import Project
from wla_model.project.problems import InputError
from wla_model.quality.results import Simulation

if TYPE_CHECKING:
    from wla_model.quality.history import History


def _simulate(project: Project, removal: ByOutfall, effluent: ByOutfall) -> "Iterator[History]":
    from wla_model.quality.history import simulate_in_time

    return simulate_in_time(project, removal, effluent)


class TimeRun(QObject):
    """Holds the last time run. It is made with the picked solution, or else the current treatment."""

    changed = Signal()  # `history`, `running` or `stale` is new
    moment_changed = Signal()

    def __init__(self, document: Document, live: LiveResults, parent: QObject) -> None:
        super().__init__(parent)
        self.document, self.live = document, live
        self.history: History | None = None
        self.treatment = ""
        self.frame: int | None = None  # the one that the map and the profile show
        self._moment: Simulation | None = None
        self._errors: list[Note] = []
        self._worker = Worker(self, "The run")
        self._compared: tuple[Project, Project, bool] | None = None
        document.replaced.connect(self._replaced)
        document.edited.connect(self._edited)
        live.changed.connect(self._live_changed)

    @property
    def running(self) -> bool:
        """Whether a run is under way."""
        return self._worker.running

    @property
    def stale(self) -> bool:
        """Whether the river or the run's settings have changed since."""
        if self.history is None or self.history.project is self.document.project:
            return False
        then, now = self.history.project, self.document.project
        if not (self._compared and self._compared[0] is then and self._compared[1] is now):
            self._compared = then, now, then.inputs_hash() != now.inputs_hash()
        return self._compared[2]

    @property
    def notes(self) -> list[Note]:
        """Why the run failed, or that it is out of date."""
        if self.history is None:
            return self._errors
        stale = Note("warning", "The river or the settings have changed since this run. Run it again.")
        return self._errors + [stale] * self.stale

    @property
    def description(self) -> str:
        """What was run, and how far if it was stopped."""
        if self.history is None or self.running or self.history.progress >= 1:
            return self.treatment if self.history else ""
        return f"Stopped at day {self.document.number(self.history.days[-1], 'days')} · {self.treatment}"

    def start(self) -> None:
        """Start a run, in place of the last."""
        if self.running:
            return
        self.show_frame(None)
        self.history, self._errors, self.treatment = None, [], self.live.solution_name
        project = self.document.project
        source = partial(_simulate, project, *allocation_in(project, self.live.outcome.solution))
        self._worker.start(source, self._progressed, self._refused, self._progressed)
        self.changed.emit()

    def stop(self) -> None:
        """End the run, and keep the days so far."""
        self._worker.stop()

    def show_frame(self, frame: int | None) -> None:
        """Show a moment on the map and the profile, or the steady state again."""
        if frame is not None and self.history is not None:
            day = self.document.number(self.history.frame_days[frame], "days")
            self.frame, self._moment = frame, self.history.frame(frame)
            self.live.show_moment(self._moment, f"Day {day}")
        elif self._moment is not None:
            self.frame, self._moment = None, None
            self.live.show_moment(None)
        self.moment_changed.emit()

    def _progressed(self, history: "History") -> None:
        self.history = history
        self.changed.emit()

    def _refused(self, refusal: InputError) -> None:
        self._errors = notes_of(refusal.problems)
        self.changed.emit()

    def _replaced(self) -> None:
        self.history, self._errors = None, []
        self._worker.cancel()
        self.changed.emit()

    def _edited(self) -> None:
        self._live_changed()
        if self.history is None:
            self._errors = []
        self.changed.emit()

    def _live_changed(self) -> None:
        if self._moment is not None and self.live.shown is not self._moment:
            self.frame, self._moment = None, None
            self.moment_changed.emit()
