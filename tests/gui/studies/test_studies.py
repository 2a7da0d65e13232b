import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.plots.using import choose, click, enter, from_menu, press
from wla_gui.inputs.dialog import InputDialog
from wla_gui.inputs.index_editor import IndexEditor
from wla_gui.inputs.plant_editor import PlantEditor
from wla_gui.inputs.scenario_editor import ScenarioEditor
from wla_model.project.fields import describe
from wla_model.project.methods import AmosaSettings, Nsga2Settings
from wla_model.project.studies import STUDY_KINDS


def names(bench):
    chooser = bench.panel.chooser
    return [chooser.itemText(row) for row in range(chooser.count())]


@pytest.mark.parametrize("kind", STUDY_KINDS)
def test_every_kind_can_be_added(bench, kind):
    from_menu(bench.panel.add_button, STUDY_KINDS[kind].title)
    assert bench.studies.study.kind == kind
    assert bench.panel.chooser.currentText() == names(bench)[-1] == STUDY_KINDS[kind].title


def test_duplicate_rename_delete_and_undo(bench, document):
    panel = bench.panel
    choose(panel.chooser, "cost-equity")
    enter(panel.settings.form.row("min_performance").editor, "0.9")
    click(panel.duplicate_button)
    assert (bench.studies.study.id, bench.studies.study.min_performance) == ("cost-equity copy", 0.9)
    click(panel.rename_button)
    QTest.keyClicks(QApplication.focusWidget(), "<b>A & B</b>")
    press(QApplication.focusWidget(), "Return")
    assert panel.chooser.currentText() == "<b>A & B</b>"
    click(panel.delete_button)
    assert names(bench) == ["cost-performance", "cost-equity"]
    document.undo_stack.undo()
    assert panel.chooser.currentText() == "<b>A & B</b>"


def test_the_methods_settings_offer_the_papers_preset(bench):
    settings = bench.panel.settings
    with pytest.raises(KeyError):
        settings.form.row("nsga2")
    choose(settings.method_form.row("nsga2").editor, "Yandamuri et al. (2006)")
    assert bench.studies.study.nsga2 == Nsga2Settings(**Nsga2Settings.presets["Yandamuri et al. (2006)"])
    assert settings.method_form.row("nsga2", "population").editor.text() == "40"


def test_run_adds_a_study_to_a_project_that_has_none(bench, document):
    document.edit("Clear", lambda project: project.put(remove=[one.ref for one in project.checkpoints]))
    click(bench.panel.delete_button)
    click(bench.panel.delete_button)
    assert not bench.panel.rename_button.isEnabled()
    click(bench.panel.run_button)
    bench.wait(lambda: bench.studies.front)
    bench.studies.stop()
    bench.finish()
    assert [(one.kind, one.where) for one in document.project.studies] == [("cost_performance", "everywhere")]
    assert document.runs[0].solutions


def test_only_the_chosen_methods_settings_are_shown(bench):
    settings = bench.panel.settings
    choose(settings.form.row("method").editor, "AMOSA")
    assert settings.method.title.text().endswith("AMOSA")
    assert settings.method_form.row("amosa", next(iter(describe(AmosaSettings)))).isVisible()
    with pytest.raises(KeyError):
        settings.method_form.row("nsga2", "population")


def test_a_kind_offers_the_inputs_that_it_needs(bench):
    settings = bench.panel.settings
    inputs = {settings.scenarios: ScenarioEditor, settings.index: IndexEditor, settings.plants: PlantEditor}
    for example, states in (
        ("five-reach", ["12 scenarios"]),
        ("gheshlagh", ["7 variables in the index", "Cost curves only"]),
        ("weir-island", ["Options at 3 outfalls"]),
        ("mill-creek", []),
    ):
        bench.open(example)
        offered = [one for one in inputs if one.isVisible()]
        assert [one.state.text() for one in offered] == states
        for one in offered:
            click(one.button)
            click(one.button)
            (editor,) = [found for found in bench.findChildren(InputDialog) if found.isVisible()]
            assert isinstance(editor, inputs[one])
            editor.hide()
    from_menu(bench.panel.add_button, "Robust load")
    assert settings.scenarios.state.text() == "This study needs scenarios."
