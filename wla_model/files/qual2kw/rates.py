"""The rates of a QUAL2Kw model that have a counterpart."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from wla_model.files.qual2kw.choices import GENERIC, Waters
from wla_model.files.qual2kw.contents import Contents, Stretch
from wla_model.hydraulics.sections import GRAVITY
from wla_model.project.operations.defaults import rounded
from wla_model.project.units import DAY, FOOT
from wla_model.quality.coefficients import MAX_REAERATION
from wla_model.quality.formulas import wind_transfer

Rates = dict[str, float | str]


class Stream(NamedTuple):
    """The water at a reach's end, in metres and seconds."""

    flow: float
    depth: float
    speed: float
    slope: float

    @property
    def width(self) -> float:
        """As of a rectangle."""
        return self.flow / (self.depth * self.speed)


def _thackston_dawson(it: Stream) -> float:
    radius = it.width * it.depth / (it.width + 2 * it.depth)
    froude = it.speed / (GRAVITY * it.depth) ** 0.5
    return float(2.16 * (1 + 9 * froude**0.25) * (GRAVITY * radius * it.slope) ** 0.5 / it.depth)


def _pool_riffle(it: Stream) -> float:
    a, b, c = (517, 0.524, 0.242) if it.flow < 0.556 else (596, 0.528, 0.136)
    return float(a * (it.speed * it.slope) ** b / it.flow**c)


def _channel_control(it: Stream) -> float:
    a, b, c, d = (88, 0.313, 0.353, 0) if it.flow < 0.556 else (142, 0.333, 0.66, 0.243)
    return float(a * (it.speed * it.slope) ** b / it.depth**c / it.width**d)


def _tsivoglou_neal(it: Stream) -> float:
    return (0.11 if it.flow < 15 * FOOT**3 else 0.054) * it.slope * it.speed * DAY / FOOT


_SHARED = {
    "internal": "automatic",
    "o'connor-dobbins": "oconnor_dobbins",
    "churchill": "churchill",
    "owens-gibbs": "owens_gibbs",
}
_WORKED_OUT: Mapping[str, Callable[[Stream], float]] = {
    "thackston-dawson": _thackston_dawson,
    "usgs(pool-riffle)": _pool_riffle,
    "usgs(channel-control)": _channel_control,
    "tsivoglou-neal": _tsivoglou_neal,
}
_SAME = {  # ours: its constituent, and QUAL2Kw's
    "bod_decay_per_day": ("bod", "bod_decay"),
    "nitrification_per_day": ("nh4", "nitrification"),
    "tss_settling_m_day": ("tss", "solids_settling"),
    "coliform_decay_per_day": ("coliform", "pathogen_decay"),
    "cod_decay_per_day": ("cod", "generic_decay"),
}
_TO_THE_BED = {  # QUAL2Kw's are velocities
    "no3_loss_per_day": ("no3", "bed_denitrification"),
    "po4_loss_per_day": ("po4", "po4_settling"),
    "coliform_decay_per_day": ("coliform", "pathogen_settling"),
}
_THETAS = {
    "bod_decay": ("bod", "BOD decay", 1.047),
    "reaeration": ("do", "reaeration", 1.024),
    "nitrification": ("nh4", "nitrification", 1.083),
    "pathogen_decay": ("coliform", "die-off", 1.047),
}


def wind_of(contents: Contents) -> float:
    """The mean wind at 10 m, if it adds to reaeration."""
    return (
        0.0
        if contents.settings["wind"] in ("none", "")
        else round(max(contents.wind, 0) * (10 / 7) ** 0.15, 2)
    )


def river_rates(contents: Contents, waters: Waters) -> Rates:
    """Those that hold unless a reach has its own."""
    rates: Rates = {ours: contents.rates[its] for ours, (key, its) in _SAME.items() if key in waters.parts}
    return rates | {"reaeration": _SHARED.get(contents.settings["reaeration"].lower(), "automatic")}


def reach_rates(contents: Contents, waters: Waters, reach: Stretch, stream: Stream | None) -> Rates:
    """A reach's own. Without its `stream`, those that depend on the flow are left out."""
    every, bed = {**contents.rates, **reach.rates}, max(reach.values["bed_share"], 0.0)
    rates = {
        ours: reach.rates[its]
        for ours, (key, its) in _SAME.items()
        if key in waters.parts and its in reach.rates
    }
    if "tss" in waters.parts and bed != 1:
        rates["tss_settling_m_day"] = every["solids_settling"] * bed
    for ours, (key, its) in _TO_THE_BED.items():
        if stream and key in waters.parts and every[its] * bed > 0:
            rates[ours] = every[its] * bed / stream.depth + (
                every["pathogen_decay"] if key == "coliform" else 0
            )
    formula = _WORKED_OUT.get(contents.settings["reaeration"].lower())
    worked_out = (
        formula(stream) + wind_transfer(wind_of(contents)) / stream.depth if formula and stream else 0.0
    )
    given = {
        "reaeration": reach.rates.get("reaeration") or worked_out,
        "sod_g_m2_day": reach.values["sod"] * bed,
        "dispersion": reach.values["dispersion"],
    }
    given["reaeration"] = min(given["reaeration"], MAX_REAERATION)
    rates |= {name: value for name, value in given.items() if value > 0}
    return {name: rounded(value, 6) for name, value in rates.items()}


def assumptions(contents: Contents, waters: Waters, reaches: Sequence[Stretch]) -> Iterator[str]:
    """Where a rate does not carry over exactly."""
    model, rates = contents.settings["reaeration"], contents.rates
    if model.lower() not in _SHARED and not all(it.rates.get("reaeration") for it in reaches):
        known = model.lower() in _WORKED_OUT
        how = (
            "is a fixed rate in each reach, for the model's flow"
            if known
            else "is replaced by the automatic formula"
        )
        yield f"Reaeration by '{model}' {how}."
    thetas = [
        f"{label} {ours:g} (not {rates[f'{name}_theta']:g})"
        for name, (key, label, ours) in _THETAS.items()
        if key in waters.parts and rates[f"{name}_theta"] not in (0, ours)
    ]
    thetas += ["sediment demand 1.06 (not 1)"] * any(it.values["sod"] > 0 for it in reaches)
    if thetas:
        yield f"Rates keep their values at 20 degrees, but take other temperature factors: {', '.join(thetas)}."
    if any(key in waters.parts and rates[its] > 0 for key, its in _TO_THE_BED.values()):
        yield "Losses of nitrate, phosphate and pathogens to the bed are rates for the depth at the model's flow."
    if not all(it.values["dispersion"] > 0 for it in reaches):
        yield "Where the file gives no dispersion there is none. QUAL2Kw mixes each reach fully instead."
    if GENERIC in waters.parts:
        yield f"The generic constituent is the substance '{GENERIC}', in mg/L. It decays, but does not settle."
    if "cod" in waters.parts:
        yield "The generic constituent is COD, which takes no oxygen here."
