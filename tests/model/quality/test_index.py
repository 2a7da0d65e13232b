from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.rivers import single
from wla_model import simulate
from wla_model.project.index import Falling, Peaked, Threshold
from wla_model.quality.index import aggregate, sub_index, sub_indices


@pytest.mark.parametrize(
    ("curve", "values", "expected"),
    [
        (Falling(scale=20, m=3), [0, 20, 60], [1, 1 / 8, 1 / 64]),
        (Threshold(scale=2), [0, 2, 4], [1, 2 / 7, 17 / 817]),
        (Peaked(scale=1, n=3, p=1, r=0), [0, 0.5, 1, 2], [0, 8 / 19, 1, 32 / 49]),
        (Peaked(scale=75, n=1, p=1, r=0.8), [0, 75, 375], [0.8, 1, 2.8 / 6]),
    ],
)
def test_the_three_shapes_give_the_values_worked_by_fractions(curve, values, expected):
    assert sub_index(curve, np.array(values, dtype=float)) == pytest.approx(expected)


@given(st.lists(st.floats(-290, 0).map(lambda power: 10**power), min_size=1, max_size=9), st.floats(0.05, 5))
def test_the_aggregate_equals_the_formula_in_decimal_arithmetic(parts, k):
    exact = (1 - len(parts) + sum(Decimal(part) ** (-1 / Decimal(k)) for part in parts)) ** -Decimal(k)
    found = aggregate(np.array(parts), k)
    assert found == pytest.approx(float(exact), rel=1e-9, abs=1e-305)
    assert found <= min(parts) * (1 + 1e-12)


def test_the_index_is_a_result_from_five_day_bod_and_the_share_of_saturation():
    result = simulate(single(quality={"bod": 29.2, "do": 4.5, "po4": 0.67, "cod": 500}))
    parts = {key: values[0] for key, values in sub_indices(result.project.index, result.values).items()}
    assert parts == pytest.approx({"bod": 1 / 8, "do": 8 / 19, "po4": 1 / 2})
    assert result.values["wqi"][0] == pytest.approx((8**2.5 + (19 / 8) ** 2.5 + 2**2.5 - 2) ** -0.4)


def test_curves_can_be_replaced_or_left_out_and_no_oxygen_gives_zero():
    index = {
        "curves": {"bod": {"kind": "none"}, "do": {"kind": "none"}, "cod": {"kind": "threshold", "scale": 50}}
    }
    assert simulate(single(quality={"bod": 9, "cod": 50}, index=index)).values["wqi"][0] == pytest.approx(
        2 / 7
    )
    assert simulate(single(quality={"bod": 200, "do": 0})).values["wqi"][0] == pytest.approx(0)
    assert "wqi" not in simulate(single(quality={"cod": 50})).values
