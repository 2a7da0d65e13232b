import numpy as np
import pytest

from tests.support.rivers import case, inflow, placed, single, stepped_river, treatable
from wla_model import (
    CostPerformance,
    InputError,
    LeastCost,
    MultiPollutant,
    River,
    evaluate,
    load_example,
    optimize,
)

STUDY = CostPerformance(id="s")
LINE = [[0, 0], [1, 10]]


def two_outfalls(**more):
    outfalls = [treatable("A", 0, 0.5, 300, LINE), treatable("B", 9000, 0.1, 100, LINE)]
    return stepped_river(0).changed(outfalls=outfalls, **more)


def test_the_untreated_willamette_has_the_reference_violations():
    project = case("willamette")
    free = project.put(*(item.changed(removal={"bod": {"cost": LINE}}) for item in project.outfalls))
    found = evaluate(free, None, [0.0] * 14)
    sizes = [found.measures[key] for key in ("violations", "largest_violation", "total_violation")]
    assert sizes == pytest.approx([21, 10.19, 73.34], abs=0.005)
    assert found.objectives["performance"] == pytest.approx(0)


@pytest.mark.parametrize(
    ("basis", "removal", "expected"),
    [
        ("treated", [0.6, 0.2], abs(1.5 - 1.2) + abs(0.5 - 0.8)),
        ("raw", [0.6, 0.2], 0),
        ("load", [0.6, 0.2], 2 * (1.875 - 1.5)),
        ("raw", [0, 0], 1),
        ("treated", [1, 1], 0),
    ],
)
def test_inequity_on_each_basis_and_where_a_mean_is_zero(basis, removal, expected):
    found = evaluate(two_outfalls(), STUDY.changed(equity_basis=basis), removal)
    assert found.objectives["inequity"] == pytest.approx(expected)


def test_inequity_sums_over_the_pollutants_that_each_outfall_has():
    curve = {"cost": LINE}
    outfalls = [
        placed("A", 0, **inflow(1, bod=100, tss=30), removal={"bod": curve, "tss": curve}),
        placed("B", 0, **inflow(2, bod=150), removal={"bod": curve, "tss": curve}),
        placed("C", 0, **inflow(1, tss=10), removal={"tss": curve}),
    ]
    found = evaluate(
        stepped_river(0).changed(outfalls=outfalls), MultiPollutant(id="m"), [0.3, 0.2, 0.5, 0.6]
    )
    assert found.removal == {"A": {"bod": 0.3, "tss": 0.2}, "B": {"bod": 0.5}, "C": {"tss": 0.6}}
    assert found.objectives["inequity"] == pytest.approx((0.25 + 0.25) + (1 + 1))
    assert found.objectives["cost"] == pytest.approx(16)


def test_the_mean_index_is_that_of_the_simulated_checkpoints():
    project = load_example("gheshlagh")
    for share in (0.0, 0.7):
        found = evaluate(project, "multi-pollutant", [share] * 27)
        at_checkpoints = [
            values["wqi"] for values in River(project).simulate(found.removal).checkpoints.values()
        ]
        assert found.objectives["wqi"] == pytest.approx(np.mean(at_checkpoints))
        assert found.measures["least_wqi"] == pytest.approx(min(at_checkpoints))


def test_performance_is_one_where_nothing_is_violated_untreated():
    run = optimize(two_outfalls(standards={"do": {"min": 1}}), STUDY, method="exact")
    assert [item.objectives["performance"] for item in run.solutions] == [1]
    assert "no treatment at all" in run.warnings[0]


def test_everywhere_weighs_by_length_and_stands_in_for_missing_checkpoints():
    project = two_outfalls(checkpoints=[])
    found = evaluate(project, STUDY, [0.1, 0.1])
    fine = River(project.changed(options={"refinement": 30})).simulate(found.removal)
    assert found.measures["violated_m"] == pytest.approx(100_000 * fine.violated("do").mean(), abs=600)
    assert "judged everywhere" in optimize(project, STUDY.changed(nsga2={"generations": 1})).warnings[0]


def test_a_study_may_judge_a_day_of_the_time_run():
    project = case("willamette").changed(timeline={"step_hours": 6})
    found = evaluate(project, STUDY.changed(after_days=7), [0.35] * 14)
    lowest = min(values["do"] for values in River(project, 7).simulate().checkpoints.values())
    assert found.measures["largest_violation"] == pytest.approx(7 - lowest)
    assert (
        found.measures["largest_violation"]
        < evaluate(project, STUDY, [0.35] * 14).measures["largest_violation"] - 1
    )


def test_a_plant_costs_its_annuity_with_operation_and_maintenance():
    plant = {"name": "P", "removal": {"bod": 0.8}, "construction": 100, "operation": 2, "maintenance": 1}
    project = stepped_river(0).changed(outfalls=[placed("A", 0, **inflow(1, bod=100), plants=[plant])])
    for interest, annuity in ((0.08, 10.185221), (0, 5)):
        found = evaluate(project.changed(economics={"interest": interest, "life_years": 20}), STUDY, ["P"])
        assert found.objectives["cost"] == pytest.approx(annuity + 3)
        assert (found.plants, found.removal) == ({"A": "P"}, {"A": {"bod": 0.8}})


@pytest.mark.parametrize(
    "study", [STUDY, LeastCost(id="s"), MultiPollutant(id="s")], ids=lambda study: study.kind
)
def test_what_is_missing_is_named(study):
    project = two_outfalls()
    first = project.outfalls["A"]
    with pytest.raises(InputError, match=r"Outfall 'A': its cost curve for bod runs from 20% to 100%"):
        evaluate(project.put(first.changed(removal={"bod": {"cost": [[0.2, 1], [1, 2]]}})), study, [0.5, 0.5])
    uncosted = first.changed(removal={"bod": {"current": 0.5}})
    assert list(evaluate(project.put(uncosted), study, [0.5]).removal) == ["B"]
    with pytest.raises(InputError, match=r"(?s)nothing to choose.*Outfall 'A': it has no cost curve"):
        evaluate(project.changed(outfalls=[uncosted]), study, [])
    with pytest.raises(InputError, match=r"3 removals were given, but the study has 2: A \(bod\), B \(bod\)"):
        evaluate(project, study, [0.5] * 3)
    with pytest.raises(InputError, match=r"The removal at B \(bod\) must be from 0 to 1, not 35"):
        evaluate(project, study, [0.5, 35])


def test_a_study_needs_something_to_judge_by():
    with pytest.raises(InputError, match="Study 's': no least dissolved oxygen"):
        optimize(two_outfalls(standards={}), STUDY)
    with pytest.raises(InputError, match="Study 's': no standard is set"):
        optimize(two_outfalls(standards={}), LeastCost(id="s"))
    outfall = placed("A", 0, **inflow(1, cod=9), removal={"cod": {"cost": LINE}})
    with pytest.raises(
        InputError, match="none of the river's constituents is part of the water quality index"
    ):
        optimize(single(quality={"cod": 1}, outfalls=[outfall]), MultiPollutant(id="m"))
