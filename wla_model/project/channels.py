"""The four ways to say how deep and fast a reach runs."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from wla_model.project.fields import Flag, Number, Record, field
from wla_model.project.sources import estimated_field


class Measured(Record):
    """A surveyed depth and area, which hold at any flow."""

    title: ClassVar[str] = "Measured"

    kind: Literal["measured"] = "measured"
    depth_m: Number = field("Mean depth", quantity="length", ge=0.001, le=1000)
    area_m2: Number = field("Flow area", quantity="area", ge=1e-4, le=1e7)


class Rating(Record):
    """Velocity and depth as power laws of the flow, with coefficients for m³/s, m/s and m."""

    title: ClassVar[str] = "Rating curves"

    kind: Literal["rating"] = "rating"
    velocity_coefficient: Number = field(
        "Velocity at 1 m³/s", quantity="velocity", ge=1e-4, le=20, help="a in U = a Q^b, with Q in m³/s."
    )
    velocity_exponent: Number = field("Velocity exponent", ge=0, le=1, help="b in U = a Q^b; often near 0.4.")
    depth_coefficient: Number = field(
        "Depth at 1 m³/s", quantity="length", ge=0.001, le=100, help="c in H = c Q^d, with Q in m³/s."
    )
    depth_exponent: Number = field("Depth exponent", ge=0, le=1, help="d in H = c Q^d; often near 0.4.")
    estimated: Flag = estimated_field("this channel")


class Trapezoid(Record):
    """A trapezoidal section with Manning's friction. The slope comes from the nodes' bed levels."""

    bottom_width_m: Number = field("Bottom width", quantity="length", ge=0, le=1e6)
    side_slope: Number = field(
        "Side slope", 0.0, ge=0, le=100, help="Horizontal per vertical; 0 is a rectangle."
    )
    n: Number = field(
        "Manning's n", ge=0.001, le=1, help="About 0.03 for a clean river, 0.05 with weeds and stones."
    )

    @model_validator(mode="after")
    def _has_width(self) -> Self:
        if self.bottom_width_m < 0.01 and self.side_slope < 0.01:
            raise ValueError("needs a bottom width or a side slope of at least 0.01")
        return self


class Uniform(Trapezoid):
    """Manning's normal depth."""

    title: ClassVar[str] = "Uniform flow"

    kind: Literal["uniform"] = "uniform"


class Backwater(Trapezoid):
    """Gradually varied flow, controlled by the water level downstream."""

    title: ClassVar[str] = "Backwater"

    kind: Literal["backwater"] = "backwater"


Channel = Annotated[Uniform | Backwater | Measured | Rating, Field(discriminator="kind")]

TYPICAL: dict[str, Uniform | Backwater | Measured | Rating] = {
    "uniform": Uniform(bottom_width_m=15, side_slope=2, n=0.035),
    "backwater": Backwater(bottom_width_m=15, side_slope=2, n=0.035),
    "measured": Measured(depth_m=1.5, area_m2=30),
    "rating": Rating(
        velocity_coefficient=0.2, velocity_exponent=0.4, depth_coefficient=0.45, depth_exponent=0.45
    ),
}
"""A middling channel of each kind, to start from."""
