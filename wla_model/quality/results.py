"""What a simulation gives: values at stations along every reach."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wla_model.hydraulics.arrays import Flags, Floats, Indices
from wla_model.project.model import Project
from wla_model.project.problems import Problem

TOLERANCE = 1e-6
"""A standard that is missed by less than this many mg/L counts as met."""


@dataclass(frozen=True, eq=False)
class Stations:
    """The points at which results are given, reach after reach and downstream within each.

    Where a value jumps, as at an outfall, two stations share a position: one above, and one below.
    """

    project: Project
    first: Indices  # of each reach, and then the total
    at_m: Floats
    checkpoints: Mapping[str, int]

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.project.reaches.ids)}

    @cached_property
    def reach_ids(self) -> tuple[str, ...]:
        """The reaches, in the order of the stations."""
        return tuple(self.project.reaches.ids)

    def of(self, reach: str) -> slice:
        """The stations of one reach."""
        number = self._numbers[reach]
        return slice(int(self.first[number]), int(self.first[number + 1]))

    def nearest(self, reach: str, at_m: float) -> int:
        """The station nearest to a place; of the two at a jump, the one on its side, else the one below."""
        span = self.of(reach)
        gaps = np.abs(self.at_m[span] - at_m)
        above = span.start + int(np.argmin(gaps))
        return above if at_m < self.at_m[above] - 1e-4 else span.stop - 1 - int(np.argmin(gaps[::-1]))

    def place(self, station: int) -> tuple[str, float]:
        """The reach of a station, and its distance from that reach's upstream end."""
        return self.reach_ids[np.searchsorted(self.first, station, "right") - 1], float(self.at_m[station])

    def standard(self, key: str) -> tuple[Floats, Floats]:
        """The least and the most allowed at each station; infinite where there is no standard."""
        bounds = [self.project.standard(key, reach) for reach in self.project.reaches]
        low = [-np.inf if item is None or item.min is None else item.min for item in bounds]
        high = [np.inf if item is None or item.max is None else item.max for item in bounds]
        return np.repeat(low, np.diff(self.first)), np.repeat(high, np.diff(self.first))

    def along(self, path: Sequence[str]) -> tuple[Indices, Floats]:
        """The stations on a run of reaches, and their distances in metres from its start."""
        spans = [self.of(reach) for reach in path]
        starts = np.cumsum([0.0, *(self.project.reaches[reach].length_m for reach in path)])
        index = np.concatenate([np.arange(span.start, span.stop) for span in spans] or [np.arange(0)])
        return index, self.at_m[index] + np.repeat(starts[:-1], [span.stop - span.start for span in spans])


@dataclass(frozen=True)
class Balance:
    """Where a constituent comes from and goes, as a load in g/s (m³/s for water): gains are positive."""

    key: str
    terms: Mapping[str, float]

    @property
    def error(self) -> float:
        """What the terms fail to add up to, as a share of all gains."""
        gains = sum(value for value in self.terms.values() if value > 0)
        return abs(sum(self.terms.values())) / gains if gains else 0.0


@dataclass(frozen=True, eq=False)
class Simulation:
    """The state of the river. `values` holds an array over the stations for each result.

    Its keys are the project's constituents and those of `RIVER_RESULTS` that apply: the levels need every
    node's bed. All values are finite. Flow and velocity are negative against the drawn direction, and oxygen
    that the linear model takes below zero is given as zero.
    """

    stations: Stations
    values: Mapping[str, Floats]
    warnings: tuple[Problem, ...] = ()

    @property
    def project(self) -> Project:
        """The project that was simulated."""
        return self.stations.project

    def at(self, station: int) -> dict[str, float]:
        """Every result at one station."""
        return {key: float(values[station]) for key, values in self.values.items()}

    @cached_property
    def checkpoints(self) -> dict[str, dict[str, float]]:
        """Every result at each checkpoint."""
        return {name: self.at(station) for name, station in self.stations.checkpoints.items()}

    def violated(self, key: str | None = None) -> Flags:
        """Which stations miss the standard for a constituent, or any standard."""
        missed = np.zeros(len(self.stations.at_m), dtype=bool)
        for name in self.project.constituents() if key is None else (key,):
            low, high = self.stations.standard(name)
            missed |= (self.values[name] < low - TOLERANCE) | (self.values[name] > high + TOLERANCE)
        return missed

    def profile(self, key: str, path: Sequence[str]) -> tuple[Floats, Floats]:
        """Distances in metres along a run of reaches, and a result there. Travel time counts from its start."""
        index, distance = self.stations.along(path)
        values = self.values[key][index]
        if key == "travel_days" and len(values):
            values = np.concatenate([[0.0], np.cumsum(np.abs(np.diff(values)) * (np.diff(distance) > 1e-6))])
        return distance, values
