import numpy as np
import pytest

from tests.support import flow_peers as peers
from tests.support.rivers import placed, single, trapezoid
from wla_model import simulate

needs_profiles = pytest.mark.skipif(not peers.PROFILES.is_dir(), reason="the public profiles are not at hand")


@pytest.mark.parametrize(
    ("control", "slope"), [(5, 4e-4), (0.9, 4e-4), (2, 0), (3, -1e-4)], ids=["M1", "M2", "H2", "A2"]
)
def test_profiles_agree_with_a_runge_kutta_integration_and_converge_at_second_order(control, slope):
    errors = [peers.against_runge_kutta(control, slope, refinement) for refinement in (1, 4)]
    assert errors[0] < 2e-4
    assert np.log(errors[0] / errors[1]) / np.log(4) == pytest.approx(2, abs=0.15)


@needs_profiles
def test_backwater_and_drawdown_agree_with_rivr():
    assert peers.against_rivr("M1") < 1e-4
    # Its steps of 10 ft are too long where the drawdown is steep.
    assert peers.against_rivr("M2", beyond_ft=200) < 2e-3


@needs_profiles
@pytest.mark.parametrize(("name", "n"), [("long", 0.033), ("undulating", 0.03)])
def test_profiles_over_an_uneven_bed_agree_with_macdonalds(name, n):
    assert peers.against_swashes(name, n) < 1e-3


def test_a_looped_network_agrees_with_swmms_dynamic_wave(tmp_path):
    depth, flow = peers.against_swmm(peers.looped_network(), tmp_path)
    assert depth < 0.01
    assert flow < 0.005


def test_a_weir_holds_the_depth_that_its_formula_gives_and_backs_water_up():
    checkpoints = [placed("far", 0), placed("near", 14_000), placed("below", 15_000)]
    weir = placed("W", 15_000, height_m=3, width_m=20)
    result = simulate(single(20_000, 20, None, trapezoid(20), 12, weirs=[weir], checkpoints=checkpoints))
    normal = simulate(single(20_000, 20, None, trapezoid(20, kind="uniform"), 12)).values["depth_m"][0]
    above = result.at(result.stations.checkpoints["below"] - 1)
    assert above["depth_m"] == pytest.approx(3 + (20 / 1.7 / 20) ** (2 / 3))
    assert normal + 1.5 < result.checkpoints["near"]["depth_m"] < above["depth_m"]
    assert [result.checkpoints[name]["depth_m"] for name in ("far", "below")] == pytest.approx(
        [normal] * 2, abs=1e-4
    )


def test_a_steep_reach_runs_at_normal_depth_until_it_meets_the_pool_and_says_so():
    more = {"checkpoints": [placed("rapid", 500), placed("pool", 1990)]}
    result = simulate(single(2000, 20, None, trapezoid(10, n=0.02), 60, 4, **more))
    normal = simulate(single(2000, 20, None, trapezoid(10, n=0.02, kind="uniform"), 60)).values["depth_m"][0]
    assert result.checkpoints["rapid"]["depth_m"] == pytest.approx(normal)
    assert result.checkpoints["pool"]["depth_m"] == pytest.approx(3.7, abs=0.01)
    assert any(item.code == "supercritical" and item.element == "R" for item in result.warnings)


def test_a_control_below_critical_depth_is_a_free_fall():
    result = simulate(single(5000, 20, None, trapezoid(10), 2, 0.1))
    assert result.values["depth_m"][-1] == pytest.approx((4 / 9.80665) ** (1 / 3))
    assert "free_fall" in [item.code for item in result.warnings]


def test_rating_curves_give_depth_velocity_and_travel_time():
    channel = {"kind": "rating", "velocity_coefficient": 0.2, "velocity_exponent": 0.5}
    channel |= {"depth_coefficient": 0.5, "depth_exponent": 0.25}
    end = simulate(single(34_560, 16, None, channel)).at(-1)
    assert (end["depth_m"], end["velocity_m_s"], end["travel_days"]) == pytest.approx((1, 0.8, 0.5))
    assert end["level_m"] == pytest.approx(1)
