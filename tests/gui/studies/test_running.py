import pytest

from tests.gui.plots.using import LEFT, choose, click, drawn, listed, press
from wla_gui.studies import controller
from wla_model.files.examples import load_example
from wla_model.files.project_file import from_bytes, to_bytes
from wla_model.project.model import Project
from wla_model.project.problems import Ref
from wla_model.project.updates import set_value


def warm(document):
    document.edit("Warm", lambda project: set_value(project, None, ("conditions", "temperature_c"), 26.0))


def test_the_front_and_the_sag_stream_and_stopping_keeps_them(bench, document):
    bench.start()
    fronts = set()
    bench.wait(lambda: fronts.add(bench.plot.series[0].x.tobytes()) or len(fronts) >= 3)
    bench.wait(lambda: "Compromise" in drawn(bench.profile.plot))
    assert bench.panel.summary.text().startswith("Generation")
    assert not bench.panel.run_button.isVisible()
    click(bench.panel.stop_button)
    bench.finish()
    (run,) = document.runs
    assert not run.complete
    assert list(bench.plot.series[0].x) == [solution.objectives["cost"] for solution in run.solutions]
    assert bench.live.outcome.solution is run.solutions[bench.studies.picked]
    assert "stopped early" in bench.panel.results.runs.item(0).text()
    assert bench.panel.run_button.isVisible()


def test_pause_holds_the_run_until_it_is_resumed(bench, qtbot):
    bench.start()
    click(bench.panel.pause_button)
    assert bench.panel.summary.text().startswith("Paused")
    steps = []
    while len(steps) < 3 or len(set(steps[-3:])) > 1:  # the generation under way still ends
        assert len(steps) < 30
        qtbot.wait(120)
        steps.append(bench.studies.progress)
    click(bench.panel.pause_button)
    bench.wait(lambda: bench.studies.progress > steps[-1])
    click(bench.panel.pause_button)
    click(bench.panel.stop_button)
    bench.finish()
    assert bench.document.runs


def test_a_pick_during_the_run_stays_at_its_landmark(bench):
    bench.start()
    choose(bench.allocation.pick_bar.chooser, "Least cost")
    click(bench.panel.stop_button)
    bench.finish()
    assert (bench.studies.picked, bench.live.label) == (0, "Least cost")


def test_opening_another_project_mid_run_leaves_nothing_of_it(bench, document, qtbot):
    bench.start()
    with qtbot.waitSignal(bench.studies.ended):
        document.replace(load_example("willamette"))
    bench.settle()
    qtbot.wait(150)
    assert (document.runs, bench.studies.front, bench.live.outcome.solution) == ((), None, None)
    assert not document.modified
    assert bench.panel.run_button.isVisible()
    assert bench.studies.run_action.isEnabled()


def test_an_edit_mid_run_marks_its_result(bench, document):
    bench.start()
    warm(document)
    click(bench.panel.stop_button)
    bench.finish()
    assert "river has changed" in bench.panel.results.runs.item(0).text()


def test_runs_come_back_with_the_project(done, document):
    costs = list(done.plot.series[0].x)
    document.replace(*from_bytes(to_bytes(document.project, document.runs), "saved"))
    done.settle()
    assert list(done.plot.series[0].x) == costs
    assert done.live.label == "Current treatment"
    assert done.notes() == []


def test_an_edit_marks_the_run_and_shows_the_current_treatment_until_undone(done, document):
    warm(document)
    done.wait(done.notes)
    done.settle()
    assert done.notes() == [("warning", "The river has changed since this run. Run the study again.")]
    assert done.plot.series[0].label.endswith("(river has changed)")
    assert done.live.label == "Current treatment"
    document.undo_stack.undo()
    done.wait(lambda: not done.notes())


def test_runs_are_chosen_and_deleted_in_the_list(done, document, qtbot):
    choose(done.panel.chooser, "cost-equity")
    done.run()
    first, second = document.runs
    runs = done.panel.results.runs
    assert done.plot.headings[1] == "Inequity"
    qtbot.mouseClick(runs.viewport(), LEFT, pos=runs.visualItemRect(runs.item(1)).center())
    assert done.studies.front.run is first
    press(runs, "Del")
    assert document.runs == (second,)
    assert done.studies.front.run is second
    document.undo_stack.undo()
    assert runs.count() == 2


def test_input_errors_are_listed_in_the_panel(bench, document):
    document.edit("Clear", lambda project: set_value(project, Ref("nodes", "Mouth"), ("bed_m",), None))
    bench.run()
    assert [kind for kind, text in bench.notes() if "Mouth" in text] == ["error"]
    assert bench.panel.notes.isVisible()
    assert "Study panel" in bench.plot.message
    document.replace(Project())
    click(bench.panel.run_button)
    bench.finish()
    assert "no reaches" in bench.notes()[0][1]


def test_an_unreachable_floor_shows_the_best_that_can_be_reached(bench, document):
    document.edit("Tighten", lambda project: set_value(project, None, ("standards", "do", "min"), 8.2))
    choose(bench.panel.chooser, "cost-equity")
    bench.set("min_performance", to=1.0)
    bench.run()
    assert bench.notes()[0][0] == "error"
    assert document.runs == ()
    assert bench.live.label == "Best reachable"
    assert listed(bench.allocation.table)["Dairy"][0] == pytest.approx(95)


def test_an_unexpected_failure_is_raised_and_leaves_the_panel_usable(bench, monkeypatch, qtbot):
    monkeypatch.setattr(controller, "search", lambda *_: 1 / 0)
    with qtbot.captureExceptions() as raised:
        bench.run()
    assert [kind for kind, _, _ in raised] == [ZeroDivisionError]
    assert bench.panel.run_button.isVisible()
    assert "failed unexpectedly" in bench.notes()[0][1]
