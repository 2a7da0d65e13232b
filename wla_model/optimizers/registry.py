"""Finds the method for a study. Each is imported when it is first used."""

import importlib
from collections import deque
from collections.abc import Iterator, Sequence
from functools import partial

from wla_model.allocation.solution import Solution
from wla_model.optimizers.run import Run, Snapshot
from wla_model.project.margins import guarded
from wla_model.project.model import Project
from wla_model.project.problems import InputError, error
from wla_model.project.studies import LeastCost, SearchStudy, Seasonal, Study


def start(project: Project, study: Study | str | None = None) -> Iterator[Snapshot]:
    """Run a study, and yield its progress. To stop is to stop iterating.

    Raises `InputError`, or `InfeasibleError` if no allocation does what the study asks.
    """
    study = chosen_study(project, study)
    project = guarded(project, study)
    if isinstance(study, SearchStudy) and study.method != "exact":
        from wla_model.optimizers.searching import run_search

        method = getattr(importlib.import_module(f"wla_model.optimizers.{study.method}"), study.method)
        yield from run_search(
            project, study, partial(method, settings=getattr(study, study.method), seed=study.seed)
        )
    elif isinstance(study, Seasonal):
        from wla_model.optimizers.seasonal import run_seasonal

        yield from run_seasonal(project, study)
    else:
        from wla_model.optimizers.exact.driver import run_exact

        yield from run_exact(project, study)


def chosen_study(
    project: Project, study: Study | str | None = None, method: str | None = None, seed: int | None = None
) -> Study:
    """A study, or the project's of that name, or its only one; with another method or seed if given."""
    if not isinstance(study, Study):
        names = list(project.studies.ids)
        if study not in names and (study is not None or len(names) != 1):
            wrong = "Name a study" if study is None else f"There is no study '{study}'"
            raise InputError(f"{wrong}. The project has {', '.join(map(repr, names)) or 'none'}.")
        study = project.studies[study or names[0]]
    if method is not None:
        study = study.changed(method=method)
    return (
        study.changed(seed=seed) if seed is not None and isinstance(study, SearchStudy | Seasonal) else study
    )


def optimize(
    project: Project, study: Study | str | None = None, *, method: str | None = None, seed: int | None = None
) -> Run:
    """Run a study to its end. Raises as `start` does."""
    return deque(start(project, chosen_study(project, study, method, seed)), maxlen=1)[0].result()


def evaluate(project: Project, study: Study | str | None, removal: Sequence[float | str]) -> Solution:
    """A study's figures for one allocation, from the full simulation.

    `removal` has a fraction for each cost curve, outfall after outfall, or the name of a plant option.
    """
    study = chosen_study(project, study)
    project = guarded(project, study)
    if isinstance(study, SearchStudy):
        from wla_model.allocation.search import RiverSearch

        search = RiverSearch(project, study)
        return search.solutions(search.decisions.parse(removal)[None], full=True)[0]
    if isinstance(study, LeastCost):
        from wla_model.optimizers.exact.least_cost import LeastCostWork

        work = LeastCostWork(project, study)
        return work.solution(work.decisions.parse(removal))
    raise InputError(
        error(study.ref, "it does not choose one removal for each outfall, so none can be evaluated.")
    )
