"""The time to 99% of the hypervolume of the Willamette's exact front, against pymoo over a sparse solve.

The baseline is pymoo's NSGA-II with our population, operators and archive. It factorises the river's systems once,
and solves them for each candidate. Both sides start from the project, and neither pays for the hypervolumes.
"""

import statistics
import sys

import numpy as np

from tests.benchmarks.timing import judge, timed
from wla_model import load_example, optimize
from wla_model.allocation.search import RiverSearch
from wla_model.optimizers.nsga2 import nsga2
from wla_model.optimizers.pareto import hypervolume
from wla_model.optimizers.searching import objective_box
from wla_model.quality.response import simulated

SEEDS = range(1, 6)


class OneByOne(RiverSearch):
    def _watched(self, genes, *, full=False):
        rows = self.decisions.settings(genes)
        return np.vstack(
            [simulated(self.river, self.decisions.levers, self.judge.places, row[None]) for row in rows]
        )


def seconds_until(reached, kind, project, study, settings, seed):
    search, total = timed(kind, project, study)
    fronts = nsga2(search, settings, seed)
    while True:
        front, seconds = timed(next, fronts)
        total += seconds
        if reached(front):
            return total


def main():
    project = load_example("willamette")
    study = project.studies["cost-performance"]
    box = objective_box(RiverSearch(project, study))
    exact = [item.objectives for item in optimize(project, study, method="exact").solutions]
    whole = hypervolume(np.array([(item["cost"], -item["performance"]) for item in exact]), *box)

    def reached(front):
        return hypervolume(front.objectives, *box) >= 0.99 * whole

    sides = [(kind, informed) for informed in (True, False) for kind in (RiverSearch, OneByOne)]
    times = [
        [
            seconds_until(reached, kind, project, study, study.nsga2.changed(informed_start=informed), seed)
            for kind, informed in sides
        ]
        for seed in SEEDS
    ]
    ours, theirs, ours_blind, theirs_blind = map(statistics.median, zip(*times, strict=True))
    print(f"From our informed start: {ours:.3f} s by the response, {theirs:.2f} s by solving")
    print(
        f"From a random start: {ours_blind:.3f} s, {theirs_blind:.2f} s ({theirs_blind / ours_blind:.1f} times)"
    )
    return all(
        [
            judge("Times sooner than pymoo with our start", theirs / ours, least=20),
            judge("Times sooner than pymoo with its own start", theirs_blind / ours, least=20),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main())
