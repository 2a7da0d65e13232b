import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import curve_fit, minimize
from scipy.stats import norm, t

from tests.support.rivers import MEASURED, placed, reach, single
from tests.support.surveys import CREEK_TRUTH, PLAIN_TRUTH, creek, plain, sag, sample, set_up
from wla_model import InputError, Node, Scenario, Substance, load_example, simulate
from wla_model.analysis.calibration.agreement import compare_observations
from wla_model.analysis.calibration.fitting import calibrate, fit_steps
from wla_model.analysis.calibration.surveys import is_current
from wla_model.files.project_file import from_bytes, to_bytes
from wla_model.project.observations import Observation
from wla_model.project.problems import Ref
from wla_model.project.updates import rename, set_value


@pytest.fixture(scope="module")
def fitted():
    return calibrate(load_example("mill-creek"))


def fit_of(project):
    return calibrate(project).calibration.fit


def values(fit):
    return {one.rate: one.value for one in fit.rates}


def only(project, key):
    return project.put(
        *(
            one.changed(quality={key: one.quality[key]} if key in one.quality else {})
            for one in project.observations
        )
    )


def with_mill(**more):
    mill = placed(
        "Mill", 10_000, flow_m3s=10, quality={"bod": 100, "do": 2}, removal={"bod": {"current": 0.5}}
    )
    return single(rates={"bod_decay_per_day": 0.0}, outfalls=[mill], **more)


def test_a_sample_at_an_outfall_reads_the_mixed_water_and_one_just_above_does_not():
    samples = (
        sample(name, "June", "R", at_m, {"bod": 30.0}) for name, at_m in (("a", 9999.0), ("b", 10_000.0))
    )
    assert [one.simulated for one in compare_observations(with_mill().put(*samples)).pairs] == pytest.approx(
        [20, 35]
    )


def test_a_survey_has_its_own_flows_effluents_and_temperature():
    wet = Scenario(
        id="wet", probability=1, conditions={"temperature_c": 10}, nodes={"top": {"inflow": {"flow_m3s": 30}}}
    )
    names = ("plain", "scenario", "own", "measured")
    samples = [
        Observation(id=name, survey=name, reach="R", at_m=20_000, quality={"bod5": 10}) for name in names
    ]
    own = {
        "scenario": "wet",
        "temperature_c": 25,
        "inflows": {"top": {"quality": {"bod": 4}}},
        "outfalls": {"Mill": {"flow_m3s": 2, "quality": {"bod5": 100}}},
    }
    project = with_mill().put(wet, *samples[:3], samples[3].changed(temperature_c=14))
    found = compare_observations(set_up(project, scenario={"scenario": "wet"}, own=own))
    assert [one.observed for one in found.pairs] == pytest.approx([14.6] * 4)
    assert [one.simulated for one in found.pairs] == pytest.approx([35, 1100 / 40, (120 + 292) / 32, 35])
    assert [one.project.conditions.temperature_c for one in found.simulations.values()] == [20, 10, 25, 14]


def test_the_statistics_by_hand():
    samples = [
        sample(f"S{bod}", "June", "R", at_m, {"bod": bod})
        for at_m, bod in ((0.0, 17.0), (2e4, 36.0), (3e4, 37.0))
    ]
    samples += [
        sample("low", "June", "R", 5.0, {"bod": 0}, {"bod": 2.0}),
        sample("x", "May", "R", 5.0, {"bod": 24.0}),
    ]
    project = set_up(with_mill().put(*samples), May={"held_out": True})
    june, may = compare_observations(project).statistics
    assert (june.count, june.non_detects, june.held_out) == (3, 1, False)
    assert (june.rmse, june.bias, june.nse) == pytest.approx(((14 / 3) ** 0.5, 0, 1 - 14 / 254))
    assert (may.held_out, may.bias, may.nse) == (True, pytest.approx(-4), None)


def test_what_cannot_be_compared_and_a_wrong_flow_are_said():
    one = Observation(id="S", reach="R", at_m=5, quality={"tss": 3}, flow_m3s=20)
    solids, flow = compare_observations(single().put(one)).warnings
    assert solids.startswith("Suspended solids was measured")
    assert "20 m³/s at 'S', where the model has 10 m³/s" in flow


@settings(max_examples=3, deadline=None, derandomize=True)
@given(st.floats(0, 6), st.floats(0, 60))
def test_exact_samples_give_the_rates_from_any_start(decay, reaeration):
    project = plain().changed(rates={"bod_decay_per_day": decay, "reaeration": reaeration})
    assert values(fit_of(project)) == pytest.approx(PLAIN_TRUTH, rel=1e-3)


