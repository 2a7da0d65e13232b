"""Solves samples. This is all that a worker does, and it needs nothing but the `Task` and the draws."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wla_model.analysis.uncertainty.inputs import Variate, sampled
from wla_model.hydraulics.arrays import Flags, Floats
from wla_model.project.model import Project
from wla_model.project.problems import InputError
from wla_model.quality.results import TOLERANCE, Stations
from wla_model.quality.river import River
from wla_model.quality.supplies import ByOutfall, Treatment


class Sample(NamedTuple):
    """What is kept of one river. Each array has a row for each constituent."""

    values: NDArray[np.float32]  # at the stations of the river as it is given
    met: Flags  # everywhere, and then at each checkpoint
    margin: (
        Floats  # the least room under the standard; without one, the lowest oxygen or less the highest value
    )
    anoxic: bool


def course(stations: Stations) -> Floats:
    """A rising coordinate that every grid of a river shares: the distance, and a metre for each jump."""
    steps = np.diff(stations.at_m, prepend=0.0)
    return np.cumsum(np.where(steps > 0, steps, 1.0))


@dataclass(frozen=True, eq=False)
class Task:
    """A river under an allocation, what varies in it, and the `course` of the stations to read."""

    project: Project
    varied: tuple[Variate, ...]
    removal: ByOutfall
    effluent: ByOutfall
    places: Floats

    def solve(self, draws: Floats) -> list[Sample | str]:
        """For each row of draws its sample, or else why it has no solution."""
        found: list[Sample | str] = []
        for row in draws.tolist():
            try:
                found.append(self._sample(row))
            except InputError as refusal:
                found.append(refusal.problems[0].message)
        return found

    def _effluent(self, draws: list[float]) -> ByOutfall:
        """An allocated concentration varies as the untreated one does."""
        effluent = {name: dict(values) for name, values in self.effluent.items()}
        for variate, draw in zip(self.varied, draws, strict=True):
            if variate.given.of == "outfalls":
                for target in variate.targets:
                    if variate.given.key in effluent.get(target.ref.id, ()):
                        effluent[target.ref.id][variate.given.key] *= draw
        return effluent

    def _sample(self, draws: list[float]) -> Sample:
        river = River(sampled(self.project, self.varied, draws))
        treatment = Treatment.of(river.project, self.removal, self._effluent(draws))
        read = river.read(treatment, dict.fromkeys(river.keys, river.readout.every))
        return _kept(river.stations, {key: rows[:, 0] for key, rows in read.items()}, self.places)


def _kept(stations: Stations, quality: Mapping[str, Floats], places: Floats) -> Sample:
    """Standards are judged on the sample's own grid, which has the bottom of its own sag."""
    own, checkpoints = course(stations), list(stations.checkpoints.values())
    values, met, margin = [], [], []
    for key, raw in quality.items():
        if not (np.abs(raw) < 1e30).all():
            raise InputError("Its concentrations are beyond all bounds.")
        (low, high), shown = stations.standard(key), np.maximum(raw, 0.0)
        within = (shown >= low - TOLERANCE) & (shown <= high + TOLERANCE)
        room = np.minimum(raw - low, high - raw).min()
        values.append(np.interp(places, own, shown))
        met.append([within.all(), *within[checkpoints]])
        margin.append(room if np.isfinite(room) else raw.min() if key == "do" else -raw.max())
    anoxic = "do" in quality and bool(quality["do"].min() < -TOLERANCE)
    return Sample(np.array(values, np.float32), np.array(met), np.array(margin), anoxic)
