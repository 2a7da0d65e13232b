"""Problems with known fronts, and small rivers' fronts by enumeration."""

import itertools

import numpy as np

from wla_model import River
from wla_model.allocation.decisions import Genes


class Textbook:
    """ZDT1 or DTLZ2, with a shortfall where the first objective is below `least`."""

    def __init__(self, name, least=-1.0):
        count = {"zdt1": 30, "dtlz2": 12}[name]
        self.genes = Genes(np.zeros(count), np.ones(count), np.zeros(count))
        self._objectives, self._least = getattr(self, f"_{name}"), least

    @staticmethod
    def _zdt1(x):
        g = 1 + 9 * x[:, 1:].mean(axis=1)
        return np.column_stack([x[:, 0], g - np.sqrt(x[:, 0] * g)])

    @staticmethod
    def _dtlz2(x):
        radius, (a, b) = 1 + ((x[:, 2:] - 0.5) ** 2).sum(axis=1), x[:, :2].T * np.pi / 2
        return radius[:, None] * np.column_stack([np.cos(a) * np.cos(b), np.cos(a) * np.sin(b), np.sin(a)])

    def evaluate(self, genes):
        objectives = self._objectives(genes)
        return objectives, np.maximum(self._least - objectives[:, 0], 0)

    def starts(self):
        return np.empty((0, len(self.genes.lower)))


def sphere_points(partitions):
    """Evenly spread points of DTLZ2's front (Das and Dennis)."""
    points = np.array(
        [(a, b, partitions - a - b) for a in range(partitions + 1) for b in range(partitions + 1 - a)]
    )
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def enumerated(project):
    """Each allocation of stepped BOD removals: its cost, and by how much each checkpoint misses the oxygen standard.

    Also gives what is missed with no treatment. It goes through the simulator alone.
    """
    river, least = River(project), project.standards["do"].min
    curves = {outfall.id: outfall.removal["bod"] for outfall in project.outfalls}
    levels = [np.arange(item.min, item.upper + 1e-9, item.step) for item in curves.values()]

    def missed(removals):
        result = river.simulate(
            {name: {"bod": removal} for name, removal in zip(curves, removals, strict=True)}
        )
        return [max(least - values["do"], 0) for values in result.checkpoints.values()]

    rows = list(itertools.product(*levels))
    costs = [
        sum(np.interp(x, *np.transpose(item.cost)) for x, item in zip(row, curves.values(), strict=True))
        for row in rows
    ]
    assert river.untreated().values["do"].min() > 0
    return np.array(costs), np.array([missed(row) for row in rows]), np.array(missed([0.0] * len(curves)))


def enumerated_front(project, weights=(0.2, 0.3, 0.5)):
    """The rows of cost and performance that no other allocation betters, cheapest first."""
    costs, missed, untreated = enumerated(project)
    sizes = [
        np.array([(rows > 0).sum(axis=-1), rows.max(axis=-1), rows.sum(axis=-1)]).T
        for rows in (missed, untreated)
    ]
    performance = (1 - sizes[0] / sizes[1]) @ weights
    front = []
    for row in np.lexsort((-performance, costs)):
        if not front or performance[row] > front[-1][1] + 1e-12:
            front.append((costs[row], performance[row]))
    return np.array(front)


def cost_at(run, performance):
    """The cheapest of a run's solutions that performs so well."""
    return min(
        item.objectives["cost"] for item in run.solutions if item.objectives["performance"] >= performance
    )
