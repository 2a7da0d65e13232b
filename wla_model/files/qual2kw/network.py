"""The nodes and reaches of a QUAL2Kw model, and what stands on them."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any, TypeVar

import numpy as np

from wla_model.files.qual2kw.choices import Choices, Waters, tidy
from wla_model.files.qual2kw.contents import Contents, Exchange, Stretch, Values
from wla_model.project.elements import Checkpoint, Node, Outfall, Reach, Weir, Withdrawal
from wla_model.project.geometry import Point
from wla_model.project.model import Project
from wla_model.project.observations import Observation
from wla_model.project.operations.names import Namer
from wla_model.project.table import Element
from wla_model.project.validation import validated

E = TypeVar("E", bound=Element)

_WEIR_COEFFICIENT = 1.83
_POOL_N = 0.03


def has_weir(reach: Stretch) -> bool:
    """Whether it is the pool of a weir at its end."""
    return reach.values["weir_height"] > 0 and reach.values["weir_width"] > 0


def fall_of(reach: Stretch) -> float:
    """How far its bed falls. QUAL2Kw's flow follows the slope, whatever the elevations, and a pool is level."""
    values = reach.values
    if has_weir(reach):
        return 0.0
    return values["slope"] * reach.length_m if values["slope"] > 0 else values["top_m"] - values["end_m"]


def _channel(reach: Stretch, size: str) -> dict[str, Any]:
    values = reach.values
    if has_weir(reach):
        return {"kind": "backwater", "bottom_width_m": values["width"], "n": values["n"] or _POOL_N}
    if values["n"]:
        side = (values["left_slope"] + values["right_slope"]) / 2
        return {"kind": "uniform", "bottom_width_m": values["width"], "side_slope": side, "n": values["n"]}
    depth, power = values["size"], values["size_power"]
    if size == "width" and depth * values["velocity"]:  # H = Q / (U B)
        depth, power = tidy(1 / (depth * values["velocity"])), round(1 - power - values["velocity_power"], 9)
    return {
        "kind": "rating",
        "velocity_coefficient": values["velocity"],
        "velocity_exponent": values["velocity_power"],
        "depth_coefficient": depth,
        "depth_exponent": power + 0.0,
    }


def mapped(reaches: Sequence[Stretch]) -> tuple[str, list[Point]] | None:
    """A coordinate system and the reaches' ends in it, if their latitudes and longitudes suit their lengths."""
    from pyproj import Proj

    north, west = (
        np.array(
            [it.values[key] + it.values[f"{key}_min"] / 60 + it.values[f"{key}_sec"] / 3600 for it in reaches]
        )
        for key in ("lat", "lon")
    )
    if np.abs(north).max() > 89 or np.abs(west).max() > 360:
        return None
    crs = f"+proj=aeqd +lat_0={north[0]:.5f} +lon_0={-west[0]:.5f} +datum=WGS84 +units=m +no_defs"
    x, y = Proj(crs)(-west, north)
    drawn, lengths = np.hypot(np.diff(x), np.diff(y)), np.array([it.length_m for it in reaches[1:]])
    if not (drawn.min() > 0 and 0.2 < drawn.sum() / lengths.sum() < 2):
        return None
    return crs, list(zip(np.round(x, 1).tolist(), np.round(y, 1).tolist(), strict=True))


def _mixed(parts: Sequence[tuple[float, Values]]) -> tuple[float, Values]:
    flow = sum(part for part, _ in parts)
    return flow, {key: sum(part * water[key] for part, water in parts) / flow for key in parts[0][1]}


def _share(source: Exchange, reach: Stretch) -> float:
    """How much of a source's flow a reach gets. A point at a boundary belongs to the reach below."""
    top, end = sorted((reach.at_m(source.from_km), reach.at_m(source.to_km)))
    length = round(reach.length_m, 2)
    return max(min(end, length) - max(top, 0), 0) / (end - top) if end > top else float(0 <= top < length)


