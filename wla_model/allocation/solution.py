"""An allocation, with what it achieves."""

from wla_model.project.fields import Flag, Number, Record
from wla_model.project.problems import Problem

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
    )
}
"""Every key that a solution's `objectives` or `measures` may hold."""


class Solution(Record):
    """One allocation. It gives `removal` (fractions) or, in load studies, `effluent` (mg/L)."""

    objectives: dict[str, Number]
    measures: dict[str, Number] = {}  # noqa: RUF012
    removal: ByOutfall = {}  # noqa: RUF012
    effluent: ByOutfall = {}  # noqa: RUF012
    costs: dict[str, Number] = {}  # noqa: RUF012


class InfeasibleError(Exception):
    """No allocation does what the study asks. `closest` is the one that comes nearest."""

    def __init__(self, problem: Problem, closest: Solution) -> None:
        super().__init__(problem.message)
        self.problem = problem
        self.closest = closest
