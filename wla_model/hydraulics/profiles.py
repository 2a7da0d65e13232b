"""Kernels for gradually varied flow: dh/dx = (S0 - Sf) / (1 - Fr²), marched against the flow."""

import math

import numpy as np

from wla_model.hydraulics.arrays import Floats, Indices
from wla_model.hydraulics.compiled import kernel, share
from wla_model.hydraulics.layout import BACKWATER, UNIFORM
from wla_model.hydraulics.pieces import FILM, WEIR, Channels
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
        rise = _rise(depth, flow, shape, slope) if left > 0 else 0.0
        if rise == 0 or (depth <= least and rise < 0):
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
def _march(channels: Channels, piece: int, flow: float, depth: float, sign: int, profile: Floats) -> float:
    """March from a piece's end to its head, or the other way for a `sign` of -1. Gives the depth there."""
    shape, slope = channels.shape[piece], sign * channels.slope[piece]
    first, count = channels.first[piece], channels.first[piece + 1] - channels.first[piece]
    near = 1 if sign > 0 else 0
    known, least = np.inf, FILM
    for index in range(count):
        link = first + (count - 1 - index if sign > 0 else index)
        here = sign * (flow + channels.gain[link])
        if here != known:
            known, least = here, max(critical_depth(here, shape[0], shape[1]), FILM)
        mean = depth = max(depth, least)
        profile[near, link] = depth
        if channels.length[link] > 0:
            depth, mean = _cross(depth, least, here, shape, slope, channels.length[link], channels.tolerance)
        profile[1 - near, link], profile[2, link] = depth, mean
    return depth


@kernel
def _over_weir(shape: Floats, flow: float, head: float, tail: float, resistance: float) -> float:
    """The mismatch of a weir. Where neither side reaches the crest, it is closed, and its flow is the mismatch."""
    forwards = head - depth_above_weir(max(flow, 0.0), tail, shape[0], shape[1])
    backwards = depth_above_weir(max(-flow, 0.0), head, shape[0], shape[1]) - tail
    return float(max(forwards, min(-resistance * flow, backwards)))


@kernel
def _mismatch(
    channels: Channels, piece: int, flow: float, head: float, tail: float, profile: Floats
) -> float:
    """How much deeper the water is at a piece's head than this flow needs. A `tail` of 0 is a free outlet."""
    kind, shape, slope = channels.kind[piece], channels.shape[piece], channels.slope[piece]
    first, fall = channels.first[piece], channels.fall[piece]
    last = flow + channels.gain[channels.first[piece + 1] - 1]
    if kind == WEIR:
        profile[0, first], profile[1, first], profile[2, first] = head, tail, tail
        return _over_weir(shape, flow, head, tail, channels.resistance)
    if kind == BACKWATER:
        backwards = flow < -TRICKLE and last < TRICKLE
        # Water that is below the bed of the other end counts as level with it, which keeps this continuous.
        if tail > 0 and backwards:
            return _march(channels, piece, flow, head, -1, profile) - max(tail, fall + FILM)
        if tail > 0:
            return max(head, FILM - fall) - _march(channels, piece, flow, tail, 1, profile)
        if not backwards:
            free = normal_depth(last, shape[0], shape[1], shape[2], slope)
            return head - _march(channels, piece, flow, free, 1, profile)
    if kind >= UNIFORM:
        own = normal_depth(flow, shape[0], shape[1], shape[2], slope)
    else:
        own = shape[0] * max(abs(flow), TRICKLE) ** shape[1]
    # A negative depth for a negative flow leads Newton's method back.
    forwards = flow > -TRICKLE or (kind < UNIFORM and shape[1] == 0)
    return float(head - (max(own, FILM) if forwards else FILM - own))


@kernel
def sweep(channels: Channels, order: Indices, flow: Floats, depth: Floats, profile: Floats) -> None:
    """Fill in the nodes' depths from the outlets upwards: each is the mean that its pieces in `order` need."""
    counts, deep = np.zeros(len(depth)), 3e4
    for piece in order[::-1]:
        node, here, tail = channels.start[piece], max(flow[piece], 0.0), depth[channels.end[piece]]
        needed = deep - _mismatch(channels, piece, here, deep, tail, profile)
        counts[node] += 1
        depth[node] += (max(needed, FILM) - depth[node]) / counts[node]


@kernel
def mismatches(channels: Channels, flow: Floats, depth: Floats, profile: Floats) -> Floats:
    """Each piece's mismatch. `profile` receives each link's depth at its two ends, and its mean."""
    found = np.zeros(len(flow))
    for piece in range(len(flow)):
        head, tail = depth[channels.start[piece]], depth[channels.end[piece]]
        found[piece] = _mismatch(channels, piece, flow[piece], head, tail, profile)
    return found


@kernel
def derivatives(
    channels: Channels, flow: Floats, depth: Floats, scratch: Floats, known: Floats, nudge: float
) -> Floats:
    """Of the `known` mismatches, by flow, head and tail. `nudge` is in m³/s, and `scratch` is like a profile."""
    found = np.zeros((3, len(flow)))
    for piece in range(len(flow)):
        here, head, tail = flow[piece], depth[channels.start[piece]], depth[channels.end[piece]]
        more, base = (nudge + 1e-6 * abs(here)) * (-1 if here < -TRICKLE else 1), known[piece]
        found[0, piece] = (_mismatch(channels, piece, here + more, head, tail, scratch) - base) / more
        if here >= 0 and channels.kind[piece] != WEIR:  # the mismatch is the head less something
            found[1, piece] = 1.0
        else:
            found[1, piece] = (_mismatch(channels, piece, here, head + 1e-7, tail, scratch) - base) / 1e-7
        if tail > 0:
            found[2, piece] = (_mismatch(channels, piece, here, head, tail + 1e-7, scratch) - base) / 1e-7
    return found
