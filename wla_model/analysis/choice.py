"""Finds the allocation that a permit, an ensemble or a report is about."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from wla_model.allocation.solution import ByOutfall, Solution
from wla_model.analysis.compromise import COMPROMISE, front_of, landmarks
from wla_model.optimizers.run import Run
from wla_model.project.model import Project
from wla_model.project.problems import InputError

CURRENT = "Current treatment"
STALE = "The river has changed since this run."


class Choice(NamedTuple):
    """A solution with its name and its run, or with neither the current treatment."""

    name: str = CURRENT
    solution: Solution | None = None
    run: Run | None = None


def allocation_in(
    project: Project, solution: Solution | None, scenario: str | None = None
) -> tuple[ByOutfall, ByOutfall]:
    """What still applies of a solution, whose outfalls and constituents may have gone since its run."""
    if solution is None:
        return {}, {}
    keys = project.constituents()
    removal, effluent = (
        {
            name: {key: value for key, value in values.items() if key in keys}
            for name, values in part.items()
            if name in project.outfalls
        }
        for part in (solution.removal, solution.by_scenario.get(scenario or "", solution.effluent))
    )
    return removal, effluent


def varies(solution: Solution) -> bool:
    """Whether the scenarios have effluents of their own, so that the solution's are only the expected ones."""
    return any(
        not math.isclose(
            value, solution.effluent.get(name, {}).get(key, math.inf), rel_tol=1e-6, abs_tol=1e-6
        )
        for effluent in solution.by_scenario.values()
        for name, values in effluent.items()
        for key, value in values.items()
    )


def _plain(name: str) -> str:
    return " ".join(name.casefold().replace("-", " ").split())


def _named(run: Run) -> list[Choice]:
    """A run's solutions that have names, with the one to take by default first."""
    marks = {} if run.by_hand else landmarks(front_of(run), run.axes)
    found = [Choice(name, run.solutions[marks[name]], run) for name in sorted(marks, key=COMPROMISE.__ne__)]
    labelled = (*run.pins, *run.references)
    return found + [Choice(item.label, item, run) for item in labelled if item.label]


def choose(runs: Sequence[Run], which: str | None = None) -> Choice:
    """The solution of that name in the last run that has one, or that number in the last run.

    By default it is the last run's compromise or only solution, and without runs the current treatment.
    """
    runs = [run for run in runs if run.solutions]
    named = [choice for run in reversed(runs) for choice in _named(run)]
    if which is None:
        return named[0] if named else Choice()
    if found := next((choice for choice in named if _plain(choice.name) == _plain(which)), None):
        return found
    if _plain(which) in ("current", _plain(CURRENT)):
        return Choice()
    count = len(runs[-1].solutions) if runs else 0
    if which in map(str, range(1, count + 1)):
        return Choice(f"Solution {which}", runs[-1].solutions[int(which) - 1], runs[-1])
    names = ", ".join(map(repr, dict.fromkeys(["current", *(choice.name for choice in named)])))
    raise InputError(f"There is no solution {which!r}. Use {names}{f', or 1 to {count}' if count else ''}.")
