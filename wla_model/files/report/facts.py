"""What a report is about, and the simulations that its sections share."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, TypeVar

import numpy as np

from wla_model.allocation.scenarios import probabilities, river_under
from wla_model.allocation.solution import Solution
from wla_model.analysis.choice import Choice, allocation_in
from wla_model.analysis.pins import alike
from wla_model.analysis.seasonal import examine
from wla_model.analysis.uncertainty.ensemble import Ensemble
from wla_model.analysis.uncertainty.running import start_ensemble
from wla_model.analysis.verdicts import Cases, Verdict, verdicts
from wla_model.files.imported import Step
from wla_model.files.report.words import Words
from wla_model.optimizers.run import Run
from wla_model.project.checks import require_sound
from wla_model.project.margins import guarded
from wla_model.project.model import Project
from wla_model.project.problems import InputError
from wla_model.project.studies import ScenarioStudy, Seasonal, Study
from wla_model.project.units import System
from wla_model.quality.results import Simulation
from wla_model.quality.river import River

T = TypeVar("T")
Work = Generator[Step[Any], None, T]


@dataclass(frozen=True)
class Subject:
    """An allocation on a river. `runs` hold the pins; `remarks` are what the reader must know of its origin.

    `study` and `by_hand` are for a solution that belongs to no run.
    """

    project: Project
    choice: Choice = field(default_factory=Choice)
    runs: Sequence[Run] = ()
    remarks: Sequence[str] = ()
    study: Study | None = None
    by_hand: bool = False


class Facts:
    """`chosen` and `today` are the river with the allocation and with the current treatment, judged `over` cases.

    Without a solution, `today` is empty. Raises `InputError` if the river cannot be simulated.
    """

    def __init__(self, subject: Subject, system: System) -> None:
        self.subject, self.project, self.words = subject, subject.project, Words(subject.project, system)
        self.name, self.solution, self.run = subject.choice
        self.study = self.run.study if self.run else subject.study
        self.stale = self.run is not None and not self.run.is_current(self.project)
        self.holds_back = self.study is not None and self.study.margins != self.project.held_back
        require_sound(self.project)
        self.after_days: float | None = getattr(self.study, "after_days", None)
        self.river = River(self.project, self.after_days)
        self.simulation = self.river.simulate(*allocation_in(self.project, self.solution))
        self.over: Literal["", "scenarios", "days"] = ""
        self.chosen = [Cases.of(self.simulation)]
        self.today = [Cases.of(self.river.simulate())] if self.solution else []
        self.loaded: list[Cases] = []  # as `chosen`, with the margin and the reserve used, if there are any
        self.scenarios: dict[str, list[Simulation]] = {"chosen": [], "today": []}
        self.cautions = [*self._cautions()]
        self.ensemble: Ensemble | InputError | None = None

    def _among(self, solutions: Sequence[Solution]) -> int | None:
        """Which of some solutions is the chosen one, or has the outfalls do the same, as a pin's source does."""
        rows = [row for row, one in enumerate(solutions) if self.solution and alike(one, self.solution)]
        return min(rows, key=lambda row: solutions[row] is not self.solution, default=None)

    @cached_property
    def row(self) -> int | None:
        """The solution's place on its run's front, from 0, if it is on it."""
        return self._among(self.run.solutions) if self.run else None

    @cached_property
    def by_hand(self) -> bool:
        """Whether the user set the allocation, and no study found it."""
        if self.run is None:
            return self.subject.by_hand
        return self.run.by_hand or self._among([*self.run.solutions, *self.run.references]) is None

    def _cautions(self) -> Iterator[str]:
        if self.stale:
            yield (
                "The river has changed since this solution was found. Its costs and objectives, and the trade-offs, "
                "are those of the earlier river. The map, profiles, compliance and permit limits are worked out on "
                "the river as it is now. Run the study again before relying on them."
            )
        if self.run and not self.run.complete:
            yield "The run was stopped before its end, so better solutions than this one may exist."

    def widen(self) -> Work[None]:
        """Judge the river as its study did: in every scenario or on every day, and with its margins used."""
        if self.holds_back:
            river = River(guarded(self.project, self.study), self.after_days)
            self.loaded = [Cases.of(river.simulate(*allocation_in(self.project, self.solution)))]
        try:
            if isinstance(self.study, ScenarioStudy):
                yield from self._in_scenarios()
            elif isinstance(self.study, Seasonal) and self.solution:
                yield from self._by_day(self.study, self.solution)
        except InputError as refusal:
            if not self.stale:
                raise
            self.cautions.append(f"Only the steady state is judged here, with the mean allocation. {refusal}")

    def sample(self) -> Work[None]:
        """Run the project's ensemble. A refusal is kept, for the report to give."""
        try:
            with closing(start_ensemble(self.project, self.solution)) as ensembles:
                for found in ensembles:
                    self.ensemble = found
                    yield Step(found.progress, f"Uncertainty: {found.message}")
        except InputError as refusal:
            self.ensemble = refusal

    def _in_scenarios(self) -> Work[None]:
        project, chances, loaded = self.project, probabilities(self.project), []
        for number, scenario in enumerate(project.scenarios):
            yield Step(number / len(chances), "Simulating the scenarios")
            river, allocation = (
                river_under(project, scenario),
                allocation_in(project, self.solution, scenario.id),
            )
            self.scenarios["chosen"].append(river.simulate(*allocation))
            self.scenarios["today"].append(river.simulate())
            if self.holds_back:
                state = river_under(guarded(project, self.study), scenario).simulate(*allocation)
                loaded.append(Cases.of(state, scenario.id, chances[number]))
        self.chosen, self.today = (
            [Cases.of(*case) for case in zip(found, project.scenarios.ids, chances, strict=True)]
            for found in self.scenarios.values()
        )
        self.loaded, self.over = loaded, "scenarios"

    def _by_day(self, study: Seasonal, solution: Solution) -> Work[None]:
        parts, plain = 2 + self.holds_back, study.changed(margins=self.project.held_back)
        chosen = yield from self._days(plain, solution, 0, parts)
        assert solution.schedule is not None
        outfalls = self.project.outfalls
        removal = {
            name: {
                key: (item.current if (item := outfalls[name].removal.get(key)) else 0.0,) * len(shares)
                for key, shares in controls.items()
            }
            for name, controls in solution.schedule.removal.items()
        }
        today = yield from self._days(
            plain, solution.changed(schedule=solution.schedule.changed(removal=removal)), 1, parts
        )
        if self.holds_back:
            self.loaded = [(yield from self._days(study, solution, 2, parts))]
        if others := [one.key for one in verdicts(self.chosen) if one.key not in chosen.values]:
            labels = ", ".join(self.project.variable(key).label for key in dict.fromkeys(others))
            self.cautions.append(
                f"A seasonal study judges one constituent. These standards are not judged: {labels}."
            )
        self.chosen, self.today, self.over = [chosen], [today], "days"

    def _days(self, study: Seasonal, solution: Solution, part: int, parts: int) -> Work[Cases]:
        for found in examine(self.project, study, solution):
            if found.values is not None:
                days = len(found.values)
                dates = np.datetime64(self.project.timeline.start_date) + np.arange(days)
                return Cases(
                    found.stations, {found.key: found.values}, list(map(str, dates)), np.full(days, 1 / days)
                )
            yield Step((part + 2 * found.progress) / parts, "Simulating each day")
        raise AssertionError("An examination ends with its values.")

    @cached_property
    def everywhere(self) -> list[Verdict]:
        """The verdicts along the whole river."""
        return verdicts(self.chosen)

    @cached_property
    def at_checkpoints(self) -> list[Verdict]:
        """The verdicts at the checkpoints alone."""
        return verdicts(self.chosen, self.project.checkpoints.ids)

    @property
    def complies(self) -> bool | None:
        """Whether every standard is met everywhere and in every case; None if there is no standard."""
        return all(verdict.met for verdict in self.everywhere) if self.everywhere else None

    @property
    def treatment(self) -> str:
        """What a sentence calls the allocation."""
        return "this allocation" if self.solution else "the current treatment"

    @property
    def where(self) -> str:
        """The places that the study judged."""
        places = {"checkpoints": "at the checkpoints", "junctions": "below outfalls and junctions"}
        return places.get(self.study.where if self.study else "", "along the whole river")

    @property
    def state(self) -> str:
        """The state of the river that is judged."""
        if self.over == "scenarios":
            return f"in each of the {len(self.chosen):,} scenarios"
        if self.over == "days":
            return f"on each day from {self.chosen[0].names[0]} to {self.chosen[0].names[-1]}"
        return (
            "in the steady state"
            if self.after_days is None
            else f"on day {self.after_days:g} of the time run"
        )
