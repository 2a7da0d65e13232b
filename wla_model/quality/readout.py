"""Turns values at vertices and links into results at stations."""

from collections.abc import Iterator, Mapping

import numpy as np

from wla_model.hydraulics.arrays import Flags, Floats, Indices
from wla_model.hydraulics.flow import Flow
from wla_model.hydraulics.grid import Grid
from wla_model.project.problems import Problem, warning
from wla_model.project.units import DAY
from wla_model.quality.index import aggregate, sub_indices
from wla_model.quality.results import TOLERANCE, Simulation, Stations
from wla_model.quality.stage import Medium
from wla_model.quality.transport import State


class Readout:
    """Each station is one end of a link. Where water joins or leaves, the links on both sides give one."""

    def __init__(self, grid: Grid) -> None:
        self.grid, project = grid, grid.layout.project
        count, nodes = len(grid.reach), len(grid.layout.bed)
        jumps = np.zeros(grid.vertices, dtype=bool)
        jumps[grid.marks.vertex_of((*project.outfalls, *project.withdrawals))] = True
        jumps[grid.ends[0, grid.weirs]] = True
        real = grid.length > 0
        shown = np.array(
            [
                np.where(grid.ends[0] < nodes, real, ~grid.halved),
                np.where(grid.ends[1] < nodes, real, jumps[grid.ends[1]]),
            ]
        )
        shown[:, grid.weirs] = False
        self._link, self._end = np.nonzero(shown.T)
        starting = np.zeros(count, dtype=np.int64)
        starting[self._link[self._end == 0]] = np.flatnonzero(self._end == 0)
        self.below_outfalls: Indices = starting[grid.link_below(project.outfalls)]
        checkpoints = starting[grid.link_below(project.checkpoints)].tolist()
        self.stations = Stations(
            project,
            np.searchsorted(self._link, grid.first),
            grid.at[self._end, self._link],
            dict(zip(project.checkpoints.ids, checkpoints, strict=True)),
        )
        self.every: Indices = np.arange(len(self._link))

    def read(self, medium: Medium, state: State, key: str, stations: Indices) -> Floats:
        """A constituent at some stations, with a column for each allocation. Oxygen may be below zero."""
        link, water, arriving = self._link[stations], medium.linear.water, self._arriving(medium, stations)
        values = state.values[key][self.vertex(stations)]
        if not arriving.any():
            return values
        values[arriving] = state.loads(key, link[arriving])[1] / water.flow[link[arriving], None]
        return values

    def _arriving(self, medium: Medium, stations: Indices) -> Flags:
        """With no dispersion, the water that arrives is not yet the mixture at the vertex."""
        link, water = self._link[stations], medium.linear.water
        arriving: Flags = (self.vertex(stations) == water.lower[link]) & (water.conductance[link] == 0)
        return arriving

    def source(self, medium: Medium, station: int) -> tuple[int, int | None]:
        """A station's vertex, and its link if it reads the water that arrives by that."""
        one = np.array([station])
        return int(self.vertex(one)[0]), int(self._link[station]) if self._arriving(medium, one)[0] else None

    def vertex(self, stations: Indices) -> Indices:
        """The vertex at each station."""
        return self.grid.ends[self._end[stations], self._link[stations]]

    def is_mixed(self, stations: Indices) -> Flags:
        """Which stations read their vertex: those at the start of a link, and at an outlet."""
        return (self._end[stations] == 0) | self.grid.is_outlet[self.vertex(stations)]

    def flow(self, medium: Medium) -> Floats:
        """The flow at each station."""
        return medium.flow.discharge[self._link]

    def saturation(self, medium: Medium) -> Floats:
        """Oxygen saturation at each station."""
        return medium.coefficients.saturation[self._link]

    def hydraulics(self, medium: Medium) -> dict[str, Floats]:
        """Every result that no allocation changes."""
        flow, layout, link, end = medium.flow, self.grid.layout, self._link, self._end
        area = np.array([flow.section(depth).area for depth in flow.depth[:2]])[end, link]
        values = {
            "flow_m3s": flow.discharge[link],
            "depth_m": np.where(flow.dry[link], 0.0, flow.depth[end, link]),
            "velocity_m_s": np.where(flow.still[link], 0.0, flow.discharge[link] / area),
            "travel_days": _travel_seconds(flow)[end, link] / DAY,
        }
        reach = self.grid.reach[link]
        if np.isfinite(layout.slope).all():
            values["bed_m"] = layout.bed[layout.start[reach]] - layout.slope[reach] * self.stations.at_m
            values["level_m"] = values["bed_m"] + values["depth_m"]
        if "do" in medium.keys:
            values["do_saturation"] = self.saturation(medium)
        return values

    def simulation(
        self, medium: Medium, state: State, hydraulics: Mapping[str, Floats], warnings: tuple[Problem, ...]
    ) -> Simulation:
        """All results of a state's first column."""
        quality = {key: self.read(medium, state, key, self.every)[:, 0] for key in medium.keys}
        anoxia = tuple(self.anoxia(quality["do"])) if "do" in quality else ()
        values = dict(hydraulics) | {key: np.maximum(array, 0.0) for key, array in quality.items()}
        index = self.stations.project.index
        if parts := sub_indices(index, values):
            values["wqi"] = aggregate(np.array(list(parts.values())), index.exponent)
        return Simulation(self.stations, values, anoxia + warnings)

    def anoxia(self, oxygen: Floats) -> Iterator[Problem]:
        """A warning for each of the first few reaches in which oxygen falls below zero."""
        gone = np.flatnonzero(oxygen < -TOLERANCE)
        reach = self.grid.reach[self._link[gone]]
        for number in np.unique(reach)[:10]:
            at = self.stations.at_m[gone[reach == number]] / 1000
            text = (
                f"it runs out of oxygen from {at.min():.3g} to {at.max():.3g} km. The linear model goes below "
                "zero there, which shows as zero. Oxygen-limited kinetics describe such water better."
            )
            yield warning(self.grid.layout.reaches[number].ref, text, "anoxia")


def _travel_seconds(flow: Flow) -> Floats:
    """At both ends of each link, the time since the headwater, by way of the largest branch at each junction."""
    grid, layout = flow.grid, flow.grid.layout
    seconds = np.where(flow.still, 0.0, flow.seconds)
    within = grid.along_reach(seconds)
    last = grid.first[1:] - 1
    total, arriving = within[last], flow.discharge[last]
    age, largest = [0.0] * len(layout.bed), [0.0] * len(layout.bed)
    columns = (values[layout.order].tolist() for values in (layout.start, layout.end, total, arriving))
    for start, end, crossing, discharge in zip(*columns, strict=True):
        if discharge > largest[end]:
            age[end], largest[end] = age[start] + crossing, discharge
    ends, ages = np.maximum([within - seconds, within], 0.0), np.array(age)
    forwards = ages[layout.start][grid.reach] + ends
    return np.where((arriving < 0)[grid.reach], (ages[layout.end] + total)[grid.reach] - ends, forwards)
