import csv
import re
from pathlib import Path
from statistics import fmean

import pytest

from tests.support.tables import SAMPLES, river, saved
from wla_model.files.importing import import_files
from wla_model.project.checks import require_sound
from wla_model.project.model import Project
from wla_model.project.operations.beds import slope_of
from wla_model.project.sources import Removal

MILE, MGD = 1609.344, 0.0438126364
SATURATED = {20: 9.092, 22: 8.743, 25: 8.263}  # mg/L in fresh water at sea level
REPORT = Path(__file__).parents[5] / "shared/data/samples/TX0119407_effluent_chart.csv"


def test_the_samples_make_a_sound_river():
    require_sound(project := river())
    assert [slope_of(project, reach) for reach in project.reaches] == pytest.approx([2e-4, 4e-4, 1.5e-4])
    assert len({(node.x, node.y) for node in project.nodes}) == 4
    mill = project.outfalls["Paper mill"]
    assert mill.flow_m3s == pytest.approx(10.5 * MGD)
    expected = {"bod5": 260.5, "do": 0.25 * SATURATED[22], "nh4": 0.1, "coliform": 12500}
    assert mill.quality == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    "heading", ["River mile", "RM", "river_mile", "Miles from mouth", "Distance from mouth (mi)"]
)
def test_river_miles_count_from_the_mouth(heading, read):
    point = read(f"Checkpoint,{heading}\nNew,2.5").project.checkpoints["New"]
    assert (point.reach, point.at_m) == ("Lower creek", pytest.approx(20000 - 2.5 * MILE))


def test_a_distance_on_several_branches_is_asked_about(read, refusal):
    text = "Checkpoint,RKM\nFork,20\nNew,25\nTop,50.5"
    assert re.search("Row 3, column B.*'Upper creek' and 'Río Aliso'.*data.branch=", refusal(text))
    places = [(it.reach, it.at_m) for it in read(text, branch="main").project.checkpoints][-3:]
    assert places == [("Lower creek", 0), ("Upper creek", 25500), ("Upper creek", 0)]
    assert "not on the river, which runs from 0 km to 50.5 km" in refusal("Checkpoint,RKM\nNew,105")
    assert read("Checkpoint,RKM\nNew,105", mouth="100 km").project.checkpoints["New"].at_m == 15000


def test_reaches_between_river_miles_join_up_and_say_where_the_mouth_is(tmp_path):
    reaches = (
        "Reach,From RM,To RM,Depth (ft),Width (ft),Headwater flow (cfs)\nB,40,26.5,10,100,\nA,50,40,5,80,900"
    )
    files = saved(tmp_path, a="Outfall,RM,Flow (MGD)\nMill,30,2", b=reaches)
    require_sound(project := import_files(files).project)
    upper, lower = project.reaches
    assert (upper.id, upper.to_node, upper.length_m) == ("A", lower.from_node, pytest.approx(10 * MILE))
    assert lower.channel.area_m2 == pytest.approx(92.90304)
    assert (project.outfalls["Mill"].reach, project.outfalls["Mill"].at_m) == ("B", pytest.approx(10 * MILE))


def test_reaches_may_name_the_reach_below_and_lack_a_channel(read):
    imported = read("Reach,Flows into,Length (km)\nA,C,1\nB,c,2\nC,,3", Project())
    a, b, c = imported.project.reaches
    assert a.to_node == b.to_node == c.from_node
    assert a.channel.estimated
    assert any("No table gives an inflow" in line for line in imported.left_out)


def test_a_new_branch_leaves_the_drawing_and_a_new_length_moves_what_stands_on_it(read):
    text = "Reach,From,To,Length (km),Width (m),n\nBrook,Well,fork,5,3,0.04\nLower creek,,,40,,"
    project = read(text).project
    assert all(project.nodes[node.id] == node for node in river().nodes)
    well, fork = project.nodes["Well"], project.nodes["Fork"]
    assert abs(complex(well.x - fork.x, well.y - fork.y)) == pytest.approx(5000, abs=1)
    assert well.bed_m > fork.bed_m
    assert project.outfalls["Town works"].at_m == 5500
    assert project.reaches["Lower creek"].channel == river().reaches["Lower creek"].channel


