import pytest
from PySide6.QtCore import QPointF
from PySide6.QtTest import QTest

from tests.gui.importing.hands import choose, settled
from tests.support.gauges import rdb, table
from tests.support.qual2kw import q2k
from tests.support.window import LEFT
from wla_gui.results.balance_rows import list_balance
from wla_gui.results.figures import FigureTable
from wla_gui.shell.tools import open_import
from wla_model.quality.river import River


@pytest.fixture
def opened(user, tmp_path):
    def open_file(kind, text):
        (path := tmp_path / "file.txt").write_bytes(text.encode())
        return settled(open_import(user.window, kind, [path]))

    return open_file


def test_a_low_flow_is_picked_scaled_applied_and_undone(user, opened):
    user.window.files.open_example("mill-creek")
    before = user.document.project
    head = next(node.id for node in before.nodes if node.inflow)
    dialog = opened("gauges", rdb())
    choose(dialog, dialog.settings.inflow, head)
    row = [row.cells[0] for row in dialog.table.rows].index("30Q5")
    QTest.mouseClick(
        dialog.table.viewport(),
        LEFT,
        pos=dialog.table.visualRect(dialog.table.model().index(row, 0)).center(),
    )
    assert str(settled(dialog).design.statistic) == "30Q5"
    QTest.keyClicks(dialog.settings.gauge_area, "200")
    assert not dialog.import_button.isEnabled()
    assert "both drainage areas" in dialog.message.text()
    QTest.mouseClick(dialog.settings.area, LEFT)
    QTest.keyClicks(dialog.settings.area, "15000 ha\r")
    assert not dialog.busy
    QTest.mouseClick(dialog.import_button, LEFT)
    flow = 0.75 * settled(dialog).design.flow
    assert user.document.project.nodes[head].inflow.flow_m3s == pytest.approx(flow, rel=1e-5)
    assert "150 km²" in dialog.summary.toPlainText()
    dialog.reject()
    user.press("Ctrl+Z")
    assert user.document.project == before


def test_figures_are_read_without_a_project_once_the_questions_are_answered(user, opened):
    user.document.set_system("us")
    dialog = opened("gauges", table("Date,Flow", "{0:%d-%b-%y},{1}"))
    assert "two digits" in dialog.message.text()
    choose(dialog, dialog.settings.choosers["century"], "2000 to 2006")
    assert "names no unit" in dialog.message.text()
    choose(dialog, dialog.settings.choosers["unit"], "cfs")
    assert dialog.plot.headings[1] == "7-day flow (cfs)"
    assert dialog.plot.cells()[-1] == ["2005", "7", "5"]
    dialog.plot.hover(QPointF(*dialog.plot.pixels(dialog.plot.series[0].x[-1], 5.0)))
    assert dialog.plot.readout[0][0] == "Beginning in 2005"
    assert "short" in dialog.notes.notes[0].text
    choose(dialog, dialog.settings.last, "End of May")
    assert [row.cells[1] for row in dialog.table.rows] == pytest.approx([100] * 5)
    assert not dialog.import_button.isVisible()
    dialog.reject()
    assert not user.window.files.is_open


def test_a_qual2kw_model_is_previewed_and_imported(user, opened):
    dialog = opened("qual2kw", q2k())
    assert [row.cells[0] for row in dialog.table.rows] == ["Upper", "R2"]
    lowest = dialog.plot.series[0].y.min()
    choose(dialog, dialog.choosers["organic_n"], "Count as ammonium")
    assert dialog.plot.series[0].y.min() < lowest
    choose(dialog, dialog.variable, "Conductivity")
    assert dialog.plot.headings[1] == "Conductivity (µS/cm)"
    assert dialog.plot.series[1].y.tolist() == [360]
    assert dialog.plot.cells()[1] == ["0", "200"]
    QTest.mouseClick(dialog.import_button, LEFT)
    assert "Algae" in settled(dialog).summary.toPlainText()
    project = user.document.project
    assert (project.outfalls["Mill"].quality["nh4"], user.document.undo_stack.count()) == (14, 1)
    list_balance(figures := FigureTable(user.document, ""), project, River(project).balance()["conductivity"])
    assert figures.cells()[0][1] == "Flux (µS/cm·m³/s)"
    dialog.reject()
