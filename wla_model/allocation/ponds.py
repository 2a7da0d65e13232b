"""Evaporation ponds: S' = max(S + inflow - area x loss, 0), and never deeper than their limit."""

import numpy as np

from wla_model.hydraulics.arrays import Floats
from wla_model.hydraulics.compiled import kernel


@kernel
def least_area(inflow: Floats, loss: Floats, depth: float) -> float:
    """The smallest area in m², for each month's inflow in m³ and loss in m, from an empty pond.

    It is the most, over all runs of months, of their inflow over (depth + their loss). Each pass takes the run
    that overfills the last area most, which ends in a few passes.
    """
    area = 0.0
    while True:
        fullest, needed, water, lost = area * depth, area, 0.0, 0.0
        for month in range(len(inflow)):
            water, lost = water + inflow[month], lost + loss[month]
            stored = water - area * lost
            if stored <= 0:
                water = lost = 0.0
            elif stored > fullest:
                fullest, needed = stored, water / (depth + lost)
        if needed <= area * (1 + 1e-14):
            return area
        area = needed


@kernel
def storage(inflow: Floats, loss: Floats, area: float) -> Floats:
    """The volume at the end of each month, in m³."""
    volumes, volume = np.empty(len(inflow)), 0.0
    for month in range(len(inflow)):
        volumes[month] = volume = max(volume + inflow[month] - area * loss[month], 0.0)
    return volumes
