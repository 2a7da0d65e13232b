"""Units at the edges. A value is stored in the unit that its key names, and converted for display and entry."""

import functools
import math
import re
import unicodedata
from dataclasses import dataclass
from typing import Literal, TypeVar

import numpy as np
from numpy.typing import NDArray

from wla_model.project.problems import InputError

System = Literal["si", "us"]
Value = TypeVar("Value", float, NDArray[np.float64])

DAY = 86400.0
FOOT = 0.3048
_MILE = 1609.344
_GALLON = 3.785411784e-3
_POUND = 453.59237


@dataclass(frozen=True)
class Unit:
    """stored = shown x factor + offset. `aliases` are other spellings that a user may type."""

    symbol: str
    factor: float = 1.0
    aliases: tuple[str, ...] = ()
    offset: float = 0.0

    def shown(self, stored: Value) -> Value:
        """A stored value in this unit."""
        return (stored - self.offset) / self.factor

    def stored(self, shown: Value) -> Value:
        """A value in this unit as it is stored."""
        return shown * self.factor + self.offset


@dataclass(frozen=True)
class Quantity:
    """The unit shown in each system, and every unit that is accepted."""

    si: Unit
    us: Unit
    accepted: tuple[Unit, ...]


def _quantity(si: Unit, us: Unit | None = None, *others: Unit) -> Quantity:
    return Quantity(si, us or si, tuple(dict.fromkeys((si, us or si, *others))))


_M = Unit("m", 1, ("metre", "metres", "meter", "meters"))
_KM = Unit("km", 1000)
_FT = Unit("ft", FOOT, ("feet", "foot", "'"))
_MI = Unit("mi", _MILE, ("mile", "miles"))
_LENGTHS = (_M, _KM, _FT, _MI, Unit("cm", 0.01), Unit("mm", 0.001), Unit("in", 0.0254), Unit("yd", 3 * FOOT))
_CMS = Unit("m³/s", 1, ("cms", "cumecs"))
_CFS = Unit("cfs", FOOT**3, ("ft3/s",))
_MGD = Unit("MGD", 1e6 * _GALLON / DAY)
_FLOWS = (
    *(_CMS, _CFS, _MGD),
    *(Unit("L/s", 0.001), Unit("m³/d", 1 / DAY), Unit("m³/h", 1 / 3600)),
    *(Unit("MLD", 1000 / DAY), Unit("gpm", _GALLON / 60)),
)
_HOURS = ("hr", "hour", "hours")

QUANTITIES: dict[str, Quantity] = {
    "number": _quantity(Unit("")),
    "fraction": _quantity(Unit("%", 0.01)),
    "length": _quantity(_M, _FT, *_LENGTHS),
    "distance": _quantity(_KM, _MI, *_LENGTHS),
    "slope": _quantity(
        Unit("m/km", 0.001, ("‰",)), Unit("ft/mi", FOOT / _MILE), Unit("%", 0.01), Unit("m/m")
    ),
    "area": _quantity(Unit("m²"), Unit("ft²", FOOT**2, ("sqft",))),
    "land": _quantity(
        Unit("km²", 1e6), Unit("acres", 43560 * FOOT**2, ("acre",)), Unit("ha", 1e4), Unit("m²")
    ),
    "basin": _quantity(
        Unit("km²", 1e6, ("sqkm",)),
        Unit("mi²", _MILE**2, ("sqmi",)),
        *(Unit("acres", 43560 * FOOT**2, ("acre",)), Unit("ha", 1e4), Unit("m²")),
    ),
    "volume": _quantity(Unit("10⁶ m³", 1e6), Unit("acre-ft", 43560 * FOOT**3), Unit("m³")),
    "monthly_depth": _quantity(Unit("mm/month"), Unit("in/month", 25.4)),
    "flow": _quantity(_CMS, _CFS, *_FLOWS),
    "plant_flow": _quantity(_CMS, _MGD, *_FLOWS),
    "velocity": _quantity(Unit("m/s"), Unit("ft/s", FOOT, ("fps",))),
    "wind": _quantity(Unit("m/s"), Unit("mph", _MILE / 3600), Unit("km/h", 1 / 3.6)),
    "settling": _quantity(Unit("m/d"), Unit("ft/d", FOOT)),
    "dispersion": _quantity(Unit("m²/s"), Unit("ft²/s", FOOT**2)),
    "temperature": _quantity(Unit("°C", 1, ("degC",)), Unit("°F", 5 / 9, ("degF",), -160 / 9)),
    "concentration": _quantity(Unit("mg/L", 1, ("ppm", "g/m3")), None, Unit("µg/L", 0.001, ("ug/L", "ppb"))),
    "organisms": _quantity(Unit("/100 mL", 1, ("cfu/100mL", "MPN/100mL"))),
    "conductivity": _quantity(
        Unit("µS/cm", 1, ("uS/cm", "umho/cm", "umhos/cm", "µmho/cm", "µmhos/cm", "umhos")),
        None,
        Unit("mS/cm", 1000, ("dS/m", "mmho/cm", "mmhos/cm")),
        Unit("mS/m", 10),
    ),
    "salinity": _quantity(Unit("g/L", 1, ("ppt", "psu"))),
    "load": _quantity(Unit("kg/d", 1000 / DAY), Unit("lb/d", _POUND / DAY, ("lbs/d",)), Unit("g/s")),
    "organism_load": _quantity(Unit("10⁹/d", 1e9 / 1e4 / DAY)),
    "conductivity_flux": _quantity(Unit("µS/cm·m³/s"), Unit("µS/cm·cfs", FOOT**3)),
    "rate": _quantity(Unit("1/d", 1, ("/d",)), None, Unit("1/h", 24, ("/h",))),
    "areal_rate": _quantity(Unit("g/m²/d"), Unit("g/ft²/d", 1 / FOOT**2)),
    "volume_rate": _quantity(Unit("mg/L/d", 1, ("g/m3/d",))),
    "days": _quantity(Unit("d", 1, ("days",)), None, Unit("h", 1 / 24, _HOURS)),
    "hours": _quantity(Unit("h", 1, _HOURS), None, Unit("min", 1 / 60), Unit("s", 1 / 3600), Unit("d", 24)),
}


