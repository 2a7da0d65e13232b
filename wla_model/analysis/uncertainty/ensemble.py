"""What the samples show: bands along the river, the chances of meeting the standards, and what matters most."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wla_model.analysis.uncertainty.inputs import Variate
from wla_model.hydraulics.arrays import Flags, Floats
from wla_model.project.model import Project
from wla_model.project.problems import Ref
from wla_model.project.table import Table
from wla_model.quality.results import Simulation

PERCENTILES = (5, 25, 50, 75, 95)

_Z = 1.959964
_SORTED_AT_ONCE = 250_000


class Chance(NamedTuple):
    """How many of the samples meet a standard. One that has no solution does not meet it."""

    met: int
    samples: int

    @property
    def value(self) -> float:
        """The share that meet it."""
        return self.met / self.samples

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95% interval, which holds for independent samples. A Latin hypercube is usually closer."""
        middle, count = self.met + _Z**2 / 2, self.samples + _Z**2
        half = _Z * math.sqrt(self.met * (1 - self.value) + _Z**2 / 4)
        return max((middle - half) / count, 0.0), min((middle + half) / count, 1.0)


class Compliance(NamedTuple):
    """The chances of meeting a standard everywhere at once, at all checkpoints at once, and at each."""

    everywhere: Chance
    all_checkpoints: Chance | None
    checkpoints: dict[str, Chance]

    def scopes(self) -> dict[str, Chance]:
        """The first two, by what a table calls them."""
        found = {"Along the whole river": self.everywhere, "At every checkpoint": self.all_checkpoints}
        return {where: chance for where, chance in found.items() if chance}


class Influence(NamedTuple):
    """How much an input matters. `effect` runs from -1 to 1, and is negative where more of it does harm."""

    label: str
    ref: Ref | None
    effect: float

    @property
    def share(self) -> float:
        """About what share of the variance of the outcome's ranks is due to it."""
        return self.effect**2


@dataclass(frozen=True, eq=False)
class Ensemble:
    """The samples so far. The arrays have a row for each that was solved, and then one for each of `keys`."""

    given: Simulation  # the river with its own values, at whose stations the bands are
    varied: Sequence[Variate]
    draws: Floats
    values: NDArray[np.float32]
    met: Flags
    margins: Floats
    failures: int = 0
    warnings: tuple[str, ...] = ()
    message: str = ""

    @property
    def project(self) -> Project:
        """The project that was sampled."""
        return self.given.project

    def is_current(self, project: Project) -> bool:
        """Whether a project would give these same samples."""
        own = self.project
        return project is own or (project.uncertainty == own.uncertainty and _digest(project) == _digest(own))

    @cached_property
    def keys(self) -> tuple[str, ...]:
        """The constituents."""
        return self.project.constituents()

    @property
    def solved(self) -> int:
        """The number of samples that have results."""
        return len(self.values)

    @property
    def samples(self) -> int:
        """The number of samples that were tried."""
        return self.solved + self.failures

    @property
    def progress(self) -> float:
        """From 0 to 1."""
        return self.samples / self.project.uncertainty.samples

    @cached_property
    def bands(self) -> dict[str, Floats]:
        """By constituent, a row over the stations for each of `PERCENTILES`."""
        if not self.solved:
            return {}
        step = max(_SORTED_AT_ONCE // self.solved, 1)
        parts = (self.values[..., at : at + step] for at in range(0, self.values.shape[2], step))
        found = np.concatenate([np.percentile(part, PERCENTILES, axis=0) for part in parts], axis=2)
        return {key: found[:, number].astype(float) for number, key in enumerate(self.keys)}

    def profile(self, key: str, path: Sequence[str]) -> tuple[Floats, Floats]:
        """Distances in metres along a run of reaches, and there a row for each of `PERCENTILES`."""
        index, distance = self.given.stations.along(path)
        return distance, self.bands[key][:, index]

    @cached_property
    def _judged(self) -> dict[str, Flags]:
        """For each constituent that has a standard anywhere, which checkpoints have one."""
        stations = self.given.stations
        bounded = {key: np.logical_or(*np.isfinite(stations.standard(key))) for key in self.keys}
        return {key: at[list(stations.checkpoints.values())] for key, at in bounded.items() if at.any()}

    def _compliance(self, met: Flags, judged: Flags) -> Compliance:
        everywhere, *each = (Chance(count, self.samples) for count in met.sum(axis=0).tolist())
        rows = zip(self.project.checkpoints.ids, each, judged, strict=True)
        at_all = Chance(int(met[:, 1:].all(axis=1).sum()), self.samples) if judged.any() else None
        return Compliance(everywhere, at_all, {name: chance for name, chance, has in rows if has})

    @cached_property
    def chances(self) -> dict[str, Compliance]:
        """By constituent, for those that have a standard."""
        return {
            key: self._compliance(self.met[:, self.keys.index(key)], judged)
            for key, judged in self._judged.items()
            if self.samples
        }

    @cached_property
    def overall(self) -> Compliance | None:
        """The chances of meeting all standards at once, if there are any."""
        if not self.chances:
            return None
        return self._compliance(
            np.logical_and.reduce(self.met, axis=1), np.logical_or.reduce(list(self._judged.values()))
        )

    @property
    def standards(self) -> list[tuple[str, Compliance]]:
        """The chances by label: those of each standard, and of all at once if there are several."""
        found = [(self.project.variable(key).label, item) for key, item in self.chances.items()]
        return [*found, ("All standards", self.overall)] if self.overall and found[1:] else found

    @cached_property
    def ranking(self) -> dict[str, list[Influence]]:
        """By constituent, the inputs in the order of their effect on the worst place. Empty if none has one."""
        return {key: self._ranked(effects) for key, effects in zip(self.keys, self._effects(), strict=True)}

    def _effects(self) -> Floats:
        """Standardised coefficients of a regression on ranks; with few samples for it, rank correlations."""
        if self.solved < 3:
            return np.zeros((len(self.keys), len(self.varied)))
        steady = np.ptp(self.margins, axis=0) <= 1e-9 * (1 + np.abs(self.margins[0]))  # but for rounding
        inputs, outcomes = _scores(self.draws), _scores(self.margins) * ~steady
        effects = inputs.T @ outcomes
        if self.solved >= samples_to_rank(self.varied):
            effects = np.linalg.lstsq(inputs.T @ inputs, effects)[0]
        return np.clip(effects.T, -1.0, 1.0)

    def _ranked(self, effects: Floats) -> list[Influence]:
        pairs = zip(self.varied, effects.round(9).tolist(), strict=True) if effects.any() else ()
        return sorted(
            (Influence(one.label, one.ref, effect) for one, effect in pairs), key=lambda i: -i.share
        )


def samples_to_rank(varied: Sequence[Variate]) -> int:
    """The samples that a regression on all inputs needs."""
    return 2 * len(varied) + 8


def _digest(project: Project) -> str:
    return project.model_copy(update={"scenarios": Table()}).inputs_hash()


def _scores(columns: Floats) -> Floats:
    """Each column's ranks, about their mean and scaled to a length of 1. Equal values share a rank."""
    scores = np.empty(columns.shape)
    for number, column in enumerate(columns.T):
        ordered = np.sort(column)
        ranks = np.searchsorted(ordered, column) + np.searchsorted(ordered, column, "right") - len(column)
        scores[:, number] = ranks / (np.linalg.norm(ranks) or 1.0)
    return scores
