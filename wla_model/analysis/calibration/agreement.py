"""Observed against simulated values, and how well they agree."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wla_model.analysis.calibration.surveys import river_during, samples_of, surveys_of
from wla_model.project.calibration import Agreement
from wla_model.project.checks import require_sound
from wla_model.project.model import Project
from wla_model.project.problems import InputError
from wla_model.quality.results import Simulation
from wla_model.quality.river import simulate

FLOW = "flow_m3s"
_FLOW_GAP = 0.2  # of the measured flow


class Pair(NamedTuple):
    """One measured value, and the simulated one at its place. A non-detect is `below` its `observed` limit."""

    observation: str
    survey: str
    held_out: bool
    key: str
    observed: float
    below: bool
    simulated: float


def agreement(pairs: Sequence[Pair], survey: str | None) -> Agreement:
    """RMSE, bias and the Nash-Sutcliffe efficiency of the detected values among some pairs of one result."""
    detected = np.array([(one.observed, one.simulated) for one in pairs if not one.below]).reshape(-1, 2)
    observed, errors = detected[:, 0], detected[:, 1] - detected[:, 0]
    figures = {}
    if len(errors):
        figures = {"rmse": float(np.sqrt(np.mean(errors**2))), "bias": float(errors.mean())}
        if np.ptp(observed) > 1e-9 * max(observed.max(), 1e-9):
            figures["nse"] = float(1 - np.mean(errors**2) / observed.var())
    counts = {"count": len(errors), "non_detects": len(pairs) - len(errors)}
    return Agreement(key=pairs[0].key, survey=survey, held_out=pairs[0].held_out, **counts, **figures)


@dataclass(frozen=True, eq=False)
class Comparison:
    """Each survey's simulated river, and the pairs of all surveys."""

    project: Project
    simulations: Mapping[str, Simulation]

    @cached_property
    def pairs(self) -> list[Pair]:
        """Survey after survey. What the river does not carry has none."""
        return [
            Pair(sample.id, name, survey.held_out, key, *reading, abs(results[key]))
            for name, survey in surveys_of(self.project).items()
            for sample in samples_of(self.project, name)
            for key, reading in sample.readings().items()
            if key in (results := self.simulations[name].checkpoints[sample.id])
        ]

    @cached_property
    def keys(self) -> list[str]:
        """The results that have pairs, oxygen first."""
        found = {one.key for one in self.pairs}
        return [key for key in dict.fromkeys(("do", *self.project.constituents(), FLOW)) if key in found]

    @cached_property
    def statistics(self) -> tuple[Agreement, ...]:
        """For each result, fitted and then held out: all those surveys together, and each if there are several."""
        rows = []
        for key in self.keys:
            for held_out in (False, True):
                pairs = [one for one in self.pairs if one.key == key and one.held_out == held_out]
                names = dict.fromkeys(one.survey for one in pairs)
                rows += [agreement(pairs, None)] if len(names) > 1 else []
                rows += [agreement([one for one in pairs if one.survey == name], name) for name in names]
        return tuple(rows)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What could not be compared, and the surveys whose measured flows are not the model's."""
        measured = {key for sample in self.project.observations for key in sample.readings()}
        found = [
            f"{self.project.variable(key).label} was measured, but no source carries it, so it is left out."
            for key in sorted(measured - set(self.keys))
        ]
        flows = (one for one in self.pairs if one.key == FLOW)
        off = {
            one.survey: one for one in flows if abs(one.simulated - one.observed) > _FLOW_GAP * one.observed
        }
        found += [
            f"Survey '{name}' measured {one.observed:.3g} m³/s at '{one.observation}', where the model has "
            f"{one.simulated:.3g} m³/s. Give the survey its own inflows."
            for name, one in off.items()
        ]
        return tuple(found)


@contextmanager
def during(survey: str) -> Iterator[None]:
    """Say in a refusal which survey's river it is about."""
    try:
        yield
    except InputError as refusal:
        problems = (replace(one, message=f"In survey '{survey}': {one.message}") for one in refusal.problems)
        raise InputError(problems) from None


def compare_observations(project: Project) -> Comparison:
    """Simulate the river during each survey, with the project's rates as they are. Raises `InputError`."""
    require_sound(project)
    simulations = {}
    for name, survey in surveys_of(project).items():
        river = river_during(project, name, survey)
        with during(name):
            simulations[name] = simulate(river)
    return Comparison(project, simulations)
