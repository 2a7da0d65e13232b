import calendar
from collections import deque
from datetime import date, timedelta
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from tests.support import flow_peers
from tests.support.rivers import inflow, placed
from tests.support.seasons import POND, finished, prepared, sagging, salty, with_flows
from wla_model import InputError, Seasonal, load_example, simulate_in_time
from wla_model.allocation.ponds import least_area, storage
from wla_model.allocation.seasonal import SeasonalProblem
from wla_model.project.months import Months

STUDY = Seasonal(id="s")


@given(st.dates(date(1890, 1, 1), date(2200, 1, 1)), st.integers(1, 1500))
def test_months_follow_the_calendar(start, days):
    months = Months(start.isoformat(), days)
    dates = (start + timedelta(day) for day in range(days))
    expected = [(*key, len(list(run))) for key, run in groupby(dates, lambda day: (day.year, day.month))]
    assert list(zip(months.years, months.in_year + 1, months.lengths, strict=True)) == expected
    assert months.whole_lengths.tolist() == [
        calendar.monthrange(year, month)[1] for year, month, _ in expected
    ]


@given(
    st.lists(st.tuples(st.sampled_from([0, 1e3, 4e5, 2e6]), st.floats(0, 0.5)), min_size=1, max_size=60),
    st.floats(0.1, 5),
)
def test_a_pond_has_the_area_that_trial_and_error_finds(months, depth):
    inflows, losses = np.array(months, dtype=float).T.copy()

    def depths(area):
        levels = [0.0]
        for volume, loss in months:
            levels.append(max(levels[-1] + volume / area - loss, 0))
        return np.array(levels[1:])

    area = least_area(inflows, losses, depth)
    if inflows.any():
        assert area == pytest.approx(brentq(lambda area: depths(area).max() - depth, 1, 1e10), rel=1e-9)
        assert storage(inflows, losses, area) / area == pytest.approx(depths(area), abs=1e-9)
    else:
        assert area == 0


def test_a_schedule_gives_what_the_time_run_gives_with_those_flows_and_costs_its_ponds():
    project = salty()
    problem = SeasonalProblem(project, STUDY)
    shares = np.array([[0.75, 0], [0.25, 0.5], [0, 0.75]])
    solution = problem.solution(shares, finished(problem.simulated(shares)))
    outfalls = [
        item.changed(
            series={"flow_m3s": list(zip((0, 31, 60), (item.flow_m3s * (1 - column)).tolist(), strict=True))}
        )
        for item, column in zip(project.outfalls, shares.T, strict=True)
    ]
    # A day with no diversion comes first, since the study starts from the river as it is.
    outfalls = [
        item.changed(
            series={
                "flow_m3s": [
                    (-1, item.flow_m3s),
                    (1e-9, item.series["flow_m3s"][0][1]),
                    *item.series["flow_m3s"][1:],
                ]
            }
        )
        for item in outfalls
    ]
    same = problem.daily.river.project.put(*outfalls)
    history = deque(simulate_in_time(same), maxlen=1)[0]
    daily = np.array([history.at_checkpoint(name, "tds")[1:] for name in ("C1", "C2")]).T - 560
    assert solution.objectives["loss"] == pytest.approx(
        (np.maximum(daily.reshape(13, 7, 2).mean(axis=1), 0) ** 2).sum()
    )
    spells = [list(run) for failed, run in groupby(daily.max(axis=1), lambda worst: worst > 0) if failed]
    assert len(spells) > 1
    assert solution.measures == pytest.approx(
        {
            "violated_days": sum(map(len, spells)),
            "reliability": 1 - sum(map(len, spells)) / 91,
            "spells": len(spells),
            "mean_spell_days": np.mean([len(spell) for spell in spells]),
            "mean_spell_peak": np.mean([max(spell) for spell in spells]),
            "largest_violation": daily.max(),
        }
    )
    area = 1.5 * 86400 * (0.75 * 31 + 0.25 * 29) / (2 + 0.07 + 0.09)  # 2024 is a leap year
    assert solution.schedule.pond_m2["A"] == pytest.approx(area)
    assert solution.costs["A"] == pytest.approx(area / 1e6 * 0.05 / (1 - 1.05**-25))


def looped():
    outfalls = [
        placed(name, 500, on, **inflow(2, tds=3000), pond=POND)
        for name, on in (("A", "UpperEast"), ("B", "Cross"))
    ]
    checkpoints = [placed(name, 2000, name) for name in ("LowerWest", "LowerEast", "South")]
    project = flow_peers.looped_network().changed(
        outfalls=outfalls, checkpoints=checkpoints, standards={"tds": {"max": 90}}
    )
    return with_flows(project, 70)


def karoon():
    project = load_example("karoon")
    return project.changed(
        timeline=project.timeline.changed(duration_days=730), standards={"tds": {"max": 1000}}
    )


@pytest.mark.parametrize("river", [salty, sagging, looped, karoon])
def test_the_quick_loss_is_within_a_thousandth_of_the_full_simulations_and_the_cost_is_the_same(river):
    quick = prepared(river())
    problem = quick.problem
    levels = np.random.default_rng(1).integers(4, size=(2, len(problem.months), len(problem.controls)))
    scored = quick.score(levels)
    for row, shares in enumerate(map(problem.shares, levels)):
        full = problem.solution(shares, finished(problem.simulated(shares))).objectives
        assert full["loss"] > 0
        assert scored.loss[row] == pytest.approx(full["loss"], rel=1e-3)
        assert scored.cost[row] == pytest.approx(full["cost"])
    quick.close()


def test_a_child_takes_from_its_parents_only_what_its_changes_cannot_reach():
    quick, random = prepared(salty(700, limit=800)), np.random.default_rng(2)
    assert 0 < quick.matters.sum() < 23
    parents = quick.score(random.integers(4, size=(2, 23, 2)))
    levels = np.where(np.arange(23)[:, None] < random.integers(23, size=(60, 1, 1)), *parents.levels)
    levels[np.arange(60), random.integers(23, size=60), 0] = random.integers(4, size=60)
    young = quick.score(levels, parents, np.tile([0, 1], (60, 1)))
    replayed = [quick.problem.loss(quick.values(quick.problem.shares(row))) for row in levels]
    assert young.loss == pytest.approx(replayed, rel=1e-5)
    assert len(set(replayed)) > 20
    quick.close()


def test_policies_repeat_by_month_and_by_season():
    problem = SeasonalProblem(
        salty(450).changed(timeline={"start_date": "2023-11-15", "duration_days": 450}), STUDY
    )
    assert problem.periods("free").tolist() == list(range(16))
    assert problem.periods("monthly").tolist() == [10, 11, *range(12), 0, 1]
    assert problem.periods("seasons").tolist() == [3, 0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3, 0, 0, 0]


@pytest.mark.parametrize(
    ("changes", "study", "message"),
    [
        ({"standards": {}}, STUDY, "Study 's': the river has no standard"),
        ({}, STUDY.changed(constituent="do"), "no standard for 'do'"),
        ({"outfalls": []}, STUDY, "nothing to choose. Give an outfall an evaporation pond"),
    ],
)
def test_what_is_missing_is_named(changes, study, message):
    with pytest.raises(InputError, match=message):
        SeasonalProblem(salty().changed(**changes), study)


@pytest.mark.parametrize("text", ["2023-02-29", "01/02/2020", "20200101", ""])
def test_day_0_must_be_a_date(text):
    with pytest.raises(InputError, match="start_date must be a date"):
        salty().timeline.changed(start_date=text)
