"""What is drawn from a seasonal solution: its months, its saving, its map in time, and its policies."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from wla_model.allocation.solution import DIVERTED, Schedule, Solution
from wla_model.hydraulics.arrays import Floats
from wla_model.optimizers.run import Run
from wla_model.project.margins import guarded
from wla_model.project.model import Project
from wla_model.project.problems import InputError
from wla_model.project.studies import Seasonal
from wla_model.quality.results import Stations

if TYPE_CHECKING:
    from wla_model.allocation.seasonal import SeasonalProblem

MIN_YEARS = 4
"""A policy has three coefficients, so with fewer years it is just their mean."""


def by_month(schedule: Schedule, outfall: str, key: str) -> tuple[Floats, Floats]:
    """The mean and the standard deviation of a removal in each month of the year; NaN where there is none."""
    shares, in_year = np.array(schedule.removal[outfall][key]), schedule.months.in_year
    groups = [shares[in_year == month] for month in range(12)]
    rows = [
        (group.mean(), group.std(ddof=len(group) > 1)) if len(group) else (np.nan, np.nan) for group in groups
    ]
    return np.array(rows)[:, 0], np.array(rows)[:, 1]


class Saving(NamedTuple):
    """A seasonal solution beside its run's constant removals."""

    constant: Solution | None  # the cheapest that has no more loss
    money: float | None  # what that one costs more
    same_budget: Solution  # the best that costs no more
    loss_avoided: float


def saving(run: Run, solution: Solution) -> Saving | None:
    """What seasonality saves, or None if the run has no constant removal to compare with yet."""
    cost, loss = solution.objectives["cost"], solution.objectives["loss"]
    figures = [
        (item.objectives["cost"], item.objectives["loss"], row) for row, item in enumerate(run.references)
    ]
    cheaper = [(other, row) for price, other, row in figures if price <= cost * (1 + 1e-9)]
    if not cheaper:
        return None
    other, row = min(cheaper)
    price, match = min(
        ((price, row) for price, other, row in figures if other <= loss * (1 + 1e-4)), default=(None, 0)
    )
    constant, money = (None, None) if price is None else (run.references[match], price - cost)
    return Saving(constant, money, run.references[row], other - loss)


class Policy(NamedTuple):
    """In one month of the year: removal = own x the outfall's load + river x the load just above it + constant.

    The loads are the month's means in g/s. `r` is the correlation of that with the optimal removals.
    """

    outfall: str
    key: str
    month: int  # 0 is January
    own: float
    river: float
    constant: float
    r: float | None


def fit(removals: Floats, loads: Floats) -> tuple[float, float, float, float | None]:
    """A policy's coefficients and correlation, by least squares, for a row of its two loads for each year."""
    if len(removals) < MIN_YEARS or not np.ptp(removals):
        return 0.0, 0.0, float(removals.mean()), None
    spread = loads.std(axis=0)
    spread[spread <= 1e-9 * np.abs(loads).max(axis=0)] = np.inf  # a load that does not vary explains nothing
    slopes = np.linalg.lstsq((loads - loads.mean(axis=0)) / spread, removals - removals.mean())[0] / spread
    explained = float(np.std(loads @ slopes) / removals.std())
    own, river = slopes.tolist()
    return own, river, float(removals.mean() - loads.mean(axis=0) @ slopes), min(explained, 1.0)


@dataclass(frozen=True, eq=False)
class Examination:
    """A solution simulated again, and then its policies. What is not done yet is None or empty."""

    progress: float
    message: str
    key: str
    stations: Stations
    values: Floats | None = None  # by day and station
    policies: tuple[Policy, ...] = ()
    policy_solution: Solution | None = None

    def field(self, path: Sequence[str]) -> tuple[Floats, Floats, Floats]:
        """The distances in metres along a run of reaches, the days at whose end, and the values by day and place."""
        assert self.values is not None
        index, distance = self.stations.along(path)
        return distance, np.arange(1.0, len(self.values) + 1), self.values[:, index]


def _shares(problem: "SeasonalProblem", schedule: Schedule | None) -> Floats:
    wanted = {(name, key or DIVERTED) for name, key in problem.controls}
    if (
        schedule is None
        or schedule.months != problem.months
        or wanted != {(name, key) for name, rows in schedule.removal.items() for key in rows}
    ):
        raise InputError(
            "The time run or the outfalls have changed since this solution was found. Run the study again."
        )
    return np.array([schedule.removal[name][key or DIVERTED] for name, key in problem.controls]).T


def examine(project: Project, study: Seasonal, solution: Solution) -> Iterator[Examination]:
    """Simulate a solution in full, fit its policies, and simulate those. Raises `InputError`.

    The policies are fed the loads of the solution's own simulation, and kept within each control's range.
    """
    from wla_model.allocation.seasonal import SeasonalProblem

    problem = SeasonalProblem(guarded(project, study), study)
    shares, daily, months = _shares(problem, solution.schedule), problem.daily, problem.months
    readout, river = daily.river.readout, daily.river
    state = Examination(0.0, "Simulating the solution", problem.key, river.stations)
    keys = [key or ("bod" if problem.key == "do" else problem.key) for _, key in problem.controls]
    above, untreated = readout.below_outfalls[daily.rows] - 1, daily.treatment(0 * shares[0])
    values, loads = np.empty((months.days, len(readout.every))), np.zeros((len(months), len(keys), 2))
    for day, (stage, now) in enumerate(daily.states(shares, [problem.key])):
        along = {
            key: np.maximum(readout.read(stage.medium, now, key, readout.every)[:, 0], 0.0)
            for key in {problem.key, *keys}
        }
        values[day], span = along[problem.key], (day, day + 1)
        raw = {
            key: daily.supplies.quality(key, span, stage.medium.coefficients.reach_saturation)
            for key in along
        }
        own = [
            raw[key][at] * untreated.kept[key][row, 0]
            for key, at, row in zip(keys, daily.exchanges, daily.rows, strict=True)
        ]
        passing = [along[key][station] for key, station in zip(keys, above, strict=True)]
        flows = daily.supplies.flows(span)[daily.exchanges], np.abs(readout.flow(stage.medium)[above])
        loads[months.of_day[day]] += (
            np.transpose(np.multiply([own, passing], flows)) / months.lengths[months.of_day[day]]
        )
        if day % 16 == 0:
            yield replace(state, progress=day / months.days / 2)
    policies, followed = _policies(problem, shares, loads)
    state = replace(state, message="Simulating the policies", values=values, policies=policies)
    steps = problem.simulated(followed)
    try:
        while True:
            yield replace(state, progress=(1 + next(steps)) / 2)
    except StopIteration as done:
        yield replace(
            state,
            progress=1.0,
            message="Done",
            policy_solution=problem.solution(followed, done.value, "Policies"),
        )


def _policies(problem: "SeasonalProblem", shares: Floats, loads: Floats) -> tuple[tuple[Policy, ...], Floats]:
    """The policies, and the shares that following them gives."""
    policies, followed, in_year = [], np.empty_like(shares), problem.months.in_year
    for column, (name, key) in enumerate(problem.controls):
        for month in np.unique(in_year).tolist():
            rows = in_year == month
            policy = Policy(name, key or DIVERTED, month, *fit(shares[rows, column], loads[rows, column]))
            followed[rows, column] = loads[rows, column] @ [policy.own, policy.river] + policy.constant
            policies.append(policy)
    return tuple(policies), np.clip(followed, problem.prices.shares[:, 0], problem.prices.shares[:, -1])
