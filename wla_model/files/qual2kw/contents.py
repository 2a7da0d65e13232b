"""What a QUAL2Kw file holds, in its own terms: km, m, m³/s and days, with nutrients in µg/L."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

Values = Mapping[str, float]

VARIABLES = (
    *(
        "conductivity",
        "solids",
        "do",
        "slow_cbod",
        "fast_cbod",
        "organic_n",
        "nh4",
        "no3",
        "organic_p",
        "po4",
    ),
    *("phytoplankton", "detritus", "pathogen", "generic", "alkalinity", "ph"),
)
"""What each source carries, in the file's order. `Values` of water have these keys, and "temperature"."""


class Stretch(NamedTuple):
    """A reach. It begins where the one before it ends."""

    name: str
    end_name: str
    top_km: float
    end_km: float
    values: Values  # elevations, place, channel and bed
    rates: Values  # those that differ from the river's

    @property
    def length_m(self) -> float:
        """Distances may run in either direction."""
        return round(abs(self.end_km - self.top_km) * 1000, 6)

    def at_m(self, km: float) -> float:
        """How far below its top a place is. It is negative above it."""
        return round((km - self.top_km) * (1000 if self.end_km > self.top_km else -1000), 2) + 0.0


class Exchange(NamedTuple):
    """A source, or with a negative flow an abstraction. At a point, its two distances are the same."""

    name: str
    from_km: float
    to_km: float
    flow: float
    water: Values


class Contents(NamedTuple):
    """A model. The first of its `reaches` has no length, and stands for the headwater."""

    version: str
    name: str
    day: str
    settings: Mapping[str, str]
    reaches: Sequence[Stretch]
    headwater: Exchange
    points: Sequence[Exchange]
    diffuse: Sequence[Exchange]
    rates: Values
    wind: float  # the mean, at 7 m
    measured: Mapping[float, Values]  # by distance
    unread: str  # why the measurements could not be read
