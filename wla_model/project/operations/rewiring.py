"""Changing how reaches connect: reversing them, and merging nodes."""

from collections.abc import Iterable

from wla_model.project.geometry import follow_drawing
from wla_model.project.model import Project
from wla_model.project.operations.beds import make_fall, slopes_now, with_beds
from wla_model.project.operations.defaults import is_stock
from wla_model.project.operations.drawing import Anchor, node_at
from wla_model.project.operations.topology import ends_of, flows_to, is_headwater, touching
from wla_model.project.operations.water import combined, follow_ends, share_out
from wla_model.project.problems import InputError, Ref, error
from wla_model.project.sources import Inflow
from wla_model.project.updates import rename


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


def attach(project: Project, node: str, anchor: Anchor) -> Project:
    """Drop a node on another, which merges them, or on a reach, where it becomes a junction."""
    after, target = node_at(project, anchor)
    after = merge_nodes(after, node, target)
    return after if target in project.nodes else rename(after, Ref("nodes", target), node)
