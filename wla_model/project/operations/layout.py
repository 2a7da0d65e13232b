"""A schematic drawing: water runs from left to right, to scale, and each tributary has a lane of its own."""

from dataclasses import dataclass, field

from wla_model.project.elements import Reach
from wla_model.project.geometry import Point
from wla_model.project.graph import to_graph
from wla_model.project.model import Project
from wla_model.project.operations.topology import downstream_order


@dataclass
class _Stem:
    """A run of nodes in one lane. With its tributaries it takes up `lanes[1]` above and `lanes[-1]` below."""

    nodes: list[str]  # from downstream
    mouth: Reach | None
    branches: list["_Stem"] = field(default_factory=list)  # from downstream
    lanes: dict[int, int] = field(default_factory=lambda: {1: 0, -1: 0})
    lane: int = 0  # at first from the stem that it joins
    room: float = float("inf")  # how far upstream of its mouth it may start to turn in


def lay_out(project: Project) -> Project:
    """Redraw the network as a schematic. No length changes, so none follows the drawing afterwards."""
    import networkx as nx

    x, drains = _distances(project)
    stems = _stems(project, x, drains)
    for stem in reversed(stems):
        _stack_branches(stem, x)
    piece = {n: i for i, nodes in enumerate(nx.weakly_connected_components(to_graph(project))) for n in nodes}
    used = 0
    for stem in sorted((stem for stem in stems if not stem.mouth), key=lambda stem: piece[stem.nodes[0]]):
        stem.lane = -used - stem.lanes[1]
        used += stem.lanes[1] + stem.lanes[-1] + 1
    for stem in stems:
        for branch in stem.branches:
            branch.lane += stem.lane
    left = min(x.values(), default=0.0)
    gap = (-left or 1000.0) * min(0.1, 0.6 / max(used, 1))
    at = {node: (x[node] - left, stem.lane * gap) for stem in stems for node in stem.nodes}
    room = {stem.mouth.id: stem.room for stem in stems if stem.mouth}
    reaches, bows = [], dict[tuple[str, str], int]()
    for reach in project.reaches:
        (x0, y0), (x1, y1) = at[reach.from_node], at[reach.to_node]
        bends: list[Point] = []
        if reach.id in room:
            bends = [(x1 - min(room[reach.id], abs(y1 - y0), (x1 - x0) / 2), y0)]
        elif drains.get(reach.from_node) is not reach:
            number = bows[reach.from_node, reach.to_node] = bows.get((reach.from_node, reach.to_node), 0) + 1
            y = y1 + (gap * 0.45 * (-1) ** number / ((number + 1) // 2) if y0 == y1 or number > 1 else 0)
            turn = min(max(abs(y - y0), gap / 2), abs(x1 - x0) / 3)
            bends = [(x0 + turn, y), (x1 - turn, y)]
        reaches.append(reach.changed(bends=bends, length_follows_drawing=False))
    return project.put(
        *(node.changed(x=at[node.id][0], y=at[node.id][1]) for node in project.nodes), *reaches
    )


def _distances(project: Project) -> tuple[dict[str, float], dict[str, Reach]]:
    """For each node, minus its longest way to an outlet, and the first reach of that way."""
    x: dict[str, float] = {}
    drains = {}
    for node in reversed(downstream_order(project, project.nodes.ids)):
        ways = [reach for reach in project.leaving(node) if reach.to_node in x]
        if ways:
            drains[node] = min(ways, key=lambda reach: x[reach.to_node] - reach.length_m)
        x[node] = x[drains[node].to_node] - drains[node].length_m if ways else 0.0
    return x, drains


def _stems(project: Project, x: dict[str, float], drains: dict[str, Reach]) -> list[_Stem]:
    """The network as stems, each before its tributaries. A stem goes on up its longest feeder."""
    source = dict(x)
    for node in reversed(drains):
        source[drains[node].to_node] = min(source[drains[node].to_node], source[node])
    stems = [_Stem([node], None) for node in sorted(x, key=source.__getitem__) if node not in drains]
    for stem in stems:
        for node in stem.nodes:
            feeders = [reach for reach in project.entering(node) if drains.get(reach.from_node) is reach]
            feeders.sort(key=lambda reach: source[reach.from_node])
            stem.nodes += [reach.from_node for reach in feeders[:1]]
            stem.branches += [_Stem([reach.from_node], reach) for reach in feeders[1:]]
        stems.extend(stem.branches)
    return stems


def _stack_branches(stem: _Stem, x: dict[str, float]) -> None:
    """Put each tributary on the side with more room, outside those upstream of it that it runs past."""
    placed: dict[int, list[tuple[float, int]]] = {1: [], -1: []}  # the x of a mouth, and the outermost lane
    for number, branch in enumerate(reversed(stem.branches)):
        assert branch.mouth is not None
        mouth, top = x[branch.mouth.to_node], x[branch.nodes[-1]]
        taken = {1: 0, -1: 0}
        for side, others in placed.items():
            for other, outermost in reversed(others):
                if other < top:
                    break
                taken[side] = max(taken[side], outermost)
        side = min((-1, 1) if number % 2 else (1, -1), key=taken.__getitem__)
        branch.lane = side * (taken[side] + branch.lanes[-side] + 1)
        if taken[side]:
            branch.room = mouth - placed[side][-1][0]
        placed[side].append((mouth, abs(branch.lane) + branch.lanes[side]))
        stem.lanes[side] = max(stem.lanes[side], placed[side][-1][1])
