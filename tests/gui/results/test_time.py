import pytest

from tests.gui.plots.using import (
    at,
    choose,
    click,
    click_at,
    drawn,
    enter,
    from_menu,
    listed,
    press,
    settle,
    show,
)
from wla_gui.plots.profile import ProfilePanel
from wla_gui.results.time_panel import TimePanel
from wla_model.files.examples import load_example
from wla_model.project.problems import Ref
from wla_model.project.updates import set_value


@pytest.fixture
def panel(qtbot, document, live):
    panel = show(qtbot, TimePanel(document, live))
    enter(panel.form.row("timeline", "step_hours").editor, "4")
    settle(qtbot, live)
    return panel


def finish(qtbot, panel):
    qtbot.waitUntil(lambda: not panel.run.running, timeout=60_000)


@pytest.fixture
def done(qtbot, panel):
    click(panel.run_button)
    finish(qtbot, panel)
    return panel


def test_a_long_run_plots_checkpoints_that_reach_the_steady_state(panel, live, qtbot):
    enter(panel.form.row("timeline", "duration_days").editor, "12")
    click(panel.run_button)
    finish(qtbot, panel)
    series = drawn(panel.plot)
    assert list(series) == ["C1", "C3", "C6", "C8", "Standard"]
    assert len(series["C8"].x) == 12 * 6 + 1
    assert series["C8"].y[0] > 8
    assert series["C8"].y[-1] == pytest.approx(live.outcome.today.checkpoints["C8"]["do"], abs=0.01)
    assert panel.plot.headings == ("Time (d)", "Dissolved oxygen (mg/L)")


def test_the_result_and_the_checkpoints_are_chosen(done, document):
    choose(done.variables, "BOD")
    document.select([Ref("checkpoints", "C5")])
    from_menu(done.checkpoints, "C2")
    assert list(drawn(done.plot)) == ["C5", "C2"]
    assert drawn(done.plot)["C2"].y == pytest.approx(done.run.history.at_checkpoint("C2", "bod"))


def test_the_slider_shows_a_moment_on_the_profile(done, document, live, qtbot):
    profile = show(qtbot, ProfilePanel(document, live))
    press(done.player.slider, *["Right"] * 6)
    assert live.shown is done.run.history.frame(6)
    assert list(drawn(profile.plot))[:2] == ["Day 1", "Steady state"]
    click_at(done.plot, at(done.plot, 3.0))
    assert (done.player.day.text(), done.plot.marked_x) == ("Day 3", 3)
    click(done.player.steady_button)
    assert live.shown is live.outcome.today


def test_play_runs_to_the_end(done, live, qtbot):
    press(done.player.slider, "End", "Left", "Left")
    click(done.player.play_button)
    assert done.player.playing
    qtbot.waitUntil(lambda: not done.player.playing, timeout=20_000)
    assert live.label == "Day 7"


def test_an_edit_ends_the_playing_and_marks_the_run(done, document, live):
    click(done.player.play_button)
    document.edit("Warm", lambda project: set_value(project, None, ("conditions", "temperature_c"), 26.0))
    assert not done.player.playing
    assert not done.player.isEnabled()
    assert "changed since this run" in done.notes.notes[0].text
    document.undo_stack.undo()
    assert done.player.isEnabled()
    assert done.notes.isHidden()


def test_warnings_and_the_balance_are_a_click_away(done):
    click(done.warnings_button)
    assert [note.text for note in done.notes.notes] == [one.message for one in done.run.history.warnings]
    assert done.notes.isVisible()
    click(done.balance_button)
    choose(done.variables, "Water")
    assert listed(done.balance)["Outlets"] == [pytest.approx(-10.77)]


def start_long_run(qtbot, panel):
    enter(panel.form.row("timeline", "duration_days").editor, "30000")
    click(panel.run_button)
    qtbot.waitUntil(lambda: panel.run.history is not None and len(panel.run.history.days) > 2, timeout=60_000)


def test_stopping_keeps_the_days_so_far(panel, qtbot):
    start_long_run(qtbot, panel)
    assert panel.bar.isVisible()
    click(panel.run_button)
    finish(qtbot, panel)
    assert panel.treatment.text().startswith("Stopped at day")
    assert 0 < panel.plot.series[0].x[-1] < 30000


def test_opening_another_project_drops_the_run(panel, document, qtbot):
    start_long_run(qtbot, panel)
    document.replace(load_example("mill-creek"))
    qtbot.wait(120)
    assert (panel.run.running, panel.run.history, panel.plot.series) == (False, None, ())


def test_a_river_with_an_error_names_it(panel, document, qtbot):
    document.edit("Clear", lambda project: set_value(project, Ref("nodes", "Spring"), ("bed_m",), None))
    click(panel.run_button)
    finish(qtbot, panel)
    assert panel.notes.notes[0].kind == "error"
    assert "Spring" in panel.notes.notes[0].text