def test_rates_and_intervals_agree_with_a_regression_on_the_closed_form():
    project = only(plain(3, count=60), "do")
    at_m, oxygen = np.array([(one.at_m, one.quality["do"]) for one in project.observations]).T
    best, covariance = curve_fit(
        lambda xs, *rates: [sag(x, *rates)["do"] for x in xs], at_m, oxygen, (0.4, 1.0)
    )
    rates = fit_of(project).rates
    assert [one.value for one in rates] == pytest.approx(best, rel=1e-3)
    half_widths = t.ppf(0.975, 58) * np.diag(covariance) ** 0.5
    assert [(one.high - one.low) / 2 for one in rates] == pytest.approx(half_widths, rel=0.02)


def test_non_detects_are_censored_as_in_the_full_likelihood():
    project = only(plain(5, count=60, limits={"bod": 12.0}, rates=["bod_decay_per_day"]), "bod")
    readings = [(one.at_m, *one.readings()["bod"]) for one in project.observations]
    at_m, bod, below = np.array(readings).T
    offset = np.median(bod) / 10

    def cost(x):
        scores = np.log((bod + offset) / (20 * np.exp(-x[0] * at_m / 21_600) + offset)) / x[1]
        # The assumed 15% counts as half a sample, and the rate takes up a whole one.
        prior = (0.15 / x[1]) ** 2 / 4 + (0.5 - 1) * np.log(x[1])
        return prior - np.where(below, norm.logcdf(scores), norm.logpdf(scores) - np.log(x[1])).sum()

    assert below.mean() > 0.7
    assert fit_of(project).rates[0].value == pytest.approx(
        minimize(cost, (0.4, 0.1), method="Nelder-Mead").x[0], rel=3e-3
    )


def test_noisy_surveys_give_the_rates_and_the_intervals_cover_them():
    """Of 40 intervals at 95%, fewer than 34 cover once in 300 times. The benchmark has many more."""
    rates = [one for seed in range(20) for one in fit_of(plain(seed, count=8)).rates]
    errors = np.array([one.value - PLAIN_TRUTH[one.rate] for one in rates])
    assert sum(one.low <= PLAIN_TRUTH[one.rate] <= one.high for one in rates) >= 34
    assert np.mean(errors / [one.value for one in rates]) == pytest.approx(0, abs=0.015)
    assert 0.3 < np.std(errors / [(one.high - one.low) / 2 for one in rates]) < 0.6


def test_the_example_is_what_its_notes_say_and_gives_its_rates_back(fitted):
    assert creek(1) == load_example("mill-creek")
    fit = fitted.calibration.fit
    assert all(one.low < CREEK_TRUTH[one.rate] < one.high for one in fit.rates)
    assert all(after.rmse < before.rmse for before, after in zip(fit.before, fit.after, strict=True))
    assert (fit.warnings, fit.after) == ((), compare_observations(fitted).statistics)
    assert from_bytes(to_bytes(fitted), "river.wla").project == fitted


def test_a_held_out_survey_has_no_say():
    wild = sample("wild", "May", "R", 5e4, {"bod": 90.0, "do": 9.0})
    project = set_up(plain(1).put(wild), PLAIN_TRUTH, May={"held_out": True})
    assert fit_of(project).rates == fit_of(plain(1)).rates


def test_groups_get_their_own_rates_and_one_without_samples_is_left_alone():
    ends = (("A", "top", "a", "upper"), ("B", "a", "b", None), ("C", "b", "end", "lower"))
    reaches = [reach(name, start, end, 43_200, MEASURED, group=group) for name, start, end, group in ends]
    project = single().put(Node(id="a"), Node(id="b")).changed(reaches=reaches)
    days = (("A", 1, 0.2), ("A", 2, 0.4), ("B", 1, 1.1), ("B", 2, 1.8))
    samples = (
        sample(f"{on}{day}", "June", on, day * 21_600.0, {"bod": 20 * np.exp(-lost)})
        for on, day, lost in days
    )
    done = calibrate(set_up(project.put(*samples), [{"rate": "bod_decay_per_day", "by_group": True}]))
    own = [one.rates.bod_decay_per_day for one in done.reaches]
    assert own == [pytest.approx(0.2, rel=1e-3), pytest.approx(0.7, rel=1e-3), None]
    assert done.calibration.fit.warnings[0].startswith("BOD decay in 'lower' has no effect")


def test_one_rate_takes_the_place_of_a_formula_and_of_the_reaches_own():
    project = plain().changed(rates={})
    done = calibrate(project.put(project.reaches["R"].changed(rates={"bod_decay_per_day": 0.1})))
    assert (done.reaches["R"].rates.bod_decay_per_day, done.rates.reaeration) == (
        None,
        pytest.approx(0.9, rel=1e-3),
    )
    assert [one.before for one in done.calibration.fit.rates] == pytest.approx(
        [0.1, 3.93 * 0.5 / 2**1.5], rel=0.01
    )
    assert "in place of its formula" in done.calibration.fit.warnings[0]


