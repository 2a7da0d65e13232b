"""Archived multi-objective simulated annealing (Bandyopadhyay et al. 2008)."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from wla_model.allocation.decisions import Genes
from wla_model.allocation.search import RiverSearch, Search
from wla_model.hydraulics.arrays import Floats
from wla_model.optimizers.annealing import DRAWS, Archive, decide, empty_archive, offer, propose, thin
from wla_model.optimizers.front import Front
from wla_model.project.methods import AmosaSettings

_CLIMBS = 5


def _scores(search: Search, genes: Floats) -> Floats:
    return np.ascontiguousarray(np.column_stack(search.evaluate(genes)))


def _first_archive(
    search: Search, settings: AmosaSettings, random: np.random.Generator
) -> tuple[Archive, int]:
    """Random points after a few steps uphill, and any informed starts. Also gives the evaluations taken."""
    lower, upper, _ = search.genes
    genes = search.genes.snap(random.uniform(lower, upper, (settings.soft_limit, len(lower))))
    scores, rows = _scores(search, genes), np.arange(len(genes))
    for _ in range(_CLIMBS):
        moved, columns = genes.copy(), random.integers(len(lower), size=len(rows))
        moved[rows, columns] += random.laplace(0, settings.move_size, len(rows)) * (upper - lower)[columns]
        moved = search.genes.snap(moved)
        after = _scores(search, moved)
        better = (after[:, -1] < scores[:, -1]) | (after <= scores).all(axis=1)
        genes[better], scores[better] = moved[better], after[better]
    if settings.informed_start and len(starts := search.starts()):
        genes, scores = np.vstack([genes, starts]), np.vstack([scores, _scores(search, starts)])
    archive = empty_archive(len(lower), scores.shape[1] - 1, settings.hard_limit, settings.soft_limit)
    for row, score in zip(np.ascontiguousarray(genes), scores, strict=True):
        offer(archive, row, score)
    current = random.integers(archive.size[0])
    archive.genes[-1], archive.scores[-1] = archive.genes[current], archive.scores[current]
    return archive, len(genes) + _CLIMBS * len(rows)


def _walker(search: Search, archive: Archive, size: float) -> tuple[Callable[[float, Floats], None], int]:
    """What makes the moves for a temperature and rows of draws, and how many it makes in a moment."""
    ranges = Genes(*(np.ascontiguousarray(array, dtype=float) for array in search.genes))
    if isinstance(search, RiverSearch) and search.response is not None:
        from wla_model.optimizers.river_kernel import anneal, river_model

        model = river_model(search)
        at_once = max(1_000_000 // len(model.base), 100)
        return lambda temperature, draws: anneal(archive, ranges, model, size, temperature, draws), at_once

    def walk(temperature: float, draws: Floats) -> None:
        genes = np.empty(len(ranges.lower))
        for draw in draws:
            propose(archive, ranges, size, draw, genes)
            decide(archive, genes, _scores(search, genes[None])[0], temperature, draw[-1])

    return walk, 100


def temperatures(settings: AmosaSettings) -> Floats:
    """The cooling schedule."""
    count = math.log(settings.last_temperature / settings.first_temperature) / math.log(settings.cooling)
    return settings.first_temperature * settings.cooling ** np.arange(int(count + 1e-9) + 1.0)


def amosa(search: Search, settings: AmosaSettings, seed: int) -> Iterator[Front]:
    """Yield the archive at least once for each temperature."""
    random = np.random.default_rng(seed)
    archive, evaluations = _first_archive(search, settings, random)
    walk, at_once = _walker(search, archive, settings.move_size)
    schedule, done = temperatures(settings), 0
    for number, temperature in enumerate(schedule.tolist(), 1):
        for start in range(0, settings.moves, at_once):
            moves = min(at_once, settings.moves - start)
            walk(temperature, random.random((moves, DRAWS)))
            done += moves
            if (progress := done / (settings.moves * len(schedule))) == 1:
                thin(archive)
            rows = np.flatnonzero(archive.scores[: archive.size[0], -1] <= 0)
            rows = rows[np.argsort(archive.scores[rows, 0], kind="stable")]
            message = f"Temperature {number} of {len(schedule)}"
            yield Front(progress, message, evaluations + done, archive.genes[rows], archive.scores[rows, :-1])
