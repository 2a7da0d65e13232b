"""Deleting elements."""

from collections.abc import Iterable

from wla_model.project.model import Project
from wla_model.project.operations.topology import ends_of, touching
from wla_model.project.operations.water import follow_ends, share_out
from wla_model.project.problems import Ref
from wla_model.project.updates import drop_constituent


def delete(project: Project, refs: Iterable[Ref]) -> Project:
    """Delete elements of any kind, and what cannot stand without them.

    A node takes its reaches with it, and a reach what stands on it and the nodes that it leaves bare.
    A river that is shortened keeps its inflow and its control depth, at its new ends.
    """
    gone = [ref for ref in dict.fromkeys(refs) if project.get(ref) is not None]
    reaches = [project.reaches[ref.id] for ref in gone if ref.kind == "reaches"]
    reaches += [reach for ref in gone if ref.kind == "nodes" for reach in touching(project, ref.id)]
    gone += [item.ref for reach in reaches for item in (reach, *project.placed_on(reach.id))]
    after = project.put(remove=gone)
    ends = ends_of(reaches)
    bare = [Ref("nodes", node) for node in ends if node in after.nodes and not touching(after, node)]
    after = follow_ends(project, after.put(remove=bare), ends, new_flow=None)
    after = share_out(after, dict.fromkeys(reach.from_node for reach in reaches))
    for ref in gone:
        if ref.kind == "substances":
            after = drop_constituent(after, ref.id)
    return after
