"""A result that a panel works out in the background, again whenever its inputs are others."""

from collections.abc import Callable, Iterator, Sequence
from typing import Generic, TypeVar

from PySide6.QtCore import QObject, Signal

from wla_gui.worker import Worker
from wla_model.project.problems import InputError

Result = TypeVar("Result")


class Background(QObject, Generic[Result]):
    """`result` is the last item of the last work that ended. On `ready`, the owner says again what it wants.

    With `restart`, new inputs end the work under way. Otherwise it ends first, so that inputs which change all
    the time, as during a run, still give results.
    """

    ready = Signal()

    def __init__(self, parent: QObject, *, restart: bool) -> None:
        super().__init__(parent)
        self.result: Result | None = None
        self.refusal = ""  # why there is none
        self._restart = restart
        self._inputs: Sequence[object] = ()
        self._worker = Worker(self, "Working these figures out", interval_ms=15)

    @property
    def busy(self) -> bool:
        """Whether a newer result is on its way."""
        return self._worker.running

    def want(self, inputs: Sequence[object], work: Callable[[], Callable[[], Iterator[Result]]]) -> None:
        """Start the source that `work` makes, unless it has been started for these very objects."""
        if list(map(id, inputs)) == list(map(id, self._inputs)) or (self.busy and not self._restart):
            return
        self._inputs = inputs
        self._worker.start(work(), self._finished, self._refused)

    def drop(self) -> None:
        """Forget the result, and end the work under way."""
        self._worker.cancel()
        self.result, self.refusal, self._inputs = None, "", ()

    def _finished(self, result: Result | None, refusal: str = "") -> None:
        self.result, self.refusal = result, refusal
        self.ready.emit()

    def _refused(self, refusal: InputError) -> None:
        self._finished(None, str(refusal))
