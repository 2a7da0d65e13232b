import math

import pytest
from PySide6.QtCore import QPointF

from tests.gui.editor.looking import no_step, one_step, pixel, selected
from tests.model.operations.rivers import ends, errors, where
from tests.support.drawing import CONTROL, RIGHT, SHIFT, draw_river
from wla_gui.theme import theme
from wla_model.project.geometry import line_length, polyline


def test_an_empty_canvas_says_what_to_do_and_then_what_comes_next(blank, settle):
    assert "press R" in blank.canvas.welcome
    blank.editor.start_drawing()
    assert "double-click" in blank.editor.hint.text()
    blank.draw(blank.at(0.1, 0.5), blank.at(0.9, 0.5))
    assert not blank.canvas.welcome
    assert "outfalls" in blank.editor.guide.text()
    blank.place("outfalls", "R1", 0.2)
    settle()
    assert "Run" in blank.editor.guide.text()


def test_clicks_add_bends_and_a_double_click_finishes(blank):
    places = [blank.at(0.1, 0.5), blank.at(0.4, 0.3), blank.at(0.6, 0.6), blank.at(0.9, 0.5)]
    with one_step(blank):
        blank.draw(*places)
    line = polyline(blank.project, blank.project.reaches["R1"])
    assert line == [blank.canvas.view.to_map(place) for place in places]
    assert blank.project.reaches["R1"].length_m == pytest.approx(line_length(line), abs=0.1)
    assert not blank.editor.controls.tool.busy


@pytest.mark.parametrize("ending", ["Return", "right click", "slow second click"])
def test_other_ways_to_finish(blank, ending):
    blank.keys("R")
    with one_step(blank):
        blank.click(blank.at(0.1, 0.5))
        blank.click(blank.at(0.8, 0.5))
        if ending == "Return":
            blank.keys("Return")
        elif ending == "right click":
            blank.click(blank.at(0.9, 0.2), RIGHT)
        else:
            blank.click(blank.at(0.8, 0.5))
    assert blank.over("nodes", "N2").toPoint() == blank.at(0.8, 0.5).toPoint()


def test_escape_drops_the_draft_and_then_the_tool(blank):
    blank.keys("R")
    with no_step(blank):
        blank.click(blank.at(0.1, 0.5))
        blank.click(blank.at(0.5, 0.5))
        blank.keys("Esc", "Return")
    assert blank.editor.tools["reaches"].isChecked()
    blank.keys("Esc")
    assert blank.editor.tools["select"].isChecked()


@pytest.mark.parametrize("key", ["Backspace", "Del", "Ctrl+Z"])
def test_a_bend_is_taken_back_and_the_selection_is_spared(blank, key):
    blank.draw(blank.at(0.1, 0.9), blank.at(0.9, 0.9))
    for across in (0.1, 0.3, 0.5):
        blank.click(blank.at(across, 0.3))
    blank.keys(key)
    blank.double_click(blank.at(0.8, 0.5))
    assert [len(reach.bends) for reach in blank.project.reaches] == [0, 1]


def test_a_drag_draws_freehand(blank):
    wave = [blank.at(0.1 + n / 100, 0.5 + 0.2 * math.sin(n / 10)) for n in range(70)]
    blank.keys("R")
    with one_step(blank):
        blank.press(wave[0])
        for place in wave[1:]:
            blank.move(place)
        blank.release(wave[-1])
    assert 4 < len(blank.project.reaches["R1"].bends) < 25
    assert all(blank.canvas.picker.spot(place, 4) for place in wave)


def test_a_click_that_slips_only_starts_the_draft(blank):
    blank.keys("R")
    with no_step(blank):
        blank.drag(blank.at(0.2, 0.5), blank.at(0.2, 0.5) + QPointF(15, 0))
    assert blank.editor.controls.tool.busy


