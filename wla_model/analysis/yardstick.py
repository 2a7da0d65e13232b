"""Works out cost, inequity and performance for any allocation, whether a study found it or not."""

import math
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress

import numpy as np

from wla_model.allocation.decisions import Decisions, has
from wla_model.allocation.equity import Equity
from wla_model.allocation.mean_index import MeanIndex
from wla_model.allocation.solution import ByOutfall, Solution
from wla_model.allocation.violations import Violations
from wla_model.analysis.choice import allocation_in
from wla_model.hydraulics.arrays import Floats
from wla_model.project.elements import Outfall
from wla_model.project.model import Project
from wla_model.project.problems import InputError
from wla_model.project.sources import Plant, Removal
from wla_model.project.studies import CostPerformance, SearchStudy, Study, ViolationStudy
from wla_model.quality.response import Lever, Places
from wla_model.quality.river import River
from wla_model.quality.supplies import Treatment

BY_HAND = CostPerformance(id="By hand")
"""Its settings judge an allocation that no study speaks for."""


def removals_under(project: Project, solution: Solution | None) -> ByOutfall:
    """What every outfall removes of each pollutant that it discharges, also where the solution is silent."""
    removal, effluent = allocation_in(project, solution)

    def removed(outfall: Outfall, key: str) -> float:
        if key in removal.get(outfall.id, {}):
            return removal[outfall.id][key]
        if key in effluent.get(outfall.id, {}) and (raw := outfall.concentration(key)):
            return max(1 - effluent[outfall.id][key] / raw, 0.0)
        return outfall.removal[key].current if key in outfall.removal else 0.0

    keys = [key for key in project.constituents() if key != "do"]
    return {one.id: {key: removed(one, key) for key in keys if has(one, key)} for one in project.outfalls}


def _plant_for(outfall: Outfall, removal: Mapping[str, float], name: str | None) -> Plant | None:
    """The option that removes just this; of several, the one of that name."""
    alike = [
        plant
        for plant in outfall.plants
        if all(abs(plant.removal.get(key, 0.0) - share) < 1e-9 for key, share in removal.items())
    ]
    return min(alike, key=lambda plant: plant.name != name, default=None)


def _on_curve(curve: Removal, share: float) -> float:
    """Beyond its ends a curve gives no cost, but for no treatment at all."""
    shares, costs = np.array(curve.cost).T
    if shares[0] - 1e-9 <= share <= shares[-1] + 1e-9:
        return float(np.interp(share, shares, costs))
    return math.nan if share else 0.0


def _has_price(outfall: Outfall, keys: Collection[str]) -> bool:
    curves = (key for key, curve in outfall.removal.items() if curve.cost and has(outfall, key))
    return bool(outfall.plants) or any(key in keys for key in curves)


def unpriced(project: Project, solution: Solution) -> list[str]:
    """The outfalls whose cost a measured solution leaves out, since no curve or plant option gives it."""
    return [
        outfall.id
        for outfall in project.outfalls
        if outfall.id not in solution.costs and _has_price(outfall, solution.removal.get(outfall.id, ()))
    ]


class Yardstick:
    """Judges by a study's settings, and counts the treatment of the constituents `keys`.

    A figure that the river gives no ground for, such as performance without an oxygen standard, is left out.
    """

    def __init__(self, river: River, study: Study, keys: Collection[str], *, index: bool = False) -> None:
        self.river, self._keys = river, keys
        project = river.project
        try:
            self._levers = Decisions(project, keys).levers
        except InputError:
            self._levers = [
                Lever(one.id, key)
                for one in project.outfalls
                for key in keys
                if key != "do" and has(one, key)
            ]
        basis = (study if isinstance(study, SearchStudy) else BY_HAND).equity_basis
        self._equity = Equity(project, self._levers, basis)
        self._judges: list[Violations | MeanIndex] = []
        with suppress(InputError):
            settings = study if isinstance(study, ViolationStudy) else BY_HAND.changed(where=study.where)
            judge = Violations(river, settings, self._levers)
            if judge.untreated.any() or settings is study is not BY_HAND:  # or else every performance is 1
                self._judges.append(judge)
        with suppress(InputError):
            self._judges += [MeanIndex(river, study)] if index else []

    def watched(self, solution: Solution, places: Places) -> Floats:
        """The values at some places under an allocation, in one row."""
        project = self.river.project
        found = self.river.read(Treatment.of(project, *allocation_in(project, solution)), dict(places))
        return np.concatenate(list(found.values())).T

    def _prices(self, solution: Solution, removal: ByOutfall) -> Iterator[tuple[str, float, Plant | None]]:
        project = self.river.project
        for outfall in (one for one in project.outfalls if _has_price(one, self._keys)):
            own = removal[outfall.id]
            if plant := _plant_for(outfall, own, solution.plants.get(outfall.id)):
                cost = plant.yearly(project.economics.recovery)
            elif outfall.plants:
                cost = math.nan if any(own.values()) else 0.0
            else:
                curves = {key: one for key, one in outfall.removal.items() if one.cost and key in self._keys}
                cost = sum(_on_curve(curve, own[key]) for key, curve in curves.items() if key in own)
            if not math.isnan(cost):
                yield outfall.id, cost, plant

    def measured(self, solution: Solution) -> Solution:
        """The allocation with its costs and plants, and with all its figures as `measures`."""
        removal = removals_under(self.river.project, solution)
        prices = list(self._prices(solution, removal))
        figures = {"cost": sum(cost for _, cost, _ in prices)} if prices else {}
        if self._levers:
            settings = np.array([[removal[lever.outfall][lever.key] for lever in self._levers]])
            figures["inequity"] = float(self._equity(settings)[0])
        for judge in self._judges:
            values = self.watched(solution, judge.places)
            figures |= {judge.key: float(judge.score(values)[0])} | judge.measures(values[0])
        return Solution(
            objectives={},
            measures=figures,
            removal=solution.removal,
            effluent=solution.effluent,
            by_scenario=solution.by_scenario,
            costs={name: cost for name, cost, _ in prices},
            plants={name: plant.name for name, _, plant in prices if plant},
        )
