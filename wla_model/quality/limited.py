"""Oxygen-limited kinetics: all that uses oxygen slows by the factor f = 1 - exp(-0.6 DO).

Each pass solves BOD and ammonium with the last f, and then oxygen with its demand written as a first-order loss,
demand x f / DO. No pass can take oxygen below zero.
"""

import math
import os
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from wla_model.hydraulics.arrays import Floats, Indices
from wla_model.hydraulics.compiled import kernel, share
from wla_model.hydraulics.grid import Grid
from wla_model.project.problems import InputError
from wla_model.quality.elimination import Pattern, eliminate, pattern_of
from wla_model.quality.kinetics import NITRIFICATION, OXIDATION, OXYGEN_PER_NITROGEN
from wla_model.quality.links import weights
from wla_model.quality.transport import State, Transport

share(weights)

STEEPNESS = 0.6  # L/mg
_SETTLED = 1e-8
_MOST_PASSES = 5000


class _System(NamedTuple):
    """Arrays with a row for each constituent have BOD first, then any ammonium, and oxygen last."""

    upper: Indices
    lower: Indices
    slots: Indices
    flow: Floats
    conductance: Floats
    diagonal: Floats
    steady_loss: Floats
    slowed_loss: Floats
    source: Floats
    demand: Floats  # of the bed and of respiration, in g/s


@kernel
def _carry(
    system: _System, pattern: Pattern, row: int, loss: Floats, values: Floats, loads: Floats, mean: Floats
) -> None:
    """Solve one constituent in place. Also gives each link's loads in and out, and its mean."""
    upper, lower, slots, flows, conductances, diagonal, _, _, sources, _ = system
    matrix, block = np.zeros(pattern.slots), np.empty((len(loss), 4))
    matrix[: len(values)] = diagonal[row]
    for link in range(len(loss)):
        flow, conductance, source = flows[link], conductances[link], sources[row, link]
        a, b, c, d = weights(flow, conductance, loss[link])
        block[link, 0], block[link, 1], block[link, 2], block[link, 3] = a, b, c, d
        matrix[upper[link]] += a
        matrix[slots[0, link]] += b
        matrix[slots[1, link]] -= c
        matrix[lower[link]] -= d
        loads[0, link] = loads[1, link] = 0.0
        if source != 0:
            least = max(loss[link], 1e-7 * (flow + conductance))
            if least > loss[link]:
                a, b, c, d = weights(flow, conductance, least)
            loads[0, link] = min(source * (flow - a - b) / least, 0.0)
            loads[1, link] = max(source * (flow - c - d) / least, 0.0)
            values[upper[link]] -= loads[0, link]
            values[lower[link]] += loads[1, link]
    eliminate(pattern, matrix, values)
    for link in range(len(loss)):
        above, below = values[upper[link]], values[lower[link]]
        loads[0, link] += block[link, 0] * above + block[link, 1] * below
        loads[1, link] += block[link, 2] * above + block[link, 3] * below
        if loss[link] > 1e-6 * (flows[link] + conductances[link]):
            mean[link] = max(loads[0, link] - loads[1, link] + sources[row, link], 0.0) / loss[link]
        else:
            mean[link] = (above + below) / 2 if conductances[link] > 0 else above


@kernel
def _settle(
    system: _System, pattern: Pattern, given: Floats, oxygen: Floats, values: Floats, loads: Floats
) -> bool:
    """Iterate one allocation from the links' mean `oxygen`, in place. Says whether it settled."""
    last, mean = len(given) - 1, np.empty(len(oxygen))
    factor = -np.expm1(-STEEPNESS * oxygen)
    for _ in range(_MOST_PASSES):
        values[:] = given
        demand = system.demand.copy()
        for row in range(last):
            loss = system.steady_loss[row] + factor * system.slowed_loss[row]
            _carry(system, pattern, row, loss, values[row], loads[row], mean)
            demand += (OXYGEN_PER_NITROGEN if row else 1.0) * system.slowed_loss[row] * mean
        loss = system.steady_loss[last] + demand * np.where(oxygen > 1e-12, factor / oxygen, STEEPNESS)
        _carry(system, pattern, last, loss, values[last], loads[last], mean)
        if np.abs(mean - oxygen).max() < _SETTLED:
            return True
        for link in range(len(oxygen)):
            oxygen[link], factor[link] = mean[link], -math.expm1(-STEEPNESS * mean[link])
    return False


class LimitedOxygen:
    """Solves BOD, ammonium and oxygen together, with the rates of a linear transport as the unslowed ones."""

    def __init__(self, grid: Grid, linear: Transport) -> None:
        water, kinetics = linear.water, linear.kinetics
        self._keys = [key for key in ("bod", "nh4", "do") if key in kinetics]
        self._pattern = pattern_of(grid)
        none = np.zeros(len(water.flow))
        slowed = np.array(
            [
                kinetics[key].losses.get(OXIDATION if key == "bod" else NITRIFICATION, none)
                for key in self._keys
            ]
        )
        gains = [
            sum((np.maximum(item, 0.0) for item in kinetics[key].sources.values()), none)
            for key in self._keys
        ]
        self._system = _System(
            np.ascontiguousarray(water.upper),
            np.ascontiguousarray(water.lower),
            np.ascontiguousarray(
                np.where(
                    water.upper == grid.ends[0], self._pattern.link_slots, self._pattern.link_slots[::-1]
                )
            ),
            water.flow,
            water.conductance,
            np.array([water.drain + linear.storage.get(key, 0.0) for key in self._keys]),
            np.maximum(np.array([kinetics[key].loss for key in self._keys]) - slowed, 0.0),
            slowed,
            np.array(gains),
            sum((np.maximum(-item, 0.0) for item in kinetics["do"].sources.values()), none),
        )

    @staticmethod
    def factor(oxygen: Floats) -> Floats:
        """The share of its full rate at which a process runs."""
        return -np.expm1(-STEEPNESS * oxygen)

    def solve(self, given: Mapping[str, Floats], start: Floats | None) -> State:
        """The state for loads by vertex and column, iterated from the mean oxygen of an earlier one."""
        stacked = np.ascontiguousarray(np.array([given[key] for key in self._keys]).transpose(2, 0, 1))
        columns, links = len(stacked), len(self._system.flow)
        oxygen = np.full((columns, links), 6.0) if start is None else start.T.copy()
        values, loads = np.empty_like(stacked), np.empty((columns, len(self._keys), 2, links))

        def settle(part: Indices) -> bool:
            return all(
                _settle(self._system, self._pattern, stacked[k], oxygen[k], values[k], loads[k]) for k in part
            )

        parts = np.array_split(np.arange(columns), min(os.cpu_count() or 1, columns))
        if len(parts) == 1:
            settled = settle(parts[0])
        else:
            with ThreadPoolExecutor(len(parts)) as pool:
                settled = all(pool.map(settle, parts))
        if not settled:
            raise InputError(
                "The oxygen-limited kinetics do not settle. Raise the grid refinement, or turn them off."
            )
        return State(
            {key: values[:, row].T for row, key in enumerate(self._keys)},
            lambda key, chosen: loads[:, self._keys.index(key)][:, :, chosen].transpose(1, 2, 0),
            oxygen.T,
        )
