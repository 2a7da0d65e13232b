import functools

import numpy as np
import pytest

from tests.gui.plots.using import choose, show
from tests.gui.studies.bench import Bench
from tests.support.seasons import sagging, salty
from wla_gui.seasonal.panel import SeasonsPanel
from wla_model import Seasonal, optimize
from wla_model.allocation.seasonal import SeasonalProblem
from wla_model.allocation.solution import FIGURES
from wla_model.optimizers.run import Clock

QUICK = {"population": 12, "generations": 12}


def with_study(project, **settings):
    return project.put(Seasonal.model_validate({"id": "Months", "budgets": 3, "sdga": QUICK} | settings))


def _four_years():
    """Long enough to fit policies to. Its schedules are drawn at random, since a search would take long."""
    project = with_study(salty(1461, limit=800))
    study = project.studies["Months"]
    problem = SeasonalProblem(project, study)
    levels, values = (
        np.random.default_rng(1).integers(4, size=(48, 2)),
        np.zeros((1461, len(problem.standards))),
    )
    solutions = [problem.solution(problem.shares(n * levels), values + 900 - 99 * n) for n in (0, 1)]
    axes = FIGURES["cost"], FIGURES["loss"]
    return project, [Clock(project, study).record(axes, solutions, evaluations=0, complete=True)]


@functools.cache
def _solved(name):
    if name == "four years":
        return _four_years()
    project = (
        with_study(salty(430)) if name == "salty" else with_study(sagging(), policy="monthly", budgets=2)
    )
    return project, [optimize(project)]


class SeasonsBench(Bench):
    """The study panels, with the Seasons panel beside them."""

    def __init__(self, qtbot, document, live):
        super().__init__(qtbot, document, live)
        self.seasons = SeasonsPanel(self.studies)
        self.seasons.setMinimumWidth(600)
        self.layout().addWidget(self.seasons, 1)

    def read(self, river, pick="Least loss"):
        """Open a river with its run, as if it had been saved, and choose a solution."""
        self.document.replace(*_solved(river))
        choose(self.seasons.pick_bar.chooser, pick)
        return self.studies.solution

    def page(self, title):
        return self.turn(self.seasons.pages, title)


@pytest.fixture
def bench(qtbot, document, live):
    return show(qtbot, SeasonsBench(qtbot, document, live), (2400, 600))
