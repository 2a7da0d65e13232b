"""The water quality index of Swamee and Tyagi (2000)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from wla_model.hydraulics.arrays import Floats
from wla_model.project.index import Curve, Falling, QualityIndex, Threshold

FALLING, THRESHOLD, PEAKED = range(3)
LEAST = 1e-300


def constants(curve: Curve) -> tuple[float, float, float, float]:
    """A curve's shape as a number, and its constants but the scale."""
    if isinstance(curve, Falling):
        return FALLING, curve.m, 0.0, 0.0
    if isinstance(curve, Threshold):
        return THRESHOLD, 0.0, 0.0, 0.0
    return PEAKED, curve.n, curve.p, curve.r


def shaped(x: Any, shape: float, n: float, p: float, r: float) -> Any:
    """A sub-index at x, the value over the curve's scale, for a number or an array."""
    x = np.maximum(x, 0.0)
    if shape == FALLING:
        value = (1 + x) ** -n
    elif shape == THRESHOLD:
        value = (1 + x**4) / (1 + 3 * x**4 + 3 * x**8)
    else:
        value = (p * r + (n + p) * (1 - r) * x**n) / (p + n * (1 - r) * x ** (n + p))
    return np.minimum(np.maximum(value, LEAST), 1.0)


def sub_index(curve: Curve, values: Floats) -> Floats:
    """A curve at values in its own terms: five-day BOD, and oxygen as a share of saturation."""
    return np.asarray(shaped(values / curve.scale, *constants(curve)))


def divisor(index: QualityIndex, key: str, saturation: Floats) -> Floats:
    """What turns a simulated concentration into its curve's terms, at each place."""
    return saturation if key == "do" else np.full(len(saturation), index.bod_ratio if key == "bod" else 1.0)


def sub_indices(index: QualityIndex, values: Mapping[str, Floats]) -> dict[str, Floats]:
    """The sub-index of each constituent in a simulation's `values`. The least one drags the index down."""
    saturation = values.get("do_saturation", np.ones(1))
    return {
        key: sub_index(curve, values[key] / divisor(index, key, saturation))
        for key, curve in index.curves_for(values).items()
    }


def span_of(index: QualityIndex, key: str, values: Mapping[str, Floats]) -> tuple[float, float]:
    """The least and the most of a constituent in a simulation's `values`, in its curve's terms."""
    terms = values[key] / divisor(index, key, values.get("do_saturation", np.ones(1)))
    return float(terms.min()), float(terms.max())


def traced(curve: Curve, low: float, high: float) -> tuple[Floats, Floats]:
    """Points of a curve between two values, closer together where it bends."""
    near = np.clip(curve.scale * np.geomspace(0.01, 100, 201), low, high)
    values = np.union1d(np.linspace(low, high, 201), near)
    return values, sub_index(curve, values)


def aggregate(parts: Floats, exponent: float) -> Floats:
    """I = (1 - N + sum of s^(-1/k))^-k over the first axis, scaled by the least s so that nothing overflows."""
    least = parts.min(axis=0)
    total = ((least / parts) ** (1 / exponent)).sum(axis=0) - (len(parts) - 1) * least ** (1 / exponent)
    return np.asarray(least * total**-exponent)
