"""Synthetic seasonal rivers."""

import numpy as np

from tests.support.rivers import inflow, placed, single, trapezoid, treatable
from wla_model import Seasonal
from wla_model.allocation.quick_loss import QuickLoss
from wla_model.allocation.seasonal import SeasonalProblem

POND = {"evaporation_mm": [60, 80, 120, 200, 300, 400, 420, 380, 280, 180, 100, 60], "infiltration_mm": 10}


def finished(steps):
    """What a generator returns."""
    try:
        while True:
            next(steps)
    except StopIteration as done:
        return done.value


def prepared(project, study=None):
    return finished(QuickLoss.prepare(SeasonalProblem(project, study or Seasonal(id="s"))))


def with_flows(project, days, seed=0, start="2024-01-01", node="top"):
    """A headwater whose flow wanders from day to day, around a yearly cycle."""
    random, top = np.random.default_rng(seed), project.nodes[node]
    swing = 0.4 * np.cos(np.arange(days) / 58) + np.convolve(
        random.normal(0, 0.08, days + 9), np.ones(10), "valid"
    )
    rows = list(enumerate((top.inflow.flow_m3s * np.exp(swing)).tolist()))
    timeline = {"start_date": start, "duration_days": days, "initial": "steady", "interpolation": "step"}
    return project.put(top.changed(inflow=top.inflow.changed(series={"flow_m3s": rows}))).changed(
        timeline=timeline
    )


def salty(days=91, seed=0, limit=560):
    """Two outfalls with ponds, which together are a fifth of the river."""
    outfalls = [
        placed("A", 5000, **inflow(1.5, tds=2500), pond=POND),
        placed("B", 30_000, **inflow(1, tds=4000), pond=POND | {"construction_per_km2": 3}),
    ]
    more = {
        "outfalls": outfalls,
        "checkpoints": [placed("C1", 25_000), placed("C2", 58_000)],
        "rates": {"dispersion": 30},
    }
    project = single(
        60_000, 10, {"tds": 300}, trapezoid(15, kind="uniform"), standards={"tds": {"max": limit}}, **more
    )
    return with_flows(project, days, seed)


def sagging(days=120):
    """Oxygen, with treatment of BOD and ammonium at one outfall and a pond at the other, as the water warms."""
    curve = [[0.2, 1], [0.5, 3], [0.8, 4]]
    works = treatable("Works", 2000, 0.5, 250, curve, quality={"bod": 250, "do": 2, "nh4": 25})
    works["removal"]["nh4"] = {"cost": [[0, 0], [0.9, 2]]}
    more = {
        "outfalls": [works, placed("Farm", 20_000, **inflow(0.4, bod=120, do=3), pond=POND)],
        "checkpoints": [placed("C1", 30_000), placed("C2", 60_000)],
        "conditions": {"series": {"temperature_c": [[0, 10], [40, 18], [80, 26]]}},
        "rates": {"sod_g_m2_day": 1, "bod_source_mg_l_day": 0.2},
        "standards": {"do": {"min": 7}},
    }
    return with_flows(single(60_000, 10, {"bod": 2, "do": 8}, trapezoid(15, kind="uniform"), **more), days)