def test_a_substance_decays_and_is_followed_through_a_new_name():
    project = single(quality={"dye": 5}, substances=[Substance(id="dye")])
    project = project.put(
        *(
            sample(f"S{day}", "June", "R", day * 21_600.0, {"dye": 5 * np.exp(-0.6 * day)})
            for day in (1, 2, 3)
        )
    )
    project = set_up(
        project,
        [{"rate": "decay_per_day", "substance": "dye"}],
        June={"inflows": {"top": {"quality": {"dye": 5}}}},
    )
    project = rename(rename(project, Ref("substances", "dye"), "ink"), Ref("nodes", "top"), "spring")
    assert calibrate(project).substances["ink"].decay_per_day == pytest.approx(0.6, rel=1e-3)
    assert project.put(remove=[Ref("substances", "ink")]).calibration.rates == ()


def test_a_rate_stays_within_its_bounds_and_says_so():
    fit = fit_of(plain(1, rates=[{"rate": "bod_decay_per_day", "max": 0.3}, "reaeration"]))
    assert fit.rates[0].value == fit.rates[0].high == 0.3
    assert fit.warnings[0].startswith("BOD decay ended at its most allowed value")


def test_bod_alone_cannot_tell_decay_from_settling_but_oxygen_can():
    project = plain(2, rates=["bod_decay_per_day", "bod_settling_per_day"]).changed(rates={"reaeration": 0.9})
    alike = "BOD decay and BOD settling cannot be told apart"
    assert any(text.startswith(alike) for text in fit_of(only(project, "bod")).warnings)
    assert not any(text.startswith(alike) for text in fit_of(project).warnings)


def test_a_rate_that_the_samples_hardly_see_is_said():
    fit = fit_of(plain(2, rates=[*PLAIN_TRUTH, {"rate": "dispersion", "max": 100}]))
    assert fit.warnings[0].startswith("Dispersion has too little effect")


def test_a_fit_is_current_until_something_that_it_rests_on_changes(fitted):
    def after(ref, *path_and_value):
        return is_current(set_value(fitted, ref, path_and_value[:-1], path_and_value[-1]))

    assert is_current(fitted)
    assert after(Ref("outfalls", "Dairy"), "removal", "bod", "current", 0.9)
    assert after(None, "standards", "do", "min", 5.0)
    assert after(Ref("nodes", "Fork"), "x", 5.0)
    assert not after(None, "rates", "sod_g_m2_day", 2.0)
    assert not after(Ref("observations", "J3"), "quality", "do", 1.0)
    assert not after(Ref("reaches", "Alder brook"), "channel", "n", 0.05)
    assert not is_current(load_example("mill-creek"))


def test_progress_rises_and_only_the_last_step_has_a_fit():
    project = plain(1)
    *steps, last = fit_steps(project)
    assert (np.diff([one.progress for one in (*steps, last)]) >= 0).all()
    assert {one.fit for one in steps} == {None}
    assert simulate(last.project).values["do"].min() < simulate(project).values["do"].min()


@pytest.mark.parametrize(
    ("rates", "survey", "said"),
    [
        ([], {}, "No rate is chosen"),
        (["reaeration"], {"held_out": True}, "Every survey is held out"),
        (["tss_settling_m_day"], {}, "None of the chosen rates has an effect"),
        (["speed"], {}, "unknown rate 'speed'"),
        (["reaeration"] * 2, {}, "same rate twice"),
        ([{"rate": "reaeration", "min": 60}], {}, "least value below its most"),
        ([{"rate": "reaeration", "min": -1}], {}, "Reaeration cannot be negative"),
        ([{"rate": "decay_per_day", "substance": "dye"}], {}, "substance 'dye', which does not exist"),
        (["reaeration"], {"scenario": "dry"}, "Survey 'June' names the scenario 'dry'"),
        (["reaeration"], {"outfalls": {"Mill": {}}}, "Survey 'June' names the outfall 'Mill'"),
        (
            ["reaeration"],
            {"inflows": {"top": {"quality": {"tss": 1}}}},
            "'tss', which the river does not carry",
        ),
        (["reaeration"], {"inflows": {"top": {"flow_m3s": 1}}}, "In survey 'June': Withdrawal 'Farm'"),
    ],
)
def test_a_set_up_that_cannot_work_is_refused(rates, survey, said):
    project = plain().changed(withdrawals=[placed("Farm", 500, flow_m3s=2)])
    with pytest.raises(InputError, match=said):
        calibrate(set_up(project, rates, June=survey))
