"""The river under an allocation in every scenario."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from wla_model.allocation.scenarios import probabilities, river_under
from wla_model.allocation.solution import Solution
from wla_model.hydraulics.arrays import Floats
from wla_model.project.model import Project
from wla_model.quality.results import Simulation

_POINTS = 600
_BESIDE_M = 1e-4


class Envelope(NamedTuple):
    """A result along a path: its expected value, and the least and the most of any scenario."""

    distance_m: Floats
    expected: Floats
    low: Floats
    high: Floats


def simulate_scenarios(project: Project, solution: Solution | None = None) -> Iterator[Simulation]:
    """Each scenario's river under its own effluents, or else the solution's common ones. Raises `InputError`."""
    probabilities(project)
    for scenario in project.scenarios:
        given = (
            (solution.removal, solution.by_scenario.get(scenario.id, solution.effluent))
            if solution
            else ({}, {})
        )
        known = (
            {name: values for name, values in part.items() if name in project.outfalls} for part in given
        )
        yield river_under(project, scenario).simulate(*known)


def envelope(project: Project, simulations: Sequence[Simulation], key: str, path: Sequence[str]) -> Envelope:
    """The envelope of the simulations of all scenarios. Their grids differ, but share the places of jumps."""
    profiles = [simulation.profile(key, path) for simulation in simulations]
    own = profiles[0][0]
    jumps = own[1:][np.diff(own) < _BESIDE_M]
    sides = np.concatenate([jumps - 2 * _BESIDE_M, jumps + 2 * _BESIDE_M])
    even = np.linspace(0, own[-1], _POINTS)
    at = np.unique(np.clip(np.concatenate([sides, even]), 0, own[-1]))
    values = np.array([np.interp(at, np.maximum.accumulate(distance), row) for distance, row in profiles])
    return Envelope(at, probabilities(project) @ values, values.min(axis=0), values.max(axis=0))