def unit_of(quantity: str, system: System = "si", cost_unit: str = "") -> Unit:
    """The unit in which a quantity is shown. The quantity "cost" is in the project's own `cost_unit`."""
    if quantity == "cost":
        return Unit(cost_unit)
    if quantity == "capital":  # paid once
        return Unit(re.sub(r"(?i)\s*(/|\bper\s|\ba\s)\s*(y|yr|year|a|annum)\.?\s*$", "", cost_unit))
    return QUANTITIES[quantity].us if system == "us" else QUANTITIES[quantity].si


def format_number(value: float, digits: int = 4, decimal: str = ".") -> str:
    """A number to so many significant digits, with an exponent only where it is very large or small."""
    if not math.isfinite(value):
        return "–"
    if value and not 1e-6 <= abs(value) < 1e12:
        text = f"{value:.{digits}g}"
    elif abs(value) >= 10**digits:
        text = f"{value:.0f}"
    else:
        text = np.format_float_positional(value + 0.0, digits, fractional=False, trim="-")
    return text.replace(".", decimal)


@functools.lru_cache(maxsize=4096)
def _spelling(symbol: str) -> str:
    plain = unicodedata.normalize("NFKC", symbol.replace("º", "")).casefold()
    return re.sub(r"[\s^°]", "", plain).replace("/day", "/d").replace("/sec", "/s")


def unit_named(text: str, quantity: str) -> Unit | None:
    """The unit of a quantity that a text spells, if there is one."""
    units = QUANTITIES[quantity].accepted
    return next((u for u in units if _spelling(text) in map(_spelling, (u.symbol, *u.aliases))), None)


_ENTRY = re.compile(r"([-+]?[0-9.,]+(?:[eE][-+]?[0-9]+)?)\s*(.*)", re.DOTALL)
_SPACED_THOUSANDS = re.compile(r"(?<=[0-9])[ \u00a0\u202f](?=[0-9]{3}(?![0-9]))")


def _parse_number(text: str, decimal: str) -> float:
    other = "," if decimal == "." else "."
    group = re.escape(other)
    if re.fullmatch(rf"[-+]?[1-9][0-9]{{0,2}}{group}[0-9]{{3}}", text):
        whole, part = text.replace(other, ""), text.replace(other, decimal)
        raise InputError(f"'{text}' could mean {whole} or {part}. Type one of those.")
    grouped = re.fullmatch(rf"[-+]?[1-9][0-9]{{0,2}}({group}[0-9]{{3}})+({re.escape(decimal)}[0-9]*)?", text)
    try:
        value = float((text.replace(other, "") if grouped else text).replace(",", "."))
    except ValueError:
        raise InputError(f"'{text}' is not a number.") from None
    if not math.isfinite(value):
        raise InputError(f"'{text}' is too large.")
    return value


def parse_value(text: str, quantity: str, shown: Unit, decimal: str = ".") -> float:
    """The stored value for what a user typed, such as "2.5 MGD". A bare number is in the `shown` unit.

    `decimal` is the locale's decimal mark. The other mark is understood too, except where it could as well
    separate thousands ("1,500"), which is refused.
    """
    found = _ENTRY.fullmatch(_SPACED_THOUSANDS.sub("", text.strip().replace("−", "-")))
    if not found:
        raise InputError(f"'{text}' is not a number.")
    number, symbol = _parse_number(found[1], decimal), _spelling(found[2])
    accepted = QUANTITIES[quantity].accepted if quantity in QUANTITIES else (shown,)
    if not symbol:
        return shown.stored(number)
    for unit in accepted:
        if symbol in map(_spelling, (unit.symbol, *unit.aliases)):
            return unit.stored(number)
    symbols = ", ".join(unit.symbol for unit in accepted)
    raise InputError(f"'{found[2]}' is not a unit of this field. Use {symbols or 'a plain number'}.")
