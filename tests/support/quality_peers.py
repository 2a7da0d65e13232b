"""Our concentrations beside closed forms and scipy's integrators. Each function gives the largest difference."""

from collections import deque

import numpy as np
from scipy.integrate import solve_bvp, solve_ivp
from scipy.special import erfc

from tests.support.rivers import inflow, placed, single, trapezoid
from wla_model import simulate, simulate_in_time

DAY, SPEED, DEPTH, SATURATION = 86400, 0.25, 2.0, 9.0
EVERY_RATE = {
    "bod_decay_per_day": 0.35,
    "bod_settling_per_day": 0.1,
    "bod_source_mg_l_day": 0.8,
    "reaeration": 0.9,
    "sod_g_m2_day": 1.5,
    "photosynthesis_mg_l_day": 0.4,
    "nitrification_per_day": 0.25,
    "no3_loss_per_day": 0.05,
}
KEYS = ("bod", "nh4", "no3", "do")


def reactions(state, slowed=1.0):
    """Per day, with `EVERY_RATE` at 20 °C."""
    bod, nh4, no3, oxygen = state
    oxidised, nitrified = 0.35 * bod * slowed, 0.25 * nh4 * slowed
    gained = 0.9 * (SATURATION - oxygen) + 0.4 - oxidised - 4.57 * nitrified - 1.5 / DEPTH * slowed
    return np.array([0.8 - oxidised - 0.1 * bod, -nitrified, nitrified - 0.05 * no3, gained])


def _along(project, keys=KEYS):
    result = simulate(project)
    return result.stations.at_m, np.array([result.values[key] for key in keys])


def _integrated(gradient, start, at_m):
    return solve_ivp(gradient, (0, at_m[-1]), start, "DOP853", dense_output=True, rtol=1e-11, atol=1e-12).sol(
        at_m
    )


def sag(decay=0.3, reaeration=0.7):
    """Streeter and Phelps, with its limit for equal rates."""
    at_m, (bod, oxygen) = _along(
        single(rates={"bod_decay_per_day": decay, "reaeration": reaeration}), ("bod", "do")
    )
    days = at_m / SPEED / DAY
    left, recovered = np.exp(-decay * days), np.exp(-reaeration * days)
    shape = days * left if decay == reaeration else (left - recovered) / (reaeration - decay)
    return max(np.abs(bod - 20 * left).max(), np.abs(oxygen - (9 - recovered - 20 * decay * shape)).max())


def nitrogen_chain():
    """Ammonium to nitrate and its loss, with the oxygen that nitrification takes."""
    rates = {"nitrification_per_day": 0.4, "no3_loss_per_day": 0.1, "reaeration": 1.1}
    at_m, ours = _along(single(quality={"nh4": 3, "no3": 1, "do": 9}, rates=rates), KEYS[1:])
    first, second, air = (np.exp(-rate * at_m / SPEED / DAY) for rate in (0.4, 0.1, 1.1))
    exact = (
        3 * first,
        second + 3 * 0.4 / (0.1 - 0.4) * (first - second),
        9 - 4.57 * 3 * 0.4 / 0.7 * (first - air),
    )
    return np.abs(ours - exact).max()


def with_dispersion(dispersion=400.0):
    """Every process at once, as a boundary value problem: a given load at the top and no gradient at the end."""
    start = np.array([10.0, 1.0, 0.5, 8.0])
    at_m, ours = _along(
        single(quality=dict(zip(KEYS, start, strict=True)), rates=EVERY_RATE | {"dispersion": dispersion})
    )
    speed, mixing = SPEED * DAY / 1000, dispersion * DAY / 1e6  # in kilometres and days
    found = solve_bvp(
        lambda _, y: np.vstack([y[4:], (speed * y[4:] - reactions(y[:4])) / mixing]),
        lambda top, end: np.concatenate([top[:4] - mixing / speed * top[4:] - start, end[4:]]),
        np.linspace(0, 100, 300),
        np.zeros((8, 300)),
        tol=1e-8,
        max_nodes=50_000,
    )
    assert found.success
    return np.abs(ours - found.sol(at_m / 1000)[:4]).max()


