"""The exact least cost, and the exact front of cost and performance."""

import itertools
import re
import threading
from contextlib import closing

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.rivers import case, placed, single, stepped_river, tree
from tests.support.searches import cost_at, enumerated, enumerated_front
from wla_model import (
    CostPerformance,
    InfeasibleError,
    LeastCost,
    MaxLoad,
    River,
    load_example,
    optimize,
    simulate,
    start,
)
from wla_model.analysis.comparison import comparable, money_left
from wla_model.analysis.compromise import front_of

AT_CHECKPOINTS = LeastCost(id="s", where="checkpoints")


def with_standard(project, least):
    return project.changed(standards={"do": {"min": least}})


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.floats(6, 8.2))
def test_the_least_cost_is_that_of_brute_force(seed, least):
    project = with_standard(stepped_river(seed, step=0.16), least)
    costs, missed, _ = enumerated(project)
    if missed.max(axis=1).min() > 0:
        with pytest.raises(InfeasibleError):
            optimize(project, AT_CHECKPOINTS)
    else:
        solution = optimize(project, AT_CHECKPOINTS).solutions[0]
        assert solution.objectives["cost"] == pytest.approx(costs[missed.max(axis=1) == 0].min())
        assert solution.measures["gap"] == 0


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_exact_front_is_that_of_brute_force(seed):
    project = stepped_river(seed)
    run = optimize(project, CostPerformance(id="s", method="exact", exact={"performance_step": 1e-5}))
    assert front_of(run) == pytest.approx(enumerated_front(project))


def test_plant_options_against_several_standards_are_chosen_as_by_brute_force():
    project = load_example("weir-island")
    project = project.changed(standards=dict(project.standards) | {"tss": {"max": 13}})
    river, cheapest = River(project), np.inf
    for plants in itertools.product(*(outfall.plants for outfall in project.outfalls)):
        removal = {name: plant.removal for name, plant in zip(project.outfalls.ids, plants, strict=True)}
        if not river.simulate(removal).violated().any():
            cost = sum(
                plant.construction * 0.05 / (1 - 1.05**-25) + plant.operation + plant.maintenance
                for plant in plants
            )
            cheapest = min(cheapest, cost)
    solution = optimize(project, "least-cost").solutions[0]
    assert solution.objectives["cost"] == pytest.approx(cheapest)
    assert solution.plants.keys() == project.outfalls.ids


def test_everywhere_holds_between_the_checkpoints_too():
    project = case("exact-least-cost")
    fine = River(project.changed(options={"refinement": 20}))
    lowest = {
        name: fine.simulate(optimize(project, name).solutions[0].removal).values["do"].min()
        for name in project.studies.ids
    }
    assert lowest["everywhere"] == pytest.approx(7, abs=1e-4)
    assert lowest["checkpoints"] < 6.9


def test_a_shadow_price_is_the_finite_difference():
    project = case("exact-least-cost")
    base, looser = (
        optimize(with_standard(project, least), "everywhere").solutions[0] for least in (7, 6.999)
    )
    saved = (base.objectives["cost"] - looser.objectives["cost"]) / 0.001
    assert sum(item.price for item in base.bindings) == pytest.approx(saved, rel=1e-3)
    at = base.bindings[0]
    result = River(project).simulate(base.removal)
    assert result.values["do"][result.stations.nearest(at.reach, at.at_m)] == pytest.approx(7)


@pytest.mark.parametrize(("name", "step"), [("willamette", 0.01), ("exact-least-cost", 1e-4)])
def test_equal_removal_is_the_least_that_meets_the_standards_and_costs_more(name, step):
    project = case(name)
    run, river = optimize(project, LeastCost(id="s")), River(project)
    equal = run.references[0]
    share = equal.measures["equal_removal"]
    assert equal.removal == {outfall: {"bod": pytest.approx(share)} for outfall in project.outfalls.ids}
    assert not river.simulate(equal.removal).violated().any()
    assert river.simulate({outfall: {"bod": share - step} for outfall in equal.removal}).violated().any()
    assert not river.simulate(run.solutions[0].removal).violated().any()
    assert run.solutions[0].objectives["cost"] < equal.objectives["cost"]


