"""Tables as engineers type them, with no look at the template. Every value is made up."""

import re

import pyproj
import pytest
from openpyxl import Workbook

from tests.support.maps import GRID, ORIGIN, STEM, save
from tests.support.tables import river, saved
from wla_model import simulate
from wla_model.files.importing import import_files
from wla_model.project.model import Project
from wla_model.project.problems import InputError

FOOT = 0.3048


def test_reaches_with_a_velocity_and_a_depth(read):
    text = "Reach #,Length (mi),Avg Width (ft),Avg Depth (ft),Velocity (fps),Kn (1/day),Headwater flow (cfs)"
    project = read(f"{text}\n1,5,40,2,0.5,0.25,12", Project()).project
    end = simulate(read("Checkpoint,RM\nEnd,0", project).project).checkpoints["End"]
    assert (end["velocity_m_s"], end["depth_m"]) == pytest.approx((0.5 * FOOT, 2 * FOOT))
    assert project.reaches["1"].rates.nitrification_per_day == 0.25


def test_distances_that_grow_along_a_reach_are_asked_about(read, refusal):
    text = "Segment,Start (km),End (km)\nA,0,5\nB,5,12"
    assert "data.distances=" in refusal(text, Project())
    assert list(read(text, Project(), distances="mouth").project.reaches.ids) == ["B", "A"]
    project = read(text, Project(), distances="headwater").project
    assert [(it.id, it.length_m) for it in project.reaches] == [("A", 5000), ("B", 7000)]
    points = read("Checkpoint,Distance downstream (km)\nFord,6\nEnd,12", project).project.checkpoints
    assert [(it.reach, it.at_m) for it in points] == [("B", 1000), ("B", 7000)]
    assert "is 12 km long" in refusal("Checkpoint,Distance downstream (km)\nSea,13", project)


def test_a_permit_writers_outfalls(read, refusal):
    imported = read("WWTP,RM,Permitted Flow (ML/d),Effluent CBOD5 (mg/L),Amm-N (mg/L)\nCity,3,8.64,10,2")
    city = imported.project.outfalls["City"]
    assert (city.flow_m3s, city.quality) == (pytest.approx(0.1), {"bod5": 10, "nh4": 2})
    assert any("any removal comes on top" in line for line in imported.assumed)
    assert "no heading is 'Flow'" in refusal("Discharger,RM,DO (mg/L)\nCity,3,6")  # It is no observation.
    assert "lb/day is a load" in refusal("Outfall,BOD5 (lb/day)\nPaper mill,250")
    costs = read("Plant,% Removal,Annual Cost\nPaper mill,35%,1\nPaper mill,85%,4").project
    assert costs.outfalls["Paper mill"].removal["bod"].cost == ((0.35, 1), (0.85, 4))


def test_a_file_of_dischargers_without_names_is_no_survey(tmp_path):
    with pytest.raises(InputError, match="no heading is 'Name'"):
        import_files(saved(tmp_path, dischargers="RM,Flow (MGD),DO (mg/L)\n3,1,6"), river())


def test_latitude_and_longitude_place_a_row_on_a_river_from_a_map(tmp_path, read, refusal):
    mapped = import_files([save(tmp_path / "river.gpkg", [STEM])]).project
    lat, lon = pyproj.Transformer.from_crs(GRID, "EPSG:4326").transform(ORIGIN[0] + 2500, ORIGIN[1] + 40)
    text = "Facility,Latitude,Longitude,Flow (MGD)\nCity,{},{},3"
    assert read(text.format(lat, f"−{-lon}"), mapped).project.outfalls["City"].at_m == pytest.approx(
        2500, abs=5
    )
    assert "west are negative" in refusal(text.format(lat, -lon), mapped)
    assert "decimal degrees" in refusal(text.format("52 35 N", lon), mapped)
    assert "not from a map" in refusal(text.format(lat, lon))


def test_what_laboratories_write(read):
    (wide,) = read("Station,NH3-N (mg/L),BOD5 (mg/L)\nBridge,0.61 J,2U").project.observations
    assert (wide.quality, wide.below) == ({"nh4": 0.61}, {"bod5": 2})
    text = (
        "Location_Identifier,Location_Latitude,Result_Characteristic,Result_ResultDetectionCondition,"
        "Result_Measure,Result_MeasureUnit,DetectionLimit_MeasureA,DetectionLimit_MeasureUnitA\n"
        "Bridge,40.1,Ammonia,Not Detected,,,20,ug/L"
    )
    assert [it.below for it in read(text).project.observations] == [{"nh4": 0.02}]


def test_series_take_the_same_names_as_other_tables(read):
    text = "Day,Paper mill NH3-N (mg/L),Paper mill EC (mS/cm),Paper mill COD (mg O2/L)\n0,2,0.3,50"
    series = read(text).project.outfalls["Paper mill"].series
    assert series == {"nh4": ((0, 2),), "conductivity": ((0, 300),), "cod": ((0, 50),)}


def test_a_cause_is_said_once_and_briefly(refusal):
    assert re.fullmatch(
        r"data: Rows 2, 3, 4, 5, 6 and 15 more, .*", refusal("Station,DO\n" + "Ford,7\n" * 20)
    )
    assert len(refusal("Date,Level\n2024-01-01,3\n2024-01-02,4")) < 350
    assert "kind" not in refusal("Name,Flow\nPaper mill,3")


def test_a_workbook_of_qual2k_is_named(tmp_path):
    book = Workbook()
    for name in ("QUAL2K", "Headwater", "Point Sources"):
        book.create_sheet(name)
    book.save(path := tmp_path / "model.xlsx")
    with pytest.raises(InputError, match=r"Import the \.q2k file"):
        import_files([path])
