"""Changing how reaches connect: reversing them, merging nodes, and pulling them apart."""

from collections.abc import Iterable

from wla_model.project.elements import Node
from wla_model.project.geometry import follow_drawing, polyline
from wla_model.project.model import Project
from wla_model.project.operations.beds import make_fall, slopes_now, with_beds
from wla_model.project.operations.defaults import is_stock
from wla_model.project.operations.drawing import Anchor, node_at
from wla_model.project.operations.lines import stretch
from wla_model.project.operations.names import Namer
from wla_model.project.operations.topology import ends_of, flows_to, is_headwater, touching
from wla_model.project.operations.water import combined, follow_ends, share_out
from wla_model.project.problems import InputError, Ref, error
from wla_model.project.sources import Inflow
from wla_model.project.updates import rename

_PULLED_BACK = 0.12  # of a reach's drawn length


def reverse(project: Project, names: Iterable[str]) -> Project:
    """Turn reaches round. What stands on them stays where it is, and a bed that fell falls the new way."""
    reaches = {name: project.reaches[name] for name in names}
    after = project.put(
        *(
            reach.changed(
                from_node=reach.to_node, to_node=reach.from_node, bends=reach.bends[::-1], split_fraction=None
            )
            for reach in reaches.values()
        ),
        *(
            item.changed(at_m=min(max(round(reach.length_m - item.at_m, 6), 0.0), reach.length_m))
            for reach in reaches.values()
            for item in project.placed_on(reach.id)
        ),
    )
    ends, slopes = ends_of(reaches.values()), slopes_now(project, reaches.values())
    beds = {node: bed for node in ends if (bed := project.nodes[node].bed_m) is not None}
    free = [node for node in beds if all(reach.id in slopes for reach in touching(project, node))]
    if free:
        # Mirrored about the level at which they meet the rest of the river, the reaches keep their slopes.
        fixed = [beds[node] for node in beds.keys() - free] or list(beds.values())
        after = with_beds(after, {node: round(min(fixed) + max(fixed) - beds[node], 9) for node in free})
    return share_out(follow_ends(project, make_fall(after, slopes), ends), ends)


def merge_nodes(project: Project, source: str, target: str) -> Project:
    """Make one node of two, with the target's name and place. A bare reach between them goes."""
    if source == target:
        return project
    gone, kept = project.nodes[source], project.nodes[target]
    own = {reach.id: reach for reach in touching(project, source)}
    between = [reach for reach in own.values() if {reach.from_node, reach.to_node} <= {source, target}]
    for reach in between:
        if project.placed_on(reach.id) or reach.diffuse:
            text = "merging its two ends would lose what stands on it. Move that first, or delete the reach."
            raise InputError(error(reach.ref, text))
        del own[reach.id]
    after = project.put(remove=[reach.ref for reach in between])
    if between and not own and not touching(after, target):
        raise InputError(error(between[0].ref, "merging its two ends would leave nothing of it."))
    if flows_to(after, source, target) or flows_to(after, target, source):
        raise InputError(error(gone.ref, f"merged with '{target}', it would send water round in a circle."))
    slopes = slopes_now(project, own.values())
    fed = bool(after.entering(source) or after.entering(target))
    merged = kept.changed(
        bed_m=gone.bed_m if kept.bed_m is None else kept.bed_m,
        depth_m=kept.depth_m or gone.depth_m,
        inflow=_merged_inflow(project, source, target, fed=fed),
    )
    rewired = (
        reach.changed(**{"from_node" if reach.from_node == source else "to_node": target})
        for reach in own.values()
    )
    after = follow_drawing(after.put(merged, *rewired, remove=[gone.ref]), own)
    return share_out(make_fall(after, slopes), [target])


def _merged_inflow(project: Project, source: str, target: str, *, fed: bool) -> Inflow | None:
    """The inflows of two nodes as one. A stock headwater's is not needed once a reach feeds it."""
    inflows = [
        inflow
        for node in (target, source)
        if (inflow := project.nodes[node].inflow)
        and not (fed and is_headwater(project, node) and is_stock(inflow))
    ]
    if len(inflows) < 2:
        return inflows[0] if inflows else None
    if both := combined(*inflows):
        return both
    text = f"its inflow cannot be mixed with that of '{target}'. Remove one, or make them alike."
    raise InputError(error(project.nodes[source].ref, text))


def shared_end(project: Project, name: str) -> str | None:
    """The node at which a reach meets others: a junction if it has one, and its lower end for choice."""
    reach = project.reaches[name]
    ends = (node for node in (reach.to_node, reach.from_node) if len(touching(project, node)) > 1)
    return max(ends, key=lambda node: len(touching(project, node)) > 2, default=None)


def detach(project: Project, name: str) -> Project:
    """Pull a reach back from its `shared_end` to a new node, to be attached elsewhere."""
    reach, old = project.reaches[name], shared_end(project, name)
    if old is None:
        raise InputError(error(reach.ref, "it meets no other reach."))
    lower = old == reach.to_node
    line = stretch(polyline(project, reach), *((0, 1 - _PULLED_BACK) if lower else (_PULLED_BACK, 1)))
    x, y = line[-1 if lower else 0]
    node = Node(id=Namer(project).new("nodes"), x=x, y=y, bed_m=project.nodes[old].bed_m)
    loose = reach.changed(bends=line[1:-1], **{"to_node" if lower else "from_node": node.id})
    after = follow_drawing(project.put(node, loose), [name])
    return share_out(follow_ends(project, after, (old, node.id)), (old, node.id))


def attach(project: Project, node: str, anchor: Anchor) -> Project:
    """Drop a node on another, which merges them, or on a reach, where it becomes a junction."""
    after, target = node_at(project, anchor)
    after = merge_nodes(after, node, target)
    return after if target in project.nodes else rename(after, Ref("nodes", target), node)
