"""Chooses the grid, so that the user need not.

A link with constant coefficients is solved exactly, so cells are needed only where depth or flow varies, where
kinetics are not linear, to catch the bottom of the sag, and to carry fronts in a time run.
"""

import numpy as np

from wla_model.hydraulics.flow import Flow, solve_flow
from wla_model.project.units import DAY
from wla_model.quality.coefficients import Coefficients
from wla_model.quality.kinetics import build_kinetics

_CELLS = 200  # in the whole river, at least
_REACTED = 0.025  # the share that reacts in a cell, at most
_CHANGE = 0.02  # the share by which depth or flow changes in a cell, at most
_MOST = 400  # cells for the reactions in one reach
_MOST_IN_TIME = 20_000  # cells for the time step in the whole river


def resolved(coarse: Coefficients, step_s: float = 0.0) -> Flow:
    """The same flow on a grid that is fine enough for a steady state, or for a time step."""
    flow, grid = coarse.flow, coarse.flow.grid
    layout, project = grid.layout, grid.layout.project
    kinetics = build_kinetics(coarse, project.constituents())
    losses = [reactions.loss for key, reactions in kinetics.items() if key != "do"]
    volume = np.maximum(flow.volume, 1e-300)
    rate = np.max(losses, axis=0) / volume
    if "do" in kinetics:
        # The sag's curvature goes with the product of the two rates.
        rate = np.sqrt(rate * np.maximum(rate, coarse.reaeration / DAY))
    share = grid.length / layout.length[grid.reach]
    reacting = np.minimum(rate * flow.seconds / _REACTED, _MOST * share)
    deepening = np.abs(np.log(flow.depth[0] / flow.depth[1]))
    size, middles = np.abs(flow.discharge), np.flatnonzero(grid.halved)
    filling = np.zeros(len(size))
    step = np.abs(size[middles] - size[middles - 1])
    filling[middles] = filling[middles - 1] = step / np.maximum(size[middles] + size[middles - 1], 1e-300)
    wanted = [_CELLS * grid.length / layout.length.sum(), reacting, deepening / _CHANGE, filling / _CHANGE]
    if step_s:
        passing = np.minimum(flow.seconds / step_s, grid.length)
        wanted.append(passing * min(1.0, _MOST_IN_TIME / max(float(passing.sum()), 1.0)))
    return solve_flow(grid.refined(np.max(wanted, axis=0) * project.options.refinement), flow.exchanges, flow)
