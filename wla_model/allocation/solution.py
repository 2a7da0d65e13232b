"""An allocation, with what it achieves."""

from typing import Self

from pydantic import model_validator

from wla_model.project.fields import Flag, Number, Record, Whole
from wla_model.project.months import Months
from wla_model.project.problems import Problem
from wla_model.project.settings import Timeline

ByOutfall = dict[str, dict[str, Number]]


class Objective(Record):
    """A figure that describes a solution. `quantity` gives its unit."""

    key: str
    label: str
    quantity: str = "number"
    maximize: Flag = False


FIGURES = {
    figure.key: figure
    for figure in (
        Objective(key="cost", label="Cost", quantity="cost"),
        Objective(key="performance", label="Performance", maximize=True),
        Objective(key="inequity", label="Inequity"),
        Objective(key="violations", label="Number of violations"),
        Objective(key="largest_violation", label="Largest violation", quantity="concentration"),
        Objective(key="total_violation", label="Total violation", quantity="concentration"),
        Objective(key="violated_m", label="Length in violation", quantity="distance"),
        Objective(key="mean_violation", label="Mean violation", quantity="concentration"),
        Objective(key="performance_number", label="Performance by number", maximize=True),
        Objective(key="performance_largest", label="Performance by largest", maximize=True),
        Objective(key="performance_total", label="Performance by total", maximize=True),
        Objective(key="wqi", label="Water quality index", maximize=True),
        Objective(key="least_wqi", label="Lowest index", maximize=True),
        Objective(key="load_g_s", label="BOD load", quantity="load", maximize=True),
        Objective(
            key="load_mg_l", label="Sum of effluent BOD and deficit", quantity="concentration", maximize=True
        ),
        Objective(key="removal_difference", label="Largest difference in removal", quantity="fraction"),
        Objective(key="do_standard", label="Oxygen standard met", quantity="concentration", maximize=True),
        Objective(key="weighted", label="Weighted objective in g/s"),
        Objective(key="spread_g_s", label="Spread of load", quantity="load"),
        Objective(key="deviation_g_s", label="Standard deviation of load", quantity="load"),
        Objective(key="expected_violation", label="Expected violation", quantity="concentration"),
        Objective(key="expected_surplus", label="Expected surplus", quantity="concentration"),
        Objective(key="loss", label="Loss in (mg/L)²"),
        Objective(key="quick_loss", label="Loss as the search saw it"),
        Objective(key="reliability", label="Reliability", quantity="fraction", maximize=True),
        Objective(key="violated_days", label="Days in violation", quantity="days"),
        Objective(key="spells", label="Spells of violation"),
        Objective(key="mean_spell_days", label="Mean length of a spell", quantity="days"),
        Objective(key="mean_spell_peak", label="Mean peak of a spell", quantity="concentration"),
        Objective(key="equal_removal", label="Equal removal", quantity="fraction"),
        Objective(key="gap", label="Proven gap", quantity="fraction"),
        Objective(
            key="limited_violation", label="Largest violation, oxygen-limited", quantity="concentration"
        ),
        Objective(
            key="limited_expected_violation",
            label="Expected violation, oxygen-limited",
            quantity="concentration",
        ),
        Objective(key="limited_performance", label="Performance, oxygen-limited", maximize=True),
        Objective(
            key="limited_do", label="Lowest oxygen, oxygen-limited", quantity="concentration", maximize=True
        ),
    )
}
"""Every key that a solution's `objectives` or `measures` may hold."""


class Binding(Record):
    """A standard that holds the optimum back at one place.

    `price` is what the objective would gain if the standard were looser by one unit there.
    """

    key: str
    reach: str
    at_m: Number
    limit: Number
    price: Number
    checkpoint: str | None = None
    scenario: str | None = None


class Bound(Record):
    """An epsilon constraint on an objective. `rate` is what the first objective gains for each unit more."""

    limit: Number
    binds: Flag
    rate: Number | None = None


DIVERTED = "flow_m3s"
"""Stands for a constituent in a schedule, where the water itself is diverted."""


class Schedule(Record):
    """Removals for each calendar month of so many `days` from a `start`, and the ponds that they need."""

    start: str
    days: Whole
    removal: dict[str, dict[str, tuple[Number, ...]]]  # by outfall, and by constituent or `DIVERTED`
    pond_m2: dict[str, Number] = {}
    storage_m3: dict[str, tuple[Number, ...]] = {}  # at the end of each month

    @property
    def months(self) -> Months:
        """Its calendar."""
        return Months(self.start, self.days)

    @model_validator(mode="after")
    def _whole(self) -> Self:
        Timeline().changed(start_date=self.start, duration_days=self.days)
        rows = [*self.storage_m3.values(), *(row for rows in self.removal.values() for row in rows.values())]
        count = len(self.months)
        if any(len(row) != count for row in rows):
            raise ValueError(f"needs {count} months for its {self.days} days")
        if self.pond_m2.keys() != self.storage_m3.keys():
            raise ValueError("needs an area and a storage for each pond")
        return self


class Solution(Record):
    """One allocation. It gives `removal` (fractions) or, in load studies, `effluent` (mg/L), or both.

    In a study of scenarios `effluent` is the expected one, and `by_scenario` has each scenario's own.
    """

    objectives: dict[str, Number]
    measures: dict[str, Number] = {}
    removal: ByOutfall = {}
    effluent: ByOutfall = {}
    costs: dict[str, Number] = {}
    plants: dict[str, str] = {}  # the option that each outfall takes
    label: str | None = None
    bindings: tuple[Binding, ...] = ()
    bounds: dict[str, Bound] = {}  # by objective
    by_scenario: dict[str, ByOutfall] = {}
    schedule: Schedule | None = None  # of a seasonal study, whose `removal` is the mean over its months


class InfeasibleError(Exception):
    """No allocation does what the study asks. `closest` is the one that comes nearest."""

    def __init__(self, problem: Problem, closest: Solution) -> None:
        super().__init__(problem.message)
        self.problem = problem
        self.closest = closest

    def __reduce__(self) -> tuple[type["InfeasibleError"], tuple[Problem, Solution]]:
        """So that it can come back from a worker process."""
        return type(self), (self.problem, self.closest)
