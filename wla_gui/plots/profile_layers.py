"""What the profile draws beside the picked solution, and the simulations that this takes."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from wla_gui.live import LiveResults, Outcome
from wla_gui.results.background import Background
from wla_model.allocation.solution import Solution
from wla_model.analysis.choice import allocation_in
from wla_model.analysis.envelope import simulate_scenarios
from wla_model.project.model import Project
from wla_model.quality.results import Simulation

EXTREMES, EQUAL, PARTS, BINDINGS = "Extreme solutions", "Equal removal", "Sub-indices", "Binding places"
OBSERVED = "Observations"


class Scenarios(NamedTuple):
    """Every scenario's river under the solution of this name."""

    project: Project
    name: str
    simulations: list[Simulation]


def _scenarios(project: Project, solution: Solution, name: str) -> Iterator[Scenarios]:
    found = Scenarios(project, name, [])
    own = {key: allocation_in(project, solution, key)[1] for key in solution.by_scenario}
    removal, effluent = allocation_in(project, solution)
    known = solution.model_copy(update={"removal": removal, "effluent": effluent, "by_scenario": own})
    for simulation in simulate_scenarios(project, known):
        found.simulations.append(simulation)
        yield found


def _others(outcome: Outcome, solutions: Mapping[str, Solution]) -> Iterator[dict[str, Simulation]]:
    assert outcome.river is not None
    yield {
        name: outcome.river.simulate(*allocation_in(outcome.project, solution, outcome.scenario))
        for name, solution in solutions.items()
    }


class Layers(QObject):
    """The user's choice of layers. Until newer simulations are ready, it gives the last of the same river."""

    changed = Signal()

    def __init__(self, live: LiveResults, parent: QObject) -> None:
        super().__init__(parent)
        self.live = live
        self.chosen = {EQUAL, PARTS, BINDINGS, OBSERVED}
        self._scenarios: Background[Scenarios] = Background(self, restart=True)
        self._others: Background[dict[str, Simulation]] = Background(self, restart=False)
        for work in (self._scenarios, self._others):
            work.ready.connect(self.changed)

    @property
    def busy(self) -> bool:
        """Whether simulations are on their way."""
        return self._scenarios.busy or self._others.busy

    @property
    def remark(self) -> str:
        """Why the scenarios' envelope is missing or out of date, if it is."""
        return "Simulating the scenarios…" if self._scenarios.busy else self._scenarios.refusal

    def toggle(self, layer: str) -> None:
        """Switch a layer on or off."""
        self.chosen ^= {layer}
        self.changed.emit()

    def scenarios(self) -> Scenarios | None:
        """The scenarios' rivers, if the picked solution is of a robust study."""
        outcome, work = self.live.outcome, self._scenarios
        project, solution = outcome.project, outcome.solution
        if solution is None or not solution.by_scenario:
            work.drop()
            return None
        work.want(
            (project, solution), lambda: partial(_scenarios, project, solution, self.live.solution_name)
        )
        if work.result is None or work.result.project is not project:
            return None
        return work.result if work.busy else work.result._replace(name=self.live.solution_name)

    def others(self, solutions: Mapping[str, Callable[[], Solution]]) -> dict[str, Simulation]:
        """The river that is on show, under each of some solutions."""
        outcome, work = self.live.outcome, self._others
        if not solutions or outcome.river is None:
            work.drop()
            return {}
        work.want(
            (outcome.river, solutions),
            lambda: partial(_others, outcome, {name: get() for name, get in solutions.items()}),
        )
        return {name: found for name, found in (work.result or {}).items() if name in solutions}
