import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from tests.gui.forms.hands import SHIFT, activate, click, click_cell, enter, paste, press, type_cell
from tests.gui.inputs.reading import cell, column, opened, tick, titles
from wla_gui.theme import theme
from wla_model.files.examples import load_example
from wla_model.optimizers.registry import start
from wla_model.project.problems import Ref
from wla_model.project.studies import Robust
from wla_model.project.updates import rename


@pytest.fixture
def editor(dialogs):
    return opened(dialogs.edit_scenarios())


@pytest.fixture
def five(document, dialogs):
    document.replace(load_example("five-reach"))
    return opened(dialogs.edit_scenarios())


def chances(document):
    return [scenario.probability for scenario in document.project.scenarios]


def test_a_new_scenario_is_the_river_until_it_is_typed_in(document, editor):
    sheet = editor.pane.sheet
    click(editor.pane.buttons["Add"])
    assert chances(document) == [1.0]
    assert cell(sheet, 0, "Source: Flow") == "7"
    assert cell(sheet, 0, "Source: Flow", Qt.ItemDataRole.ForegroundRole).name() == theme().colours.muted
    type_cell(sheet, 0, "Source: Flow", "2.5 MGD")
    type_cell(sheet, 0, "Water temperature", "77 F")
    river = document.project.under(document.project.scenarios["Scenario 1"])
    assert river.nodes["Source"].inflow.flow_m3s == pytest.approx(0.109532, rel=1e-5)
    assert river.conditions.temperature_c == 25
    click_cell(sheet, 0, "Source: Flow")
    press("Del")
    assert document.project.scenarios["Scenario 1"].nodes == {}
    press(*["Ctrl+Z"] * 4)
    assert document.project == load_example("mill-creek")
    assert sheet.model().rowCount() == 0


def test_an_added_scenario_counts_or_is_said_not_to(document, editor):
    for _ in range(2):
        click(editor.pane.buttons["Add"])
    assert (chances(document), editor.pane.sum.colour) == ([0.5, 0.5], "good")
    type_cell(editor.pane.sheet, 0, "Probability", "30")
    type_cell(editor.pane.sheet, 1, "Probability", "70")
    click(editor.pane.buttons["Add"])
    assert (chances(document), editor.pane.sum.colour) == (pytest.approx([0.3, 0.7, 0]), "warning")
    assert editor.pane.sum.label.text().endswith("but 1 has none.")


def test_a_paste_brings_its_own_columns_and_units(document, editor):
    paste(
        "Scenario\tProbability\tTemperature (°F)\tSpring: BOD (µg/L)\tNote\nDry\t30\t86\t500\tx\n=Wet\t60\t\t\t"
    )
    dry, wet = document.project.scenarios
    assert (dry.id, dry.conditions.temperature_c, dry.nodes["Spring"].inflow.quality) == (
        "Dry",
        30,
        {"bod": 0.5},
    )
    assert (wet.id, wet.nodes) == ("=Wet", {})
    assert "'Note'" in editor.message.text()
    assert (
        editor.varied.items["nodes", "Spring", "inflow", "quality", "bod"].checkState(0)
        == Qt.CheckState.Checked
    )
    assert (editor.pane.sum.colour, "90%: 10% too little" in editor.pane.sum.label.text()) == (
        "warning",
        True,
    )
    click(editor.pane.scale_button)
    assert chances(document) == pytest.approx([1 / 3, 2 / 3])
    assert editor.pane.sum.colour == "good"
    click(editor.pane.equal_button)
    assert chances(document) == [0.5, 0.5]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("A\t50\nB\t150", "Pasted row 2, column 'Probability': Probability must be a number from 0 to 100 %"),
        ("A\t50\nA\t50", "Pasted row 2, column 'Name': Another row is already called 'A'"),
        ("A\t50\t20\t-1", "column 'Source: Flow'"),
        ("A\t50\tnan", "'nan' is not a number"),
        ("x" * 300 + "\t50", "at most 200 characters"),
        ("Name\tSource: BOD\nA\t-2", "BOD must be a number from 0"),
        ("\n".join(f"S{n}\t1" for n in range(2001)), "The limit is 2,000 rows"),
    ],
    ids=["range", "name twice", "negative", "nan", "long name", "quality", "too many"],
)
def test_a_bad_paste_says_where_and_changes_nothing(document, editor, text, said):
    paste(text)
    assert said in editor.message.text()
    assert document.undo_stack.count() == 0


