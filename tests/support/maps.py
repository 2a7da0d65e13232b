"""Small synthetic GIS files. Shapes are given in metres from a point in England, on the national grid."""

import functools
import json
import warnings

import numpy as np
import pyproj
import shapely
from pyogrio.raw import write

GRID, ORIGIN = "EPSG:27700", np.array([400_000.0, 300_000.0])

STEM = [(0, 0), (4000, 0), (10_000, 0)]
BROOK = [(2000, 4000), (5000, 0)]
"""5 km long. It ends in the middle of `STEM`, where that has no vertex."""


def shape_of(item):
    if item is None or isinstance(item, shapely.Geometry):
        return item
    return shapely.LineString(item) if isinstance(item, list) else shapely.Point(item)


@functools.cache
def _from_grid(crs):
    return pyproj.Transformer.from_crs(GRID, crs, always_xy=True).transform


def save(path, shapes, crs=GRID, *, layer=None, named=True, **columns):
    """Write a layer in a coordinate system, which the file names only if `named`."""
    move = _from_grid(crs)

    def moved(points):
        points[:, :2] = np.column_stack(move(*(points[:, :2] + ORIGIN).T.tolist()))
        return points

    shapes = [
        shape and shapely.transform(shape, moved, include_z=shape.has_z) for shape in map(shape_of, shapes)
    ]
    kind = next(filter(None, shapes))
    kind = "Unknown" if path.suffix != ".shp" else kind.geom_type + " Z" * kind.has_z
    values = [np.array(it, dtype=object if isinstance(it[0], str) else None) for it in columns.values()]
    with warnings.catch_warnings(action="ignore"):
        write(
            path,
            shapely.to_wkb(np.array(shapes, dtype=object)),
            values,
            list(columns),
            layer=layer,
            geometry_type=kind,
            crs=crs if named else None,
        )
    return path


def save_geojson(path, geometries, **members):
    """Write GeoJSON as it is given, sound or not."""
    features = [{"type": "Feature", "properties": None, "geometry": it} for it in geometries]
    path.write_text(
        json.dumps({"type": "FeatureCollection", "features": features} | members), encoding="utf-8"
    )
    return path


def ends(project):
    """Each reach as the places of its nodes, to the metre."""

    def place(name):
        node = project.nodes[name]
        return round(node.x - ORIGIN[0]), round(node.y - ORIGIN[1])

    return {(place(reach.from_node), place(reach.to_node)): reach for reach in project.reaches}


def length_of(project):
    return sum(reach.length_m for reach in project.reaches)