@pytest.mark.parametrize("notches", [-3, 4])
@pytest.mark.parametrize(
    ("gap", "held", "joins"), [(11, SHIFT, True), (14, SHIFT, False), (3, CONTROL, False)]
)
def test_snapping_reaches_twelve_pixels_at_any_zoom_and_shows(blank, notches, gap, held, joins):
    blank.draw(blank.at(0.1, 0.7), blank.at(0.9, 0.7))
    blank.scroll(blank.at(0.5, 0.7), notches)
    blank.click(blank.at(0.4, 0.2))
    blank.move(blank.at(0.5, 0.7) - QPointF(0, gap), held)
    assert (pixel(blank, blank.at(0.5, 0.7) + QPointF(0, 11)).name() == theme().colours.good) == joins
    blank.double_click(blank.at(0.5, 0.7) - QPointF(0, gap), held)
    assert len(blank.project.reaches) == (3 if joins else 2)
    assert not blank.editor.controls.tool.busy


def test_ending_on_a_reach_makes_a_confluence_and_nothing_on_it_moves(hand):
    before = {item.id: where(hand.project, item) for item in hand.project.placed_on("Lower creek")}
    with one_step(hand):
        name = hand.draw(hand.at(0.6, 0.15), hand.on("Lower creek", 0.35))
    project = hand.project
    assert {reach.id for reach in project.entering(ends(project, name)[1])} == {name, "Lower creek"}
    for item in (*project.outfalls, *project.checkpoints):
        assert where(project, item) == pytest.approx(before.get(item.id, where(project, item)), abs=0.1)
    assert not errors(project)


def test_a_tributary_drawn_out_from_a_node_flows_into_it(hand):
    name = hand.draw(hand.over("nodes", "Fork") + QPointF(5, 5), hand.at(0.3, 0.93))
    assert ends(hand.project, name)[1] == "Fork"


def test_a_refused_end_says_why_and_keeps_the_draft(hand, notices):
    hand.keys("R")
    with no_step(hand):
        for place in (hand.over("nodes", "Mouth"), hand.at(0.6, 0.1), hand.over("nodes", "Mouth")):
            hand.click(place)
    assert notices == ["A reach cannot start and end at the same node."]
    assert len(hand.editor.controls.tool.bends) == 1


def test_a_draft_is_dropped_when_its_start_is_undone(blank):
    blank.draw(blank.at(0.1, 0.5), blank.at(0.9, 0.5))
    blank.click(blank.on("R1", 0.5))
    blank.document.undo_stack.undo()
    blank.double_click(blank.at(0.5, 0.1))
    assert not blank.project.reaches


@pytest.mark.parametrize(
    ("key", "kind"), [("O", "outfalls"), ("C", "checkpoints"), ("I", "withdrawals"), ("W", "weirs")]
)
def test_each_kind_is_placed_by_its_key_and_a_click(hand, key, kind, settle):
    hand.keys(key)
    with one_step(hand):
        hand.double_click(hand.on("Lower creek", 0.63))
    item = hand.project.get(hand.document.selection[0])
    assert (item.table, item.reach) == (kind, "Lower creek")
    assert item.at_m == pytest.approx(0.63 * 60_000, abs=120)
    settle()
    assert hand.canvas.live.shown is not None


def test_a_click_that_misses_the_river_says_so(hand, notices):
    hand.keys("O")
    with no_step(hand):
        hand.click(hand.at(0.8, 0.1))
    assert "Click on a reach" in notices[0]


def test_a_placing_tool_slides_its_own_kind(hand):
    hand.keys("O")
    with one_step(hand):
        hand.drag(hand.over("outfalls", "Cannery"), hand.over("outfalls", "Cannery") + QPointF(40, -8))
    assert len(hand.project.outfalls) == 4
    assert hand.project.outfalls["Cannery"].at_m > 28_000


def test_the_split_tool(hand):
    hand.keys("S")
    with one_step(hand):
        hand.click(hand.on("Lower creek", 0.25))
    assert hand.project.reaches["Lower creek"].length_m == pytest.approx(15_000, abs=120)
    assert selected(hand) == {hand.project.reaches["Lower creek"].to_node}


def test_a_river_just_drawn_misses_its_standard_and_treatment_mends_it(blank, settle):
    draw_river(blank.editor)
    settle()
    outcome = blank.canvas.live.outcome
    assert outcome.problems == ()
    assert outcome.today.violated("do").any()
    most = {outfall.id: {"bod": outfall.removal["bod"].upper} for outfall in blank.project.outfalls}
    assert not outcome.river.simulate(most).violated("do").any()
