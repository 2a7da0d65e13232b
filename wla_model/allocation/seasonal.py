"""The seasonal problem of Kerachian and Karamouz: what may be chosen each month, its cost, and its loss."""

from collections.abc import Generator, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wla_model.allocation.decisions import Decision, Genes, has, on_curve
from wla_model.allocation.places import Standards, sites
from wla_model.allocation.ponds import least_area, storage
from wla_model.allocation.solution import DIVERTED, Schedule, Solution
from wla_model.hydraulics.arrays import Floats, Indices
from wla_model.project.model import Project
from wla_model.project.problems import InputError, Problem, error, warning
from wla_model.project.studies import Seasonal
from wla_model.project.units import DAY
from wla_model.quality.daily import Control, DailyRiver
from wla_model.quality.kinetics import PARENTS
from wla_model.quality.results import TOLERANCE

WEEK = 7

Levels = NDArray[np.integer[Any]]
"""Numbers of levels, from 0 for the least share."""


class Prices(NamedTuple):
    """What the levels cost a year. Arrays have a row for each control; a treatment's `depth` is 0."""

    shares: Floats  # by level
    costs: Floats  # by level, of a treatment
    days: Floats  # of each month
    inflow: Floats  # by month, in m³, of a pond's outfall
    loss: Floats  # by month, in m
    depth: Floats
    land: Floats  # for each m² of pond


def _judged_key(project: Project, study: Seasonal) -> str:
    limited = [
        key
        for key in project.constituents()
        if any(
            (item := project.standard(key, reach)) and (item.min, item.max) != (None, None)
            for reach in project.reaches
        )
    ]
    if study.constituent in limited or (limited and study.constituent is None):
        return study.constituent or limited[0]
    wanted = f" for '{study.constituent}'" if study.constituent else ""
    raise InputError(error(study.ref, f"the river has no standard{wanted}. Give it one (standards)."))


