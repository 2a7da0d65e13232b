"""What NSGA-II and AMOSA both promise, and NSGA-II on the Willamette."""

import itertools

import numpy as np
import pytest

from tests.support.rivers import case, stepped_river
from tests.support.searches import cost_at, enumerated_front
from wla_model import (
    CostEquity,
    CostPerformance,
    InfeasibleError,
    MultiPollutant,
    evaluate,
    load_example,
    optimize,
    start,
)
from wla_model.allocation.search import RiverSearch
from wla_model.analysis.compromise import front_of
from wla_model.project.methods import Nsga2Settings

QUICK = {"nsga2": {"population": 24, "generations": 12}, "amosa": {"moves": 25}}
methods = pytest.mark.parametrize("method", ["nsga2", "amosa"])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(1, 6))
def test_the_default_front_is_within_one_and_a_half_percent_of_the_exact_costs(seed):
    run = optimize(case("willamette"), seed=seed)
    for performance, exact in ((0.6, 46.902), (0.8, 47.990), (0.9, 50.660)):
        assert exact - 0.001 < cost_at(run, performance) < exact * 1.015


def test_the_papers_settings_give_a_front_of_whole_percents():
    run = optimize(
        case("willamette"), CostPerformance(id="s", nsga2=Nsga2Settings.presets["Yandamuri et al. (2006)"])
    )
    removals = np.array([[item["bod"] for item in solution.removal.values()] for solution in run.solutions])
    assert removals * 100 == pytest.approx(np.round(removals * 100))
    assert 0.35 <= removals.min() < removals.max() <= 0.98
    assert 47.990 < cost_at(run, 0.8) < 47.990 + 3.3


@methods
@pytest.mark.parametrize("seed", [1, 2])
def test_the_enumerated_front_of_a_small_river_is_found_with_no_informed_start(method, seed):
    project = stepped_river(seed)
    settings = {
        "nsga2": {"generations": 40, "informed_start": False},
        "amosa": {"moves": 200, "informed_start": False},
    }
    run = optimize(project, CostPerformance(id="s", method=method, **settings))
    expected = enumerated_front(project)
    assert len(expected) > 10
    assert front_of(run) == pytest.approx(expected)


@methods
@pytest.mark.parametrize("kind", [CostPerformance, CostEquity, MultiPollutant], ids=lambda kind: kind.title)
@pytest.mark.parametrize("example", ["mill-creek", "weir-island"])
def test_each_method_runs_each_study_and_sees_what_the_full_simulation_gives(method, kind, example):
    project, study = load_example(example), kind(id="s", method=method, **QUICK)
    *_, last = snapshots = list(start(project, study))
    run = last.result()
    assert run.complete
    assert [item.progress for item in snapshots] == sorted(item.progress for item in snapshots)
    assert len(last.front) == len(run.solutions)
    assert np.abs(last.front[:, None] - front_of(run)).max(axis=2).min(axis=1).max() < 1e-9
    signed = front_of(run) * [-1 if axis.maximize else 1 for axis in run.axes]
    assert not any((one <= other).all() for one, other in itertools.permutations(signed, 2))
    assert all(
        item.objectives.get("performance", 1) >= getattr(study, "min_performance", 0)
        for item in run.solutions
    )
    assert 0 < run.history[0][1] <= run.history[-1][1] * 1.02 <= 1.1


@methods
def test_a_seed_gives_one_front_and_another_seed_another(method):
    project, study = case("willamette"), CostPerformance(id="s", method=method, **QUICK)
    first, again, other = (optimize(project, study, seed=seed) for seed in (7, 7, 8))
    assert first.solutions == again.solutions != other.solutions
    assert (first.study.seed, first.is_current(project)) == (7, True)


@methods
def test_stopping_keeps_the_front_so_far(method):
    snapshots = start(case("willamette"), CostPerformance(id="s", method=method))
    early = next(itertools.islice(snapshots, 3, None))
    before = early.front.copy()
    next(snapshots)
    snapshots.close()
    assert not early.result().complete
    assert len(early.result().solutions) == len(before) > 5
    assert (early.front == before).all()


@methods
def test_oxygen_limited_kinetics_use_the_full_simulator(method):
    linear = stepped_river(3)
    limited = linear.changed(options={"oxygen_limited": True})
    study = CostPerformance(id="s", method=method, nsga2=QUICK["nsga2"], amosa={"moves": 3})
    middle = optimize(limited, study).solutions[2]
    removal = [item["bod"] for item in middle.removal.values()]
    assert evaluate(limited, study, removal).objectives == pytest.approx(middle.objectives)
    assert evaluate(linear, study, removal).objectives != pytest.approx(middle.objectives)


@methods
def test_an_unreachable_floor_gives_the_best_reachable(method):
    project = stepped_river(1, standards={"do": {"min": 8.4}})
    with pytest.raises(
        InfeasibleError, match=r"no allocation reaches a performance of 0.99. The best reachable is"
    ) as caught:
        optimize(project, CostEquity(id="s", method=method, min_performance=0.99))
    best = caught.value.closest.objectives["performance"]
    assert best == pytest.approx(enumerated_front(project)[-1, 1])
    assert optimize(project, CostEquity(id="s", method=method, min_performance=best, **QUICK)).solutions


@pytest.mark.parametrize(
    "settings", [{"method": "amosa"}, {}, {"nsga2": {"coding": "binary", "archive": False}}]
)
def test_one_outfall_with_one_level_is_a_front_of_one(settings):
    project = stepped_river(0, outfalls=1)
    fixed = project.outfalls["D0"].changed(
        removal={"bod": {"min": 0.5, "max": 0.5, "step": 0.1, "cost": [[0.5, 2]]}}
    )
    run = optimize(project.put(fixed), CostPerformance(id="s", **QUICK | settings))
    assert [(item.removal, item.costs) for item in run.solutions] == [({"D0": {"bod": 0.5}}, {"D0": 2})]


def test_the_informed_start_watches_a_bounded_number_of_values_on_a_large_river(monkeypatch):
    project = stepped_river(1, outfalls=100, step=None, options={"refinement": 20})
    search, sizes = RiverSearch(project, CostPerformance(id="s", where="everywhere")), []
    score = search.judge.score
    monkeypatch.setattr(search.judge, "score", lambda values: sizes.append(values.size) or score(values))
    assert len(search.starts()) > 10
    assert sum(sizes) <= 50_000_000
