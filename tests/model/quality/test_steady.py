import numpy as np
import pytest

from tests.support import quality_peers as peers
from tests.support.rivers import inflow, placed, single
from wla_model import InputError, River, simulate

DAYS = 100_000 / 0.25 / 86400  # to cross the standard reach


def test_the_sag_is_streeter_and_phelps_at_every_station():
    assert peers.sag() < 1e-10
    assert peers.sag(0.4, 0.4) < 1e-6


def test_the_nitrogen_chain_is_its_closed_form():
    assert peers.nitrogen_chain() < 1e-10


@pytest.mark.parametrize("dispersion", [40.0, 400.0, 20_000.0])
def test_every_process_with_dispersion_solves_the_boundary_value_problem(dispersion):
    assert peers.with_dispersion(dispersion) < 1e-6


@pytest.mark.parametrize(
    "error",
    [peers.behind_a_dam, peers.oxygen_limited, lambda r: peers.diffuse(6, r), lambda r: peers.diffuse(-6, r)],
    ids=["backwater", "oxygen-limited", "diffuse inflow", "diffuse loss"],
)
def test_the_default_grid_is_enough_and_refining_it_converges_at_second_order(error):
    coarse, fine = error(1), error(4)
    assert coarse < 0.005
    assert np.log(coarse / fine) / np.log(4) == pytest.approx(2, abs=0.1)


def test_each_first_order_constituent_decays_at_its_own_rate_and_temperature():
    rates = {
        "po4_loss_per_day": 0.1,
        "tss_settling_m_day": 0.6,
        "cod_decay_per_day": 0.2,
        "coliform_decay_per_day": 0.9,
    }
    at_25 = {"po4": 0.1 * 1.024**5, "tss": 0.3 * 1.024**5, "cod": 0.2 * 1.047**5, "coliform": 0.9 * 1.047**5}
    at_25 |= {"tds": 0, "dye": 0.15 * 1.1**5, "salt": 0}
    substances = [{"id": "dye", "decay_per_day": 0.15, "theta": 1.1}, {"id": "salt"}]
    project = single(
        quality=dict.fromkeys(at_25, 50), rates=rates, substances=substances, own={"temperature_c": 25}
    )
    end = simulate(project).at(-1)
    assert {key: end[key] for key in at_25} == pytest.approx(
        {key: 50 * np.exp(-k * DAYS) for key, k in at_25.items()}
    )
    assert not end.keys() & {"bod", "do", "nh4", "no3"}


def test_the_oxygen_rates_follow_temperature():
    factors = {"bod_decay_per_day": 1.047, "bod_settling_per_day": 1.024, "reaeration": 1.024}
    factors |= {"sod_g_m2_day": 1.06, "nitrification_per_day": 1.083}
    more = {"quality": {"bod": 8, "nh4": 1, "do": 8}}
    cold = single(rates=dict.fromkeys(factors, 0.4), own={"temperature_c": 8}, **more)
    scaled = single(rates={key: 0.4 * theta**-12 for key, theta in factors.items()}, **more)
    assert simulate(cold).at(-1) == pytest.approx(simulate(scaled).at(-1))


def test_five_day_bod_is_scaled_and_missing_oxygen_is_saturated():
    outfall = placed(
        "D", 0, flow_m3s=10, quality={"bod5": 20}, bod_ratio=2, removal={"bod": {"current": 0.25}}
    )
    found = simulate(single(outfalls=[outfall], checkpoints=[placed("C", 0)])).checkpoints["C"]
    assert (found["flow_m3s"], found["bod"], found["do"]) == pytest.approx((20, 25, 8.5))


def test_an_outfall_has_a_station_above_and_below_and_a_checkpoint_there_reads_the_mixture():
    outfall = placed("D", 50_000, **inflow(10, tds=300))
    result = simulate(single(quality={"tds": 100}, outfalls=[outfall], checkpoints=[placed("C", 50_000)]))
    assert result.values["tds"][result.stations.at_m == 50_000] == pytest.approx([100, 200])
    assert result.checkpoints["C"]["tds"] == pytest.approx(200)


def test_a_weir_divides_the_deficit():
    weir = placed("W", 50_000, height_m=3, width_m=20)
    result = simulate(single(weirs=[weir], rates={"reaeration": 0.8}))
    above, below = 9 - result.values["do"][result.stations.at_m == 50_000]
    feet = (3 + (10 / 34) ** (2 / 3) - 2) / 0.3048
    assert above / below == pytest.approx(1 + 0.116 * 1.25 * 0.9 * feet * (1 - 0.034 * feet) * 1.92)


def test_anoxia_shows_as_zero_with_a_warning_unless_the_kinetics_are_limited():
    project = single(quality={"bod": 80, "do": 8}, rates={"reaeration": 0.6})
    linear = simulate(project)
    assert linear.values["do"].min() == 0
    assert "Reach 'R': it runs out of oxygen from" in linear.warnings[0].message
    limited = simulate(project.changed(options={"oxygen_limited": True}))
    assert limited.values["do"].min() > 0.1
    assert not limited.warnings


@pytest.mark.parametrize(
    ("removal", "message"),
    [
        ({"X": {"bod": 0.5}}, "outfall 'X', which does not exist"),
        ({"D": {"bod": 50}}, "Outfall 'D': the removal of 'bod' must be from 0 to 1"),
        ({"D": {"bod": float("nan")}}, "must be from 0 to 1"),
        ({"D": {"tss": 0.5}}, "'tss' is not simulated"),
    ],
)
def test_an_impossible_allocation_is_refused(removal, message):
    with pytest.raises(InputError, match=message):
        River(single(outfalls=[placed("D", 0, **inflow(1, bod=9))])).simulate(removal)
