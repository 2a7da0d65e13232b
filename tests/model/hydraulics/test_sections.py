import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wla_model.hydraulics.sections import critical_depth, depth_above_weir, normal_depth

flows = st.floats(-6, 5).map(lambda power: 10**power)
shapes = st.tuples(st.floats(0, 2000), st.floats(0, 50)).filter(lambda shape: max(shape) >= 0.01)


@given(flows, shapes, st.floats(0.005, 0.3), st.floats(1e-7, 0.2))
def test_normal_depth_carries_the_flow_by_mannings_formula(flow, shape, n, slope):
    width, side = shape
    depth = normal_depth(flow, width, side, n, slope)
    area = width * depth + side * depth**2
    radius = area / (width + 2 * depth * np.hypot(1, side))
    assert area * radius ** (2 / 3) * slope**0.5 / n == pytest.approx(flow, rel=1e-10)


@given(flows, shapes)
def test_the_froude_number_is_one_at_critical_depth(flow, shape):
    width, side = shape
    depth = critical_depth(flow, width, side)
    area = width * depth + side * depth**2
    assert flow / area / np.sqrt(9.80665 * area / (width + 2 * side * depth)) == pytest.approx(1, rel=1e-9)


@given(st.floats(0.5, 500), st.floats(0, 4))
def test_a_weir_passes_the_flow_free_or_drowned(flow, tail):
    head = depth_above_weir(flow, tail, 2.0, 17.0) - 2
    drowning = (max(tail - 2, 0) / head) ** 1.5
    assert 17 * head**1.5 * (1 - drowning) ** 0.385 == pytest.approx(flow, rel=1e-8)
