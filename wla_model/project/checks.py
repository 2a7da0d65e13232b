"""Finds what is wrong with a project before it is simulated."""

import unicodedata
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from wla_model.project.channels import Backwater, Measured, Rating, Trapezoid, Uniform
from wla_model.project.constituents import BOD5, CONSTITUENTS
from wla_model.project.elements import Node, Reach
from wla_model.project.geometry import polyline
from wla_model.project.graph import to_graph
from wla_model.project.model import GRID_KINDS, NETWORK_KINDS, PLACED_KINDS, Project
from wla_model.project.problems import InputError, Problem, Ref, error, warning
from wla_model.project.scenarios import probability_fault

if TYPE_CHECKING:
    import networkx as nx

MAX_REACHES = 50_000
NEAR_SHARE = 0.02
"""A loose end nearly touches what is closer than this share of its own reach's drawn length."""


def check(project: Project) -> list[Problem]:
    """Every problem that shows without simulating, errors first."""
    found = list(broken_references(project))
    if not found:
        graph = to_graph(project)
        found += _errors(project, graph)
        for find in (_doubtful_nodes, _doubtful_sources, _estimates, _duplicate_names, _loose_ends):
            found += find(project)
        found += _pieces(project, graph)
        if text := probability_fault(project.scenarios):
            found.append(warning(None, text, "probabilities"))
    return found


def require_sound(project: Project) -> None:
    """Raise `InputError` if the project has a problem that prevents a simulation."""
    if found := list(broken_references(project)) or list(_errors(project, to_graph(project))):
        raise InputError(found)


def broken_references(project: Project) -> Iterator[Problem]:
    """Names that lead nowhere. No edit leaves one, and a file that has one is not opened."""
    for reach in project.reaches:
        for key, name in (("from", reach.from_node), ("to", reach.to_node)):
            if name not in project.nodes:
                yield error(reach.ref, f"'{key}' names the node '{name}', which does not exist.")
    for kind in PLACED_KINDS:
        for item in project.table(kind):
            if item.reach not in project.reaches:
                yield error(item.ref, f"'reach' names the reach '{item.reach}', which does not exist.")
    for scenario in project.scenarios:
        for name in sorted(scenario.nodes.keys() - project.nodes.ids):
            yield error(scenario.ref, f"it changes the node '{name}', which does not exist.")


def _errors(project: Project, graph: "nx.MultiDiGraph[str]") -> Iterator[Problem]:
    if not project.reaches:
        yield error(None, "The river has no reaches yet. Draw one.", "empty")
    if len(project.reaches) > MAX_REACHES:
        yield error(None, f"The river has {len(project.reaches):,} reaches; the limit is {MAX_REACHES:,}.")
    yield from _unknown_constituents(project)
    yield from _positions(project)
    yield from _cycles(graph)
    for reach in project.reaches:
        yield from _bed(project, reach)
    for node in project.nodes:
        yield from _missing_inflow(project, node)
        yield from _split(project, node)


def _unknown_constituents(project: Project) -> Iterator[Problem]:
    known = {*CONSTITUENTS, *project.substances.ids}
    entered = known | {BOD5.key}
    places: list[tuple[Ref | None, str, set[str]]] = [(None, "standards", project.standards.keys() - known)]
    places += [(reach.ref, "standards", reach.standards.keys() - known) for reach in project.reaches]
    places.append((None, "index", project.index.curves.keys() - known))
    places += [(item.ref, "quality", item.constituents - entered) for item in project.scenarios]
    for item in project.outfalls:
        places += [
            (item.ref, "removal", item.removal.keys() - known),
            (item.ref, "limits", item.limits.keys() - known),
        ]
        places += [(item.ref, f"plant '{plant.name}'", plant.removal.keys() - known) for plant in item.plants]
    places += [(it.ref, "quality", {*it.quality, *it.below} - entered) for it in project.observations]
    for ref, source in project.sources():
        places.append((ref, "quality", source.quality.keys() - entered))
        places.append((ref, "series", source.series.keys() - entered - {"flow_m3s"}))
    for holder, name, unknown in places:
        for key in sorted(unknown):
            keys = ", ".join(CONSTITUENTS)
            yield error(
                holder, f"{name} has the unknown constituent '{key}'. Use {keys}, or define a substance."
            )


def _positions(project: Project) -> Iterator[Problem]:
    for kind in PLACED_KINDS:
        for item in project.table(kind):
            if item.at_m > (length := project.reaches[item.reach].length_m):
                text = (
                    f"its position (at_m) is {item.at_m:g} m, but reach '{item.reach}' is {length:g} m long."
                )
                yield error(item.ref, text, "beyond_reach")
    seen: dict[tuple[str, float], Ref] = {}
    for weir in project.weirs:
        first = seen.setdefault((weir.reach, round(weir.at_m, 3)), weir.ref)
        if first != weir.ref:
            yield error(weir.ref, f"it stands at the same place as weir '{first.id}'. Move one of them.")


