"""Turns one result of a simulation into colours along the reaches, and finds where standards are missed."""

import functools
import math
from itertools import compress
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor

from wla_gui.theme import theme
from wla_model.hydraulics.arrays import Flags, Floats
from wla_model.project.sources import Bounds
from wla_model.quality.results import Simulation

LEVELS = 32
_BROOK = 0.02  # of the greatest flow
_SAMPLES = np.linspace(0, 1, 49)


@functools.cache
def _viridis(*, dark: bool) -> tuple[QColor, ...]:
    """It reads with any colour vision. Its darkest end is left off, and more of it on a dark canvas."""
    table = pg.colormap.get("viridis").getLookupTable(0.38 if dark else 0.22, 1.0, LEVELS, alpha=False)
    return tuple(QColor(*row) for row in table.tolist())


def round_step(size: float) -> float:
    """The largest of 1, 2 and 5 times a power of ten that is no more than a size."""
    power = 10.0 ** math.floor(math.log10(size))
    return max(step * power for step in (0.5, 1, 2, 5) if step * power <= size * (1 + 1e-9))


class Worst(NamedTuple):
    """Where a standard is missed by most."""

    key: str
    reach: str
    share: float
    value: float


def _runs(edges: Floats, kinds: Floats | Flags) -> list[tuple[float, float, int]]:
    """Neighbouring intervals of the same kind as one: its start, its end and the kind."""
    starts = np.concatenate([[0], np.flatnonzero(kinds[1:] != kinds[:-1]) + 1])
    ends = [*edges[starts[1:]].tolist(), 1.0]
    return list(zip(edges[starts].tolist(), ends, kinds[starts].astype(int).tolist(), strict=True))


class Colouring:
    """Places are shares of a reach's length, so the colours stay on a reach that is being moved.

    The scale takes in the standard, so that clean water looks clean. It takes in `span` too, which keeps it
    still while the user compares solutions.
    """

    def __init__(self, simulation: Simulation, key: str, span: tuple[float, ...] = ()) -> None:
        self.simulation, self.key = simulation, key
        self.variable = simulation.project.variable(key)
        self._values = simulation.values[key]
        project = simulation.project
        bounds = project.standards.get(key) or Bounds()
        ends = (float(self._values.min()), float(self._values.max()), bounds.min, bounds.max, *span)
        low, high = (pick(end for end in ends if end is not None) for pick in (min, max))
        self.span = (low, high)
        step = round_step(max(high - low, abs(high) * 0.02, 1e-6) / 6)
        self.low = math.floor(low / step + 1e-6) * step
        self.high = max(math.ceil(high / step - 1e-6) * step, self.low + step)
        # Yellow is the worse end: little oxygen, or much of anything else.
        self.colours = _viridis(dark=theme().dark)[:: -1 if key == "do" else 1]
        self._missed = np.zeros(len(self._values), dtype=bool)
        self.worst: list[Worst] = []
        limited = set(project.standards).union(*(reach.standards for reach in project.reaches))
        self.judged = [name for name in simulation.values if name in limited]
        for name in self.judged:
            self._judge(name)

    def _judge(self, key: str) -> None:
        stations, values = self.simulation.stations, self.simulation.values[key]
        missed = self.simulation.violated(key)
        if missed.any():
            self._missed |= missed
            low, high = stations.standard(key)
            station = int(np.argmax(np.maximum(low - values, values - high)))
            reach, at_m = stations.place(station)
            share = at_m / self.simulation.project.reaches[reach].length_m
            self.worst.append(Worst(key, reach, share, float(values[station])))

    def covers(self, reach: str) -> bool:
        """Whether a reach was there when the river was simulated."""
        return reach in self.simulation.project.reaches

    def _shares(self, reach: str) -> tuple[slice, Floats]:
        stations = self.simulation.stations
        span = stations.of(reach)
        return span, stations.at_m[span] / stations.project.reaches[reach].length_m

    def value(self, reach: str, share: float) -> float:
        """The result at a place."""
        span, shares = self._shares(reach)
        return float(np.interp(share, shares, self._values[span]))

    def colour(self, value: float) -> QColor:
        """The colour of a value."""
        return self.colours[
            min(max(int((value - self.low) / (self.high - self.low) * LEVELS), 0), LEVELS - 1)
        ]

    def overall(self, reach: str) -> QColor:
        """One colour for a reach that is too small on the screen for more."""
        span = self.simulation.stations.of(reach)
        return self.colour(self._values.item((span.start + span.stop) // 2))

    def _levels(self, values: Floats) -> Floats:
        return np.clip((values - self.low) / (self.high - self.low) * LEVELS // 1, 0, LEVELS - 1)

    @functools.cached_property
    def brooks(self) -> dict[str, int]:
        """The reaches with little flow, each with the place in `colours` of its middle."""
        stations = self.simulation.stations
        middles = (stations.first[:-1] + stations.first[1:]) // 2
        flows = np.abs(self.simulation.values["flow_m3s"][middles])
        levels = zip(
            stations.reach_ids, self._levels(self._values[middles]).astype(int).tolist(), strict=True
        )
        return dict(compress(levels, flows < _BROOK * flows.max()))

    @functools.cached_property
    def violating(self) -> frozenset[str]:
        """The reaches that miss a standard somewhere."""
        stations = self.simulation.stations
        return frozenset(
            compress(stations.reach_ids, np.logical_or.reduceat(self._missed, stations.first[:-1]))
        )

    def stretches(self, reach: str) -> list[tuple[float, float, QColor]]:
        """The colours along a reach, each with its start and its end."""
        span, shares = self._shares(reach)
        edges = np.union1d(shares, _SAMPLES)
        values = np.interp((edges[1:] + edges[:-1]) / 2, shares, self._values[span])
        return [(start, end, self.colours[level]) for start, end, level in _runs(edges, self._levels(values))]

    def violations(self, reach: str) -> list[tuple[float, float]]:
        """The start and end of each stretch of a reach that misses a standard."""
        if not self.worst or not (missed := self._missed[self.simulation.stations.of(reach)]).any():
            return []
        shares = self._shares(reach)[1]
        edges = np.concatenate([[0.0], (shares[1:] + shares[:-1]) / 2])
        return [(start, end) for start, end, bad in _runs(edges, missed) if bad]

    def runs_back(self, reach: str) -> bool:
        """Whether the water runs against the way that the reach was drawn."""
        span = self.simulation.stations.of(reach)
        return self.simulation.values["flow_m3s"].item((span.start + span.stop) // 2) < 0
