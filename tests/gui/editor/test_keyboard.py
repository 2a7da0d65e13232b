import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication

from tests.gui.editor.looking import no_step, one_step, selected
from tests.model.operations.rivers import ends, errors


def test_a_river_with_a_tributary_and_an_outfall_without_a_mouse(blank):
    blank.keys("R", *["Left"] * 10, "Space", *["Right"] * 20, "Space", "Return")
    blank.keys(*["Left"] * 10, *["Up"] * 6, "Space", *["Down"] * 6, "Space")
    blank.keys("O", *["Left"] * 5, "Space")
    assert len(blank.project.entering(ends(blank.project, "R3")[1])) == 2
    assert blank.project.outfalls["Outfall 1"].at_m == pytest.approx(
        blank.project.reaches["R1"].length_m / 2, abs=1
    )
    assert blank.document.undo_stack.count() == 3
    assert not errors(blank.project)


def test_the_page_keys_walk_down_the_river_and_keep_it_in_view(hand):
    hand.keys("+", "+", "+")
    met = []
    for key in ("PgDown", "PgDown", "PgDown", "PgUp", "PgUp", "PgUp"):
        hand.keys(key)
        met += selected(hand)
        assert hand.canvas.view.rect.contains(hand.over(*hand.document.selection[0]))
    assert met == ["Source", "Upper creek", "Paper mill", "Upper creek", "Source", "Mouth"]


def test_grab_move_and_drop(hand):
    hand.keys("PgDown")
    start = hand.over("nodes", "Source")
    with no_step(hand):
        hand.keys("G", "Up", "Esc")
    with one_step(hand):
        hand.keys("PgDown", "PgUp", "G", "Up", "Up", "Shift+Right", "Space")
    assert (hand.over("nodes", "Source") - start).toPoint() == QPoint(1, -24)


def test_ctrl_and_an_arrow_nudge_slide_or_pan(hand):
    hand.keys("PgDown")
    start = hand.over("nodes", "Source")
    with one_step(hand):
        hand.keys("Ctrl+Down")
    assert (hand.over("nodes", "Source") - start).toPoint() == QPoint(0, 12)
    hand.keys("PgDown", "PgDown")
    with one_step(hand):
        hand.keys("Ctrl+Left")
    assert 4000 < hand.project.outfalls["Paper mill"].at_m < 5500
    with no_step(hand):
        hand.keys("Esc", "Ctrl+Right")
    assert (hand.over("nodes", "Source") - start).toPoint() == QPoint(-60, 12)


def test_the_menu_key_opens_the_menu_of_the_selection(hand):
    hand.keys("PgDown", "PgDown")
    QApplication.sendEvent(
        hand.canvas, QContextMenuEvent(QContextMenuEvent.Reason.Keyboard, QPoint(), QPoint())
    )
    menu = QApplication.activePopupWidget()
    assert "Reverse flow" in [action.iconText() for action in menu.actions()]
    menu.close()


def test_tab_leaves_the_canvas_for_the_chooser(hand):
    hand.keys("Tab", "Up")
    assert hand.canvas.picture.colouring.key == hand.canvas.live.variable == "bod"
    hand.keys("Shift+Tab")
    assert hand.canvas.hasFocus()
