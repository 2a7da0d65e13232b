"""The GIS import and export, by mouse."""

import json

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from tests.gui.importing.hands import choose, settled
from tests.support.maps import BROOK, ORIGIN, STEM, ends, length_of, save
from tests.support.window import LEFT, wait_until
from wla_gui.importing.gis.dialog import GisImport
from wla_gui.shell.tools import open_import


@pytest.fixture
def basin(tmp_path):
    path = tmp_path / "basin.gpkg"
    save(path, [STEM, BROOK, [(0, 6000), (3000, 6000)]], layer="streams", gauged=[100, 20, 1])
    return save(path, [(1000, 50)], layer="sites", name=["<b>Mill"])


def click_map(dialog, aim, x, y):
    QTest.mouseClick(dialog.clicks[aim], LEFT, pos=QPoint(8, 8))
    QTest.mouseClick(
        dialog.map, LEFT, pos=dialog.map.view.to_screen((ORIGIN[0] + x, ORIGIN[1] + y)).toPoint()
    )
    return settled(dialog).outcome.text()


def retype(dialog, entry, text):
    entry.selectAll()
    QTest.keyClicks(entry, text)
    settled(dialog)


def test_from_the_start_page_to_results_and_out_again(user, basin, tmp_path):
    user.menu("File > Import > GIS")
    dialog = user.window.findChild(GisImport)
    user.click(dialog.open_button, basin)
    assert (
        settled(dialog).outcome.text()
        == "4 reaches, 18.0 km in all, in 2 pieces. Checkpoints: 1 of 1 points."
    )
    layers = dialog.layers
    choose(dialog, layers.choosers["flow"][0], "gauged")
    choose(dialog, layers.choosers["flow"][1], "cfs")
    QTest.mouseClick(
        layers.list.viewport(), LEFT, pos=layers.list.visualItemRect(layers.list.item(1)).center()
    )
    choose(dialog, layers.role, "Outfalls")
    assert click_map(dialog, "piece", 8000, 100).startswith("3 reaches")
    QTest.mouseClick(dialog.import_button, LEFT)
    assert "3.0 km of lines in other pieces" in settled(dialog).summary.toPlainText()
    QTest.mouseClick(dialog.close_button, LEFT)
    live, project = user.window.live, user.document.project
    assert wait_until(lambda: not live.busy)
    assert live.shown.values["flow_m3s"].max() == pytest.approx(
        100 * 0.3048**3 + project.outfalls["<b>Mill"].flow_m3s
    )
    user.document.select([project.reaches["R3"].ref])
    assert user.panel("inspector").trouble.message.text().startswith("Estimated: channel and diffuse inflow")
    user.menu("File > Export > GIS", out := tmp_path / "out.geojson")
    assert wait_until(out.exists)
    assert json.loads(out.read_bytes())["description"] == "basin: Current treatment"
    user.press("Ctrl+Z")
    assert not user.document.project.reaches


def test_clicks_and_settings_shape_the_import(user, basin):
    user.document.set_system("us")
    dialog = settled(open_import(user.window, "gis", [basin]))
    assert click_map(dialog, "above", 2500, 0).startswith("1 reach, 1.5")
    QTest.mouseClick(dialog.reset_button, LEFT)
    assert "turned round" in click_map(settled(dialog), "outlet", 0, 0)
    before = dialog.map.view
    QTest.mousePress(dialog.map, LEFT, pos=QPoint(50, 50))
    QTest.mouseMove(dialog.map, QPoint(90, 50))
    QTest.mouseRelease(dialog.map, LEFT, pos=QPoint(90, 50))
    assert (dialog.map.view.x < before.x, dialog.busy) == (True, False)
    retype(dialog, dialog.shaping.entries["snap_m"], "wide")
    assert "'wide' is not a number" in dialog.message.text()
    assert not dialog.import_button.isEnabled()
    retype(dialog, dialog.shaping.entries["snap_m"], "1.5 mi")
    QTest.mouseClick(dialog.import_button, LEFT)
    project = settled(dialog).imported.project
    assert any(end == (0, 0) for _, end in ends(project))
    assert length_of(project) == pytest.approx(18_007, abs=2)
    assert "in 1 piece" in dialog.imported.read[0]
