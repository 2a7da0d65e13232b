"""Formats, coordinate systems, and what must be refused."""

import shutil
import sqlite3
import zipfile
from contextlib import closing

import pytest
import shapely

from tests.support.maps import BROOK, GRID, STEM, ends, length_of, save, save_geojson
from wla_model.files.gis import layers
from wla_model.files.importing import import_files
from wla_model.project.problems import InputError

LINE = {"type": "LineString", "coordinates": [[10, 0], [10.1, 0]]}
EQUATOR_M = 11_131.95  # a tenth of a degree


def refusal(path, **answers):
    with pytest.raises(InputError) as caught:
        import_files([path], answers=answers)
    return str(caught.value)


def zipped(path, files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return path


@pytest.mark.parametrize(
    ("name", "crs"),
    [
        ("a.gpkg", GRID),
        ("a.shp", "EPSG:4326"),
        ("a.geojson", "EPSG:4326"),
        ("a.geojson", GRID),
        ("web!mercator.gpkg", "EPSG:3857"),
        ("feet.shp", "+proj=tmerc +lon_0=-2 +lat_0=52 +datum=WGS84 +units=us-ft"),
    ],
)
def test_lengths_are_true_in_any_format_and_system(tmp_path, name, crs):
    made = save(tmp_path / f"made{name[name.index('.') :]}", [STEM, BROOK], crs, Shape_Leng=[1.0, 2.0])
    for part in tmp_path.glob("made.*"):
        part.rename((tmp_path / name).with_suffix(part.suffix))
    project = import_files([made.with_name(name)]).project
    assert [reach.length_m for reach in project.reaches] == pytest.approx(
        [5002] * 3, abs=1
    )  # the grid's 0.9996
    first, last = (
        project.nodes[name] for name in (project.reaches["R3"].from_node, project.reaches["R3"].to_node)
    )
    assert abs(complex(first.x - last.x, first.y - last.y)) == pytest.approx(5000, rel=1e-3)


def test_a_zip_with_folders_capitals_and_litter(tmp_path):
    save(tmp_path / "r.shp", [STEM, BROOK], name=["Río", "Bäch"])
    files = {f"../deep/R{part.suffix.upper()}": part.read_bytes() for part in tmp_path.glob("r.*")}
    path = zipped(tmp_path / "all.zip", files | {"__MACOSX/._R.shp": b"litter", "read me.txt": b""})
    assert set(import_files([path]).project.reaches.ids) == {"Río 1", "Río 2", "Bäch"}


def test_without_a_system_the_guess_is_said_and_can_be_overruled(tmp_path):
    metres = save(tmp_path / "m.shp", [STEM], named=False)
    guessed = import_files([metres])
    assert (length_of(guessed.project), guessed.project.geography) == (10_000, None)
    assert "taken to be in metres" in guessed.assumed[0]
    assert length_of(import_files([metres], answers={"crs": "ft"}).project) == 3048
    assert import_files([metres], answers={"crs": "27700"}).project.geography.crs == GRID
    degrees = import_files([save(tmp_path / "d.gpkg", [STEM], "EPSG:4326", named=False)])
    assert length_of(degrees.project) == pytest.approx(10_004, abs=1)
    assert "degrees" in degrees.assumed[0]
    assert "no known coordinate system" in refusal(metres, crs="+init=other/file")
    assert "not degrees" in refusal(metres, crs="EPSG:4326")


def test_parts_measures_and_unusable_features(tmp_path):
    both = {
        "type": "MultiLineString",
        "coordinates": [[[10.1, 0, 5, 1], [10.2, 0, 4, 2]], [[10.2, 0], [10.3, 0]]],
    }
    dot = {"type": "LineString", "coordinates": [[3, 3], [3, 3]]}
    bad = [None, {"type": "LineString", "coordinates": [[1, 1]]}, {"type": "LineString", "coordinates": "x"}]
    back = {"type": "LineString", "coordinates": LINE["coordinates"][::-1]}
    both["coordinates"][1] = [[10.2, 0, 4, 2], [10.3, 0, 3, 3]]
    done = import_files([save_geojson(tmp_path / "a.geojson", [LINE, both, back, dot, *bad])])
    assert [reach.length_m for reach in done.project.reaches] == pytest.approx([EQUATOR_M] * 3)
    assert done.left_out == (
        "Features of 'a' with no usable line or point: 3.",
        "Lines of 'a' that repeat another: 1.",
        "Lines of 'a' that have no length: 1.",
    )


def test_a_river_across_the_date_line(tmp_path):
    line = {"type": "LineString", "coordinates": [[179.95, 0], [-179.95, 0]]}
    project = import_files([save_geojson(tmp_path / "a.geojson", [line])]).project
    assert length_of(project) == pytest.approx(EQUATOR_M)
    assert project.nodes["N2"].x - project.nodes["N1"].x == pytest.approx(EQUATOR_M, abs=1)


def test_nhdplus_hr_with_its_tables_layers_and_no_data(tmp_path):
    path, ids = tmp_path / "hr.gpkg", [55000100000001.0, 55000100000002.0, 55000100000003.0, 55000100000004.0]
    lines = [[(0, 0), (5000, 0)], BROOK, [(5000, 0), (9000, 0)], [(9000, -900), (9000, 0)]]
    save(
        path,
        lines,
        layer="NHDFlowline",
        NHDPlusID=ids,
        lengthkm=[6, -9998, 4.5, 1],
        FType=[460, 460, 460, 566],
    )
    save(path, [STEM] * 9, layer="NHDLine")
    save(path, [shapely.box(0, 0, 9, 9)], layer="WBDHU4")
    for table, columns, rows in (
        (
            "NHDPlusFlowlineVAA",
            "FromNode REAL, ToNode REAL, TotDASqKm REAL",
            [(1, 3, 40), (2, 3, 10), (3, 4, 60)],
        ),
        ("NHDPlusEROMMA", "QEMA REAL", [(100,), (-9999,), (150,)]),
    ):
        with closing(sqlite3.connect(path)) as base, base:
            base.execute(f"CREATE TABLE {table} (fid INTEGER PRIMARY KEY, NHDPlusID REAL, {columns})")
            base.execute(
                "INSERT INTO gpkg_contents (table_name, data_type) VALUES (?, 'attributes')", [table]
            )
            marks = ", ?" * len(rows[0])
            keyed = [(key, *row) for key, row in zip(ids, rows, strict=False)][::-1]
            base.executemany(f"INSERT INTO {table} VALUES (NULL, ?{marks})", keyed)
    done = import_files([path])
    upper, brook, lower = (done.project.reaches[f"{key:.0f}"] for key in ids[:3])
    assert (upper.length_m, round(brook.length_m), lower.drainage_m2) == (6000, 5002, 60e6)
    cfs = 0.3048**3
    flows = [done.project.nodes[reach.from_node].inflow.flow_m3s for reach in (upper, brook)]
    assert [*flows, lower.diffuse.flow_m3s] == pytest.approx([100 * cfs, 25 * cfs, 25 * cfs])
    assert {"Layer 'NHDLine'.", "Lines of 'NHDFlowline' that are coastline: 1."} < set(done.left_out)
    assert set(ends(import_files([path], answers={"reaches": "NHDLine"}).project)) == {(STEM[0], STEM[-1])}
    assert "reaches=VALUE: 'NHDFlowline' or 'NHDLine'" in refusal(path, reaches="other")


@pytest.mark.parametrize("suffix", [".shp", ".gpkg", ".geojson", ".zip"])
def test_a_file_that_points_at_another_is_not_followed(tmp_path, suffix):
    other = save(tmp_path / "other.gpkg", [STEM], layer="other")
    text = f"<OGRVRTDataSource><OGRVRTLayer name='other'><SrcDataSource>{other}</SrcDataSource>"
    text += "</OGRVRTLayer></OGRVRTDataSource>"
    path = tmp_path / f"river{suffix}"
    if suffix == ".zip":
        zipped(path, {"river.shp": text})
    else:
        path.write_text(text, encoding="utf-8")
    assert "is not" in refusal(path)


def test_a_linked_system_is_not_looked_up(tmp_path):
    save(tmp_path / "grid.shp", [STEM])
    line = {"type": "LineString", "coordinates": [[400_000, 0], [401_000, 0]]}
    for properties in ({"href": (tmp_path / "grid.prj").as_uri()}, {"name": str(tmp_path / "grid.prj")}):
        path = save_geojson(tmp_path / "a.geojson", [line], crs={"type": "link", "properties": properties})
        assert import_files([path]).project.geography is None


def test_gdals_own_kinds_of_path_are_no_files(tmp_path):
    path = zipped(tmp_path / "a.zip", {"a.gpkg": save(tmp_path / "a.gpkg", [STEM]).read_bytes()})
    assert len(import_files([path]).project.reaches) == 1
    for name in (f"/vsizip/{path}/a.gpkg", f"zip://{path}!a.gpkg", (tmp_path / "a.gpkg").as_uri()):
        assert "Cannot read" in refusal(name)


def test_sizes_are_limited(tmp_path, monkeypatch):
    monkeypatch.setattr(layers, "MAX_MB", 1)
    monkeypatch.setattr(layers, "MAX_FEATURES", 1)
    assert "holds too much" in refusal(zipped(tmp_path / "a.zip", {"a.shp": bytes(2_000_000)}))
    assert "no ordinary zip" in refusal(zipped(tmp_path / "b.zip", {"a.shp": bytes(9)}, zipfile.ZIP_BZIP2))
    for name in ("a.shp", "a.geojson"):
        assert "2 features; the limit is 1" in refusal(save(tmp_path / name, [STEM, BROOK]))


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg", "a.geojson"])
def test_a_file_that_is_cut_short_is_refused_by_name(tmp_path, name):
    path = save(tmp_path / name, [STEM, BROOK])
    whole = path.read_bytes()
    for size in (0, 5, len(whole) // 2, len(whole) * 9 // 10):
        path.write_bytes(whole[:size])
        assert f"'{name}'" in refusal(path)


def test_the_other_parts_of_a_shapefile(tmp_path):
    path, system, table = save(tmp_path / "a.shp", [STEM], flow=[2.0]), tmp_path / "a.prj", tmp_path / "a.dbf"
    assert "needs its .shx" in refusal(shutil.copy(path, tmp_path / "b.shp"))
    system.write_bytes(system.read_bytes().replace(b"British", b"R\xe9seau"))
    assert import_files([path]).project.geography is not None
    system.write_bytes(b"PROJCS[")
    assert "taken to be in metres" in import_files([path]).assumed[0]
    table.write_bytes(table.read_bytes()[:-9])
    assert "cut short" in refusal(path)


def test_other_formats_are_told_how_to_come_in(tmp_path):
    (tmp_path / "river.kml").write_text("<kml/>", encoding="ascii")
    for path in (tmp_path / "river.kml", zipped(tmp_path / "hr.zip", {"hr.gdb/a00000001.gdbtable": "x"})):
        assert "A GIS can save" in refusal(path)


def test_lines_that_nhd_vouches_for_keep_their_direction(tmp_path):
    delta = [[(0, 0), (4000, 0)], [(4000, 0), (6000, 900)], [(4000, 0), (6000, -900)]]
    for way, starts in (("With Digitized", 2), ("Uninitialized", 3)):
        project = import_files([save(tmp_path / f"{way}.gpkg", delta, FLOWDIR=[way] * 3)]).project
        assert len({reach.from_node for reach in project.reaches}) == starts
        assert project.rates.reaeration == "automatic"


def test_points_take_the_same_names_as_tables(tmp_path):
    river = save(tmp_path / "river.gpkg", [STEM])
    points = save(tmp_path / "facilities.gpkg", [(10, 10)], DSGN_FLOW_MLD=[8.64], EFF_AMM_N=[3.0])
    (outfall,) = import_files([river, points]).project.outfalls
    assert (outfall.flow_m3s, outfall.quality["nh4"]) == pytest.approx((0.1, 3))
