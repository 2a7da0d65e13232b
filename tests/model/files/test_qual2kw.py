import json
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from installer.environment import CHECKOUT
from tests.support.qual2kw import GROUND, HEADER, SEWAGE, q2k, reach
from wla_model import load_example, simulate
from wla_model.cli import main
from wla_model.files.importing import import_files
from wla_model.project.checks import check
from wla_model.project.problems import InputError

BOULDER = CHECKOUT.parent / "shared" / "data" / "qual2kw" / "BC_1987-08-21.q2k"


@pytest.fixture(scope="module")
def imported(tmp_path_factory):
    path = tmp_path_factory.mktemp("qual2kw") / "model.q2k"

    def run(text, into=None, **answers):
        path.write_bytes(text.encode("cp1252"))
        return import_files([path], into, answers)

    return run


def ends(project, key):
    return [values[key] for values in simulate(project).checkpoints.values()]


def summary(title, first, width):
    """The last numbers of the 17 reaches' rows in one of QUAL2Kw's tables."""
    lines = BOULDER.with_suffix(".summary.txt").read_text(encoding="ascii").split(title)[1].splitlines()[4:21]
    return np.array([line.split()[first:][:width] for line in lines], dtype=float).T


@pytest.mark.skipif(not BOULDER.exists(), reason="needs the public model")
def test_boulder_creek_agrees_with_qual2kw(tmp_path, capsys):
    assert main(["import", str(BOULDER), "-o", str(tmp_path / "b.wla")]) == 0
    capsys.readouterr()
    assert main(["simulate", str(tmp_path / "b.wla"), "--json"]) == 0
    found = list(json.loads(capsys.readouterr().out)["checkpoints"].values())
    _, flow, _, depth, _, _, speed = summary("Hydraulics Summary", 0, 7)
    conductivity = summary("Daily average water quality", -40, 1)[0]
    for key, theirs, share in (
        ("flow_m3s", flow, 0.005),
        ("depth_m", depth, 0.02),
        ("velocity_m_s", speed, 0.02),
        ("conductivity", conductivity, 0.03),
    ):
        assert [values[key] for values in found] == pytest.approx(theirs, rel=share), key


def test_a_small_model_comes_in_whole(imported):
    done = imported(q2k())
    project = done.project
    assert (project.name, list(project.reaches.ids), check(project)) == ("Test Brook", ["Upper", "R2"], [])
    mill = project.outfalls["Mill"]
    assert (mill.reach, mill.at_m, mill.flow_m3s) == ("Upper", 2000, 0.5)
    assert mill.quality == {"bod": 40, "do": 2, "nh4": 9, "no3": 1, "po4": 3, "conductivity": 1000}
    assert ends(project, "flow_m3s") == pytest.approx([2.7, 1.9])
    assert ends(project, "conductivity")[0] == pytest.approx((2 * 200 + 0.5 * 1000 + 0.2 * 500) / 2.7)
    depth = ends(project, "depth_m")[0]
    assert 10 * depth * (10 * depth / (10 + 2 * depth)) ** (2 / 3) * 0.001**0.5 / 0.04 == pytest.approx(2.7)
    upper, lower = project.reaches
    names = ("bod_decay_per_day", "reaeration", "sod_g_m2_day", "nitrification_per_day")
    assert [project.rate(name, upper) for name in names] == [0.4, "automatic", 0, 0.7]
    assert [project.rate(name, lower) for name in names] == [0.9, 6.5, 1, 0.7]
    assert upper.rates.no3_loss_per_day == pytest.approx(0.05 * 0.5 / depth, rel=1e-4)
    assert [upper.temperature_c, lower.temperature_c] == [16.75, 19.25]
    sample = project.observations["Sample at km 5"]
    assert (sample.reach, sample.at_m, sample.flow_m3s, sample.survey) == ("Upper", 5000, 2.7, "1987-08-21")
    assert sample.quality == {"do": 6.5, "nh4": 1.5, "conductivity": 360}
    assert all(word in " ".join(done.left_out) for word in ("Algae", "pH", "Heat"))


def test_the_choices(imported):
    project = imported(
        q2k(), temperature="mixed", cbod="fast", organic_n="ammonium", kinetics="limited"
    ).project
    assert project.reaches["Upper"].temperature_c == pytest.approx((30 + 12.5 + 2) / 2.7, abs=0.01)
    assert [project.outfalls["Mill"].quality[key] for key in ("bod", "nh4")] == [30, 14]
    assert project.options.oxygen_limited
    project = imported(q2k(), temperature="river").project
    assert (project.conditions.temperature_c, project.reaches["Upper"].temperature_c) == (18, None)
    with pytest.raises(InputError, match="cbod must be 'both' or 'fast'"):
        imported(q2k(), cbod="slow")


def test_distances_that_rise_and_sources_at_boundaries_or_outside(imported):
    points = (("At", 5, 0, 0.5, SEWAGE), ("Past", 10, 0, 9, SEWAGE))
    diffuse = (("In", 7.5, 12.5, 0, 0.4, GROUND), ("Out", 0, 10, 0.2, 0, GROUND))
    done = imported(q2k((reach(5), reach(10)), points, diffuse, top_km=0, measured=()))
    assert ends(done.project, "flow_m3s") == pytest.approx([1.9, 2.5])
    assert ends(done.project, "conductivity")[0] == pytest.approx(200)
    assert "'Past'" in done.left_out[-2]
    assert done.left_out[-1].startswith("50% of the diffuse source 'In'")


