"""NSGA-II (Deb et al. 2002), by pymoo."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.config import Config
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.operators.crossover.pntx import SinglePointCrossover
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.mutation.pm import PM

from wla_model.allocation.decisions import Genes
from wla_model.allocation.search import Search
from wla_model.hydraulics.arrays import Floats
from wla_model.optimizers.front import Front
from wla_model.optimizers.pareto import non_dominated, spread_out
from wla_model.project.methods import Nsga2Settings

Config.warnings["not_compiled"] = False

_CONTINUOUS_BITS = 10
_ARCHIVE = 3  # populations


class _Numbers(Repair):
    """Each gene as a number from 0 to 1, on its steps."""

    def __init__(self, genes: Genes) -> None:
        super().__init__()
        self._genes, self.size = genes, len(genes.lower)
        self._span = np.maximum(genes.upper - genes.lower, 1e-300)

    def encode(self, genes: Floats) -> Any:
        return (genes - self._genes.lower) / self._span

    def decode(self, coded: Any) -> Floats:
        return self._genes.snap(self._genes.lower + coded * self._span)

    def _do(self, _problem: Problem, coded: Any, **_: Any) -> Any:
        return self.encode(self.decode(coded))

    def operators(self, crossover: float, mutation: float) -> dict[str, Any]:
        mutate = PM(eta=10, prob=1.0, prob_var=mutation)
        return {"crossover": SBX(eta=10, prob=crossover), "mutation": mutate, "repair": self}


class _Bits:
    """Each gene as the fewest bits that hold its levels."""

    def __init__(self, genes: Genes) -> None:
        self._numbers = _Numbers(genes)
        levels = 1 + np.round((genes.upper - genes.lower) / np.where(genes.step > 0, genes.step, 1.0))
        bits = np.where(genes.step > 0, np.ceil(np.log2(np.maximum(levels, 2))), _CONTINUOUS_BITS).astype(int)
        bits[0] = max(bits[0], 3 - bits[1:].sum())  # a crossover needs somewhere to cut
        self._gene = np.repeat(np.arange(len(bits)), bits)
        self._worth = np.concatenate([2 ** np.arange(count)[::-1] for count in bits])
        self._first, self._most, self.size = np.cumsum(bits) - bits, 2**bits - 1, int(bits.sum())

    def encode(self, genes: Floats) -> Any:
        whole = np.round(self._numbers.encode(genes) * self._most).astype(int)
        return (whole[:, self._gene] & self._worth) > 0

    def decode(self, coded: Any) -> Floats:
        return self._numbers.decode(np.add.reduceat(coded * self._worth, self._first, axis=1) / self._most)

    def operators(self, crossover: float, mutation: float) -> dict[str, Any]:
        mutate = BitflipMutation(prob=1.0, prob_var=mutation)
        return {"crossover": SinglePointCrossover(prob=crossover), "mutation": mutate}


class _Problem(Problem):
    """A search as pymoo sees it. It keeps the feasible solutions that it has evaluated since `take`."""

    def __init__(self, search: Search, coding: _Numbers | _Bits, objectives: int) -> None:
        super().__init__(n_var=coding.size, n_obj=objectives, n_ieq_constr=1, xl=0.0, xu=1.0)
        self._search, self._coding = search, coding
        self.seen: list[tuple[Floats, Floats]] = []

    def _evaluate(self, coded: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
        genes = self._coding.decode(coded)
        out["F"], out["G"] = objectives, shortfall = self._search.evaluate(genes)
        self.seen.append((genes[shortfall <= 0], objectives[shortfall <= 0]))


def _first_generation(search: Search, settings: Nsga2Settings, seed: int) -> tuple[Floats, Floats]:
    """The population's genes, and all the informed starts."""
    lower, upper, _ = search.genes
    genes = search.genes.snap(
        np.random.default_rng([seed, 1]).uniform(lower, upper, (settings.population, len(lower)))
    )
    if not settings.informed_start or not len(starts := search.starts()):
        return genes, genes[:1]
    objectives, shortfall = search.evaluate(starts)
    feasible = np.flatnonzero(shortfall <= 0)
    best = feasible[non_dominated(objectives[feasible])]
    best = best[spread_out(objectives[best], settings.population * 3 // 4)]
    genes[: len(best)] = starts[best]
    return genes, starts


def nsga2(search: Search, settings: Nsga2Settings, seed: int) -> Iterator[Front]:
    """Yield the front after each generation."""
    coding = _Bits(search.genes) if settings.coding == "binary" else _Numbers(search.genes)
    genes, starts = _first_generation(search, settings, seed)
    objectives, shortfall = search.evaluate(starts)
    problem = _Problem(search, coding, objectives.shape[1])
    problem.seen.append((starts[shortfall <= 0], objectives[shortfall <= 0]))
    mutation = min(1 / coding.size, 0.5) if settings.mutation is None else settings.mutation
    operators = coding.operators(settings.crossover, mutation)
    algorithm = NSGA2(pop_size=settings.population, sampling=coding.encode(genes), **operators)
    algorithm.mating.n_max_iterations = 5  # a small problem soon has no new children to give
    algorithm.setup(problem, termination=("n_gen", settings.generations), seed=seed)
    generation = 0
    while algorithm.has_next():
        algorithm.next()
        generation += 1
        if settings.archive:
            genes, objectives = (np.vstack(part) for part in zip(*problem.seen, strict=True))
        else:
            coded, objectives, shortfall = algorithm.pop.get("X", "F", "CV")
            genes, objectives = coding.decode(coded)[shortfall[:, 0] <= 0], objectives[shortfall[:, 0] <= 0]
        best = non_dominated(objectives)
        if len(best) > _ARCHIVE * settings.population:
            best = best[spread_out(objectives[best], (_ARCHIVE - 1) * settings.population)]
        problem.seen = [(genes[best], objectives[best])]
        progress = generation / settings.generations if algorithm.has_next() else 1.0
        message = f"Generation {generation} of {settings.generations}"
        yield Front(progress, message, algorithm.evaluator.n_eval, *problem.seen[0])
