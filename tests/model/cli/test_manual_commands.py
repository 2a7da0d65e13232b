"""Every command that the manual shows runs as it is written, and the manual and the parser know the same options."""

import re
import shlex
from pathlib import Path

import numpy as np
import pyogrio.raw
import pytest
import shapely

from tests.model.test_manual import PAGES, text_of
from tests.support import gauges
from tests.support.qual2kw import q2k
from wla_model import load_example, read_project, write_project
from wla_model.cli import main
from wla_model.cli.arguments import parser
from wla_model.project.problems import Ref
from wla_model.project.updates import rename

OF_OTHER_PROGRAMS = {
    "--help",
    "--version",
    "--remove",
    "--no-deps",
    "--only-binary",
    "--platform",
    "--python-version",
}


def blocks(text):
    return re.findall(r"^```\w*\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def commands(page):
    lines = "".join(blocks(page.read_text(encoding="utf-8")))
    return [
        shlex.split(line) for line in re.findall(r"^(?:wla|python3 main\.py) (\w.*)", lines, re.MULTILINE)
    ]


def write_layer(name, shape, **columns):
    values = [np.array([value]) for value in columns.values()]
    geometry = np.array([shapely.to_wkb(shape)], dtype=object)
    pyogrio.raw.write(name, geometry, values, list(columns), geometry_type=shape.geom_type, crs="EPSG:27700")


@pytest.fixture(autouse=True)
def _files_that_the_manual_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_project("river.wla", rename(load_example("mill-creek"), Ref("nodes", "Source"), "top"))
    reaches, outfalls = blocks(text_of("tables.md"))[:2]
    texts = {"reaches.csv": reaches, "outfalls.csv": outfalls, "gauge.rdb": gauges.rdb(), "creek.q2k": q2k()}
    for name, text in texts.items():
        Path(name).write_text(text, encoding="utf-8")
    write_layer("rivers.gpkg", shapely.LineString([(4e5, 3e5), (4.2e5, 3e5)]), length_km=20.0)
    write_layer("plants.shp", shapely.Point(4.1e5, 3e5), DESIGN_Q=0.5)


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda page: page.name)
def test_a_pages_commands_run_in_their_order(page, capsys):
    for command in commands(page):
        assert main(command) == 0, capsys.readouterr().err
        if command[0] == "example":  # a smaller ensemble shows as much, sooner
            project = read_project(command[-1]).project
            write_project(command[-1], project.changed(uncertainty=project.uncertainty.changed(samples=10)))


def test_the_manual_names_every_option_and_no_other(capsys):
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    names = re.findall(r"^    (\w+)", parser().format_help(), re.MULTILINE)
    assert len(names) == 12
    for name in names:
        assert f"`wla {name}" in text_of("command-line.md")
        main([name, "--help"])
    offered, named = (
        set(re.findall(r"(?<![\w-])--[a-z][a-z-]+", text)) for text in (capsys.readouterr().out, manual)
    )
    assert offered - OF_OTHER_PROGRAMS - {"--output"} == named - OF_OTHER_PROGRAMS
