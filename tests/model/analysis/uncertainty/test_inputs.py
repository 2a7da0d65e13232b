import hypothesis
import numpy as np
import pytest
from hypothesis import strategies as st
from scipy import stats

from tests.model.analysis.uncertainty.rivers import given, mixing, sagging, uncertain
from tests.support.rivers import placed
from wla_model import InputError, Project, load_example, optimize, simulate
from wla_model.analysis.uncertainty.inputs import sampled, variates
from wla_model.analysis.uncertainty.sampling import latin_hypercube, quantiles, with_typical
from wla_model.analysis.uncertainty.scenarios import left_out, with_sampled_scenarios
from wla_model.project.problems import Ref
from wla_model.project.scenarios import combined, factors
from wla_model.project.uncertainty import UncertainInput
from wla_model.project.updates import drop_constituent, rename
from wla_model.project.validation import validated

WIDE = {"below": 0.5, "above": 1.0}


@pytest.mark.parametrize(
    ("data", "peer"),
    [
        (given("inflows", "bod", 0.8), stats.truncnorm(-1 / 0.8, np.inf, 1, 0.8)),
        (
            given("inflows", "bod", 0.75, distribution="lognormal"),
            stats.lognorm(np.log(1.5625) ** 0.5, 0, 0.8),
        ),
        (given("inflows", "bod", distribution="uniform", **WIDE), stats.uniform(0.5, 1.5)),
        (given("inflows", "bod", distribution="triangular", **WIDE), stats.triang(1 / 3, 0.5, 1.5)),
        (given("reaches", "temperature_c", 4), stats.truncnorm(-2 / 4, 43 / 4, 0, 4)),
        (
            given("reaches", "temperature_c", distribution="triangular", below=9, above=0),
            stats.triang(1, -2, 2),
        ),
    ],
)
def test_the_distributions_are_scipys_cut_off_where_they_are_impossible(data, peer):
    shares = np.linspace(0.001, 0.999, 41)
    np.testing.assert_allclose(quantiles(UncertainInput(**data), 2.0, shares), peer.ppf(shares), atol=1e-9)


@hypothesis.given(st.integers(2, 60), st.integers(0, 2**31 - 1))
def test_each_equally_likely_interval_has_one_sample(count, seed):
    even = {"distribution": "uniform", "below": 1, "above": 1}
    project = uncertain(mixing(), given("inflows", "tds", **even), given("outfalls", "tds", **even))
    for column in latin_hypercube(variates(project)[0], count, seed).T:
        assert sorted(np.floor(column * count / 2)) == list(range(count))


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (given("inflows", "bod"), "needs sd, and no below or above"),
        (given("inflows", "bod", 0.1, distribution="uniform", **WIDE), "needs below and above, and no sd"),
        (given("inflows", "bod", distribution="uniform", below=0, above=0), "needs to reach"),
        (given("inflows", "bod", distribution="uniform", below=2, above=0), "more than 100% below"),
        (given("inflows", "bod", 20), "cannot be wider than 10 times"),
        (given("reaches", "temperature_c", 1, distribution="lognormal"), "cannot be lognormal"),
        (given("inflows", "temperature_c", 1), "those of inflows are"),
        (given("withdrawals", "bod", 1), "those of withdrawals are: flow_m3s"),
    ],
)
def test_impossible_distributions_are_refused(data, said):
    with pytest.raises(InputError, match=rf"uncertainty.inputs\[1\] .*{said}"):
        validated(Project, {"uncertainty": {"inputs": [data]}})


def test_inputs_that_lead_nowhere_are_named():
    solids = given("outfalls", "tds", 0.1)
    with pytest.raises(InputError, match="input 2: Outfall 'Gone' does not exist"):
        variates(uncertain(mixing(), solids, solids | {"element": "Gone"}))
    with pytest.raises(InputError, match="inputs 1 and 2 are both 'Dissolved solids of all outfalls'"):
        variates(uncertain(mixing(), solids, solids))
    warnings = variates(uncertain(mixing(), solids, given("reaches", "bod_decay_per_day", 0.1)))[1]
    assert [text.split(",")[0] for text in warnings] == ["'BOD decay' varies nothing"]


