"""Runs an ensemble in the background, and keeps the last one."""

import time
from collections.abc import Iterator
from contextlib import closing
from functools import partial

from PySide6.QtCore import QObject, Signal

from wla_gui.worker import Worker
from wla_model.allocation.solution import Solution
from wla_model.analysis.choice import Choice
from wla_model.analysis.uncertainty.ensemble import Ensemble
from wla_model.analysis.uncertainty.running import start_ensemble
from wla_model.project.model import Project
from wla_model.project.problems import InputError

_REST_S = 0.3
_REST_TIMES = 10  # the time that the last summing up took


def _summed(ensemble: Ensemble) -> Ensemble:
    """It keeps what it works out, so the window's thread need not."""
    _ = ensemble.bands, ensemble.standards, ensemble.ranking
    return ensemble


def _steps(
    project: Project, solution: Solution | None, scheduler: str | None
) -> Iterator[tuple[Ensemble, Ensemble | None]]:
    """The ensemble so far, and a recent one that is summed up."""
    due, summed = time.monotonic() + _REST_S, None
    with closing(start_ensemble(project, solution, scheduler=scheduler)) as steps:
        for step in steps:
            if (started := time.monotonic()) >= due and step.samples > (summed.samples if summed else 9):
                summed = _summed(step)
                due = time.monotonic() + max(_REST_S, _REST_TIMES * (time.monotonic() - started))
            yield step, summed


def _finish(last: tuple[Ensemble, Ensemble | None]) -> Ensemble:
    return _summed(last[0])


class EnsembleRuns(QObject):
    """`ensemble` grows during a run, and is for `choice`. A run that is refused at once leaves the one before."""

    progressed = Signal()  # `progress` or `status` is new
    changed = Signal()  # all else may be

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.ensemble: Ensemble | None = None
        self.choice = Choice()
        self.progress, self.status, self.refusal = 0.0, "", ""
        self.worker = Worker(self, "The ensemble")
        self._checked: tuple[Project, Project, bool] | None = None

    @property
    def running(self) -> bool:
        """Whether samples are being solved."""
        return self.worker.running

    def fits(self, project: Project, solution: Solution | None) -> bool:
        """Whether the ensemble is that of a project under a solution."""
        ensemble, checked = self.ensemble, self._checked
        if ensemble is None or solution != self.choice.solution:
            return False
        if checked is None or checked[0] is not project or checked[1] is not ensemble.project:
            checked = self._checked = project, ensemble.project, ensemble.is_current(project)
        return checked[2]

    def start(self, project: Project, choice: Choice, scheduler: str | None) -> None:
        """Begin a run."""
        self.progress, self.status, self.refusal = 0.0, "Starting…", ""
        self.worker.start(
            partial(_steps, project, choice.solution, scheduler),
            partial(self._finished, choice),
            self._refused,
            partial(self._progressed, choice),
            _finish,
        )
        self.changed.emit()

    def _progressed(self, choice: Choice, step: tuple[Ensemble, Ensemble | None]) -> None:
        latest, summed = step
        self.progress, self.status = latest.progress, latest.message
        if summed is None or summed is self.ensemble:
            self.progressed.emit()
        else:
            self.ensemble, self.choice = summed, choice
            self.changed.emit()

    def _finished(self, choice: Choice, ensemble: Ensemble) -> None:
        self.ensemble, self.choice, self.progress = ensemble, choice, ensemble.progress
        self.status = f"{'Done' if ensemble.progress == 1 else 'Stopped'}: {ensemble.message}"
        self.changed.emit()

    def _refused(self, refusal: InputError) -> None:
        self.progress, self.status, self.refusal = 0.0, "", str(refusal)
        self.changed.emit()
