"""Fronts of objectives that are all to be minimized."""

import numpy as np
from pymoo.indicators.hv import HV
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from wla_model.hydraulics.arrays import Floats, Indices


def non_dominated(objectives: Floats) -> Indices:
    """The rows that no other betters, in order of the first objective. Of equal rows, the first is kept."""
    if not len(objectives):
        return np.arange(0)
    distinct, first = np.unique(np.round(objectives, 10), axis=0, return_index=True)
    return first[np.sort(NonDominatedSorting().do(distinct, only_non_dominated_front=True))]


def spread_out(objectives: Floats, count: int) -> Indices:
    """So many rows, in order: the best in each objective, and then always the farthest from those taken."""
    if len(objectives) <= count:
        return np.arange(len(objectives))
    scaled = objectives / np.maximum(np.ptp(objectives, axis=0), 1e-300)
    distance, taken, extremes = (
        np.full(len(scaled), np.inf),
        [],
        list(dict.fromkeys(scaled.argmin(axis=0).tolist())),
    )
    for step in range(count):
        taken.append(extremes[step] if step < len(extremes) else int(distance.argmax()))
        distance = np.minimum(distance, ((scaled - scaled[taken[-1]]) ** 2).sum(axis=1))
    return np.unique(taken)


def hypervolume(objectives: Floats, best: Floats, worst: Floats) -> float:
    """The share of the box from `best` to `worst` that a front dominates."""
    scaled = (objectives - best) / np.maximum(worst - best, 1e-300)
    scaled = scaled[(scaled < 1).all(axis=1)]
    return float(HV(ref_point=np.ones(len(best)))(scaled)) if len(scaled) else 0.0
