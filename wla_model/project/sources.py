"""Water that enters the river: its flow and quality, and how it is treated."""

from itertools import pairwise
from operator import not_
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, model_validator

from wla_model.project.fields import Flag, Name, Number, Record, field
from wla_model.project.months import NAMES

MAX_FLOW = 1e6

Concentration = Annotated[Number, Field(ge=0, le=1e12)]


def _rising(rows: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    for row, (before, after) in enumerate(pairwise(rows), 2):
        if after[0] <= before[0]:
            raise ValueError(
                f"must rise in its first column, but row {row} has {after[0]:g} after {before[0]:g}"
            )
    return rows


Series = Annotated[
    tuple[tuple[Annotated[Number, Field(ge=-1e6, le=1e6)], Concentration], ...],
    Field(min_length=1),
    AfterValidator(_rising),
]
CostCurve = Annotated[
    tuple[tuple[Annotated[Number, Field(ge=0, le=1)], Annotated[Number, Field(ge=0, le=1e15)]], ...],
    AfterValidator(_rising),
]


def series_field(what: str) -> Any:
    """The declaration of a record's `series`."""
    text = f"Rows of day and value for {what}. A time run uses them in place of the steady values."
    return field("Time series", {}, shape="series", help=text, advanced=True)


def estimated_field(what: str) -> Any:
    """The declaration of a record's `estimated`. A file holds it only where it is true."""
    text = f"An import estimated {what}. Typing a value turns this off."
    return field("Estimated", False, help=text, advanced=True, exclude_if=not_)


class Source(Record):
    """The fields that inflows, outfalls and diffuse inflows share."""

    flow_m3s: Number = field("Flow", quantity="flow", ge=0, le=MAX_FLOW)
    quality: dict[str, Concentration] = field(
        "Quality",
        {},
        "constituent",
        help="Before any treatment. BOD is ultimate carbonaceous BOD. What is left out is zero, "
        "except dissolved oxygen, which is then saturated.",
    )
    bod_ratio: Number = field(
        "Ultimate / five-day BOD",
        1.46,
        ge=1,
        le=20,
        advanced=True,
        help="Used where BOD is entered as five-day BOD. 1.46 is a bottle rate of 0.23 a day.",
    )
    series: dict[str, Series] = series_field("the flow or a constituent")
    estimated: Flag = estimated_field("the flow")

    @model_validator(mode="after")
    def _one_bod(self) -> Self:
        if {"bod", "bod5"} <= {*self.quality, *self.series}:
            raise ValueError("has both ultimate BOD (bod) and five-day BOD (bod5); keep one")
        return self

    def concentration(self, key: str) -> float | None:
        """The untreated concentration in mg/L, with five-day BOD converted, or None if it is not given."""
        if key == "bod" and "bod5" in self.quality:
            return self.quality["bod5"] * self.bod_ratio
        return self.quality.get(key)


class Inflow(Source):
    """A headwater, or a tributary that is not drawn."""


class Diffuse(Source):
    """Water that enters or leaves evenly along a reach."""

    flow_m3s: Number = field(
        "Flow",
        quantity="flow",
        ge=-MAX_FLOW,
        le=MAX_FLOW,
        help="The total over the reach. A negative flow is a loss, which leaves with the river's quality.",
    )


class Removal(Record):
    """The share of a constituent that treatment removes, and the range that a study may choose from."""

    current: Number = field("Current", 0.0, "fraction", ge=0, le=1, help="What a simulation applies.")
    min: Number = field("Least", 0.0, "fraction", ge=0, le=1, help="The least that a study may ask for.")
    max: Number | None = field(
        "Most",
        None,
        "fraction",
        ge=0,
        le=1,
        empty="end of the cost curve",
        help="The most that a study may ask for.",
    )
    step: Number | None = field(
        "Step",
        None,
        "fraction",
        ge=1e-4,
        le=1,
        empty="continuous",
        help="Levels run from the least in these steps.",
    )
    cost: CostCurve = field(
        "Cost curve",
        (),
        shape="curve",
        parts=(("Removal", "fraction"), ("Cost", "cost")),
        help="Interpolated linearly. It need not be convex, but must cover the range from least to most.",
    )

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.max is not None and self.min > self.max:
            raise ValueError(f"has its least removal ({self.min:.0%}) above its most ({self.max:.0%})")
        return self

    @property
    def upper(self) -> float:
        """The most that a study may ask for."""
        if self.max is not None:
            return self.max
        return max(self.min, self.cost[-1][0]) if self.cost else 1.0


class Bounds(Record):
    """A standard for one constituent."""

    min: Concentration | None = field("At least", None, "constituent", empty="none")
    max: Concentration | None = field("At most", None, "constituent", empty="none")

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError(f"has its min ({self.min:g}) above its max ({self.max:g})")
        return self


def _ordered_pair(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] > pair[1]:
        raise ValueError(f"has its least ({pair[0]:g}) above its most ({pair[1]:g})")
    return pair


Limits = Annotated[tuple[Concentration, Concentration], AfterValidator(_ordered_pair)]


_Monthly = Annotated[Number, Field(ge=0, le=5000)]


class Pond(Record):
    """An evaporation pond, to which a seasonal study may divert some of an outfall's water."""

    max_diverted: Number = field("Most that is diverted", 0.75, "fraction", gt=0, le=1)
    depth_m: Number = field("Greatest depth", 2.0, "length", ge=0.01, le=100)
    construction_per_km2: Number = field(
        "Construction of 1 km²",
        1.0,
        "capital",
        gt=0,
        le=1e15,
        help="Paid once. The interest rate and life of plant options make it a yearly cost.",
    )
    infiltration_mm: Number = field("Infiltration", 0.0, "monthly_depth", ge=0, le=5000)
    evaporation_mm: Annotated[tuple[_Monthly, ...], Field(min_length=12, max_length=12)] = field(
        "Evaporation",
        (100.0,) * 12,
        shape="numbers",
        parts=tuple((name, "monthly_depth") for name in NAMES),
        help="Less any rain.",
    )


class Plant(Record):
    """One way to treat an outfall's water."""

    name: Name = field("Name")
    removal: dict[str, Annotated[Number, Field(ge=0, le=1)]] = field("Removal", {}, "fraction")
    construction: Number = field("Construction", 0.0, "capital", ge=0, le=1e15, help="Paid once.")
    operation: Number = field("Operation", 0.0, "cost", ge=0, le=1e15, help="Each year.")
    maintenance: Number = field("Maintenance", 0.0, "cost", ge=0, le=1e15, help="Each year.")

    def yearly(self, recovery: float) -> float:
        """Its cost a year, given the capital recovery factor."""
        return self.construction * recovery + self.operation + self.maintenance

    @model_validator(mode="after")
    def _removable(self) -> Self:
        if "do" in self.removal:
            raise ValueError("cannot remove dissolved oxygen")
        return self
