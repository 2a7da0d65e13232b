"""Where a study looks at the river, and what the standards ask there."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wla_model.hydraulics.arrays import Floats, Indices
from wla_model.project.problems import Problem, warning
from wla_model.project.studies import Where
from wla_model.quality.results import Stations
from wla_model.quality.river import River


@dataclass(frozen=True, eq=False)
class Sites:
    """Stations with weights: 1 for each place, or along the whole river the kilometres that each stands for."""

    stations: Indices
    weights: Floats
    everywhere: bool
    warnings: tuple[Problem, ...] = ()


def sites(river: River, where: Where) -> Sites:
    """The sites of a study. Where the river has none of that kind, they are everywhere."""
    stations, project = river.stations, river.project
    if where == "checkpoints":
        chosen = list(stations.checkpoints.values())
    elif where == "junctions":
        chosen = np.unique([*river.readout.below_outfalls, *_below_junctions(river)]).tolist()
    if where != "everywhere" and chosen:
        return Sites(np.array(chosen, dtype=int), np.ones(len(chosen)), everywhere=False)
    gaps = np.maximum(np.diff(stations.at_m), 0.0) / 1000
    gaps[stations.first[1:-1] - 1] = 0.0
    missing = "checkpoints" if not project.checkpoints and where == "checkpoints" else "outfalls or junctions"
    said = (
        ()
        if where == "everywhere"
        else (warning(None, f"The river has no {missing}, so it is judged everywhere."),)
    )
    return Sites(river.readout.every, (np.append(gaps, 0.0) + np.append(0.0, gaps)) / 2, True, said)


def _below_junctions(river: River) -> Iterable[int]:
    """The head of each reach that starts where waters join."""
    project = river.project
    for number, reach in enumerate(project.reaches):
        node = project.nodes[reach.from_node]
        if len(project.entering(node.id)) + (node.inflow is not None) > 1:
            yield int(river.stations.first[number])


@dataclass(frozen=True, eq=False)
class Standards:
    """One row for each limit at each site. A row is missed by `sign` x (value - `limit`), if that is positive."""

    stations: Stations
    keys: tuple[str, ...]
    key: Indices  # of each row, in `keys`; the rows of one constituent stand together
    station: Indices
    sign: Floats
    limit: Floats
    weight: Floats

    @classmethod
    def at(cls, river: River, chosen: Sites, keys: Iterable[str]) -> "Standards":
        """The standards for some constituents."""
        keys, rows = tuple(keys), [np.empty((5, 0))]
        for number, key in enumerate(keys):
            for sign, limits in zip((-1, 1), river.stations.standard(key), strict=True):
                columns = np.broadcast_arrays(
                    number, chosen.stations, sign, limits[chosen.stations], chosen.weights
                )
                rows.append(np.array(columns)[:, np.isfinite(limits[chosen.stations])])
        table = np.hstack(rows)
        return cls(river.stations, keys, table[0].astype(int), table[1].astype(int), *table[2:])

    def only(self, rows: Indices) -> "Standards":
        """Some of the rows, which must be given in order."""
        columns = self.key, self.station, self.sign, self.limit, self.weight
        return Standards(self.stations, self.keys, *(column[rows] for column in columns))  # type: ignore[arg-type]

    def groups(self) -> list[Indices]:
        """The rows of each standard: one constituent's least, or its most."""
        pairs = dict.fromkeys(zip(self.key.tolist(), self.sign.tolist(), strict=True))
        return [np.flatnonzero((self.key == key) & (self.sign == sign)) for key, sign in pairs]

    def __len__(self) -> int:
        return len(self.station)

    @cached_property
    def places(self) -> dict[str, Indices]:
        """What the simulator is to watch."""
        return {self.keys[number]: self.station[self.key == number] for number in np.unique(self.key)}

    def missed(self, values: Floats) -> Floats:
        """By how much watched values miss each row; negative where they are on the safe side."""
        return self.sign * (values - self.limit)

    def checkpoint(self, row: int) -> str | None:
        """The checkpoint at a row, if there is one."""
        return next((name for name, at in self.stations.checkpoints.items() if at == self.station[row]), None)

    def place(self, row: int) -> str:
        """Where a row is, in words."""
        reach, at_m = self.stations.place(int(self.station[row]))
        name = self.checkpoint(row)
        return (f"checkpoint '{name}', " if name else "") + f"{at_m / 1000:.4g} km down reach '{reach}'"
