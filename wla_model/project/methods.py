"""The settings of the methods that solve studies."""

from collections.abc import Mapping
from typing import Any, ClassVar, Literal, Self

from pydantic import model_validator

from wla_model.project.fields import Flag, Number, Record, Whole, field

METHODS = {"nsga2": "NSGA-II", "amosa": "AMOSA", "exact": "Exact", "sdga": "SDGA", "ga": "Plain GA"}


def _informed_start() -> Any:
    text = "Start from the extremes, equal removals and a cost-effective ladder, besides random allocations."
    return field("Informed start", True, advanced=True, help=text)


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
    informed_start: Flag = _informed_start()
    archive: Flag = field(
        "Keep the best of all generations",
        True,
        advanced=True,
        help="Otherwise the front is the last generation's.",
    )


class AmosaSettings(Record):
    """Archived multi-objective simulated annealing (Bandyopadhyay et al. 2008)."""

    moves: Whole = field(
        "Moves at each temperature", 2000, ge=1, le=1_000_000, help="Each move changes one removal."
    )
    hard_limit: Whole = field(
        "Size of the front", 100, ge=4, le=1000, help="Clustering thins the archive to this."
    )
    soft_limit: Whole = field(
        "Largest archive",
        200,
        ge=5,
        le=2000,
        advanced=True,
        help="The archive is thinned when it passes this.",
    )
    first_temperature: Number = field("First temperature", 0.01, ge=1e-12, le=1e6, advanced=True)
    last_temperature: Number = field("Last temperature", 1e-8, ge=1e-15, le=1e6, advanced=True)
    cooling: Number = field(
        "Cooling factor",
        0.87,
        ge=0.01,
        le=0.9999,
        advanced=True,
        help="Each temperature is this times the last.",
    )
    move_size: Number = field(
        "Size of a move",
        0.15,
        "fraction",
        ge=1e-4,
        le=1,
        advanced=True,
        help="The mean, as a share of the range.",
    )
    informed_start: Flag = _informed_start()

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.soft_limit <= self.hard_limit:
            raise ValueError("needs a largest archive (soft_limit) above the size of the front (hard_limit)")
        if self.last_temperature > self.first_temperature:
            raise ValueError("has its last temperature above its first")
        return self


_PAPER = {"mutation": 0.009, "elite": 0.0, "informed_start": False}


class GaSettings(Record):
    """A genetic algorithm on Gray-coded removal levels (Kerachian and Karamouz)."""

    presets: ClassVar[Mapping[str, Mapping[str, Any]]] = {
        "Recommended": {},
        "Kerachian and Karamouz": _PAPER | {"generations": 3000},
    }

    population: Whole = field("Population", 40, ge=4, le=2000)
    generations: Whole = field("Generations", 1000, ge=1, le=100_000, help="For each budget.")
    crossover: Number = field("Crossover probability", 0.8, ge=0, le=1, advanced=True)
    mutation: Number | None = field(
        "Mutation probability", None, ge=0, le=1, empty="1 / bits", advanced=True, help="For each bit."
    )
    tournament: Whole = field("Size of a tournament", 3, ge=1, le=100, advanced=True)
    elite: Number = field(
        "Elite",
        0.5,
        "fraction",
        ge=0,
        le=0.9,
        advanced=True,
        help="The fittest that go on unchanged; at least one.",
    )
    niche_radius: Number = field(
        "Niche radius",
        2.0,
        ge=0,
        le=1000,
        advanced=True,
        help="Chromosomes that are nearer than this share their fitness. One gene at its two ends is 1 apart.",
    )
    informed_start: Flag = field(
        "Informed start",
        True,
        advanced=True,
        help="Search only the months that a loss depends on, and start from other budgets' best too.",
    )


class SdgaSettings(GaSettings):
    """The sequential dynamic genetic algorithm, whose chromosome grows step by step."""

    presets: ClassVar[Mapping[str, Mapping[str, Any]]] = {"Recommended": {}, "Kerachian and Karamouz": _PAPER}

    generations: Whole = field("Generations", 150, ge=1, le=100_000, help="For each step of each budget.")
    step_months: Whole = field("Months added at each step", 12, ge=1, le=120)


class ExactSettings(Record):
    """Linear and mixed-integer programming."""

    gap: Number = field(
        "Accepted gap",
        0.0,
        "fraction",
        ge=0,
        le=0.5,
        advanced=True,
        help="Stop once nothing can be better by more than this. Each solution gives its proven gap.",
    )
    time_limit_s: Number = field(
        "Seconds for each solve", 60.0, ge=0.1, le=1e6, advanced=True, help="Then the best so far is taken."
    )


class ExactFrontSettings(ExactSettings):
    """The epsilon-constraint method: the least cost at each of many floors of performance."""

    performance_step: Number = field(
        "Performance step", 0.02, ge=1e-5, le=1, help="The floors are the multiples of this."
    )