class SeasonalProblem:
    """Ponds come first among the controls, and then treatments. Raises `InputError`."""

    def __init__(self, project: Project, study: Seasonal) -> None:
        self.project, self.study, self.key = project, study, _judged_key(project, study)
        self.warnings: list[Problem] = []
        self._ponds = {item.id: item.pond for item in project.outfalls if item.pond}
        self._curves = list(self._treatments())
        self.controls = [Control(name, None) for name in self._ponds]
        self.controls += [Control(item.outfall, item.keys[0]) for item in self._curves]
        if not self.controls:
            text = "there is nothing to choose. Give an outfall an evaporation pond, or a treatment with a cost curve."
            raise InputError([error(study.ref, text), *self.warnings])
        self.daily = DailyRiver(project, self.controls)
        self.months, river = self.daily.months, self.daily.river
        chosen = sites(river, study.where)
        self.warnings += chosen.warnings
        standards = Standards.at(river, chosen, [self.key])
        self.standards = standards.only(np.flatnonzero(river.readout.is_mixed(standards.station)))
        if not len(self.standards):
            raise InputError(error(study.ref, f"no standard for '{self.key}' is set where it looks."))
        self.prices = self._prices()
        self.cheapest: Levels = self.prices.costs.argmin(axis=1).astype(np.int8)

    def _treatments(self) -> Iterator[Decision]:
        keys = {self.key, *PARENTS.get(self.key, ())}
        for outfall in self.project.outfalls:
            if outfall.plants and not outfall.pond:
                self.warnings.append(
                    warning(outfall.ref, "its plant options cannot change by month, and are left out.")
                )
            for key, removal in outfall.removal.items():
                if key in keys and not outfall.pond:
                    found = on_curve(outfall, key, removal)
                    if isinstance(found, Decision):
                        yield found
                    elif found.severity == "error":
                        raise InputError(found)
                    else:
                        self.warnings.append(found)

    def _prices(self) -> Prices:
        months, levels, count = self.months, self.study.levels, len(self.controls)
        shares, costs = np.zeros((2, count, levels))
        inflow, loss = np.zeros((2, count, len(months)))
        depth, land = np.zeros((2, count))
        flows = np.array([self.daily.supplies.flows((day, day + 1)) for day in range(months.days)])
        for row, pond in enumerate(self._ponds.values()):
            shares[row], depth[row] = np.linspace(0, pond.max_diverted, levels), pond.depth_m
            inflow[row] = np.bincount(months.of_day, flows[:, self.daily.exchanges[row]]) * DAY
            monthly = (np.array(pond.evaporation_mm)[months.in_year] + pond.infiltration_mm) / 1000
            loss[row] = monthly * months.lengths / months.whole_lengths
            land[row] = pond.construction_per_km2 / 1e6 * self.project.economics.recovery
        for row, item in enumerate(self._curves, len(self._ponds)):
            shares[row] = Genes(*np.array([[item.knots[0], item.knots[-1], item.step]]).T).snap(
                np.linspace(item.knots[0], item.knots[-1], levels)
            )
            costs[row] = np.interp(shares[row], item.knots, item.costs)
        return Prices(np.round(shares, 12), costs, months.lengths.astype(float), inflow, loss, depth, land)

    def periods(self, policy: str) -> Indices:
        """For each month, the period whose removals it takes. The policy "constant" has only one."""
        study, in_year = self.study, self.months.in_year
        kinds = {
            "free": np.arange(len(in_year)),
            "monthly": in_year,
            "seasons": (in_year - study.first_month + 1) % 12 // (12 // study.seasons),
            "constant": 0 * in_year,
        }
        return np.unique(kinds[policy], return_inverse=True)[1]

    def shares(self, levels: Levels) -> Floats:
        """The shares for a row of levels for each month."""
        return self.prices.shares[np.arange(len(self.controls)), levels]

    def simulated(self, shares: Floats) -> Generator[float, None, Floats]:
        """The watched values on each day, from the full simulation. Yields its progress."""
        readout, values = self.daily.river.readout, np.empty((self.months.days, len(self.standards)))
        for day, (stage, state) in enumerate(self.daily.states(shares, [self.key])):
            values[day] = readout.read(stage.medium, state, self.key, self.standards.station)[:, 0]
            if day % 16 == 0:
                yield day / len(values)
        return values

    def weekly_missed(self, values: Floats) -> Floats:
        """By how much each week's mean misses each row; negative on the safe side. Weeks count from day 0."""
        starts = np.arange(0, len(values), WEEK)
        return self.standards.missed(
            np.add.reduceat(values, starts) / np.diff([*starts, len(values)])[:, None]
        )

    def loss(self, values: Floats) -> float:
        """The sum, over weeks and places, of the squared violation."""
        return float((np.maximum(self.weekly_missed(values), 0.0) ** 2).sum(axis=0) @ self.standards.weight)

    def _spells(self, values: Floats) -> dict[str, float]:
        """A day is in violation if any place is, and a spell is a run of such days."""
        worst = self.standards.missed(values).max(axis=1)
        failed = worst > TOLERANCE
        starts = np.flatnonzero(failed & ~np.append(False, failed[:-1]))
        peaks = np.maximum.reduceat(worst, starts) if len(starts) else np.zeros(1)
        return {
            "reliability": 1 - float(failed.mean()),
            "violated_days": float(failed.sum()),
            "spells": float(len(starts)),
            "mean_spell_days": float(failed.sum()) / max(len(starts), 1),
            "mean_spell_peak": float(peaks.mean()),
            "largest_violation": float(peaks.max()),
        }

    def solution(
        self, shares: Floats, values: Floats, label: str | None = None, **measures: float
    ) -> Solution:
        """A row of shares for each month, with the watched values that it gives."""
        prices, weights = self.prices, self.prices.days / self.prices.days.sum()
        removal: dict[str, dict[str, tuple[float, ...]]] = {}
        means: dict[str, dict[str, float]] = {}
        costs = dict.fromkeys((control.outfall for control in self.controls), 0.0)
        areas, volumes = {}, {}
        for row, ((name, key), column) in enumerate(zip(self.controls, shares.T, strict=True)):
            removal.setdefault(name, {})[key or DIVERTED] = tuple(column.tolist())
            mean = min(float(column @ weights), 1.0)
            if key is None:
                inflow = column * prices.inflow[row]
                areas[name] = least_area(inflow, prices.loss[row], prices.depth[row])
                volumes[name] = tuple(np.round(storage(inflow, prices.loss[row], areas[name])).tolist())
                costs[name] += areas[name] * float(prices.land[row])
                means[name] = dict.fromkeys(self._diverted_keys(name), mean)
            else:
                curve = self._curves[row - len(self._ponds)]
                costs[name] += float(np.interp(column, curve.knots, curve.costs) @ weights)
                means.setdefault(name, {})[key] = mean
        schedule = Schedule(
            start=self.months.start, days=self.months.days, removal=removal, pond_m2=areas, storage_m3=volumes
        )
        return Solution(
            objectives={"cost": sum(costs.values()), "loss": self.loss(values)},
            measures=self._spells(values) | measures,
            removal=means,
            costs=costs,
            label=label,
            schedule=schedule,
        )

    def _diverted_keys(self, name: str) -> list[str]:
        return [
            key
            for key in (*PARENTS.get(self.key, ()), self.key)
            if key != "do" and has(self.project.outfalls[name], key)
        ]
