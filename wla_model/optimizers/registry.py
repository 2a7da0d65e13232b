"""Finds the method for a study. Each is imported when it is first used."""

import importlib
from collections import deque
from collections.abc import Iterator
from functools import partial

from wla_model.optimizers.run import Run, Snapshot
from wla_model.project.model import Project
from wla_model.project.studies import SearchStudy, Study


def start(project: Project, study: Study) -> Iterator[Snapshot]:
    """Run a study, and yield its progress. To stop is to stop iterating.

    Raises `InputError`, or `InfeasibleError` if no allocation does what the study asks.
    """
    if isinstance(study, SearchStudy) and study.method != "exact":
        from wla_model.optimizers.searching import run_search

        method = getattr(importlib.import_module(f"wla_model.optimizers.{study.method}"), study.method)
        yield from run_search(
            project, study, partial(method, settings=getattr(study, study.method), seed=study.seed)
        )
    else:
        from wla_model.optimizers.exact.driver import run_exact

        yield from run_exact(project, study)


def finish(snapshots: Iterator[Snapshot]) -> Run:
    """Let a run go to its end."""
    return deque(snapshots, maxlen=1)[0].result()
