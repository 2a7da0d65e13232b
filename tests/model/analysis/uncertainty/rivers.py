"""Synthetic rivers with uncertain inputs."""

import numpy as np

from tests.support.rivers import placed, single
from wla_model.project.uncertainty import Uncertainty


def given(of, key, sd=None, **more):
    return {"of": of, "key": key, "sd": sd} | more


def uncertain(project, *inputs, samples=40, seed=1):
    return project.changed(uncertainty=Uncertainty().changed(inputs=inputs, samples=samples, seed=seed))


def mixing(limit=300, **more):
    """9 m³/s with 200 mg/L of dissolved solids meet 1 m³/s with 1,000, and make 280."""
    data = {
        "flow": 9.0,
        "quality": {"tds": 200},
        "outfalls": [placed("Mill", 30_000, flow_m3s=1, quality={"tds": 1000})],
        "checkpoints": [placed("Above", 10_000), placed("Below", 60_000)],
        "standards": {"tds": {"max": limit}},
        "options": {"refinement": 0.1},
    }
    return single(**data | more)


def sagging(**more):
    data = {
        "quality": {"bod": 2, "do": 8.5},
        "outfalls": [placed("Mill", 5000, flow_m3s=0.5, quality={"bod": 300, "do": 2})],
        "checkpoints": [placed("C", 40_000)],
        "standards": {"do": {"min": 5.5}},
    }
    return single(**data | more)


def assert_same(one, other):
    assert one.failures == other.failures
    for name in ("draws", "values", "met", "margins"):
        np.testing.assert_array_equal(getattr(one, name), getattr(other, name))
    assert (one.chances, one.ranking) == (other.chances, other.ranking)
