"""The elements of a river network."""

from typing import Annotated, ClassVar

from pydantic import Field, field_validator

from wla_model.project.channels import Channel
from wla_model.project.fields import Flag, Name, Number, field
from wla_model.project.permits import Effluent
from wla_model.project.settings import MAX_TEMPERATURE, Rates
from wla_model.project.sources import (
    MAX_FLOW,
    Bounds,
    Diffuse,
    Inflow,
    Limits,
    Plant,
    Pond,
    Removal,
    Series,
    Source,
    series_field,
)
from wla_model.project.table import Element

MAX_LENGTH = 1e7

Coordinate = Annotated[Number, Field(ge=-1e9, le=1e9)]


class Node(Element):
    """A headwater, junction or outlet. `x` (east) and `y` (north) only place it on the canvas."""

    table: ClassVar[str] = "nodes"

    x: Number = field("East", 0.0, "length", ge=-1e9, le=1e9, advanced=True)
    y: Number = field("North", 0.0, "length", ge=-1e9, le=1e9, advanced=True)
    bed_m: Number | None = field(
        "Bed level",
        None,
        "length",
        ge=-1e4,
        le=1e4,
        empty="not known",
        help="Bed levels give the reaches' slopes.",
    )
    depth_m: Number | None = field(
        "Control depth",
        None,
        "length",
        ge=0.001,
        le=1000,
        empty="normal depth",
        help="At an outlet: the depth that a dam, lake or sea holds. It acts on backwater channels.",
    )
    inflow: Inflow | None = field(
        "Inflow", None, help="A headwater's flow, or a tributary that is not drawn."
    )


class Reach(Element):
    """A stretch of channel between two nodes."""

    table: ClassVar[str] = "reaches"

    from_node: Name = field("From", alias="from", refers_to="nodes")
    to_node: Name = field("To", alias="to", refers_to="nodes")
    length_m: Number = field("Length", quantity="distance", ge=0.01, le=MAX_LENGTH)
    length_follows_drawing: Flag = field(
        "Length follows drawing",
        False,
        help="Typing a length turns this off, and the drawing is then a sketch.",
    )
    bends: tuple[tuple[Coordinate, Coordinate], ...] = field("Bends", (), shape="hidden")
    channel: Channel = field("Channel")
    split_fraction: Number | None = field(
        "Share of the flow",
        None,
        "fraction",
        gt=0,
        le=1,
        empty="by water level",
        advanced=True,
        help="Where the river divides at this reach's upstream node: the share that takes this branch.",
    )
    temperature_c: Number | None = field(
        "Water temperature",
        None,
        "temperature",
        ge=0,
        le=MAX_TEMPERATURE,
        empty="as the river",
        advanced=True,
    )
    diffuse: Diffuse | None = field(
        "Diffuse inflow", None, help="Groundwater, runoff or seepage along the reach."
    )
    drainage_m2: Number | None = field(
        "Drainage area",
        None,
        "basin",
        gt=0,
        le=1e13,
        empty="not known",
        advanced=True,
        help="All that drains to its downstream end. A gauge's flow is scaled by it.",
    )
    group: Name | None = field(
        "Group", None, empty="none", advanced=True, help="Calibration can fit one rate for each group."
    )
    rates: Rates = field("Rates", Rates(), help="At 20 °C. What is left empty comes from the river.")
    standards: dict[str, Bounds] = field(
        "Standards", {}, help="Each replaces the river's standard in this reach."
    )


class Placed(Element):
    """An element that stands at a point of a reach."""

    reach: Name = field("Reach", refers_to="reaches")
    at_m: Number = field(
        "Position", quantity="distance", ge=0, le=MAX_LENGTH, help="From the reach's upstream end."
    )


class Outfall(Source, Placed):
    """A discharger."""

    table: ClassVar[str] = "outfalls"

    flow_m3s: Number = field("Flow", quantity="plant_flow", ge=0, le=MAX_FLOW)
    removal: dict[str, Removal] = field(
        "Treatment", {}, help="What is removed now, and what a study may choose."
    )
    plants: tuple[Plant, ...] = field(
        "Plant options", (), shape="hidden", help="Studies choose one of these, in place of the cost curves."
    )
    pond: Pond | None = field(
        "Evaporation pond",
        None,
        advanced=True,
        help="A seasonal study diverts water to it, in place of treatment.",
    )
    limits: dict[str, Limits] = field(
        "Effluent limits",
        {},
        "constituent",
        parts=(("Least", "constituent"), ("Most", "constituent")),
        advanced=True,
        help="The range that load studies choose from. Without one, BOD takes the range of its treatment.",
    )
    permit: Effluent = field("Permit", Effluent(), advanced=True, help="For the limits of the permit table.")
    in_equity: Flag = field(
        "Counts in equity",
        True,
        advanced=True,
        help="Turn this off where the outfall stands for a tributary.",
    )

    @field_validator("plants")
    @classmethod
    def _distinct(cls, plants: tuple[Plant, ...]) -> tuple[Plant, ...]:
        if len({plant.name for plant in plants}) < len(plants):
            raise ValueError("must each have a name of their own")
        return plants

    @field_validator("removal")
    @classmethod
    def _removable(cls, removal: dict[str, Removal]) -> dict[str, Removal]:
        if "do" in removal:
            raise ValueError("cannot remove dissolved oxygen")
        return removal


class Checkpoint(Placed):
    """A place where results are reported and standards are checked. At an outfall it reads the mixed water."""

    table: ClassVar[str] = "checkpoints"

    strict: Flag = field(
        "Strict",
        False,
        advanced=True,
        help="Robust studies may not relax the standards here, in any scenario.",
    )


class Withdrawal(Placed):
    """An intake, which takes water of the river's quality."""

    table: ClassVar[str] = "withdrawals"

    flow_m3s: Number = field("Flow", quantity="plant_flow", ge=0, le=MAX_FLOW)
    series: dict[str, Series] = series_field("the flow")

    @field_validator("series")
    @classmethod
    def _only_flow(cls, series: dict[str, Series]) -> dict[str, Series]:
        if unknown := set(series) - {"flow_m3s"}:
            raise ValueError(f"has the unknown key '{min(unknown)}'; only flow_m3s can vary")
        return series


class Weir(Placed):
    """A weir or dam. It backs up a backwater channel, and the fall aerates the water."""

    table: ClassVar[str] = "weirs"

    height_m: Number = field("Crest height", quantity="length", ge=0.01, le=300, help="Above the bed.")
    width_m: Number | None = field("Crest length", None, "length", ge=0.01, le=1e5, empty="channel width")
    coefficient: Number = field(
        "Discharge coefficient",
        1.7,
        ge=0.5,
        le=3,
        advanced=True,
        help="C in Q = C L H^1.5, for metres and seconds.",
    )
    quality_factor: Number = field(
        "Water quality factor",
        1.25,
        ge=0,
        le=2,
        advanced=True,
        help="a in the aeration formula; less if polluted.",
    )
    shape_factor: Number = field(
        "Weir type factor",
        0.9,
        ge=0,
        le=2,
        advanced=True,
        help="b in the aeration formula; 0 for a low outlet.",
    )
