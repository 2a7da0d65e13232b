"""A linear river's figures in a kernel, for AMOSA. A move updates the river by one row of the load response."""

from typing import NamedTuple

import numpy as np

from wla_model.allocation.decisions import Genes
from wla_model.allocation.search import RiverSearch
from wla_model.allocation.violations import Violations
from wla_model.hydraulics.arrays import Floats, Indices
from wla_model.hydraulics.compiled import kernel, share
from wla_model.optimizers.annealing import Archive, decide, propose
from wla_model.quality.index import shaped
from wla_model.quality.results import TOLERANCE

share(shaped)


class RiverModel(NamedTuple):
    """A `RiverSearch` as arrays. It has index `constants` or violation `factors`, and the other is empty."""

    first_knot: Indices  # of each decision, and then the total
    first_lever: Indices
    knots: Floats
    costs: Floats
    removals: Floats  # a row for each lever, and a column for each knot of its decision
    base: Floats
    slopes: Floats
    group: Indices
    waste: Floats
    treated: bool
    weights: Floats  # of each site
    scales: Floats  # a row of limits, or one of scales for each constituent of the index
    factors: Floats
    constants: Floats
    exponent: float
    columns: Indices
    signs: Floats
    floor: float


def river_model(search: RiverSearch) -> RiverModel:
    """The arrays of a search whose kinetics are linear."""
    items, judge, equity, response = search.decisions.items, search.judge, search.equity, search.response
    assert response is not None
    widest = max(len(item.knots) for item in items)
    if isinstance(judge, Violations):
        standards = judge.standards
        judging = standards.weight, standards.limit[None], judge.weights * judge.scale, np.empty((0, 4))
    else:
        judging = judge.weights, judge.scales, np.empty(0), judge.constants
    weights, scales, factors, constants = (np.ascontiguousarray(array, dtype=float) for array in judging)
    return RiverModel(
        first_knot=np.cumsum([0, *(len(item.knots) for item in items)]),
        first_lever=np.cumsum([0, *(len(item.keys) for item in items)]),
        knots=np.concatenate([item.knots for item in items]),
        costs=np.concatenate([item.costs for item in items]),
        removals=np.array(
            [np.pad(row, (0, widest - len(row)), "edge") for item in items for row in item.removals]
        ),
        base=np.ascontiguousarray(response.base),
        slopes=np.ascontiguousarray(response.slopes),
        group=equity.group,
        waste=equity.waste,
        treated=equity.treated,
        weights=weights,
        scales=scales,
        factors=factors,
        constants=constants,
        exponent=getattr(judge, "exponent", 1.0),
        columns=search.columns,
        signs=search.signs,
        floor=search.floor,
    )


@kernel
def _set(model: RiverModel, gene: int, value: float, settings: Floats, values: Floats) -> float:
    """Change one decision's removals, and the river with them. Gives its cost."""
    first, last = model.first_knot[gene], model.first_knot[gene + 1] - 1
    low = first
    while low + 1 < last and model.knots[low + 1] <= value:
        low += 1
    high = min(low + 1, last)
    part = (value - model.knots[low]) / (model.knots[high] - model.knots[low]) if high > low else 0.0
    for lever in range(model.first_lever[gene], model.first_lever[gene + 1]):
        removal = model.removals[lever, low - first] * (1 - part) + model.removals[lever, high - first] * part
        change, settings[lever] = removal - settings[lever], removal
        for row in range(len(values)):
            values[row] += change * model.slopes[lever, row]
    return float(model.costs[low] * (1 - part) + model.costs[high] * part)


@kernel
def _inequity(model: RiverModel, settings: Floats, sums: Floats) -> float:
    sums.fill(0.0)
    for lever in range(len(settings)):
        group = model.group[lever]
        if group >= 0:
            sums[group, 0] += 1
            sums[group, 1] += settings[lever]
            sums[group, 2] += model.waste[lever] * (1 - settings[lever] * model.treated)
    total = 0.0
    for lever in range(len(settings)):
        group = model.group[lever]
        if group >= 0:
            count, removals, wastes = sums[group, 0], sums[group, 1], sums[group, 2]
            waste = model.waste[lever] * (1 - settings[lever] * model.treated)
            removal_share = settings[lever] * count / removals if removals > 0 else 1.0
            total += abs(removal_share - (waste * count / wastes if wastes > 0 else 1.0))
    return total


@kernel
def _performance(model: RiverModel, values: Floats) -> float:
    number = largest = total = 0.0
    for row in range(len(values)):
        missed = model.scales[0, row] - values[row]
        if missed > TOLERANCE:
            number, largest, total = (
                number + model.weights[row],
                max(largest, missed),
                total + missed * model.weights[row],
            )
    return float(1 - number * model.factors[0] - largest * model.factors[1] - total * model.factors[2])


@kernel
def _mean_index(model: RiverModel, values: Floats, parts: Floats) -> float:
    mean, sites, power = 0.0, len(model.weights), 1 / model.exponent
    for site in range(sites):
        least = 1.0
        for key in range(len(parts)):
            shape, n, p, r = model.constants[key]
            parts[key] = shaped(values[key * sites + site] / model.scales[key, site], shape, n, p, r)
            least = min(least, parts[key])
        total = (1 - len(parts)) * least**power
        for part in parts:
            total += (least / part) ** power
        mean += model.weights[site] * least * total**-model.exponent
    return mean


@kernel
def anneal(
    archive: Archive, ranges: Genes, model: RiverModel, size: float, temperature: float, draws: Floats
) -> None:
    """Make a move for each row of draws."""
    genes, applied, costs = (
        np.empty(len(ranges.lower)),
        np.full(len(ranges.lower), np.nan),
        np.zeros(len(ranges.lower)),
    )
    settings, values, score = (
        np.zeros(len(model.slopes)),
        model.base.copy(),
        np.zeros(archive.scores.shape[1]),
    )
    sums, parts = np.zeros((max(model.group.max(), 0) + 1, 3)), np.zeros(len(model.constants))
    for draw in draws:
        propose(archive, ranges, size, draw, genes)
        for gene in range(len(genes)):
            if genes[gene] != applied[gene]:
                costs[gene], applied[gene] = _set(model, gene, genes[gene], settings, values), genes[gene]
        quality = _mean_index(model, values, parts) if len(parts) else _performance(model, values)
        figures = costs.sum(), _inequity(model, settings, sums), quality
        for axis in range(len(model.columns)):
            score[axis] = model.signs[axis] * figures[model.columns[axis]]
        score[-1] = max(model.floor - 1e-12 - quality, 0.0)
        decide(archive, genes, score, temperature, draw[-1])
