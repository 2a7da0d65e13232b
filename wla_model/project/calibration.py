"""Which rates are fitted to the observations, the river during each survey, and the fit that was applied."""

from collections.abc import Mapping
from typing import Self, TypeVar

from pydantic import model_validator

from wla_model.project.fields import Flag, Name, Number, Record, Whole, field
from wla_model.project.problems import Ref
from wla_model.project.scenarios import InflowChanges
from wla_model.project.settings import MAX_TEMPERATURE

Value = TypeVar("Value")

RANGES: Mapping[str, tuple[str | None, float, float]] = {
    "bod_decay_per_day": ("bod", 0.02, 4.0),
    "reaeration_factor": ("do", 0.1, 5.0),
    "reaeration": ("do", 0.02, 50.0),
    "bod_settling_per_day": ("bod", 0.0, 2.0),
    "sod_g_m2_day": ("do", 0.0, 10.0),
    "photosynthesis_mg_l_day": ("do", -10.0, 10.0),
    "bod_source_mg_l_day": ("bod", 0.0, 10.0),
    "nitrification_per_day": ("nh4", 0.0, 5.0),
    "no3_loss_per_day": ("no3", 0.0, 2.0),
    "po4_loss_per_day": ("po4", 0.0, 2.0),
    "tss_settling_m_day": ("tss", 0.0, 5.0),
    "cod_decay_per_day": ("cod", 0.0, 2.0),
    "coliform_decay_per_day": ("coliform", 0.0, 10.0),
    "dispersion": (None, 0.0, 1000.0),
}
"""The rates that can be fitted: the constituent that each needs, and its bounds where none are given."""

DECAY = "decay_per_day"
"""The rate of a substance."""

_DECAY_RANGE = (None, 0.0, 10.0)


class FreeRate(Record):
    """A rate that the fit may change."""

    rate: Name = field("Rate", help="A key of the rates, or decay_per_day with a substance.")
    substance: Name | None = field("Substance", None, shape="hidden")
    by_group: Flag = field(
        "By group", False, help="One value for each group of reaches, in place of one for them all."
    )
    min: Number | None = field("Least", None, ge=-1000, le=1e5, empty="the usual bound")
    max: Number | None = field("Most", None, ge=-1000, le=1e5, empty="the usual bound")

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.substance is not None and (self.rate != DECAY or self.by_group):
            raise ValueError(f"must have the rate {DECAY}, and not by group, since it names a substance")
        if self.substance is None and self.rate not in RANGES:
            raise ValueError(f"has the unknown rate {self.rate!r:.40}; the rates are {', '.join(RANGES)}")
        low, high = self.bounds
        if low >= high:
            raise ValueError("must have a least value below its most")
        return self

    @property
    def bounds(self) -> tuple[float, float]:
        """The least and the most that the fit may choose."""
        _, low, high = RANGES.get(self.rate, _DECAY_RANGE)
        return low if self.min is None else self.min, high if self.max is None else self.max


class Survey(Record):
    """How the samples of one survey are used, and where the river then differed from the project."""

    held_out: Flag = field("Held out", False, help="The fit does not see this survey, which then tests it.")
    scenario: Name | None = field(
        "Scenario",
        None,
        refers_to="scenarios",
        empty="none",
        help="The state of the river, before the changes that the survey makes itself.",
    )
    temperature_c: Number | None = field(
        "Water temperature",
        None,
        "temperature",
        ge=0,
        le=MAX_TEMPERATURE,
        empty="the scenario's, else the samples' mean, else the river's",
    )
    inflows: dict[str, InflowChanges] = field("Inflows", {}, shape="hidden", help="By node.")
    outfalls: dict[str, InflowChanges] = field(
        "Outfalls", {}, shape="hidden", help="Quality is as discharged, after any treatment."
    )


class Estimate(Record):
    """A fitted rate at 20 °C, with the ends of its 95% interval."""

    rate: Name
    substance: Name | None = None
    group: Name | None = None
    label: str  # of the rate and its reaches
    quantity: str  # which gives its unit
    before: Number
    value: Number
    low: Number
    high: Number


class Agreement(Record):
    """How well one result matches its measured values, in one survey, or in all that are fitted or held out.

    Bias is simulated less observed. Non-detects are only counted. A figure that is not defined is None.
    """

    key: Name
    survey: Name | None = None
    held_out: Flag = False
    count: Whole
    non_detects: Whole = 0
    rmse: Number | None = None
    bias: Number | None = None
    nse: Number | None = None


class Fit(Record):
    """The result of a calibration. `before` and `after` have the same rows."""

    rates: tuple[Estimate, ...]
    before: tuple[Agreement, ...]
    after: tuple[Agreement, ...]
    warnings: tuple[str, ...] = ()
    inputs_hash: str  # of all that it depends on, with its rates in place
    version: str


def _moved(by_name: Mapping[str, Value], kind: str, moves: Mapping[Ref, str | None]) -> dict[str, Value]:
    named = ((moves.get(Ref(kind, name), name), value) for name, value in by_name.items())
    return {name: value for name, value in named if name is not None}


class Calibration(Record):
    """The set-up, and the last fit that was applied. A survey that is not listed has the defaults."""

    rates: tuple[FreeRate, ...] = field("Rates to fit", (), shape="hidden")
    surveys: dict[str, Survey] = field("Surveys", {}, shape="hidden")
    fit: Fit | None = field("Applied fit", None, shape="hidden")

    @model_validator(mode="after")
    def _each_once(self) -> Self:
        if len({(one.rate, one.substance) for one in self.rates}) < len(self.rates):
            raise ValueError("has the same rate twice")
        return self

    def following(self, moves: Mapping[Ref, str | None]) -> Self:
        """These settings after elements were renamed, or removed where the new name is None."""

        def moved(kind: str, name: str | None) -> str | None:
            return name and moves.get(Ref(kind, name), name)

        rates = tuple(
            one.model_copy(update={"substance": name})
            for one in self.rates
            if (name := moved("substances", one.substance)) or not one.substance
        )
        surveys = {
            name: one.model_copy(
                update={
                    "scenario": moved("scenarios", one.scenario),
                    "inflows": _moved(one.inflows, "nodes", moves),
                    "outfalls": _moved(one.outfalls, "outfalls", moves),
                }
            )
            for name, one in self.surveys.items()
        }
        return self.model_copy(update={"rates": rates, "surveys": surveys})
