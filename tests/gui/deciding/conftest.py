import functools

import pytest

from tests.gui.plots.using import show
from tests.gui.studies.bench import Bench
from wla_model.files.examples import load_example
from wla_model.optimizers.registry import optimize


@functools.cache
def creek_run():
    project = load_example("mill-creek")
    study = project.studies["cost-performance"]
    return optimize(project, study.changed(nsga2={"population": 12, "generations": 2}))


class DecidingBench(Bench):
    def settle(self):
        super().settle()
        self.wait(lambda: not (self.studies.trying.busy or self.live.busy))

    def with_run(self):
        self.document.set_runs("Run", [creek_run()])
        self.studies.show_run(creek_run())
        self.settle()


@pytest.fixture
def bench(qtbot, document, live):
    bench = show(qtbot, DecidingBench(qtbot, document, live), (1800, 600))
    bench.results = bench.turn(bench.panel.pages, "Results").widget()
    bench.settle()
    return bench
