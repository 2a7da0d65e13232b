"""The genetic algorithm of Kerachian and Karamouz, plain or with a chromosome that grows (SDGA).

A chromosome has a gene for each control in each period, in the order of time. It seeks the least loss within a
budget; of equal losses, the cheaper is the fitter.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from wla_model.allocation.quick_loss import QuickLoss, Scored
from wla_model.allocation.seasonal import Levels
from wla_model.hydraulics.arrays import Flags, Floats, Indices
from wla_model.project.methods import GaSettings


class Best(NamedTuple):
    """The fittest chromosome of a generation. Its figures are for the months that it has."""

    progress: float
    levels: Levels  # by month and control
    cost: float
    loss: float


def from_gray(codes: Levels) -> Levels:
    """The levels of Gray codes of up to four bits, in which neighbouring levels differ in one bit."""
    return codes ^ (codes >> 1) ^ (codes >> 2) ^ (codes >> 3)


def to_gray(levels: Levels) -> Levels:
    """The reverse of `from_gray`."""
    return levels ^ (levels >> 1)


def ranking(scored: Scored, budget: float) -> Indices:
    """The candidates from the fittest: by what they overspend, then by loss, and then by cost."""
    return np.lexsort(
        (scored.cost, scored.loss.astype(np.float32), np.maximum(scored.cost - budget * (1 + 1e-12), 0.0))
    )


def niche_counts(genes: Levels, radius: float) -> Floats:
    """Each chromosome's sum of 1 - d / radius over those within the radius, with each gene scaled by its range."""
    if radius == 0:
        return np.ones(len(genes))
    span = np.ptp(genes, axis=0)
    scaled = genes[:, span > 0] / span[span > 0].astype(np.float32)
    products = np.einsum("ik,jk->ij", scaled, scaled)
    squares = np.diag(products)
    distance = np.sqrt(np.maximum(squares[:, None] + squares - 2 * products, 0.0))
    return np.maximum(1 - distance / radius, 0.0).sum(axis=1)


def children(
    genes: Levels, order: Indices, bits: int, settings: GaSettings, random: np.random.Generator
) -> tuple[Levels, Indices]:
    """The next generation, and each child's two parents. It begins with the fittest distinct ones, unchanged."""
    count, length = genes.shape
    fitness = np.empty(count)
    fitness[order] = np.arange(count, 0, -1)
    fitness /= niche_counts(genes, settings.niche_radius)
    entrants = random.integers(count, size=(count + count % 2, settings.tournament))
    pairs = entrants[np.arange(len(entrants)), fitness[entrants].argmax(axis=1)].reshape(-1, 2)
    cuts = np.where(
        random.random(len(pairs)) < settings.crossover, random.integers(1, max(length, 2), len(pairs)), length
    )
    parents, cuts = np.vstack([pairs, pairs[:, ::-1]])[:count], np.tile(cuts, 2)[:count]
    codes = to_gray(np.where(np.arange(length) < cuts[:, None], genes[parents[:, 0]], genes[parents[:, 1]]))
    chance = min(1 / (length * bits), 0.25) if settings.mutation is None else settings.mutation
    flips = random.choice(codes.size * bits, random.binomial(codes.size * bits, chance), replace=False)
    np.bitwise_xor.at(codes.reshape(-1), flips // bits, (1 << flips % bits).astype(codes.dtype))
    young = from_gray(codes)
    distinct = {genes[row].tobytes(): row for row in order[::-1].tolist()}.values()
    elite = order[np.isin(order, list(distinct))][: max(int(settings.elite * count), 1)]
    young[: len(elite)], parents[: len(elite)] = genes[elite], elite[:, None]
    return young, parents


def _resize(genes: Levels, controls: int, levels: int, random: np.random.Generator) -> None:
    """In each chromosome, move all of one control's levels up a step, and all of another's down.

    A pond's cost follows its fullest run of months, so no change of one gene makes it smaller or uses more of it.
    """
    rows, by_control = np.arange(len(genes)), genes.reshape(len(genes), -1, controls)
    for change in (1, -1):
        chosen = random.integers(controls, size=len(genes))
        by_control[rows, :, chosen] = np.clip(by_control[rows, :, chosen] + change, 0, levels - 1)


def narrowed(periods: Indices, matters: Flags) -> Indices:
    """The periods that hold a month that matters, numbered anew. The others are -1."""
    wanted = np.unique(periods[matters])
    return np.where(np.isin(periods, wanted), np.searchsorted(wanted, periods), -1)


def _steps(periods: Indices, step_months: int | None) -> list[tuple[int, int]]:
    """Each step's months, and the steps that it stands for: one that adds no gene leaves its turn to the last."""
    ends = [*range(step_months or len(periods), len(periods), step_months or 1), len(periods)]
    sizes = [-1, *(int(periods[:months].max()) for months in ends)]
    growing = [
        months
        for months, (before, after) in zip(ends, pairwise(sizes), strict=True)
        if before < after < sizes[-1]
    ]
    return [*((months, 1) for months in growing), (len(periods), len(ends) - len(growing))]


def evolve(
    quick: QuickLoss,
    periods: Indices,
    budget: float,
    settings: GaSettings,
    step_months: int | None,
    starts: Sequence[Levels],
    random: np.random.Generator,
) -> Iterator[Best]:
    """Yield each generation's best. `starts` are levels by month.

    `periods` has one for each month; a month of period -1 has no genes, and takes the cheapest levels.
    With `step_months`, each step adds so many months. Every chromosome then begins with the last step's best.
    """
    levels, cheapest = quick.problem.study.levels, quick.problem.cheapest
    steps, done = _steps(periods, step_months), 0
    total = settings.generations * sum(turns for _, turns in steps)
    known, first = np.unique(periods, return_index=True)
    seeds = [start[first[known >= 0]].ravel() for start in starts]
    kept: Levels = np.empty(0, dtype=np.int8)
    rest = np.tile(cheapest, (settings.population, 1))
    for months, turns in steps:
        used = periods[:months]
        genes: Levels = random.integers(
            levels, size=(len(rest), (used.max() + 1) * len(cheapest)), dtype=np.int8
        )
        genes[:, : len(kept)] = kept
        # Each informed start stands once as it is, and once after the last step's best.
        informed = [seed[: genes.shape[1]] for seed in seeds]
        informed += [np.concatenate([kept, seed[len(kept) :]]) for seed in informed if len(kept)]
        for row, seed in enumerate(informed[: len(genes)]):
            genes[row] = seed
        scored = parents = None
        for _ in range(settings.generations * turns):
            scored = quick.score(
                np.hstack([genes, rest]).reshape(len(genes), -1, len(cheapest))[:, used], scored, parents
            )
            order, done = ranking(scored, budget), done + 1
            kept, best = genes[order[0]], order[0]
            yield Best(done / total, scored.levels[best], float(scored.cost[best]), float(scored.loss[best]))
            genes, parents = children(genes, order, levels.bit_length() - 1, settings, random)
            if settings.informed_start:
                _resize(genes[len(genes) - max(len(genes) // 8, 1) :], len(cheapest), levels, random)
