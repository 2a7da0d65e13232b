"""The mass balance, and the deficit by cause."""

import numpy as np
import pytest

from tests.support.rivers import inflow, placed, single
from wla_model import River, load_example

DAYS = 100_000 / 0.25 / 86400


def test_the_balance_gives_each_process_its_closed_form():
    rates = {
        "bod_decay_per_day": 0.3,
        "bod_settling_per_day": 0.1,
        "sod_g_m2_day": 1,
        "nitrification_per_day": 0.2,
    }
    balance = River(single(quality={"bod": 20, "nh4": 2, "do": 8}, rates=rates)).balance()
    gone, nitrified = 200 * (1 - np.exp(-0.4 * DAYS)), 20 * (1 - np.exp(-0.2 * DAYS))
    expected = {"Headwaters and tributaries": 200, "BOD oxidation": -0.75 * gone, "Settling": -0.25 * gone}
    assert balance["bod"].terms == pytest.approx(expected | {"Outlets": gone - 200})
    assert balance["no3"].terms["Nitrification"] == pytest.approx(nitrified)
    assert balance["do"].terms["Nitrification"] == pytest.approx(-4.57 * nitrified)
    assert balance["do"].terms["Sediment demand"] == pytest.approx(-20 * 100_000 / 86400)


def test_each_cause_of_the_deficit_has_its_closed_form():
    rates = {"bod_decay_per_day": 0.3, "reaeration": 0.8, "sod_g_m2_day": 1, "nitrification_per_day": 0.2}
    outfall = placed("D", 0, **inflow(1, bod=100, do=2, nh4=10))
    project = single(
        flow=9,
        quality={"bod": 3, "do": 8.5},
        rates=rates | {"photosynthesis_mg_l_day": 0.2},
        outfalls=[outfall],
    )
    causes = {cause.label: cause.mg_l for cause in River(project).deficit_causes("R", 100_000)}
    air = np.exp(-0.8 * DAYS)

    def sag(rate):
        return rate / (0.8 - rate) * (np.exp(-rate * DAYS) - air)

    assert causes == pytest.approx(
        {
            "D": 10 * sag(0.3) + 0.7 * air,
            "Background": 2.7 * sag(0.3) + 0.45 * air,
            "Nitrification": 4.57 * sag(0.2),
            "Sediment demand": 0.5 / 0.8 * (1 - air),
            "Net photosynthesis": -0.2 / 0.8 * (1 - air),
        }
    )


@pytest.mark.parametrize("days", [None, 1.0])
@pytest.mark.parametrize("limited", [False, True])
def test_the_causes_add_up_and_only_outfalls_above_take_part(limited, days):
    project = load_example("weir-island").changed(
        options={"oxygen_limited": limited}, timeline={"step_hours": 4}
    )
    river = River(project.changed(rates=project.rates.changed(dispersion=0)), days)
    causes, place = river.deficit_causes("North arm", 9000), river.simulate().checkpoints["North"]
    assert sum(cause.mg_l for cause in causes) == pytest.approx(place["do_saturation"] - place["do"])
    assert [cause.label for cause in causes if cause.ref] == ["Town works"]
    assert 0 < causes[-1].mg_l < 0.5


@pytest.mark.parametrize("days", [None, 3.0])
def test_more_outfalls_than_are_solved_at_once_each_get_their_part(days):
    outfalls = [placed(f"D{number}", 0, **inflow(0.01, bod=1 + number, do=9)) for number in range(70)]
    causes = River(single(outfalls=outfalls), days).deficit_causes("R", 50_000)
    assert [cause.mg_l / causes[0].mg_l for cause in causes[:70]] == pytest.approx(range(1, 71))


@pytest.mark.parametrize("dispersion", [0, 30])
def test_an_outfalls_part_is_what_goes_when_it_is_clean(dispersion):
    project = load_example("mill-creek")
    river = River(project.changed(rates=project.rates.changed(dispersion=dispersion)))
    before = river.simulate()
    clean = river.simulate(effluent={"Paper mill": {"bod": 0, "do": before.values["do_saturation"][0]}})
    for reach in (project.reaches["Upper creek"], project.reaches["Lower creek"]):
        for at_m in (reach.length_m / 2, reach.length_m):  # at the end, it is the water that arrives
            station = river.stations.nearest(reach.id, at_m)
            gain = clean.values["do"][station] - before.values["do"][station]
            assert river.deficit_causes(reach.id, at_m)[0].mg_l == pytest.approx(gain)
