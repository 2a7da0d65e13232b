import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtWidgets import QApplication

from tests.gui.editor.looking import answer, choose, no_step, one_step, selected
from tests.model.operations.rivers import ends, errors
from tests.support.drawing import SHIFT
from wla_model.project.operations.beds import slope_of


def test_no_two_actions_share_a_key(hand):
    keys = [key.toString() for action in hand.editor.findChildren(QAction) for key in action.shortcuts()]
    assert len(keys) == len(set(keys))


def test_commands_are_offered_only_where_they_apply(hand):
    def offered():
        return {action.iconText() for action in hand.editor.edit_actions if action.isEnabled()}

    assert not offered() & {"Delete", "Reverse flow", "Join reaches"}
    hand.click(hand.over("nodes", "Fork"))
    assert offered() & {"Delete", "Reverse flow", "Join reaches"} == {"Delete"}


def test_delete(hand):
    hand.click(hand.on("Alder brook", 0.55))
    with one_step(hand):
        hand.keys("Del")
    assert "Spring" not in hand.project.nodes
    assert "Dairy" not in hand.project.outfalls


def test_reverse_from_the_context_menu(hand):
    with one_step(hand):
        choose(hand, hand.on("Alder brook", 0.55), "Reverse")
    assert ends(hand.project, "Alder brook") == ("Fork", "Spring")


def test_split_where_the_menu_was_opened_and_join_again(hand):
    with one_step(hand):
        choose(hand, hand.on("Lower creek", 0.8), "Split")
    assert hand.project.reaches["Lower creek"].length_m == pytest.approx(48_000, abs=120)
    with one_step(hand):
        hand.keys("J")
    assert hand.project.reaches["Lower creek"].length_m == 60_000
    assert selected(hand) == {"Lower creek"}
    with one_step(hand):
        choose(hand, hand.on("Lower creek", 0.3), "Straighten")
    assert hand.project.reaches["Lower creek"].bends == ()


def test_a_tributary_is_detached_and_joined_further_down(hand):
    with one_step(hand):
        choose(hand, hand.on("Alder brook", 0.55), "Detach")
    (loose,) = selected(hand)
    assert not hand.project.leaving(loose)
    hand.drag(hand.over("nodes", loose), hand.on("Lower creek", 0.35))
    assert {reach.id for reach in hand.project.entering(loose)} == {"Alder brook", "Lower creek"}
    assert hand.project.outfalls["Dairy"].reach == "Alder brook"
    assert not errors(hand.project)


def test_select_upstream_downstream_and_all(hand):
    choose(hand, hand.over("checkpoints", "C3"), "upstream")
    assert selected(hand) == {"C3", "Dairy", "Spring"}
    choose(hand, hand.over("checkpoints", "C7"), "downstream")
    assert selected(hand) == {"C7", "C8", "Mouth"}
    hand.keys("Ctrl+A")
    assert len(selected(hand)) == 19
    hand.keys("Esc")
    assert selected(hand) == set()


def test_copy_and_paste_a_reach_at_the_pointer(hand):
    hand.click(hand.on("Alder brook", 0.55))
    hand.keys("Ctrl+C")
    hand.move(hand.at(0.75, 0.25))
    with one_step(hand):
        hand.keys("Ctrl+V")
    assert selected(hand) == {"Alder brook 2", "Spring 2", "Fork 2", "Dairy 2", "C9"}
    middle = (hand.over("nodes", "Spring 2") + hand.over("nodes", "Fork 2")) / 2
    assert middle.toPoint() == hand.at(0.75, 0.25).toPoint()


def test_cut_an_outfall_and_paste_it_on_another_reach(hand):
    dairy = hand.project.outfalls["Dairy"]
    hand.click(hand.over("outfalls", "Dairy"))
    with one_step(hand):
        hand.keys("Ctrl+X")
    choose(hand, hand.on("Lower creek", 0.8), "Paste")
    pasted = hand.project.outfalls["Dairy"]
    assert pasted == dairy.changed(reach="Lower creek", at_m=pasted.at_m)
    assert pasted.at_m == pytest.approx(48_000, abs=120)


def test_pasting_other_text_says_so(hand, notices):
    QGuiApplication.clipboard().setText("Dear Sir")
    with no_step(hand):
        hand.keys("Ctrl+V")
    assert "no part of a river" in notices[0]


def test_checkpoints_along_the_selection_in_any_unit(hand):
    hand.click(hand.on("Alder brook", 0.55))
    hand.keys("Shift+C")
    with one_step(hand):
        assert "not a number" in answer(hand, "often")
        assert "no longer than the path" in answer(hand, "50")
        assert answer(hand, "5 mi") is None
    added = [(item.reach, item.at_m) for item in list(hand.project.checkpoints)[8:]]
    assert added == [("Alder brook", 8046.72), ("Alder brook", 16093.44)]


def test_a_slope_along_the_profile_path(hand):
    hand.keys("Shift+L")
    with one_step(hand):
        assert answer(hand, "0.5") is None
    slopes = [slope_of(hand.project, hand.project.reaches[name]) for name in ("Upper creek", "Lower creek")]
    assert slopes == pytest.approx([0.0005, 0.0005])
    assert not errors(hand.project)


def test_the_schematic_layout_keeps_results_and_fits_the_view(hand):
    before, bar = hand.project.inputs_hash(), hand.editor.tool_bar
    button = bar.widgetForAction(next(action for action in bar.actions() if "schematic" in action.text()))
    with one_step(hand):
        hand.click(hand.canvas.mapFromGlobal(button.mapToGlobal(QPointF(8, 8))))
    assert hand.project.inputs_hash() == before
    assert hand.project.nodes["Source"].y == hand.project.nodes["Mouth"].y
    assert all(hand.canvas.view.rect.contains(hand.over("nodes", name)) for name in hand.project.nodes.ids)


def test_the_profile_path_is_picked_by_a_click_or_a_drag(hand, notices):
    def route():
        return hand.document.route(hand.project)

    hand.keys("P")
    with no_step(hand):
        hand.click(hand.on("Alder brook", 0.5))
        assert route() == ("Alder brook", "Lower creek")
        assert hand.canvas.picture.route == set(route())
        hand.drag(hand.on("Lower creek", 0.2), hand.on("Lower creek", 0.8))
        assert route() == ("Lower creek",)
        hand.drag(hand.on("Lower creek", 0.5), hand.on("Upper creek", 0.5))
        assert route() == ("Upper creek", "Lower creek")
        hand.drag(hand.on("Alder brook", 0.5), hand.on("Upper creek", 0.5))
        assert route() == ("Upper creek", "Lower creek")
    assert "No water runs" in notices[0]


def test_a_picked_path_outlasts_a_split_of_its_last_reach(hand):
    choose(hand, hand.over("outfalls", "Dairy"), "profile")
    choose(hand, hand.on("Lower creek", 0.8), "Split")
    assert hand.document.route(hand.project) == ("Alder brook", "Lower creek", "Lower creek 2")


def test_a_selection_off_any_one_path_has_no_profile(hand, notices):
    hand.click(hand.on("Alder brook", 0.55))
    hand.click(hand.on("Upper creek", 0.7), held=SHIFT)
    hand.keys("Shift+P")
    assert "No one path" in notices[0]
    assert QApplication.activeModalWidget() is None
