"""Questions about how reaches connect. They all cope with an unfinished network, cycles included."""

from collections.abc import Iterable

from wla_model.project.elements import Reach
from wla_model.project.graph import path_between, reaches_beyond
from wla_model.project.model import NETWORK_KINDS, Project
from wla_model.project.problems import Ref


def touching(project: Project, node: str) -> list[Reach]:
    """The reaches that end or start at a node."""
    return project.entering(node) + project.leaving(node)


def ends_of(reaches: Iterable[Reach]) -> list[str]:
    """The nodes of some reaches, each once."""
    return list(dict.fromkeys(node for reach in reaches for node in (reach.from_node, reach.to_node)))


def is_headwater(project: Project, node: str) -> bool:
    """Whether reaches start at a node, and none ends there."""
    return bool(project.leaving(node)) and not project.entering(node)


def is_outlet(project: Project, node: str) -> bool:
    """Whether reaches end at a node, and none starts there."""
    return bool(project.entering(node)) and not project.leaving(node)


def flows_to(project: Project, upper: str, lower: str) -> bool:
    """Whether water runs from one node to another."""
    below = reaches_beyond(project, [upper], upstream=False)
    return any(reach.id in below for reach in project.entering(lower))


def downstream_order(project: Project, nodes: Iterable[str]) -> list[str]:
    """These nodes, each after those of them that feed it. Cycles, and what they feed, come last."""
    waiting = dict.fromkeys(nodes, 0)
    for node in waiting:
        waiting[node] = sum(reach.from_node in waiting for reach in project.entering(node))
    order = [node for node, left in waiting.items() if not left]
    for node in order:
        for reach in project.leaving(node):
            if reach.to_node in waiting:
                waiting[reach.to_node] -= 1
                if not waiting[reach.to_node]:
                    order.append(reach.to_node)
    return order + [node for node, left in waiting.items() if left]


def in_river_order(project: Project) -> list[Ref]:
    """Every element as a boat would meet them. A junction comes after all that feeds it."""
    order = []
    left = {name: len(project.entering(name)) for name in project.nodes.ids}
    for start in downstream_order(project, project.nodes.ids):
        waiting = [start] if start in left else []
        while waiting:
            del left[node := waiting.pop()]
            order.append(Ref("nodes", node))
            for reach in project.leaving(node):
                placed = sorted(project.placed_on(reach.id), key=lambda item: item.at_m)
                order += [reach.ref, *(item.ref for item in placed)]
                if reach.to_node in left:
                    left[reach.to_node] -= 1
                    waiting += [] if left[reach.to_node] else [reach.to_node]
    return order


def with_belongings(project: Project, reaches: Iterable[str]) -> list[Ref]:
    """Some reaches, their nodes and all that stands on them."""
    chosen = [project.reaches[name] for name in reaches]
    nodes = [Ref("nodes", node) for node in ends_of(chosen)]
    placed = [item.ref for reach in chosen for item in project.placed_on(reach.id)]
    return [*(reach.ref for reach in chosen), *nodes, *placed]


def all_beyond(project: Project, refs: Iterable[Ref], *, upstream: bool) -> list[Ref]:
    """Some elements, and everything upstream or downstream of them."""
    own = [ref for ref in refs if ref.kind in NETWORK_KINDS]
    nodes, whole, beside = [], set(), []
    for ref in own:
        element = project.get(ref)
        if ref.kind == "nodes":
            nodes.append(ref.id)
            continue
        reach = element if ref.kind == "reaches" else project.reaches[element.reach]
        nodes.append(reach.from_node if upstream else reach.to_node)
        if reach is element:
            whole.add(reach.id)
        else:
            beside += [
                item.ref for item in project.placed_on(reach.id) if (item.at_m < element.at_m) == upstream
            ]
    whole |= reaches_beyond(project, nodes, upstream=upstream)
    found = with_belongings(project, (name for name in project.reaches.ids if name in whole))
    return list(dict.fromkeys([*own, *beside, *(Ref("nodes", node) for node in nodes), *found]))


def path_through(project: Project, reaches: Iterable[str]) -> tuple[str, ...]:
    """The run of reaches that holds all of these, from upstream. Empty if no one run does."""
    rank = {node: place for place, node in enumerate(downstream_order(project, project.nodes.ids))}
    path: list[str] = []
    for name in sorted(set(reaches), key=lambda name: rank[project.reaches[name].from_node]):
        if not path or project.reaches[path[-1]].to_node == project.reaches[name].from_node:
            path.append(name)
        elif link := path_between(project, path[-1], name):
            path += link[1:]
        else:
            return ()
    return tuple(path) if len(set(path)) == len(path) else ()
