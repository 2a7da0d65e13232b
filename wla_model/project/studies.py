"""The settings of each kind of study."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self, get_args

from pydantic import Field, field_validator, model_validator

from wla_model.project.fields import Flag, Number, Record, Whole, field
from wla_model.project.methods import (
    METHODS,
    AmosaSettings,
    ExactFrontSettings,
    ExactSettings,
    GaSettings,
    Nsga2Settings,
    SdgaSettings,
)
from wla_model.project.permits import Margins
from wla_model.project.table import Element

Where = Literal["checkpoints", "everywhere", "junctions"]
Weight = Annotated[Number, Field(ge=0, le=1)]


def _where(default: Where, label: str = "Standards apply") -> Any:
    choices = {
        "checkpoints": "At checkpoints",
        "everywhere": "Everywhere",
        "junctions": "Below outfalls and junctions",
    }
    return field(label, default, choices=choices)


def _method(*names: str) -> Any:
    return field("Method", names[0], choices={name: METHODS[name] for name in names})


class Study(Element):
    """A question put to the river. A field named as a method holds that method's settings."""

    table: ClassVar[str] = "studies"
    title: ClassVar[str]
    summary: ClassVar[str]

    kind: str
    method: str
    where: Where = _where("checkpoints")
    margins: Margins = field(
        "Held back", Margins(), help="Load that the river must take beyond what is allowed."
    )


EquityBasis = Literal["treated", "raw", "load"]


def _equity_basis(default: EquityBasis) -> Any:
    choices = {"treated": "Treated concentration", "raw": "Raw concentration", "load": "Raw mass load"}
    return field("Equity compares removal with", default, choices=choices, advanced=True)


class SearchStudy(Study):
    """A study that the evolutionary methods can run."""

    equity_basis: EquityBasis = _equity_basis("treated")
    after_days: Number | None = field(
        "Judge the river after",
        None,
        "days",
        ge=0.001,
        le=3660,
        empty="steady state",
        advanced=True,
        help="Use the state at this day of the time run, in place of the steady state.",
    )
    seed: Whole = field("Random seed", 1, ge=0, le=2**32 - 1, help="The same seed gives the same front.")
    nsga2: Nsga2Settings = field("NSGA-II", Nsga2Settings())
    amosa: AmosaSettings = field("AMOSA", AmosaSettings())


class ViolationStudy(SearchStudy):
    """The settings that the two studies of Yandamuri et al. (2006) share."""

    weights: tuple[Weight, Weight, Weight] = field(
        "Performance weights",
        (0.2, 0.3, 0.5),
        shape="numbers",
        parts=(
            ("Number of violations", "number"),
            ("Largest violation", "number"),
            ("Total violation", "number"),
        ),
        advanced=True,
        help="How much each measure of the oxygen violations counts. They are scaled to add up to 1.",
    )

    @field_validator("weights")
    @classmethod
    def _count(cls, weights: tuple[float, float, float]) -> tuple[float, float, float]:
        if sum(weights) < 1e-9:
            raise ValueError("must not all be zero")
        return weights


class CostPerformance(ViolationStudy):
    """Least cost against best performance."""

    title: ClassVar[str] = "Cost and performance"
    summary: ClassVar[str] = "How much of the oxygen violations can each budget remove?"

    kind: Literal["cost_performance"] = "cost_performance"
    method: Literal["nsga2", "amosa", "exact"] = _method("nsga2", "amosa", "exact")
    exact: ExactFrontSettings = field("Exact method", ExactFrontSettings())


class CostEquity(ViolationStudy):
    """Least cost against least inequity, above a floor of performance."""

    title: ClassVar[str] = "Cost and equity"
    summary: ClassVar[str] = "What does it cost to share the treatment more fairly?"

    kind: Literal["cost_equity"] = "cost_equity"
    method: Literal["nsga2", "amosa"] = _method("nsga2", "amosa")
    min_performance: Number = field(
        "Least performance", 0.8, ge=0, le=1, help="0 is the untreated river, and 1 is no violation at all."
    )


class MultiPollutant(SearchStudy):
    """Cost, inequity and the water quality index (Saadatpour et al. 2019)."""

    title: ClassVar[str] = "Several pollutants"
    summary: ClassVar[str] = (
        "Which pollutant should each discharger remove, for cost, fairness and the quality index?"
    )

    kind: Literal["multi_pollutant"] = "multi_pollutant"
    method: Literal["nsga2", "amosa"] = _method("nsga2", "amosa")
    where: Where = _where("checkpoints", "The index is averaged")
    equity_basis: EquityBasis = _equity_basis("load")


class ExactStudy(Study):
    """A study that is solved as a linear or mixed-integer programme."""

    method: Literal["exact"] = _method("exact")
    exact: ExactSettings = field("Exact method", ExactSettings())


class LeastCost(ExactStudy):
    """The cheapest allocation that meets every standard."""

    title: ClassVar[str] = "Least cost"
    summary: ClassVar[str] = "What is the cheapest way to meet every standard, with proof?"

    kind: Literal["least_cost"] = "least_cost"
    where: Where = _where("everywhere")


