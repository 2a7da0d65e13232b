import numpy as np
import pytest

from tests.support.rivers import placed, single
from wla_model import InputError, River, simulate
from wla_model.project.settings import Conditions
from wla_model.quality.formulas import saturation


def coefficients(depth=2.0, speed=0.25, **more):
    channel = {"kind": "measured", "depth_m": depth, "area_m2": 10 / speed}
    return River(single(channel=channel, **more)).medium.coefficients


def test_saturation_is_that_of_the_published_tables():
    celsius = np.array([0.0, 10, 20, 30])
    assert saturation(Conditions(), celsius) == pytest.approx([14.62, 11.29, 9.09, 7.56], abs=0.005)
    assert saturation(Conditions(salinity_g_l=35), celsius)[2] == pytest.approx(7.40, abs=0.01)
    assert saturation(Conditions(elevation_m=1000), celsius)[2] == pytest.approx(9.092 * 0.8852, abs=0.001)
    maeda = Conditions(saturation_formula="maeda", salinity_g_l=10)
    assert saturation(maeda, celsius)[1] == pytest.approx(1.43 * (8.0197 - 6.07 * 0.08319), abs=1e-4)


@pytest.mark.parametrize(
    ("formula", "depth", "speed", "rate"),
    [
        ("oconnor_dobbins", 4.0, 0.25, 0.245625),
        ("churchill", 1.0, 1.0, 5.026),
        ("owens_gibbs", 0.5, 0.25, 7.5761),
        ("automatic", 4.0, 0.25, 0.245625),
        ("automatic", 1.0, 1.0, 5.026),
        ("automatic", 0.5, 0.25, 7.5761),
    ],
)
def test_reaeration_within_each_formulas_range(formula, depth, speed, rate):
    found = coefficients(depth, speed, rates={"reaeration": formula})
    assert found.reaeration == pytest.approx(rate, rel=1e-4)
    assert not list(found.warnings())


def test_wind_adds_to_a_formula_but_not_to_a_given_rate():
    windy = {"conditions": {"wind_m_s": 4}}
    assert coefficients(4.0, **windy).reaeration == pytest.approx(0.245625 + 0.7832 / 4)
    assert coefficients(rates={"reaeration": 1}, **windy).reaeration == pytest.approx(1)


SHEAR = (9.80665 * 1e-4) ** 0.5  # 1 m deep and 20 m wide, at 0.5 m/s


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("seo_cheong", 5.915 * SHEAR * 20**0.62 * (0.5 / SHEAR) ** 1.428),
        ("fischer_1967", 200 * SHEAR),
        ("fischer_1979", 0.011 * 100 / SHEAR),
        ("mcquivey_keefer", 290),
    ],
)
def test_dispersion(formula, expected):
    assert coefficients(1.0, 0.5, rates={"dispersion": formula}).dispersion == pytest.approx(expected)


def test_a_formula_outside_its_range_is_named_with_the_reach():
    rates = {"reaeration": "churchill", "dispersion": "fischer_1967", "fischer_m": 10}
    said = " ".join(item.message for item in coefficients(rates=rates).warnings())
    assert "Reach 'R': at 2 m and 0.25 m/s it is outside the range of the Churchill" in said
    assert "Fischer (1967) dispersion formula is meant for an m of 50 to 700" in said
    high = simulate(single(weirs=[placed("Dam", 10, height_m=30)]))
    assert any("Weir 'Dam': it falls" in item.message for item in high.warnings)


def test_a_dispersion_formula_needs_a_slope():
    with pytest.raises(InputError, match="Reach 'R': the Seo-Cheong dispersion formula needs a slope"):
        simulate(single(fall=0.0, rates={"dispersion": "seo_cheong"}))
