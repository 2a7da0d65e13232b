import pytest
from PySide6.QtWidgets import QApplication

from tests.gui.forms.hands import activate, choose, click, click_cell, enter, paste, press, type_cell
from tests.gui.inputs.reading import cell, column, opened, tick, titles
from wla_model.files.examples import load_example
from wla_model.project.model import Project
from wla_model.project.problems import Ref
from wla_model.project.units import unit_of
from wla_model.project.updates import rename


@pytest.fixture
def editor(document, dialogs):
    document.replace(load_example("weir-island"))
    return opened(dialogs.edit_plants())


def test_the_yearly_cost_follows_the_costs_and_the_terms(document, editor):
    sheet = editor.pane.sheet
    assert cell(sheet, 0, "Yearly cost") == "0.7157"  # 6 x 0.070952 + 0.2 + 0.09
    enter(editor.economics.row("economics", "interest").entry, "0")
    enter(editor.economics.row("economics", "life_years").entry, "20")
    assert editor.isVisible()
    type_cell(sheet, 0, "Construction", "10 M$")
    assert cell(sheet, 0, "Yearly cost") == "0.79"
    click_cell(sheet, 0, "Yearly cost")
    paste("1")
    assert "worked out" in editor.message.text()
    press(*["Ctrl+Z"] * 3)
    assert document.project == load_example("weir-island")


@pytest.mark.parametrize(
    ("yearly", "once"),
    [("M$/yr", "M$"), ("€ per year", "€"), ("10⁶ ¥ / a", "10⁶ ¥"), ("Rial", "Rial"), ("", "")],
)
def test_construction_is_paid_once(yearly, once):
    assert unit_of("capital", cost_unit=yearly).symbol == once


def test_a_refused_cell_comes_back_to_be_mended(document, editor):
    type_cell(editor.pane.sheet, 1, "Removal: BOD", "120")
    assert "Row 2 (Secondary), column 'Removal: BOD'" in editor.message.text()
    assert QApplication.focusWidget().text() == "120"
    press("Esc")
    type_cell(editor.pane.sheet, 1, "Name", "Primary")
    assert "already called 'Primary'" in editor.message.text()
    press("Esc")
    assert editor.isVisible()
    assert document.undo_stack.count() == 0


def test_options_for_the_selected_outfall_from_nothing(document, dialogs):
    document.select([Ref("outfalls", "Dairy")])
    editor = opened(dialogs.edit_plants())
    assert "use its cost curves" in editor.state.label.text()
    assert [title for title in titles(editor.pane.sheet) if "Removal" in title] == ["Removal: BOD"]
    paste("Name\tBOD\tConstruction\tOperation\nLagoon\t70\t2\t0.1")
    assert editor.state.label.text().startswith("A study must treat it")
    click(editor.untreated_button)
    none, lagoon = document.project.outfalls["Dairy"].plants
    assert (none.name, none.removal, none.yearly(1)) == ("No treatment", {}, 0)
    assert (lagoon.removal, lagoon.construction, lagoon.operation) == ({"bod": 0.7}, 2, 0.1)
    assert not editor.untreated_button.isVisible()
    document.edit("Rename", lambda project: rename(project, Ref("outfalls", "Dairy"), "Creamery"))
    assert editor.outfalls.currentText() == "Creamery  (2 options)"
    choose(editor.outfalls, "Cannery")
    assert column(editor.pane.sheet, "Name") == []
    click(editor.untreated_button)
    assert editor.state.colour == "warning"
    assert "a study cannot treat it. Its cost curves are not used." in editor.state.label.text()


def test_copying_to_other_outfalls_is_one_step(document, editor):
    before = document.project
    click(editor.copy_button)
    copier = QApplication.activeModalWidget()
    activate(copier)
    assert not copier.copy_button.isEnabled()
    tick(copier.list, copier.list.item(0))
    click(copier.by_flow)
    click(copier.copy_button)
    outfalls = document.project.outfalls
    assert outfalls["Cannery"].plants[0].construction == pytest.approx(6 * 0.08 / 0.5)
    assert outfalls["Village"] == before.outfalls["Village"]
    assert editor.message.text() == "Copied the options to 1 outfall."
    activate(editor)
    press("Ctrl+Z")
    assert document.project == before
    assert editor.message.text() == "Undone: Copy options to 1 outfall"
    assert editor.outfalls.currentData() == "Cannery"


def test_an_empty_river_opens_every_editor(document, dialogs):
    document.replace(Project())
    for action in dialogs.actions:
        action.trigger()
    assert not dialogs.edit_plants().pane.isEnabled()
    assert "once the river can be simulated" in dialogs.edit_index().today.text()
