"""Puts a layer's points on the nearest reaches."""

from collections import Counter
from typing import NamedTuple

import numpy as np
import shapely

from wla_model.files.gis.choices import Use
from wla_model.files.gis.columns import MEANINGS, keys, numbers
from wla_model.files.gis.layers import Shapes
from wla_model.files.gis.links import Notes
from wla_model.files.gis.reaches import distinct
from wla_model.project.elements import Checkpoint, Placed, Withdrawal
from wla_model.project.geometry import polyline
from wla_model.project.model import Project
from wla_model.project.operations.defaults import HEADWATER_M3S, new_outfall, rough_flows, rounded
from wla_model.project.operations.names import Namer
from wla_model.project.operations.placing import position
from wla_model.project.validation import validated
from wla_model.project.wording import listed

_RIVER_SHARE, _MOST_M3S = 0.02, 0.5  # of a flow that is not given


class Place(NamedTuple):
    """A position on a reach, and how far from it a point lay."""

    reach: str
    at_m: float
    gap_m: float


def nearest_places(project: Project, points: Shapes) -> list[Place]:
    """For points in the drawing's coordinates."""
    reaches = list(project.reaches)
    lines = [shapely.LineString(polyline(project, reach)) for reach in reaches]
    (_, nearest), gaps = shapely.STRtree(lines).query_nearest(points, return_distance=True, all_matches=False)
    return [
        Place(
            reaches[n].id,
            position(reaches[n], lines[n].project(point) / (lines[n].length or 1.0)),
            float(gap),
        )
        for point, n, gap in zip(points, nearest, gaps, strict=True)
    ]


def with_points(project: Project, use: Use, points: Shapes, within_m: float, notes: Notes) -> Project:
    """The project with an element for each of a layer's points, which are in the drawing's coordinates."""
    layer, places = use.layer, nearest_places(project, points)
    gaps = np.array([place.gap_m for place in places])
    near = [n for n, gap in enumerate(gaps) if gap <= within_m]
    labels = keys(layer, use.columns.get("name"))
    values = {
        key: numbers(layer, use.columns, key, it) for key, it in MEANINGS[use.role].items() if it.quantity
    }
    flows, lacking, placed = rough_flows(project), Counter[str](), []
    for n, name in zip(near, distinct([labels[n] for n in near], use.role, Namer(project)), strict=True):
        reach, at_m, _ = places[n]
        given = {key: value for key, column in values.items() if (value := column[n]) is not None}
        usual = min(rounded(_RIVER_SHARE * (flows[reach] or HEADWATER_M3S)), _MOST_M3S)
        placed.append(_element(use.role, name, reach, at_m, given, usual))
        lacking.update({"flow", "bod", "do"} & values.keys() - {key.removesuffix("5") for key in given})
    notes.headline.append(f"{use.role.capitalize()}: {len(near):,} of {len(points):,} points.")
    if near:
        moved = f"The furthest lay {gaps[near].max():.0f} m from its reach."
        notes.read.append(f"{use.role.capitalize()} from '{layer.name}': {len(near):,}. {moved}")
        notes.assumed += _defaults(use, lacking)
    if far := [labels[n] or f"feature {layer.rows[n] + 1}" for n, gap in enumerate(gaps) if gap > within_m]:
        notes.left_out.append(
            f"Points of '{layer.name}' more than {within_m:g} m from every reach: {len(far):,} ({listed(far)}). "
            f"The nearest of them lies {gaps[gaps > within_m].min() / 1000:.1f} km away."
        )
    return project.put(*placed)


def _element(role: str, name: str, reach: str, at_m: float, given: dict[str, float], usual: float) -> Placed:
    if role == "checkpoints":
        return Checkpoint(id=name, reach=reach, at_m=at_m)
    flow = given.get("flow", usual)
    if role == "withdrawals":
        return validated(Withdrawal, {"id": name, "reach": reach, "at_m": at_m, "flow_m3s": flow})
    outfall = new_outfall(name, reach, at_m, usual).changed(flow_m3s=flow)
    quality = outfall.quality | {key: value for key, value in given.items() if key != "flow"}
    if "bod5" in quality:
        del quality["bod"]
    return new_outfall(name, reach, at_m, flow).changed(quality=quality, estimated="flow" not in given)


def _defaults(use: Use, lacking: Counter[str]) -> list[str]:
    stock = new_outfall("any", "any", 0.0, _MOST_M3S)
    defaults = {
        "flow": f"no flow, which get {_RIVER_SHARE:.0%} of the river's, up to {_MOST_M3S:g} m³/s",
        "bod": f"no BOD, which get {stock.quality['bod']:g} mg/L",
        "do": f"no dissolved oxygen, which get {stock.quality['do']:g} mg/L",
    }
    said = [
        f"{use.role.capitalize()} with {text}: {lacking[key]:,}."
        for key, text in defaults.items()
        if lacking[key]
    ]
    if use.role == "outfalls":
        removal = stock.removal["bod"]
        said.append(
            f"Each outfall's BOD is that before treatment. It removes {removal.current:.0%} now and up to "
            f"{removal.upper:.0%}, on a made-up cost curve. Enter the real ones before you rely on a study."
        )
    return said
