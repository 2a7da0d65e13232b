"""Values for new elements, so that a river that was just drawn simulates and is worth a study.

All are assumed. They describe a slow lowland river at low flow. One outfall with primary treatment takes its
oxygen below the standard, and more treatment mends that.
"""

import math

from wla_model.project.channels import Backwater, Measured, Trapezoid, Uniform
from wla_model.project.elements import Checkpoint, Outfall, Placed, Reach, Weir, Withdrawal
from wla_model.project.graph import reaches_beyond
from wla_model.project.model import Project
from wla_model.project.observations import Observation
from wla_model.project.operations.topology import downstream_order
from wla_model.project.settings import Conditions
from wla_model.project.sources import Bounds, Inflow, Removal
from wla_model.project.studies import CostPerformance

SPAN_M = 80_000.0
"""The width of an empty canvas."""
SLOPE = 1e-4
TOP_BED_M = 100.0
HEADWATER_M3S = 6.0
TRIBUTARY_SHARE = 0.3

_CLEAN = {"bod": 2.0, "do": 8.2}
# Unround flows, so that an inflow which the user never touched can be told from one that was typed.
_STOCK_FLOWS = (
    HEADWATER_M3S,
    *(round(f * 10.0**power, 6) for power in range(-3, 5) for f in (1.2, 2.4, 4.8)),
)
# Outfalls take turns among these, so that a study has something to weigh.
_PLANTS = ((0.08, 380.0, 1.0), (0.05, 520.0, 1.6), (0.09, 280.0, 0.7))  # share of the river, BOD, dearness
_CROWDING = 1.2  # Each outfall on the same water makes the next smaller, so that oxygen does not run out.
_PRIMARY = 0.35  # what settling alone removes
_COST_SHAPE = ((0.0, 0.0), (0.35, 0.8), (0.65, 1.9), (0.85, 3.4), (0.95, 5.6))


def new_project() -> Project:
    """A project to draw in: summer water, an oxygen standard and a study, but no network."""
    study = CostPerformance(id="cost-performance", where="everywhere")
    return Project(standards={"do": Bounds(min=7.0)}, conditions=Conditions(temperature_c=22.0)).put(study)


def rounded(value: float, digits: int = 2) -> float:
    """A value to a few significant digits."""
    return float(f"{value:.{digits}g}")


def new_inflow(about_m3s: float = HEADWATER_M3S) -> Inflow:
    """Clean water, of roughly this flow."""
    flow = min(_STOCK_FLOWS, key=lambda stock: abs(math.log(stock / max(about_m3s, 1e-9))))
    return Inflow(flow_m3s=flow, quality=_CLEAN)


def is_stock(inflow: Inflow) -> bool:
    """Whether an inflow is as `new_inflow` made it."""
    return inflow == new_inflow(inflow.flow_m3s)


def new_channel(flow_m3s: float, *, beds_known: bool = True) -> Uniform | Measured:
    """A channel whose width grows with the root of its flow. Without beds it needs no slope."""
    flow = max(flow_m3s, 0.001)
    if beds_known:
        return Uniform(bottom_width_m=rounded(5 * flow**0.5), side_slope=2, n=0.035)
    return Measured(depth_m=rounded(0.6 * flow**0.35), area_m2=rounded(4 * flow**0.85))


def as_backwater(channel: Trapezoid) -> Backwater:
    """The same section and friction, under the control of the level downstream."""
    return Backwater(**channel.model_dump(exclude={"kind"}))


def rough_flows(project: Project) -> dict[str, float]:
    """The flow at the top of each reach, by adding up. Branches without a given share get equal ones."""
    flows: dict[str, float] = {}
    for name in downstream_order(project, project.nodes.ids):
        inflow, leaving = project.nodes[name].inflow, project.leaving(name)
        total = inflow.flow_m3s if inflow else 0.0
        for reach in project.entering(name):
            total += max(flows.get(reach.id, 0.0) + _gain(project, reach), 0.0)
        left = max(1 - sum(reach.split_fraction or 0.0 for reach in leaving), 0.0)
        free = sum(reach.split_fraction is None for reach in leaving)
        flows.update((reach.id, total * (reach.split_fraction or left / free)) for reach in leaving)
    return flows


def _gain(project: Project, reach: Reach) -> float:
    added = sum(item.flow_m3s for item in project.outfalls.where("reach", reach.id))
    taken = sum(item.flow_m3s for item in project.withdrawals.where("reach", reach.id))
    return added - taken + (reach.diffuse.flow_m3s if reach.diffuse else 0.0)


def _neighbours(project: Project, name: str) -> int:
    """How many outfalls stand on a reach, above it or below it."""
    reach = project.reaches[name]
    near = reaches_beyond(project, [reach.to_node], upstream=True)
    near |= reaches_beyond(project, [reach.to_node], upstream=False)
    return sum(outfall.reach in near for outfall in project.outfalls)


def new_placed(project: Project, kind: str, name: str, reach: str, at_m: float) -> Placed:
    """An element of one of `PLACED_KINDS`, in proportion to the river at its place."""
    if kind == "observations":
        new = Observation(id=name, reach=reach, at_m=at_m)
        return new.changed(survey=[new, *project.observations][-1].survey)
    if kind == "checkpoints":
        return Checkpoint(id=name, reach=reach, at_m=at_m)
    river = min(rough_flows(project)[reach], 1e6) or HEADWATER_M3S
    if kind == "withdrawals":
        return Withdrawal(id=name, reach=reach, at_m=at_m, flow_m3s=rounded(0.05 * river))
    if kind == "weirs":
        channel = project.reaches[reach].channel
        width = None if isinstance(channel, Trapezoid) else max(rounded(5 * river**0.5), 0.1)
        return Weir(id=name, reach=reach, at_m=at_m, height_m=max(rounded(river**0.35), 0.1), width_m=width)
    turn = len(project.outfalls) % len(_PLANTS)
    flow = rounded(_PLANTS[turn][0] * river / (1 + _CROWDING * _neighbours(project, reach)))
    return new_outfall(name, reach, at_m, flow, turn)


def new_outfall(name: str, reach: str, at_m: float, flow: float, turn: int = 0) -> Outfall:
    """A sewage works with primary treatment, and a cost curve for its size."""
    _, bod, dearness = _PLANTS[turn]
    size = dearness * (flow / 0.5) ** 0.7  # Large works cost less for each cubic metre.
    cost = tuple((removal, rounded(size * price, 3)) for removal, price in _COST_SHAPE)
    return Outfall(
        id=name,
        reach=reach,
        at_m=at_m,
        flow_m3s=flow,
        quality={"bod": bod, "do": 2.0},
        removal={"bod": Removal(current=_PRIMARY, min=_PRIMARY, max=0.95, step=0.01, cost=cost)},
    )
