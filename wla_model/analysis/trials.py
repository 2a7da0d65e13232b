"""Allocations that are set by hand, judged as a study judges its own."""

from collections import deque
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from wla_model.allocation.decisions import Decisions
from wla_model.allocation.effluents import Effluents
from wla_model.allocation.load_equity import LoadEquity
from wla_model.allocation.places import Standards, sites
from wla_model.allocation.solution import ByOutfall, Solution
from wla_model.analysis.handles import EffluentHandle, Handle, PlantHandle
from wla_model.analysis.yardstick import BY_HAND, Yardstick, removals_under
from wla_model.hydraulics.arrays import Floats
from wla_model.optimizers.exact.robust import ScenarioWork
from wla_model.project.margins import guarded
from wla_model.project.model import Project
from wla_model.project.studies import (
    LeastCost,
    LoadEquityStandard,
    MaxLoad,
    MultiPollutant,
    Robust,
    ScenarioStudy,
    SearchStudy,
    Study,
)
from wla_model.quality.kinetics import PARENTS
from wla_model.quality.response import Lever
from wla_model.quality.river import River

TRIAL = "Trial"


class Trials:
    """What a study lets each outfall do, and the figures of any such allocation. Raises `InputError`.

    The river is the study's: with its margins, on its day, and linear for an exact method. `known` saves
    solving it again, if it is that one.
    """

    def __init__(self, project: Project, study: Study, known: River | None = None) -> None:
        self.project, self.study = project, study
        seen, days = guarded(project, study), getattr(study, "after_days", None)
        seen = seen.linearised() if study.method == "exact" else seen
        fits = known is not None and known.project is seen and known.after_days == days
        self._river = known if known and fits else River(seen, days)
        self._sites = sites(self._river, study.where)
        self._standards = Standards.at(self._river, self._sites, self._river.keys)
        self.handles = {Lever(one.outfall.id, one.key, one.sets_effluent): one for one in self._handles()}
        self._yardstick = Yardstick(self._river, study, self._keys, index=isinstance(study, MultiPollutant))
        today = self._yardstick.measured(self._current())
        shown = (key for key in ("cost", "performance", "wqi", "inequity") if key in today.measures)
        self.today = today.changed(objectives={key: today.measures[key] for key in shown})

    @property
    def _keys(self) -> set[str]:
        """The constituents whose treatment counts."""
        if isinstance(self.study, LeastCost):
            watched = self._standards.places.keys()
            return set(watched).union(*(PARENTS.get(key, ()) for key in watched))
        return set(self._river.keys) if isinstance(self.study, MultiPollutant) else {"bod", "nh4"}

    def _handles(self) -> Iterator[Handle]:
        for item in Decisions(self.project, self._keys).items:
            outfall = self.project.outfalls[item.outfall]
            for key, shares in zip(item.keys, item.removals, strict=True):
                ends = float(shares.min()), float(shares.max())
                if item.options:
                    yield PlantHandle(outfall, key, *ends, decision=item)
                else:
                    yield Handle(outfall, key, *ends, item.step)

    def _current(self) -> Solution:
        river, removed = self._river, removals_under(self.project, None)
        below = river.readout.saturation(river.medium)[river.readout.below_outfalls].tolist()
        saturation = dict(zip(self.project.outfalls.ids, below, strict=True))
        removal: ByOutfall = {}
        effluent: ByOutfall = {}
        for (name, key, sets_effluent), handle in self.handles.items():
            share, raw = removed[name].get(key, 0.0), handle.outfall.concentration(key)
            if not sets_effluent:
                removal.setdefault(name, {})[key] = share
            if sets_effluent or isinstance(self.study, LoadEquityStandard):
                left = saturation[name] if raw is None and key == "do" else (raw or 0.0) * (1 - share)
                effluent.setdefault(name, {})[key] = left
        return Solution(objectives={}, removal=removal, effluent=effluent)

    def start(self, solution: Solution | None) -> Solution:
        """An allocation with a value at every handle: the solution's, or else today's."""
        solution = solution or self.today

        def filled(today: ByOutfall, given: ByOutfall) -> ByOutfall:
            return {
                name: {key: given.get(name, {}).get(key, value) for key, value in own.items()}
                for name, own in today.items()
            }

        effluent = filled(self.today.effluent, solution.effluent)
        scenarios = self.project.scenarios.ids if isinstance(self.study, ScenarioStudy) else ()
        return Solution(
            objectives={},
            removal=filled(self.today.removal, solution.removal),
            effluent=effluent,
            by_scenario={name: filled(effluent, solution.by_scenario.get(name, {})) for name in scenarios},
            plants=solution.plants,
        )

    def _settings(self, solution: Solution) -> Floats:
        return np.array([handle.value(solution) for handle in self.handles.values()])

    def _missed(self, solution: Solution) -> dict[str, float]:
        if not len(self._standards):
            return {}
        missed = self._standards.missed(self._yardstick.watched(solution, self._standards.places))
        return {"largest_violation": round(max(float(missed.max()), 0.0), 7)}

    def _own_figures(self, solution: Solution) -> tuple[dict[str, float], dict[str, float]]:
        """Of a measured allocation: the study's objectives, and the measures that are the study's own."""
        keys = ["cost"]
        if isinstance(self.study, SearchStudy):
            keys += ["inequity", "wqi" if isinstance(self.study, MultiPollutant) else "performance"]
        objectives = {key: solution.measures[key] for key in keys if key in solution.measures}
        return {"cost": 0.0} | objectives, self._missed(solution) if isinstance(self.study, LeastCost) else {}

    def judged(self, allocation: Solution) -> Solution:
        """An allocation that came from `start` and the handles, with all its figures."""
        solution = self._yardstick.measured(allocation)
        objectives, own = self._own_figures(solution)
        measures = {key: value for key, value in (solution.measures | own).items() if key not in objectives}
        return solution.model_copy(update={"objectives": objectives, "measures": measures, "label": TRIAL})


