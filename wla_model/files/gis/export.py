"""Writes the network and its results as a GeoPackage or as GeoJSON."""

import json
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from wla_model.allocation.solution import ByOutfall
from wla_model.files.gis.layers import Shapes
from wla_model.files.gis.projection import DEGREES, Frame, crs_of
from wla_model.files.text import write_atomically
from wla_model.project.constituents import CONSTITUENTS, RIVER_RESULTS
from wla_model.project.elements import Outfall, Placed, Reach
from wla_model.project.geometry import point_along, polyline
from wla_model.project.model import GRID_KINDS, Project
from wla_model.project.problems import InputError
from wla_model.quality.results import Simulation

KINDS = {"gpkg": "GeoPackage", "geojson": "GeoJSON"}
OFF_THE_MAP = "The river is tied to no map, so its coordinates are the drawing's metres."
_PLANE = 'LOCAL_CS["Drawing",UNIT["metre",1]]'
_ENDINGS = {"concentration": "_mg_l", "organisms": "_100ml", "conductivity": "_us_cm"}

Row = dict[str, Any]


class Shown(NamedTuple):
    """A simulation, the allocation that it has in place of the current treatment, and its name."""

    simulation: Simulation
    label: str = "Current treatment"
    allocation: tuple[ByOutfall, ByOutfall] = ({}, {})


class _Layer(NamedTuple):
    shapes: Shapes
    rows: list[Row]


def write_network(path: Path, project: Project, shown: Shown | None = None) -> dict[str, int]:
    """Write a layer for each kind of element, by the path's suffix. Gives the number of features in each."""
    if (suffix := path.suffix.lower()[1:]) not in KINDS:
        raise InputError(f"'{path.name}' was not saved: its name must end in .{' or .'.join(KINDS)}.")
    if not project.reaches:
        raise InputError("The river has no reaches to export.")
    crs = project.geography.crs if project.geography else ""
    if crs and not crs_of(crs):
        raise InputError(f"The project's coordinate system (geography.crs) is not known: {crs:.60}")
    layers = {kind: layer for kind, layer in _Features(project, shown).layers() if layer.rows}
    about = f"{project.name}: {shown.label if shown else 'no results'}"
    write_atomically(path, (_geopackage if suffix == "gpkg" else _geojson)(layers, crs, about))
    return {kind: len(layer.rows) for kind, layer in layers.items()}