def test_nothing_feasible_names_the_standard_the_place_the_shortfall_and_the_best_standard():
    project = stepped_river(1)
    lowest = min(
        values["do"]
        for values in River(project)
        .simulate({name: {"bod": 0.9} for name in project.outfalls.ids})
        .checkpoints.values()
    )
    with pytest.raises(InfeasibleError) as caught:
        optimize(with_standard(project, 8.5), AT_CHECKPOINTS)
    said, best = str(caught.value), np.floor(lowest * 1000) / 1000
    assert (
        f"Dissolved oxygen misses its standard of at least 8.5 mg/L by {8.5 - lowest:.3g} mg/L at checkpoint 'C"
        in said
    )
    assert f"The best standard that can be met is {best:g} mg/L" in said
    assert caught.value.closest.removal["D0"] == {"bod": 0.9}
    assert optimize(with_standard(project, best), AT_CHECKPOINTS).solutions


def test_limited_kinetics_are_solved_as_linear_and_reported_beside_the_full_simulation():
    linear = with_standard(stepped_river(1), 6.5).changed(standards={"do": {"min": 6.5}, "bod": {"max": 12}})
    limited = linear.changed(options={"oxygen_limited": True})
    run = optimize(limited, LeastCost(id="s"))
    solution = run.solutions[0]
    assert solution.removal == optimize(linear, LeastCost(id="s")).solutions[0].removal
    full = River(limited).simulate(solution.removal).values
    expected = max(full["bod"].max() - 12, 6.5 - full["do"].min(), 0)
    assert solution.measures["limited_violation"] == pytest.approx(expected, abs=1e-6)
    assert "assume linear kinetics" in run.warnings[0]
    front = optimize(limited, CostPerformance(id="s", method="exact", exact={"performance_step": 0.5}))
    assert front.solutions[0].measures["limited_performance"] != front.solutions[0].objectives["performance"]


@pytest.mark.slow
def test_the_willamette_front_has_the_reference_costs_and_no_heuristic_point_dominates_it():
    project = case("willamette")
    proven = optimize(project, CostPerformance(id="s", method="exact", exact={"performance_step": 0.05}))
    assert [cost_at(proven, level) for level in (0.6, 0.8, 0.9)] == pytest.approx(
        [46.902, 47.990, 50.660], abs=0.001
    )
    assert {item.measures["gap"] for item in proven.solutions} == {0}
    for method in ("nsga2", "amosa"):
        found = optimize(project, method=method)
        for (cost, performance), (other_cost, other) in itertools.product(front_of(proven), front_of(found)):
            as_good = other_cost <= cost + 1e-9 and other >= performance - 1e-9
            assert not (as_good and (other_cost < cost - 1e-7 or other > performance + 1e-7))
        assert comparable(proven, found)
        assert not comparable(found, proven)
        excess = [item.money for item in money_left(proven, found)]
        assert -1e-9 < min(excess) < max(excess)


def test_points_stream_in_and_closing_stops_the_solver_in_the_middle_of_a_solve():
    study = CostPerformance(id="s", method="exact", where="everywhere", exact={"time_limit_s": 1e5})
    snapshots = start(case("willamette"), study)

    def solving():
        return any(thread.name == "wla-highs" for thread in threading.enumerate())

    caught = next(snapshot for snapshot in snapshots if len(snapshot.front) and solving())
    snapshots.close()
    assert not solving()
    assert not caught.result().complete
    assert caught.result().solutions == tuple(map(caught.solution, range(len(caught.front))))


def test_a_stopped_least_cost_study_keeps_an_allocation_that_meets_the_standards():
    smooth = tree(60, 12)
    study = LeastCost(id="s", where="everywhere")
    project = smooth.put(
        *(it.changed(removal={"bod": it.removal["bod"].changed(step=0.01)}) for it in smooth.outfalls)
    )
    project = project.changed(standards={"do": {"min": 7.2}})
    with closing(start(project, study)) as snapshots:
        run = next(snapshot for snapshot in snapshots if len(snapshot.front)).result()
    (found,) = run.solutions
    assert (run.complete, found.label) == (False, "Best so far")
    assert not simulate(project, found.removal).violated().any()
    least = optimize(smooth.changed(standards=project.standards), study).solutions[0].objectives["cost"]
    assert found.measures["gap"] == pytest.approx(1 - least / found.objectives["cost"], abs=1e-6)


