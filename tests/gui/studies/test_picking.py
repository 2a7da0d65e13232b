from itertools import combinations

import numpy as np
import pytest

from tests.gui.plots.using import (
    at,
    choose,
    click,
    click_at,
    click_row,
    copied,
    drawn,
    from_menu,
    listed,
    point,
    press,
)
from wla_model.allocation.solution import FIGURES, Solution
from wla_model.optimizers.run import Run
from wla_model.project.problems import Ref
from wla_model.project.updates import rename
from wla_model.quality.river import River


def keep(bench, *solutions):
    """Put a run of these solutions in the project, as another kind of study would leave it."""
    study, project = bench.studies.study, bench.document.project
    run = Run(
        study=study,
        inputs_hash=project.inputs_hash(study),
        version="1",
        started="2020-01-02T03:04:05+00:00",
        seconds=1.0,
        evaluations=len(solutions),
        complete=True,
        objectives=tuple(solutions[0].objectives),
        solutions=solutions,
    )
    bench.document.set_runs("Keep", [run])


def test_a_click_shows_the_allocation_and_its_sag(done, document):
    last = len(done.studies.front) - 1
    click_at(done.plot, done.plot.pixel_of(last))
    done.settle()
    solution, rows = document.runs[0].solutions[last], listed(done.allocation.table)
    removal = solution.removal["Dairy"]["bod"]
    assert rows["Dairy"] == pytest.approx([100 * removal, 520 * (1 - removal), solution.costs["Dairy"]])
    assert rows["Total"][-1] == pytest.approx(solution.objectives["cost"])
    assert listed(done.panel.results.table)["Dairy"][0] == rows["Dairy"][0]
    _, oxygen = (
        River(document.project).simulate(solution.removal).profile("do", ["Upper creek", "Lower creek"])
    )
    series = drawn(done.profile.plot)
    assert series["Best performance"].y == pytest.approx(oxygen)
    assert {"No treatment", "Current treatment", "Standard"} <= series.keys()


def test_keys_walk_along_the_front(done):
    for keys, row in ((["Home"], 0), (["Right", "Right"], 2), (["Down"], 1), (["Esc"], None)):
        press(done.plot, *keys)
        assert done.studies.picked == row
    done.settle()
    assert done.live.shown is done.live.outcome.today
    assert "Click a point" in done.allocation.table.message
    press(done.plot, "C")
    assert done.plot.readout[0][0] == done.allocation.pick_bar.chooser.currentText() == "Compromise"
    row = done.studies.picked
    click(done.allocation.pick_bar.next)
    assert done.studies.picked == row + 1


def test_landmarks_are_labelled_apart_and_can_be_clicked(done):
    done.plot.viewport().repaint()
    labels = done.plot.labels
    assert labels.keys() == {"Least cost", "Best performance", "Compromise"}
    assert not any(one.intersects(other) for one, other in combinations(labels.values(), 2))
    click_at(done.plot, labels["Least cost"].center())
    assert done.studies.picked == 0
    point(done.plot, done.plot.pixel_of(0))
    assert done.plot.readout[1][0] == "Cost: 3.6 M$/yr"


def test_applying_is_one_undo_step(done, document):
    before, solution, steps = document.project, done.studies.solution, document.undo_stack.count()
    click(done.allocation.pick_bar.apply)
    now = {outfall.id: {"bod": outfall.removal["bod"].current} for outfall in document.project.outfalls}
    assert now == solution.removal
    assert document.undo_stack.count() == steps + 1
    assert document.runs[0].is_current(document.project)
    document.undo_stack.undo()
    assert document.project == before


def test_a_solution_for_an_outfall_that_is_gone_is_shown_but_not_applied(done, document, qtbot):
    document.edit("Rename", lambda project: rename(project, Ref("outfalls", "Dairy"), "Creamery"))
    done.wait(done.notes)
    press(done.plot, "End")
    before = document.project
    assert listed(done.allocation.table)["Dairy"][1] == "–"
    with qtbot.waitSignal(document.notice) as notice:
        click(done.allocation.pick_bar.apply)
    assert "Outfall 'Dairy'" in notice.args[0]
    assert document.project is before