def test_a_flow_from_a_table_is_no_estimate(read):
    project = river().put(river().outfalls["Paper mill"].changed(estimated=True))
    assert not read("Outfall,Flow (cfs)\nPaper mill,3", project).project.outfalls["Paper mill"].estimated


def test_wide_observations(read):
    first, second, later = read(SAMPLES["observations"]).project.observations
    assert (first.id, first.reach, first.at_m) == ("Bridge, 2024-08-14", "Upper creek", 25000)
    assert first.quality == pytest.approx({"do": 0.805 * SATURATED[20], "nh4": 0.15}, abs=1e-3)
    assert (first.below, second.below, later.survey) == ({"bod5": 2}, {"nh4": 0.05}, "2024-09-03")


def test_long_observations_and_their_update(read):
    imported = read(SAMPLES["laboratory"])
    bridge, gauge = imported.project.observations
    assert (bridge.quality, bridge.below) == ({"do": 7.25, "no3": 0.45}, {"bod5": 2})
    assert (gauge.temperature_c, gauge.quality["do"]) == (25, pytest.approx(0.505 * SATURATED[25], abs=1e-3))
    assert "'pH'" in imported.left_out[0]
    text = (
        "Site,Survey,Analyte,Result,Unit,MDL\nbridge,August,BOD5,3,mg/L,\nBridge,august,BOD5,4,mg/L,\n"
        "Bridge,August,NO3-N,ND,mg/L,0.02\nBridge,August,E. coli,>2400,MPN/100mL,"
    )
    again = read(text, imported.project)
    bridge, _ = again.project.observations
    assert (bridge.quality, bridge.below) == ({"do": 7.25, "bod5": 3.5}, {"no3": 0.02})
    assert "Row 5" in again.left_out[0]


def test_observations_by_distance_with_dates_in_doubt(read, refusal):
    text = "River km,Date,DO (mg/L),DO saturation (%)\n5,03/04/2024,7.5,80"
    assert re.search("Row 2: '03/04/2024' could be.*data.order=", refusal(text))
    (seen,) = read(text, order="dmy").project.observations
    assert (seen.at_m, seen.survey, seen.quality) == (15000, "2024-04-03", {"do": 7.5})
    assert re.search("Row 2, column A.*'Ford' is no checkpoint", refusal("Station,DO (mg/L)\nFord,7"))


@pytest.mark.parametrize(
    "text",
    [
        "Outfall,Removal (%),Cost\nPaper mill,90,4\n,35,1.5",
        "Outfall,Removal,Cost\nPaper mill,35%,$1.5\nPaper mill,90%,$4",
        "Outfall,Pollutant,Removal,Cost\nPaper mill,BOD,0.35,1.5\nPaper mill,bod,0.9,4",
        "Removal (%),Paper mill\n35,1.5\n90,4",
        "Outfall,35%,90%\nPaper mill,1.5,4",
    ],
)
def test_cost_curves_in_any_layout(text, read):
    removal = read(text).project.outfalls["Paper mill"].removal
    assert removal == {"bod": Removal(min=0.35, cost=((0.35, 1.5), (0.9, 4)))}


def test_costs_in_another_unit_than_the_projects_are_asked_about(read, refusal):
    project = read(SAMPLES["costs"]).project
    assert project.cost_unit == "k$/yr"
    assert "'M$/yr' is not a known unit" in refusal(
        "Outfall,Removal (%),Cost (M$/yr)\nLaitière,35,1", project
    )


