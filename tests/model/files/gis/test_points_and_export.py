"""Points onto reaches, and the network out again."""

import json

import pytest
import shapely
from pyogrio import list_layers
from pyogrio.raw import read

from tests.support.maps import BROOK, ORIGIN, STEM, length_of, save
from wla_model.cli import main
from wla_model.files.examples import load_example
from wla_model.files.gis.export import Shown, write_network
from wla_model.files.importing import import_files
from wla_model.files.project_file import write_project
from wla_model.project.constituents import Substance
from wla_model.project.problems import InputError
from wla_model.quality.river import River, simulate


@pytest.fixture
def river(tmp_path):
    return save(tmp_path / "river.gpkg", [STEM, BROOK], "EPSG:3857", name=["Main", "Brook"], flow_cms=[9, 2])


@pytest.fixture
def works(tmp_path):
    columns = {"FAC_NAME": ["=Mill", "Town", "Far"], "Flow_MGD": [2, -9999, 1], "BOD5": [100, -1, 5]}
    return save(tmp_path / "works.shp", [(1000, 40), (8000, -300), (0, -5000)], "EPSG:4326", **columns)


def table(path, layer):
    meta, _, shapes, values = read(path, layer=layer)
    rows = [dict(zip(meta["fields"], row, strict=True)) for row in zip(*values, strict=True)]
    return {row["name"]: row | {"shape": it} for row, it in zip(rows, shapely.from_wkb(shapes), strict=True)}


def test_points_in_another_system_land_on_the_nearest_reach(river, works):
    done = import_files([works, river])
    mill, town = done.project.outfalls
    assert (mill.id, mill.reach, town.reach) == ("=Mill", "Main 1", "Main 2")
    assert (mill.at_m, town.at_m) == pytest.approx((1000, 3000), abs=3)
    assert (mill.flow_m3s, mill.quality) == (pytest.approx(0.087625, rel=1e-4), {"bod5": 100, "do": 2})
    assert (mill.estimated, town.estimated, town.quality["bod"]) == (False, True, 380)
    assert any("no flow" in line for line in done.assumed)
    assert "1 (Far)" in done.left_out[0]
    assert import_files([works], import_files([river]).project).project == done.project


def test_answers_choose_the_role_and_the_distance(river, works):
    project = import_files([river, works], answers={"checkpoints": "works", "within_m": "6 km"}).project
    assert (list(project.checkpoints.ids), len(project.outfalls)) == (["=Mill", "Town", "Far"], 0)


def test_points_need_a_river_near_them(works):
    with pytest.raises(InputError, match="Import its lines first"):
        import_files([works])
    with pytest.raises(InputError, match="not tied to a map"):
        import_files([works], load_example("mill-creek"), {"crs": "EPSG:27700", "within_m": "0"})


@pytest.mark.parametrize("suffix", [".gpkg", ".geojson"])
def test_the_export_lies_where_the_river_does_and_imports_back(tmp_path, river, works, suffix):
    project, path = import_files([river, works]).project, tmp_path / f"out{suffix}"
    write_network(path, project, Shown(simulate(project)))
    back = import_files([path], import_files([save(tmp_path / "grid.shp", [[(0, 9e4), (9, 9e4)]])]).project)
    mouth = back.project.nodes[back.project.reaches["Main 2"].to_node]
    assert (mouth.x, mouth.y) == pytest.approx(ORIGIN + STEM[-1], abs=0.5)
    for reach in project.reaches:
        assert back.project.reaches[reach.id].length_m == reach.length_m
    for old, new in zip(project.outfalls, back.project.outfalls, strict=True):
        assert (new.id, new.reach, new.at_m, new.flow_m3s) == (old.id, old.reach, old.at_m, old.flow_m3s)


def test_a_drawn_river_goes_out_in_metres_with_the_allocation_shown(tmp_path):
    project = load_example("mill-creek").put(Substance(id="Dye"), Substance(id="dye"))
    outfall, checkpoint = next(iter(project.outfalls)), next(iter(project.checkpoints))
    removal = {outfall.id: {"bod": 0.9}}
    state, path = River(project).simulate(removal), tmp_path / "out.gpkg"
    write_network(path, project, Shown(state, "Picked", (removal, {})))
    assert {"reaches", "nodes", "outfalls", "checkpoints"} <= set(list_layers(path)[:, 0])
    row = table(path, "outfalls")[outfall.id]
    assert (row["bod_removal"], row["bod_effluent_mg_l"]) == pytest.approx(
        (0.9, 0.1 * outfall.quality["bod"])
    )
    assert table(path, "checkpoints")[checkpoint.id]["do_mg_l"] == state.checkpoints[checkpoint.id]["do"]
    reaches = table(path, "reaches").values()
    assert min(row["do_min_mg_l"] for row in reaches) == state.values["do"].min()
    assert all(row["meets_standards"] for row in reaches) == (not state.violated().any())
    assert table(path, "nodes")[(node := next(iter(project.nodes))).id]["shape"].coords[0] == (node.x, node.y)
    for name in ("out.gpkg", "out.geojson"):
        write_network(tmp_path / name, project)
        back = import_files([tmp_path / name])
        assert (length_of(back.project), back.project.geography) == (length_of(project), None)
        assert not any("coordinate system" in line for line in back.assumed)


def test_the_command(tmp_path, river, capsys):
    file, out = str(tmp_path / "river.wla"), tmp_path / "out.geojson"
    assert main(["import", str(river), "-o", file]) == 0
    assert main(["export", file, "-o", str(out)]) == 0
    assert json.loads(out.read_bytes())["features"][2]["properties"]["flow_m3s"] == pytest.approx(9)
    assert main(["export", file, "-o", str(tmp_path / "out.kml")]) == 2
    project = import_files([river]).project
    write_project(file, project.put(project.nodes["N1"].changed(inflow=None)))
    capsys.readouterr()
    assert main(["export", file, "-o", str(out), "--json"]) == 0
    assert "no results" in json.loads(capsys.readouterr().out)["warnings"][0]
