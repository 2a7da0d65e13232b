import pytest
from PySide6.QtWidgets import QApplication

from tests.gui.forms.hands import activate, choose, click, click_cell, enter, paste, pick, press, type_cell
from tests.model.analysis.uncertainty.rivers import given, mixing, sagging, uncertain
from tests.support.window import wait_until
from wla_gui.uncertainty.dialog import UncertaintyDialog
from wla_model import Solution
from wla_model.analysis.uncertainty import executors
from wla_model.analysis.uncertainty.running import run_ensemble


def opened(user, project):
    user.window.files.new()
    user.document.replace(project)
    user.menu("Analysis > Uncertainty")
    dialog = user.window.findChild(UncertaintyDialog)
    activate(dialog)
    return dialog


def run(user, dialog):
    click(dialog.run.start)
    assert wait_until(lambda: not dialog.runs.running and not user.window.live.busy)


def notes(dialog):
    return " ".join(note.text for note in dialog.notes.notes)


def bands_on_profile(user):
    assert wait_until(lambda: not user.window.live.busy)
    return "5 to 95%" in [one.label for one in user.window.profile.plot.series]


def test_inputs_are_added_typed_in_either_units_and_made_into_scenarios(user):
    dialog = opened(user, sagging())
    page, sheet, document = dialog.inputs, dialog.inputs.sheet, user.document
    for menu, entry in (("Outfalls", "BOD"), ("Temperature and rates", "Water temperature")):
        page.add_button.menu().popup(page.mapToGlobal(page.pos()))  # a click would wait for the menu to close
        pick(menu)
        assert wait_until(lambda: QApplication.activePopupWidget() is not page.add_button.menu())
        pick(entry)
    assert "assumed" in dialog.message.text()
    user.window.set_units("us")
    for row, column, text in ((0, "Where", "mill"), (0, "Distribution", "uniform"), (0, "Above", "10")):
        type_cell(sheet, row, column, text)
    type_cell(sheet, 1, "Standard deviation", "9")
    load, heat = document.project.uncertainty.inputs
    assert (load.element, load.sd, load.below, load.above, heat.sd) == ("Mill", None, 0.5, 0.1, 5)
    assert sheet.model().index(0, 7).data() == "159 to 321 mg/L"
    for column, text, said in (
        ("Below", "120", "from 0 to 100 %"),
        ("Where", "Town", "none of the outfalls"),
        ("Standard deviation", "5", "It needs below and above, and no standard deviation"),
    ):
        click_cell(sheet, 0, column)
        paste(text)
        assert said in dialog.message.text()
    before = document.project
    assert before.uncertainty.inputs == (load, heat)
    assert "leave out: BOD of Mill" in page.scope.text()
    click(page.scenarios_button)
    assert (len(document.project.scenarios), len(document.project.studies)) == (20, 1)
    editor = user.window.inputs.edit_scenarios()
    activate(editor)
    click_cell(editor.pane.sheet, 0, "Name")
    paste("Name\tFactor: Reaeration\nSample 1\t0.8")
    assert document.project.scenarios["Sample 1"].rate_factors == {"reaeration": 0.8}
    for _ in range(2):
        click(dialog.undo_button)
    assert document.project == before
    click_cell(sheet, 0, 0)
    click(page.delete_button)
    assert document.project.uncertainty.inputs == (heat,)


def test_a_run_shows_its_results_and_they_go_out_of_date(user):
    dialog = opened(user, uncertain(sagging(), samples=10))
    run(user, dialog)
    assert "No input is uncertain yet" in notes(dialog)
    dialog.tabs.setCurrentWidget(dialog.inputs)
    click(dialog.inputs.typical_button)
    enter(dialog.form.row("uncertainty", "samples").entry, "24")
    run(user, dialog)
    expected, results = run_ensemble(user.document.project), dialog.results
    assert results.chances.rows[0].cells[1] == pytest.approx(100 * expected.overall.everywhere.value)
    assert [row.cells[0] for row in results.ranking.rows] == [item.label for item in expected.ranking["do"]]
    assert (notes(dialog).count("Out of date"), bands_on_profile(user)) == (0, True)
    choose(results.variables, "BOD")
    assert results.plot.headings[1] == "BOD (mg/L)"
    user.document.edit("Warm", lambda project: project.changed(conditions={"temperature_c": 25}))
    assert (notes(dialog).count("Out of date"), bands_on_profile(user)) == (1, False)
    press("Ctrl+Z")
    assert (notes(dialog).count("Out of date"), bands_on_profile(user)) == (0, True)
    user.window.live.show_solution(Solution(objectives={}, removal={"Mill": {"bod": 0.5}}))
    assert not bands_on_profile(user)
    choose(dialog.place, "A Dask")
    run(user, dialog)
    assert "Give the Dask scheduler's address" in notes(dialog)
    assert dialog.runs.ensemble.samples == 24


def test_a_picked_solution_is_sampled_and_stop_keeps_the_samples_so_far(user, monkeypatch):
    monkeypatch.setattr(executors, "workers_for", lambda seconds: 1)
    mill = (
        mixing().outfalls["Mill"].changed(quality={"bod": 400}, removal={"bod": {"cost": [[0, 0], [1, 1]]}})
    )
    river = sagging(studies=[{"id": "cheap", "kind": "least_cost"}], standards={"bod": {"max": 10}}).put(mill)
    dialog = opened(user, uncertain(river, given("outfalls", "bod", 0.2), samples=20_000))
    user.window.studies.run()
    assert wait_until(lambda: not user.window.studies.running and not user.window.live.busy)
    assert dialog.subject.label.text() == "Of the study 'cheap'."
    click(dialog.run.start)
    assert wait_until(lambda: dialog.results.chances.rows)
    click(dialog.run.stop)
    assert wait_until(lambda: not dialog.runs.running)
    assert dialog.message.text().startswith("Stopped")
    assert dialog.runs.ensemble.given.values["bod"].max() == pytest.approx(10, abs=1e-3)
    choose(dialog.subject.picks.chooser, "Current")
    assert "for another allocation: Least cost" in notes(dialog)
