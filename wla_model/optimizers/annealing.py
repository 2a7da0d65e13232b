"""The kernels of AMOSA (Bandyopadhyay et al. 2008): a move, and the choice of what to do with it.

A point's score is its objectives, to be minimized, and then its shortfall. A smaller shortfall dominates.
"""

import math
from typing import NamedTuple

import numpy as np

from wla_model.allocation.decisions import Genes
from wla_model.hydraulics.arrays import Floats, Indices
from wla_model.hydraulics.compiled import kernel
from wla_model.optimizers.clustering import representatives


class Archive(NamedTuple):
    """The points that nothing dominates, in the first `size[0]` rows. The last row is the current point."""

    genes: Floats
    scores: Floats
    size: Indices
    seen: Floats  # rows: the least and the most of each score so far
    hard_limit: int
    soft_limit: int


def empty_archive(genes: int, objectives: int, hard_limit: int, soft_limit: int) -> Archive:
    """An archive with room for one point over its soft limit."""
    rows, seen = soft_limit + 2, np.repeat([[np.inf], [-np.inf]], objectives + 1, axis=1)
    return Archive(
        np.zeros((rows, genes)),
        np.zeros((rows, objectives + 1)),
        np.zeros(1, np.int64),
        seen,
        hard_limit,
        soft_limit,
    )


@kernel
def relation(one: Floats, other: Floats) -> int:
    """1 if the first score dominates, -1 if the second does, 0 if neither, and 2 if they are equal."""
    if one[-1] != other[-1]:
        return 1 if one[-1] < other[-1] else -1
    better = worse = False
    for column in range(len(one) - 1):
        margin = 1e-12 * abs(one[column])
        better |= one[column] < other[column] - margin
        worse |= one[column] > other[column] + margin
    if better == worse:
        return 0 if better else 2
    return 1 if better else -1


@kernel
def domination(one: Floats, other: Floats, seen: Floats) -> float:
    """The amount of domination: the product of the differences, each over its objective's running range."""
    if one[-1] != other[-1]:
        return float(abs(one[-1] - other[-1]) / (seen[1, -1] - seen[0, -1]))
    amount = 1.0
    for column in range(len(one) - 1):
        if one[column] != other[column]:
            amount *= abs(one[column] - other[column]) / (seen[1, column] - seen[0, column])
    return amount


@kernel
def _put(archive: Archive, row: int, genes: Floats, score: Floats) -> None:
    for column in range(len(genes)):
        archive.genes[row, column] = genes[column]
    for column in range(len(score)):
        archive.scores[row, column] = score[column]


@kernel
def thin(archive: Archive) -> None:
    """Cluster the archive down to its hard limit."""
    if archive.size[0] > archive.hard_limit:
        chosen, kept = representatives(archive.scores[: archive.size[0], :-1], archive.hard_limit), 0
        for row in range(len(chosen)):
            if chosen[row]:
                _put(archive, kept, archive.genes[row], archive.scores[row])
                kept += 1
        archive.size[0] = kept


@kernel
def offer(archive: Archive, genes: Floats, score: Floats) -> tuple[int, float, float, int]:
    """Add a point unless the archive dominates or holds it, and drop those that it dominates.

    Gives how many dominate it, the sum of their amounts, and the least amount with its row.
    """
    for column in range(len(score)):
        archive.seen[0, column] = min(archive.seen[0, column], score[column])
        archive.seen[1, column] = max(archive.seen[1, column], score[column])
    count, total, least, nearest, row = 0, 0.0, np.inf, 0, 0
    while row < archive.size[0]:
        order = relation(archive.scores[row], score)
        if order == 2:
            return 0, 0.0, 0.0, 0
        if order == -1:
            archive.size[0] -= 1
            _put(archive, row, archive.genes[archive.size[0]], archive.scores[archive.size[0]])
            continue
        if order == 1:
            amount = domination(archive.scores[row], score, archive.seen)
            count, total = count + 1, total + amount
            if amount < least:
                least, nearest = amount, row
        row += 1
    if not count:
        _put(archive, archive.size[0], genes, score)
        archive.size[0] += 1
        if archive.size[0] > archive.soft_limit:
            thin(archive)
    return count, total, least, nearest


@kernel
def decide(archive: Archive, genes: Floats, score: Floats, temperature: float, chance: float) -> None:
    """Offer a new point to the archive, and choose the next current point. `chance` is uniform on [0, 1)."""
    count, total, least, nearest = offer(archive, genes, score)
    order = relation(archive.scores[-1], score)
    if order == 1:  # case 1: the current point dominates the new one
        count, total = count + 1, total + domination(archive.scores[-1], score, archive.seen)
    if not count:  # cases 2b, 2c, 3b and 3c: nothing dominates it
        _put(archive, -1, genes, score)
    elif order == -1:  # case 3a: it dominates the current point, but the archive dominates it
        if chance < 1 / (1 + math.exp(-least)):
            _put(archive, -1, archive.genes[nearest], archive.scores[nearest])
        else:
            _put(archive, -1, genes, score)
    elif chance < 1 / (1 + math.exp(min(total / count / temperature, 700.0))):  # cases 1 and 2a
        _put(archive, -1, genes, score)


DRAWS = 5
"""The uniform numbers that each move takes: four for `propose`, and the last for `decide`."""

_RESTART = 0.05


@kernel
def propose(archive: Archive, ranges: Genes, size: float, draws: Floats, genes: Floats) -> None:
    """Fill `genes` with the current point, one of them moved by a Laplace step, large or small.

    Now and then the walk starts again from a member of the archive, so that it serves the whole front.
    """
    if draws[0] < _RESTART:
        row = int(draws[0] / _RESTART * archive.size[0])
        _put(archive, -1, archive.genes[row], archive.scores[row])
    for column in range(len(genes)):
        genes[column] = archive.genes[-1, column]
    gene = int(draws[1] * len(genes))
    lower, upper, step, now = ranges.lower[gene], ranges.upper[gene], ranges.step[gene], genes[gene]
    up = now <= lower or (now < upper and draws[2] < 0.5)
    length = -math.log1p(-draws[3]) * size * (upper - lower) * (0.2 if draws[2] % 0.5 < 0.25 else 1.8)
    value = now + length if up else now - length
    if step > 0:
        steps = 1 + math.floor(length / step)
        value = round(lower + (round((now - lower) / step) + (steps if up else -steps)) * step, 12)
    genes[gene] = min(max(value, lower), upper)