class _LoadTrials(Trials):
    """Of the largest load: the handles are effluents."""

    @cached_property
    def _effluents(self) -> Effluents:
        return Effluents(self.project)

    def _handles(self) -> Iterator[Handle]:
        found = self._effluents
        for lever, low, high in zip(found.levers, found.lower.tolist(), found.upper.tolist(), strict=True):
            yield EffluentHandle(self.project.outfalls[lever.outfall], lever.key, low, high)

    def _own_figures(self, solution: Solution) -> tuple[dict[str, float], dict[str, float]]:
        return {"load_g_s": float(self._settings(solution) @ self._effluents.load)}, self._missed(solution)


class _ScenarioTrials(_LoadTrials):
    """Of a robust study. Its scenarios are solved when the first allocation is judged."""

    @cached_property
    def _work(self) -> ScenarioWork:
        assert isinstance(self.study, ScenarioStudy)
        work = ScenarioWork(guarded(self.project, self.study), self.study)
        deque(work.prepare(1.0), maxlen=0)
        return work

    def _own_figures(self, solution: Solution) -> tuple[dict[str, float], dict[str, float]]:
        rows = [[own[name][key] for name, key, _ in self.handles] for own in solution.by_scenario.values()]
        found, study = self._work.solution(np.array(rows)), self.study
        objectives = found.objectives
        if isinstance(study, Robust):
            terms = [objectives[key] for key in ("load_g_s", "spread_g_s", "expected_violation")]
            weighted = float(np.dot(terms, [-1.0, study.spread_weight, study.violation_weight]))
            objectives = {"weighted": weighted} | objectives
        return objectives, found.measures

    def judged(self, allocation: Solution) -> Solution:
        """The yardstick's performance is of the river as it is drawn, and says nothing of the scenarios."""
        solution = self._yardstick.measured(allocation)
        objectives, own = self._own_figures(solution)
        measures = {key: solution.measures[key] for key in solution.measures.keys() & {"cost", "inequity"}}
        return solution.model_copy(
            update={"objectives": objectives, "measures": measures | own, "label": TRIAL}
        )


class _EquityTrials(Trials):
    """Of load, equity and standard: the handles are BOD removals, and effluent oxygen where that is free."""

    @cached_property
    def _choice(self) -> LoadEquity:
        assert isinstance(self.study, LoadEquityStandard)
        return LoadEquity(self._river, self.study)

    def _handles(self) -> Iterator[Handle]:
        choice = self._choice
        ranges = np.column_stack([choice.lower, choice.upper, choice.step]).tolist()
        for lever, numbers in zip(choice.levers, ranges, strict=True):
            kind = EffluentHandle if lever.sets_effluent else Handle
            yield kind(self.project.outfalls[lever.outfall], lever.key, *numbers)

    def _own_figures(self, solution: Solution) -> tuple[dict[str, float], dict[str, float]]:
        lowest = float(self._yardstick.watched(solution, {"do": self._sites.stations}).min())
        figures = self._choice.figures(self._settings(solution)) | {"do_standard": lowest}
        return {
            key: figures[key] for key in ("removal_difference", "do_standard", self._choice.load_key)
        }, figures


def trials_for(project: Project, study: Study = BY_HAND, known: River | None = None) -> Trials:
    """The trials of any study but a seasonal one. Raises `InputError` if it has nothing to choose."""
    kinds = ((ScenarioStudy, _ScenarioTrials), (MaxLoad, _LoadTrials), (LoadEquityStandard, _EquityTrials))
    return next((made for kind, made in kinds if isinstance(study, kind)), Trials)(project, study, known)
