"""Between a layer's coordinates, the earth, and the drawing, which is in metres."""

import functools
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyproj
import shapely
from numpy.typing import NDArray
from pyproj.exceptions import CRSError, ProjError
from pyproj.network import set_network_enabled  # type: ignore[attr-defined]

from wla_model.files.gis.layers import Layer, Shapes
from wla_model.project.problems import InputError
from wla_model.project.units import unit_named

Points = NDArray[np.float64]
DEGREES = "EPSG:4326"
_EARTH = pyproj.Geod(ellps="WGS84")
_SCALE_ERROR = 0.005  # of a projection that is good enough to draw in


def _parsed(text: str) -> pyproj.CRS | None:
    try:
        return pyproj.CRS(f"EPSG:{text}" if text.isdigit() else text)
    except (CRSError, UnicodeError):
        return None


def crs_of(text: str) -> pyproj.CRS | None:
    """The coordinate system on the earth that a code or a definition names, if it does."""
    crs = _parsed(text)
    return crs if crs and (crs.is_geographic or crs.is_projected) else None


def crs_name(layer: Layer) -> str:
    """What a layer says of its coordinates, in a few words."""
    if (crs := _parsed(layer.crs)) is None:
        return "not named in the file"
    return str(crs.name if crs.name != "unknown" else "the file's own system")


@functools.lru_cache(16)
def converter(source: str, target: str) -> Callable[[Points], Points]:
    """A function from rows of x and y in one system to those in another. It fetches no datum grids."""
    set_network_enabled(False)
    try:
        transformer = pyproj.Transformer.from_crs(source, target, always_xy=True)
    except ProjError:
        raise InputError(
            f"There is no way from the coordinate system {source:.60} to {target:.60}."
        ) from None
    return lambda points: np.column_stack(transformer.transform(*points.T.tolist()))


@dataclass(frozen=True)
class Frame:
    """What a layer's coordinates mean. Without a `crs` they lie on a plane. `unit_m` is also that of Z."""

    crs: str
    unit_m: float = 1.0
    assumed: str = ""

    def drawn(self, shapes: Shapes, drawing: str) -> Shapes:
        """Shapes in the drawing's system, which is empty if it has none."""
        if not (self.crs and drawing):
            return shapely.transform(shapes, lambda points: points * self.unit_m)
        moved = shapely.transform(shapes, converter(self.crs, drawing))
        if not (np.abs(shapely.get_coordinates(moved)) < 1e9).all():
            raise InputError(
                "Some coordinates lie outside their coordinate system. Give the right one (crs)."
            )
        return moved

    def lengths(self, lines: Shapes) -> Points:
        """True lengths in metres, on the ellipsoid."""
        if not self.crs:
            return np.asarray(shapely.length(lines) * self.unit_m)
        points, owner = shapely.get_coordinates(lines, return_index=True)
        steps = np.array(_EARTH.line_lengths(*converter(self.crs, DEGREES)(points).T.tolist()))
        return np.bincount(owner[1:], np.where(np.diff(owner), 0.0, steps), len(lines)).astype(float)


def frame_of(layer: Layer, given: str, drawing: str) -> Frame:
    """A layer's frame: the `given` code or unit, else the file's own system, else the likeliest."""
    if given := given.strip():
        if unit := unit_named(given, "length"):
            return Frame("", unit.factor)
        if not (re.fullmatch(r"([A-Za-z]+:)?\w+", given) and crs_of(given)):
            raise InputError(
                f"'{given:.60}' is no known coordinate system. Give a code such as EPSG:27700, or m or ft."
            )
    west, south, east, north = shapely.total_bounds(layer.shapes)
    like_degrees = west >= -180.5 and east <= 360.5 and south >= -90 and north <= 90
    crs = crs_of(given or layer.crs)
    if crs and crs.is_projected:
        return Frame(crs.srs, crs.axis_info[0].unit_conversion_factor)
    if crs and like_degrees:
        return Frame(crs.srs)
    if crs and given:
        raise InputError(f"The coordinates of '{layer.name}' are not degrees, as those of {given} are.")
    if (plane := _parsed(layer.crs)) and plane.is_engineering:
        return Frame("", plane.axis_info[0].unit_conversion_factor)
    lack = f"'{layer.name}' names no coordinate system that fits it, so it is taken to be in"
    if like_degrees:
        plain = layer.source.lower().endswith("json") and not layer.crs  # as the standard has it
        return Frame(DEGREES, assumed="" if plain else f"{lack} degrees of longitude and latitude.")
    return Frame("", assumed=f"{lack} metres{', on the map of the river' if drawing else ''}.")


def drawing_crs(layer: Layer, frame: Frame) -> str:
    """A system to draw a layer in: its own if that is in true metres, else one that is centred on it."""
    if not frame.crs:
        return ""
    sample = layer.shapes[:: len(layer.shapes) // 200 + 1]
    true = frame.lengths(sample).sum()
    if frame.unit_m == 1 and abs(shapely.length(sample).sum() - true) < _SCALE_ERROR * true:
        return frame.crs
    lon, lat = np.radians(shapely.get_coordinates(frame.drawn(sample, DEGREES))).T
    middle = np.degrees([np.angle(np.exp(1j * lon).mean()), lat.mean()])  # also across the date line
    return f"+proj=aeqd +lon_0={middle[0]:.2f} +lat_0={middle[1]:.2f} +datum=WGS84 +units=m +type=crs"
