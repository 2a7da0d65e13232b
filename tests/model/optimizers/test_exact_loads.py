"""The studies that choose effluents."""

import numpy as np
import pytest
from scipy.optimize import linprog

from tests.support.rivers import case, stepped_river
from tests.support.state_form import state_form_optimum
from wla_model import (
    InfeasibleError,
    InputError,
    LoadEquityStandard,
    MaxLoad,
    River,
    Robust,
    load_example,
    optimize,
)
from wla_model.analysis.envelope import envelope, simulate_scenarios
from wla_model.analysis.stepping import predicted_load, study_at, with_step


def figures(project, study):
    solution = optimize(project, study).solutions[0]
    return solution.objectives | solution.measures


@pytest.mark.parametrize(("study", "highest"), [("tributary-untreated", 6.358), ("tributary-treated", 6.415)])
def test_the_six_reach_stream_gives_its_highest_standard_and_a_family_of_curves(study, highest):
    project = load_example("six-reach")
    run, river = optimize(project, study), River(project)
    assert max(item.objectives["do_standard"] for item in run.solutions) == pytest.approx(highest, abs=5e-4)
    curves = {}
    for item in run.solutions:
        curves.setdefault(item.bounds["load_mg_l"].limit, []).append(item.objectives["do_standard"])
        removals = [values["bod"] for name, values in item.removal.items() if name != "Tributary"]
        assert np.ptp(removals) <= item.bounds["removal_difference"].limit + 1e-7
        total = sum(values["bod"] + 10 - values["do"] for values in item.effluent.values())
        assert total >= item.bounds["load_mg_l"].limit - 1e-4
        lowest = river.simulate(item.removal, item.effluent).values["do"].min()
        assert lowest == pytest.approx(item.objectives["do_standard"], abs=1e-6)
    assert len(curves) == 6
    assert all(standards == sorted(standards) for standards in curves.values())
    tops = [curves[load][-1] for load in sorted(curves)]
    assert tops == sorted(tops, reverse=True)


def test_equal_removal_on_the_six_reach_stream_has_the_standard_of_the_closed_form():
    project = load_example("six-reach")
    study = project.studies["tributary-untreated"].changed(free_oxygen=False)
    equal = next(
        item for item in optimize(project, study).solutions if item.objectives["removal_difference"] < 1e-6
    )
    flow, bod, deficit, worst = 3.2568, 5.0, 1.0, 1.0
    days = np.linspace(0, 40 / 26.4, 4000)
    for outfall, reach in zip(project.outfalls, project.reaches, strict=True):
        effluent = outfall.quality["bod"] * (1 - equal.removal.get(outfall.id, {"bod": 0})["bod"])
        share, flow, air = (
            outfall.flow_m3s / (flow + outfall.flow_m3s),
            flow + outfall.flow_m3s,
            reach.rates.reaeration,
        )
        bod, deficit = bod + share * (effluent - bod), deficit * (1 - share)
        sag = 0.6 * bod / (air - 0.6) * (np.exp(-0.6 * days) - np.exp(-air * days)) + deficit * np.exp(
            -air * days
        )
        bod, deficit, worst = bod * np.exp(-0.6 * days[-1]), sag[-1], max(worst, sag.max())
    assert equal.objectives["do_standard"] == pytest.approx(10 - worst, abs=1e-3)


def test_stepped_removals_stay_on_their_steps_and_too_high_a_standard_is_refused():
    project, study = (
        stepped_river(1),
        LoadEquityStandard(id="s", load_basis="mass", load_levels=3, equity_levels=3),
    )
    removals = [
        values["bod"] for item in optimize(project, study).solutions for values in item.removal.values()
    ]
    assert len(set(removals)) > 2
    assert np.array(removals) * 10 == pytest.approx(np.round(np.array(removals) * 10))
    with pytest.raises(InfeasibleError, match="The best standard that can be met is"):
        optimize(project, study.changed(least_standard=8.9))


def test_a_bound_between_two_steps_binds():
    study = LoadEquityStandard(id="s", load_levels=4, equity_levels=4)
    found = [
        (item, item.bounds["removal_difference"]) for item in optimize(stepped_river(1), study).solutions
    ]
    assert any(bound.limit > item.objectives["removal_difference"] + 0.01 for item, bound in found)
    assert all(bound.binds for _, bound in found)


