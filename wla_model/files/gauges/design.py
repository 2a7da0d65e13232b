"""A series' low flows, and giving one of them to a river."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from wla_model.analysis.low_flow import LowFlows, Minima, Statistic
from wla_model.files.gauges.series import FlowSeries
from wla_model.files.imported import Imported
from wla_model.project.model import Project
from wla_model.project.operations.defaults import new_inflow, rounded
from wla_model.project.operations.topology import is_headwater, is_outlet
from wla_model.project.problems import InputError
from wla_model.project.sources import Source
from wla_model.project.units import format_number
from wla_model.project.wording import listed

RIVER = ""
"""In place of a node's name: all inflows and diffuse inflows together."""

_NEAR = (0.5, 1.5)  # the ratios of areas for which scaling is commonly trusted


@dataclass(frozen=True)
class Design:
    """Low flows in m³/s, and the one among them that is wanted. `doubts` are about the choice of the series."""

    series: FlowSeries
    lows: LowFlows
    statistic: Statistic
    doubts: tuple[str, ...] = ()

    @property
    def flow(self) -> float:
        """In m³/s."""
        return self.lows.flows[self.statistic]

    @property
    def minima(self) -> Minima:
        """Those behind the flow that is wanted."""
        return self.lows.minima[self.statistic.days]

    @property
    def source(self) -> str:
        """The gauge, or else the column."""
        series = self.series
        return f"gauge {series.gauge} {series.station}".strip() if series.gauge else f"'{series.heading}'"

    @property
    def record(self) -> str:
        """A sentence on what the figures rest on."""
        daily = self.series.daily
        return (
            f"{self.series.label}, {daily.start} to {daily.end}: "
            f"{len(self.minima.years)} complete years ({self.lows.season})."
        )

    def warnings(self, statistics: Iterable[Statistic] = ()) -> list[str]:
        """Those on the flow that is wanted, and on some others."""
        return [*self.doubts, *self.lows.warnings(self.statistic, *statistics)]

    @property
    def unused(self) -> tuple[str, ...]:
        """A sentence on the incomplete years, if there are any."""
        years, gaps = self.minima.incomplete, int(np.isnan(self.series.daily.values).sum())
        text = f"Not used, as incomplete: the years that begin in {listed(years, 12)}."
        return (text + f" Days without a flow: {gaps:,}." * bool(gaps),) if years else ()

    def notes(self) -> tuple[str, ...]:
        """How the record was read."""
        return *self.unused, *self.series.notes


def takers(project: Project) -> list[str]:
    """The nodes that have an inflow, or need one."""
    return [node.id for node in project.nodes if node.inflow or is_headwater(project, node.id)]


def drainage_of(project: Project, node: str) -> float | None:
    """The area whose water an inflow brings, or the whole `RIVER`'s, if the reaches give it."""
    if node == RIVER:
        areas = [reach.drainage_m2 for reach in project.reaches if is_outlet(project, reach.to_node)]
        return None if None in areas else sum(filter(None, areas)) or None
    below, above = project.leaving(node), project.entering(node)
    if len(below) != 1 or not all(reach.drainage_m2 for reach in (*below, *above)):
        return None
    gained = (below[0].drainage_m2 or 0.0) - sum(reach.drainage_m2 or 0.0 for reach in above)
    inflow, diffuse = project.nodes[node].inflow, below[0].diffuse
    if inflow and diffuse and diffuse.flow_m3s > 0:  # which stands for a part of that area
        gained *= inflow.flow_m3s / (inflow.flow_m3s + diffuse.flow_m3s)
    return gained if gained > 0 else None


def area_ratio(gauge_m2: float | None, area_m2: float | None) -> float:
    """What the gauge's flow is multiplied by: 1 if neither area is given. Raises `InputError`."""
    if gauge_m2 is None and area_m2 is None:
        return 1.0
    if gauge_m2 is None or area_m2 is None:
        raise InputError("Give both drainage areas, or neither to take the gauge's flow as it is.")
    if min(gauge_m2, area_m2) <= 0:
        raise InputError("A drainage area must be above zero.")
    return area_m2 / gauge_m2


def _with_inflow(project: Project, name: str, flow: float) -> Project:
    if name not in project.nodes:
        raise InputError(f"There is no node '{name}'.")
    node = project.nodes[name]
    inflow = (node.inflow or new_inflow()).changed(flow_m3s=rounded(flow, 6), estimated=False)
    return project.put(node.changed(inflow=inflow))


def _natural(project: Project) -> Mapping[str, Source]:
    return {str(ref): source for ref, source in project.sources() if ref.kind != "outfalls"}


def _with_total(project: Project, flow: float) -> Project:
    total = sum(source.flow_m3s for source in _natural(project).values())
    if total <= 0:
        raise InputError("The river has no inflows yet whose shares could be kept. Choose one headwater.")

    def scaled(source: Source) -> Source:
        return source.changed(flow_m3s=rounded(source.flow_m3s * flow / total, 9))

    return project.put(
        *(node.changed(inflow=scaled(node.inflow)) for node in project.nodes if node.inflow),
        *(reach.changed(diffuse=scaled(reach.diffuse)) for reach in project.reaches if reach.diffuse),
    )


def _flow(value: float) -> str:
    return f"{format_number(value)} m³/s"


def _assumed(project: Project, node: str, gauge_m2: float | None, area_m2: float | None) -> Iterator[str]:
    if gauge_m2 is None or area_m2 is None:
        yield "No drainage areas were given, so the gauge's flow is taken as it is."
    else:
        here, there = (f"{format_number(area / 1e6)} km²" for area in (area_m2, gauge_m2))
        yield f"Flow is in proportion to drainage area: {here} here, and {there} at the gauge."
        if not _NEAR[0] <= area_m2 / gauge_m2 <= _NEAR[1]:
            yield "The areas differ by more than half the gauge's, so that proportion is a rough guess."
    if node == RIVER:
        yield "Each inflow and diffuse inflow keeps its share of the total. Outfalls and withdrawals stay."
    elif not project.nodes[node].inflow:
        yield f"The new inflow at '{node}' is clean water."


def figures(design: Design, project: Project) -> Imported:
    """An account of the low flows, which leaves the project as it is."""
    flows = ", ".join(f"{name} {_flow(flow)}" for name, flow in design.lows.flows.items())
    read = (design.record, f"At {design.source}: {flows}.")
    return Imported(project, read, (*design.warnings(), *design.series.notes), design.unused)


def apply_low_flow(
    project: Project, design: Design, node: str, gauge_m2: float | None = None, area_m2: float | None = None
) -> Imported:
    """Give the flow to a node's inflow, or share it among those of the whole `RIVER`. Raises `InputError`."""
    flow = design.flow * area_ratio(gauge_m2, area_m2)
    after = _with_total(project, flow) if node == RIVER else _with_inflow(project, node, flow)
    taker = "The sum of all inflows" if node == RIVER else f"The inflow at '{node}'"
    done = f"{taker} is {_flow(flow)}, from the {design.statistic} ({design.lows.season}) of {design.source}."
    assumed = tuple(_assumed(project, node, gauge_m2, area_m2))
    before = _natural(project)
    varying = [
        f"{name} keeps its series of flows, which time runs use."
        for name, source in _natural(after).items()
        if "flow_m3s" in source.series and source != before[name]
    ]
    after = after.changed(notes="\n".join(filter(None, (project.notes, f"{done} {assumed[0]}"))))
    return figures(design, project).then(Imported(after, (done,), assumed, tuple(varying[:5])))