def test_a_sample_is_the_river_that_one_would_type():
    def river(flow, own, bod5, other, celsius, rates, decay):
        return sagging(
            own={"diffuse": {"flow_m3s": flow}},
            outfalls=[
                placed("Mill", 5000, flow_m3s=0.5, quality={"bod5": bod5, "dye": 5}),
                placed("Town", 9000, flow_m3s=0.5, quality={"bod": other}),
            ],
            withdrawals=[placed("Intake", 20_000, flow_m3s=own)],
            conditions={"temperature_c": celsius},
            rates=rates,
            substances=[{"id": "dye", "decay_per_day": decay}],
        )

    project = uncertain(
        river(1, 2, 100, 50, 20, {}, 0.1),
        *(given(of, "flow_m3s", 0.1) for of in ("diffuse", "withdrawals")),
        given("outfalls", "bod", 0.1),
        given("outfalls", "bod", 0.1, element="Town"),
        *(given("reaches", key, 0.1) for key in ("temperature_c", "bod_decay_per_day", "reaeration")),
        given("substances", "decay_per_day", 0.1),
    )
    found = simulate(sampled(project, variates(project)[0], [2, 0.5, 1.5, 3, 4, 2, 0.5, 3]))
    typed = simulate(river(2, 1, 150, 150, 24, {"bod_decay_per_day": 0.6, "reaeration_factor": 0.5}, 0.3))
    assert found.checkpoints["C"] == pytest.approx(typed.checkpoints["C"])


def test_inputs_follow_their_elements():
    river = mixing(substances=[{"id": "dye"}], quality={"tds": 200, "dye": 1})
    project = uncertain(river, given("outfalls", "tds", 0.1, element="Mill"), given("inflows", "dye", 0.1))
    project = rename(rename(project, Ref("outfalls", "Mill"), "Works"), Ref("substances", "dye"), "ink")
    assert [item.label for item in variates(project)[0]] == [
        "Dissolved solids of Works",
        "ink of all inflows",
    ]
    assert not drop_constituent(project, "ink").put(remove=[Ref("outfalls", "Works")]).uncertainty.inputs


def test_typical_distributions_fill_only_the_gaps():
    project = with_typical(uncertain(sagging(), given("inflows", "flow_m3s", 0.5)))
    assert [item.sd for item in project.uncertainty.inputs if item.key == "flow_m3s"] == [0.5, 0.1]
    assert {"bod", "temperature_c", "reaeration"} < {item.key for item in project.uncertainty.inputs}
    assert with_typical(project) == project


def test_scenarios_are_the_samples_and_a_robust_study_runs_on_them():
    project = with_typical(load_example("mill-creek"))
    assert left_out(project) == ["Flow of all outfalls", "BOD of all outfalls"]
    made = with_sampled_scenarios(project, 4)
    varied = [item for item in variates(project)[0] if item.given.of != "outfalls"]
    for scenario, draws in zip(made.scenarios, latin_hypercube(varied, 4, 1), strict=True):
        expected = simulate(sampled(project, varied, draws)).checkpoints
        for name, values in simulate(made.under(scenario)).checkpoints.items():
            assert values == pytest.approx(expected[name], rel=1e-4)
    assert list(optimize(made, "Robust load").solutions[0].by_scenario) == list(made.scenarios.ids)
    assert combined(*factors(made.scenarios))[0].rate_factors == made.scenarios["Sample 1"].rate_factors
    with pytest.raises(InputError, match="can hold none"):
        with_sampled_scenarios(uncertain(mixing(), given("outfalls", "tds", 0.1)), 4)
