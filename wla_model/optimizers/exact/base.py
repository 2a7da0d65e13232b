"""What the exact studies share."""

from collections.abc import Generator, Iterator, Sequence
from functools import cached_property
from typing import NoReturn

import numpy as np

from wla_model.allocation.places import Standards, sites
from wla_model.allocation.shortfall import explain_shortfall
from wla_model.allocation.solution import InfeasibleError, Solution
from wla_model.hydraulics.arrays import Floats, Indices
from wla_model.optimizers.exact.guards import Strict
from wla_model.optimizers.exact.programme import Programme
from wla_model.project.methods import ExactSettings
from wla_model.project.model import Project
from wla_model.project.problems import InputError, Problem, error, warning
from wla_model.project.studies import ExactStudy, Study
from wla_model.quality.response import Lever, Places, Response, simulated
from wla_model.quality.river import River

NO_STANDARD = "no standard is set where it looks. Give the river one (standards)."

_ASSUMED = (
    "The exact methods assume linear kinetics, in which oxygen demand does not slow as oxygen runs out. Their "
    "proof holds for that river. The figures marked 'oxygen-limited' are from the full simulation."
)


class ExactWork:
    """One exact study at work. Its attributes say how far it is, whenever `work` yields."""

    objectives: tuple[str, ...]

    def __init__(self, project: Project, study: Study, settings: ExactSettings) -> None:
        self.ref, self.programme = study.ref, Programme(settings)
        self.progress, self.message = 0.0, "Solving"
        self.solutions: list[Solution] = []
        self.references: list[Solution] = []
        self.warnings: list[Problem] = []
        self.linear = project.linearised()
        self.limited = None if self.linear is project else project
        if self.limited:
            self.warnings.append(warning(None, _ASSUMED))

    def work(self) -> Iterator[None]:
        """Solve, and yield often."""
        raise NotImplementedError

    def respond(
        self, river: River, levers: Sequence[Lever], places: Places
    ) -> Generator[None, None, Response]:
        """Work out the load response, which on a large river takes as long as the solving."""
        for response in Response.growing(river, levers, places):
            if (done := len(response.slopes)) < len(levers):
                self.progress, self.message = done / len(levers) / 2, "Tracing each outfall down the river"
                yield
        self.message = "Solving"
        return response

    def refuse(self, standards: Standards, values: Floats, closest: Solution, scenario: str = "") -> NoReturn:
        """Raise `InfeasibleError` for each standard's values at their best."""
        under = f" in scenario '{scenario}'" if scenario else ""
        text = f"no allocation meets the standards{under}. {explain_shortfall(standards, values)}"
        raise InfeasibleError(error(self.ref, text, "infeasible"), closest)


def largest_violation(river: River, standards: Standards, levers: Sequence[Lever], settings: Floats) -> float:
    """By how much the full simulation misses the worst row; 0 if it misses none."""
    if not len(standards):
        return 0.0
    missed = float(standards.missed(simulated(river, levers, standards.places, settings[None])).max())
    return round(max(missed, 0.0), 7)


class StrictWork(ExactWork):
    """A study that holds every standard at its sites, on one river."""

    def __init__(self, project: Project, study: ExactStudy) -> None:
        super().__init__(project, study, study.exact)
        self.river = River(self.linear)
        self.sites = sites(self.river, study.where)
        self.warnings += self.sites.warnings
        self.standards = Standards.at(self.river, self.sites, self.river.keys)
        if not len(self.standards):
            raise InputError(error(study.ref, NO_STANDARD))

    def guard(
        self, levers: Sequence[Lever], columns: Indices
    ) -> Generator[None, None, tuple[Strict, Response]]:
        """Hold the standards, for levers that are these columns. The response is of the guard's rows."""
        standards = self.standards.only(self._rows_at_stake(levers))
        response = yield from self.respond(self.river, levers, standards.places)
        return Strict(
            self.programme, standards, response, columns, everywhere=self.sites.everywhere
        ), response

    def _rows_at_stake(self, levers: Sequence[Lever]) -> Indices:
        """The rows that a lever reaches, or that are missed anyway. Most of a large network lies above all outfalls."""
        settings = np.array([np.zeros(len(levers)), np.random.default_rng(0).uniform(0.5, 1, len(levers))])
        missed, moved = self.standards.missed(simulated(self.river, levers, self.standards.places, settings))
        return np.flatnonzero((moved != missed) | (missed >= min(missed.max(), 0.0)))

    @cached_property
    def _full(self) -> River | None:
        return River(self.limited) if self.limited else None

    def checked(self, levers: Sequence[Lever], settings: Floats) -> dict[str, float]:
        """The measures that the full simulation gives for an allocation."""
        measures = {"largest_violation": largest_violation(self.river, self.standards, levers, settings)}
        if self._full:
            measures["limited_violation"] = largest_violation(self._full, self.standards, levers, settings)
        return measures
