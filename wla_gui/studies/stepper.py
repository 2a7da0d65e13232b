"""Solves one more point of a robust trade-off run, in the background."""

from collections.abc import Mapping
from functools import partial
from operator import methodcaller

from PySide6.QtCore import QObject, Signal

from wla_gui.results.parts import Note, notes_of
from wla_gui.studies.controller import NoAllocationError, StudyController, search
from wla_gui.worker import Worker
from wla_model.analysis.stepping import study_at, with_step
from wla_model.optimizers.run import Run
from wla_model.project.problems import InputError
from wla_model.project.studies import RobustEpsilon

INFEASIBLE = (
    "No allocation keeps within these bounds together. Loosen one; the pay-off table gives the least that each "
    "can be. The run is as it was."
)


class Stepper(QObject):
    """The solution joins its run, and is picked. Anything else leaves the run alone, and `notes` says why."""

    changed = Signal()  # `running` or `notes` is new

    def __init__(self, studies: StudyController) -> None:
        super().__init__(studies)
        self.studies = studies
        self.notes: list[Note] = []
        self._worker = Worker(self, "The step")
        studies.document.replaced.connect(self._end)

    @property
    def running(self) -> bool:
        """Whether a step is being solved."""
        return self._worker.running

    def start(self, run: Run, limits: Mapping[str, float]) -> None:
        """Solve for these bounds, with the run's own settings. Its river must still be the document's."""
        assert isinstance(run.study, RobustEpsilon)
        if self.running:
            return
        source = partial(search, self.studies.document.project, study_at(run.study, limits))
        self.notes = []
        self._worker.start(source, partial(self._finished, run), self._refused, finish=methodcaller("result"))
        self.changed.emit()

    def stop(self) -> None:
        """Give the step up."""
        self._end(Note("muted", "The step was stopped. The run is as it was."))

    def _end(self, *notes: Note) -> None:
        self._worker.cancel()
        self.notes = list(notes)
        self.changed.emit()

    def _finished(self, run: Run, step: Run | None) -> None:
        document = self.studies.document
        if step is None or not step.solutions:
            self.stop()
        elif not any(run is kept for kept in document.runs):
            self._end(Note("warning", "The run was deleted while its step was being solved."))
        else:
            longer, row = with_step(run, step)
            self.studies.extend_run(run, longer, row)
            load = document.text(step.solutions[0].objectives["load_g_s"], "load")
            self._end(Note("good", f"Solved: a load of {load}. It is solution {row + 1} of the run."))

    def _refused(self, refusal: InputError) -> None:
        infeasible = isinstance(refusal, NoAllocationError)
        self._end(*([Note("error", INFEASIBLE)] if infeasible else notes_of(refusal.problems)))