def test_another_run_is_laid_over_on_any_axes_and_copied(done, document):
    choose(done.panel.chooser, "cost-equity")
    done.run()
    from_menu(done.front.compare, "cost-performance")
    choose(done.front.up, "Performance")
    first, second = document.runs
    assert list(done.plot.series[1].y) == [one.objectives["performance"] for one in first.solutions]
    assert done.plot.series[0].y.min() >= 0.8
    press(done.plot, "Ctrl+C")
    headings, *rows = copied()
    assert len(rows) == len(first.solutions) + len(second.solutions)
    cell = rows[0][headings.index("Dairy: BOD removal (%)")]
    assert float(cell) == pytest.approx(100 * second.solutions[0].removal["Dairy"]["bod"])
    from_menu(done.front.compare, "cost-performance")
    assert len(done.plot.series) == 1


def test_the_table_the_bars_and_the_measures_agree(done, document):
    panel, solution = done.allocation, done.studies.solution
    click(panel.copy_button)
    assert copied()[0] == ["Outfall", "BOD removal (%)", "Effluent (mg/L)", "Cost (M$/yr)"]
    click_row(panel.table, 1)
    assert document.selection == (Ref("outfalls", "Dairy"),)
    press(panel.pages.tabBar(), "Right")
    bars = drawn(panel.bars)
    assert bars["BOD removal"].y == pytest.approx([float(row[1]) for row in copied()[1:-1]])
    assert bars["Current treatment"].y == pytest.approx([35] * 4)
    click_at(panel.bars, at(panel.bars, 3.0))
    press(panel.bars, "Left")
    assert document.selection == (Ref("outfalls", "Town works"),)
    press(panel.pages.tabBar(), "Right")
    assert listed(panel.measures).keys() == {
        FIGURES[key].label for key in solution.objectives | solution.measures
    }


def test_one_objective_and_an_effluent_in_place_of_removal(bench, document):
    effluent = {"Dairy": {"bod": 52.0, "do": 6.0}, "Cannery": {"bod": 900.0}}
    keep(bench, Solution(objectives={"cost": 2.0}, effluent=effluent))
    click_at(bench.plot, bench.plot.pixel_of(0))
    bench.settle()
    assert listed(bench.allocation.table) == {
        "Dairy": [52, 6, pytest.approx(52 * 0.1 * 86.4)],
        "Cannery": [900, "–", pytest.approx(900 * 0.12 * 86.4)],
        "Total": ["", "", pytest.approx((5.2 + 108) * 86.4)],
    }
    press(bench.allocation.pages.tabBar(), "Right")
    assert drawn(bench.allocation.bars)["Effluent BOD"].y == pytest.approx([52, 900])
    allocated = bench.live.outcome.allocated
    click(bench.allocation.pick_bar.apply)
    dairy = document.project.outfalls["Dairy"]
    assert (dairy.quality["bod"], dairy.removal["bod"].current) == (520, pytest.approx(0.9))
    assert River(document.project).simulate().values["do"] == pytest.approx(allocated.values["do"])


def test_any_two_of_four_objectives_can_be_plotted(bench):
    keys, values = ("cost", "performance", "inequity", "violated_m"), np.random.default_rng(1).random((9, 4))
    keep(bench, *(Solution(objectives=dict(zip(keys, row, strict=True))) for row in values.tolist()))
    choose(bench.front.across, "Inequity")
    choose(bench.front.up, "Length in violation")
    assert bench.plot.headings == ("Inequity", "Length in violation (km)")
    assert bench.plot.series[0].y == pytest.approx(values[:, 3] / 1000)
    press(bench.plot, "End")
    assert bench.studies.picked == values[:, 2].argmax()
    assert len(bench.plot.readout) == 5


def test_a_study_of_a_later_day_shows_that_day(bench, document):
    bench.set("after_days", to=1.0)
    bench.run()
    assert bench.live.label.endswith(", day 1")
    expected = River(document.project, 1.0).simulate(bench.studies.solution.removal)
    assert bench.live.shown.values["do"] == pytest.approx(expected.values["do"])


def test_a_constituent_that_is_gone_is_passed_over(bench, document):
    keep(bench, Solution(objectives={"cost": 2.0}, removal={"Dairy": {"bod": 0.9, "tss": 0.5}}))
    press(bench.plot, "Home")
    bench.settle()
    assert bench.live.outcome.allocation == ({"Dairy": {"bod": 0.9}}, {})
    assert bench.live.shown is bench.live.outcome.allocated is not None
    click(bench.allocation.pick_bar.apply)
    assert document.project.constituents() == ("bod", "do")
