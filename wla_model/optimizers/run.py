"""A run in progress, and the record that it leaves."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

from pydantic import field_validator, model_validator

from wla_model.allocation.solution import FIGURES, Objective, Solution
from wla_model.hydraulics.arrays import Floats
from wla_model.project.fields import Flag, Number, Record, Whole
from wla_model.project.model import Project
from wla_model.project.studies import AnyStudy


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
    warnings: tuple[str, ...] = ()

    @field_validator("objectives")
    @classmethod
    def _known(cls, keys: tuple[str, ...]) -> tuple[str, ...]:
        if not keys or not set(keys) <= FIGURES.keys():
            raise ValueError(f"must be some of {', '.join(FIGURES)}")
        return keys

    @model_validator(mode="after")
    def _described(self) -> Self:
        for number, solution in enumerate(self.solutions, 1):
            if not set(self.objectives) <= solution.objectives.keys():
                raise ValueError(f"lacks an objective in solution {number}")
            if unknown := {*solution.objectives, *solution.measures} - FIGURES.keys():
                raise ValueError(f"has the unknown key '{min(unknown)}' in solution {number}")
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
