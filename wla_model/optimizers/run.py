"""A run in progress, and the record that it leaves."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, Self

from pydantic import field_validator, model_validator

from wla_model.allocation.solution import FIGURES, Objective, Solution
from wla_model.hydraulics.arrays import Floats
from wla_model.project.fields import Flag, Number, Record, Whole
from wla_model.project.model import Project
from wla_model.project.studies import AnyStudy, Study
from wla_model.version import __version__


class Trace(Record):
    """How the search within one budget went: rows of generation, months in the chromosome, and least loss."""

    budget: Number
    rows: tuple[tuple[Whole, Whole, Number], ...]


class Run(Record):
    """The result of a study, with all that is needed to repeat it. `study` holds the method and the seed.

    `objectives` are the keys that were optimized. The solutions are sorted by the first, best first.
    """

    study: AnyStudy
    inputs_hash: str
    version: str
    started: str  # ISO 8601
    seconds: Number
    evaluations: Whole
    complete: Flag  # False if it was stopped early
    objectives: tuple[str, ...]
    solutions: tuple[Solution, ...]
    references: tuple[Solution, ...] = ()  # labelled, to compare with: equal removal, or a pay-off table
    pins: tuple[Solution, ...] = ()  # that the user has kept to compare, each under its `label`
    by_hand: Flag = False  # its one solution is a trial, which the study judged and did not find
    history: tuple[tuple[Whole, Number], ...] = ()  # of a search: evaluations so far, and hypervolume
    traces: tuple[Trace, ...] = ()  # of a seasonal study
    warnings: tuple[str, ...] = ()

    @field_validator("objectives")
    @classmethod
    def _known(cls, keys: tuple[str, ...]) -> tuple[str, ...]:
        if not keys or not set(keys) <= FIGURES.keys():
            raise ValueError(f"must be some of {', '.join(FIGURES)}")
        return keys

    @model_validator(mode="after")
    def _described(self) -> Self:
        for number, solution in enumerate((*self.solutions, *self.references, *self.pins), 1):
            if not set(self.objectives) <= solution.objectives.keys():
                raise ValueError(f"lacks an objective in solution {number}")
            if unknown := {*solution.objectives, *solution.measures, *solution.bounds} - FIGURES.keys():
                raise ValueError(f"has the unknown key '{min(unknown)}' in solution {number}")
        if not all(pin.label for pin in self.pins):
            raise ValueError("has a pin without a label")
        return self

    @property
    def axes(self) -> tuple[Objective, ...]:
        """The objectives, with their labels and units."""
        return tuple(FIGURES[key] for key in self.objectives)

    def is_current(self, project: Project) -> bool:
        """Whether the river is still the one that this run was made on."""
        return project.inputs_hash(self.study) == self.inputs_hash


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The best that a run has found so far. It stays valid after the run has moved on, or was stopped."""

    progress: float  # from 0 to 1
    message: str  # such as "Generation 12 of 200"
    evaluations: int
    axes: tuple[Objective, ...]
    front: Floats  # a row for each solution and a column for each axis; it may have no rows yet
    solution: Callable[[int], Solution]  # one row's allocation; quick
    result: Callable[[], Run]  # every row simulated in full, as a record to keep
    history: tuple[tuple[int, float], ...] = ()  # as in `Run`
    traces: tuple[Trace, ...] = ()


class Clock:
    """Notes when a run starts, and makes its record."""

    def __init__(self, project: Project, study: Study) -> None:
        self._study, self._hash = study, project.inputs_hash(study)
        self._started, self._zero = datetime.now(UTC).isoformat(timespec="seconds"), time.perf_counter()

    @property
    def seconds(self) -> float:
        """Since the start."""
        return time.perf_counter() - self._zero

    def record(self, axes: Sequence[Objective], solutions: Iterable[Solution], **rest: Any) -> Run:
        """The run with these solutions. `rest` are its other fields."""

        def rank(solution: Solution) -> list[float]:
            return [solution.objectives[axis.key] * (-1 if axis.maximize else 1) for axis in axes]

        return Run.model_validate(
            {
                "study": self._study,
                "inputs_hash": self._hash,
                "version": __version__,
                "started": self._started,
                "seconds": round(self.seconds, 3),
                "objectives": tuple(axis.key for axis in axes),
                "solutions": sorted(solutions, key=rank),
            }
            | rest
        )
