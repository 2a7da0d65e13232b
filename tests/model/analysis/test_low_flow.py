from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from wla_model.analysis.low_flow import DailyFlows, Minima, Season, Statistic, low_flows, minima_of
from wla_model.project.problems import InputError

START = date(2001, 1, 1)


def record(values):
    return DailyFlows(np.datetime64(START), np.asarray(values, dtype=float))


def minima(flows):
    return Minima(np.arange(len(flows)), np.asarray(flows, dtype=float), ())


@pytest.mark.parametrize("skew", [-2.5, -0.4, 0.8])
@pytest.mark.parametrize("years", [1.5, 10, 100])
def test_the_fit_is_scipys_pearson_iii_by_moments(skew, years):
    logs = stats.pearson3.rvs(skew, 1, 0.5, size=40, random_state=1)
    fitted = stats.pearson3(stats.skew(logs, bias=False), logs.mean(), logs.std(ddof=1))
    assert minima(np.exp(logs)).flow(years) == pytest.approx(np.exp(fitted.ppf(1 / years)))


def test_without_skew_it_is_log_normal_and_without_spread_constant():
    assert minima([1, 10, 100]).flow(10) == pytest.approx(10 ** (1 - 1.2815516))
    assert minima([3, 3, 3, 3]).flow(10) == pytest.approx(3)


def test_years_of_zero_flow_take_their_share_of_the_probability():
    flows = np.exp(np.random.default_rng(2).normal(size=18))
    dry = minima([0, 0, *flows])
    assert dry.flow(10) == dry.flow(20) == 0
    assert dry.flow(5) == pytest.approx(minima(flows).flow(0.9 / (0.2 - 0.1)))
    assert minima([0, 0, 0, 1]).flow(2) == 0
    assert np.isnan(minima([0, 0, 0, 1]).curve(2)[1]).all()
    with pytest.raises(InputError, match="Only 2 years have a flow above zero"):
        minima([0, 1, 2]).flow(2)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.integers(1, 30), st.integers(1, 12), st.integers(1, 12), st.integers(0, 1499))
def test_minima_are_those_of_a_walk_through_the_calendar(days, first, last, gap):
    values = np.random.default_rng(gap).lognormal(size=1500)
    values[gap] = np.nan
    season, means, broken = Season(first, last), {}, set()
    for at in range(-400, 1900):
        day = START + timedelta(at)
        if (day.month - first) % 12 < season.months:
            mean = values[at : at + days].mean() if 0 <= at <= 1500 - days else np.nan
            means.setdefault(year := day.year - (day.month < first), []).append(mean)
            if not 0 <= at < 1500 or at == gap:
                broken.add(year)
    expected = {
        year: np.nanmin(own) for year, own in means.items() if year not in broken and np.isfinite(own).any()
    }
    found = minima_of(record(values), days, season)
    assert dict(zip(found.years.tolist(), found.flows, strict=True)) == pytest.approx(expected)


def test_a_short_record_is_warned_of_and_a_shorter_one_refused():
    values = np.random.default_rng(3).lognormal(size=365 * 22)
    usual, rare = Statistic(7, 10), Statistic(7, 100)
    assert not list(low_flows(record(values)).warnings(usual))
    short, far = low_flows(record(values[:3300]), [usual, rare]).warnings(usual, rare)
    assert "short: 8 complete years" in short
    assert far.endswith(": 7Q100.")
    with pytest.raises(InputError, match="has 2 complete years"):
        low_flows(record(values[:1000]))


@pytest.mark.parametrize("text", ["7", "0Q10", "7Q1", "366Q2", "7Q1001", "٧Q10", "7Q10Q"])
def test_what_is_no_statistic_is_refused(text):
    with pytest.raises(InputError, match="such as 7Q10"):
        Statistic.named(text)
