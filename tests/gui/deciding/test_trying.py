import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from tests.gui.plots.using import LEFT, choose, click, click_at, click_row, drawn, listed, press
from wla_model.optimizers.registry import evaluate
from wla_model.project.updates import set_value
from wla_model.quality.river import simulate


def drag(bench, table, row, column, pixels):
    start = table.visualRect(table.model().index(row, column)).center()
    QTest.mousePress(table.viewport(), LEFT, pos=start)
    for part in (2, 1):
        QTest.mouseMove(table.viewport(), start + QPoint(pixels // part, 0))
    QTest.mouseRelease(table.viewport(), LEFT, pos=start + QPoint(pixels, 0))
    bench.settle()


def assert_applies_in_one_step(bench):
    document, solution = bench.document, bench.studies.solution
    before, steps = document.project, document.undo_stack.index()
    expected = simulate(before, solution.removal, solution.effluent).values["do"]
    click(bench.results.pick_bar.apply)
    assert document.undo_stack.index() == steps + 1
    assert simulate(document.project).values["do"] == pytest.approx(expected)
    assert not np.allclose(simulate(before).values["do"], expected)
    document.undo_stack.undo()
    assert document.project == before


def test_a_drag_from_the_current_treatment_before_any_run(bench, document):
    results, studies = bench.results, bench.studies
    assert listed(results.table)["Dairy"] == [35, 0.4]
    drag(bench, results.table, 1, 1, 300)
    shares = [own["bod"] for own in studies.solution.removal.values()]
    assert shares == [0.35, 0.95, 0.35, 0.35]
    assert studies.solution.objectives == pytest.approx(
        evaluate(document.project, studies.study, shares).objectives
    )
    assert (bench.live.solution_name, studies.shown_study, document.selection) == ("Trial", studies.study, ())
    sag = drawn(bench.profile.plot)
    assert sag["Trial"].y.min() > sag["Current treatment"].y.min()
    assert "Cost\xa0+" in results.trial_bar.changes.text()
    assert studies.choice == ("Trial", studies.solution, None)
    assert not document.modified
    assert_applies_in_one_step(bench)
    click(results.pick_bar.pin)
    (run,) = document.runs
    assert (run.by_hand, studies.name) == (True, "Trial 1")
    assert studies.solution is run.pins[0]
    assert studies.trying.trial is None
    assert_applies_in_one_step(bench)


def test_a_trial_stands_beside_the_front_until_it_is_reset(bench, document):
    bench.with_run()
    results, studies, row = bench.results, bench.studies, bench.studies.picked
    before = listed(results.table)["Dairy"][0]
    click_row(results.table, 1)
    press(results.table, *["Left" if before > 60 else "Right"] * 3, "+", "-")
    bench.settle()
    assert abs(listed(results.table)["Dairy"][0] - before) == pytest.approx(3)
    trial = studies.solution
    choose(results.pick_bar.chooser, "Least cost")
    click_at(bench.plot, bench.plot.pixel_of_aside(trial))
    assert studies.solution is trial
    assert "Trial" in bench.plot.labels
    press(results.table, "Esc")
    assert (studies.picked, studies.trying.trial) == (row, None)
    drag(bench, results.table, 0, 1, -20)
    assert studies.trying.shown
    document.edit(
        "Flow", lambda project: set_value(project, project.outfalls["Dairy"].ref, ("flow_m3s",), 0.3)
    )
    assert studies.solution is studies.trying.trial is None


def test_a_trial_from_an_old_run_is_pinned_to_todays_river(bench, document):
    bench.with_run()
    document.edit(
        "Flow", lambda project: set_value(project, project.outfalls["Dairy"].ref, ("flow_m3s",), 0.3)
    )
    bench.wait(lambda: bench.studies.is_stale(document.runs[0]))
    choose(bench.results.pick_bar.chooser, "Best performance")
    bench.settle()
    drag(bench, bench.results.table, 0, 1, -20)
    click(bench.results.pick_bar.pin)
    assert [(len(run.pins), bench.studies.is_stale(run)) for run in document.runs] == [(0, True), (1, False)]


def test_plant_options_are_dragged_in_the_heat_map(bench):
    bench.open("weir-island", "least-cost")
    bench.turn(bench.panel.pages, "Results")
    bench.settle()
    drag(bench, bench.results.heat_map, 1, 1, 300)
    assert listed(bench.results.table)["Cannery"][0] == "Advanced"
    assert bench.remarks()[0].startswith("It misses a standard by")
    assert_applies_in_one_step(bench)


def test_an_effluent_of_a_load_study_keeps_within_its_limits(bench):
    bench.pick_from("delta", "largest-load", "Largest load")
    drag(bench, bench.results.table, 0, 1, -300)
    assert bench.studies.solution.effluent["LP1"]["bod"] == 1.5
    QTest.keyClick(bench.results.table, Qt.Key.Key_Plus)
    bench.settle()
    assert bench.studies.solution.effluent["LP1"]["bod"] == pytest.approx(1.8)
    assert_applies_in_one_step(bench)
