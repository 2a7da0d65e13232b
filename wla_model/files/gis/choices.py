"""All that the user may decide about a GIS import, and the best guesses for it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from wla_model.files.gis.columns import MEANINGS, Column, guess_columns
from wla_model.files.gis.layers import Layer
from wla_model.project.fields import Number, Record, field
from wla_model.project.geometry import Point


class Shaping(Record):
    """How lines become a network, and points find their reaches."""

    snap_m: Number = field(
        "Snap within",
        5.0,
        "length",
        ge=0,
        le=5000,
        help="A loose end this near to a line joins it, unless columns give the nodes or the next line.",
    )
    directions: Literal["automatic", "drawn", "outlet"] = field(
        "Directions",
        "automatic",
        choices={"automatic": "Automatic", "drawn": "As in the file", "outlet": "Towards one outlet"},
        help="Automatic trusts the file's topology, and otherwise leads each piece to one outlet.",
    )
    merge_m: Number = field(
        "Merge reaches under", 0.0, "length", ge=0, le=1e6, help="Each joins the reach above it."
    )
    within_m: Number = field(
        "Points within", 1000.0, "length", ge=0, le=1e7, help="A point further from every reach is left out."
    )


class Estimates(Record):
    """How flows and channels are estimated."""

    flow_share: Number = field(
        "Share of mean flow",
        1.0,
        "fraction",
        ge=0.001,
        le=10,
        help="Lower it for a low flow. Channels stay as they are.",
    )
    runoff_mm: Number = field(
        "Mean runoff",
        25.0,
        "monthly_depth",
        ge=0.01,
        le=2000,
        help="Turns drainage area into flow where no column gives it.",
    )
    strip_m: Number = field(
        "Width drained",
        1000.0,
        "distance",
        ge=1,
        le=1e6,
        help="With no drainage areas, each line drains a strip this wide.",
    )
    width_m: Number = field(
        "Width at 1 m³/s", 7.2, "length", ge=1, le=50, help="It grows with the mean flow to the power 0.5."
    )
    depth_m: Number = field(
        "Depth at 1 m³/s",
        0.27,
        "length",
        ge=0.05,
        le=5,
        help="It grows with the mean flow to the power 0.39.",
    )


@dataclass(frozen=True)
class Use:
    """What a layer becomes: one of the tables in `MEANINGS`, or nothing if `role` is empty."""

    layer: Layer
    role: str
    columns: Mapping[str, Column]
    crs: str = ""  # in place of the file's own

    def with_column(self, key: str, column: Column | None) -> "Use":
        """With another column for a meaning, or with none."""
        columns = {**self.columns, key: column}
        return replace(
            self, columns={key: found for key in MEANINGS[self.role] if (found := columns.get(key))}
        )


@dataclass(frozen=True)
class Choices:
    """Points are in the drawing's coordinates. `keep` is "all", "largest", or "piece" or "above" with `at`."""

    uses: Sequence[Use]
    shaping: Shaping = Shaping()  # noqa: RUF009
    estimates: Estimates = Estimates()  # noqa: RUF009
    outlets: Sequence[Point] = ()
    keep: str = "all"
    at: Point | None = None
    unread: Sequence[str] = ()  # sentences on what the files hold besides


_RIVERS = "flowline|river|stream|reach|water|channel|hydro"
_POINTS = {
    "": "^nodes$|^weirs$|^observations$|^nhd|^hydro_?n",
    "outfalls": "outfall|discharger|npdes|wwt|plant|effluent|sew|potw|waste|facilit",
    "withdrawals": "withdraw|intake|abstraction",
    "checkpoints": "check|station|monitor|gau?ge|sampl",
}


def use_as(layer: Layer, role: str, crs: str = "") -> Use:
    """A layer in a role, with its likely columns."""
    return Use(layer, role, guess_columns(layer, role) if role else {}, crs)


def guess_uses(layers: Sequence[Layer]) -> list[Use]:
    """Of each file's lines the likeliest layer is the river. Points go by their layer's name and columns."""

    def river_like(layer: Layer) -> tuple[bool, int]:
        return bool(re.search(_RIVERS, layer.name.lower())), len(layer.shapes)

    lines = sorted((layer for layer in layers if layer.is_lines), key=river_like)
    rivers = {layer.source: layer for layer in lines}.values()
    if any("flowline" in layer.name.lower() for layer in lines):  # NHD's other lines are dams and shores.
        rivers = {layer.source: layer for layer in lines if "flowline" in layer.name.lower()}.values()
    return [
        use_as(it, ("reaches" if it in rivers else "") if it.is_lines else _point_role(it)) for it in layers
    ]


def _point_role(layer: Layer) -> str:
    for role, pattern in _POINTS.items():
        if re.search(pattern, layer.name.lower()):
            return role
    return "outfalls" if guess_columns(layer, "outfalls").keys() - {"name", "do"} else "checkpoints"
