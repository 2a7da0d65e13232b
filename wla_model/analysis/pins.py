"""Pins: solutions that the user keeps under a name, with the run that they belong to."""

from collections.abc import Iterable, Sequence
from itertools import count
from typing import NamedTuple

from wla_model.allocation.solution import FIGURES, Solution
from wla_model.optimizers.run import Clock, Run
from wla_model.project.model import Project
from wla_model.project.problems import InputError
from wla_model.project.studies import Study

LONGEST_NAME = 80

_BY_HAND = "This allocation was set by hand. The study only judged it, and searched for nothing."


class Pin(NamedTuple):
    """One of a run's `pins`."""

    run: Run
    solution: Solution

    @property
    def name(self) -> str:
        """What the user calls it."""
        return self.solution.label or ""


def pins_of(runs: Iterable[Run]) -> list[Pin]:
    """All the pins, run after run."""
    return [Pin(run, solution) for run in runs for solution in run.pins]


def alike(one: Solution, other: Solution) -> bool:
    """Whether two solutions have the outfalls do the same."""
    parts = ("removal", "effluent", "plants", "by_scenario", "schedule")
    return all(getattr(one, part) == getattr(other, part) for part in parts)


def _with_pins(runs: Sequence[Run], run: Run, pins: Iterable[Solution]) -> list[Run]:
    return [run.model_copy(update={"pins": tuple(pins)}) if one is run else one for one in runs]


def pinned(runs: Sequence[Run], run: Run, solution: Solution, name: str) -> list[Run]:
    """The runs with a solution pinned to one of them. A name that is taken gets a number."""
    taken, stem = {pin.name.casefold() for pin in pins_of(runs)}, name[: LONGEST_NAME - 5]
    names = (stem if number == 1 else f"{stem} ({number})" for number in count(1))
    free = next(name for name in names if name.casefold() not in taken)
    return _with_pins(runs, run, [*run.pins, solution.model_copy(update={"label": free})])


def unpinned(runs: Sequence[Run], pin: Pin) -> list[Run]:
    """The runs without a pin."""
    return _with_pins(runs, pin.run, (one for one in pin.run.pins if one is not pin.solution))


def renamed(runs: Sequence[Run], pin: Pin, name: str) -> list[Run]:
    """The runs with another name on a pin. Raises `InputError` if it is empty, too long or taken."""
    name = " ".join("".join(letter if letter.isprintable() else " " for letter in name).split())
    if not 0 < len(name) <= LONGEST_NAME:
        raise InputError(f"A pin's name must have from 1 to {LONGEST_NAME} characters.")
    if any(
        one.name.casefold() == name.casefold() for one in pins_of(runs) if one.solution is not pin.solution
    ):
        raise InputError(f"Another pin is named '{name}'.")
    new = pin.solution.model_copy(update={"label": name})
    return _with_pins(runs, pin.run, (new if one is pin.solution else one for one in pin.run.pins))


def run_by_hand(project: Project, study: Study, solution: Solution) -> Run:
    """A run of one allocation, to hold the pin of a trial that has no run on today's river."""
    axes = [FIGURES[key] for key in solution.objectives]
    return Clock(project, study).record(
        axes, [solution], evaluations=1, complete=True, by_hand=True, warnings=[_BY_HAND]
    )
