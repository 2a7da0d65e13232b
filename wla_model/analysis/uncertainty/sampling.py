"""Latin hypercube samples of the distributions, and the distributions to start from."""

import math
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from wla_model.analysis.uncertainty.inputs import Target, Variate, moved, offered, quantity_of
from wla_model.hydraulics.arrays import Floats
from wla_model.project.model import Project
from wla_model.project.settings import MAX_TEMPERATURE
from wla_model.project.uncertainty import FLOW, OWN_KEYS, TEMPERATURE, Holder, UncertainInput


def quantiles(given: UncertainInput, value: float, shares: Floats) -> Floats:
    """The draws below which these shares of all lie: factors on a value, or shifts of a temperature.

    A distribution is cut off where it would give a negative factor or an impossible temperature.
    """
    from scipy.special import ndtr, ndtri

    middle, least, most = (0.0, -value, MAX_TEMPERATURE - value) if given.is_shift else (1.0, 0.0, math.inf)
    if given.sd is None:
        low, high = max(middle - (given.below or 0), least), min(middle + (given.above or 0), most)
        if given.distribution == "uniform":
            return low + shares * (high - low)
        rising, falling = shares * (high - low), (1 - shares) * (high - low)
        left, right = low + np.sqrt(rising * (middle - low)), high - np.sqrt(falling * (high - middle))
        return np.where(rising < middle - low, left, right)
    if given.distribution == "lognormal":
        variance = math.log1p(given.sd**2)
        return np.exp(math.sqrt(variance) * ndtri(shares) - variance / 2)
    start, end = ndtr((least - middle) / given.sd), ndtr((most - middle) / given.sd)
    return np.clip(middle + given.sd * ndtri(start + shares * (end - start)), least, most)


def likely_range(
    project: Project, given: UncertainInput, moves: Collection[Target]
) -> tuple[float, float, str]:
    """The 5th and the 95th percentile, and their quantity. Where the values differ, they are shares of each."""
    values = [target.value for target in moves]
    value, quantity = float(np.median(values)), quantity_of(project, given.of, given.key)
    if not given.is_shift and (
        len(set(values)) > 1 or any(one.path[-1] == "reaeration_factor" for one in moves)
    ):
        value, quantity = 1.0, "fraction"
    low, high = sorted(moved(given, value, draw) for draw in quantiles(given, value, np.array([0.05, 0.95])))
    return low, high, quantity


def latin_hypercube(varied: Sequence[Variate], count: int, seed: int) -> Floats:
    """A row of draws for each sample. Each column has one in each of `count` equally likely intervals."""
    random, draws = np.random.default_rng(seed), np.empty((count, len(varied)))
    for column, variate in enumerate(varied):
        shares = (random.permutation(count) + random.uniform(1e-9, 1 - 1e-9, count)) / count
        value = float(np.median([target.value for target in variate.targets]))
        draws[:, column] = quantiles(variate.given, value, shares)
    return draws


def typical(of: Holder, key: str) -> UncertainInput:
    """An assumed distribution: a round figure of a plausible size, and no measurement."""
    own: dict[str, Any] = {"distribution": "lognormal", "sd": 0.25}
    if key in (TEMPERATURE, "do"):
        own = {"sd": 1.5 if key == TEMPERATURE else 0.05}
    elif key == FLOW:
        own["sd"] = 0.1 if of in ("outfalls", "withdrawals") else 0.2
    return UncertainInput(of=of, key=key, together=of not in ("outfalls", "withdrawals", "substances"), **own)


def with_typical(project: Project) -> Project:
    """The project with a typical distribution for each main input that has none for all its elements."""
    inputs, keys = project.uncertainty.inputs, project.constituents()
    taken = {(item.of, item.key) for item in inputs if item.element is None}
    judged = set(project.standards).union(*(reach.standards for reach in project.reaches))
    judged = judged | {"bod", "nh4"} if "do" in judged else judged or set(keys)
    wanted = [
        typical(of, key)
        for of, key in offered(project)
        if (of, key) not in taken
        and (of in OWN_KEYS or key in judged | {FLOW})
        and (of, key) not in (("outfalls", "do"), ("reaches", "dispersion"), ("reaches", "fischer_m"))
    ]
    return project.model_copy(update={"uncertainty": project.uncertainty.changed(inputs=(*inputs, *wanted))})