def oxygen_limited(refinement=1.0):
    """A load that takes the linear model far below zero."""
    start, options = [60.0, 4.0, 0.5, 8.0], {"oxygen_limited": True, "refinement": refinement}
    at_m, ours = _along(
        single(quality=dict(zip(KEYS, start, strict=True)), rates=EVERY_RATE, options=options)
    )
    exact = _integrated(lambda _, y: reactions(y, -np.expm1(-0.6 * y[3])) / SPEED / DAY, start, at_m)
    return np.abs(ours - exact).max()


def diffuse(total=6.0, refinement=1.0):
    """Water that enters, or leaves, evenly along the reach."""
    start, side = np.array([10.0, 1.0, 0.5, 8.0]), np.array([25.0, 0.2, 6.0, 3.0])
    own = {"diffuse": inflow(total, **dict(zip(KEYS, side, strict=True)))}
    more = {"rates": EVERY_RATE, "options": {"refinement": refinement}}
    at_m, ours = _along(single(quality=dict(zip(KEYS, start, strict=True)), own=own, **more))

    def gradient(x, y):
        return (40 * reactions(y) / DAY + max(total, 0) / 100_000 * (side - y)) / (10 + total * x / 100_000)

    return np.abs(ours - _integrated(gradient, start, at_m)).max()


def behind_a_dam(refinement=1.0):
    """BOD and oxygen on a backwater curve, with reaeration that follows depth and speed."""
    flow, width, slope, length = 20.0, 25.0, 3e-4, 30_000

    def deepening(_, depth):
        area = width * depth
        friction = (0.03 * flow / area) ** 2 / (area / (width + 2 * depth)) ** (4 / 3)
        return (slope - friction) / (1 - flow**2 / (9.80665 * area**2 * depth))

    depths = solve_ivp(deepening, (length, 0), [6.0], "DOP853", dense_output=True, rtol=1e-11, atol=1e-12).sol

    def gradient(x, y):
        depth = depths(x)[0]
        speed = flow / width / depth
        return np.array([-0.3 * y[0], 3.93 * speed**0.5 / depth**1.5 * (9 - y[1]) - 0.3 * y[0]]) / speed / DAY

    project = single(
        length, flow, None, trapezoid(width), slope * length, 6.0, options={"refinement": refinement}
    )
    at_m, ours = _along(project, ("bod", "do"))
    return np.abs(ours - _integrated(gradient, [20.0, 8.0], at_m)).max()


def pulse(step_hours):
    """Six hours of a decaying dye, 20 km down a dispersive river, as a share of its peak."""
    mixing, decay, distance, hours = 150.0, 0.5 / DAY, 20_000, 6
    spill = placed("Spill", 10_000, flow_m3s=1e-6, series={"dye": [[0, 1e9], [hours / 24, 0]]})
    project = single(
        45_000,
        quality={},
        substances=[{"id": "dye", "decay_per_day": decay * DAY}],
        rates={"dispersion": mixing},
        outfalls=[spill],
        checkpoints=[placed("C", 10_000 + distance)],
        timeline={"duration_days": 2, "step_hours": step_hours, "interpolation": "step"},
    )
    history = deque(simulate_in_time(project), maxlen=1)[0]

    def since(seconds):
        """A source of 1,000 g/s that is switched on, in an endless channel."""
        seconds, fast = np.maximum(seconds, 1e-9), np.sqrt(SPEED**2 + 4 * decay * mixing)
        parts = [
            sign
            * np.exp((SPEED - sign * fast) * distance / (2 * mixing))
            * erfc((distance - sign * fast * seconds) / np.sqrt(4 * mixing * seconds))
            for sign in (1, -1)
        ]
        return 1000 / (2 * 40 * fast) * sum(parts)

    exact = since(history.days * DAY) - since(history.days * DAY - hours * 3600)
    return np.abs(history.at_checkpoint("C", "dye") - exact).max() / exact.max()
