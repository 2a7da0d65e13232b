"""Kernels for gradually varied flow: dh/dx = (S0 - Sf) / (1 - Fr²), marched against the flow."""

import math
from typing import NamedTuple

import numpy as np

from wla_model.hydraulics.arrays import Floats, Indices
from wla_model.hydraulics.compiled import kernel, share
from wla_model.hydraulics.layout import BACKWATER, UNIFORM
from wla_model.hydraulics.sections import (
    GRAVITY,
    TRICKLE,
    critical_depth,
    depth_above_weir,
    friction_slope,
    normal_depth,
    trapezoid,
)

share(trapezoid, friction_slope, normal_depth, critical_depth, depth_above_weir)

FILM = 1e-4
"""The least depth, in metres."""


class Channels(NamedTuple):
    """What the kernels need to know. See `Layout` and `Grid`."""

    start: Indices
    end: Indices
    kind: Indices
    shape: Floats
    slope: Floats
    first: Indices
    length: Floats  # of each link
    gain: Floats  # each link's flow, less that at the head of its reach
    crest: Floats  # 0 where the link is no weir
    capacity: Floats
    tolerance: float  # the share by which the depth may change in one step
    leak: float  # below this flow a weir fades away, so that it can close a branch smoothly


@kernel
def _rise(depth: float, flow: float, shape: Floats, slope: float) -> float:
    """The gain in depth for each metre upstream."""
    area, width, perimeter = trapezoid(depth, shape[0], shape[1])
    froude_squared = flow * flow * width / (GRAVITY * area * area * area)
    return float((friction_slope(flow, area, perimeter, shape[2]) - slope) / max(1 - froude_squared, 1e-3))


@kernel
def _cross(
    depth: float, least: float, flow: float, shape: Floats, slope: float, length: float, tolerance: float
) -> tuple[float, float]:
    """The depth at a link's upstream end, and its mean depth.

    Each step solves the linearised equation exactly, so it is stable however fast normal depth is reached.
    """
    left, integral = length, 0.0
    for _ in range(1_000_000):
        rise = _rise(depth, flow, shape, slope)
        if left <= 0 or rise == 0 or (depth <= least and rise < 0):
            break
        growth = (_rise(depth * (1 + 1e-6), flow, shape, slope) - rise) / (depth * 1e-6)
        step = left
        if abs(rise) > -1e-8 * depth * growth:
            step = min(left, tolerance * depth / abs(rise), 1 / max(abs(growth), 1e-300))
        change = rise * (math.expm1(growth * step) / growth if growth != 0 else step)
        after = max(depth + change, least)
        integral += step * (depth + after) / 2
        depth, left = after, left - step
    return depth, (integral + max(left, 0.0) * depth) / length


@kernel
def _march(channels: Channels, reach: int, flow: float, depth: float, sign: int, profile: Floats) -> float:
    """March from a reach's end to its head, or the other way for a `sign` of -1. Gives the depth there."""
    shape, slope = channels.shape[reach], sign * channels.slope[reach]
    first, count = channels.first[reach], channels.first[reach + 1] - channels.first[reach]
    near = 1 if sign > 0 else 0
    known, least = np.inf, FILM
    for index in range(count):
        link = first + (count - 1 - index if sign > 0 else index)
        here = sign * (flow + channels.gain[link])
        if here != known:
            known, least = here, max(critical_depth(here, shape[0], shape[1]), FILM)
        mean = depth = max(depth, least)
        profile[near, link] = depth
        if channels.crest[link] > 0:
            above = depth_above_weir(here, depth, channels.crest[link], channels.capacity[link])
            depth = max(depth + (above - depth) * math.tanh(here / channels.leak), least)
        elif channels.length[link] > 0:
            depth, mean = _cross(depth, least, here, shape, slope, channels.length[link], channels.tolerance)
        profile[1 - near, link], profile[2, link] = depth, mean
    return depth


@kernel
def _mismatch(
    channels: Channels, reach: int, flow: float, head: float, tail: float, profile: Floats
) -> float:
    """How much deeper the water is at a reach's head than this flow needs. A `tail` of 0 is a free outlet."""
    kind, shape, slope = channels.kind[reach], channels.shape[reach], channels.slope[reach]
    last = flow + channels.gain[channels.first[reach + 1] - 1]
    if kind == BACKWATER:
        backwards = flow < 0 and last < 0
        if tail > 0 and backwards:
            return _march(channels, reach, flow, head, -1, profile) - tail
        if tail > 0:
            return head - _march(channels, reach, flow, tail, 1, profile)
        if not backwards:
            free = normal_depth(last, shape[0], shape[1], shape[2], slope)
            return head - _march(channels, reach, flow, free, 1, profile)
    if kind >= UNIFORM:
        own = normal_depth(flow, shape[0], shape[1], shape[2], slope)
    else:
        own = shape[0] * max(abs(flow), TRICKLE) ** shape[1]
    # A negative depth for a negative flow leads Newton's method back.
    return float(head - (own if flow >= 0 else -own))


@kernel
def sweep(channels: Channels, order: Indices, flow: Floats, depth: Floats, profile: Floats) -> None:
    """Fill in the nodes' depths from the outlets upwards: each is the mean that its reaches in `order` need."""
    counts = np.zeros(len(depth))
    for reach in order[::-1]:
        node = channels.start[reach]
        needed = -_mismatch(channels, reach, max(flow[reach], 0.0), 0.0, depth[channels.end[reach]], profile)
        counts[node] += 1
        depth[node] += (max(needed, FILM) - depth[node]) / counts[node]


@kernel
def mismatches(channels: Channels, flow: Floats, depth: Floats, profile: Floats, nudge: float) -> Floats:
    """Each reach's mismatch, and if `nudge` (m³/s) is not 0, its derivatives by flow, head and tail.

    `profile` receives each link's depth at its two ends, and its mean.
    """
    found = np.zeros((4, len(flow)))
    for reach in range(len(flow)):
        here, head, tail = flow[reach], depth[channels.start[reach]], depth[channels.end[reach]]
        if nudge > 0:
            more = math.copysign(nudge + 1e-6 * abs(here), here)
            found[1, reach] = _mismatch(channels, reach, here + more, head, tail, profile)
            if here < 0:
                found[2, reach] = _mismatch(channels, reach, here, head * (1 + 1e-6), tail, profile)
            if tail > 0:
                found[3, reach] = _mismatch(channels, reach, here, head, tail * (1 + 1e-6), profile)
        found[0, reach] = base = _mismatch(channels, reach, here, head, tail, profile)
        if nudge > 0:
            found[1, reach] = (found[1, reach] - base) / more
            found[2, reach] = (found[2, reach] - base) / (head * 1e-6) if here < 0 else 1.0
            found[3, reach] = (found[3, reach] - base) / (tail * 1e-6) if tail > 0 else 0.0
    return found
