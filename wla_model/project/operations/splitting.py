"""Splitting a reach in two, and joining two into one."""

from collections.abc import Iterable

from wla_model.project.elements import Node, Reach
from wla_model.project.geometry import polyline
from wla_model.project.model import Project
from wla_model.project.operations.lines import stretch
from wla_model.project.operations.names import Namer
from wla_model.project.operations.water import combined, part_of
from wla_model.project.problems import InputError, Ref, error

SHORTEST_M = 0.5


def can_split(reach: Reach, share: float) -> bool:
    """Whether both parts would have some length."""
    return min(share, 1 - share) * reach.length_m >= SHORTEST_M


def split(project: Project, name: str, share: float) -> Project:
    """Split a reach at a share of its length. The new node and the lower part come last in their tables.

    The river behaves as before: what stands on the reach keeps its place, and a diffuse inflow is divided.
    """
    reach = project.reaches[name]
    if not can_split(reach, share):
        raise InputError(error(reach.ref, "it cannot be split so near its end."))
    cut = round(share * reach.length_m, 1)
    share, rest = cut / reach.length_m, round(reach.length_m - cut, 6)
    line, namer = polyline(project, reach), Namer(project)
    above, below = stretch(line, 0, share), stretch(line, share, 1)
    top, end = project.nodes[reach.from_node].bed_m, project.nodes[reach.to_node].bed_m
    bed = None if top is None or end is None else round(top + (end - top) * share, 9)
    node = Node(id=namer.new("nodes"), x=below[0][0], y=below[0][1], bed_m=bed)
    upper = reach.changed(
        to_node=node.id,
        length_m=cut,
        bends=above[1:-1],
        diffuse=reach.diffuse and part_of(reach.diffuse, share),
    )
    lower = reach.changed(
        id=namer.like(name),
        from_node=node.id,
        length_m=rest,
        bends=below[1:-1],
        split_fraction=None,
        diffuse=reach.diffuse and part_of(reach.diffuse, 1 - share),
    )
    moved = (
        item.changed(reach=lower.id, at_m=min(round(item.at_m - cut, 6), rest))
        for item in project.placed_on(name)
        if item.at_m > cut
    )
    return project.put(node, upper, lower, *moved)


def joints(project: Project, refs: Iterable[Ref]) -> list[str]:
    """Where a selection can be joined: the nodes in it or between its reaches, with no third reach."""
    chosen = dict.fromkeys(refs)
    nodes = [ref.id for ref in chosen if ref.kind == "nodes"]
    for ref in chosen:
        if ref.kind == "reaches":
            node = project.reaches[ref.id].to_node
            nodes += [node for reach in project.leaving(node) if reach.ref in chosen]
    return [n for n in dict.fromkeys(nodes) if len(project.entering(n)) == len(project.leaving(n)) == 1]


def join(project: Project, nodes: Iterable[str]) -> Project:
    """Make one reach of the two that meet at each node. It has the upper's name, and the longer's values."""
    for name in nodes:
        project = _join_at(project, project.nodes[name])
    return project


def _join_at(project: Project, node: Node) -> Project:
    entering, leaving = project.entering(node.id), project.leaving(node.id)
    if not len(entering) == len(leaving) == 1 or entering[0].from_node == leaving[0].to_node:
        raise InputError(error(node.ref, "reaches can be joined only where just one runs on into another."))
    if node.inflow:
        raise InputError(error(node.ref, "joining its reaches would lose its inflow. Remove that first."))
    upper, lower = entering[0], leaving[0]
    diffuse = upper.diffuse or lower.diffuse
    if upper.diffuse and lower.diffuse and not (diffuse := combined(upper.diffuse, lower.diffuse)):
        text = f"its diffuse inflow cannot be mixed with that of reach '{lower.id}'. Make them alike first."
        raise InputError(error(upper.ref, text))
    length = round(upper.length_m + lower.length_m, 6)
    whole = max(upper, lower, key=lambda reach: reach.length_m).changed(
        id=upper.id,
        from_node=upper.from_node,
        to_node=lower.to_node,
        length_m=length,
        length_follows_drawing=upper.length_follows_drawing and lower.length_follows_drawing,
        bends=(*upper.bends, (node.x, node.y), *lower.bends),
        split_fraction=upper.split_fraction,
        diffuse=diffuse,
    )
    moved = (
        item.changed(reach=upper.id, at_m=min(round(item.at_m + upper.length_m, 6), length))
        for item in project.placed_on(lower.id)
    )
    return project.put(whole, *moved, remove=[node.ref, lower.ref])
