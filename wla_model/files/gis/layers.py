"""Reads the line and point layers of a GeoPackage, a shapefile, a zip of those, or GeoJSON.

GDAL picks its driver by a file's content, and some drivers follow links to other files and hosts. So it is given
only copies, under plain names, of files that begin as a shapefile or a GeoPackage does. GeoJSON, whose `crs` may
be such a link, is parsed here.
"""

import io
import json
import struct
import tempfile
import warnings
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import numpy as np
import pyproj
import shapely
from numpy.typing import NDArray
from pyproj.exceptions import CRSError
from shapely.errors import ShapelyError

from wla_model.files.imported import Step
from wla_model.files.text import decode, read_bytes, unpacked
from wla_model.project.model import NETWORK_KINDS
from wla_model.project.problems import InputError

MAX_MB = 500
MAX_JSON_MB = 100
MAX_FEATURES = 100_000
MAX_VERTICES = 5_000_000
_MAX_ZIPPED = 100  # data sets
_MAIN = (".shp", ".gpkg", ".geojson", ".json")
_BESIDE = (".shx", ".dbf", ".prj", ".cpg")
_CONVERT = "A GIS can save a geodatabase, KML or a drawing as one of those."
_NHD_TABLES = ("nhdplusflowlinevaa", "nhdpluseromma")  # NHDPlus HR keeps topology and flows apart from lines

Shapes = NDArray[np.object_]
Columns = Mapping[str, Sequence[Any]]
_Fetch = Callable[[str], bytes | None]  # the content of the file with this suffix


@dataclass(frozen=True, eq=False)
class Layer:
    """Single lines, or single points. `rows` gives the row of `columns` that each is a part of."""

    name: str
    is_lines: bool
    shapes: Shapes
    rows: NDArray[np.intp]
    columns: Columns
    crs: str  # empty if the file does not say
    source: str  # the file, or the member of a zip


class Contents(NamedTuple):
    """What some files hold, and sentences on what of it cannot be used."""

    layers: list[Layer]
    left_out: list[str]


def read_layers(paths: Sequence[Path]) -> Iterator[Step[Contents]]:
    """Every layer of lines or points in these files."""
    found = Contents([], [])
    for number, path in enumerate(paths):
        yield Step(number / len(paths), f"Reading {path.name}…")
        for name, suffix, fetch in _data_sets(path):
            read = _geojson if suffix in (".geojson", ".json") else _with_gdal
            for _ in read(found, name, suffix, fetch):
                yield Step((number + 0.5) / len(paths), f"Reading {name}…")
    if not found.layers:
        names = ", ".join(f"'{path.name}'" for path in paths)
        raise InputError(" ".join([f"There are no lines or points to import in {names}.", *found.left_out]))
    yield Step(1.0, "", found)


def _data_sets(path: Path) -> Iterator[tuple[str, str, _Fetch]]:
    suffix = path.suffix.lower()
    if suffix == ".zip":
        yield from _zipped(path)
        return
    if suffix not in (*_MAIN, *_BESIDE):
        raise InputError(f"'{path.name}' is not a GeoPackage, a shapefile or GeoJSON. {_CONVERT}")

    def fetch(wanted: str) -> bytes | None:
        if wanted == suffix:
            return read_bytes(path, MAX_JSON_MB if "json" in suffix else MAX_MB)
        beside = (path.with_suffix(spelling) for spelling in (wanted, wanted.upper()))
        return next((read_bytes(other, MAX_MB) for other in beside if other.exists()), None)

    yield path.name, ".shp" if suffix in _BESIDE else suffix, fetch


def _zipped(path: Path) -> Iterator[tuple[str, str, _Fetch]]:
    damaged = f"'{path.name}' cannot be unpacked: it is damaged, has a password, or is no ordinary zip file."
    try:
        archive = zipfile.ZipFile(io.BytesIO(read_bytes(path, MAX_MB)))
    except (zipfile.BadZipFile, NotImplementedError, UnicodeError):
        raise InputError(damaged) from None
    members = {
        (name.with_suffix(""), name.suffix.lower()): info
        for info in archive.infolist()
        if (name := PurePosixPath(info.filename)).suffix.lower() in (*_MAIN, *_BESIDE)
        and not name.name.startswith("._")
    }
    sets = [key for key in members if key[1] in _MAIN]
    if not sets:
        raise InputError(f"'{path.name}' holds no GeoPackage, shapefile or GeoJSON. {_CONVERT}")
    size = sum(
        info.file_size * (MAX_MB / MAX_JSON_MB if "json" in key[1] else 1) for key, info in members.items()
    )
    if size > MAX_MB * 1e6 or len(sets) > _MAX_ZIPPED:
        limits = f"{MAX_MB} MB ({MAX_JSON_MB} MB of GeoJSON) and {_MAX_ZIPPED} data sets"
        raise InputError(f"'{path.name}' holds too much; the limits are {limits}. Unpack what you need.")
    for stem, suffix in sets:

        def fetch(wanted: str, stem: PurePosixPath = stem) -> bytes | None:
            try:
                return unpacked(archive, members[stem, wanted]) if (stem, wanted) in members else None
            except zipfile.BadZipFile:
                raise InputError(damaged) from None

        yield stem.name + suffix, suffix, fetch


