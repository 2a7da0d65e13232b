"""Advection, dispersion and linear reactions on the network: one sparse system for each constituent."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from wla_model.hydraulics.arrays import Floats, Indices
from wla_model.hydraulics.sections import TRICKLE
from wla_model.project.problems import InputError
from wla_model.quality import links
from wla_model.quality.coefficients import Coefficients
from wla_model.quality.kinetics import Kinetics

if TYPE_CHECKING:
    from scipy.sparse import csc_array

_STILL_DISPERSION = 1e-3  # m²/s; it joins still water to the rest
_SHORTEST_M = 0.1

Switches = Mapping[str, Floats]
"""For some of oxygen's sources and yields by name, a factor for each column."""


@dataclass(frozen=True, eq=False)
class Conveyance:
    """How water and mixing join the vertices. Links are turned to run with the flow."""

    upper: Indices
    lower: Indices
    flow: Floats
    conductance: Floats
    drain: Floats  # at each vertex, the water that leaves the river

    @cached_property
    def _pattern(self) -> tuple[Indices, NDArray[np.int32], NDArray[np.int32]]:
        """The slot of each entry that `matrix` is given, and the slots' rows and the first slot of each column."""
        upper, lower, count = self.upper, self.lower, len(self.drain)
        rows = np.concatenate([upper, upper, lower, lower, np.arange(count)])
        columns = np.concatenate([upper, lower, upper, lower, np.arange(count)])
        places, slots = np.unique(columns * count + rows, return_inverse=True)
        first = np.searchsorted(places, count * np.arange(count + 1))
        return slots, (places % count).astype(np.int32), first.astype(np.int32)

    def matrix(self, weights: Floats, diagonal: Floats) -> "csc_array[np.float64]":
        """The loads that leave each vertex, less those that reach it, for the four weights of each link."""
        from scipy.sparse import csc_array

        slots, rows, first = self._pattern
        values = np.bincount(slots, np.concatenate([weights[:2].ravel(), -weights[2:].ravel(), diagonal]))
        return csc_array((np.asarray(values, dtype=float), rows, first), shape=(len(diagonal), len(diagonal)))

    def gathered(self, at_upper: Floats, at_lower: Floats) -> Floats:
        """At each vertex, the sum of what its links have at that end."""
        count = len(self.drain)
        return np.add(
            np.bincount(self.upper, at_upper, count), np.bincount(self.lower, at_lower, count), dtype=float
        )


def conveyance(coefficients: Coefficients) -> Conveyance:
    """The conveyance of a flow."""
    flow, grid = coefficients.flow, coefficients.flow.grid
    conductance = flow.mean.area * coefficients.dispersion
    floor = np.maximum(flow.mean.area, 1.0) * _STILL_DISPERSION * flow.still
    conductance = np.maximum(conductance, floor) / np.maximum(grid.length, _SHORTEST_M)
    conductance[grid.weirs] = TRICKLE * flow.still[grid.weirs]
    drain = flow.outflow + grid.spread @ np.maximum(-flow.exchanges, 0.0)
    drain[np.bincount(grid.ends.ravel(), minlength=grid.vertices) == 0] = 1.0  # nodes that nothing touches
    return Conveyance(flow.ends[0], flow.ends[1], np.abs(flow.discharge), conductance, drain)


@dataclass(frozen=True, eq=False)
class State:
    """Concentrations at the vertices, with a column for each allocation."""

    values: Mapping[str, Floats]
    loads: Callable[[str, Indices], Floats]  # into and out of some links: (2, links, columns)
    oxygen: Floats | None = None  # under oxygen-limited kinetics, each link's mean


