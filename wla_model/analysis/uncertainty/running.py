"""Runs an ensemble. The draws are made here and the samples kept in order, so every executor gives the same."""

import time
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import closing
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wla_model.allocation.solution import Solution
from wla_model.analysis.choice import STALE, Choice, allocation_in
from wla_model.analysis.uncertainty import executors
from wla_model.analysis.uncertainty.ensemble import Ensemble, samples_to_rank
from wla_model.analysis.uncertainty.executors import MAX_WORKERS, Batch
from wla_model.analysis.uncertainty.inputs import variates
from wla_model.analysis.uncertainty.sampling import latin_hypercube
from wla_model.analysis.uncertainty.solving import Task, course
from wla_model.hydraulics.arrays import Floats
from wla_model.project.model import Project
from wla_model.project.problems import InputError
from wla_model.project.table import Table
from wla_model.project.wording import counted
from wla_model.quality.river import River

MAX_BYTES = 1e9

_BATCH_S = 0.15
_REASONS = 3


class _Work:
    """Gathers samples in arrays that are made once. An `Ensemble` is a view of their filled rows."""

    def __init__(self, project: Project, solution: Solution | None) -> None:
        removal, effluent = allocation_in(project, solution)
        river, count = River(project), project.uncertainty.samples
        self.given = river.simulate(removal, effluent)
        varied, self.warnings = variates(project)
        if solution and (solution.by_scenario or solution.schedule):
            mean = "effluents over its scenarios" if solution.by_scenario else "removals over its months"
            self.warnings.append(f"The solution is taken at its mean {mean}.")
        if count < (wanted := samples_to_rank(varied)):
            self.warnings.append(
                f"The ranking is rough: {len(varied):,} inputs call for {wanted:,} samples or more."
            )
        keys, stations, places = len(river.keys), len(river.stations.at_m), 1 + len(project.checkpoints)
        each = keys * (4 * stations + places + 8) + 8 * len(varied)
        if count * each > MAX_BYTES:
            raise InputError(
                f"{count:,} samples of this river would take {count * each / 1e9:.2g} GB; the limit is "
                f"{MAX_BYTES / 1e9:g} GB. Take at most {int(MAX_BYTES / each):,} samples."
            )
        bare = project.model_copy(update={"backdrop": None, "notes": "", "observations": Table()})
        self.task = Task(bare, tuple(varied), removal, effluent, course(river.stations))
        self.draws = latin_hypercube(varied, count, project.uncertainty.seed)
        self._arrays: tuple[NDArray[Any], ...] = (
            self.draws,  # the rows of solved samples move up over those that failed
            np.empty((count, keys, stations), np.float32),
            np.empty((count, keys, places), bool),
            np.empty((count, keys)),
        )
        self._solved = self._failed = self._anoxic = 0
        self._reasons: list[str] = []
        self.place = "in this process"

    @property
    def done(self) -> int:
        return self._solved + self._failed

    def parts(self, size: int) -> Iterator[Floats]:
        """The draws that are still to be solved."""
        return (self.draws[at : at + size] for at in range(self.done, len(self.draws), size))

    def add(self, batch: Batch) -> Ensemble:
        """Keep the next samples, and give all so far."""
        for sample in batch:
            if isinstance(sample, str):
                self._failed += 1
                self._reasons += [f"Sample {self.done}: {sample}"] * (self._failed <= _REASONS)
                continue
            for array, row in zip(self._arrays, (self.draws[self.done], *sample[:3]), strict=True):
                array[self._solved] = row
            self._solved, self._anoxic = self._solved + 1, self._anoxic + sample.anoxic
        draws, values, met, margins = (array[: self._solved] for array in self._arrays)
        message = f"{self.done:,} of {len(self.draws):,} samples, {self.place}"
        said = (*self._remarks(), *self.warnings)
        return Ensemble(
            self.given, self.task.varied, draws, values, met, margins, self._failed, said, message
        )

    def _remarks(self) -> Iterator[str]:
        if self._failed:
            yield (
                f"{self._failed:,} of {self.done:,} samples have no solution. They count as missing every "
                "standard, and are not in the bands or the ranking."
            )
            yield from self._reasons
        if self._anoxic:
            yield (
                f"In {self._anoxic:,} of {self.done:,} samples the river runs out of oxygen, which "
                "oxygen-limited kinetics describe better."
            )

    def run(self, workers: int | None, scheduler: str | None) -> Generator[Batch, None, None]:
        """Solve every sample. The first is solved here, and its time says how to share out the rest."""
        started = time.perf_counter()
        first = self.task.solve(self.draws[:1])
        seconds = max(time.perf_counter() - started, 1e-4)
        size = max(int(_BATCH_S / seconds), 1)
        yield first
        if scheduler is not None:
            with executors.cluster(scheduler) as (executor, threads):
                self.place = f"on {counted(threads, 'thread')} of the cluster"
                yield from executors.batches(executor, threads, self.task, self.parts(size))
            return
        workers = workers or executors.workers_for(seconds * len(self.draws))
        if workers > 1:
            try:
                with executors.local_pool(workers) as executor:
                    self.place = f"in {workers} processes"
                    yield from executors.batches(executor, workers, self.task, self.parts(size))
            except (BrokenExecutor, OSError):
                self.place = "in this process"
                self.warnings.append(
                    "A worker process failed, so this one solved the rest. No sample is lost."
                )
        yield from map(self.task.solve, self.parts(size))


def choice_warnings(choice: Choice, *, stale: bool) -> Iterator[str]:
    """How the river that is sampled differs from that of a solution's run."""
    if stale:
        yield STALE
    if choice.run and getattr(choice.run.study, "after_days", None):
        yield "The samples are steady states, but this solution's study judged a day of a time run."


def start_ensemble(
    project: Project,
    solution: Solution | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Generator[Ensemble, None, None]:
    """The ensemble as it grows, under a solution or the current treatment. Close the generator to stop it.

    It runs on as many processes as pay, or on so many `workers`, or on the Dask `scheduler` at that address.
    Raises `InputError`.
    """
    if workers is not None and not 1 <= workers <= MAX_WORKERS:
        raise InputError(f"The number of workers must be from 1 to {MAX_WORKERS}, not {workers}.")
    work = _Work(project, solution)
    with closing(work.run(workers, scheduler)) as batches:
        for batch in batches:
            last = work.add(batch)
            yield last
    if not last.solved:
        raise InputError(f"No sample has a solution. {last.warnings[1]}")


def run_ensemble(
    project: Project,
    solution: Solution | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Ensemble:
    """The whole ensemble; see `start_ensemble`."""
    return deque(start_ensemble(project, solution, workers=workers, scheduler=scheduler), maxlen=1)[0]
