"""Keeps water running when the network changes: inflows at headwaters, and shares where the river divides."""

from collections.abc import Iterable
from typing import TypeVar

import numpy as np

from wla_model.project.channels import Measured, Rating
from wla_model.project.elements import Reach
from wla_model.project.model import Project
from wla_model.project.operations.defaults import HEADWATER_M3S, is_stock, new_inflow
from wla_model.project.operations.topology import is_headwater, is_outlet
from wla_model.project.sources import Source

S = TypeVar("S", bound=Source)
FLOW = "flow_m3s"


def follow_ends(
    before: Project, after: Project, nodes: Iterable[str], new_flow: float | None = HEADWATER_M3S
) -> Project:
    """Let inflows and control depths follow the river's ends, which may have moved among these nodes.

    A new headwater takes the inflow of the one that it replaces, or else gets about `new_flow`. A former
    headwater keeps an inflow that the user typed, as a tributary that is not drawn.
    """
    names = list(dict.fromkeys(nodes))
    former = [n for n in names if is_headwater(before, n) and not is_headwater(after, n)]
    spare = {name: inflow for name in former if (inflow := before.nodes[name].inflow)}
    dry = [n for n in names if is_headwater(after, n) and not is_headwater(before, n)]
    dry = [name for name in dry if after.nodes[name].inflow is None]
    changes: dict[str, dict[str, object]] = {n: {"inflow": None} for n in spare if is_stock(spare[n])}
    if len(spare) == len(dry) == 1:
        old, inflow = spare.popitem()
        changes = {old: {"inflow": None}, dry[0]: {"inflow": inflow}}
    elif new_flow is not None:
        changes |= {name: {"inflow": new_inflow(new_flow)} for name in dry}
    closed = [n for n in names if is_outlet(before, n) and not is_outlet(after, n)]
    opened = [n for n in names if is_outlet(after, n) and not is_outlet(before, n)]
    if len(closed) == len(opened) == 1 and (depth := before.nodes[closed[0]].depth_m):
        changes.setdefault(closed[0], {})["depth_m"] = None
        changes.setdefault(opened[0], {})["depth_m"] = after.nodes[opened[0]].depth_m or depth
    return after.put(*(after.nodes[n].changed(**values) for n, values in changes.items() if n in after.nodes))


def _depth_is_fixed(reach: Reach) -> bool:
    channel = reach.channel
    return isinstance(channel, Measured) or (isinstance(channel, Rating) and channel.depth_exponent == 0)


def share_out(project: Project, nodes: Iterable[str]) -> Project:
    """Where the river divides at these nodes in a way that cannot be worked out, give shares that add up."""
    for node in nodes:
        leaving = project.leaving(node)
        if len(leaving) < 2:
            if leaving and leaving[0].split_fraction is not None:
                project = project.put(leaving[0].changed(split_fraction=None))
            continue
        free = [reach for reach in leaving if reach.split_fraction is None]
        given = sum(reach.split_fraction or 0.0 for reach in leaving)
        if not free:
            sound = abs(given - 1) <= 1e-6
        else:
            sound = given <= 1 - 1e-9 and (len(free) == 1 or not any(map(_depth_is_fixed, free)))
        if not sound:
            each = (1 - given) / len(free) if free and given <= 1 - 1e-9 else 1 / max(len(leaving) - 1, 1)
            total = given + each * len(free)
            shares = [(reach, (reach.split_fraction or each) / total) for reach in leaving]
            project = project.put(*(reach.changed(split_fraction=share) for reach, share in shares))
    return project


def part_of(source: S, share: float) -> S:
    """A share of a source's flow, at every time."""
    series = dict(source.series)
    if FLOW in series:
        series[FLOW] = tuple((day, flow * share) for day, flow in series[FLOW])
    return source.changed(flow_m3s=source.flow_m3s * share, series=series)


def combined(first: S, second: S) -> S | None:
    """One source that brings what two do, or None if no one source can."""
    flow = first.flow_m3s + second.flow_m3s
    if _without_flow(first) == _without_flow(second):
        series = dict(first.series)
        rows = [source.series.get(FLOW) for source in (first, second)]
        if days := sorted({day for table in rows for day, _ in table or ()}):
            tables = (rows[0] or ((0.0, first.flow_m3s),), rows[1] or ((0.0, second.flow_m3s),))
            flows = np.sum([np.interp(days, *np.transpose(table)) for table in tables], axis=0)
            series[FLOW] = tuple(zip(days, flows.tolist(), strict=True))
        return first.changed(flow_m3s=flow, series=series)
    if first.series or second.series or min(first.flow_m3s, second.flow_m3s) < 0 or not flow:
        return None
    if ("do" in first.quality) != ("do" in second.quality):  # One is saturated, which is no fixed number.
        return None
    keys = dict.fromkeys("bod" if key == "bod5" else key for key in (*first.quality, *second.quality))
    loads = {key: sum((s.concentration(key) or 0.0) * s.flow_m3s for s in (first, second)) for key in keys}
    return first.changed(flow_m3s=flow, quality={key: load / flow for key, load in loads.items()})


def _without_flow(source: Source) -> object:
    return source.quality, source.bod_ratio, {key: rows for key, rows in source.series.items() if key != FLOW}
