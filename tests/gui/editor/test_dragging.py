import pytest
from PySide6.QtCore import QPointF

from tests.gui.editor.looking import no_step, one_step, selected
from tests.model.operations.rivers import ends, errors
from tests.support.drawing import CONTROL, SHIFT
from wla_model.project.problems import Ref
from wla_model.project.updates import set_value

BY = QPointF(40, -30)


def bend(hand, reach, number):
    return hand.canvas.view.to_screen(hand.project.reaches[reach].bends[number])


def test_clicks_select_and_shift_toggles(hand):
    with no_step(hand):
        hand.click(hand.over("outfalls", "Dairy"))
        assert selected(hand) == {"Dairy"}
        hand.click(hand.on("Lower creek", 0.62), held=SHIFT)
        hand.click(hand.over("nodes", "Fork"), held=CONTROL)
        hand.click(hand.over("outfalls", "Dairy"), held=SHIFT)
        assert selected(hand) == {"Lower creek", "Fork"}
        hand.click(hand.over("nodes", "Fork"))
        assert selected(hand) == {"Fork"}
        hand.click(hand.at(0.9, 0.1))
        assert selected(hand) == set()


def test_a_click_on_a_name_selects(hand):
    hand.click(next(label for label in hand.canvas.labels() if label.text == "Cannery").rect.center())
    assert selected(hand) == {"Cannery"}


def test_an_area_selects_what_lies_wholly_inside(hand):
    hand.drag(hand.over("nodes", "Spring") - QPointF(25, 45), hand.over("nodes", "Fork") + QPointF(9, 4))
    assert selected(hand) == {"Spring", "Fork", "Alder brook", "Dairy", "C3"}
    mouth = hand.over("nodes", "Mouth")
    hand.drag(mouth + QPointF(25, -60), mouth - QPointF(12, -12), held=SHIFT)
    assert selected(hand) == {"Spring", "Fork", "Alder brook", "Dairy", "C3", "Mouth"}


def test_a_dragged_node_takes_the_length_along_until_that_is_typed(blank):
    blank.draw(blank.at(0.1, 0.5), blank.at(0.5, 0.5))
    length = blank.project.reaches["R1"].length_m
    blank.keys("V")
    with one_step(blank):
        blank.drag(blank.at(0.5, 0.5), blank.at(0.9, 0.5), steps=8)
    assert selected(blank) == {"N2"}
    assert blank.project.reaches["R1"].length_m == pytest.approx(2 * length, abs=0.2)
    blank.document.edit(
        "Type", lambda project: set_value(project, Ref("reaches", "R1"), ("length_m",), 7000.0)
    )
    blank.drag(blank.at(0.9, 0.5), blank.at(0.6, 0.2))
    assert blank.over("nodes", "N2").toPoint() == blank.at(0.6, 0.2).toPoint()
    assert blank.project.reaches["R1"].length_m == 7000


def test_a_drag_shows_as_it_goes_and_escape_puts_it_back(hand):
    start = hand.over("nodes", "Spring")
    with no_step(hand):
        hand.carry(start, start + BY)
        assert (hand.over("nodes", "Spring") - start).toPoint() == BY.toPoint()
        hand.keys("Esc")
        hand.release(start + BY)


def test_an_edit_from_elsewhere_ends_a_drag(hand):
    start = hand.over("nodes", "Spring")
    hand.carry(start, start + BY)
    hand.document.edit("Rename", lambda project: set_value(project, Ref("nodes", "Spring"), ("id",), "Well"))
    with no_step(hand):
        hand.move(start + BY * 2)
        hand.release(start + BY * 2)
    assert hand.over("nodes", "Well") == start


def test_a_node_dropped_on_another_merges(hand):
    loose = ends(hand.project, name := "Alder brook")[0]
    with one_step(hand):
        hand.drag(hand.over("nodes", loose), hand.over("nodes", "Source") + QPointF(6, -6))
    assert ends(hand.project, name) == ("Source", "Fork")
    assert hand.project.nodes["Source"].inflow.flow_m3s == 9.5
    assert selected(hand) == {"Source"}


def test_a_node_dropped_on_a_reach_joins_it_unless_ctrl_is_held(hand):
    name = hand.draw(hand.at(0.6, 0.1), hand.at(0.7, 0.3))
    mouth, target = ends(hand.project, name)[1], hand.on("Lower creek", 0.62)
    hand.keys("V")
    hand.carry(hand.over("nodes", mouth), target)
    hand.release(target, held=CONTROL)
    assert not hand.project.leaving(mouth)
    with one_step(hand):
        hand.drag(target, target + QPointF(8, 0))
    assert {reach.id for reach in hand.project.entering(mouth)} == {name, "Lower creek"}
    assert not errors(hand.project)


def test_a_drop_that_would_close_a_circle_is_refused(hand, notices):
    with no_step(hand):
        hand.drag(hand.over("nodes", "Mouth"), hand.over("nodes", "Source"))
    assert "circle" in notices[0]


def test_a_selection_moves_as_one(hand):
    hand.click(hand.over("nodes", "Fork"))
    hand.keys("U")
    before = [hand.over("nodes", "Spring"), bend(hand, "Upper creek", 1), hand.over("outfalls", "Dairy")]
    mouth = hand.project.nodes["Mouth"]
    with one_step(hand):
        hand.drag(before[2], before[2] + BY)
    after = [hand.over("nodes", "Spring"), bend(hand, "Upper creek", 1), hand.over("outfalls", "Dairy")]
    assert [(new - old).toPoint() for new, old in zip(after, before, strict=True)] == [BY.toPoint()] * 3
    assert hand.project.nodes["Mouth"] == mouth


def test_bends_are_moved_pulled_out_added_and_removed(hand):
    reach = "Alder brook"
    hand.click(hand.on(reach, 0.1))
    first = bend(hand, reach, 1).toPoint().toPointF()
    with one_step(hand):
        hand.drag(first, first + BY)
    assert bend(hand, reach, 1).toPoint() == (first + BY).toPoint()
    middle = ((hand.over("nodes", "Spring") + bend(hand, reach, 0)) / 2).toPoint().toPointF()
    with one_step(hand):
        hand.drag(middle, middle + BY)
    assert bend(hand, reach, 0).toPoint() == (middle + BY).toPoint()
    with one_step(hand):
        hand.double_click(bend(hand, reach, 0))
    assert len(hand.project.reaches[reach].bends) == 2
    place = hand.on("Lower creek", 0.64)
    with one_step(hand):
        hand.double_click(place)
    assert (bend(hand, "Lower creek", 3) - place).manhattanLength() < 2


def test_an_outfall_slides_along_its_reach_however_far_the_pointer_strays(hand):
    start = hand.over("outfalls", "Cannery")
    with one_step(hand):
        hand.drag(start, hand.over("nodes", "Mouth") + QPointF(40, -90))
    assert (hand.project.outfalls["Cannery"].reach, hand.project.outfalls["Cannery"].at_m) == (
        *("Lower creek", 60_000),
    )


def test_a_checkpoint_slides_over_to_another_reach(hand):
    with one_step(hand):
        hand.drag(hand.over("checkpoints", "C6"), hand.on("Alder brook", 0.5))
    assert hand.project.checkpoints["C6"].reach == "Alder brook"
    assert hand.project.checkpoints["C6"].at_m == pytest.approx(10_500, abs=1600)
