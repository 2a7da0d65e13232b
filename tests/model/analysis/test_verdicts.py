import numpy as np
import pytest
from scipy.optimize import brentq

from tests.support.rivers import placed, single
from wla_model import simulate
from wla_model.analysis.verdicts import Cases, at_each_checkpoint, verdicts


def sag(bod=20, least=5.0):
    more = {"checkpoints": [placed("A", 1000), placed("B", 50_000)], "standards": {"do": {"min": least}}}
    return simulate(single(200_000, quality={"bod": bod, "do": 8}, rates={"reaeration": 0.6}, **more))


def streeter_phelps(at_m, bod=20):
    days = at_m / 0.25 / 86400
    return 9 - bod * (np.exp(-0.3 * days) - np.exp(-0.6 * days)) - np.exp(-0.6 * days)


def test_the_worst_place_and_the_length_missed_are_those_of_the_closed_form():
    (verdict,) = verdicts([Cases.of(sag())])
    lowest_at = np.log(2 * 19 / 20) / 0.3 * 86400 * 0.25
    first, last = (brentq(lambda x: streeter_phelps(x) - 5, lowest_at, end) for end in (0, 200_000))
    assert (verdict.met, verdict.share_met, verdict.checkpoint) == (False, 0, None)
    assert verdict.margin == pytest.approx(streeter_phelps(lowest_at) - 5, abs=0.005)
    assert verdict.at_m == pytest.approx(lowest_at, rel=0.05)
    assert verdict.missed_m == pytest.approx(last - first, rel=0.005)


def test_cases_count_by_their_weights_and_checkpoints_by_themselves():
    states = [Cases.of(sag(bod), f"BOD {bod}", weight) for bod, weight in ((5, 0.5), (20, 0.3), (18, 0.2))]
    (verdict,) = verdicts(states, ["A", "B"])
    assert (verdict.checkpoint, verdict.case, verdict.share_met) == ("B", "BOD 20", 0.5)
    assert verdicts(states, ["A"])[0].met
    assert not verdicts(states, [])
    limits, worst, shares = at_each_checkpoint(states, "do", True)
    assert worst == pytest.approx(streeter_phelps(np.array([1000, 50_000])), abs=0.005)
    assert (limits.tolist(), shares.tolist()) == ([5, 5], [1, 0.5])


def test_a_standard_that_is_just_reached_is_met():
    (verdict,) = verdicts([Cases.of(sag(least=sag().values["do"].min() + 1e-7))])
    assert (verdict.met, verdict.margin, verdict.missed_m) == (True, 0, 0)
