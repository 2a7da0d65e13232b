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
