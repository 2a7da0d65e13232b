"""First estimates of flows, from a column or from drainage area, and of channels, from the flows."""

from collections.abc import Hashable, Iterator
from statistics import median
from typing import NamedTuple

from wla_model.files.gis.choices import Estimates
from wla_model.files.gis.links import Link, Notes, by_node
from wla_model.project.channels import Rating
from wla_model.project.operations.defaults import rounded
from wla_model.project.units import DAY

LEAST_M3S = 0.001
MINOR_SHARE = 0.1
_MONTH = 365.25 / 12 * DAY
_WIDTH_POWER, _DEPTH_POWER = 0.5, 0.39  # from one river to another (Moody and Troutman, 2002)
_VELOCITY_AT_A_PLACE, _DEPTH_AT_A_PLACE = 0.34, 0.4  # as one river's flow changes (Leopold and Maddock, 1953)


class Water(NamedTuple):
    """A link's mean flows: what it takes from its upstream node, as a share too, and what it gains."""

    taken: float
    share: float
    gain: float


def channel_for(mean_m3s: float, settings: Estimates) -> Rating:
    """Rating curves through the width and depth that rivers of this mean flow have."""
    width, depth = settings.width_m * mean_m3s**_WIDTH_POWER, settings.depth_m * mean_m3s**_DEPTH_POWER
    velocity = min(mean_m3s / (width * depth), 2.0)
    return Rating(
        velocity_coefficient=rounded(min(velocity / mean_m3s**_VELOCITY_AT_A_PLACE, 20), 3),
        velocity_exponent=_VELOCITY_AT_A_PLACE,
        depth_coefficient=rounded(depth / mean_m3s**_DEPTH_AT_A_PLACE, 3),
        depth_exponent=_DEPTH_AT_A_PLACE,
        estimated=True,
    )


def _share(link: Link, branches: list[Link]) -> float:
    by_flow = all(it.flow for it in branches)
    weights = {
        it: it.flow if by_flow and it.flow else MINOR_SHARE if it.minor else 1 - MINOR_SHARE
        for it in branches
    }
    return weights[link] / sum(weights.values())


class _Drained:
    """Adds up the area above each node. Below a braid, what lies above it counts once."""

    def __init__(self) -> None:
        self._fresh: dict[Hashable, float] = {}  # since the last splits
        self._splits: dict[Hashable, frozenset[Hashable]] = {}  # all above a node

    def above(self, node: Hashable) -> float:
        return sum(self._fresh.get(it, 0.0) for it in (node, *self._splits.get(node, ())))

    def carry(self, link: Link, gained: float, *, divides: bool) -> None:
        splits = self._splits.get(link.start, frozenset())
        passed = 0.0 if divides else self._fresh.get(link.start, 0.0)
        self._fresh[link.end] = self._fresh.get(link.end, 0.0) + passed + gained
        if divides or splits:
            self._splits[link.end] = splits.union(self._splits.get(link.end, ()), [link.start] * divides)


def mean_flows(links: list[Link], settings: Estimates, notes: Notes) -> Iterator[Water]:
    """The water of links that are in downstream order."""
    _, leaving = by_node(links)
    ratios = [link.flow / link.area for link in links if link.flow and link.area]
    runoff = median(ratios) if ratios else settings.runoff_mm / 1000 / _MONTH
    has_flows, has_areas = any(link.flow for link in links), any(link.area for link in links)
    supply: dict[Hashable, float] = {}
    drained = _Drained()
    for link in links:
        share = _share(link, leaving[link.start])
        taken = share * supply.get(link.start, 0.0)
        if link.area:
            area = max(link.area - drained.above(link.start), 0.0)
        else:
            area = 0.0 if taken and (has_flows or has_areas) else link.length * settings.strip_m
        gain = link.flow - taken if link.flow else area * runoff
        gain = gain if taken else max(gain, LEAST_M3S)
        drained.carry(link, area, divides=len(leaving[link.start]) > 1)
        supply[link.end] = supply.get(link.end, 0.0) + taken + gain
        yield Water(taken, share, gain)
    notes.assumed += _said(links, settings, has_flows=has_flows, has_areas=has_areas)
    if splits := sum(len(branches) > 1 for branches in leaving.values()):
        rule = f"by their flows, else {MINOR_SHARE:.0%} to one that the file calls minor, else equally"
        notes.assumed.append(f"Places where the river divides: {splits:,}. Branches share the water {rule}.")


def _said(links: list[Link], settings: Estimates, *, has_flows: bool, has_areas: bool) -> Iterator[str]:
    runoff = f"a runoff of {settings.runoff_mm:g} mm/month"
    if has_flows:
        source = "the file's flows"
    elif has_areas:
        source = f"the drainage areas and {runoff}"
    else:
        source = (
            f"{runoff} on a strip {settings.strip_m / 1000:g} km wide along each line, as no areas are given"
        )
    share = "Flows are mean flows, not design low flows"
    if settings.flow_share != 1:
        share = f"Flows are {100 * settings.flow_share:g}% of the mean"
    yield f"{share}, estimated from {source}. They enter as clean water, at headwaters and along reaches."
    if (has_flows or has_areas) and (count := sum(not (link.flow or link.area) for link in links)):
        yield f"Reaches with no flow or area, which carry what arrives, or at a headwater drain a strip: {count:,}."
    yield (
        f"Channels are estimated from the mean flow, as rating curves: {settings.width_m:g} m wide and "
        f"{settings.depth_m:g} m deep at 1 m³/s, and larger with more."
    )