def test_the_deltas_largest_load_is_that_of_a_programme_made_by_simulating_and_holds():
    project = load_example("delta")
    river, names = River(project), list(project.outfalls.ids)

    def missed(values):
        effluent = {
            name: {"bod": bod, "do": oxygen}
            for name, (bod, oxygen) in zip(names, values.reshape(-1, 2), strict=True)
        }
        found = river.simulate(effluent=effluent).checkpoints
        limits = {
            item.id: [project.standard(key, project.reaches[item.reach]) for key in ("bod", "do")]
            for item in project.checkpoints
        }
        return np.array(
            [
                (found[name]["bod"] - bod.max, oxygen.min - found[name]["do"])
                for name, (bod, oxygen) in limits.items()
            ]
        ).ravel()

    base = missed(np.zeros(14))
    bounds = [outfall.limits[key] for outfall in project.outfalls for key in ("bod", "do")]
    costs = [cost for outfall in project.outfalls for cost in (-outfall.flow_m3s, 0)]
    peer = linprog(costs, np.transpose([missed(row) - base for row in np.eye(14)]), -base, bounds=bounds)
    solution = optimize(project).solutions[0]
    assert solution.objectives["load_g_s"] == pytest.approx(-peer.fun)
    assert (
        missed(np.array([list(values.values()) for values in solution.effluent.values()]).ravel()).max()
        < 1e-7
    )
    assert sorted(item.price for item in solution.bindings) == pytest.approx(
        sorted(-price for price in peer.ineqlin.marginals if price < -1e-9)
    )


def test_without_limits_the_range_of_treatment_bounds_the_effluent():
    project = stepped_river(1, standards={"do": {"min": 0.1}})
    effluent = optimize(project, MaxLoad(id="s")).solutions[0].effluent
    assert effluent == {
        item.id: {"bod": pytest.approx(0.9 * item.quality["bod"])} for item in project.outfalls
    }
    with pytest.raises(InfeasibleError, match=r"BOD misses its standard of at most 1 mg/L"):
        optimize(project.changed(standards={"bod": {"max": 1}}), MaxLoad(id="s"))


@pytest.mark.parametrize(
    ("example", "where"),
    [("five-reach", "junctions"), ("five-reach", "everywhere"), ("single-reach", "everywhere")],
)
def test_the_robust_optimum_is_that_of_the_form_with_every_state_variable(example, where):
    project, study = load_example(example), Robust(id="s", where=where, spread_weight=6, violation_weight=20)
    project = project.changed(options={"refinement": 0.2})
    assert figures(project, study)["weighted"] == pytest.approx(state_form_optimum(project, study), rel=1e-6)


def test_the_single_reach_shows_the_trends_of_table_5_2_and_keeps_its_strict_places():
    project = load_example("single-reach")
    found = {name: figures(project, name) for name in project.studies.ids}
    for key in ("load_g_s", "deviation_g_s"):
        assert found["F"][key] > found["A"][key] > found["B"][key] > found["C"][key]
    violations = [found[name]["expected_violation"] for name in "DAEF"]
    assert violations == sorted(violations, reverse=True)
    assert violations[-1] == pytest.approx(0, abs=1e-6)
    lenient = optimize(project, project.studies["D"].changed(violation_weight=0, spread_weight=0)).solutions[
        0
    ]
    for result in simulate_scenarios(project, lenient):
        assert not result.violated()[
            [result.stations.checkpoints[f"MS{number}"] for number in (1, 2, 3)]
        ].any()
    assert lenient.objectives["expected_violation"] > 0.1


def test_the_five_reaches_show_the_trends_of_tables_6_3_and_7_2():
    project = load_example("five-reach")
    found = {name: figures(project, name) for name in "ABCDE"}
    for key in ("load_g_s", "deviation_g_s"):
        assert found["A"][key] > found["B"][key] > found["E"][key] > found["D"][key]
    assert found["D"]["deviation_g_s"] == pytest.approx(0, abs=1e-5)
    assert (
        found["E"]["expected_violation"] < found["C"]["expected_violation"] < found["A"]["expected_violation"]
    )
    run = optimize(project, "surplus")
    assert run.references[0].objectives["load_g_s"] == pytest.approx(320)
    surplus, rates = np.transpose(
        [
            (item.objectives["expected_surplus"], item.bounds["expected_surplus"].rate)
            for item in run.solutions
        ]
    )
    assert len(surplus) == 3
    assert (np.diff(surplus) < 0).all()  # as the load falls
    assert (np.diff(rates) > 0).all()


def test_one_allocation_is_the_same_in_every_scenario_and_no_better():
    project = case("exact-robust")
    study = project.studies["bold"]
    permit = optimize(project, study.changed(one_allocation=True)).solutions[0]
    assert all(effluent == permit.effluent for effluent in permit.by_scenario.values())
    assert permit.objectives["spread_g_s"] == 0
    assert permit.objectives["weighted"] > figures(project, study)["weighted"] + 1


