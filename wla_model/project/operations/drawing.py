"""Drawing a reach. Its direction and its values follow from what its ends touch."""

from collections.abc import Sequence
from typing import NamedTuple

from wla_model.project.channels import Backwater, Trapezoid, Uniform
from wla_model.project.elements import Node, Reach
from wla_model.project.geometry import Point, follow_drawing, line_length, polyline
from wla_model.project.model import Project
from wla_model.project.operations import defaults
from wla_model.project.operations.beds import LEAST_SLOPE, fill_beds, make_fall, slope_of
from wla_model.project.operations.lines import foot_on
from wla_model.project.operations.names import Namer
from wla_model.project.operations.splitting import can_split, split
from wla_model.project.operations.topology import flows_to, is_headwater, is_outlet, touching
from wla_model.project.operations.water import follow_ends, share_out
from wla_model.project.problems import InputError, Ref
from wla_model.project.validation import validated


class Anchor(NamedTuple):
    """An end of a drawn line: a point in empty space, on a node or on a reach."""

    point: Point
    on: Ref | None = None


def node_at(project: Project, anchor: Anchor) -> tuple[Project, str]:
    """The node at an anchor, which is made if need be, by splitting a reach or in empty space."""
    if anchor.on is None:
        x, y = anchor.point
        node = validated(Node, {"id": Namer(project).new("nodes"), "x": x, "y": y})
        return project.put(node), node.id
    if anchor.on.kind == "nodes":
        return project, anchor.on.id
    reach = project.reaches[anchor.on.id]
    share = foot_on(polyline(project, reach), anchor.point).share
    if not can_split(reach, share):
        return project, reach.from_node if share < 0.5 else reach.to_node
    project = split(project, reach.id, share)
    return project, project.reaches[reach.id].to_node


def _both_nodes(project: Project, start: Anchor, end: Anchor) -> tuple[Project, str, str]:
    after, first = node_at(project, start)
    if end.on and end.on == start.on and first not in project.nodes:
        half = min(touching(after, first), key=lambda reach: foot_on(polyline(after, reach), end.point).gap)
        end = Anchor(end.point, half.ref)
    after, last = node_at(after, end)
    return after, first, last


def _runs_back(project: Project, first: str, last: str) -> bool:
    if not touching(project, first):
        return False
    if not touching(project, last):
        return not is_outlet(project, first)
    if flows_to(project, last, first) or flows_to(project, first, last):
        return flows_to(project, last, first)
    if is_outlet(project, first) or is_headwater(project, last):
        return False
    if is_outlet(project, last) or is_headwater(project, first):
        return True
    top, end = project.nodes[first].bed_m, project.nodes[last].bed_m
    return top is not None and end is not None and end > top


def runs_back(project: Project, start: Anchor, end: Anchor) -> bool:
    """Whether the water of a line drawn between two anchors would run against the way it was drawn.

    It does in a tributary drawn outwards from the river, in the extension of a headwater, and where it would
    otherwise run in a circle or uphill.
    """
    if start.on is None:
        return False
    if end.on is None:
        return start.on.kind != "nodes" or (
            bool(touching(project, start.on.id)) and not is_outlet(project, start.on.id)
        )
    return _runs_back(*_both_nodes(project, start, end))


def draw_reach(
    project: Project, start: Anchor, end: Anchor, bends: Sequence[Point] = (), *, as_drawn: bool = False
) -> Project:
    """Add a reach, last in its table, that simulates at once. `as_drawn` overrules `runs_back`."""
    if line_length([start.point, *bends, end.point]) < 1:
        raise InputError("A reach must be at least a metre long.")
    before, first, last = _both_nodes(project, start, end)
    if first == last:
        raise InputError("A reach cannot start and end at the same node.")
    if not as_drawn and _runs_back(before, first, last):
        first, last, bends = last, first, bends[::-1]
    if flows_to(before, last, first):
        raise InputError("Water would run in a circle through this reach. Draw it the other way.")
    model = _continued(before, first, last)
    joined = [node for node in (first, last) if touching(before, node)]
    beds_known = all(before.nodes[node].bed_m is not None for node in joined)
    values = (
        {key: getattr(model, key) for key in _INHERITED} if model else {"channel": defaults.new_channel(1)}
    )
    name = Namer(before).new("reaches")
    values |= {"id": name, "from_node": first, "to_node": last, "bends": bends}
    reach = validated(Reach, values | {"length_m": 1.0, "length_follows_drawing": True})
    after = follow_drawing(before.put(reach), [name])
    after = follow_ends(before, after, (first, last), _source_flow(before, last))
    if model is None:
        channel = defaults.new_channel(defaults.rough_flows(after)[name], beds_known=beds_known)
        met = [other.channel for node in joined for other in touching(before, node)]
        pooled = met and all(isinstance(one, Backwater) for one in met)
        kept = defaults.as_backwater(channel) if pooled and isinstance(channel, Uniform) else channel
        after = after.put(after.reaches[name].changed(channel=kept))
    if beds_known or isinstance(after.reaches[name].channel, Trapezoid):
        slope = (slope_of(before, model) if model else None) or 0.0
        slope = slope if slope >= LEAST_SLOPE else defaults.SLOPE
        after = make_fall(fill_beds(after, (first, last), slope), {name: slope})
    return share_out(after, [first])


_INHERITED = ("channel", "rates", "standards", "temperature_c")


def _continued(project: Project, first: str, last: str) -> Reach | None:
    """The reach that a new one between these nodes would merely prolong."""
    for node, is_end in ((first, is_outlet), (last, is_headwater)):
        if is_end(project, node) and len(reaches := touching(project, node)) == 1:
            return reaches[0]
    return None


def _source_flow(project: Project, mouth: str) -> float:
    """The flow for a new headwater: a tributary is smaller than the river that it joins."""
    flows = defaults.rough_flows(project)
    river = sum(flows[reach.id] for reach in project.entering(mouth))
    return defaults.TRIBUTARY_SHARE * river or defaults.HEADWATER_M3S
