"""The load response: solve once for each lever, and then multiply."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np

from wla_model.hydraulics.arrays import Floats, Indices
from wla_model.quality.river import River
from wla_model.quality.supplies import Treatment

_VALUES_AT_ONCE = 1_000_000

Places = Mapping[str, Indices]
"""The stations at which each constituent is watched. Their values come one after the other in a row."""


class Lever(NamedTuple):
    """One thing that a study may set: an outfall's removal (a fraction), or its effluent (mg/L)."""

    outfall: str
    key: str
    sets_effluent: bool = False


def treatment_for(river: River, levers: Sequence[Lever], settings: Floats) -> Treatment:
    """The treatment for rows of lever settings. All else keeps its current removal."""
    rows = {name: row for row, name in enumerate(river.project.outfalls.ids)}
    treatment = river.current.repeated(len(settings))
    for lever, values in zip(levers, settings.T, strict=True):
        pair = (0.0, values) if lever.sets_effluent else (1 - values, 0.0)
        treatment.kept[lever.key][rows[lever.outfall]], treatment.fixed[lever.key][rows[lever.outfall]] = pair
    return treatment


def _in_parts(river: River, levers: Sequence[Lever], places: Places, settings: Floats) -> Iterator[Floats]:
    size = max(_VALUES_AT_ONCE // len(river.readout.every), 1)
    for start in range(0, len(settings), size):
        found = river.read(treatment_for(river, levers, settings[start : start + size]), dict(places))
        yield np.vstack(list(found.values())).T


def simulated(river: River, levers: Sequence[Lever], places: Places, settings: Floats) -> Floats:
    """The watched values for rows of lever settings, from the full simulator."""
    return np.vstack(list(_in_parts(river, levers, places, settings)))


@dataclass(frozen=True, eq=False)
class Response:
    """values = `base` + settings x `slopes`, which is exact where the kinetics are linear."""

    base: Floats
    slopes: Floats  # a row for each lever

    @classmethod
    def of(cls, river: River, levers: Sequence[Lever], places: Places) -> "Response":
        """The response of a linear river."""
        return deque(cls.growing(river, levers, places), maxlen=1)[0]

    @classmethod
    def growing(cls, river: River, levers: Sequence[Lever], places: Places) -> Iterator["Response"]:
        """The response to more and more of the levers, and at last to all."""
        parts = _in_parts(river, levers, places, np.eye(len(levers) + 1, len(levers), -1))
        first = next(parts)
        base, done = first[0].copy(), 0
        slopes = np.empty((len(levers), len(base)))
        for values in chain([first[1:]], parts):
            slopes[done : done + len(values)] = values - base
            done += len(values)
            yield cls(base, slopes[:done])

    def __call__(self, settings: Floats) -> Floats:
        return self.base + settings @ self.slopes


def evaluator(river: River, levers: Sequence[Lever], places: Places) -> Callable[[Floats], Floats]:
    """The quickest exact way from rows of lever settings to rows of watched values."""
    if river.is_linear:
        return Response.of(river, levers, places)
    return lambda settings: simulated(river, levers, places, settings)
