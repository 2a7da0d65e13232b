import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.forms.hands import CTRL, LEFT, SHIFT, click, click_index, press, put_up, settle, write
from wla_gui.panels.tree import ElementTree
from wla_model.project.operations.removal import delete
from wla_model.project.problems import Ref
from wla_model.project.updates import rename, set_value

MILL, DAIRY, TOWN = (Ref("outfalls", name) for name in ("Paper mill", "Dairy", "Town works"))
FORK = Ref("nodes", "Fork")


@pytest.fixture
def tree(qtbot, document, live):
    return put_up(qtbot, ElementTree(document, live), 200, 700)


def lines(tree):
    index, found = tree.view.indexAt(tree.view.viewport().rect().topLeft()), []
    while index.isValid():
        found.append(index.data())
        index = tree.view.indexBelow(index)
    return found


def lit(tree):
    return sorted(index.data() for index in tree.view.selectedIndexes())


def test_it_lists_the_kinds_that_the_river_has_and_no_studies(tree):
    headings = [line for line in lines(tree) if "(" in line]
    assert headings == ["Reaches (3)", "Outfalls (4)", "Checkpoints (8)", "Observations (45)", "Nodes (4)"]
    assert len(lines(tree)) == 1 + 5 + 19  # The 45 observations start folded.


def test_the_selection_is_shared(tree, document):
    click_index(tree.view, tree.index_of(MILL))
    click_index(tree.view, tree.index_of(TOWN), SHIFT)
    click_index(tree.view, tree.index_of(FORK), CTRL)
    assert set(document.selection) == {MILL, DAIRY, TOWN, FORK}
    document.select([DAIRY, FORK])
    assert lit(tree) == ["Dairy", "Fork"]
    click_index(tree.view, tree.index_of(None))
    assert (document.selection, lit(tree)) == ((), ["River settings"])


def test_a_search_narrows_the_list_and_keeps_the_selection(tree, document, revealed):
    document.select([FORK])
    click(tree.search)
    write("CREEK")
    assert (lines(tree), document.selection) == (["Reaches (3)", "Upper creek", "Lower creek"], (FORK,))
    press("Return")
    assert [ref.id for ref in revealed[0]] == lit(tree)[::-1] == ["Upper creek", "Lower creek"]
    write("s.*")
    assert (lines(tree), tree.nothing.isVisible()) == ([], True)
    press("Esc")
    assert (len(lines(tree)), lit(tree)) == (70, ["Lower creek", "Upper creek"])


def test_zoom_rename_and_delete(tree, document, revealed):
    click_index(tree.view, tree.index_of(DAIRY))
    QTest.mouseDClick(tree.view.viewport(), LEFT, pos=tree.view.visualRect(tree.index_of(DAIRY)).center())
    press("Return")
    assert revealed == [[DAIRY], [DAIRY]]
    press("F2")
    write("<i>Farm</i>")
    press("Return")
    QApplication.processEvents()
    assert lit(tree) == ["<i>Farm</i>"] == list(document.project.outfalls.ids)[1:2]
    assert len(revealed) == 2
    press("Del")
    assert ("Outfalls (3)" in lines(tree), document.selection) == (True, ())
    document.undo_stack.setIndex(0)
    assert (lines(tree)[6:9], lit(tree)) == (["Paper mill", "Dairy", "Town works"], ["Dairy"])


def test_select_all_of_a_kind(tree, document):
    click_index(tree.view, tree.index_of(DAIRY))
    press("Ctrl+A")
    assert [ref.id for ref in document.selection] == list(document.project.outfalls.ids)


def test_problems_mark_their_elements_until_mended(tree, document, live, qtbot):
    source = Ref("nodes", "Spring")
    document.edit("", lambda project: set_value(project, Ref("reaches", "Alder brook"), ("length_m",), 9e3))
    document.edit("", lambda project: set_value(delete(project, [DAIRY]), source, ("inflow",), None))
    settle(qtbot, live)
    assert "has no inflow" in tree.index_of(source).data(Qt.ItemDataRole.ToolTipRole)
    assert tree.index_of(source).parent().data(Qt.ItemDataRole.DecorationRole)
    document.undo_stack.undo()
    settle(qtbot, live)
    assert not tree.index_of(source).data(Qt.ItemDataRole.ToolTipRole)
    assert tree.index_of(source).parent().data(Qt.ItemDataRole.DecorationRole) is None


def test_an_edit_touches_only_its_own_rows(tree, document, long_river):
    document.replace(long_river)
    events = []
    tree.model.modelReset.connect(lambda: events.append("reset"))
    tree.model.rowsInserted.connect(lambda _, first, last: events.append(("in", first, last)))
    tree.model.rowsRemoved.connect(lambda _, first, last: events.append(("out", first, last)))
    document.edit("", lambda project: set_value(project, Ref("nodes", "N7"), ("x",), 5.0))
    assert events == []
    document.edit("", lambda project: rename(project, Ref("reaches", "R150"), "Middle"))
    assert events == [("out", 150, 150), ("in", 150, 150)]
    document.select([Ref("reaches", "R299")])
    assert tree.view.viewport().rect().contains(tree.view.visualRect(tree.view.currentIndex()).center())
