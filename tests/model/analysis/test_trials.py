import functools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wla_model.allocation.solution import Solution
from wla_model.analysis.pins import pinned, pins_of, renamed, run_by_hand, unpinned
from wla_model.analysis.side_by_side import side_by_side
from wla_model.analysis.trials import trials_for
from wla_model.analysis.yardstick import unpriced
from wla_model.files.examples import load_example
from wla_model.files.project_file import from_bytes, to_bytes
from wla_model.optimizers.registry import evaluate, optimize
from wla_model.project.problems import InputError
from wla_model.project.updates import set_value
from wla_model.quality.response import Lever
from wla_model.quality.river import River, simulate

MARGINS = {"margins": {"safety": 0.05, "growth": 0.1}}
QUICK = {"nsga2": {"population": 8, "generations": 1}}


@functools.cache
def creek():
    return trials_for(load_example("mill-creek"))


@pytest.mark.parametrize(
    ("example", "name", "settings"),
    [
        ("mill-creek", "cost-performance", QUICK | MARGINS | {"where": "everywhere"}),
        ("gheshlagh", "multi-pollutant", QUICK),
        ("weir-island", "least-cost", MARGINS),
        ("six-reach", "tributary-treated", {"load_levels": 1, "equity_levels": 2} | MARGINS),
        ("delta", "largest-load", {}),
        ("single-reach", "B", {"margins": {"growth": 0.1}}),
    ],
)
def test_a_trial_that_repeats_a_solution_has_its_figures(example, name, settings):
    project = load_example(example)
    study = project.studies[name].changed(**settings)
    solutions = optimize(project, study).solutions
    solution, trials = solutions[len(solutions) // 2], trials_for(project, study, River(project))
    trial = trials.judged(trials.start(solution))
    assert trial.objectives == pytest.approx(solution.objectives, abs=1e-6)
    shared = trial.measures.keys() & solution.measures.keys()
    assert {key: trial.measures[key] for key in shared} == pytest.approx(
        {key: solution.measures[key] for key in shared}, abs=1e-6
    )
    assert (trial.costs, trial.plants) == (pytest.approx(solution.costs), solution.plants)
    assert run_by_hand(project, study, trial).is_current(project)


@given(st.lists(st.floats(-1, 2), min_size=4, max_size=4))
def test_any_drag_stays_on_the_steps_and_is_judged_as_by_the_command_line(values):
    trials = creek()
    allocation = trials.start(None)
    for handle, value in zip(trials.handles.values(), values, strict=True):
        allocation = handle.moved(allocation, value)
        removal, share = handle.outfall.removal["bod"], handle.value(allocation)
        assert share == pytest.approx(round(share, 2))
        assert share == pytest.approx(np.clip(value, removal.min, removal.upper), abs=0.0056)
    shares = [own["bod"] for own in allocation.removal.values()]
    expected = evaluate(trials.project, "cost-performance", shares)
    assert trials.judged(allocation).objectives == pytest.approx(expected.objectives)


def test_a_plant_brings_all_its_removals():
    project = load_example("weir-island")
    trials = trials_for(project, project.studies["least-cost"])
    handle, outfall = trials.handles[Lever("Cannery", "bod")], project.outfalls["Cannery"]
    assert trials.today.plants["Cannery"] == "Primary"
    dragged = trials.judged(handle.moved(trials.start(None), 0.7))
    assert dragged.removal["Cannery"] == outfall.plants[1].removal
    assert dragged.costs["Cannery"] == outfall.plants[1].yearly(project.economics.recovery)
    assert [handle.stepped(dragged, n).plants["Cannery"] for n in (-5, 1, 5)] == [
        "Primary",
        "Nitrifying",
        "Advanced",
    ]


def test_a_treatment_off_its_curve_is_left_out_of_the_cost():
    project = creek().project
    project = set_value(project, project.outfalls["Dairy"].ref, ("removal", "bod", "current"), 0.2)
    today = trials_for(project).today
    assert unpriced(project, today) == ["Dairy"]
    assert today.objectives["cost"] == pytest.approx(creek().today.objectives["cost"] - 0.4)


def test_a_removal_and_the_effluent_that_it_leaves_compare_alike():
    project = creek().project
    raw = project.outfalls["Dairy"].concentration("bod")
    by_removal = Solution(objectives={}, removal={"Dairy": {"bod": 0.8}, "Gone": {"bod": 0.5}})
    by_effluent = Solution(objectives={}, effluent={"Dairy": {"bod": 0.2 * raw}})
    today, one, other = side_by_side(River(project), [None, by_removal, by_effluent])
    assert one.figures == pytest.approx(other.figures)
    dairy = project.outfalls["Dairy"]
    assert today.figures["load_g_s"] - one.figures["load_g_s"] == pytest.approx(0.45 * raw * dairy.flow_m3s)
    extra = np.interp(0.8, *np.array(dairy.removal["bod"].cost).T) - 0.4
    assert one.figures["cost"] - today.figures["cost"] == pytest.approx(extra)
    assert one.figures["least_do"] == simulate(project, {"Dairy": {"bod": 0.8}}).values["do"].min()


def test_pins_have_names_of_their_own_and_are_saved():
    trials = creek()
    trial = trials.judged(trials.start(None))
    runs = [run_by_hand(trials.project, trials.study, trial)]
    for _ in range(2):
        runs = pinned(runs, runs[0], trial, "Trial")
    first, second = pins_of(runs)
    assert (first.name, second.name) == ("Trial", "Trial (2)")
    for wrong in ("trial", " \n", "x" * 81):
        with pytest.raises(InputError):
            renamed(runs, second, wrong)
    runs = renamed(runs, second, " =1+1\t<b> ")
    assert from_bytes(to_bytes(trials.project, runs), "a.wla").runs == tuple(runs)
    assert [pin.name for pin in pins_of(unpinned(runs, pins_of(runs)[0]))] == ["=1+1 <b>"]
    with pytest.raises(InputError, match="pin without a label"):
        runs[0].changed(pins=[trial.changed(label=None)])
