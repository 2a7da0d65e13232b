"""The exact steady solution in one link, as the loads that cross its two ends.

In a link with flow Q, conductance G = A D / L and loss K = k V, the concentration obeys G c'' - Q c' - K c = 0.
The load that enters and the load that leaves are then linear in the concentrations at the ends. They are four
weights: (in by upper, in by lower, out by upper, out by lower).

With coupled constituents K is a triangular matrix, and the weights are the same functions of that matrix.
Its off-diagonal entries are divided differences of the weights in K. A constant source is one more constituent,
which is 1 everywhere.
"""

from typing import Any

import numpy as np

from wla_model.hydraulics.arrays import Floats


def weights(flow: Any, conductance: Any, loss: Any) -> tuple[Any, Any, Any, Any]:
    """The four weights, for numbers or arrays. The flow and the conductance must not both be zero."""
    mixing = np.maximum(conductance, 1e-200)
    root = np.maximum(np.sqrt(flow * flow + 4 * conductance * loss), 1e-13 * conductance)
    forward = (flow + root) / 2
    backward = conductance * loss / forward
    down = np.exp(-loss / forward)
    up = np.exp(-forward / mixing)
    through = -root / np.expm1(-root / mixing)
    return forward + through * down * up, -through * up, through * down, -backward - through * down * up


def first_difference(flow: Floats, conductance: Floats, one: Floats, other: Floats) -> Floats:
    """The divided differences of the weights between two losses, which may be equal."""
    low, high = np.minimum(one, other), np.maximum(one, other)
    high = np.maximum(high, low + 1e-7 * (flow + conductance + low))
    return np.subtract(weights(flow, conductance, high), weights(flow, conductance, low)) / (high - low)


def second_difference(flow: Floats, conductance: Floats, one: Floats, other: Floats) -> Floats:
    """The second divided differences of the weights, between no loss and two losses."""
    gap = 1e-4 * (flow + conductance)
    low = np.maximum(np.minimum(one, other), gap)
    high = np.maximum(np.maximum(one, other), low * (1 + 1e-4) + gap)
    upper, lower = (
        first_difference(flow, conductance, low, high),
        first_difference(flow, conductance, 0 * low, low),
    )
    return (upper - lower) / high


def at_unity(block: Floats) -> Floats:
    """The loads in and out that four rows of weights give where the concentration is 1 at both ends."""
    return block[::2] + block[1::2]
