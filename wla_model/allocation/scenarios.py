"""Each scenario's river, with the standards that are strict there and those that may be relaxed."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from wla_model.allocation.places import Sites, Standards, sites
from wla_model.hydraulics.arrays import Flags, Floats, Indices
from wla_model.project.model import Project
from wla_model.project.problems import InputError, error
from wla_model.project.scenarios import MAX_SCENARIOS, Scenario, probability_fault
from wla_model.project.studies import Where
from wla_model.quality.response import Lever, Response, simulated
from wla_model.quality.river import River


def probabilities(project: Project) -> Floats:
    """The scenarios' probabilities, scaled to add up to exactly 1. Raises `InputError`."""
    count = len(project.scenarios)
    if not 0 < count <= MAX_SCENARIOS:
        text = (
            f"{count:,} scenarios; the limit is {MAX_SCENARIOS:,}" if count else "no scenarios yet. Add some"
        )
        raise InputError(error(None, f"The river has {text}.", "scenarios"))
    if fault := probability_fault(project.scenarios):
        raise InputError(error(None, fault, "probabilities"))
    chances = np.array([scenario.probability for scenario in project.scenarios])
    return np.asarray(chances / chances.sum())


def river_under(project: Project, scenario: Scenario) -> River:
    """A scenario's river. Its errors name the scenario."""
    try:
        return River(project.under(scenario))
    except InputError as failure:
        said = (replace(item, message=f"{scenario.ref}: {item.message}") for item in failure.problems)
        raise InputError(said) from None


class Case:
    """One scenario. `strict` are the standards at strict checkpoints, and `relaxed` those at the other sites."""

    def __init__(self, project: Project, scenario: Scenario, where: Where, levers: Sequence[Lever]) -> None:
        self.scenario, self.levers = scenario, levers
        self.river = river = river_under(project, scenario)
        self.sites = chosen = sites(river, where)
        fixed = np.array(
            [river.stations.checkpoints[item.id] for item in project.checkpoints if item.strict], int
        )
        rest = ~np.isin(chosen.stations, fixed)
        self.strict = Standards.at(river, Sites(fixed, np.ones(len(fixed)), everywhere=False), river.keys)
        self.relaxed = Standards.at(
            river, replace(chosen, stations=chosen.stations[rest], weights=chosen.weights[rest]), river.keys
        )

    @cached_property
    def _both(self) -> tuple[dict[str, Indices], Flags]:
        """The places of both kinds as one, and which of its values are the strict ones."""
        none = np.arange(0)
        pairs = {
            key: (self.strict.places.get(key, none), self.relaxed.places.get(key, none))
            for key in self.river.keys
            if key in self.strict.places or key in self.relaxed.places
        }
        is_strict = np.concatenate(
            [np.repeat([True, False], list(map(len, pair))) for pair in pairs.values()]
        )
        return {key: np.concatenate(pair) for key, pair in pairs.items()}, is_strict

    def responses(self) -> tuple[Response, Response]:
        """Of the strict rows, and of the relaxed ones."""
        places, strict = self._both
        both = Response.of(self.river, self.levers, places)
        return Response(both.base[strict], both.slopes[:, strict]), Response(
            both.base[~strict], both.slopes[:, ~strict]
        )

    def judged(self, settings: Floats, river: River | None = None) -> tuple[float, float, float]:
        """By the full simulation: the largest strict violation, and the relaxed rows' violation and surplus."""
        places, strict = self._both
        values = simulated(river or self.river, self.levers, places, settings[None])[0]
        missed, weight = self.relaxed.missed(values[~strict]), self.relaxed.weight
        largest = float(self.strict.missed(values[strict]).max(initial=0.0))
        return largest, float(np.maximum(missed, 0.0) @ weight), float(np.maximum(-missed, 0.0) @ weight)