def test_settings_standards_and_series(read, refusal):
    project = read(SAMPLES["settings"]).project
    assert (project.conditions.elevation_m, project.rates.reaeration) == (381, "churchill")
    project = read(SAMPLES["standards"]).project
    assert (project.standards["nh4"].max, project.reaches["Río Aliso"].standards["do"].min) == (1.5, 7.25)
    project = read(SAMPLES["series"]).project
    assert project.timeline.start_date == "2024-08-13"
    assert project.outfalls["Paper mill"].series["flow_m3s"][1] == pytest.approx((1, 11 * MGD))
    assert read(SAMPLES["days"]).project.nodes["Source"].inflow.series == {"do": ((0, 8.25), (3, 7.9))}
    gauge = "Date,Flow (m3/s)\n2024-01-01,3\n2024-01-03,5"
    assert "data.column.B=" in refusal(gauge)
    assert "2024-01-02 is missing" in refusal(gauge, column_B="Source flow")
    filled = read(gauge, column_B="Source flow", fill="yes").project
    assert filled.nodes["Source"].inflow.series["flow_m3s"] == ((0, 3), (1, 4), (2, 5))


def test_a_monitoring_report_is_what_the_outfall_discharges(read, refusal):
    assert "data.outfall=" in refusal(SAMPLES["monitoring"])
    assert "Place the outfall" in refusal(SAMPLES["monitoring"], river("reaches"))
    project = river().put(river().outfalls["Town works"].changed(removal={"bod": Removal(current=0.9)}))
    works = read(SAMPLES["monitoring"], project, outfall="Town works").project.outfalls["Town works"]
    assert works.flow_m3s == pytest.approx(2 * MGD, rel=1e-3)
    assert works.quality["bod5"] * 0.1 == pytest.approx((11.5 + 2 / 2) / 2)


@pytest.mark.skipif(not REPORT.exists(), reason="the shared data are absent")
def test_a_real_monitoring_report():
    with REPORT.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))

    def mean(code, kind):
        own = [it for it in rows if (it["parameter_code"], it["value_type_code"]) == (code, kind)]
        return fmean(
            float(it["dmr_value_nmbr"]) / (1 + (it["dmr_value_qualifier_code"] == "<")) for it in own
        )

    works = import_files([REPORT], river(), {"outfall": "Town works"}).project.outfalls["Town works"]
    codes = {"bod5": "80082", "nh4": "00610", "tss": "00530", "coliform": "51040"}
    expected = {key: mean(code, "C2") for key, code in codes.items()} | {"do": mean("00300", "C1")}
    assert works.quality == pytest.approx(expected, rel=1e-3)
    assert works.flow_m3s == pytest.approx(mean("50050", "Q1") * MGD, rel=1e-3)
    assert works.permit.cv is None


def test_a_parameter_on_another_basis_is_not_taken(read, refusal):
    assert "not a known unit" in refusal("Station,Nitrate (as NO3) (mg/L)\nBridge,4")
    wide = read("Station,DO saturation (mg/L),BOD,Ammonia\nBridge,9,3,1")
    long = read(
        "Station,Parameter,Value,Unit\nBridge,Nitrate (as NO3),4,mg/L\nBridge,BOD,3,\nBridge,Ammonia,1,"
    )
    for imported in (wide, long):
        assert [it.quality for it in imported.project.observations] == [{"bod": 3, "nh4": 1}]
        assert re.search("(?s)as ultimate BOD.*in mg of N", "".join(imported.assumed))


def test_an_outfalls_own_temperature_converts_its_oxygen(read):
    project = read("Name,RM,Flow (MGD),Temp (°F),DO (%)\nNew,3,1,68,50").project
    assert project.outfalls["New"].quality == pytest.approx({"do": SATURATED[20] / 2}, abs=1e-3)


def test_a_misspelt_node_is_pointed_out(read):
    imported = read(SAMPLES["reaches"].replace("Source,Fork", "Source,Frok"), Project())
    assert any("ends at each of 'Frok' and 'Mouth'" in line for line in imported.assumed)


def test_an_answer_that_nothing_asks_for_is_pointed_out(read):
    imported = read("Name,Flow\nPaper mill,3", unit_B="cfs", unit_Z="cfs")
    assert imported.left_out == ("The answer 'unit.Z', which nothing asked for.",)
