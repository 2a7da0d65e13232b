"""Whether a river meets its standards: in one state, in each scenario, or on each day."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from wla_model.hydraulics.arrays import Flags, Floats
from wla_model.quality.results import TOLERANCE, Simulation, Stations


class Cases(NamedTuple):
    """States of the river on one grid, each with a name and a weight. `values` go by case and station."""

    stations: Stations
    values: Mapping[str, Floats]
    names: Sequence[str]
    weights: Floats

    @classmethod
    def of(cls, simulation: Simulation, name: str = "", weight: float = 1.0) -> "Cases":
        """One case."""
        values = {key: simulation.values[key][None] for key in simulation.project.constituents()}
        return cls(simulation.stations, values, [name], np.array([weight]))

    def margins(self) -> Iterator[tuple[str, bool, Floats, Floats]]:
        """For each standard: its key, whether it is a least, its limits, and by how much each value meets them."""
        for key, values in self.values.items():
            for least, limits in zip((True, False), self.stations.standard(key), strict=True):
                if np.isfinite(limits).any():
                    yield key, least, limits, values - limits if least else limits - values

    def missed(self) -> Flags:
        """Which stations miss any standard in any case."""
        found = [margins.min(axis=0) < -TOLERANCE for *_, margins in self.margins()]
        return np.any([np.zeros(len(self.stations.at_m), dtype=bool), *found], axis=0)

    def missed_m(self) -> float | None:
        """The most river that misses any standard in one case. None without a standard."""
        found = [margins for *_, margins in self.margins()]
        return _missed_m(self.stations, np.min(found, axis=0)) if found else None


@dataclass(frozen=True)
class Verdict:
    """One standard, at the place and in the case where it is least safe."""

    key: str
    least: bool  # else it is a most
    limit: float
    value: float
    reach: str
    at_m: float
    checkpoint: str | None
    case: str
    share_met: float  # the weight of the cases that meet it at every place judged
    missed_m: float  # the most river that misses it in one case

    @property
    def margin(self) -> float:
        """How far the value is on the safe side. It is negative only where the standard is missed."""
        margin = self.value - self.limit if self.least else self.limit - self.value
        return margin if abs(margin) > TOLERANCE else 0.0

    @property
    def met(self) -> bool:
        """Whether every case meets it."""
        return self.margin >= 0


def _missed_m(stations: Stations, margins: Floats) -> float:
    """Between two stations, the margin runs in a straight line."""
    gaps = np.maximum(np.diff(stations.at_m), 0.0)
    gaps[stations.first[1:-1] - 1] = 0.0
    short = np.nan_to_num(-TOLERANCE - margins, neginf=-1.0)
    ends = np.array([short[:, :-1], short[:, 1:]])
    shares = np.maximum(ends, 0.0).sum(axis=0) / np.maximum(np.abs(ends).sum(axis=0), 1e-300)
    return float((shares @ gaps).max())


def _verdicts(cases: Cases, checkpoints: Collection[str] | None) -> Iterator[Verdict]:
    stations = cases.stations
    names = {stations.checkpoints[name]: name for name in checkpoints or ()}
    chosen = np.arange(len(stations.at_m)) if checkpoints is None else np.array(list(names), dtype=int)
    for key, least, limits, margins in cases.margins():
        if np.isfinite(limits[chosen]).any():
            judged = margins[:, chosen]
            case, column = divmod(int(judged.argmin()), len(chosen))
            station = int(chosen[column])
            yield Verdict(
                key,
                least,
                float(limits[station]),
                float(cases.values[key][case, station]),
                *stations.place(station),
                names.get(station),
                cases.names[case],
                float(cases.weights @ (judged.min(axis=1) >= -TOLERANCE)),
                _missed_m(stations, margins) if checkpoints is None else 0.0,
            )


def verdicts(states: Sequence[Cases], checkpoints: Collection[str] | None = None) -> list[Verdict]:
    """A verdict on each standard along the whole river, or at some checkpoints. All weights add up to 1."""
    found: dict[tuple[str, bool], list[Verdict]] = {}
    for cases in states:
        for verdict in _verdicts(cases, checkpoints):
            found.setdefault((verdict.key, verdict.least), []).append(verdict)
    return [
        replace(
            min(group, key=lambda one: one.margin),
            share_met=min(sum(one.share_met for one in group), 1.0),
            missed_m=max(one.missed_m for one in group),
        )
        for group in found.values()
    ]


def at_each_checkpoint(states: Sequence[Cases], key: str, least: bool) -> tuple[Floats, Floats, Floats]:
    """For one standard: each checkpoint's limit, its worst value, and the weight of the cases that meet it."""
    rows = [cases.values[key][:, list(cases.stations.checkpoints.values())] for cases in states]
    values, stations = np.concatenate(rows), states[0].stations
    limits = stations.standard(key)[not least][list(stations.checkpoints.values())]
    met = (values - limits if least else limits - values) >= -TOLERANCE
    weights = np.concatenate([cases.weights for cases in states])
    return limits, values.min(axis=0) if least else values.max(axis=0), weights @ met
