import itertools
from collections import deque

import numpy as np
import pytest

from tests.support.seasons import finished, prepared, sagging, salty
from wla_model import InputError, Seasonal, optimize, read_project, start, write_project
from wla_model.allocation.seasonal import SeasonalProblem
from wla_model.analysis.seasonal import by_month, examine, fit, saving
from wla_model.optimizers.genetic import children, evolve, from_gray, niche_counts, to_gray
from wla_model.project.methods import GaSettings, SdgaSettings

QUICK = {"budgets": 3, "sdga": {"generations": 25}, "ga": {"generations": 40}}


def test_gray_codes_of_neighbouring_levels_differ_in_one_bit():
    codes = to_gray(np.arange(16))
    assert from_gray(codes).tolist() == list(range(16))
    assert {int(one ^ other).bit_count() for one, other in itertools.pairwise(codes)} == {1}


def test_niche_counts_follow_the_sharing_function():
    genes = np.array([[0, 2, 1], [0, 2, 1], [3, 2, 1], [3, 0, 1]])
    far = 1 - 2**0.5 / 2
    assert niche_counts(genes, 2.0) == pytest.approx([2.5 + far, 2.5 + far, 2.5, 1.5 + 2 * far])


def test_crossover_cuts_once_between_genes_and_mutation_flips_its_share_of_bits():
    genes, random = np.repeat([[0], [2]] * 50, 40, axis=1).astype(np.int8), np.random.default_rng(1)
    young, parents = children(
        genes, np.arange(100), 2, GaSettings(elite=0, mutation=0, crossover=1, tournament=1), random
    )
    assert set(young.ravel()) == {0, 2}  # their codes are 00 and 11
    assert ((np.diff(young) != 0).sum(axis=1) == (parents % 2).sum(axis=1) % 2).all()
    young, parents = children(
        0 * genes, np.arange(100), 2, GaSettings(elite=0, mutation=0.05, tournament=5, niche_radius=0), random
    )
    assert not young[0].any()
    assert np.bitwise_count(to_gray(young)).sum() == pytest.approx(0.05 * 8000, rel=0.15)
    assert parents.mean() == pytest.approx(100 / 6, rel=0.25)


@pytest.mark.slow
def test_sdga_finds_the_enumerated_optimum_for_nine_seeds_of_ten():
    quick = prepared(salty(121))
    every = quick.score(np.array(list(itertools.product(range(4), repeat=8))).reshape(-1, 4, 2))
    budget = 0.6 * every.cost.max()
    optimum = every.loss[every.cost <= budget].min()
    assert (every.loss[every.cost <= budget] <= optimum * (1 + 1e-6)).sum() <= 4
    runs = [
        list(evolve(quick, np.arange(4), budget, SdgaSettings(), 2, [], np.random.default_rng(seed)))
        for seed in range(10)
    ]
    assert [len(best.levels) for best in runs[0]] == [2] * 150 + [4] * 150
    assert sum(run[-1].cost <= budget and run[-1].loss <= optimum * (1 + 1e-6) for run in runs) >= 9
    quick.close()


@pytest.mark.parametrize(("river", "method"), [(salty, "sdga"), (sagging, "ga")])
def test_the_front_is_simulated_in_full_beats_constant_removal_and_is_saved(river, method, tmp_path):
    project, study = river(), Seasonal(id="s", method=method, **QUICK)
    snapshots = list(start(project, study))
    run = snapshots[-1].result()
    assert run.complete
    assert [item.progress for item in snapshots] == sorted(item.progress for item in snapshots)
    assert run.solutions == optimize(project, study).solutions
    costs, losses = np.transpose([list(item.objectives.values()) for item in run.solutions])
    assert len(costs) == 3
    assert (np.diff(costs) > 0).all()
    assert (np.diff(losses) < 0).all()
    assert costs[1] <= run.traces[1].budget == pytest.approx((costs[0] + costs[2]) / 2)
    problem, middle = SeasonalProblem(project, study), run.solutions[1]
    shares = np.transpose(
        [row for name, key in problem.controls for row in [middle.schedule.removal[name][key or "flow_m3s"]]]
    )
    assert problem.loss(finished(problem.simulated(shares))) == middle.objectives["loss"]
    assert all(
        len(set(row)) == 1
        for item in run.references
        for rows in item.schedule.removal.values()
        for row in rows.values()
    )
    assert saving(run, middle).loss_avoided > 0
    write_project(tmp_path / "river.wla", project, [run])
    assert read_project(tmp_path / "river.wla").runs[0].model_dump() == run.model_dump()