def _cycles(graph: "nx.MultiDiGraph[str]") -> Iterator[Problem]:
    import networkx as nx

    if nx.is_directed_acyclic_graph(graph):
        return
    for nodes in nx.strongly_connected_components(graph):
        first = min(nodes)
        if len(nodes) > 1 or graph.has_edge(first, first):
            names = [edge[2] for edge in nx.find_cycle(graph.subgraph(nodes), first)]
            listed = ", ".join(f"'{name}'" for name in names[:8])
            text = f"water would run in a circle through {listed}. Reverse or delete one of these reaches."
            yield error(Ref("reaches", names[-1]), text, "cycle")


def _bed(project: Project, reach: Reach) -> Iterator[Problem]:
    if not isinstance(reach.channel, Trapezoid):
        return
    top, end = project.nodes[reach.from_node], project.nodes[reach.to_node]
    if top.bed_m is None or end.bed_m is None:
        node = top if top.bed_m is None else end
        text = f"its channel needs a slope, but node '{node.id}' has no bed level (bed_m)."
        yield error(reach.ref, text, "missing_bed", node.ref)
    elif end.bed_m >= top.bed_m:
        trend = f"its bed {'rises' if end.bed_m > top.bed_m else 'is level'} from '{top.id}' to '{end.id}'"
        if isinstance(reach.channel, Uniform):
            remedy = "Uniform flow needs a fall: change the bed levels, or use a backwater channel."
            yield error(reach.ref, f"{trend}. {remedy}", "bed_rises")
        elif end.depth_m is None and not project.leaving(end.id):
            yield error(
                reach.ref,
                f"{trend}, so it has no normal depth. Give that outlet a control depth.",
                "bed_rises",
            )


def _missing_inflow(project: Project, node: Node) -> Iterator[Problem]:
    leaving = project.leaving(node.id)
    if not leaving or project.entering(node.id) or (node.inflow and node.inflow.flow_m3s > 0):
        return
    for reach in leaving:
        fed = any(outfall.flow_m3s > 0 for outfall in project.outfalls.where("reach", reach.id))
        if fed or (reach.diffuse and reach.diffuse.flow_m3s > 0):
            return
    text = f"this headwater has no inflow, so reach '{leaving[0].id}' is dry. Give it a flow."
    yield error(node.ref, text, "missing_inflow")


def _split(project: Project, node: Node) -> Iterator[Problem]:
    leaving = project.leaving(node.id)
    if len(leaving) < 2:
        return
    free = [reach for reach in leaving if reach.split_fraction is None]
    given = sum(reach.split_fraction or 0.0 for reach in leaving)
    if not free and abs(given - 1) > 1e-6:
        yield error(
            node.ref, f"the shares of the reaches that leave it add up to {given:.1%}, not 100%.", "split"
        )
    elif free and given > 1 - 1e-9:
        yield error(node.ref, f"the given shares leave no water for reach '{free[0].id}'.", "split")
    elif len(free) > 1:
        for reach in free:
            channel = reach.channel
            if isinstance(channel, Measured) or (isinstance(channel, Rating) and channel.depth_exponent == 0):
                text = (
                    f"its depth does not depend on its flow, so the split at node '{node.id}' is not "
                    "determined. Give it a share of the flow (split_fraction)."
                )
                yield error(reach.ref, text, "split", node.ref)
                return


def _doubtful_nodes(project: Project) -> Iterator[Problem]:
    for node in project.nodes:
        entering, leaving = project.entering(node.id), project.leaving(node.id)
        if not entering and not leaving:
            yield warning(node.ref, "no reach touches it.", "isolated_node")
        elif node.depth_m is not None and leaving:
            yield warning(node.ref, "its control depth is not used, since it is not an outlet. Use a weir.")
        elif node.depth_m is not None and not any(isinstance(reach.channel, Backwater) for reach in entering):
            yield warning(node.ref, "its control depth is not used, since no backwater channel ends there.")
        if len(leaving) == 1 and leaving[0].split_fraction not in (None, 1.0):
            yield warning(
                leaving[0].ref, f"its share is not used, since the river does not divide at '{node.id}'."
            )
        for reach in leaving:
            top, end = node.bed_m, project.nodes[reach.to_node].bed_m
            if top is not None and end is not None and end > top and not any(_bed(project, reach)):
                yield warning(reach.ref, f"its bed rises by {end - top:.3g} m downstream.", "bed_rises")


