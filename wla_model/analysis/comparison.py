"""Sets a heuristic front of cost and performance against a proven one."""

from typing import NamedTuple

from wla_model.optimizers.run import Run


class Excess(NamedTuple):
    """At a proven point's performance: its cost, and the cheapest heuristic solution that performs as well."""

    performance: float
    proven: float
    found: float

    @property
    def money(self) -> float:
        """What is left on the table."""
        return self.found - self.proven


def comparable(proven: Run, heuristic: Run) -> bool:
    """Whether the first is exact and the second is not, with the same objectives and measure of performance."""
    same = ("kind", "where", "weights", "after_days", "margins")
    return (
        proven.study.kind == "cost_performance"
        and not (proven.by_hand or heuristic.by_hand)
        and proven.study.method == "exact" != heuristic.study.method
        and all(getattr(proven.study, name) == getattr(heuristic.study, name) for name in same)
    )


def money_left(proven: Run, heuristic: Run) -> list[Excess]:
    """The excess at each proven point whose performance the heuristic reaches. Both must be of one river."""
    found = [(item.objectives["cost"], item.objectives["performance"]) for item in heuristic.solutions]
    excesses = []
    for item in proven.solutions:
        level = item.objectives["performance"]
        if costs := [cost for cost, performance in found if performance >= level - 1e-9]:
            excesses.append(Excess(level, item.objectives["cost"], min(costs)))
    return excesses
