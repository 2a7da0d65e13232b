"""The obvious remedies for the problems that `checks` finds."""

from collections.abc import Callable
from dataclasses import dataclass

from wla_model.project.channels import Trapezoid, Uniform
from wla_model.project.model import Project
from wla_model.project.operations.beds import fill_beds, make_fall, slope_of
from wla_model.project.operations.defaults import SLOPE, as_backwater, new_inflow
from wla_model.project.operations.drawing import Anchor
from wla_model.project.operations.names import Namer
from wla_model.project.operations.placing import slide
from wla_model.project.operations.removal import delete
from wla_model.project.operations.rewiring import attach, reverse
from wla_model.project.operations.topology import ends_of
from wla_model.project.operations.water import share_out
from wla_model.project.problems import Problem, Ref
from wla_model.project.updates import rename


@dataclass(frozen=True)
class Fix:
    """A remedy: a few words of plain text for a button, and the operation, which may raise `InputError`."""

    label: str
    apply: Callable[[Project], Project]


def fix_for(project: Project, problem: Problem) -> Fix | None:
    """The remedy for a problem, if it has an obvious one and its elements still exist."""
    offer, ref, other = _OFFERS.get(problem.code), problem.ref, problem.other
    if offer is None or ref is None or any(item and project.get(item) is None for item in (ref, other)):
        return None
    if problem.code == "weir_without_pool" and other and not isinstance(project.get(other).channel, Uniform):
        return None  # The section and its friction are not known.
    return offer(ref, other or ref)


def _fill_beds(project: Project) -> Project:
    sloping = [reach for reach in project.reaches if isinstance(reach.channel, Trapezoid)]
    unknown = [reach for reach in sloping if slope_of(project, reach) is None]
    return fill_beds(project, ends_of(unknown))


def _break_cycle(project: Project, name: str) -> Project:
    """Reverse the reach of the cycle whose bed rises most, as that is the one drawn the wrong way."""
    start = project.reaches[name]
    came_by, waiting = {start.to_node: start}, [start.to_node]
    for node in waiting:
        for reach in project.leaving(node):
            if reach.to_node not in came_by:
                came_by[reach.to_node] = reach
                waiting.append(reach.to_node)
    if start.from_node not in came_by:
        return project
    if start.from_node == start.to_node:
        return delete(project, [start.ref])
    cycle = [start]
    while (reach := came_by[cycle[-1].from_node]) is not start:
        cycle.append(reach)
    return reverse(project, [min(cycle, key=lambda reach: slope_of(project, reach) or 0.0).id])


def _give_inflow(project: Project, name: str) -> Project:
    node, stock = project.nodes[name], new_inflow()
    return project.put(node.changed(inflow=(node.inflow or stock).changed(flow_m3s=stock.flow_m3s)))


def _join_loose_end(project: Project, name: str, other: Ref) -> Project:
    node = project.nodes[name]
    return attach(project, name, Anchor((node.x, node.y), other))


def _make_backwater(project: Project, name: str) -> Project:
    reach = project.reaches[name]
    assert isinstance(reach.channel, Trapezoid)
    return project.put(reach.changed(channel=as_backwater(reach.channel)))


_OFFERS: dict[str, Callable[[Ref, Ref], Fix]] = {
    "beyond_reach": lambda ref, _: Fix("Move it to the end", lambda p: slide(p, ref, p.get(ref).reach, 1.0)),
    "cycle": lambda ref, _: Fix("Break the circle", lambda p: _break_cycle(p, ref.id)),
    "missing_bed": lambda _, __: Fix("Fill in bed levels", _fill_beds),
    "bed_rises": lambda ref, _: Fix("Make the bed fall", lambda p: make_fall(p, {ref.id: SLOPE})),
    "missing_inflow": lambda ref, _: Fix("Give it an inflow", lambda p: _give_inflow(p, ref.id)),
    "split": lambda _, node: Fix("Share out the flow", lambda p: share_out(p, [node.id])),
    "isolated_node": lambda ref, _: Fix("Delete the node", lambda p: delete(p, [ref])),
    "duplicate_name": lambda ref, _: Fix("Rename it", lambda p: rename(p, ref, Namer(p).like(ref.id))),
    "weir_without_pool": lambda _, reach: Fix("Make it a backwater", lambda p: _make_backwater(p, reach.id)),
    "near_miss": lambda ref, other: Fix("Join them", lambda p: _join_loose_end(p, ref.id, other)),
}
