"""What must hold on any network."""

import numpy as np
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

from tests.support.rivers import random_network
from wla_model import InputError, River
from wla_model.quality.response import Lever, Response

seeds = st.integers(0, 10**6)


def river(seed, after_days=None, **more):
    """About one in a hundred has levels that no flow fits, and is refused."""
    try:
        return River(random_network(seed, **more), after_days)
    except InputError as refusal:
        if refusal.problems[0].code not in ("split", "backflow", "overdrawn"):
            raise
        reject()


def raw(river):
    return river.read(river.current, dict.fromkeys(river.keys, river.readout.every))


def test_nearly_every_random_network_has_a_flow_and_the_rest_name_a_reach():
    refused = []
    for seed in range(100, 250):
        try:
            River(random_network(seed))
        except InputError as refusal:
            refused.append(refusal.problems[0])
    assert len(refused) <= 3
    assert all(problem.ref.kind == "reaches" for problem in refused)


@settings(max_examples=120)
@given(seeds)
def test_water_and_mass_balance_and_nothing_is_negative(seed):
    model = river(seed)
    balance, project = model.balance(), model.project
    assert balance["water"].error < 1e-9
    assert balance["tds"].error < 1e-9
    assert max(item.error for item in balance.values()) < 1e-6
    sources = [source for _, source in project.sources() if source.flow_m3s > 0]
    assert sum(value for value in balance["tds"].terms.values() if value > 0) == pytest.approx(
        sum(source.flow_m3s * source.quality["tds"] for source in sources)
    )
    values = raw(model)
    assert min(values[key].min() for key in values if key != "do") >= -1e-12
    salts = [source.quality["tds"] for source in sources]
    assert min(salts) - 1e-6 <= values["tds"].min() <= values["tds"].max() <= max(salts) + 1e-6
    assert all(np.isfinite(array).all() for array in model.simulate().values.values())


@given(seeds, st.sampled_from([None, 1.0]))
def test_limited_oxygen_stays_positive_and_in_balance(seed, days):
    more = {"options": {"oxygen_limited": True}, "rates": {"sod_g_m2_day": 12, "bod_decay_per_day": 3}}
    model = river(seed, days, timeline={"step_hours": 6}, **more)
    assert min(values.min() for values in raw(model).values()) >= -1e-12
    assert max(item.error for item in model.balance().values()) < 1e-6


@given(seeds, st.sampled_from([None, 0.5]))
def test_the_load_response_equals_the_full_simulation(seed, days):
    model, random = river(seed, days, timeline={"step_hours": 3}), np.random.default_rng(seed)
    kinds = ("bod", False), ("nh4", False), ("do", True), ("tss", True)
    levers = [Lever(outfall.id, *kind) for outfall in model.project.outfalls for kind in kinds]
    settings = random.uniform(0, [8 if lever.sets_effluent else 1 for lever in levers])
    given = ({}, {})
    for lever, value in zip(levers, settings, strict=True):
        given[lever.sets_effluent].setdefault(lever.outfall, {})[lever.key] = value
    full = model.simulate(*given).values
    quick = Response.of(model, levers, dict.fromkeys(model.keys, model.readout.every))(settings)
    assert np.maximum(quick, 0) == pytest.approx(np.concatenate([full[key] for key in model.keys]), abs=1e-7)
