"""Bed levels that fall downstream, with as few known levels changed as will do."""

import heapq
from collections.abc import Collection, Iterable, Mapping, Sequence

from wla_model.project.elements import Reach
from wla_model.project.graph import reaches_beyond
from wla_model.project.model import Project
from wla_model.project.operations.defaults import SLOPE, TOP_BED_M
from wla_model.project.operations.topology import downstream_order, ends_of, touching
from wla_model.project.problems import InputError

LEAST_SLOPE = 1e-5
"""A reach that is flatter than this would run absurdly deep."""
STEEPEST = 0.2


def slope_of(project: Project, reach: Reach) -> float | None:
    """The fall of a reach's bed for each metre, if both its levels are known."""
    top, end = project.nodes[reach.from_node].bed_m, project.nodes[reach.to_node].bed_m
    return None if top is None or end is None else (top - end) / reach.length_m


def with_beds(project: Project, beds: Mapping[str, float | None]) -> Project:
    """Give nodes these bed levels."""
    return project.put(*(project.nodes[node].changed(bed_m=bed) for node, bed in beds.items()))


def fill_beds(project: Project, nodes: Iterable[str], slope: float = SLOPE) -> Project:
    """Give these nodes the levels they lack: between known levels, else at this slope from one."""
    order = downstream_order(project, (node for node in nodes if project.nodes[node].bed_m is None))
    while order:
        beds = _from_neighbours(project, order, slope) or {order[0]: TOP_BED_M}
        project = with_beds(project, beds)
        order = [node for node in order if node not in beds]
    return project


def _from_neighbours(project: Project, order: list[str], slope: float) -> dict[str, float]:
    floors: dict[str, tuple[float, float]] = {}  # the highest known level below a node, and how far it is
    for node in reversed(order):
        for reach in project.leaving(node):
            bed = project.nodes[reach.to_node].bed_m
            if below := floors.get(reach.to_node) if bed is None else (bed, 0.0):
                floor = (below[0], below[1] + reach.length_m)
                floors[node] = max(floors.get(node, floor), floor)
    beds: dict[str, float] = {}
    for node in order:
        above = [
            (bed, reach.length_m)
            for reach in project.entering(node)
            if (bed := beds.get(reach.from_node, project.nodes[reach.from_node].bed_m)) is not None
        ]
        if above and node in floors:
            (high, back), (low, ahead) = min(above), floors[node]
            beds[node] = high + (low - high) * back / (back + ahead)
        elif above:
            beds[node] = min(bed - slope * back for bed, back in above)
        elif node in floors:
            beds[node] = floors[node][0] + slope * floors[node][1]
    return {node: round(bed, 9) for node, bed in beds.items()}


def make_fall(project: Project, slopes: Mapping[str, float], keep: Collection[str] = ()) -> Project:
    """Give each of these reaches its slope, unless it falls already.

    Either the river above it is raised or the river below it lowered, whichever changes fewer levels.
    The nodes in `keep` do not change. A reach in a cycle cannot fall, and is left.
    """
    for name, slope in slopes.items():
        reach = project.reaches[name]
        now = slope_of(project, reach)
        if now is None or now >= min(slope, LEAST_SLOPE):
            continue
        lack = (slope - now) * reach.length_m
        ways = [
            beds
            for start, other, sign in (
                (reach.from_node, reach.to_node, 1),
                (reach.to_node, reach.from_node, -1),
            )
            if other not in (beds := _pushed(project, start, lack, sign)) and beds.keys().isdisjoint(keep)
        ]
        if ways:
            project = with_beds(project, min(ways, key=len))
    return project


def _pushed(project: Project, start: str, by: float, sign: int) -> dict[str, float]:
    """The levels that change if a node goes up (sign 1) or down (-1), and what fell is to fall still."""

    def height(node: str) -> float:
        return sign * (project.nodes[node].bed_m or 0.0)

    shifts, waiting = {start: by}, [(height(start), start)]
    while waiting:
        _, node = heapq.heappop(waiting)
        for reach in project.entering(node) if sign > 0 else project.leaving(node):
            other = reach.from_node if sign > 0 else reach.to_node
            fall = (slope_of(project, reach) or 0.0) * reach.length_m
            if fall > 0 and fall - shifts[node] < min(fall, LEAST_SLOPE * reach.length_m):
                if other not in shifts:
                    heapq.heappush(waiting, (height(other), other))
                shifts[other] = max(shifts.get(other, 0.0), shifts[node])
    return {node: round(sign * (height(node) + shift), 9) for node, shift in shifts.items()}


def slopes_now(project: Project, reaches: Iterable[Reach]) -> dict[str, float]:
    """The slopes of those of these reaches that fall, to restore with `make_fall` after a change."""
    return {reach.id: slope for reach in reaches if (slope := slope_of(project, reach)) and slope > 0}


def set_slope(project: Project, path: Sequence[str], slope: float) -> Project:
    """Fill in the bed levels up a run of reaches, from its last node's. Branches follow if they must."""
    if not 1e-7 <= slope <= STEEPEST:
        raise InputError(f"The slope must be more than zero and at most {STEEPEST:.0%}.")
    reaches = [project.reaches[name] for name in path]
    last = reaches[-1].to_node
    level = project.nodes[last].bed_m
    if level is None:
        top = project.nodes[reaches[0].from_node].bed_m
        level = (TOP_BED_M if top is None else top) - slope * sum(reach.length_m for reach in reaches)
    beds = {last: level}
    for reach in reversed(reaches):
        beds[reach.from_node] = round(beds[reach.to_node] + slope * reach.length_m, 9)
    # A side channel leaves the path and comes back to it, so its levels must lie between the new ones.
    between = reaches_beyond(project, beds, upstream=True) & reaches_beyond(project, beds, upstream=False)
    side = [node for node in ends_of(project.reaches[name] for name in sorted(between)) if node not in beds]
    branches = slopes_now(project, (reach for node in (*beds, *side) for reach in touching(project, node)))
    project = fill_beds(with_beds(project, {**beds, **dict.fromkeys(side)}), side, slope)
    return make_fall(project, branches, keep={*beds, *side})