def test_a_standard_that_is_missed_above_every_outfall_cannot_be_met():
    project = stepped_river(1, quality={"bod": 2, "do": 6})
    with pytest.raises(InfeasibleError, match="by 1 mg/L at 0 km"):
        optimize(project, LeastCost(id="s", where="everywhere"))


def with_costs(project, change):
    return project.put(
        *(
            item.changed(removal={"bod": item.removal["bod"].changed(cost=change(item.removal["bod"].cost))})
            for item in project.outfalls
        )
    )


@pytest.mark.parametrize("step", [None, 0.01])
@pytest.mark.parametrize("rate", [1e-9, 1e9, 1e12])
def test_the_currency_changes_no_allocation(rate, step):
    project = stepped_river(2, step=step)
    other = with_costs(project, lambda curve: [(share, cost * rate) for share, cost in curve])
    ours, theirs = (optimize(item, AT_CHECKPOINTS).solutions[0] for item in (project, other))
    assert theirs.objectives["cost"] / rate == pytest.approx(ours.objectives["cost"])
    assert theirs.bindings[0].price / rate == pytest.approx(ours.bindings[0].price)
    assert theirs.measures["gap"] == 0
    study = CostPerformance(id="s", method="exact", exact={"performance_step": 0.5})
    assert front_of(optimize(other, study)) / (rate, 1) == pytest.approx(front_of(optimize(project, study)))


def test_a_prohibitive_end_of_the_curves_changes_no_least_cost():
    project = stepped_river(1, step=0.01)
    other = with_costs(project, lambda curve: [*curve, (1, 1e9)])
    ours, theirs = (optimize(item, AT_CHECKPOINTS).solutions[0] for item in (project, other))
    assert theirs.objectives == pytest.approx(ours.objectives)


def test_the_best_standard_is_that_of_the_plant_that_suits_it():
    project = with_standard(stepped_river(1), 8)
    plants = [
        {"name": "Biological", "removal": {"bod": 0.95}},
        {"name": "Filter", "removal": {"bod": 0.5, "nh4": 0.2, "tss": 0.95}},
    ]
    quality = {"bod": 300, "do": 2, "nh4": 40, "tss": 300}
    project = project.put(project.outfalls["D0"].changed(quality=quality, plants=plants))
    with pytest.raises(InfeasibleError) as refusal:
        optimize(project, LeastCost(id="s"))
    best = float(re.search(r"can be met is (\S+) mg/L", str(refusal.value))[1])
    assert refusal.value.closest.plants == {"D0": "Biological"}
    assert optimize(with_standard(project, best), LeastCost(id="s")).solutions
    with pytest.raises(InfeasibleError):
        optimize(with_standard(project, best + 0.002), LeastCost(id="s"))


@pytest.mark.parametrize("kind", [LeastCost, MaxLoad])
def test_a_standard_that_treatment_works_against_is_judged_at_the_least_treatment(kind):
    project, study = stepped_river(1, checkpoints=[placed("C", 90_000)]), kind(id="s", where="checkpoints")
    least = River(project).simulate({name: {"bod": 0.1} for name in project.outfalls.ids}).checkpoints["C"]
    best = np.ceil(least["do"] * 1000) / 1000
    with pytest.raises(InfeasibleError, match=f"even with the least treatment. .* is {best:g} mg/L"):
        optimize(project.changed(standards={"do": {"max": 1}}), study)
    with pytest.raises(InfeasibleError, match="Each standard can be met, but not all at once"):
        optimize(project.changed(standards={"do": {"max": best}, "bod": {"max": least["bod"] / 2}}), study)


def test_a_removal_of_nearly_all_coliform_holds_when_it_is_simulated_again():
    removal = {"coliform": {"cost": [[0, 0], [0.99, 1], [1, 5]]}}
    outfalls = [
        placed(f"D{row}", 1000 * row, flow_m3s=0.5, quality={"coliform": 1e9}, removal=removal)
        for row in range(3)
    ]
    project = single(outfalls=outfalls, standards={"coliform": {"max": 200}})
    solution = optimize(project, LeastCost(id="s")).solutions[0]
    assert not River(project).simulate(solution.removal).violated().any()