class Network:
    """Makes the elements, under names that a project does not have yet. `left_out` grows meanwhile."""

    def __init__(self, contents: Contents, choices: Choices, project: Project) -> None:
        self.contents, self.waters = contents, Waters(contents, choices)
        self.stretches = contents.reaches[1:]
        self.measured = {km: it["temperature"] for km, it in contents.measured.items() if "temperature" in it}
        if choices.temperature == "mixed":
            self.measured = {}
        self.by_reach = choices.temperature != "river"
        self.left_out: list[str] = []
        self._namer = Namer(project)
        self.reaches = [
            self._namer.like(it.name or f"R{number}") for number, it in enumerate(self.stretches, 1)
        ]
        self._exchanges = [*contents.points, *contents.diffuse]
        self._shares = [[_share(one, it) for one in self._exchanges] for it in self.stretches]

    def _placed(self, kind: type[E], name: str, number: int, at_m: float, **values: Any) -> E:
        at_m = min(at_m, self.stretches[number].length_m)
        return validated(kind, {"id": name, "reach": self.reaches[number], "at_m": at_m, **values})

    def _source(self, flow: float, water: Values) -> dict[str, Any]:
        return {"flow_m3s": tidy(flow), "quality": self.waters.quality(water)}

    def temperatures(self) -> list[float]:
        """Of each reach: between the measurements at its middle, or else that of all water so far."""
        if self.measured:
            middles = [(it.top_km + it.end_km) / 2 for it in self.stretches]
            return list(np.interp(middles, *np.transpose(sorted(self.measured.items()))).round(2).tolist())
        flow, celsius, found = self.contents.headwater.flow, self.contents.headwater.water["temperature"], []
        for shares in self._shares:
            parts = [
                (share * one.flow, one.water) for share, one in zip(shares, self._exchanges, strict=True)
            ]
            gained = [(flow, {"temperature": celsius}), *(part for part in parts if part[0] > 0)]
            celsius = _mixed(gained)[1]["temperature"] if flow > 0 or gained[1:] else celsius
            flow = max(flow + sum(part for part, _ in parts), 0.0)
            found.append(round(celsius, 2))
        return found

    def nodes(self, points: Sequence[Point]) -> list[Node]:
        """The headwater, and the end of each reach."""
        top, last = self.stretches[0].values["top_m"], self.stretches[-1]
        beds = accumulate((-fall_of(it) for it in self.stretches), initial=top)
        rows: list[dict[str, Any]] = [
            {
                "id": self._namer.like(it.end_name or (f"N{number}" if number else "Headwater")),
                "x": x,
                "y": y,
                "bed_m": round(bed, 6),
            }
            for number, (it, (x, y), bed) in enumerate(zip(self.contents.reaches, points, beds, strict=True))
        ]
        rows[0]["inflow"] = self._source(self.contents.headwater.flow, self.contents.headwater.water)
        if has_weir(last):  # A level pool has no normal depth to end in.
            rows[-1]["depth_m"] = last.values["weir_height"] / 2
        return [validated(Node, row) for row in rows]

    def reaches_between(self, nodes: Sequence[Node]) -> Iterator[Element]:
        """Each reach with its diffuse flow, its checkpoint and its weir."""
        points = len(self.contents.points)
        for number, ((top, end), celsius) in enumerate(
            zip(pairwise(nodes), self.temperatures(), strict=True)
        ):
            it, name = self.stretches[number], self.reaches[number]
            shares = zip(self._shares[number][points:], self.contents.diffuse, strict=True)
            parts = [(share * one.flow, one.water) for share, one in shares]
            gains, loss = [part for part in parts if part[0] > 0], sum(min(flow, 0) for flow, _ in parts)
            diffuse = self._source(*_mixed(gains)) if gains else {"flow_m3s": tidy(loss)} if loss else None
            row = {"id": name, "from": top.id, "to": end.id, "length_m": it.length_m, "diffuse": diffuse}
            yield validated(
                Reach,
                row
                | {
                    "channel": _channel(it, self.contents.settings["size"]),
                    "temperature_c": celsius if self.by_reach else None,
                },
            )
            yield self._placed(Checkpoint, self._namer.like(f"km {it.end_km:g}"), number, it.length_m)
            if gains and loss:  # A reach has one diffuse flow.
                yield self._placed(
                    Withdrawal,
                    self._namer.like(f"Loss in {name}"),
                    number,
                    it.length_m / 2,
                    flow_m3s=tidy(-loss),
                )
            if has_weir(it):
                crest = {"height_m": it.values["weir_height"], "width_m": it.values["weir_width"]}
                yield self._placed(
                    Weir,
                    self._namer.new("weirs"),
                    number,
                    it.length_m,
                    **crest,
                    coefficient=_WEIR_COEFFICIENT,
                )

    def exchanges(self) -> Iterator[Element]:
        """The outfalls and withdrawals."""
        for column, one in enumerate(self._exchanges):
            shares, point = [row[column] for row in self._shares], column < len(self.contents.points)
            if one.flow and (outside := 1 - sum(shares)) > 1e-4:
                what = "The point source" if point else f"{outside:.0%} of the diffuse source"
                self.left_out.append(
                    f"{what} '{one.name}' at km {one.from_km:g}, which is outside the reaches."
                )
            if point and any(shares) and (one.flow or one.name):
                number = shares.index(1)
                place = number, self.stretches[number].at_m(one.from_km)
                if one.flow < 0:
                    name = self._namer.like(one.name or f"Withdrawal at km {one.from_km:g}")
                    yield self._placed(Withdrawal, name, *place, flow_m3s=-one.flow)
                else:
                    name = self._namer.like(one.name or f"Source at km {one.from_km:g}")
                    yield self._placed(Outfall, name, *place, **self._source(one.flow, one.water))

    def observations(self) -> Iterator[Observation]:
        """The daily means. One at a boundary belongs to the reach above, as QUAL2Kw plots it."""
        top_km = self.contents.headwater.from_km
        blurred = any(one.flow and abs(one.from_km - top_km) < 1e-5 for one in self.contents.points)
        for km, values in sorted(self.contents.measured.items(), key=lambda item: abs(item[0] - top_km)):
            on = [n for n, it in enumerate(self.stretches) if 0 <= it.at_m(km) <= round(it.length_m, 2)]
            sound = {key: value for key, value in values.items() if value >= 0}
            if not on or (blurred and abs(km - top_km) < 1e-4):
                why = "describe the headwater above the first source" if on else "are outside the reaches"
                self.left_out.append(f"The measurements at km {km:g}, which {why}.")
                continue
            celsius = sound.get("temperature")
            yield self._placed(
                Observation,
                self._namer.like(f"Sample at km {km:g}"),
                on[0],
                self.stretches[on[0]].at_m(km),
                survey=self.contents.day,
                quality=self.waters.quality(sound),
                flow_m3s=sound.get("flow"),
                temperature_c=celsius and tidy(celsius),
            )
