"""The network as a graph, and paths along it."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from wla_model.project.elements import Reach
from wla_model.project.model import Project

if TYPE_CHECKING:
    import networkx as nx


def to_graph(project: Project) -> "nx.MultiDiGraph[str]":
    """The network as a networkx graph. Each edge's key is its reach's name; `element` holds the element."""
    import networkx as nx

    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
    graph.add_nodes_from((node.id, {"element": node}) for node in project.nodes)
    for reach in project.reaches:
        graph.add_edge(reach.from_node, reach.to_node, reach.id, element=reach, length_m=reach.length_m)
    return graph


def reaches_beyond(project: Project, nodes: Iterable[str], *, upstream: bool) -> set[str]:
    """Every reach above, or below, these nodes."""
    found: set[str] = set()
    waiting = list(nodes)
    while waiting:
        for reach in (project.entering if upstream else project.leaving)(waiting.pop()):
            if reach.id not in found:
                found.add(reach.id)
                waiting.append(reach.from_node if upstream else reach.to_node)
    return found


def path_between(project: Project, first: str, last: str) -> tuple[str, ...]:
    """The shortest run of reaches that holds these two, whichever is upstream. Empty if no water joins them."""
    import networkx as nx

    if first == last:
        return (first,)
    graph = to_graph(project)
    for upper, lower in ((first, last), (last, first)):
        start, end = project.reaches[upper].to_node, project.reaches[lower].from_node
        if nx.has_path(graph, start, end):
            nodes = nx.shortest_path(graph, start, end, weight="length_m")
            links = (graph[a][b] for a, b in nx.utils.pairwise(nodes))
            return (
                upper,
                *(min(edges, key=lambda name: project.reaches[name].length_m) for edges in links),
                lower,
            )
    return ()


def main_stem(project: Project, through: str | None = None) -> tuple[str, ...]:
    """The longest run of reaches from a headwater to an outlet, through a given reach if one is named."""
    above, below = _longest(project, upstream=True), _longest(project, upstream=False)
    if through is None:
        if not project.reaches:
            return ()
        through = max(
            project.reaches, key=lambda r: above[r.from_node][0] + _stem_length(r) + below[r.to_node][0]
        ).id
    path, seen = [through], {through}
    while (name := above[project.reaches[path[-1]].from_node][1]) and name not in seen:
        path.append(name)
        seen.add(name)
    path.reverse()
    while (name := below[project.reaches[path[-1]].to_node][1]) and name not in seen:
        path.append(name)
        seen.add(name)
    return tuple(path)


def _stem_length(reach: Reach) -> float:
    """A branch counts only for its given share of the flow, so that a long side arm is not the main stem."""
    return reach.length_m * (reach.split_fraction or 1.0)


def _longest(project: Project, *, upstream: bool) -> dict[str, tuple[float, str]]:
    """For each node, the longest way to an end of the river and its first reach. Cycles are left out."""
    behind, ahead = (project.entering, project.leaving) if upstream else (project.leaving, project.entering)
    best = dict.fromkeys(project.nodes.ids, (0.0, ""))
    waiting = {name: len(behind(name)) for name in best}
    ready = [name for name, count in waiting.items() if not count]
    while ready:
        node = ready.pop()
        for reach in ahead(node):
            other = reach.to_node if upstream else reach.from_node
            best[other] = max(best[other], (best[node][0] + _stem_length(reach), reach.id))
            waiting[other] -= 1
            if not waiting[other]:
                ready.append(other)
    return best
