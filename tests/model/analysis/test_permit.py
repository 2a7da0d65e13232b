import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import wla_model as wla
from wla_model.allocation.solution import Schedule, Solution
from wla_model.analysis.choice import choose
from wla_model.analysis.permit import factors, permit_table
from wla_model.analysis.permit_rows import limit_sheets, load_sheet
from wla_model.cli import main


def mixing(**study):
    """9 m³/s at 100 mg/L of salt meet 1 m³/s at 5,000, under a standard of 400."""
    return wla.Project(standards={"tds": {"max": 400}}).put(
        wla.Node(id="top", inflow={"flow_m3s": 9, "quality": {"tds": 100}}),
        wla.Node(id="end", x=5000),
        wla.Reach(
            id="R", from_node="top", to_node="end", length_m=5000, channel=wla.Measured(depth_m=1, area_m2=20)
        ),
        wla.Outfall(
            id="Mine",
            reach="R",
            at_m=1000,
            flow_m3s=1,
            quality={"tds": 5000},
            removal={"tds": {"cost": [[0, 0], [1, 10]]}},
        ),
        wla.LeastCost(id="s", **study),
    )


def test_the_factors_are_the_published_ones():
    assert [round(value, 3) for value in factors("chronic", 0.6, 4)] == [0.527, 3.114, 1.552]
    assert round(factors("acute", 0.6, 4).average, 3) == 0.321
    assert factors("chronic", 0, 4) == (1, 1, 1)


def test_the_limits_are_percentiles_of_a_lognormal_effluent():
    sigma = math.sqrt(math.log(1 + 0.4**2))
    days = np.random.default_rng(1).lognormal(-(sigma**2) / 2, sigma, (100_000, 8))
    found = factors("chronic", 0.4, 8)
    assert found.daily == pytest.approx(np.quantile(days, 0.99), rel=0.005)
    assert found.monthly == pytest.approx(np.quantile(days.mean(axis=1), 0.95), rel=0.005)
    assert 1 / found.average == pytest.approx(np.quantile(days[:, :4].mean(axis=1), 0.99), rel=0.01)
    own = factors("monthly", 0.4, 8)
    assert own.average * own.monthly == pytest.approx(1)


@given(st.floats(0, 0.5), st.floats(0, 2))
def test_a_study_leaves_the_margin_and_the_reserve_out_of_what_the_river_can_take(safety, growth):
    project = mixing(margins={"safety": safety, "growth": growth})
    run = wla.optimize(project)
    table = permit_table(project, run.solutions[0], run.study)
    capacity = 400 * 10
    (limit,), (loads,) = table.limits, table.loads
    assert limit.allowed == pytest.approx((capacity * (1 - safety) - 900) / (1 + growth), rel=1e-5)
    assert (loads.total, loads.non_point) == pytest.approx((capacity, 900), rel=1e-5)
    assert (loads.margin, loads.reserve) == pytest.approx((safety * capacity, growth * loads.point), abs=0.05)
    assert run.is_current(project)
    assert not table.warnings


@pytest.mark.parametrize(("example", "kind"), [("mill-creek", "cost_performance"), ("delta", "max_load")])
def test_a_reserve_is_as_if_the_outfalls_had_grown(example, kind):
    project = wla.load_example(example)
    study = next(study for study in project.studies if study.kind == kind)
    reserving = study.changed(margins={"growth": 0.25})
    if kind == "max_load":
        best = wla.optimize(project, reserving).solutions[0]
        grown = {name: values | {"bod": values["bod"] * 1.25} for name, values in best.effluent.items()}
        assert best.objectives["load_g_s"] < wla.optimize(project, study).solutions[0].objectives["load_g_s"]
        oxygen = [place["do"] for place in wla.simulate(project, effluent=grown).checkpoints.values()]
        assert min(oxygen) >= project.standards["do"].min - 1e-5
    else:
        grown = project.put(
            *(
                item.changed(
                    quality={key: value * (1 if key == "do" else 1.25) for key, value in item.quality.items()}
                )
                for item in project.outfalls
            )
        )
        ours, theirs = (wla.evaluate(*pair, [0.6] * 4) for pair in ((project, reserving), (grown, study)))
        assert ours.objectives == pytest.approx(theirs.objectives, rel=1e-3)


