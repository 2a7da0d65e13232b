"""Holds the one background job that a part of the window may have under way."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal

from wla_gui.runner import Job
from wla_model.project.problems import InputError


class Worker(QObject):
    """Starts a `Job`, and lets go of it before it tells how the job ended. `what` names the work in a message."""

    changed = Signal()  # `running` is new

    def __init__(self, parent: QObject, what: str = "The work", interval_ms: int = 80) -> None:
        super().__init__(parent)
        self._what, self._interval_ms = what, interval_ms
        self.job: Job | None = None

    @property
    def running(self) -> bool:
        """Whether a job is under way."""
        return self.job is not None

    def start(
        self,
        source: Callable[[], Iterator[Any]],
        done: Callable[[Any], object],
        refused: Callable[[InputError], object],
        progressed: Callable[[Any], object] | None = None,
        finish: Callable[[Any], Any] | None = None,
    ) -> None:
        """Start a job in place of any other. `source` and `finish` run in the background, as `Job` says.

        An unexpected failure comes to `refused` too, as a plain message, and is then raised.
        """
        self._release()
        self.job = Job(source, finish, self, self._interval_ms)
        if progressed:
            self.job.progressed.connect(progressed)
        self.job.finished.connect(partial(self._finished, done))
        self.job.failed.connect(partial(self._failed, refused))
        self.job.start()
        self.changed.emit()

    def stop(self) -> None:
        """End the job after its next item, which comes to `done`."""
        if self.job is not None:
            self.job.stop()

    def cancel(self) -> None:
        """End the job, and hear no more of it."""
        if self.running:
            self._release()
            self.changed.emit()

    def _release(self) -> None:
        if self.job is not None:
            self.job.cancel()
            self.job.deleteLater()
        self.job = None

    def _finished(self, done: Callable[[Any], object], result: object) -> None:
        self.cancel()
        done(result)

    def _failed(self, refused: Callable[[InputError], object], failure: Exception) -> None:
        self.cancel()
        if isinstance(failure, InputError):
            refused(failure)
        else:
            refused(InputError(f"{self._what} failed unexpectedly. The project is as it was."))
            raise failure
