"""What was measured in the river."""

from typing import ClassVar, NamedTuple, Self

from pydantic import model_validator

from wla_model.project.elements import Placed
from wla_model.project.fields import Name, Number, field
from wla_model.project.settings import MAX_TEMPERATURE
from wla_model.project.sources import MAX_FLOW, Concentration


class Reading(NamedTuple):
    """A measured value, or the detection limit that it lay `below`."""

    value: float
    below: bool = False


class Observation(Placed):
    """One sample at one place. It is set beside the results, and changes none of them."""

    table: ClassVar[str] = "observations"

    survey: Name = field("Survey", "Survey 1", help="The samples of one survey saw one state of the river.")
    quality: dict[str, Concentration] = field(
        "Measured",
        {},
        "constituent",
        help="BOD is ultimate carbonaceous BOD, unless entered as five-day BOD.",
    )
    below: dict[str, Concentration] = field(
        "Less than", {}, "constituent", help="The detection limit of what was not detected."
    )
    bod_ratio: Number = field(
        "Ultimate / five-day BOD", 1.46, ge=1, le=20, advanced=True, help="Used for five-day BOD."
    )
    flow_m3s: Number | None = field("Flow", None, "flow", ge=0, le=MAX_FLOW, empty="not measured")
    temperature_c: Number | None = field(
        "Water temperature", None, "temperature", ge=0, le=MAX_TEMPERATURE, empty="not measured"
    )

    @model_validator(mode="after")
    def _one_value(self) -> Self:
        if twice := self.quality.keys() & self.below.keys():
            raise ValueError(f"has both a value and a detection limit for {min(twice)}; keep one")
        if {"bod", "bod5"} <= {*self.quality, *self.below}:
            raise ValueError("has both ultimate BOD (bod) and five-day BOD (bod5); keep one")
        return self

    def readings(self) -> dict[str, Reading]:
        """What was measured, by the key of the result that it compares with. Five-day BOD is made ultimate."""
        found = {key: Reading(value) for key, value in self.quality.items()}
        found |= {key: Reading(limit, below=True) for key, limit in self.below.items()}
        if five_day := found.pop("bod5", None):
            found["bod"] = five_day._replace(value=five_day.value * self.bod_ratio)
        return found if self.flow_m3s is None else found | {"flow_m3s": Reading(self.flow_m3s)}
