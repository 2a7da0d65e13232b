"""How an allocation becomes a permit, and what a study holds back from the dischargers."""

from typing import Literal

from wla_model.project.fields import Flag, Number, Record, Whole, field


class Effluent(Record):
    """What a permit needs to know of one outfall. What is left empty comes from the permit's settings."""

    cv: Number | None = field(
        "Coefficient of variation", None, ge=0, le=5, empty="as the permit", help="Of its daily values."
    )
    samples: Whole | None = field("Samples a month", None, ge=1, le=31, empty="as the permit")


class Permit(Record):
    """The settings of the permit table (EPA 1991)."""

    basis: Literal["chronic", "acute", "monthly"] = field(
        "The allocation holds as",
        "chronic",
        choices={
            "chronic": "A four-day mean (chronic)",
            "acute": "A daily value (acute)",
            "monthly": "The monthly average limit",
        },
        help="Over how long the effluent may average out to its allowed concentration.",
    )
    cv: Number = field(
        "Coefficient of variation",
        0.6,
        ge=0,
        le=5,
        help="Of the daily effluent values. EPA advises 0.6 where there are fewer than ten.",
    )
    samples: Whole = field("Samples a month", 4, ge=1, le=31, help="The monthly average is their mean.")
    five_day: Flag = field(
        "Give BOD as five-day BOD", True, help="By each outfall's ratio of ultimate to five-day BOD."
    )


class Margins(Record):
    """What a study holds back from the dischargers."""

    safety: Number = field(
        "Margin of safety",
        0.0,
        "fraction",
        ge=0,
        le=0.9,
        help="The share of the total load that is given to no one. The river must take it on top of the rest.",
    )
    growth: Number = field(
        "Reserve for growth",
        0.0,
        "fraction",
        ge=0,
        le=10,
        help="The river must still take the outfalls' allowed loads when each has grown by this much.",
    )

    @property
    def on_inflows(self) -> float:
        """The factor on the load of a headwater, a tributary or a diffuse inflow."""
        return 1 / (1 - self.safety)

    @property
    def on_outfalls(self) -> float:
        """The factor on an outfall's load."""
        return (1 + self.growth) * self.on_inflows
