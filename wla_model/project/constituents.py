"""What the water carries."""

from dataclasses import dataclass
from typing import ClassVar

from pydantic import field_validator

from wla_model.project.fields import Number, field
from wla_model.project.table import Element


@dataclass(frozen=True)
class Variable:
    """A constituent or another result, with the quantity that gives its unit."""

    key: str
    label: str
    quantity: str = "concentration"

    @property
    def load(self) -> str:
        """The quantity of a flow times this constituent. Only a concentration gives a mass."""
        return {"organisms": "organism_load", "conductivity": "conductivity_flux"}.get(self.quantity, "load")


def _by_key(*variables: Variable) -> dict[str, Variable]:
    return {variable.key: variable for variable in variables}


CONSTITUENTS = _by_key(
    Variable("bod", "BOD"),
    Variable("do", "Dissolved oxygen"),
    Variable("nh4", "Ammonium N"),
    Variable("no3", "Nitrate N"),
    Variable("po4", "Phosphate P"),
    Variable("tss", "Suspended solids"),
    Variable("cod", "COD"),
    Variable("coliform", "Coliform", "organisms"),
    Variable("tds", "Dissolved solids"),
    Variable("conductivity", "Conductivity", "conductivity"),
)

BOD5 = Variable("bod5", "Five-day BOD")
"""A source's `quality` and `series` may hold this in place of `bod`."""

RIVER_RESULTS = _by_key(
    Variable("flow_m3s", "Flow", "flow"),
    Variable("depth_m", "Depth", "length"),
    Variable("velocity_m_s", "Velocity", "velocity"),
    Variable("travel_days", "Travel time", "days"),
    Variable("bed_m", "Bed level", "length"),
    Variable("level_m", "Water surface", "length"),
    Variable("do_saturation", "DO saturation"),
    Variable("wqi", "Water quality index", "number"),
)
"""The results of a simulation besides the constituents."""


class Substance(Element):
    """A user-defined constituent, conservative or with first-order decay. Its name is its key."""

    table: ClassVar[str] = "substances"

    decay_per_day: Number = field("Decay", 0.0, "rate", ge=0, le=1000, help="At 20 °C. Zero is conservative.")
    theta: Number = field(
        "Temperature factor", 1.0, ge=0.8, le=1.3, help="The rate grows by this factor per °C."
    )

    @field_validator("id")
    @classmethod
    def _is_free(cls, name: str) -> str:
        if name in {*CONSTITUENTS, *RIVER_RESULTS, BOD5.key, "temperature_c"}:
            raise ValueError(f"'{name}' is built in; choose another name")
        return name
