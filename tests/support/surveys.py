"""Synthetic surveys, drawn from rivers whose rates are known."""

import numpy as np

from tests.support.rivers import single
from wla_model import load_example
from wla_model.analysis.calibration.agreement import compare_observations
from wla_model.project.calibration import Calibration
from wla_model.project.observations import Observation
from wla_model.project.validation import validated

OXYGEN_SCATTER, SHARE_SCATTER = 0.2, 0.1

PLAIN_TRUTH = {"bod_decay_per_day": 0.45, "reaeration": 0.9}
CREEK_TRUTH = {"bod_decay_per_day": 0.45, "reaeration_factor": 0.85, "sod_g_m2_day": 1.2}


def set_up(project, rates=(), **surveys):
    """A project that is to fit some rates, each a key or the fields of a free rate."""
    rates = [{"rate": rate} if isinstance(rate, str) else rate for rate in rates]
    return project.changed(calibration=validated(Calibration, {"rates": rates, "surveys": surveys}))


def noisy(random, key, value):
    if key == "do":
        return max(float(value + random.normal(0, OXYGEN_SCATTER)), 0.0)
    return float(value * random.lognormal(0, SHARE_SCATTER))


def sample(name, survey, reach, at_m, values, limits=None):
    below = {key: limit for key, limit in (limits or {}).items() if values[key] < limit}
    quality = {key: value for key, value in values.items() if key not in below}
    return Observation(id=name, survey=survey, reach=reach, at_m=at_m, quality=quality, below=below)


def sag(at_m, bod_decay_per_day, reaeration):
    """Streeter and Phelps's BOD and oxygen in `single`."""
    days, decay = at_m / 0.25 / 86400, bod_decay_per_day
    left, aired = np.exp(-decay * days), np.exp(-reaeration * days)
    return {
        "bod": float(20 * left),
        "do": float(9 - decay * 20 / (reaeration - decay) * (left - aired) - aired),
    }


def plain(seed=None, count=12, limits=None, rates=tuple(PLAIN_TRUTH)):
    """One reach with wrong rates, and samples from the closed form: exact, or noisy if there is a seed."""
    random, samples = np.random.default_rng(seed), []
    for number, at_m in enumerate(np.linspace(4000, 96_000, count).tolist()):
        values = sag(at_m, **PLAIN_TRUTH)
        if seed is not None:
            values = {key: noisy(random, key, value) for key, value in values.items()}
        samples.append(sample(f"S{number}", "June", "R", at_m, values, limits))
    return set_up(single(rates={"bod_decay_per_day": 0.2, "reaeration": 2.0}).put(*samples), rates)


def resampled(project, truth, seed, limits=None, decimals=2):
    """The project with its samples of BOD and oxygen drawn anew from the river that has the true rates."""
    random, samples = np.random.default_rng(seed), []
    simulations = compare_observations(project.changed(rates=project.rates.changed(**truth))).simulations
    for old in project.observations:
        exact = simulations[old.survey].checkpoints[old.id]
        values = {key: round(noisy(random, key, exact[key]), decimals) for key in ("bod", "do")}
        samples.append(sample(old.id, old.survey, old.reach, old.at_m, values, limits))
    return project.put(*samples)


def creek(seed):
    """The Mill Creek example. With the seed 1 it is the example itself."""
    return resampled(load_example("mill-creek"), CREEK_TRUTH, seed, {"bod": 2.0})
