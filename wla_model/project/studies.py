"""The settings of each kind of study, and of the methods that solve them."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field, field_validator

from wla_model.project.fields import Flag, Number, Record, Whole, field
from wla_model.project.table import Element

METHODS = {"nsga2": "NSGA-II"}

Where = Literal["checkpoints", "everywhere", "junctions"]
Weight = Annotated[Number, Field(ge=0, le=1)]


class Nsga2Settings(Record):
    """NSGA-II (Deb et al. 2002)."""

    presets: ClassVar[Mapping[str, Mapping[str, Any]]] = {
        "Recommended": {},
        "Yandamuri et al. (2006)": {
            "population": 40,
            "generations": 200,
            "coding": "binary",
            "crossover": 0.8,
            "mutation": 0.009,
            "informed_start": False,
            "archive": False,
        },
    }

    population: Whole = field("Population", 100, ge=4, le=2000)
    generations: Whole = field("Generations", 200, ge=1, le=100_000)
    coding: Literal["integer", "binary"] = field(
        "Coding",
        "integer",
        choices={"integer": "One number a discharger", "binary": "Binary"},
        advanced=True,
        help="Numbers use simulated binary crossover and polynomial mutation; bits use one-point crossover.",
    )
    crossover: Number = field("Crossover probability", 0.9, ge=0, le=1, advanced=True)
    mutation: Number | None = field(
        "Mutation probability",
        None,
        ge=0,
        le=1,
        empty="1 / genes",
        advanced=True,
        help="For each number or bit.",
    )
    informed_start: Flag = field(
        "Informed start",
        True,
        advanced=True,
        help="Start from the extremes, equal removals and a cost-effective ladder, besides random allocations.",
    )
    archive: Flag = field(
        "Keep the best of all generations",
        True,
        advanced=True,
        help="Otherwise the front is the last generation's.",
    )


def _where(default: Where) -> Any:
    choices = {
        "checkpoints": "At checkpoints",
        "everywhere": "Everywhere",
        "junctions": "Below outfalls and junctions",
    }
    return field("Standards apply", default, choices=choices)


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


class ViolationStudy(Study):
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
    equity_basis: Literal["treated", "raw", "load"] = field(
        "Equity compares removal with",
        "treated",
        choices={"treated": "Treated concentration", "raw": "Raw concentration", "load": "Raw mass load"},
        advanced=True,
    )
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
    method: Literal["nsga2"] = _method("nsga2")


class CostEquity(ViolationStudy):
    """Least cost against least inequity, above a floor of performance."""

    title: ClassVar[str] = "Cost and equity"
    summary: ClassVar[str] = "What does it cost to share the treatment more fairly?"

    kind: Literal["cost_equity"] = "cost_equity"
    method: Literal["nsga2"] = _method("nsga2")
    min_performance: Number = field(
        "Least performance", 0.8, ge=0, le=1, help="0 is the untreated river, and 1 is no violation at all."
    )


AnyStudy = Annotated[CostPerformance | CostEquity, Field(discriminator="kind")]

STUDY_KINDS: Mapping[str, type[Study]] = {
    kind.model_fields["kind"].default: kind for kind in (CostPerformance, CostEquity)
}
