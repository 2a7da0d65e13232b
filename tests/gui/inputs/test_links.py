from tests.gui.forms.hands import activate, click, put_up
from wla_gui.inputs.actions import InputDialogs
from wla_gui.inputs.index_editor import IndexEditor
from wla_gui.inputs.plant_editor import PlantEditor
from wla_gui.inputs.scenario_editor import ScenarioEditor
from wla_gui.panels.inspector import Inspector
from wla_model.files.examples import load_example
from wla_model.project.problems import Ref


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