def _doubtful_sources(project: Project) -> Iterator[Problem]:
    if "do" in project.constituents():
        for outfall in project.outfalls:
            if "do" not in outfall.quality:
                yield warning(outfall.ref, "it has no dissolved oxygen value, and is taken as saturated.")
    for ref, source in project.sources():
        for key in sorted(source.series.keys() - source.quality.keys() - {"flow_m3s", "do"}):
            text = f"its {key} has a series but no steady value, so the steady state and equity take it as 0."
            yield warning(ref, text, "only_series")
        if source.quality.get("do", 0.0) > 25:
            yield warning(
                ref, f"{source.quality['do']:g} mg/L of oxygen is more than water holds. Is it a percentage?"
            )
    for weir in project.weirs:
        if not isinstance(project.reaches[weir.reach].channel, Backwater):
            yield warning(
                weir.ref,
                f"it aerates, but backs up no water: reach '{weir.reach}' is no backwater channel.",
                "weir_without_pool",
                Ref("reaches", weir.reach),
            )


def _estimates(project: Project) -> Iterator[Problem]:
    flows = sum(source.estimated for _, source in project.sources())
    channels = sum(isinstance(reach.channel, Rating) and reach.channel.estimated for reach in project.reaches)
    counts = [
        f"{count:,} of the {what}" for what, count in (("flows", flows), ("channels", channels)) if count
    ]
    if counts:
        text = f"Estimates stand for {' and '.join(counts)}. Enter measured values where they matter."
        yield warning(None, text, "estimated")


def _duplicate_names(project: Project) -> Iterator[Problem]:
    """Names that differ only in case or spacing, and outfalls, checkpoints and the like that share one."""
    seen: dict[tuple[str, str], Ref] = {}
    for kind in NETWORK_KINDS:
        group = "placed" if kind in GRID_KINDS else kind
        for name in project.table(kind).ids:
            ref = Ref(kind, name)
            first = seen.setdefault(
                (group, " ".join(unicodedata.normalize("NFKC", name).casefold().split())), ref
            )
            if first != ref:
                yield warning(ref, f"its name is easily taken for that of {first}.", "duplicate_name", first)


def _pieces(project: Project, graph: "nx.MultiDiGraph[str]") -> Iterator[Problem]:
    import networkx as nx

    pieces = sorted(nx.weakly_connected_components(graph), key=lambda nodes: (-len(nodes), min(nodes)))
    for nodes in pieces[1:]:
        if names := sorted(reach.id for node in nodes for reach in project.leaving(node)):
            others = f", with {len(names) - 1} more," if len(names) > 1 else ""
            yield warning(
                Ref("reaches", names[0]), f"it is{others} not joined to the main river.", "disconnected"
            )


def _loose_ends(project: Project) -> Iterator[Problem]:
    """Headwaters and outlets that lie very near another reach. `other` is that reach, or its nearby node."""
    from scipy.spatial import KDTree

    reaches = list(project.reaches)
    if len(reaches) < 2:
        return
    lines = [polyline(project, reach) for reach in reaches]
    owner = np.repeat(np.arange(len(lines)), [len(line) - 1 for line in lines])
    start = np.array([point for line in lines for point in line[:-1]])
    step = np.array([point for line in lines for point in line[1:]]) - start
    size = np.hypot(*step.T)
    drawn = dict(zip(project.reaches.ids, np.bincount(owner, size), strict=True))
    # Samples along each segment let one radius find long and short segments alike.
    spacing = max(float(size.mean()), 1e-9)
    counts = np.ceil(size / spacing).astype(int)
    sampled = np.repeat(np.arange(len(size)), counts)
    share = (np.arange(len(sampled)) - np.repeat(np.cumsum(counts) - counts, counts) + 0.5) / counts[sampled]
    tree = KDTree(start[sampled] + share[:, None] * step[sampled])
    reported: set[Ref] = set()
    for node in sorted(project.nodes, key=lambda node: bool(project.leaving(node.id))):
        own = project.entering(node.id) + project.leaving(node.id)
        if len(own) != 1 or node.ref in reported:
            continue
        here, radius = np.array([node.x, node.y]), NEAR_SHARE * drawn[own[0].id]
        near = np.unique(sampled[tree.query_ball_point(here, radius + spacing / 2)])
        along = np.clip(((here - start[near]) * step[near]).sum(axis=1) / size[near] ** 2, 0, 1)
        gaps = np.hypot(*(start[near] + along[:, None] * step[near] - here).T)
        for gap, index in sorted(zip(gaps.tolist(), owner[near].tolist(), strict=True)):
            other = reaches[index]
            if gap < radius and not {other.from_node, other.to_node} & {own[0].from_node, own[0].to_node}:
                ends = (project.nodes[other.from_node], project.nodes[other.to_node])
                target = next(
                    (end.ref for end in ends if np.hypot(*(here - (end.x, end.y))) < radius), other.ref
                )
                reported.add(target)
                yield warning(
                    node.ref,
                    f"this loose end nearly touches {target}, but is not joined.",
                    "near_miss",
                    target,
                )
                break
