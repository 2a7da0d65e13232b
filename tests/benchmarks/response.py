"""A population's objectives through the load response, against one sparse solve for each candidate.

The baseline is given the flow, the grid and the rates. For each candidate it assembles and factorises the
systems of BOD and oxygen, and solves them. Both then work out cost, inequity and performance alike.
"""

import sys

import numpy as np

from tests.benchmarks.timing import judge, least_seconds
from wla_model import load_example
from wla_model.allocation.search import RiverSearch
from wla_model.quality.response import treatment_for
from wla_model.quality.transport import Transport


def main():
    project = load_example("willamette")
    search = RiverSearch(project, project.studies["cost-performance"])
    genes = search.genes.snap(
        np.random.default_rng(1).uniform(search.genes.lower, search.genes.upper, (100, 14))
    )
    river = search.river
    stage = next(river.stages())
    medium = stage.medium

    def assembled():
        rows = []
        for settings in search.decisions.settings(genes):
            treatment = treatment_for(river, search.decisions.levers, settings[None])
            loads = {key: medium.flow.grid.spread @ stage.entering(key, treatment) for key in river.keys}
            state = Transport(medium.linear.water, medium.linear.kinetics, {}).solve(loads)
            rows.append(river.readout.read(medium, state, "do", search.judge.places["do"])[:, 0])
        return search.figures_of(genes, np.array(rows))

    def multiplied():
        return search.figures_of(genes, search.response(search.decisions.settings(genes)))

    np.testing.assert_allclose(multiplied(), assembled(), atol=1e-9)
    slow, quick = least_seconds(assembled) / len(genes), least_seconds(multiplied, calls=200) / len(genes)
    print(f"A candidate: {slow * 1e6:.0f} µs assembled, {quick * 1e6:.2f} µs by response.")
    return judge("Times faster", slow / quick, least=500)


if __name__ == "__main__":
    sys.exit(not main())
