"""AMOSA against NSGA-II over ten seeds, by the hypervolume of fronts thinned to 100 solutions.

NSGA-II runs with its defaults. AMOSA gets as many evaluations, and then as much CPU time.
"""

import time
from collections import deque

import numpy as np

from wla_model import load_example
from wla_model.allocation.search import RiverSearch
from wla_model.optimizers.amosa import amosa, temperatures
from wla_model.optimizers.nsga2 import nsga2
from wla_model.optimizers.pareto import hypervolume, spread_out
from wla_model.optimizers.searching import objective_box

SEEDS = range(1, 11)


def trial(label, search, method, settings):
    """Print the figures over the seeds, and give the mean evaluations and seconds."""
    box, rows = objective_box(search), []
    for seed in SEEDS:
        start = time.process_time()
        front = deque(method(search, settings, seed), maxlen=1)[0]
        seconds = time.process_time() - start
        rows.append(
            (
                hypervolume(front.objectives[spread_out(front.objectives, 100)], *box),
                front.evaluations,
                seconds,
            )
        )
    volumes, evaluations, seconds = np.transpose(rows)
    print(
        f"  {label:26} {volumes.mean():.4f} ± {volumes.std(ddof=1):.4f} "
        f"{evaluations.mean():9,.0f} evaluations {seconds.mean():5.2f} s"
    )
    return evaluations.mean(), seconds.mean()


def compare(example, name):
    project = load_example(example)
    study = project.studies[name]
    search, steps = RiverSearch(project, study), len(temperatures(study.amosa))
    first = (
        deque(amosa(search, study.amosa.changed(moves=1), 0), maxlen=1)[0].evaluations - steps
    )  # it also compiles
    print(example)
    evaluations, seconds = trial("NSGA-II", search, nsga2, study.nsga2)
    trial(
        "AMOSA, equal evaluations",
        search,
        amosa,
        study.amosa.changed(moves=int((evaluations - first) / steps)),
    )
    own = trial("AMOSA, its defaults", search, amosa, study.amosa)[1]
    trial(
        "AMOSA, equal time", search, amosa, study.amosa.changed(moves=int(study.amosa.moves * seconds / own))
    )


if __name__ == "__main__":
    compare("gheshlagh", "multi-pollutant")
    compare("willamette", "cost-performance")
