"""The robust model of Maeda (2002), chapters 5 and 6."""

from collections.abc import Iterator
from functools import cached_property
from typing import NoReturn

import numpy as np

from wla_model.allocation.effluents import Effluents
from wla_model.allocation.scenarios import Case, probabilities, river_under
from wla_model.allocation.shortfall import at_best
from wla_model.allocation.solution import Solution
from wla_model.hydraulics.arrays import Floats
from wla_model.optimizers.exact.base import NO_STANDARD, ExactWork
from wla_model.optimizers.exact.guards import Guard, Relaxed, Strict, bindings
from wla_model.optimizers.exact.programme import Answer, Solving
from wla_model.project.model import Project
from wla_model.project.problems import InputError, error, warning
from wla_model.project.studies import Robust, ScenarioStudy
from wla_model.quality.response import Response
from wla_model.quality.river import River

LOAD, SPREAD, VIOLATION, SURPLUS = FOUR = ("load_g_s", "spread_g_s", "expected_violation", "expected_surplus")


class ScenarioWork(ExactWork):
    """Gives each scenario's effluents their columns, and each of the four objectives one in `figures`."""

    def __init__(self, project: Project, study: ScenarioStudy) -> None:
        super().__init__(project, study, study.exact)
        self._where, self._chances = study.where, probabilities(project)
        self._effluents = effluents = Effluents(project)
        self.warnings += effluents.warnings
        unlikely = [item for item in project.scenarios if item.probability == 0]
        if unlikely and not study.one_allocation:
            text = (
                "its probability is 0, so only strict checkpoints limit its effluents. They are no optimum."
            )
            self.warnings += [warning(item.ref, text) for item in unlikely]
        sets = 1 if study.one_allocation else len(self._chances)
        self._own = self.programme.columns(
            np.tile(effluents.lower, sets), np.tile(effluents.upper, sets)
        ).reshape(sets, -1)
        self._columns = np.broadcast_to(self._own, (len(self._chances), len(effluents.levers)))
        self.cases: list[Case] = []
        self._guards: list[tuple[Strict, Relaxed]] = []
        self._strict: list[Response] = []
        self.figures: dict[str, int] = {}

    def prepare(self, share: float) -> Iterator[None]:
        """Solve each scenario's flow and response, as that share of the progress."""
        programme = self.programme
        for scenario, columns in zip(self.linear.scenarios, self._columns, strict=True):
            case = Case(self.linear, scenario, self._where, self._effluents.levers)
            if not len(case.strict) + len(case.relaxed):
                raise InputError(error(self.ref, NO_STANDARD))
            strict, relaxed = case.responses()
            self.cases.append(case)
            self._strict.append(strict)
            self._guards.append(
                (
                    Strict(programme, case.strict, strict, columns, everywhere=False),
                    Relaxed(programme, case.relaxed, relaxed, columns, everywhere=case.sites.everywhere),
                )
            )
            self.progress = share * len(self.cases) / len(self._chances)
            self.message = f"Scenario {len(self.cases)} of {len(self._chances)}"
            yield
        self.warnings += self.cases[0].sites.warnings
        self._define_figures()
        self.message = "Solving"

    def _define_figures(self) -> None:
        programme, chances = self.programme, self._chances
        shares = chances if len(self._own) > 1 else np.ones(1)
        loads = programme.columns(0 * shares, np.inf)
        programme.rows(np.column_stack([self._own, loads]), np.append(self._effluents.load, -1.0), 0.0, 0.0)
        load, spread = programme.define(loads, shares), int(programme.columns(0.0, np.inf)[0])
        apart, ones = programme.columns(0 * shares, np.inf), np.ones(len(shares))
        for sign in (1, -1):
            programme.rows(np.column_stack([loads, load * ones, apart]), [sign, -sign, -1], -np.inf, 0.0)
        programme.rows(
            np.column_stack([apart, spread * ones]), np.column_stack([shares, -ones]), -np.inf, 0.0
        )
        self.unsteadiness = programme.define(apart, shares)
        relaxed = [guard for _, guard in self._guards]
        counts = [len(guard.violations) for guard in relaxed]
        violation = programme.define(
            np.concatenate([guard.violations for guard in relaxed]), np.repeat(chances, counts)
        )
        # Surplus is the violation less the signed deviation, which is linear.
        slopes = np.array([guard.slopes() @ guard.standards.weight for guard in relaxed]) * chances[:, None]
        constant = chances @ [guard.constant @ guard.standards.weight for guard in relaxed]
        slopes = slopes if len(self._own) > 1 else slopes.sum(axis=0)
        surplus = programme.define([violation, *self._own.ravel()], [1.0, *-slopes.ravel()], -float(constant))
        self.figures = dict(zip(FOUR, (load, spread, violation, surplus), strict=True))
        self.effort = programme.define(self._own, np.tile(self._effluents.effort, len(self._own)))

    @cached_property
    def _full(self) -> list[River]:
        """Each scenario's oxygen-limited river, if the kinetics are such."""
        return [river_under(self.limited, case.scenario) for case in self.cases] if self.limited else []

    def solution(self, settings: Floats, label: str | None = None) -> Solution:
        """The figures for each scenario's effluents, from the full simulation."""
        effluents, chances, pairs = (
            self._effluents,
            self._chances,
            list(zip(self.cases, settings, strict=True)),
        )
        loads = settings @ effluents.load
        apart = loads - chances @ loads
        largest, violation, surplus = np.array([case.judged(row) for case, row in pairs]).T
        values = chances @ loads, np.abs(chances * apart).max(), chances @ violation, chances @ surplus
        measures = {"deviation_g_s": float(np.sqrt(chances @ apart**2))}
        if any(len(case.strict) for case in self.cases):
            measures["largest_violation"] = round(float(largest.max()), 7)
        if self._full:
            found = [case.judged(row, river) for (case, row), river in zip(pairs, self._full, strict=True)]
            measures["limited_expected_violation"] = float(chances @ [item[1] for item in found])
            if "largest_violation" in measures:
                measures["limited_violation"] = round(max(item[0] for item in found), 7)
        return Solution(
            objectives={key: round(float(value), 7) for key, value in zip(FOUR, values, strict=True)},
            measures={key: round(value, 7) for key, value in measures.items()},
            effluent=effluents.described(
                np.clip(chances @ settings, settings.min(axis=0), settings.max(axis=0))
            ),
            by_scenario={case.scenario.id: effluents.described(row) for case, row in pairs},
            label=label,
        )

    def solved(self, answer: Answer, label: str | None = None) -> Solution:
        """The solution in an answer, with its binding places."""
        settings = np.clip(answer.values[self._columns], self._effluents.lower, self._effluents.upper)
        pairs = zip(self.cases, self._guards, strict=True)
        guards: dict[Guard, str | None] = {guard: case.scenario.id for case, both in pairs for guard in both}
        return self.solution(settings, label).model_copy(update={"bindings": bindings(answer, guards)})

    def refuse_strict(self) -> NoReturn:
        """Raise `InfeasibleError` for the scenario that misses a strict standard by most."""
        best = self._effluents.best
        values = [
            at_best(case.strict, response, self._effluents.lower, self._effluents.upper)
            for case, response in zip(self.cases, self._strict, strict=True)
        ]
        missed = [
            case.strict.missed(row).max(initial=-np.inf) for case, row in zip(self.cases, values, strict=True)
        ]
        worst = int(np.argmax(missed))
        closest = self.solution(np.tile(best, (len(self.cases), 1)), "Full treatment")
        self.refuse(self.cases[worst].strict, values[worst], closest, self.cases[worst].scenario.id)


class RobustWork(ScenarioWork):
    """Minimizes -load + lambda x spread + omega x violation."""

    objectives = ("weighted",)

    def __init__(self, project: Project, study: Robust) -> None:
        super().__init__(project, study)
        self._weights = {LOAD: -1.0, SPREAD: study.spread_weight, VIOLATION: study.violation_weight}

    def optimum(self) -> Solving:
        """Solve, once prepared. Among the optima, it takes a steady one that asks for little aeration."""
        weighted = self.programme.define(
            [self.figures[key] for key in self._weights], list(self._weights.values())
        )
        return (
            yield from self.programme.solve_then(weighted, 1.0, {self.unsteadiness: 1.0, self.effort: 1e-4})
        )

    def work(self) -> Iterator[None]:
        """See `ExactWork`."""
        yield from self.prepare(0.7)
        answer = yield from self.optimum()
        if answer is None:
            self.refuse_strict()
        solution = self.solved(answer, "Robust")
        total = sum(weight * solution.objectives[key] for key, weight in self._weights.items())
        self.solutions.append(solution.changed(objectives={"weighted": total} | solution.objectives))
