"""A run of reaches as the profile's axis: what stands where along it, and which other runs there are."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from wla_model.project.graph import main_stem
from wla_model.project.model import GRID_KINDS, Project
from wla_model.project.problems import Ref

MOST_PATHS = 30


class Mark(NamedTuple):
    """Something on the way, at a distance in metres from the start. A node is a confluence or a branch."""

    ref: Ref
    at_m: float
    label: str
    description: str


class Route:
    """Converts between places on the river and distances along the reaches."""

    def __init__(self, project: Project, reaches: Sequence[str]) -> None:
        self.project, self.reaches = project, tuple(reaches)
        self._edges = [0.0, *accumulate(project.reaches[name].length_m for name in reaches)]
        self._numbers = {name: number for number, name in enumerate(reaches)}
        self.marks = sorted(self._marks(), key=lambda mark: mark.at_m)

    def span(self, reach: str) -> tuple[float, float] | None:
        """Where a reach starts and ends, if it is on the way."""
        number = self._numbers.get(reach)
        return None if number is None else (self._edges[number], self._edges[number + 1])

    def place(self, distance_m: float) -> tuple[str, float]:
        """The reach at a distance, and the distance from that reach's upstream end."""
        number = min(max(bisect_right(self._edges, distance_m), 1), len(self.reaches)) - 1
        return self.reaches[number], min(distance_m, self._edges[number + 1]) - self._edges[number]

    def _marks(self) -> Iterator[Mark]:
        project = self.project
        for number, name in enumerate(self.reaches):
            start = self._edges[number]
            for item in project.placed_on(name):
                if item.table in GRID_KINDS:
                    yield Mark(item.ref, start + item.at_m, item.id, str(item.ref))
            node = project.nodes[project.reaches[name].from_node]
            joining = [reach.id for reach in project.entering(node.id) if reach.id not in self._numbers]
            leaving = [reach.id for reach in project.leaving(node.id) if reach.id not in self._numbers]
            if joining:
                yield Mark(node.ref, start, ", ".join(joining), f"Confluence with {', '.join(joining)}")
            elif leaving:
                yield Mark(node.ref, start, ", ".join(leaving), f"Branch to {', '.join(leaving)}")
            elif number and node.inflow and node.inflow.flow_m3s:
                yield Mark(node.ref, start, node.id, f"Inflow at {node.id}")


def path_name(project: Project, path: Sequence[str]) -> str:
    """A run of reaches by its two ends."""
    return f"{project.reaches[path[0]].from_node} → {project.reaches[path[-1]].to_node}"


def paths(project: Project) -> dict[str, tuple[str, ...]]:
    """Paths from a headwater to an outlet by name, the main stem first, until every reach is on one."""
    found: dict[str, tuple[str, ...]] = {}
    covered: set[str] = set()
    headwaters_first = sorted(project.reaches, key=lambda reach: bool(project.entering(reach.from_node)))
    for through in (None, *(reach.id for reach in headwaters_first)):
        if through not in covered and len(found) < MOST_PATHS and (path := main_stem(project, through)):
            name = path_name(project, path)
            found[f"{name} by {through}" if name in found else name] = path
            covered.update(path)
    return found
