import json

import numpy as np
import pytest
from scipy import stats

from tests.model.analysis.uncertainty.rivers import given, mixing, sagging, uncertain
from tests.support.rivers import placed
from wla_model import InputError, Solution, load_example, simulate, write_project
from wla_model.analysis.uncertainty.ensemble import PERCENTILES, Chance
from wla_model.analysis.uncertainty.inputs import sampled
from wla_model.analysis.uncertainty.running import run_ensemble, start_ensemble
from wla_model.cli import main

SOLIDS = given("inflows", "tds", 0.1), given("outfalls", "tds", 0.24)


def run(project, solution=None):
    return run_ensemble(project, solution, workers=1)


def test_the_chance_bands_and_ranking_of_a_mixture_match_their_closed_forms():
    found = run(uncertain(mixing(), *SOLIDS, samples=400))
    mixture = stats.norm(280, np.hypot(0.9 * 20, 0.1 * 240))
    solids = found.chances["tds"]
    assert solids.everywhere == solids.all_checkpoints == solids.checkpoints["Below"]
    assert solids.everywhere.value == pytest.approx(mixture.cdf(300), abs=0.025)
    assert solids.everywhere.interval[0] < mixture.cdf(300) < solids.everywhere.interval[1]
    assert solids.checkpoints["Above"].value == 1
    distance, bands = found.profile("tds", ["R"])
    above, below = np.flatnonzero(distance == 30_000)  # the jump at the outfall stays sharp
    shares = np.array(PERCENTILES) / 100
    np.testing.assert_allclose(bands[:, above], stats.norm(200, 20).ppf(shares), atol=0.6)
    np.testing.assert_allclose(bands[:, below], mixture.ppf(shares), atol=5)
    assert [(item.label, item.effect) for item in found.ranking["tds"]] == [
        ("Dissolved solids of all outfalls", pytest.approx(-0.8, abs=0.06)),
        ("Dissolved solids of all inflows", pytest.approx(-0.6, abs=0.06)),
    ]


def test_with_one_uncertain_flow_the_chance_is_exact_to_one_sample():
    found = run(uncertain(mixing(), given("inflows", "flow_m3s", 0.4, distribution="lognormal"), samples=100))
    variance = np.log(1 + 0.4**2)
    enough = stats.lognorm(variance**0.5, scale=9 * np.exp(-variance / 2)).sf((1000 - 300) / (300 - 200))
    assert found.overall.everywhere.value == pytest.approx(enough, abs=0.01)


@pytest.mark.parametrize(("met", "samples"), [(0, 10), (37, 50), (500, 500)])
def test_the_interval_is_wilsons(met, samples):
    wilson = stats.binomtest(met, samples).proportion_ci(method="wilson")
    assert Chance(met, samples).interval == pytest.approx(tuple(wilson), abs=1e-6)


def test_samples_on_grids_of_their_own_agree_with_their_own_simulations():
    project = uncertain(
        load_example("weir-island"),
        given("inflows", "flow_m3s", 0.3, distribution="lognormal"),
        given("reaches", "bod_decay_per_day", 0.5, distribution="lognormal", together=False),
        samples=10,
    )
    found, sizes = run(project), set()
    places = list(found.given.stations.checkpoints.values())
    for draws, values, met in zip(found.draws, found.values, found.met, strict=True):
        own = simulate(sampled(project, found.varied, draws))
        sizes.add(len(own.stations.at_m))
        for number, key in enumerate(found.keys):
            expected = [point[key] for point in own.checkpoints.values()]
            np.testing.assert_allclose(values[number, places], expected, rtol=1e-6)
            assert met[number, 0] == (not own.violated(key).any())
    assert len(sizes) > 1


@pytest.mark.parametrize("part", [{"removal": {"Mill": {"tds": 0.5}}}, {"effluent": {"Mill": {"tds": 500}}}])
def test_a_solutions_effluent_varies_as_the_untreated_water_does(part):
    found = run(uncertain(mixing(), SOLIDS[1], samples=10), Solution(objectives={}, **part))
    np.testing.assert_allclose(found.values[:, 0, -1], 180 + 50 * found.draws[:, 0], rtol=1e-6)


def test_samples_without_a_solution_are_counted_and_miss_the_standard():
    river = mixing(1e6, withdrawals=[placed("Intake", 1000, flow_m3s=7.2)])
    flows = given("inflows", "flow_m3s", distribution="uniform", below=0.4, above=0.4)
    found = run(uncertain(river, flows))
    assert (found.failures, found.solved, found.overall.everywhere) == (10, 30, (30, 40))
    assert found.draws.min() > 0.8
    assert found.warnings[0].startswith("10 of 40 samples have no solution")
    assert "Intake" in found.warnings[1]
    river = mixing(withdrawals=[placed("Intake", 1000, flow_m3s=8.999)])
    with pytest.raises(InputError, match=r"No sample has a solution. Sample 1: .*Intake"):
        run(uncertain(river, flows | {"above": 0}, samples=10))


def test_a_partial_result_is_the_start_of_the_whole_and_stays_as_it_was():
    steps = list(start_ensemble(uncertain(mixing(), *SOLIDS), workers=1))
    assert (steps[0].samples, steps[0].ranking, steps[-1].progress) == (1, {"tds": []}, 1)
    np.testing.assert_array_equal(steps[0].bands["tds"][2], steps[-1].values[0, 0])


def test_what_changes_nothing_is_not_ranked():
    found = run(uncertain(sagging(), given("reaches", "reaeration", 0.3), samples=12))
    assert (found.ranking["bod"], found.ranking["do"][0].effect) == ([], 1)


def test_too_many_samples_of_a_large_river_are_refused():
    with pytest.raises(InputError, match=r"the limit is 1 GB. Take at most [0-9,]+ samples"):
        run(uncertain(mixing(options={"refinement": 20}), *SOLIDS, samples=100_000))


def test_the_command(tmp_path, capfd):
    path = str(tmp_path / "river.wla")
    write_project(path, sagging())
    assert main(["uncertainty", path]) == 2
    assert "No input is uncertain yet" in capfd.readouterr().err
    assert main(["uncertainty", path, "--typical", "--samples", "3"]) == 2
    assert "samples must be at least 10" in capfd.readouterr().err
    command = ["uncertainty", path, "--typical", "--samples", "12", "--seed", "7"]
    assert main([*command, "--json"]) == 0
    data = json.loads(capfd.readouterr().out)
    assert (data["solution"], data["samples"], data["seed"]) == ("Current treatment", 12, 7)
    assert data["checkpoints"]["C"]["do"] == sorted(data["checkpoints"]["C"]["do"])
    assert np.shape(data["reaches"]["R"]["bands"]["do"]) == (5, len(data["reaches"]["R"]["at_m"]))
    assert main(command) == 0
    text = capfd.readouterr().out
    assert f"{100 * data['standards']['do']['everywhere']['chance']:.1f}" in text
    assert data["ranking"]["do"][0]["input"] in text
