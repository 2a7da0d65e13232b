import pytest
from PySide6.QtWidgets import QApplication

from tests.gui.forms.hands import click_cell, press, put_up, settle
from wla_gui.panels.problems import FIX, MESSAGE, ProblemsPanel
from wla_model.project.elements import Node
from wla_model.project.problems import Ref
from wla_model.project.updates import set_value

SOURCE, STRAY = Ref("nodes", "Source"), Ref("nodes", "<b>Stray</b>")


@pytest.fixture
def panel(qtbot, document, live):
    """With a warning that has a remedy, one that has none, and an error."""
    panel = put_up(qtbot, ProblemsPanel(document, live), 560, 260)
    panel.counts = []
    panel.count_changed.connect(lambda *counts: panel.counts.append(counts))
    assert panel.none.isVisible()
    document.edit("", lambda project: project.put(Node(id=STRAY.id)))
    document.edit("", lambda project: set_value(project, Ref("outfalls", "Dairy"), ("quality", "do"), None))
    document.edit("", lambda project: set_value(project, SOURCE, ("bed_m",), 1.0))
    settle(qtbot, live)
    return panel


def column(panel, number):
    return [panel.model.index(row, number).data() for row in range(panel.model.rowCount())]


def test_errors_come_first_and_are_counted(panel):
    assert [text.split(":")[0] for text in column(panel, MESSAGE)] == [
        "Reach 'Upper creek'",
        "Node '<b>Stray</b>'",
        "Outfall 'Dairy'",
    ]
    assert column(panel, FIX) == ["Make the bed fall", "Delete the node", None]
    assert panel.counts == [(1, 2)]


def test_a_click_selects_and_zooms_and_changes_nothing(panel, document, revealed):
    click_cell(panel.view, 1, MESSAGE)
    assert (document.selection, revealed) == ((STRAY,), [[STRAY]])
    click_cell(panel.view, 2, FIX)
    assert (document.selection[0].id, document.undo_stack.count()) == ("Dairy", 3)


def test_a_fix_is_one_undo_step_by_mouse_or_keyboard(panel, document, live, qtbot):
    click_cell(panel.view, 0, FIX)
    settle(qtbot, live)
    assert (panel.counts[-1][0], document.undo_stack.count()) == (0, 4)
    assert live.shown is not None
    press("Ctrl+Return")
    assert document.project.get(STRAY) is None
    document.undo_stack.setIndex(0)
    settle(qtbot, live)
    assert (panel.counts[-1], panel.none.isVisible()) == ((0, 0), True)


def test_a_fix_is_not_made_twice_while_the_list_lags(panel, document):
    panel.view.selectRow(0)
    panel.fix_action.trigger()
    after = document.project
    panel.fix_action.trigger()
    assert (document.project, document.undo_stack.count()) == (after, 4)


def test_the_list_is_copied(panel):
    click_cell(panel.view, 0, MESSAGE)
    press("Ctrl+C")
    assert (
        QApplication.clipboard().text().splitlines()[1]
        == "Warning: Node '<b>Stray</b>': no reach touches it."
    )
