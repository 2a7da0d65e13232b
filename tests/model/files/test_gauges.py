import json
from datetime import date, datetime, timedelta

import numpy as np
import pytest
from openpyxl import Workbook

from installer.environment import CHECKOUT
from tests.support.gauges import LOWS, days, rdb, table
from wla_model import load_example, read_project, write_project
from wla_model.cli import main
from wla_model.files.gauges.design import RIVER, drainage_of
from wla_model.files.gauges.guess import design_steps
from wla_model.files.imported import finished
from wla_model.files.importing import import_files
from wla_model.project.channels import TYPICAL
from wla_model.project.elements import Node, Reach
from wla_model.project.model import Project
from wla_model.project.problems import InputError
from wla_model.project.sources import Diffuse, Inflow

CFS = 0.3048**3
SHORT = days(LOWS[:3])
WEEK = SHORT[:7]
FLOWS = CHECKOUT.parent / "shared" / "data" / "flows"
real = pytest.mark.skipif(not FLOWS.is_dir(), reason="needs the public records")


@pytest.fixture
def saved(tmp_path):
    def save(content, name="gauge.txt"):
        (path := tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def design(saved):
    return lambda content, **answers: finished(design_steps(saved(content), answers))


@pytest.fixture
def wla(capsys):
    def run(path, *options):
        status = main(["lowflow", str(path), "--json", *map(str, options)])
        return status, json.loads(capsys.readouterr().out)

    return run


def lows(design):
    return pytest.approx((design.minima.flows / CFS).tolist())


@real
@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("Tippecanoe*", (), {"1Q10": 133.2, "7Q10": 138.2, "30Q5": 179.2}),
        ("Tippecanoe*", ("--year-start", "October"), {"7Q10": 131.1}),
        ("Wildcat*", (), {"1Q10": 60.36, "7Q10": 63.78, "30Q5": 88.34}),
    ],
)
def test_real_records_agree_with_dflow(wla, name, options, expected):
    status, data = wla(next(FLOWS.glob(name)), *options)
    assert (status, data["warnings"]) == (0, [])
    assert {key: data["flows_m3s"][key] / CFS for key in expected} == pytest.approx(expected, rel=0.005)


@real
def test_awkward_real_records(wla):
    for name, series in (
        ("03451500.rdb", "87925_00060_00003"),
        ("ColoradoRiver2Gages.rdb", "18624_00060_00003"),
    ):
        data = wla(FLOWS / name)[1]
        assert (data["series"], data["years"]) == (series, 10)
        assert "short" in data["warnings"][0]
    status, data = wla(FLOWS / "09512500_Discharge.txt")
    assert status == 2
    assert "readings within the day, for only 8 days" in data["error"]


