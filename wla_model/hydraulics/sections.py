"""Depths in a trapezoid and over a weir. Each function takes numbers or arrays, in metres and seconds."""

from typing import Any

import numpy as np

GRAVITY = 9.80665
TRICKLE = 1e-9
"""Below this flow in m³/s, water stands still."""


def trapezoid(depth: Any, bottom: Any, side: Any) -> tuple[Any, Any, Any]:
    """The area, the top width and the wetted perimeter."""
    return (
        (bottom + side * depth) * depth,
        bottom + 2 * side * depth,
        bottom + 2 * depth * np.sqrt(1 + side * side),
    )


def friction_slope(flow: Any, area: Any, perimeter: Any, n: Any) -> Any:
    """Manning's Sf = n² Q |Q| / (A² R^(4/3))."""
    return n * n * flow * np.abs(flow) / (area * area * (area / perimeter) ** (4 / 3))


def normal_depth(flow: Any, bottom: Any, side: Any, n: Any, slope: Any) -> Any:
    """The depth at which friction equals the bed slope, by Newton's method on its logarithm."""
    wanted = np.maximum(np.abs(flow), TRICKLE) * n / np.sqrt(slope)
    depth = np.minimum((wanted / (bottom + 1e-12)) ** 0.6, (2 * wanted / (side + 1e-12)) ** 0.375)
    for _ in range(7):
        area, width, perimeter = trapezoid(depth, bottom, side)
        power = 5 / 3 * width * depth / area - 2 / 3 * (perimeter - bottom) / perimeter
        depth = depth * (wanted / (area * (area / perimeter) ** (2 / 3))) ** (1 / power)
    return depth


def critical_depth(flow: Any, bottom: Any, side: Any) -> Any:
    """The depth at which A³ / T = Q² / g."""
    wanted = np.maximum(np.abs(flow), TRICKLE) ** 2 / GRAVITY
    depth = np.minimum((wanted / (bottom + 1e-12) ** 2) ** (1 / 3), (2 * wanted / (side + 1e-12) ** 2) ** 0.2)
    for _ in range(5):
        area, width, _perimeter = trapezoid(depth, bottom, side)
        power = 3 * width * depth / area - (width - bottom) / width
        depth = depth * (wanted * width / area**3) ** (1 / power)
    return depth


def depth_above_weir(flow: Any, tail: Any, crest: Any, capacity: Any) -> Any:
    """The depth above a weir with Q = C L H^1.5, where `capacity` is C L and `tail` the depth below.

    Tailwater at a height t over the crest takes Villemonte's factor, (1 - (t / H)^1.5)^0.385.
    """
    wanted = np.maximum(np.abs(flow), TRICKLE) / capacity
    drowned = np.maximum(tail - crest, 0.0) ** 1.5
    excess = wanted
    for _ in range(8):
        power = 0.385 + 0.615 * excess / (drowned + excess)
        excess = excess * (wanted / ((drowned + excess) ** 0.615 * excess**0.385)) ** (1 / power)
    return crest + (drowned + excess) ** (2 / 3)
