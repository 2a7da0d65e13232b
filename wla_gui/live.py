"""Keeps the problems and the simulation up to date with the document, in the background."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from wla_gui.document import Document
from wla_gui.worker import Worker
from wla_model.allocation.scenarios import river_under
from wla_model.allocation.solution import Binding, ByOutfall, Solution
from wla_model.analysis.choice import CURRENT, allocation_in
from wla_model.project.checks import check
from wla_model.project.model import Project
from wla_model.project.problems import InputError, Problem
from wla_model.quality.results import Simulation
from wla_model.quality.river import River


@dataclass(frozen=True, eq=False)
class Outcome:
    """What is known of one project. The river and its simulations are None while it has errors."""

    project: Project
    problems: tuple[Problem, ...] = ()
    river: River | None = None
    today: Simulation | None = None  # with the current treatment
    untreated: Simulation | None = None
    solution: Solution | None = None
    allocated: Simulation | None = None  # with `solution`
    scenario: str | None = None  # that the river and its simulations are under

    @property
    def allocation(self) -> tuple[ByOutfall, ByOutfall]:
        """The removal and the effluent that `allocated` was simulated with; both empty without a solution."""
        return allocation_in(self.project, self.solution, self.scenario)


@dataclass(frozen=True)
class Companions:
    """What the run on show has to set beside the picked solution. The solutions go by their names."""

    extremes: Mapping[str, Callable[[], Solution]] = field(default_factory=dict)
    references: Mapping[str, Callable[[], Solution]] = field(default_factory=dict)
    bindings: Mapping[Binding, str] = field(default_factory=dict)  # each with its price in words


def _work_out(
    project: Project, solution: Solution | None, after_days: float | None, scenario: str | None, last: Outcome
) -> Iterator[Outcome]:
    known = last.project is project and last.river is not None and last.river.after_days == after_days
    known = known and last.scenario == scenario
    problems = last.problems if known else tuple(check(project))
    if any(problem.severity == "error" for problem in problems):
        yield Outcome(project, problems)
        return
    try:
        if known and last.river:
            river, today, untreated = last.river, last.today, last.untreated
        else:
            river = (
                river_under(project, project.scenarios[scenario]) if scenario else River(project, after_days)
            )
            today, untreated = river.simulate(), river.untreated()
            problems += today.warnings
        allocated = None if solution is None else river.simulate(*allocation_in(project, solution, scenario))
    except InputError as refusal:
        yield Outcome(project, refusal.problems + problems)
    else:
        yield Outcome(project, problems, river, today, untreated, solution, allocated, scenario)


class LiveResults(QObject):
    """What the canvas, the plots and the tables show.

    `outcome` lags behind the document while `busy`: read elements from `outcome.project` to go with it.
    """

    changed = Signal()  # `outcome` or `shown` is new
    variable_changed = Signal()
    scenario_changed = Signal()  # `scenario` is new; the outcome follows
    companions_changed = Signal()

    DELAY_MS = 40

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.outcome = Outcome(document.project)
        self.variable = "do"  # the result that colours the canvas and that the profile plots
        self.companions = Companions()
        self._solution: Solution | None = None
        self._scenario: str | None = None
        self._after_days: float | None = None
        self._label = ""
        self._moment: tuple[Simulation, str] | None = None
        self._worker = Worker(self, "The simulation", interval_ms=10)
        self._timer = QTimer(self, singleShot=True, interval=self.DELAY_MS)
        self._timer.timeout.connect(self._start)
        document.edited.connect(self._edited)
        document.replaced.connect(self._replaced)
        self._timer.start()

    @property
    def busy(self) -> bool:
        """Whether a newer outcome is on its way."""
        return self._worker.running or self._timer.isActive()

    @property
    def shown(self) -> Simulation | None:
        """The state to show: a moment of a time run, else the picked solution, else the current treatment."""
        return self._moment[0] if self._moment else self.outcome.allocated or self.outcome.today

    @property
    def label(self) -> str:
        """What `shown` is, in a few words of plain text."""
        return self._moment[1] if self._moment else self.treatment

    @property
    def treatment(self) -> str:
        """The name of the picked solution, or of the current treatment, and the scenario that it is seen in."""
        outcome = self.outcome
        if outcome.solution is None or not outcome.solution.by_scenario:
            return self.solution_name
        return f"{self.solution_name} ({outcome.scenario or 'expected effluents'})"

    @property
    def solution_name(self) -> str:
        """The name of the picked solution, or of the current treatment."""
        return self._label if self.outcome.allocated and self._label else CURRENT

    @property
    def scenarios(self) -> list[str]:
        """The scenarios that the picked solution can be seen in."""
        own = self._solution.by_scenario if self._solution else {}
        return [name for name in own if name in self.document.project.scenarios]

    @property
    def scenario(self) -> str | None:
        """The scenario to show. With none, the river is as it is drawn and the effluents are the expected ones."""
        return self._scenario if self._scenario in self.scenarios else None

    def set_scenario(self, name: str | None) -> None:
        """Choose one of `scenarios`, or none."""
        if name != self._scenario:
            self._scenario, self._moment = name, None
            self.scenario_changed.emit()
            self._start()

    def set_companions(self, companions: Companions) -> None:
        """Say what the profile may draw beside the picked solution."""
        if companions != self.companions:
            self.companions = companions
            self.companions_changed.emit()

    def set_variable(self, key: str) -> None:
        """Choose the result to show, by its key in `Simulation.values`."""
        if key != self.variable:
            self.variable = key
            self.variable_changed.emit()

    def show_solution(
        self, solution: Solution | None, label: str = "", after_days: float | None = None
    ) -> None:
        """Show the river under an allocation, or under the current treatment again. Pass its study's `after_days`."""
        shown = (self.outcome.solution, self._label, self._after_days, self._moment)
        self._solution, self._label, self._after_days, self._moment = solution, label, after_days, None
        if solution is None or self.busy or shown != (solution, label, after_days, None):
            self._start()
        else:  # A running study offers its pick at every update, and most often it has not moved.
            self.outcome = replace(self.outcome, solution=solution)

    def show_moment(self, simulation: Simulation | None, label: str = "") -> None:
        """Show one state of a time run until the next edit, or the steady state again."""
        self._moment = (simulation, label) if simulation else None
        self.changed.emit()

    def _edited(self) -> None:
        self._moment = None
        self._timer.start()

    def _replaced(self) -> None:
        self.outcome, self._scenario = Outcome(self.document.project), None
        self.show_solution(None)
        self.changed.emit()

    def _start(self) -> None:
        if self._worker.running:
            self._timer.start()
            return
        work = partial(
            _work_out, self.document.project, self._solution, self._after_days, self.scenario, self.outcome
        )
        self._worker.start(work, self._finished, self._refused)

    def _finished(self, outcome: Outcome) -> None:
        if outcome.project is not self.document.project and self._timer.isActive():
            return
        self.outcome = outcome
        if outcome.today and self.variable not in outcome.today.values:
            keys = outcome.project.constituents()
            self.variable = "do" if "do" in keys else keys[0]
            self.variable_changed.emit()
        self.changed.emit()

    def _refused(self, refusal: InputError) -> None:
        self.outcome = Outcome(self.document.project, refusal.problems)
        self.changed.emit()