FORMS = {
    "served": lambda: rdb(SHORT),
    "older heading": lambda: rdb(SHORT, heading="02_00060_00003"),
    "oldest headings": lambda: rdb(SHORT, heading="dv_va").replace("datetime", "dv_dt"),
    "utf-16": lambda: rdb(SHORT).replace("\n", "\r\n").encode("utf-16"),
    "columns reversed": lambda: "\n".join("\t".join(row.split("\t")[::-1]) for row in rdb(SHORT).split("\n")),
    "spaces": lambda: rdb(SHORT).replace("\t", "   "),
    "from a spreadsheet": lambda: (
        rdb([(f"{d:%d/%m/%Y}", q) for d, q in SHORT], "1234567").replace("\t", ";").replace(".", ",")
    ),
    "overlapping downloads": lambda: rdb(SHORT[:900]) + rdb(SHORT[800:]),
    "plain": lambda: table(rows=SHORT),
    "plain, with its source": lambda: "# From usgs.gov, without agency_cd\n" + table(rows=SHORT),
    "newest first": lambda: table(rows=SHORT[::-1]),
    "plain among others": lambda: table("Title\n\nDay;Rain;Q cfs;Code", "{0:%d.%m.%Y};3;{1:g};A", rows=SHORT),
    "parts of dates": lambda: table("Year,Month,Day,flow_cfs", "{0.year},{0.month},{0.day},{1}", rows=SHORT),
    "flagged": lambda: table(row="{0},{1} e", rows=SHORT),
    "unit in words": lambda: table("Date\tDischarge, cubic feet per second", "{0}\t{1}", rows=SHORT),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_minima(design, form):
    assert list(LOWS[:3]) == lows(design(FORMS[form]()))


AGENCIES = {
    "described in comments": ("# Unit of measure: cfs\nYYYY-MM-DD;hh:mm; Value", "{0};--:--; {1}"),
    "described in rows": ("file,made,2015-11-04\ntype,units,cfs\ndata,last,2003-04-30", "{0},{1}"),
    "described with dates": (
        "Station: ;Brook\nEinheit: ;cfs\nDatum der Pegel:\n01.01.1952 ;140,48\nWerte:",
        "{0:%d.%m.%Y} 00:00:00 ;{1:g}",
    ),
    "mean and extremes": ("Tageswerte [cfs]\nDatum;Maximum;Mittelwert", "{0};500;{1}"),
    "packed times": ("#" * 23 + " 2 ###\n# Flow (cfs)", "{0:%Y%m%d}1200 {1}"),
    "levels among flows": ("Flow (cfs) and level (m)\n ID,PARAM,Date,Value", "08X,2,{0},1.5\n08X,1,{0},{1}"),
    "a column of units": (
        "id,monitoring_location_id,parameter_code,statistic_id,time,value,unit_of_measure",
        "a{0},USGS-1,00060,00003,{0},{1},ft^3/s\nb{0},USGS-1,00060,00001,{0},500,ft^3/s",
    ),
}


@pytest.mark.parametrize("form", AGENCIES)
def test_the_forms_of_other_agencies(design, form):
    text = table(*AGENCIES[form], SHORT)
    if form == "described in rows":
        text = text.replace("2001-01-05,100.0", "2001-01-05,100.0,E")
    assert list(LOWS[:3]) == lows(design(text))


def test_a_plain_record_is_imported_as_a_gauge_when_that_is_the_answer(saved):
    path, creek = saved(table(rows=SHORT), "ford.csv"), load_example("mill-creek")
    with pytest.raises(InputError, match=r"ford\.kind=gauge"):
        import_files([path], creek)
    assert "from the 7Q10" in import_files([path], creek, {"ford.kind": "gauge", "inflow": "Source"}).read[-1]


def test_a_workbook_asks_for_its_sheet(tmp_path):
    book = Workbook()
    book.active.append(["About this record"])
    sheet = book.create_sheet("Flows")
    for row in [("Date", "Flow (cfs)"), *SHORT]:
        sheet.append(row)
    book.save(path := tmp_path / "gauge.xlsx")
    with pytest.raises(InputError, match=r"--answer sheet=.*'Flows'"):
        finished(design_steps(path, {}))
    assert list(LOWS[:3]) == lows(finished(design_steps(path, {"sheet": "Flows"})))


def test_qualifiers_gaps_and_stray_text(design):
    odd = {date(2001, 1, 9): "Ice", date(2003, 1, 9): "-999999", date(2003, 8, 9): "ZFl"}
    rows = [(day, odd.get(day, flow)) for day, flow in days()]
    text = rdb(rows).replace(
        "USGS\t01234567\t2004-06-01", "<p>No sites found</p>\nUSGS\t01234567\t2004-06-01"
    )
    found = design(text, statistic="1Q2")
    assert found.minima.incomplete == (2000, 2002, 2006)
    assert lows(found) == [7, 0, 15, 5]
    notes = "\n".join(found.notes())
    assert "missing: 'Ice' (1×), '-999999' (1×), first in row 287" in notes
    assert "no reading (1×)" in notes
    assert lows(design(text, season="Jun-Oct", statistic="30Q2")) == [12, 7, 20, 9 * 29 / 30, 15, 5]


def test_readings_within_a_day_are_averaged(design):
    start, swing = datetime.min.time(), {2: 0.5, 20: 1.5}
    rows = [
        (f"{datetime.combine(day, start) + timedelta(hours=hour):%Y-%m-%d %H:%M}", flow * factor)
        for day, flow in days(LOWS[:4])
        for hour, factor in swing.items()
    ]
    assert lows(design(rdb(rows[:100] + rows[101:], heading="01_00060"))) == list(LOWS[1:4])
    assert lows(design(table(rows=rows))) == list(LOWS[:4])


@pytest.mark.parametrize("plain", [False, True])
def test_the_first_of_two_gauges_is_taken_with_a_warning(design, plain):
    double = days([2 * low for low in LOWS[:3]])
    text = rdb(SHORT) + rdb(double, "07654321")
    if plain:
        text = table("Station,Date,Q (cfs)", "01234567,{0},{1}", SHORT) + table(
            "", "07654321,{0},{1}", double
        )
    assert "gauges 01234567 and 07654321" in design(text).warnings()[0]
    assert lows(design(text, gauge="7654321")) == [2 * low for low in LOWS[:3]]


@pytest.mark.parametrize(
    ("text", "answers", "message"),
    [
        (table("Date,Flow", rows=WEEK), {}, r"names no unit.*--answer unit="),
        (table(rows=WEEK), {"unit": "mg/L"}, "not a unit of flow"),
        (table("Date,A,B", "{0},{1},3", WEEK), {}, r"which column.*'A' or 'B'"),
        (table("Date,Temperature (°C)", rows=WEEK), {}, "no column of flows"),
        (table(rows=WEEK) + "2000-04-02,3\n", {}, "Rows 3 and 9 give two flows for 2000-04-02"),
        (table(rows=[row for row in days() if row[0].day == 1]), {}, "each month"),
        (rdb(heading="111_00010_00003"), {}, "no discharge"),
        (rdb().replace("2001-02-28", "2001-02-30"), {}, r"Row 337.*not in the calendar"),
        (rdb(), {"gauge": "999"}, "does not name one gauge"),
        (rdb(), {"season": "Jun-13"}, "'13' is not a month"),
        ("agency_cd\tsite_no\tpeak_dt\tpeak_va\n", {}, "holds annual peaks"),
        (rdb([("2001-01-01 01:00", 2), ("2001-01-01 19:00", 3)]), {}, "within the day, for only 1 day"),
        ("ID,PARAM,Date,Value\nA,2,2001-01-01,3\n", {}, "No row is of daily flows"),
        ("Date,Value,Unit\n2001-01-01,3,cfs\n2001-01-02,3,m3/s\n", {}, "several units"),
        ("Flows (cfs)\nDate,Stage\n2001-01-01,3\n", {}, "no column of flows"),
        ('{"name": "flows"}', {}, "This is JSON"),
        ("# https://usgs.gov\n# No sites found\n", {}, "No dates were found"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_refused(design, text, answers, message):
    with pytest.raises(InputError, match=message):
        design(text, **answers)


def test_the_command_scales_plots_and_applies(wla, saved, tmp_path):
    write_project(river := tmp_path / "river.wla", load_example("mill-creek"))
    head = next(node.id for node in load_example("mill-creek").nodes if node.inflow)
    areas = ("--gauge-area", "100 mi2", "--area", "50 mi2", "--inflow", head)
    status, data = wla(
        saved(rdb()), "--statistic", "4q3", *areas, "--apply", river, "--plot", tmp_path / "a.svg"
    )
    assert status == 0
    assert {"1Q10", "4Q3", "7Q10", "30Q5"} <= data["flows_m3s"].keys()
    assert data["scaled_m3s"]["4Q3"] == pytest.approx(data["flows_m3s"]["4Q3"] / 2)
    project = read_project(river).project
    assert project.nodes[head].inflow.flow_m3s == pytest.approx(data["scaled_m3s"]["4Q3"], rel=1e-5)
    assert "4Q3" in project.notes
    assert "Return period" in (tmp_path / "a.svg").read_text(encoding="utf-8")


def forked():
    def reach(name, top, end, km2, **values):
        ends = {"from_node": top, "to_node": end}
        return Reach(
            id=name, **ends, length_m=1e3, channel=TYPICAL["rating"], drainage_m2=km2 * 1e6, **values
        )

    return Project().put(
        *(
            Node(id=name, inflow=Inflow(flow_m3s=flow, quality={"bod": 3}))
            for name, flow in (("a", 1), ("b", 3))
        ),
        *(Node(id=name) for name in "cd"),
        reach("A", "a", "c", 20, diffuse=Diffuse(flow_m3s=1)),
        reach("B", "b", "c", 30),
        reach("C", "c", "d", 50),
    )


def test_an_import_scales_by_the_projects_areas(saved, design):
    path, project, flow = saved(rdb(), "gauge.rdb"), forked(), design(rdb()).flow
    assert [drainage_of(project, node) for node in ("a", "b", "c", RIVER)] == [10e6, 30e6, None, 50e6]
    one = import_files([path], project, {"inflow": "b", "gauge_area": "60"}).project
    assert one.nodes["b"].inflow.flow_m3s == pytest.approx(flow / 2, rel=1e-5)
    assert (one.nodes["b"].inflow.quality, one.nodes["a"]) == ({"bod": 3}, project.nodes["a"])
    every = import_files([path], project, {"inflow": "all", "gauge_area": "100"}).project
    flows = [source.flow_m3s for _, source in every.sources()]
    assert flows == pytest.approx(np.array([1, 3, 1]) / 5 * flow / 2)
    with pytest.raises(InputError, match=r"--answer inflow=.*'all', 'a' or 'b'"):
        import_files([path], project)
    with pytest.raises(InputError, match="both drainage areas"):
        import_files([path], project, {"inflow": "b", "area": "3"})
    assert "7Q10" in import_files([path]).read[1]