@pytest.mark.parametrize(("policy", "most"), [("monthly", 12), ("seasons", 4)])
def test_a_repeating_policy_is_alike_each_year(policy, most):
    schedule = optimize(salty(731, limit=750), Seasonal(id="s", policy=policy, **QUICK)).solutions[1].schedule
    rows = np.array([rows["flow_m3s"] for rows in schedule.removal.values()])
    assert (rows[:, :12] == rows[:, 12:]).all()
    assert 0 < (np.diff(rows[:, :13]) != 0).any(axis=0).sum() <= most
    mean, deviation = by_month(schedule, "A", "flow_m3s")
    assert (mean.tolist(), deviation.max()) == (rows[0, :12].tolist(), 0)


def test_stopping_keeps_the_best_so_far_over_the_whole_horizon():
    snapshots = start(salty(731), Seasonal(id="s"))
    caught = next(item for item in snapshots if "generation 20," in item.message)
    snapshots.close()
    run = caught.result()
    assert not run.complete
    assert [item.label for item in run.solutions] == [None, "Best so far"]
    assert len(run.solutions[1].schedule.removal["A"]["flow_m3s"]) == 24
    assert run.solutions[1].objectives["loss"] == pytest.approx(caught.front[1, 1], rel=1e-5)
    assert "not been simulated in full" in run.warnings[0]


def test_a_river_that_never_violates_needs_no_pond():
    run = optimize(salty(limit=5000), Seasonal(id="s", **QUICK))
    assert [item.objectives for item in run.solutions] == [{"cost": 0, "loss": 0}]
    assert run.solutions[0].measures["reliability"] == 1


def test_limited_kinetics_are_searched_as_linear_and_reported_in_full():
    run = optimize(sagging(60).changed(options={"oxygen_limited": True}), Seasonal(id="s", **QUICK))
    assert run.solutions[0].objectives["loss"] < 0.99 * run.solutions[0].measures["quick_loss"]
    assert "assumes linear kinetics" in run.warnings[0]


def test_a_policy_is_the_least_squares_fit():
    random = np.random.default_rng(1)
    loads = random.uniform((5e3, 1e5), (2e4, 4e5), (10, 2))
    removals = loads @ [2e-5, -1e-6] + 0.4 + random.normal(0, 0.05, 10)
    peer = np.linalg.lstsq(np.column_stack([loads, np.ones(10)]), removals)[0]
    assert fit(removals, loads) == pytest.approx((*peer, np.corrcoef(loads @ peer[:2], removals)[0, 1]))
    assert fit(removals[:3], loads[:3]) == (0, 0, removals[:3].mean(), None)
    assert fit(removals, loads * [0, 1] + [7, 0])[0] == 0


def test_examining_gives_the_map_and_policies_that_are_simulated():
    project, study = salty(1827, limit=800), Seasonal(id="s", **QUICK)
    problem = SeasonalProblem(project, study)
    series = np.array(project.nodes["top"].inflow.series["flow_m3s"])[:, 1]
    above = 300 * np.bincount(problem.months.of_day, series) / problem.months.lengths
    shares = np.column_stack([0.7 - 8e-5 * above, np.full(60, 0.25)])
    solution = problem.solution(shares, finished(problem.simulated(shares)))
    found = deque(examine(project, study, solution), maxlen=1)[0]
    distance, days, values = found.field(["R"])
    assert (distance[-1], days[-1], values.shape) == (60_000, 1827, (1827, len(distance)))
    assert values[:, distance == 58_000].max() - 800 == pytest.approx(solution.measures["largest_violation"])
    assert len(found.policies) == 24
    assert [policy.r for policy in found.policies[:12]] == pytest.approx([1] * 12, abs=1e-3)
    assert found.policy_solution.objectives == pytest.approx(solution.objectives, rel=0.01)
    with pytest.raises(InputError, match="have changed"):
        next(examine(salty(91), study, solution))
