"""Imports files of any kind, with best guesses in place of a dialog's choices."""

import importlib
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from wla_model.files.imported import Imported, Step, finished, share
from wla_model.files.questions import GivenAnswers
from wla_model.project.model import Project
from wla_model.project.operations.defaults import new_project

KINDS = ("qual2kw", "gis", "tables", "gauges")
"""In the order of import. Each is a package here, whose module `guess` has `best_guess`."""

GAUGE = "gauge"
"""The answer to `kind` that has a table of dates and flows read as a gauge's record."""

_GIS = (".gpkg", ".shp", ".zip", ".geojson")
_OTHER_GIS = (".json", ".gdb", ".kml", ".kmz", ".gml", ".gpx", ".dxf", ".dwg", ".tab", ".fgb", ".osm", ".pbf")
SUFFIXES = (*_GIS, ".q2k", ".rdb", ".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_SHAPEFILE_PARTS = (".dbf", ".shx", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".qmd", ".xml")


def kind_of(path: Path) -> str:
    """Which of `KINDS` a file is, by its name or its first lines."""
    suffix = path.suffix.lower()
    if suffix == ".q2k":
        return "qual2kw"
    if suffix in (*_GIS, *_OTHER_GIS, *_SHAPEFILE_PARTS):
        return "gis"
    head = b""
    with suppress(OSError, ValueError):  # the reader says what is wrong
        if path.is_file():
            with path.open("rb") as stream:
                head = stream.read(65536).replace(b"\0", b"").lower()
    return "gauges" if suffix == ".rdb" or b"agency_cd" in head else "tables"


def import_steps(
    paths: Iterable[str | os.PathLike[str]],
    into: Project | None = None,
    answers: Mapping[str, str] | None = None,
) -> Iterator[Step[Imported]]:
    """`import_files`, step by step."""
    files = list(dict.fromkeys(map(Path, paths)))
    shapes = {path.with_suffix("") for path in files if path.suffix.lower() == ".shp"}
    files = [
        it for it in files if not (it.suffix.lower() in _SHAPEFILE_PARTS and it.with_suffix("") in shapes)
    ]
    given = GivenAnswers(answers or {})
    kinds = {
        it: "gauges" if given.get(f"{it.stem}.kind", given.get("kind")) == GAUGE else kind_of(it)
        for it in files
    }
    groups = {kind: group for kind in KINDS if (group := [it for it in files if kinds[it] == kind])}
    done = Imported(new_project() if into is None else into)
    for number, (kind, group) in enumerate(groups.items()):
        best_guess = importlib.import_module(f"wla_model.files.{kind}.guess").best_guess
        steps = best_guess(done.project, group, given)
        done = done.then((yield from share(steps, number / len(groups), (number + 1) / len(groups))))
    yield Step(1.0, "", done.then(Imported(done.project, left_out=given.unused())))


def import_files(
    paths: Iterable[str | os.PathLike[str]],
    into: Project | None = None,
    answers: Mapping[str, str] | None = None,
) -> Imported:
    """Read GIS layers, tables, gauge records or a QUAL2Kw model into a project, or into a new one.

    `answers` settle what a file leaves open; the `InputError` that asks for one gives its key.
    """
    return finished(import_steps(paths, into, answers))
