"""Empirical formulas: oxygen saturation, reaeration and dispersion. Lengths are in metres, speeds in m/s."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from wla_model.hydraulics.arrays import Flags, Floats
from wla_model.hydraulics.sections import GRAVITY
from wla_model.project.settings import Conditions
from wla_model.project.units import FOOT

MAX_DROP_M = 15 * FOOT
"""The weir formula peaks near this fall, so a higher one counts as this."""


def saturation(conditions: Conditions, celsius: Floats) -> Floats:
    """Dissolved oxygen at saturation, in mg/L."""
    if conditions.do_saturation_mg_l is not None:
        return np.full(len(celsius), conditions.do_saturation_mg_l)
    salt = conditions.salinity_g_l
    if conditions.saturation_formula == "maeda":
        fresh = np.polyval([-0.0000632, 0.006009, -0.2809, 10.291], celsius)
        at_sea_level = 1.43 * (fresh - 0.607 * np.polyval([0.0000631, -0.003922, 0.1161], celsius) * salt)
    else:
        cold = 1 / (celsius + 273.15)
        fresh = np.polyval([-8.621949e11, 1.2438e10, -6.642308e7, 1.575701e5, -139.34411], cold)
        at_sea_level = np.exp(fresh - salt * np.polyval([2140.7, -10.754, 0.017674], cold))
    return np.asarray(at_sea_level * (1 - 0.0001148 * conditions.elevation_m), dtype=float)


class PowerLaw(NamedTuple):
    """Reaeration at 20 °C as k = a U^b / H^c per day, with the depths and speeds that it was fitted to."""

    a: float
    b: float
    c: float
    depths: tuple[float, float]
    speeds: tuple[float, float]

    def rate(self, speed: Floats, depth: Floats) -> Floats:
        """Per day."""
        return self.a * speed**self.b / depth**self.c

    def outside(self, speed: Floats, depth: Floats) -> Flags:
        """Where the formula is an extrapolation."""
        return (depth != np.clip(depth, *self.depths)) | (speed != np.clip(speed, *self.speeds))


POWER_LAWS = {
    "oconnor_dobbins": PowerLaw(3.93, 0.5, 1.5, (0.30, 9.14), (0.15, 0.49)),
    "churchill": PowerLaw(5.026, 1.0, 1.67, (0.61, 3.35), (0.55, 1.52)),
    "owens_gibbs": PowerLaw(5.32, 0.67, 1.85, (0.12, 0.73), (0.03, 0.55)),
}


def automatic_choice(speed: Floats, depth: Floats) -> dict[str, Flags]:
    """Where each power law suits best."""
    shallow, slow = depth < 0.61, depth > 3.45 * speed**2.5
    return {"owens_gibbs": shallow, "oconnor_dobbins": ~shallow & slow, "churchill": ~shallow & ~slow}


def wind_transfer(wind: float) -> float:
    """The oxygen transfer in m/day that a wind at 10 m adds (Maeda 2002, Eq. 4.9)."""
    return float(0.728 * wind**0.5 - 0.317 * wind + 0.0372 * wind**2)


def weir_ratio(drop: Floats, celsius: Floats, factors: Floats) -> Floats:
    """The deficit above a weir over that below: 1 + 0.116 a b H (1 - 0.034 H)(1 + 0.046 T), with H in feet."""
    feet = np.minimum(drop, MAX_DROP_M) / FOOT
    return 1 + 0.116 * factors * feet * (1 - 0.034 * feet) * (1 + 0.046 * celsius)


class Stream(NamedTuple):
    """What the dispersion formulas depend on."""

    speed: Floats
    depth: Floats  # area over width
    width: Floats
    radius: Floats  # hydraulic
    slope: Floats  # of the energy line; above zero
    m: Floats  # Fischer's factor

    @property
    def shear(self) -> Floats:
        """The shear velocity, u* = (g R S)^0.5."""
        return np.sqrt(GRAVITY * self.radius * self.slope)

    @property
    def flow(self) -> Floats:
        """In m³/s."""
        return self.speed * self.depth * self.width


class Mixing(NamedTuple):
    """A dispersion formula in m²/s, where it is an extrapolation, and that range in words."""

    coefficient: Callable[[Stream], Floats]
    outside: Callable[[Stream], Flags]
    fitted: str


MIXING: Mapping[str, Mixing] = {
    "seo_cheong": Mixing(
        lambda s: 5.915 * s.depth * s.shear * (s.width / s.depth) ** 0.62 * (s.speed / s.shear) ** 1.428,
        lambda s: s.width < 10 * s.depth,
        "natural rivers, taken here as at least 10 times as wide as deep",
    ),
    "fischer_1967": Mixing(
        lambda s: s.m * s.radius * s.shear, lambda s: (s.m < 50) | (s.m > 700), "an m of 50 to 700"
    ),
    "fischer_1979": Mixing(
        lambda s: 0.011 * (s.speed * s.width) ** 2 / (s.depth * s.shear),
        lambda s: s.width < 10 * s.depth,
        "natural rivers, taken here as at least 10 times as wide as deep",
    ),
    "mcquivey_keefer": Mixing(
        lambda s: 0.058 * s.flow / (s.slope * s.width),
        lambda s: (s.flow < 0.98) | (s.flow > 924) | (s.speed**2 > 0.25 * GRAVITY * s.depth),
        "flows of 0.98 to 924 m³/s at Froude numbers below 0.5",
    ),
}