@pytest.mark.parametrize(
    ("size", "depth"), [("Depth", 3 * 2**0.2), ("Width", 2 / (0.3 * 2**0.4 * 3 * 2**0.2))]
)
def test_rating_curves_and_a_formula_that_is_worked_out(imported, size, depth):
    reaches = (reach(0, n=0, rating=(0.3, 0.4, 3, 0.2)),)
    project = imported(q2k(reaches, (), (), size=size, reaeration="USGS(pool-riffle)")).project
    assert ends(project, "depth_m") == pytest.approx([depth])
    expected = 596 * (0.3 * 2**0.4 * 0.001) ** 0.528 * 2**-0.136
    assert project.reaches["R1"].rates.reaeration == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("below", [(), (reach(0),)])
def test_a_weir_holds_its_pool(imported, below):
    project = imported(q2k((reach(9, weir=(2, 8)), *below), (), ())).project
    river = simulate(project)
    middle = river.at(river.stations.nearest("R1", 500))
    assert middle["depth_m"] == pytest.approx(2 + (2 / (1.83 * 8)) ** (2 / 3), rel=0.01)


def test_a_river_that_is_there_already_is_kept(imported):
    before = load_example("mill-creek")
    after = imported(q2k(), imported(q2k(), before).project).project
    assert (after.name, after.rates, after.conditions) == (before.name, before.rates, before.conditions)
    assert len(after.reaches) == len(before.reaches) + 4
    assert after.rate("bod_decay_per_day", after.reaches["Upper 2"]) == 0.4
    assert ends(after, "do")[: len(before.checkpoints)] == pytest.approx(ends(before, "do"), abs=1e-3)


def test_a_model_with_faults_that_can_be_mended_still_comes_in(imported):
    done = imported(q2k(points=(("Café", 8, 99, 0, GROUND),), measured=("2", "9,x,1,1")))
    assert "Café" in done.project.withdrawals
    assert "'x' is not a number" in done.left_out[-2]
    assert "cannot be solved" in done.left_out[-1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version 5", "version 6", "is a file of QUAL2Kw version 6"),
        (HEADER, '"v2.12"', "is a file of QUAL2K version 2.12"),
        (q2k(), "a,b,c,d\n1,2,3\n1\n17,1,17\n", "is a file of QUAL2K, which"),
        (q2k(), "", "no input file of QUAL2Kw"),
        ("6.5,-999,", "6.5,", r"Line 11 .* has 54 values, but QUAL2Kw 5.1b52 has 55"),
        ('"Mill",8,', '"Mill",nan,', "Line 19 .* 'nan' is not a number"),
        ('"Upper",5,', '"Upper",10,', "Line 7 .* not below its top"),
        ('2,"Depth"', '1e9,"Depth"', "must be 0 to 1,000"),
        (q2k()[q2k().index(".FALSE.") :], "", "is cut short"),
        ('"Mill",8,0,0.5', '"Mill",8,0,5e9', "Outfall 'Mill': flow_m3s must be at most"),
    ],
    ids=lambda value: value[:20],
)
def test_other_versions_and_damage_are_refused(imported, old, new, message):
    with pytest.raises(InputError, match=message):
        imported(q2k().replace(old, new))


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(0, 95), st.integers(0, 30), st.sampled_from(["", "0", "-1", "1e14", "x", '"', "1e-300"]))
def test_any_spoilt_value_gives_a_project_or_a_refusal(imported, line, cell, text):
    rows = [row.split(",") for row in q2k().split("\r\n")]
    rows[line][cell % len(rows[line])] = text
    with suppress(InputError):
        assert len(imported("\n".join(map(",".join, rows))).project.checkpoints) == 2


@pytest.mark.parametrize(
    ("name", "expected"),
    [  # as QUAL2Kw has them, for 2 m³/s that is 0.5 m deep and 10 m wide, at 0.4 m/s on a slope of 0.001
        ("Tsivoglou-Neal", 6.123),
        ("Thackston-Dawson", 1.981),
        ("USGS(pool-riffle)", 8.713),
        ("USGS(channel-control)", 9.472),
    ],
)
def test_reaeration_formulas_become_rates_to_which_wind_adds(imported, name, expected):
    reaches = [reach(0, n=0, rating=(0.4, 0, 0.5, 0))]
    calm, windy = (
        imported(q2k(reaches, (), (), reaeration=name, wind=wind)).project
        for wind in ("None", "Banks-Herrera")
    )
    assert calm.reaches["R1"].rates.reaeration == pytest.approx(expected, rel=1e-3)
    assert (calm.conditions.wind_m_s, windy.conditions.wind_m_s) == (0, 1.05)  # 1 m/s at 7 m
    assert windy.reaches["R1"].rates.reaeration == pytest.approx(expected + 0.4542 / 0.5, rel=1e-3)


@pytest.mark.parametrize(("is_cod", "key"), [("No", "generic"), ("Yes", "cod")])
def test_the_generic_constituent_decays(imported, is_cod, key):
    points = [("Mill", 10, 0, 2, (*SEWAGE[:13], 50, *SEWAGE[14:]))]
    text = q2k(
        [reach(0, n=0, rating=(0.4, 0, 0.5, 0))], points, (), generic=(0.8, 1.07, 0, is_cod), measured=()
    )
    project = imported(text, temperature="river").project  # at 20 °C
    assert ends(project, key) == pytest.approx([25 * np.exp(-0.8 * 10_000 / 0.4 / 86400)], rel=1e-3)
