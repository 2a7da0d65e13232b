"""The time run: quality as it changes, step by step."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wla_model.hydraulics.arrays import Floats
from wla_model.project.constituents import RIVER_RESULTS
from wla_model.project.model import Project
from wla_model.project.problems import InputError, Problem, warning
from wla_model.project.units import DAY
from wla_model.quality.balance import MeanBalance, balances
from wla_model.quality.results import Balance, Simulation
from wla_model.quality.river import River, medium_warnings
from wla_model.quality.stage import Medium, steps_in
from wla_model.quality.supplies import ByOutfall, Treatment
from wla_model.quality.transport import State

MAX_FRAMES = 400
MAX_VALUES = 50_000_000
"""The most numbers that a run keeps for its checkpoints, and again for its frames."""


@dataclass(frozen=True, eq=False)
class History:
    """A time run so far. Checkpoints are kept at every step, and the whole river at some: the frames."""

    project: Project
    progress: float  # from 0 to 1
    days: Floats
    series: Mapping[str, Floats]  # by result, with a row for each of `days` and a column for each checkpoint
    frame_days: Floats
    frames: Sequence[Simulation]
    warnings: tuple[Problem, ...]
    balance: Mapping[str, Balance]  # the mean loads over the run

    def at_checkpoint(self, name: str, key: str) -> Floats:
        """A result at a checkpoint, on each of `days`."""
        return self.series[key][:, list(self.project.checkpoints.ids).index(name)]

    def frame(self, index: int) -> Simulation:
        """The whole river on one of `frame_days`."""
        return self.frames[index]


def simulate_in_time(
    project: Project, removal: ByOutfall | None = None, effluent: ByOutfall | None = None
) -> Iterator[History]:
    """Run the project's `timeline`, and yield the history after each step. Raises `InputError`."""
    timeline = project.timeline
    river, treatment = River(project, timeline.duration_days), Treatment.of(project, removal, effluent)
    steps, readout = steps_in(timeline.duration_days, timeline.step_hours), river.readout
    watched, results = (
        np.array(list(river.stations.checkpoints.values()), dtype=int),
        len(river.keys) + len(RIVER_RESULTS),
    )
    if (steps + 1) * len(watched) * results > MAX_VALUES:
        raise InputError(
            f"The time run would keep over {MAX_VALUES:,} values at its checkpoints. Lengthen the time step."
        )
    stride = -(-steps // int(np.clip(MAX_VALUES // (len(readout.every) * results), 1, MAX_FRAMES)))
    days, frame_days = np.linspace(0, timeline.duration_days, steps + 1), np.empty(steps // stride + 2)
    series: dict[str, Floats] = {}
    frames: tuple[Simulation, ...] = ()
    found: dict[object, Problem] = {}
    state: State | None = None
    mean, medium = MeanBalance(), None
    for step, stage in enumerate(river.stages()):
        if stage.medium is not medium:
            medium = stage.medium
            fixed = readout.hydraulics(medium), medium_warnings(medium)
        before, state = state, stage.advance(treatment, state, river.keys)
        now = readout.simulation(medium, state, *fixed)
        series = series or {key: np.empty((steps + 1, len(watched))) for key in now.values}
        for key, values in now.values.items():
            series[key][step] = values[watched]
        if step % stride == 0 or step == steps:
            frame_days[len(frames)], frames = days[step], (*frames, now)
        for problem in now.warnings:
            dated = (
                replace(problem, message=f"From day {days[step]:.4g}: {problem.message}") if step else problem
            )
            found.setdefault((problem.ref, problem.code, "dispersion" in problem.message), dated)
        if step:
            mean.add(balances(stage, treatment, before, state))
        else:
            found.update(enumerate(_smearing(medium, days[1] * DAY)))
        so_far = {key: values[: step + 1] for key, values in series.items()}
        yield History(
            project,
            step / steps,
            days[: step + 1],
            so_far,
            frame_days[: len(frames)],
            frames,
            tuple(found.values()),
            mean.result(),
        )


def _smearing(medium: Medium, step_s: float) -> Iterator[Problem]:
    """A warning if the scheme spreads a front more than the river does: by U² dt / 2, and up to U dx / 2."""
    flow, own = medium.flow, medium.coefficients.dispersion
    cell = flow.speed * flow.grid.length / 2
    added = flow.speed**2 * step_s / 2 + np.hypot(cell, own) - own
    numerical, physical = (np.average(values, weights=flow.grid.length) for values in (added, own))
    if numerical > physical / 2:
        text = (
            f"The time step spreads fronts and pulses as a dispersion of about {numerical:.3g} m²/s would, "
            f"beside the river's own {physical:.3g} m²/s. A shorter step spreads them less."
        )
        yield warning(None, text, "smearing")
