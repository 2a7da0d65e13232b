from itertools import pairwise

import pytest

from wla_model.files.cells import cells_of_text
from wla_model.files.examples import load_example
from wla_model.files.series import read_series
from wla_model.files.series_import import (
    RIVER,
    Destination,
    Holder,
    holders,
    import_series,
    named_holder,
    named_key,
)
from wla_model.hydraulics.layout import Layout
from wla_model.project.problems import InputError, Ref
from wla_model.project.updates import set_value
from wla_model.quality.supplies import Supplies

MILL, DAIRY = Holder(Ref("outfalls", "Paper mill")), Holder(Ref("outfalls", "Dairy"))


@pytest.fixture(scope="module")
def project():
    return load_example("mill-creek")


def table_of(text):
    return read_series(cells_of_text(text))


@pytest.mark.parametrize("hold", [False, True])
@pytest.mark.parametrize("span", ["leave", "keep_dates"])
@pytest.mark.parametrize(
    ("dates", "edges"),
    [
        (("2000-01", "2000-02", "2000-03"), (0, 31, 60, 91)),
        (("2000-01-01", "2000-01-02", "2000-01-03"), range(4)),
    ],
)
def test_the_simulation_gets_each_value_as_the_mean_of_its_period(project, hold, span, dates, edges):
    table = table_of("Date,T (°F)\n{},32\n{},104\n{},50".format(*dates))
    after = import_series(project, table, [Destination(0, RIVER, "temperature_c")], span=span, hold=hold)
    assert after.timeline.interpolation == ("step" if hold else "linear")
    first = -366 if span == "leave" else 0
    supplies = Supplies(Layout(after))
    means = [supplies.celsius((first + start, first + end)) for start, end in pairwise(edges)]
    assert means == pytest.approx([0, 40, 10], abs=40e-6)
    assert after.timeline.duration_days == (project.timeline.duration_days if span == "leave" else edges[-1])


@pytest.mark.parametrize(("span", "day"), [("leave", 1.5), ("keep_dates", 367.5), ("keep_days", 1.5)])
def test_other_series_keep_their_dates_or_their_days(project, span, day):
    project = set_value(project, DAIRY.ref, ("series", "flow_m3s"), ((1.5, 0.1),))
    after = import_series(
        project, table_of("2000-01,7"), [Destination(0, MILL, "flow_m3s", "L/s")], span=span
    )
    assert DAIRY.record(after).series == {"flow_m3s": ((day, 0.1),)}
    assert after.timeline.start_date == ("2001-01-01" if span == "leave" else "2000-01-01")
    assert MILL.record(after).series["flow_m3s"][0][1] == 0.007


def test_bod_is_stored_in_the_kind_that_its_source_has(project):
    project = set_value(project, MILL.ref, ("quality",), {"bod": 100.0})
    after = import_series(project, table_of("2001-01,100"), [Destination(0, MILL, "bod5", "mg/L")], hold=True)
    assert MILL.record(after).series == {"bod": ((0, pytest.approx(100 * MILL.record(after).bod_ratio)),)}


@pytest.mark.parametrize(
    ("destinations", "message"),
    [
        ([Destination(0, MILL, "flow_m3s")], "'A' names no unit"),
        ([Destination(1, MILL, "flow_m3s", "cfs")], "is in mg/L, which is not a unit of Flow"),
        (
            [Destination(0, RIVER, "temperature_c", "°C")],
            r"Row 3 \(2001-02\), 'A': 60 is not within 0 to 45 °C",
        ),
        ([Destination(0, MILL, "bod", "mg/L"), Destination(1, MILL, "bod5")], "go to the same variable"),
        ([Destination(2, MILL, "tds", "mg/L")], "'ok' is not a number"),
    ],
)
def test_refusals(project, destinations, message):
    table = table_of("Date,A,B (mg/L),Remark\n2001-01,1,2,ok\n2001-02,60,2,")
    with pytest.raises(InputError, match=message):
        import_series(project, table, destinations)


def test_a_gap_is_refused_until_it_is_filled(project):
    table, to = table_of("2001-01,1\n2001-03,3"), [Destination(0, MILL, "tds", "mg/L")]
    with pytest.raises(InputError, match="2001-02 is missing"):
        import_series(project, table, to)
    after = import_series(project, table.filled(), to, hold=True)
    assert MILL.record(after).series["tds"] == ((0, 1), (31, 2), (59, 3))


def test_headings_propose_only_what_they_name(project):
    headings = ("paper_mill TDS", "Water temperature", "Dairy and Paper mill", "Gauge")
    assert [named_holder(heading, holders(project)) for heading in headings] == [MILL, RIVER, None, None]
    headings = ("Dairy flow", "BOD5", "Five-day BOD", "Ultimate BOD", "Flow and TDS", "Dairy")
    keys = ["flow_m3s", "bod5", "bod5", "bod", None, None]
    assert [named_key(heading, DAIRY, project) for heading in headings] == keys