class _Equation:
    """One constituent's weights, and its factorised matrix."""

    def __init__(self, water: Conveyance, kinetics: Kinetics, key: str, storage: Floats | float) -> None:
        self._water, self._storage = water, storage
        reactions, along = kinetics[key], (water.flow, water.conductance)
        self.own = np.array(links.weights(*along, reactions.loss))
        self.yields: dict[str, tuple[str, Floats]] = {}
        self.sources: dict[str, Floats] = {}
        if given := {name: values for name, values in reactions.sources.items() if values.any()}:
            spread = links.at_unity(links.first_difference(*along, 0 * reactions.loss, reactions.loss))
            self.sources = {name: -values * spread for name, values in given.items()}
        for name, (parent, values) in reactions.yields.items():
            losses = kinetics[parent].loss, reactions.loss
            self.yields[name] = parent, -values * links.first_difference(*along, *losses)
            if np.any(source := sum(kinetics[parent].sources.values())):
                self.sources[name] = (
                    values * source * links.at_unity(links.second_difference(*along, *losses))
                )

    @cached_property
    def _solve(self) -> Callable[..., Floats]:
        from scipy.sparse.linalg import splu

        matrix = self._water.matrix(self.own, self._water.drain + self._storage)
        try:
            # Without pivoting, an M-matrix keeps every concentration positive in rounding too.
            return splu(
                matrix, diag_pivot_thresh=0, relax=1, panel_size=1, options={"SymmetricMode": True}
            ).solve
        except RuntimeError:
            raise InputError("No water flows in part of the river, so it has no steady state.") from None

    @cached_property
    def _couplings(self) -> dict[str, "csc_array[np.float64]"]:
        return {
            name: self._water.matrix(block, 0 * self._water.drain) for name, (_, block) in self.yields.items()
        }

    @cached_property
    def _supplies(self) -> dict[str, Floats]:
        return {name: self._water.gathered(-into, out)[:, None] for name, (into, out) in self.sources.items()}

    def solve(self, load: Floats, known: Mapping[str, Floats], switches: Switches) -> Floats:
        for name, supply in self._supplies.items():
            load = load + supply * switches.get(name, 1.0)
        for name, (parent, _) in self.yields.items():
            load = load - self._couplings[name] @ known[parent] * switches.get(name, 1.0)
        return self._solve(load)

    def solve_back(self, weights: Floats, parent: str) -> tuple[Floats, Floats]:
        """What a load at each vertex adds to a weighted sum of the values, and what a parent's value there adds."""
        own = self._solve(weights, "T")
        couplings = (self._couplings[name] for name, (key, _) in self.yields.items() if key == parent)
        return own, sum((-np.asarray(coupling.T @ own) for coupling in couplings), 0 * own)

    def loads(self, key: str, chosen: Indices, known: Mapping[str, Floats], switches: Switches) -> Floats:
        upper, lower = self._water.upper[chosen], self._water.lower[chosen]

        def carried(block: Floats, values: Floats) -> Floats:
            return block[::2, chosen, None] * values[upper] + block[1::2, chosen, None] * values[lower]

        total = carried(self.own, known[key])
        for name, (parent, block) in self.yields.items():
            total += carried(block, known[parent]) * switches.get(name, 1.0)
        for name, source in self.sources.items():
            total += source[:, chosen, None] * switches.get(name, 1.0)
        return total


class Transport:
    """Solves for any loads. `storage` (m³/s by vertex) is the volume over the step, in an implicit time step."""

    def __init__(self, water: Conveyance, kinetics: Kinetics, storage: Mapping[str, Floats]) -> None:
        self.water, self.kinetics, self.storage = water, kinetics, storage
        self._equations: dict[str, _Equation] = {}

    def _equation(self, key: str) -> _Equation:
        if key not in self._equations:
            self._equations[key] = _Equation(self.water, self.kinetics, key, self.storage.get(key, 0.0))
        return self._equations[key]

    def weights(self, key: str) -> tuple[Floats, Floats | float, dict[str, Floats]]:
        """A constituent's weights in each link, its constant loads in and out, and its weights by parent."""
        equation = self._equation(key)
        return equation.own, sum(equation.sources.values(), 0.0), dict(equation.yields.values())

    def solve(self, loads: Mapping[str, Floats], switches: Switches | None = None) -> State:
        """The state for loads in g/s by vertex and column. They must hold all that their keys depend on."""
        values: dict[str, Floats] = {}
        by_key = {"do": switches or {}}
        for key in self.kinetics:
            if key in loads:
                values[key] = self._equation(key).solve(loads[key], values, by_key.get(key, {}))
        return State(
            values, lambda key, chosen: self._equation(key).loads(key, chosen, values, by_key.get(key, {}))
        )

    def influence(self, key: str, parent: str, vertex: int, link: int | None = None) -> dict[str, Floats]:
        """What 1 g/s of a constituent or of its parent, at each vertex, adds to the constituent at one vertex.

        With a `link`, it is what is added to the water that this link brings there. It takes one solution for each.
        """
        water, (own, _, yields) = self.water, self.weights(key)
        weights = np.zeros((2, len(water.drain)))
        if link is None:
            weights[0, vertex] = 1.0
        else:
            blocks = np.array([own[2:, link], yields.get(parent, 0 * own)[2:, link]])
            weights[:, [water.upper[link], vertex]] = blocks / water.flow[link]
        direct, through = self._equation(key).solve_back(weights[0], parent)
        return {key: direct, parent: self._equation(parent).solve_back(weights[1] + through, "")[0]}


def stored_volumes(water: Conveyance, loss: Floats, volume: Floats) -> Floats:
    """The volume of each link that its upper and its lower vertex stand for, shared as a constant source is."""
    shares = links.at_unity(links.first_difference(water.flow, water.conductance, 0 * loss, loss))
    return np.maximum(shares * [[1], [-1]], 0.0) * volume
