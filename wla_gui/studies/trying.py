"""The trial: an allocation that the user changes by hand, and whose figures follow at once."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction

from wla_gui.results.background import Background
from wla_gui.studies.allocation import in_scenario
from wla_gui.studies.solutions import Front, same_solutions
from wla_gui.theme import icon
from wla_model.allocation.solution import Solution
from wla_model.analysis.handles import Handle
from wla_model.analysis.yardstick import BY_HAND
from wla_model.project.model import Project
from wla_model.project.studies import Seasonal, Study
from wla_model.quality.river import River

if TYPE_CHECKING:
    from wla_gui.studies.controller import StudyController
    from wla_model.analysis.trials import Trials


def _prepare(project: Project, study: Study, known: River | None) -> Iterator["Trials"]:
    from wla_model.analysis.trials import (
        trials_for,  # here, so that the window never waits for the solver to load
    )

    yield trials_for(project, study, known)


def _judge(trials: "Trials", allocations: list[Solution]) -> Iterator[list[Solution]]:
    yield [trials.judged(allocation) for allocation in allocations]


@dataclass(eq=False)
class Trial:
    """`solution` is `wanted` with its figures, and lags a moment behind it. `before` is `start` with its own."""

    study: Study
    inputs_hash: str
    front: Front | None  # that was on show
    origin: str  # the name of the solution that it started from
    go_back: Callable[[], None]
    start: Solution
    wanted: Solution
    before: Solution | None = None
    solution: Solution | None = None


class Trying(QObject):
    """There is one trial at a time. It lasts until it is reset or pinned, or its river or its front goes."""

    prepared = Signal()  # `trials` is new
    moved = Signal()  # a handle stands elsewhere; the figures follow

    def __init__(self, studies: "StudyController") -> None:
        super().__init__(studies)
        self._studies = studies
        self.trial: Trial | None = None
        self._asked = False  # the trial is to go on show as soon as it is judged
        self._preparing: Background[Trials] = Background(self, restart=True)
        self._judging: Background[list[Solution]] = Background(self, restart=False)
        self._preparing.ready.connect(self.prepared)
        self._judging.ready.connect(self._judged)
        self.reset_action = QAction(icon("restore"), "Reset", self)
        self.reset_action.setToolTip("Drop the trial, and go back to where it started (Esc)")
        self.reset_action.triggered.connect(self.reset)
        studies.pick_changed.connect(self._picked)
        studies.front_changed.connect(self._follow_front)
        studies.document.edited.connect(self._follow_river)
        studies.started.connect(self.drop)
        studies.document.replaced.connect(self.drop)
        studies.document.replaced.connect(self._preparing.drop)

    @property
    def busy(self) -> bool:
        """Whether handles or figures are on their way."""
        return self._preparing.busy or self._judging.busy

    @property
    def shown(self) -> bool:
        """Whether the trial is the solution on show."""
        return bool(self.trial and self.trial.solution and self.trial.solution is self._studies.solution)

    def _study(self) -> Study:
        studies = self._studies
        study = studies.shown_study or (studies.front.study if studies.front else studies.study)
        return BY_HAND if study is None or isinstance(study, Seasonal) else study

    def prepare(self) -> None:
        """Have the handles made for today's river. A view that offers them calls this as it refreshes."""
        studies, study = self._studies, self._study()
        outcome = studies.live.outcome
        if not studies.running and outcome.river and outcome.project is studies.document.project:
            self._preparing.want(
                (outcome.project, study), lambda: partial(_prepare, outcome.project, study, outcome.river)
            )

    @property
    def trials(self) -> "Trials | None":
        """What may be changed in the solution on show, once that is known."""
        studies, found = self._studies, self._preparing.result
        if found is None or studies.running or (studies.solution and studies.solution.schedule):
            return None
        return found if found.project is studies.document.project and found.study is self._study() else None

    @property
    def today(self) -> Solution | None:
        """The current treatment in the study's terms. Just after an edit, it is as it was before."""
        found, studies = self._preparing.result, self._studies
        return found.today if found and studies.live.outcome.river and not studies.running else None

    def as_seen(self) -> Solution | None:
        """Where the handles stand, in the scenario that is on show."""
        allocation, scenario = self._allocation(), self._studies.live.scenario or ""
        return (
            in_scenario(allocation, scenario)
            if allocation and scenario in allocation.by_scenario
            else allocation
        )

    def _allocation(self) -> Solution | None:
        if self.trial and (self._asked or self.shown):
            return self.trial.wanted
        return self.trials.start(self._studies.solution) if self.trials else None

    def move(self, handle: Handle, value: float) -> None:
        """Put a handle as near to a value as it may go."""
        self._change(partial(handle.moved, value=value))

    def step(self, handle: Handle, steps: int) -> None:
        """Move a handle by so many of its steps."""
        self._change(partial(handle.stepped, steps=steps))

    def _change(self, change: Callable[[Solution], Solution]) -> None:
        studies, trials, before = self._studies, self.trials, self._allocation()
        if trials is None or before is None or (wanted := change(before)) == before:
            return
        if self.trial and (self._asked or self.shown):
            self.trial.wanted = wanted
        else:
            self.drop()
            if studies.front and studies.front.study is not trials.study:
                studies.show_run(None)
            digest = trials.project.inputs_hash(trials.study)
            self.trial = Trial(
                trials.study, digest, studies.front, studies.name, studies.way_back(), before, wanted
            )
        self._asked = True
        self._work()
        self.moved.emit()

    def _work(self) -> None:
        trial, trials = self.trial, self._preparing.result
        if trial and trials and trials.study is trial.study:
            allocations = [trial.wanted, *[trial.start] * (trial.before is None)]
            self._judging.want((trial.wanted,), lambda: partial(_judge, trials, allocations))

    def _judged(self) -> None:
        trial, found = self.trial, self._judging.result
        if trial is None or found is None:
            self._studies.document.notice.emit(self._judging.refusal)
            self.reset()
            return
        trial.solution, trial.before = found[0], trial.before or found[-1]
        self._work()
        if self._asked:
            self.show()
            self._asked = self._judging.busy

    def show(self) -> None:
        """Put the trial on show."""
        if self.trial and self.trial.solution:
            self._studies.pick_aside(self.trial.solution, self.trial.study)

    def _picked(self) -> None:
        self._asked = self._asked and self.shown

    def drop(self) -> None:
        """Forget the trial, and leave on show what is."""
        self.trial, self._asked = None, False
        self._judging.drop()

    def reset(self) -> None:
        """Forget the trial. If it is on show, what it started from takes its place."""
        trial, shown = self.trial, self.shown
        self.drop()
        if trial and shown:
            trial.go_back()
        elif trial:
            self._studies.pick_changed.emit()

    def _follow_front(self) -> None:
        if self.trial and not same_solutions(self.trial.front, self._studies.front):
            self.reset()

    def _follow_river(self) -> None:
        trial = self.trial
        if trial and self._studies.document.project.inputs_hash(trial.study) != trial.inputs_hash:
            trial.go_back = partial(self._studies.pick, None)  # whoever edits the river wants to see it
            self.reset()
