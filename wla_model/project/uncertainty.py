"""Which inputs are uncertain, and how they are sampled."""

from collections.abc import Mapping
from typing import Literal, Self

from pydantic import model_validator

from wla_model.project.fields import Flag, Name, Number, Record, Whole, field
from wla_model.project.problems import Ref
from wla_model.project.scenarios import SCALED_RATES
from wla_model.project.settings import MAX_TEMPERATURE

FLOW, TEMPERATURE, DECAY = "flow_m3s", "temperature_c", "decay_per_day"
MAX_INPUTS = 1000
MAX_SHARE = 10.0

Holder = Literal["inflows", "outfalls", "diffuse", "withdrawals", "reaches", "substances"]

TABLES: Mapping[Holder, str] = {
    "inflows": "nodes",
    "outfalls": "outfalls",
    "diffuse": "reaches",
    "withdrawals": "withdrawals",
    "reaches": "reaches",
    "substances": "substances",
}
"""The project's table in which the elements of each holder stand."""

OWN_KEYS: Mapping[Holder, tuple[str, ...]] = {
    "withdrawals": (FLOW,),
    "reaches": (TEMPERATURE, *SCALED_RATES),
    "substances": (DECAY,),
}
"""What can vary. The other holders are sources, with a flow and constituents."""

DISTRIBUTIONS = {name: name.capitalize() for name in ("normal", "lognormal", "uniform", "triangular")}


class UncertainInput(Record):
    """A distribution about the river's own value. Its widths are shares of that value, or °C of temperature."""

    of: Holder = field("Of")
    key: Name = field("Input")
    element: Name | None = field("Where", None, empty="all", help="One element, or all of its kind.")
    together: Flag = field(
        "Together", True, help="Yes: all are high or low at once. No: each varies by itself."
    )
    distribution: Literal["normal", "lognormal", "uniform", "triangular"] = field(
        "Distribution",
        "normal",
        choices=DISTRIBUTIONS,
        help="The river's own value is the mean of a normal or lognormal one, and a triangle's peak.",
    )
    sd: Number | None = field(
        "Standard deviation", None, gt=0, le=MAX_TEMPERATURE, help="Of a normal or lognormal distribution."
    )
    below: Number | None = field(
        "Below", None, ge=0, le=MAX_TEMPERATURE, help="How far a uniform or triangular one reaches down."
    )
    above: Number | None = field(
        "Above", None, ge=0, le=MAX_TEMPERATURE, help="How far a uniform or triangular one reaches up."
    )

    @property
    def is_shift(self) -> bool:
        """Whether a sample is added to the value. Otherwise it multiplies it."""
        return self.key == TEMPERATURE

    @property
    def is_bounded(self) -> bool:
        """Whether `below` and `above` give its width, and not `sd`."""
        return self.distribution in ("uniform", "triangular")

    @property
    def ref(self) -> Ref | None:
        """Its element, if it has just one."""
        return None if self.element is None else Ref(TABLES[self.of], self.element)

    @model_validator(mode="after")
    def _sound(self) -> Self:
        if self.key not in OWN_KEYS.get(self.of, (self.key,)) or (self.is_shift and self.of != "reaches"):
            known = ", ".join(OWN_KEYS.get(self.of, (FLOW, "or a constituent")))
            raise ValueError(f"has the key '{self.key}', but those of {self.of} are: {known}")
        given = [value is not None for value in (self.sd, self.below, self.above)]
        if given != [not self.is_bounded, self.is_bounded, self.is_bounded]:
            wanted = "below and above, and no sd" if self.is_bounded else "sd, and no below or above"
            raise ValueError(f"needs {wanted}, since it is {self.distribution}")
        widest = max(self.sd or 0, self.below or 0, self.above or 0)
        if not widest:
            raise ValueError("needs to reach below or above the river's value")
        if self.is_shift and self.distribution == "lognormal":
            raise ValueError("cannot be lognormal, since it is a temperature")
        if not self.is_shift and (self.below or 0) > 1:
            raise ValueError("cannot reach more than 100% below the river's value")
        if not self.is_shift and widest > MAX_SHARE:
            raise ValueError(f"cannot be wider than {MAX_SHARE:g} times the river's value")
        return self


class Uncertainty(Record):
    """Which inputs are uncertain, and how they are sampled."""

    inputs: tuple[UncertainInput, ...] = field("Inputs", (), shape="hidden", max_length=MAX_INPUTS)
    samples: Whole = field(
        "Samples", 500, ge=10, le=100_000, help="Four times as many halve the sampling error."
    )
    seed: Whole = field("Seed", 1, ge=0, le=2**31 - 1, help="The same seed gives the same samples.")

    def following(self, moves: Mapping[Ref, str | None]) -> Self:
        """These settings after elements were renamed, or removed where the new name is None."""
        inputs = tuple(moved for item in self.inputs if (moved := _moved(item, moves)))
        return self if inputs == self.inputs else self.model_copy(update={"inputs": inputs})


def _moved(item: UncertainInput, moves: Mapping[Ref, str | None]) -> UncertainInput | None:
    """An input follows its element, and the substance that is its key."""
    substance = None if item.of in OWN_KEYS else Ref("substances", item.key)
    refs = {"element": item.ref, "key": substance}
    names = {name: moves[ref] for name, ref in refs.items() if ref and ref in moves}
    return None if None in names.values() else item.model_copy(update=names)