def _copy(folder: Path, name: str, suffix: str, fetch: _Fetch) -> Path:
    data, is_shapefile = fetch(suffix) or b"", suffix == ".shp"
    if is_shapefile and not data:
        raise InputError(f"'{name}' is a part of a shapefile whose .shp file is missing or empty.")
    if is_shapefile and data[:4] != b"\0\0\x27\x0a":
        raise InputError(f"'{name}' is not a shapefile.")
    if is_shapefile and len(data) < 2 * struct.unpack(">i", data[24:28].ljust(4))[0]:
        raise InputError(f"'{name}' is cut short.")
    if not is_shapefile and not (data.startswith(b"SQLite format 3\0") and data[68:70] == b"GP"):
        raise InputError(f"'{name}' is not a GeoPackage.")
    (folder / f"data{suffix}").write_bytes(data)
    for other in _BESIDE if is_shapefile else (".gpkg-wal",):
        if (beside := fetch(other)) is not None:
            (folder / f"data{other}").write_bytes(_part(name, other, beside))
        elif other == ".shx":
            raise InputError(f"'{name}' needs its .shx file beside it, as well as its .dbf and .prj.")
    return folder / f"data{suffix}"


def _part(name: str, suffix: str, data: bytes) -> bytes:
    """A part of a shapefile, as GDAL can take it. A coordinate system that makes no sense counts as none."""
    if suffix == ".prj":
        text = data.decode("ascii", "ignore").replace("\0", "").strip()
        try:
            return text.encode() if pyproj.CRS.from_wkt(text) else b""
        except CRSError:
            return b""
    if suffix == ".dbf":
        rows, header, row = struct.unpack("<4xIHH", data[:12].ljust(12))
        if len(data) < header + rows * row:
            raise InputError(f"The table of '{name}', its .dbf file, is cut short.")
    return data


def _with_gdal(found: Contents, name: str, suffix: str, fetch: _Fetch) -> Iterator[None]:
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = _copy(Path(folder), name, suffix, fetch)
        warnings.filterwarnings("ignore", module="pyogrio")  # such as that M values are dropped
        try:
            listed = pyogrio.list_layers(path)
            tables = [layer for layer, _ in listed if layer.lower() in _NHD_TABLES]
            for layer, kind in listed:
                title = layer if suffix == ".gpkg" else name.rpartition(".")[0]
                if kind is None:
                    continue
                if "Polygon" in kind:
                    found.left_out.append(f"Layer '{title}' holds areas, not lines or points.")
                elif _fits(
                    found, title, pyogrio.read_info(path, layer, force_feature_count=True)["features"]
                ):
                    crs, wkb, columns = _read(path, layer)
                    for table in tables if "flowline" in layer.lower() else ():
                        columns = _joined(columns, _read(path, table)[2])
                    with np.errstate(invalid="ignore"):
                        _add(found, name, title, shapely.from_wkb(wkb, on_invalid="ignore"), columns, crs)
                yield
        except InputError:
            raise
        except (DataSourceError, DataLayerError, ShapelyError, ValueError) as failure:
            reason = str(failure).replace(str(path), name).partition(";")[0][:200].rstrip(".")
            raise InputError(f"'{name}' is damaged, and cannot be read: {reason}.") from None


def _read(path: Path, layer: str) -> tuple[str, Shapes, Columns]:
    from pyogrio.raw import read

    options = {"layer": layer, "datetime_as_string": True, "max_features": 2 * MAX_FEATURES}
    try:
        meta, _, wkb, values = read(path, **options)
    except UnicodeDecodeError:  # A shapefile's .cpg may be wrong.
        meta, _, wkb, values = read(path, encoding="cp1252", **options)
    columns = {name: column.tolist() for name, column in zip(meta["fields"], values, strict=True)}
    crs = meta["crs"] or ""
    return "" if "Undefined" in crs[:40] else crs, wkb, columns