class LoadEquityStandard(ExactStudy):
    """Load, the largest difference in removal, and the oxygen standard (Tung and Hathhorn 1989)."""

    title: ClassVar[str] = "Load, equity and standard"
    summary: ClassVar[str] = "How high an oxygen standard can each total load and each degree of equity meet?"

    kind: Literal["load_equity_standard"] = "load_equity_standard"
    where: Where = _where("everywhere")
    load_basis: Literal["concentration", "mass"] = field(
        "Load is the sum of",
        "concentration",
        choices={"concentration": "Effluent BOD and oxygen deficit", "mass": "Effluent BOD x flow"},
    )
    least_standard: Number = field(
        "Lowest standard to consider", 0.0, "concentration", ge=0, le=25, help="It sets the largest load."
    )
    load_levels: Whole = field("Curves", 6, ge=1, le=50, help="One for each level of total load.")
    equity_levels: Whole = field("Points on a curve", 8, ge=2, le=100)
    free_oxygen: Flag = field(
        "Choose effluent oxygen too",
        True,
        advanced=True,
        help="Within an outfall's limits, or else from zero to saturation.",
    )
    treat_all: Flag = field(
        "Treat outfalls outside equity",
        True,
        advanced=True,
        help="Otherwise they stay as they are today, as a tributary would.",
    )


class MaxLoad(ExactStudy):
    """The largest BOD load that meets every standard (Maeda 2002, chapter 4)."""

    title: ClassVar[str] = "Largest load"
    summary: ClassVar[str] = "How much BOD can the river take in all, and from whom?"

    kind: Literal["max_load"] = "max_load"


class ScenarioStudy(ExactStudy):
    """The settings that the robust studies of Maeda (2002) share."""

    where: Where = _where("junctions", "Relaxed standards apply")
    one_allocation: Flag = field(
        "One allocation for all scenarios",
        False,
        help="As a permit has it. Otherwise each scenario has its own effluents.",
    )


class Robust(ScenarioStudy):
    """Expected load, less weights on its spread and on violations (chapters 5 and 6)."""

    title: ClassVar[str] = "Robust load"
    summary: ClassVar[str] = "How much BOD can the river take over all its scenarios, steadily and safely?"

    kind: Literal["robust"] = "robust"
    spread_weight: Number = field(
        "Weight on spread", 1.0, ge=0, le=1e9, help="Lambda. More makes the load alike in all scenarios."
    )
    violation_weight: Number = field(
        "Weight on violations",
        50.0,
        ge=0,
        le=1e9,
        help="Omega: the load in g/s that is given up to avoid an expected violation of 1 mg/L.",
    )


class Sweep(Record):
    """The bounds that are put on one objective. Automatic ends span the range in which a bound binds."""

    levels: Whole = field(
        "Levels", 3, ge=0, le=100, help="0 leaves it unbounded, and 1 takes the first bound."
    )
    first: Number | None = field("From", None, "concentration", ge=0, le=1e12, empty="automatic")
    last: Number | None = field("To", None, "concentration", ge=0, le=1e12, empty="automatic")

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.first is not None and self.last is not None and self.first > self.last:
            raise ValueError(f"has its first bound ({self.first:g}) above its last ({self.last:g})")
        return self


class LoadSweep(Sweep):
    """A sweep of a load, in g/s."""

    first: Number | None = field("From", None, "load", ge=0, le=1e12, empty="automatic")
    last: Number | None = field("To", None, "load", ge=0, le=1e12, empty="automatic")


class RobustEpsilon(ScenarioStudy):
    """Expected load, under bounds on its spread, on violations and on surplus (chapter 7)."""

    title: ClassVar[str] = "Robust trade-offs"
    summary: ClassVar[str] = "How much load does each bound on spread, violation and surplus cost?"

    kind: Literal["robust_epsilon"] = "robust_epsilon"
    spread: LoadSweep = field("Bounds on spread", LoadSweep())
    violation: Sweep = field("Bounds on expected violation", Sweep())
    surplus: Sweep = field("Bounds on expected surplus", Sweep())


class Seasonal(Study):
    """Removal month by month, over the time run (Kerachian and Karamouz)."""

    title: ClassVar[str] = "Seasonal"
    summary: ClassVar[str] = "How much should each discharger remove in each month of the time run?"

    kind: Literal["seasonal"] = "seasonal"
    method: Literal["sdga", "ga"] = _method("sdga", "ga")
    constituent: str | None = field(
        "Constituent",
        None,
        empty="the first with a standard",
        help="The key of the one that is judged, such as tds.",
    )
    policy: Literal["free", "monthly", "seasons"] = field(
        "Removal changes",
        "free",
        choices={
            "free": "Every month",
            "monthly": "By month, alike each year",
            "seasons": "By season, alike each year",
        },
        help="A permit can state one that is alike each year.",
    )
    seasons: Whole = field("Seasons in a year", 4, ge=2, le=6, help="2, 3, 4 or 6, of equal length.")
    first_month: Whole = field("A season starts in month", 12, ge=1, le=12, help="1 is January.")
    levels: Whole = field(
        "Levels of removal", 4, ge=2, le=16, help="2, 4, 8 or 16, from the least to the most."
    )
    budgets: Whole = field(
        "Points on the front", 5, ge=2, le=50, help="Each is the least loss within a budget."
    )
    seed: Whole = field("Random seed", 1, ge=0, le=2**32 - 1, help="The same seed gives the same front.")
    sdga: SdgaSettings = field("SDGA", SdgaSettings())
    ga: GaSettings = field("Plain GA", GaSettings())

    @model_validator(mode="after")
    def _divisible(self) -> Self:
        if self.levels not in (2, 4, 8, 16):
            raise ValueError(f"needs 2, 4, 8 or 16 levels, not {self.levels}")
        if 12 % self.seasons:
            raise ValueError(f"needs 2, 3, 4 or 6 seasons, not {self.seasons}")
        return self


AnyStudy = Annotated[
    CostPerformance
    | CostEquity
    | LeastCost
    | MultiPollutant
    | LoadEquityStandard
    | MaxLoad
    | Robust
    | RobustEpsilon
    | Seasonal,
    Field(discriminator="kind"),
]

STUDY_KINDS: Mapping[str, type[Study]] = {
    kind.model_fields["kind"].default: kind for kind in get_args(get_args(AnyStudy)[0])
}
