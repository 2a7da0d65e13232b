"""What holds for the whole river: conditions, rates and the options of the simulation."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from numbers import Real
from typing import Annotated, Any, Literal

from pydantic import PlainValidator, field_validator

from wla_model.project.fields import Flag, Number, Record, field
from wla_model.project.sources import Series, series_field

MAX_TEMPERATURE = 45.0

REAERATION = {
    "oconnor_dobbins": "O'Connor-Dobbins",
    "churchill": "Churchill",
    "owens_gibbs": "Owens-Gibbs",
    "automatic": "Automatic",
}
DISPERSION = {
    "seo_cheong": "Seo-Cheong",
    "fischer_1967": "Fischer (1967)",
    "fischer_1979": "Fischer et al. (1979)",
    "mcquivey_keefer": "McQuivey-Keefer",
}


def _number_or(names: Mapping[str, str], most: float) -> PlainValidator:
    def check(value: Any) -> float | str:
        if isinstance(value, str) and value in names:
            return value
        if isinstance(value, Real) and not isinstance(value, bool) and not value < 0 and value <= most:
            return float(value)
        raise ValueError(
            f"must be a number from 0 to {most:g} or one of {', '.join(names)}, not {value!r:.40}"
        )

    return PlainValidator(check)


Reaeration = Annotated[float | str, _number_or(REAERATION, 1000)]
Dispersion = Annotated[float | str, _number_or(DISPERSION, 1e5)]


class Conditions(Record):
    """The weather and the water."""

    temperature_c: Number = field("Water temperature", 20.0, "temperature", ge=0, le=MAX_TEMPERATURE)
    do_saturation_mg_l: Number | None = field(
        "DO saturation", None, "concentration", ge=1, le=25, empty="by formula"
    )
    saturation_formula: Literal["apha", "maeda"] = field(
        "Saturation formula", "apha", choices={"apha": "APHA", "maeda": "Maeda (2002)"}, advanced=True
    )
    elevation_m: Number = field(
        "Elevation", 0.0, "length", ge=-500, le=6000, help="Thin air lowers saturation."
    )
    salinity_g_l: Number = field("Salinity", 0.0, "salinity", ge=0, le=60, help="Salt lowers saturation.")
    wind_m_s: Number = field(
        "Wind speed",
        0.0,
        "wind",
        ge=0,
        le=40,
        help="At 10 m. It adds to reaeration where a formula gives that.",
    )
    series: dict[str, Series] = series_field("the temperature")

    @field_validator("series")
    @classmethod
    def _temperatures(cls, series: dict[str, Series]) -> dict[str, Series]:
        for key, rows in series.items():
            if key != "temperature_c":
                raise ValueError(f"has the unknown key '{key}'; only temperature_c can vary")
            if max(value for _, value in rows) > MAX_TEMPERATURE:
                raise ValueError(f"has a temperature above {MAX_TEMPERATURE:g} °C")
        return series


def _rate(label: str, text: str, quantity: str = "rate", *, least: float = 0, advanced: bool = True) -> Any:
    return field(label, None, quantity, ge=least, le=1000, help=text, advanced=advanced, empty="default")


class Rates(Record):
    """Rates at 20 °C. What a reach leaves out comes from the project, and then from `DEFAULT_RATES`."""

    bod_decay_per_day: Number | None = _rate(
        "BOD decay", "Oxidation of BOD, which uses oxygen.", advanced=False
    )
    reaeration: Reaeration | None = field(
        "Reaeration", None, "rate", choices=REAERATION, empty="default", help="A rate, or a formula."
    )
    dispersion: Dispersion | None = field(
        "Dispersion",
        None,
        "dispersion",
        choices=DISPERSION,
        empty="default",
        help="A coefficient, or a formula.",
    )
    fischer_m: Number | None = _rate(
        "Fischer's m", "For Fischer (1967): 50 to 700 in natural streams.", "number"
    )
    reaeration_factor: Number | None = _rate(
        "Reaeration factor", "Multiplies the reaeration, as from a formula.", "number"
    )
    bod_settling_per_day: Number | None = _rate(
        "BOD settling", "Loss of BOD that uses no oxygen.", advanced=False
    )
    bod_source_mg_l_day: Number | None = _rate("BOD source", "Added all along the reach.", "volume_rate")
    sod_g_m2_day: Number | None = _rate(
        "Sediment demand", "Oxygen taken by the bed.", "areal_rate", advanced=False
    )
    photosynthesis_mg_l_day: Number | None = _rate(
        "Net photosynthesis",
        "The daily mean, less respiration; it may be negative.",
        "volume_rate",
        least=-1000,
    )
    nitrification_per_day: Number | None = _rate("Nitrification", "Ammonium to nitrate, which uses oxygen.")
    no3_loss_per_day: Number | None = _rate("Nitrate loss", "Denitrification and uptake.")
    po4_loss_per_day: Number | None = _rate("Phosphate loss", "Settling and uptake.")
    tss_settling_m_day: Number | None = _rate("Solids settling", "The net settling velocity.", "settling")
    cod_decay_per_day: Number | None = _rate("COD decay", "Its oxygen is counted under BOD, not here.")
    coliform_decay_per_day: Number | None = _rate("Coliform die-off", "First-order die-off.")


DEFAULT_RATES: Mapping[str, float | str] = dict.fromkeys(Rates.model_fields, 0.0) | {
    "bod_decay_per_day": 0.3,
    "reaeration": "oconnor_dobbins",
    "reaeration_factor": 1.0,
    "fischer_m": 200.0,
    "nitrification_per_day": 0.3,
    "tss_settling_m_day": 0.2,
    "cod_decay_per_day": 0.1,
    "coliform_decay_per_day": 1.0,
}


class Options(Record):
    """How the river is simulated."""

    oxygen_limited: Flag = field(
        "Oxygen-limited kinetics",
        False,
        help="Oxidation, nitrification and sediment demand slow as oxygen runs out, so it stays above zero. "
        "Studies take longer.",
    )
    refinement: Number = field(
        "Grid refinement",
        1.0,
        ge=0.1,
        le=64,
        advanced=True,
        help="2 gives twice the cells. The default is enough.",
    )


class Timeline(Record):
    """The span of a time run."""

    start_date: str = field(
        "Day 0 is",
        "2001-01-01",
        help="Year, month and day. It places dated series, and a seasonal study's months.",
    )
    duration_days: Number = field("Duration", 7.0, "days", ge=0.001, le=40000)
    step_hours: Number = field(
        "Time step", 0.5, "hours", ge=0.001, le=744, help="A shorter step keeps fronts and pulses sharper."
    )
    initial: Literal["background", "steady"] = field(
        "Start from",
        "background",
        choices={"background": "Background quality", "steady": "Steady state of day 0"},
        help="Background is the natural inflows' water, mixed, with no outfalls and no reactions.",
    )
    interpolation: Literal["linear", "step"] = field(
        "Between rows of a series", "linear", choices={"linear": "Straight line", "step": "Hold the value"}
    )

    @field_validator("start_date")
    @classmethod
    def _is_date(cls, text: str) -> str:
        with suppress(ValueError):
            if re.fullmatch(r"[12][0-9]{3}-[0-9]{2}-[0-9]{2}", text) and date.fromisoformat(text):
                return text
        raise ValueError(f"must be a date as year-month-day, such as 1992-01-31, not {text!r:.40}")


class Backdrop(Record):
    """A map behind the canvas, held in the project so that it travels with it."""

    image: str = field("Image", shape="hidden", max_length=28_000_000, help="A PNG or JPEG file in base 64.")
    x: Number = field("Left edge", 0.0, "length", ge=-1e9, le=1e9)
    y: Number = field("Top edge", 0.0, "length", ge=-1e9, le=1e9)
    pixel_m: Number = field("Size of a pixel", 10.0, "length", ge=1e-4, le=1e6)
    opacity: Number = field("Opacity", 0.6, "fraction", ge=0, le=1)


class Economics(Record):
    """How a plant's construction becomes a yearly cost."""

    interest: Number = field("Interest rate", 0.05, "fraction", ge=0, le=1, help="A year.")
    life_years: Number = field("Life in years", 25.0, ge=1, le=200)

    @property
    def recovery(self) -> float:
        """The capital recovery factor, i / (1 - (1 + i)^-n)."""
        if self.interest < 1e-12:
            return 1 / self.life_years
        return self.interest / -math.expm1(-self.life_years * math.log1p(self.interest))