def _joined(columns: Columns, table: Columns) -> Columns:
    own, other = (next((it[key] for key in it if key.lower() == "nhdplusid"), ()) for it in (columns, table))
    places = dict(zip(other, range(len(other)), strict=True))
    rows = [places.get(key) for key in own]
    if all(row is None for row in rows):
        return columns
    more = {key: [None if row is None else values[row] for row in rows] for key, values in table.items()}
    return {**more, **columns}


def _fits(found: Contents, title: str, count: int) -> bool:
    if count > MAX_FEATURES:
        text = (
            f"Layer '{title}' has {count:,} features; the limit is {MAX_FEATURES:,}. Clip it in a GIS first."
        )
        found.left_out.append(text)
    return count <= MAX_FEATURES


def _geojson(found: Contents, name: str, suffix: str, fetch: _Fetch) -> Iterator[None]:
    text, title = decode(fetch(suffix) or b"", name), name.rpartition(".")[0]
    try:
        data = json.loads(text)
        features = data.get("features", [data])
        features = [{"geometry": it} if it.keys() & {"coordinates", "geometries"} else it for it in features]
        named = (data.get("crs") or {}).get("properties") or {}
        crs = str(named.get("name") or named.get("code") or "")
        rows = [dict(feature.get("properties") or {}) for feature in features]
    except json.JSONDecodeError as failure:
        raise InputError(f"'{name}' is not GeoJSON: it has a fault at line {failure.lineno}.") from None
    except (LookupError, TypeError, AttributeError, ValueError, RecursionError):
        raise InputError(f"'{name}' is not GeoJSON: it has no list of features.") from None
    yield
    if not _fits(found, title, len(features)):
        return
    kinds = [row.get("element") for row in rows]  # The export writes all its layers as one.
    for kind in dict.fromkeys(kinds) if all(kind in NETWORK_KINDS for kind in kinds) else [None]:
        own = [number for number, other in enumerate(kinds) if kind in (None, other)]
        keys = list(dict.fromkeys(key for number in own for key in rows[number]))[:500]
        columns = {key: [rows[number].get(key) for number in own] for key in keys}
        shapes = np.array([_shape(features[number].get("geometry")) for number in own], dtype=object)
        _add(found, name, kind or title, shapes, columns, crs)
        yield


def _shape(geometry: Any) -> shapely.Geometry | None:
    def without_m(value: Any) -> Any:
        return [without_m(it) for it in value] if value and isinstance(value[0], list) else value[:3]

    try:
        if "coordinates" in geometry:
            geometry = geometry | {"coordinates": without_m(geometry["coordinates"])}
        with np.errstate(invalid="ignore"):
            return shapely.geometry.shape(geometry)
    except (ShapelyError, LookupError, TypeError, AttributeError, ValueError, OverflowError, RecursionError):
        return None


def _add(found: Contents, source: str, title: str, shapes: Shapes, columns: Columns, crs: str) -> None:
    if (vertices := int(shapely.get_num_coordinates(shapes).sum())) > MAX_VERTICES:
        raise InputError(f"Layer '{title}' has {vertices:,} vertices; the limit is {MAX_VERTICES:,}.")
    parts, rows = shapely.get_parts(shapes, return_index=True)
    parts, inner = shapely.get_parts(parts, return_index=True)  # A collection may hold multi-part shapes.
    points, owner = shapely.get_coordinates(parts, return_index=True)
    sound = ~shapely.is_empty(parts)
    sound[owner[~(np.abs(points) < 1e9).all(axis=1)]] = False
    kinds, rows = np.where(sound, shapely.get_type_id(parts), -1), rows[inner]
    lines, dots = kinds == shapely.GeometryType.LINESTRING, kinds == shapely.GeometryType.POINT
    for chosen, noun in ((lines, "lines"), (dots, "points")):
        if chosen.any():
            name = f"{title} ({noun})" if lines.any() and dots.any() else title
            while any(layer.name == name for layer in found.layers):
                name += "'"
            found.layers.append(
                Layer(name, chosen is lines, parts[chosen], rows[chosen], columns, crs, source)
            )
    if lost := len(shapes) - len(set(rows[lines | dots])):
        found.left_out.append(f"Features of '{title}' with no usable line or point: {lost:,}.")