class _Features:
    """Each element's shape and attributes. A column's name ends in its unit."""

    def __init__(self, project: Project, shown: Shown | None) -> None:
        self.project, self.shown = project, shown
        self.lines = {reach.id: polyline(project, reach) for reach in project.reaches}
        self.missed = shown.simulation.violated() if shown else np.zeros(0, dtype=bool)
        self.stems = {key: key for key in CONSTITUENTS}
        for name in project.substances.ids:  # A GIS takes column names in any case as the same.
            stem = re.sub(r"\W", "_", name.lower())
            while stem in self.stems.values():
                stem += "_"
            self.stems[name] = stem
        self.keys = project.constituents()

    def _column(self, key: str, part: str = "") -> str:
        if key in RIVER_RESULTS:
            return key + "_mg_l" * (key == "do_saturation")
        return self.stems[key] + part + _ENDINGS[self.project.variable(key).quantity]

    def layers(self) -> Iterator[tuple[str, _Layer]]:
        project = self.project
        lines = np.array([shapely.LineString(line) for line in self.lines.values()])
        yield "reaches", _Layer(lines, [self._reach(reach) for reach in project.reaches])
        nodes = [
            {"name": node.id, "bed_m": node.bed_m, "inflow_m3s": node.inflow and node.inflow.flow_m3s}
            for node in project.nodes
        ]
        yield "nodes", _Layer(np.array([shapely.Point(node.x, node.y) for node in project.nodes]), nodes)
        for kind in GRID_KINDS:
            items = list(project.table(kind))
            places = (
                point_along(self.lines[it.reach], it.at_m / project.reaches[it.reach].length_m)
                for it in items
            )
            yield kind, _Layer(np.array(list(map(shapely.Point, places))), list(map(self._placed, items)))

    def _results(self, station: int, prefix: str = "") -> Row:
        values = self.shown.simulation.at(station) if self.shown else {}
        return {prefix + self._column(key): value for key, value in values.items()}

    def _reach(self, reach: Reach) -> Row:
        row: Row = {
            "name": reach.id,
            "from_node": reach.from_node,
            "to_node": reach.to_node,
            "length_m": reach.length_m,
            "drainage_km2": reach.drainage_m2 and reach.drainage_m2 / 1e6,
            "group": reach.group,
            "estimated": getattr(reach.channel, "estimated", False),
        }
        if self.shown:
            span, values = self.shown.simulation.stations.of(reach.id), self.shown.simulation.values
            row |= self._results(span.stop - 1)
            for key in self.keys:
                worst = min if key == "do" else max
                row[self._column(key, f"_{worst.__name__}")] = worst(values[key][span].tolist())
            row["meets_standards"] = not self.missed[span].any()
        return row

    def _placed(self, item: Placed) -> Row:
        row: Row = {"name": item.id, "reach": item.reach, "at_m": item.at_m}
        row |= {key: getattr(item, key) for key in ("flow_m3s", "height_m") if hasattr(item, key)}
        if isinstance(item, Outfall):
            row |= self._effluent(item)
        if self.shown:
            station = self.shown.simulation.stations.nearest(item.reach, item.at_m)
            row |= self._results(station, "" if item.table == "checkpoints" else "river_")
            row["meets_standards"] = not self.missed[station]
        return row

    def _effluent(self, outfall: Outfall) -> Row:
        removal, effluent = (
            part.get(outfall.id, {}) for part in (self.shown.allocation if self.shown else ({}, {}))
        )
        removal = {key: item.current for key, item in outfall.removal.items()} | dict(removal)
        row: Row = {}
        for key in self.keys:
            if (raw := outfall.concentration(key)) is not None:
                row[self._column(key)] = raw
                row[self._column(key, "_effluent")] = effluent.get(key, raw * (1 - removal.get(key, 0.0)))
            if key in removal and key not in effluent:
                row[f"{self.stems[key]}_removal"] = removal[key]
        return row


def _array(values: list[Any]) -> Any:
    kinds = set(map(type, values))
    return np.array(values, dtype=object if str in kinds else bool if kinds == {bool} else float)


def _geopackage(layers: dict[str, _Layer], crs: str, about: str) -> bytes:
    from pyogrio.errors import DataLayerError, DataSourceError
    from pyogrio.raw import write

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, "network.gpkg")
        for kind, (shapes, rows) in layers.items():
            names = list(
                dict.fromkeys(key for row in rows for key, value in row.items() if value is not None)
            )
            try:
                write(
                    path,
                    shapely.to_wkb(shapes),
                    [_array([row.get(name) for row in rows]) for name in names],
                    names,
                    layer=kind,
                    geometry_type=shapes[0].geom_type,
                    crs=known.to_wkt() if (known := crs_of(crs)) else _PLANE,
                    layer_options={"DESCRIPTION": about},
                    dataset_options={"VERSION": "1.2"},  # which older programs open without a warning
                )
            except (DataLayerError, DataSourceError) as failure:
                raise InputError(f"The GeoPackage could not be made: {failure}") from None
        return path.read_bytes()


def _geojson(layers: dict[str, _Layer], crs: str, about: str) -> bytes:
    """In longitude and latitude, as the standard asks, unless the river is on no map."""
    features = []
    for kind, (shapes, rows) in layers.items():
        placed = shapely.transform(Frame(crs).drawn(shapes, DEGREES), lambda points: points.round(7))
        features += [
            {"type": "Feature", "properties": {"element": kind} | row, "geometry": shape.__geo_interface__}
            for shape, row in zip(placed, rows, strict=True)
        ]
    plane = {} if crs else {"crs": {"type": "name", "properties": {"name": _PLANE}}}
    data = {"type": "FeatureCollection", "description": about, **plane, "features": features}
    return json.dumps(data, ensure_ascii=False, allow_nan=False).encode()
