"""The panels among the window's own shortcuts."""

import pytest
from PySide6.QtWidgets import QApplication

from tests.gui.forms.hands import click, click_cell, click_index, press, write
from wla_model.project.problems import Ref

DAIRY = Ref("outfalls", "Dairy")


@pytest.fixture
def user(user):
    user.do(lambda: user.window.files.open_example("mill-creek"))
    yield user
    user.document.undo_stack.clear()


def test_a_tables_keys_are_its_own_and_undo_is_the_windows(user):
    user.press("Alt+5")
    sheet, document = user.panel("tables").sheet, user.document
    before = document.project
    click_cell(sheet, 0, "Flow")
    user.press("Ctrl+C")
    user.press("Down")
    user.press("Ctrl+V")
    assert (document.project.get(DAIRY).flow_m3s, len(document.project.outfalls)) == (0.45, 4)
    click_cell(sheet, 1, "Quality: BOD")
    user.press("Del")
    assert document.project.get(DAIRY).quality == {"do": 2}
    click_cell(sheet, 1, "Name")
    user.press("O")
    user.press("Return")
    assert "o" in document.project.outfalls
    for _ in range(3):
        user.press("Ctrl+Z")
    assert document.project == before


def test_undo_reaches_the_document_from_a_field_and_typing_is_kept_on_a_click(user):
    inspector, tree, document = user.panel("inspector"), user.panel("tree"), user.document
    click_index(tree.view, tree.index_of(DAIRY))
    click(inspector.form.row("flow_m3s").entry)
    press("Ctrl+A")
    write("0.3")
    click_index(tree.view, tree.index_of(Ref("outfalls", "Cannery")))
    assert [outfall.flow_m3s for outfall in document.project.outfalls] == [0.45, 0.3, 0.6, 0.12]
    click(inspector.form.row("flow_m3s").entry)
    user.press("Ctrl+Z")
    assert (document.modified, QApplication.focusWidget().text()) == (False, "0.1")


def test_a_selected_substance_troubles_no_other_panel(user):
    tables = user.panel("tables")
    user.press("Alt+5")
    tables.show_kind("substances")
    click(tables.buttons[4])
    assert user.panel("inspector").title.text() == "Substance 1"
    click(user.panel("inspector").deleter)
    assert not user.document.project.substances
