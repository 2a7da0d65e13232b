"""A project's network as arrays."""

from functools import cached_property

import numpy as np

from wla_model.hydraulics.arrays import Flags, Floats, Indices
from wla_model.project.channels import Backwater, Channel, Measured, Rating
from wla_model.project.checks import require_sound
from wla_model.project.elements import Withdrawal
from wla_model.project.model import Project
from wla_model.project.problems import Ref
from wla_model.project.sources import Source

MEASURED, RATING, UNIFORM, BACKWATER = range(4)


def _channel(channel: Channel) -> tuple[float, ...]:
    """A channel's kind, and then its four numbers."""
    if isinstance(channel, Measured):
        return MEASURED, channel.depth_m, 0, channel.area_m2, 0
    if isinstance(channel, Rating):
        depth = channel.depth_coefficient, channel.depth_exponent
        return RATING, *depth, channel.velocity_coefficient, channel.velocity_exponent
    kind = BACKWATER if isinstance(channel, Backwater) else UNIFORM
    return kind, channel.bottom_width_m, channel.side_slope, channel.n, 0


class Layout:
    """Nodes, reaches and exchanges by number. Raises `InputError` if the project cannot be simulated.

    The exchanges are all places where water enters or is taken: inflows, diffuse inflows, outfalls and
    withdrawals, in that order.
    """

    def __init__(self, project: Project) -> None:
        require_sound(project)
        self.project = project
        self.reaches = tuple(project.reaches)
        self.node_number = {name: number for number, name in enumerate(project.nodes.ids)}
        self.reach_number = {name: number for number, name in enumerate(project.reaches.ids)}
        self.start: Indices = np.array([self.node_number[reach.from_node] for reach in self.reaches])
        self.end: Indices = np.array([self.node_number[reach.to_node] for reach in self.reaches])
        self.length: Floats = np.array([reach.length_m for reach in self.reaches])
        channels = np.array([_channel(reach.channel) for reach in self.reaches], dtype=float)
        self.kind: Indices = channels[:, 0].astype(np.int64)
        self.shape: Floats = np.ascontiguousarray(channels[:, 1:])
        self.bed: Floats = np.array([node.bed_m for node in project.nodes], dtype=float)  # NaN if not known
        self.slope: Floats = (self.bed[self.start] - self.bed[self.end]) / self.length
        self.is_outlet: Flags = np.bincount(self.start, minlength=len(self.bed)) == 0
        self.control: Floats = np.array([node.depth_m or 0.0 for node in project.nodes]) * self.is_outlet
        touched = {reach.from_node for reach in self.reaches} | {reach.to_node for reach in self.reaches}
        self.exchanges: list[tuple[Ref, Source | Withdrawal]] = [
            (ref, source) for ref, source in project.sources() if ref.kind != "nodes" or ref.id in touched
        ]
        self.exchanges += [(item.ref, item) for item in project.withdrawals]

    @cached_property
    def order(self) -> Indices:
        """The reaches, each after all that lie above it, and those that leave one node together."""
        below: list[dict[int, int]] = [{} for _ in self.bed]  # each with the number of reaches to it
        for start, end in zip(self.start.tolist(), self.end.tolist(), strict=True):
            below[start][end] = below[start].get(end, 0) + 1
        waiting = np.bincount(self.end, minlength=len(self.bed)).tolist()
        nodes = [node for node, count in enumerate(waiting) if not count]
        for node in nodes:
            for end, count in below[node].items():
                waiting[end] -= count
                if not waiting[end]:
                    nodes.append(end)
        return np.argsort(np.argsort(nodes)[self.start], kind="stable")

    @cached_property
    def fraction(self) -> Floats:
        """The given share of each reach, or 0 where it is free. Every node has a free reach to take the rest."""
        given = np.array([reach.split_fraction or 0.0 for reach in self.reaches])
        by_size = np.lexsort((-np.where(given > 0, given, 2.0), self.start))
        given[by_size[np.unique(self.start[by_size], return_index=True)[1]]] = 0.0
        return given

    @cached_property
    def splits_by_level(self) -> bool:
        """Whether water levels decide how the river divides anywhere."""
        return bool(np.bincount(self.start[self.fraction == 0]).max() > 1)

    @cached_property
    def exchange_reach(self) -> Indices:
        """The reach into which each exchange flows."""
        at_node = np.zeros(len(self.bed), dtype=np.int64)
        at_node[self.end] = at_node[self.start] = np.arange(len(self.reaches))
        return np.array(
            [
                at_node[self.node_number[ref.id]]
                if ref.kind == "nodes"
                else self.reach_number[getattr(item, "reach", ref.id)]
                for ref, item in self.exchanges
            ],
            dtype=np.int64,
        )

    def exchanges_of(self, kind: str) -> Indices:
        """The numbers of the exchanges that belong to one table, such as "outfalls", in its order."""
        return np.flatnonzero([ref.kind == kind for ref, _ in self.exchanges])
