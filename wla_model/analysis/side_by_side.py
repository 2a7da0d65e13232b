"""Sets allocations from any studies beside each other, on one river and by the same figures."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from wla_model.allocation.solution import FIGURES, Objective, Solution
from wla_model.analysis.choice import allocation_in
from wla_model.analysis.verdicts import Cases
from wla_model.analysis.yardstick import BY_HAND, Yardstick, removals_under
from wla_model.quality.results import Simulation
from wla_model.quality.river import River

COMMON = (
    *(FIGURES[key] for key in ("cost", "performance", "inequity", "wqi", "load_g_s")),
    Objective(key="least_do", label="Lowest oxygen", quantity="concentration", maximize=True),
    Objective(key="missed_m", label="Length in violation", quantity="distance"),
)
"""The figures of a comparison. A river has those that it gives ground for."""


class Compared(NamedTuple):
    """`solution` has every outfall's removals, and the costs and plants that these come to."""

    solution: Solution
    figures: dict[str, float]  # by the keys of `COMMON`
    simulation: Simulation


def _bod_load(river: River, solution: Solution) -> float:
    def left(name: str, raw: float) -> float:
        treated = raw * (1 - solution.removal[name].get("bod", 0.0))
        return solution.effluent.get(name, {}).get("bod", treated)

    return sum(one.flow_m3s * left(one.id, one.concentration("bod") or 0.0) for one in river.project.outfalls)


def side_by_side(river: River, solutions: Iterable[Solution | None]) -> Iterator[Compared]:
    """Each allocation on this river, with None for the current treatment.

    Performance and inequity are by the default settings of a study of cost and performance. A seasonal
    solution counts by its mean removal, and keeps the costs of its run, since no curve gives those.
    """
    project = river.project
    yardstick = Yardstick(river, BY_HAND, river.keys, index=len(river.keys) > 2)
    for given in solutions:
        removal, effluent = removals_under(project, given), allocation_in(project, given)[1]
        whole = Solution(
            objectives={}, removal=removal, effluent=effluent, plants=given.plants if given else {}
        )
        solution, simulation = yardstick.measured(whole), river.simulate(removal, effluent)
        figures = dict(solution.measures)
        if given and given.schedule:
            solution, figures["cost"] = solution.changed(costs=given.costs), sum(given.costs.values())
        if "do" in river.keys:
            figures |= {
                "load_g_s": _bod_load(river, solution),
                "least_do": float(simulation.values["do"].min()),
            }
        if (missed := Cases.of(simulation).missed_m()) is not None:
            figures["missed_m"] = missed
        yield Compared(
            solution, {one.key: figures[one.key] for one in COMMON if one.key in figures}, simulation
        )
