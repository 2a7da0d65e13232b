import threading

import pytest
from PySide6.QtWidgets import QApplication

from tests.gui.forms import hands
from tests.gui.inputs.reading import cell, titles
from tests.gui.plots.using import at, choose, click, click_at, drawn, listed, point
from tests.support.window import wait_until
from wla_gui.calibration import dialog as module
from wla_gui.shell.tools import open_analysis
from wla_model import Scenario
from wla_model.analysis.calibration.fitting import fit_steps
from wla_model.project.problems import Ref
from wla_model.project.updates import set_value


def settled(dialog):
    QApplication.processEvents()
    assert wait_until(lambda: not dialog.busy)
    return dialog


def opened(user, example):
    user.window.files.open_example(example)
    dialog = open_analysis(user.window, "calibration")
    hands.activate(dialog)
    return settled(dialog)


@pytest.fixture
def dialog(user):
    return opened(user, "mill-creek")


def test_fit_apply_and_undo(dialog):
    document, start, plots = dialog.document, dialog.document.project, dialog.plots
    assert not dialog.apply_button.isEnabled()
    click(dialog.run.start)
    before, value, low, high = listed(settled(dialog).rates)["BOD decay (1/d)"]
    assert before == 0.35 < low < 0.45 < value < high
    assert document.project is start
    choose(plots.survey, "September")
    curves = drawn(plots.profile)
    assert curves["September (held out)"].y.min() < curves["Before the fit"].y.min() - 1
    click(dialog.apply_button)
    assert (document.project.rates.bod_decay_per_day, document.undo_stack.count()) == (value, 1)
    assert settled(dialog).state.colour == "good"
    assert "NSE after" in dialog.agreement.cells()[0]
    document.edit("Edit", lambda project: set_value(project, None, ("rates", "sod_g_m2_day"), 3.0))
    assert settled(dialog).state.colour == "warning"
    click(dialog.undo_button)
    click(dialog.undo_button)
    assert document.project == start

    choose(settled(dialog).plots.result, "BOD")
    series = drawn(plots.pairs)["September"]
    pixel = at(plots.pairs, series.x.max(), series.y[series.x.argmax()])
    point(plots.pairs, pixel)
    click_at(plots.pairs, pixel)
    picked = document.project.get(document.selection[0])
    assert picked.quality["bod"] == series.x.max()
    assert plots.pairs.readout[0][0] == f"{picked.id} (September)"


def test_the_curve_moves_during_a_fit_which_stop_and_edits_end(dialog, monkeypatch):
    def slow(project):
        step = next(step for step in fit_steps(project) if step.progress)
        while not threading.Event().wait(0.01):
            yield step

    monkeypatch.setattr(module, "fit_steps", slow)
    lowest = drawn(dialog.plots.profile)["June"].y.min()
    click(dialog.run.start)
    assert wait_until(lambda: dialog.run.bar.value() > 0)
    assert drawn(dialog.plots.profile)["June"].y.min() < lowest - 0.5
    click(dialog.run.stop)
    assert drawn(dialog.plots.profile)["June"].y.min() == lowest
    assert not any((dialog.busy, dialog.apply_button.isEnabled(), dialog.document.modified))
    click(dialog.run.start)
    hands.type_cell(dialog.set_up.rates, 0, "Most", "2")
    assert "the fit was dropped" in settled(dialog).message.text()


def test_the_sheets_set_a_calibration_up(dialog):
    document, tabs = dialog.document, dialog.set_up
    document.set_system("us")
    hands.click_cell(tabs.rates, 0, "By group")
    hands.press("Space")
    hands.type_cell(tabs.rates, 7, "Most", "100")
    first, *_, last = document.project.calibration.rates
    assert (first.by_group, last.rate, last.max) == (True, "dispersion", pytest.approx(9.290304))
    hands.type_cell(tabs.rates, 0, "Least", "-1")
    assert "column 'Least': It cannot be negative" in dialog.message.text()
    hands.press("Esc")

    document.edit("Add", lambda project: project.put(Scenario(id="Dry", probability=1.0)))
    tabs.setCurrentIndex(1)
    hands.type_cell(tabs.surveys, 1, "Survey", "<b>=1")
    hands.type_cell(tabs.surveys, 1, "Scenario", "dry")
    hands.click_cell(tabs.surveys, 1, "Survey")
    assert (cell(tabs.sources, 2, "BOD"), cell(tabs.sources, 2, "Dissolved oxygen")) == ("250", "2")
    hands.type_cell(tabs.sources, 2, "Five-day BOD", "30")
    hands.type_cell(tabs.sources, 0, "Flow", "5 m3/s")
    survey = document.project.calibration.surveys["<b>=1"]
    assert (survey.scenario, survey.temperature_c, survey.inflows["Source"].flow_m3s) == ("Dry", 24, 5)
    assert survey.outfalls["Paper mill"].quality == {"bod5": 30}
    assert document.project.observations["A1"].survey == "<b>=1"
    for row in (0, 1):
        hands.click_cell(tabs.surveys, row, titles(tabs.surveys).index("Held out"))
        hands.press("Space")
    click(dialog.run.start)
    assert settled(dialog).message.text().startswith("Every survey is held out")

    document.edit("Raise", lambda project: set_value(project, Ref("nodes", "Mouth"), ("bed_m",), 99.0))
    assert "cannot be simulated" in settled(dialog).plots.profile.message


def test_without_observations_it_leads_to_placing_them(user):
    dialog = opened(user, "six-reach")
    assert dialog.import_button.isVisible()
    click(dialog.place_button)
    assert not dialog.isVisible()
    assert user.window.editor.tools["observations"].isChecked()