def test_a_copied_table_pastes_back_as_it_was(document, five):
    before, sheet = document.project, five.pane.sheet
    press("Ctrl+A", "Ctrl+Shift+C", "Ctrl+Del")
    assert not document.project.scenarios
    press("Ctrl+V")
    assert document.project == before
    document.set_system("us")
    click_cell(sheet, 0, 0)
    press("Ctrl+A", "Ctrl+Shift+C", "Ctrl+V")
    assert "cfs" in QApplication.clipboard().text()
    assert document.undo_stack.count() == 2


def test_duplicate_fill_and_delete(document, five):
    sheet = five.pane.sheet
    click_cell(sheet, 0, 0)
    click_cell(sheet, 1, 0, SHIFT)
    click(five.pane.buttons["Duplicate"])
    assert column(sheet, "Name")[2:4] == ["Flows 1, 10 °C copy 1", "Flows 2, 10 °C copy 1"]
    assert "12.5% too much" in five.pane.sum.label.text()
    click(five.pane.buttons["Delete"])
    assert document.project == load_example("five-reach")
    click_cell(sheet, 0, "Outlet: Control depth")
    click_cell(sheet, 11, "Outlet: Control depth", SHIFT)
    press("Ctrl+D")
    assert {scenario.nodes["Outlet"].depth_m for scenario in document.project.scenarios} == {1.5}


def test_unticking_clears_a_column_and_undo_brings_it_back(document, five):
    tick(five.varied.tree, five.varied.items["nodes", "Outlet", "depth_m"])
    assert "Outlet: Control depth" not in titles(five.pane.sheet)
    assert not any("Outlet" in scenario.nodes for scenario in document.project.scenarios)
    click(five.undo_button)
    assert cell(five.pane.sheet, 0, "Outlet: Control depth") == "1.5"


def test_any_node_can_vary_and_is_followed(document, five):
    sheet = five.pane.sheet
    enter(five.varied.other, "nowhere")
    assert five.message.text() == "There is no node 'nowhere'."
    enter(five.varied.other, "j1")
    activate(five)
    type_cell(sheet, 0, "J1: Flow", "3")
    document.edit("Rename", lambda project: rename(project, Ref("nodes", "J1"), "<b>A & B</b>"))
    assert cell(sheet, 0, "<b>A & B</b>: Flow") == "3"
    assert "J1: Flow" not in titles(sheet)


def test_the_builder_takes_the_scenarios_apart_and_makes_them_again(document, five):
    click(five.combine_button)
    builder = opened(five.builder)
    assert column(builder.flows.sheet, "Probability") == ["12.5", "12.5", "25", "25", "12.5", "12.5"]
    assert column(builder.temperatures.sheet, "Name") == ["10 °C", "15 °C"]
    click(builder.make_button)
    assert document.project == load_example("five-reach")


def test_scenarios_built_from_nothing_run_in_a_robust_study(document, editor):
    click(editor.combine_button)
    builder = opened(editor.builder)
    paste("Low\t25\t5\t2\nUsual\t75\t7\t2.5")
    click_cell(builder.temperatures.sheet, 0, 0)
    paste("Cool\t60\t15\nWarm\t30\t24")
    assert "temperature set" in builder.outcome.label.text()
    assert not builder.make_button.isEnabled()
    type_cell(builder.temperatures.sheet, 1, "Probability", "40")
    press("Ctrl+Z")
    assert not builder.make_button.isEnabled()
    press("Ctrl+Y")
    assert builder.outcome.label.text() == "2 flows × 2 temperatures = 4 scenarios."
    assert document.undo_stack.count() == 0
    click(builder.make_button)
    assert column(editor.pane.sheet, "Name") == ["Low, Cool", "Usual, Cool", "Low, Warm", "Usual, Warm"]
    assert chances(document) == pytest.approx([0.15, 0.45, 0.1, 0.3])
    *_, last = start(document.project, Robust(id="robust"))
    assert len(last.result().solutions) == 1
    assert document.undo_stack.count() == 1


def test_another_project_closes_the_editor(document, dialogs, editor):
    assert dialogs.edit_scenarios() is editor
    document.replace(load_example("single-reach"))
    assert not editor.isVisible()
    assert dialogs.edit_scenarios().pane.sheet.model().rowCount() == 15
