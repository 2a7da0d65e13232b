from tests.gui.forms.hands import activate, click, click_cell, paste, press, put_up, settle
from tests.gui.inputs.reading import cell, opened, titles
from wla_gui.inputs.actions import InputDialogs
from wla_gui.inputs.index_editor import IndexEditor
from wla_gui.inputs.plant_editor import PlantEditor
from wla_gui.inputs.scenario_editor import ScenarioEditor
from wla_gui.panels.inspector import Inspector
from wla_model.files.examples import load_example
from wla_model.project.operations.removal import delete
from wla_model.project.problems import Ref
from wla_model.project.updates import drop_constituent


def test_the_inspector_leads_to_each_editor(document, live, qtbot):
    document.replace(load_example("weir-island"))
    inspector = put_up(qtbot, Inspector(document, live), 340, 900)
    links = inspector.links
    assert [link.isVisible() for link in links.buttons] == [False, True, True]
    for link, kind in ((links.scenarios, ScenarioEditor), (links.index, IndexEditor)):
        activate(inspector)
        click(link)
        assert inspector.findChild(kind).isVisible()
    document.select([Ref("outfalls", "Village")])
    assert [link.isVisible() for link in links.buttons] == [True, False, False]
    assert links.summaries[links.plants].text().startswith("4 options, 0.322 to ")
    click(links.plants)
    editor = inspector.findChild(PlantEditor)
    assert editor.outfalls.currentData() == "Village"
    assert InputDialogs(document, live, inspector).edit_plants() is editor
    document.select([Ref("reaches", "Pool")])
    assert not links.isVisible()


def test_open_editors_follow_what_is_taken_from_the_river(document, live, dialogs, qtbot):
    document.replace(load_example("weir-island"))
    scenarios = opened(dialogs.edit_scenarios())
    paste("Name\tProbability\tSource: Ammonium N\nA\t100\t1")
    plants, index = dialogs.edit_plants(), opened(dialogs.edit_index())
    click_cell(index.list, index.constituents.keys.index("nh4"), 0)
    document.edit("Drop", lambda project: drop_constituent(project, "nh4"))
    assert not [
        title for title in (*titles(scenarios.pane.sheet), *titles(plants.pane.sheet)) if "Amm" in title
    ]
    assert index.key in document.project.constituents()
    document.edit("Delete", lambda project: delete(project, [node.ref for node in project.nodes]))
    settle(qtbot, live)
    assert titles(scenarios.pane.sheet) == ["Name", "Probability", "Water temperature"]
    assert not plants.pane.isEnabled()
    press("Ctrl+Z", "Ctrl+Z")
    assert cell(scenarios.pane.sheet, 0, "Source: Ammonium N") == "1"
    assert cell(plants.pane.sheet, 2, "Removal: Ammonium N") == "85"
