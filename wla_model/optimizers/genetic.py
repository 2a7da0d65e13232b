"""The genetic algorithm of Kerachian and Karamouz, plain or with a chromosome that grows (SDGA).

A chromosome has a gene for each control in each period, in the order of time. It seeks the least loss within a
budget; of equal losses, the cheaper is the fitter.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from wla_model.allocation.quick_loss import QuickLoss, Scored
from wla_model.allocation.seasonal import Levels
from wla_model.hydraulics.arrays import Floats, Indices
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


def evolve(
    quick: QuickLoss,
    periods: Indices,
    budget: float,
    settings: GaSettings,
    step_months: int | None,
    starts: Sequence[Levels],
    random: np.random.Generator,
) -> Iterator[Best]:
    """Yield each generation's best. `periods` has one for each month, and `starts` are levels by month.

    With `step_months`, each step adds so many months. Every chromosome then begins with the last step's best.
    """
    levels, controls = quick.problem.study.levels, len(quick.problem.controls)
    steps = [*range(step_months or len(periods), len(periods), step_months or 1), len(periods)]
    seeds = [start[np.unique(periods, return_index=True)[1]].ravel() for start in starts]
    kept: Levels = np.empty(0, dtype=np.int8)
    for number, months in enumerate(steps):
        used = periods[:months]
        genes: Levels = random.integers(
            levels, size=(settings.population, (used.max() + 1) * controls), dtype=np.int8
        )
        genes[:, : len(kept)] = kept
        # Each informed start stands once as it is, and once after the last step's best.
        informed = [seed[: genes.shape[1]] for seed in seeds]
        informed += [np.concatenate([kept, seed[len(kept) :]]) for seed in informed if len(kept)]
        for row, seed in enumerate(informed[: len(genes)]):
            genes[row] = seed
        scored = parents = None
        for generation in range(1, settings.generations + 1):
            scored = quick.score(genes.reshape(len(genes), -1, controls)[:, used], scored, parents)
            order = ranking(scored, budget)
            kept, progress = genes[order[0]], (number + generation / settings.generations) / len(steps)
            yield Best(
                progress, scored.levels[order[0]], float(scored.cost[order[0]]), float(scored.loss[order[0]])
            )
            genes, parents = children(genes, order, levels.bit_length() - 1, settings, random)