def test_a_missed_standard_and_too_few_samples_are_warned_of():
    project = mixing(margins={"safety": 0.1})
    assert "it is 590 mg/L against 400, at 1 km down reach 'R'" in permit_table(project).warnings[0]
    just = Solution(objectives={}, removal={"Mine": {"tds": 0.38}})
    assert not permit_table(project, just).warnings
    assert (
        "once the margin and the reserve are used"
        in permit_table(project, just, project.studies["s"]).warnings[0]
    )
    rare = project.put(project.outfalls["Mine"].changed(permit={"samples": 1}))
    assert "At 'Mine', so few samples" in permit_table(rare, just).warnings[0]


def test_bod_is_given_as_five_day_bod_and_oxygen_as_a_least():
    project = mixing().changed(standards={"do": {"min": 2}})
    mill = project.outfalls["Mine"].changed(
        quality={"bod5": 200, "do": 3}, bod_ratio=2, removal={"bod": {"current": 0.85}}, permit={"cv": 0}
    )
    project = project.put(mill)
    table = permit_table(project)
    bod, oxygen = table.limits
    assert (bod.key, bod.allowed, bod.daily_maximum, bod.removal) == (
        "bod5",
        *map(pytest.approx, (30, 30, 0.85)),
    )
    assert (oxygen.allowed, oxygen.daily_maximum) == (3, None)
    assert permit_table(project.changed(permit={"five_day": False})).limits[0].allowed == pytest.approx(60)
    sheet = limit_sheets(project, table, "us")["bod5"]
    row = dict(zip(sheet.headings, sheet.rows[0], strict=True))
    assert row["Allowed load", "lb/d"] == pytest.approx(8.345 * 30 * row["Flow", "MGD"], rel=1e-4)
    assert load_sheet(project, table).rows[0][:2] == ["Ultimate BOD (kg/d)", pytest.approx(60 * 86.4)]


def test_scenarios_and_years_give_their_strictest():
    project = mixing()
    effluents = {name: {"Mine": {"tds": value}} for name, value in (("wet", 4000), ("dry", 1000))}
    robust = Solution(objectives={}, effluent={"Mine": {"tds": 2500}}, by_scenario=effluents)
    assert permit_table(project, robust).limits[0].allowed == 1000
    for flow, missed in ((9, ""), (1, "550 mg/L against 400, at 1 km down reach 'R' in scenario 'dry'.")):
        dry = wla.Scenario(id="dry", probability=1, nodes={"top": {"inflow": {"flow_m3s": flow}}})
        assert "".join(permit_table(project.put(dry), robust).warnings).partition("it is ")[2] == missed
    diverted = (0.25, *[0] * 11, 0.5)
    schedule = Schedule(start="2001-01-01", days=396, removal={"Mine": {"flow_m3s": diverted}})
    table = permit_table(project, Solution(objectives={}, removal={"Mine": {"tds": 0.06}}, schedule=schedule))
    sheet, limits = limit_sheets(project, table)["tds"], table.limits
    assert (sheet.titles[2], sheet.rows[0][2]) == ("Diverted (%)", 50)
    assert [(item.month, item.flow_m3s, item.allowed) for item in limits[:2]] == [
        ("Jan", 0.5, 5000),
        ("Feb", 1, 5000),
    ]


def test_a_solution_is_chosen_by_name_or_number():
    project = wla.load_example("mill-creek")
    run = wla.optimize(project, "cost-performance", method="amosa")
    assert choose([]).solution is choose([run], "current").solution is None
    assert choose([run]).name == "Compromise"
    assert choose([run], "least-cost").solution is choose([run], "1").solution is run.solutions[0]
    with pytest.raises(wla.InputError, match=r"There is no solution '0'\. Use 'current', 'Compromise'"):
        choose([run], "0")


def test_the_command_runs_the_study_that_it_is_given(tmp_path, capsys):
    wla.write_project(tmp_path / "a.wla", mixing())
    assert main(["permit", str(tmp_path / "a.wla"), "--study", "s", "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert data["limits"][0]["load_g_s"] == data["loads"]["tds"]["point"] == pytest.approx(3100)
    assert main(["permit", str(tmp_path / "a.wla")]) == 0
    assert "Warning: Dissolved solids misses its standard" in capsys.readouterr().out