def test_the_figures_and_the_envelope_are_those_of_the_scenarios_simulated_one_by_one():
    project = case("exact-robust")
    solution = optimize(project, "lenient").solutions[0]
    results, chances = (
        list(simulate_scenarios(project, solution)),
        [item.probability for item in project.scenarios],
    )
    missed = np.array(
        [[(at["bod"] - 8, 7 - at["do"]) for at in item.checkpoints.values()] for item in results]
    )
    assert solution.objectives["expected_violation"] == pytest.approx(
        np.maximum(missed, 0).sum(axis=(1, 2)) @ chances
    )
    assert solution.objectives["expected_surplus"] == pytest.approx(
        np.maximum(-missed, 0).sum(axis=(1, 2)) @ chances
    )
    band = envelope(project, results, "do", ["Upper", "Lower"])
    at_c5 = [item.checkpoints["C5"]["do"] for item in results]
    expected = [np.dot(chances, at_c5), min(at_c5), max(at_c5)]
    assert [np.interp(70_000, band.distance_m, values) for values in band[1:]] == pytest.approx(
        expected, abs=1e-3
    )


def test_trade_off_rates_are_the_finite_differences_and_a_step_joins_its_run():
    project = load_example("five-reach")
    run = optimize(project, "surplus")
    solution = run.solutions[1]
    limits = {key: bound.limit for key, bound in solution.bounds.items()}
    for key, bound in solution.bounds.items():
        moved = limits | {key: bound.limit + 1e-4}
        step = optimize(project, study_at(run.study, moved))
        load = step.solutions[0].objectives["load_g_s"]
        assert bound.binds
        assert bound.rate == pytest.approx((load - solution.objectives["load_g_s"]) / 1e-4, rel=2e-3)
        assert predicted_load(solution, moved) == pytest.approx(load, abs=1e-4)
    joined, row = with_step(run, step)
    assert (len(joined.solutions), joined.solutions[row]) == (4, step.solutions[0])


def test_a_bound_that_does_not_bind_is_flagged_and_impossible_bounds_are_refused():
    project = load_example("five-reach")
    study, limits = (
        project.studies["surplus"],
        {"spread_g_s": 2, "expected_violation": 3.6, "expected_surplus": 50},
    )
    bounds = optimize(project, study_at(study, limits)).solutions[0].bounds
    assert {key: bound.binds for key, bound in bounds.items()} == dict(
        zip(limits, (True, True, False), strict=True)
    )
    assert bounds["expected_surplus"].rate == 0
    with pytest.raises(InfeasibleError, match=r"can be as low as: .*expected violation 2.769 mg/L"):
        optimize(project, study_at(study, limits | {"expected_violation": 1}))


def test_the_pay_off_table_has_each_objective_at_its_best_and_automatic_bounds_can_be_met():
    run = optimize(load_example("five-reach"), "trade-offs")
    signs = [-1 if axis.maximize else 1 for axis in run.axes]
    table, points = (
        np.array([[item.objectives[key] for key in run.objectives] for item in part]) * signs
        for part in (run.references, run.solutions)
    )
    assert np.diag(table) == pytest.approx(np.vstack([table, points]).min(axis=0), abs=1e-6)
    assert len(points) == 27
    assert all(
        item.bounds["expected_surplus"].binds for item in run.solutions
    )  # it is ranged under the other two
    assert not run.warnings


def test_faults_in_the_scenarios_are_named():
    project = load_example("single-reach")
    first = next(iter(project.scenarios))
    with pytest.raises(InputError, match="no scenarios yet"):
        optimize(project.changed(scenarios=[]), "A")
    with pytest.raises(InputError, match=r"probabilities add up to 147\.5%"):
        optimize(project.put(first.changed(probability=0.5)), "A")
    dry = first.changed(nodes={"Inlet": {"inflow": {"flow_m3s": 0}}})
    with pytest.raises(InputError, match=f"Scenario '{first.id}': Node 'Inlet'"):
        optimize(project.put(dry).changed(outfalls=[project.outfalls["LP3"]]), "A")
    foul = first.changed(nodes={"Inlet": {"inflow": {"quality": {"bod": 9}}}})
    with pytest.raises(InfeasibleError, match=f"in scenario '{first.id}'. BOD misses .* checkpoint 'MS1'"):
        optimize(project.put(foul), "A")


def test_a_scenario_that_cannot_happen_is_said_to_have_no_optimum():
    project = stepped_river(
        1, scenarios=[{"id": "usual", "probability": 1}, {"id": "never", "probability": 0}]
    )
    (said,) = optimize(project, Robust(id="s")).warnings
    assert said.startswith("Scenario 'never': its probability is 0")
    assert not optimize(project, Robust(id="s", one_allocation=True)).warnings
