from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QApplication

from tests.gui.editor.looking import no_step, pixel
from tests.support.drawing import LEFT, MIDDLE, RIGHT
from wla_gui.editor.legend import scale_bar
from wla_gui.editor.picture import Picture
from wla_gui.theme import theme
from wla_model.allocation.solution import Solution
from wla_model.files.examples import load_example
from wla_model.project.operations.defaults import new_project
from wla_model.project.problems import Ref
from wla_model.project.updates import set_value


def as_array(hand):
    image = hand.canvas.grab().toImage()
    return np.frombuffer(image.constBits(), np.uint8).astype(int)


def hatched(hand, reach, share):
    """Whether there are ticks of the error colour just above and below a place."""
    image, at, red = hand.canvas.grab().toImage(), hand.on(reach, share), QColor(theme().colours.error)
    near = (image.pixelColor((at + QPointF(x, y)).toPoint()) for x in range(-4, 5) for y in range(-8, 9))
    return any(max(abs(a - b) for a, b in zip(it.getRgb(), red.getRgb(), strict=True)) < 30 for it in near)


@pytest.mark.parametrize("width", [640, 900, 1400])
def test_the_tool_bar_gives_up_names_before_controls(hand, width):
    hand.editor.resize(width, 400)
    hand.move(hand.at(0.5, 0.5))
    assert hand.editor.chooser.isVisible()


def test_the_wheel_zooms_at_the_cursor(hand):
    place, scale = hand.at(0.3, 0.4), hand.canvas.view.scale
    point = hand.canvas.view.to_map(place)
    hand.scroll(place, 3)
    assert hand.canvas.view.scale == pytest.approx(scale * 1.25**3)
    assert hand.canvas.view.to_map(place) == pytest.approx(point)


@pytest.mark.parametrize("notches", [-400, 400])
def test_zoom_has_limits_at_which_the_canvas_still_paints(hand, notches):
    hand.scroll(hand.on("Lower creek", 0.6), notches)
    assert 1e-7 <= hand.canvas.view.scale <= 100
    assert not hand.canvas.grab().isNull()


@pytest.mark.parametrize(("tool", "button"), [("V", MIDDLE), ("R", RIGHT), ("H", LEFT)])
def test_pan_and_fit(hand, tool, button):
    hand.keys(tool)
    fork = hand.over("nodes", "Fork")
    with no_step(hand):
        hand.drag(hand.at(0.5, 0.5), hand.at(0.5, 0.5) + QPointF(70, 20), button)
    assert (hand.over("nodes", "Fork") - fork).toPoint() == QPointF(70, 20).toPoint()
    hand.keys("F")
    assert hand.over("nodes", "Fork") == fork


def test_a_lost_river_is_said_to_be_out_of_view(hand):
    hand.keys(*["Ctrl+Up"] * 12)
    assert hand.canvas.lost
    hand.keys("F")
    assert not hand.canvas.lost


def test_the_scale_bar_is_true_in_both_systems(hand):
    for system, expected, metres in (("si", "10 km", 10_000), ("us", "5 mi", 8046.72)):
        hand.document.set_system(system)
        pixels, text = scale_bar(hand.document, hand.canvas.view)
        assert (text, pixels) == (expected, pytest.approx(metres * hand.canvas.view.scale))
    hand.scroll(hand.at(0.5, 0.5), 20)
    assert scale_bar(hand.document, hand.canvas.view)[1] == "200 ft"


def test_reveal_zooms_to_an_element(hand):
    scale = hand.canvas.view.scale
    hand.document.reveal_requested.emit([Ref("studies", "cost-equity"), Ref("outfalls", "Dairy")])
    assert hand.canvas.view.scale > 2 * scale
    assert (hand.over("outfalls", "Dairy") - hand.at(0.5, 0.5)).manhattanLength() < 40


def test_a_selection_made_elsewhere_is_lit(hand):
    beside = hand.over("nodes", "Spring") - QPointF(9, 0)
    assert pixel(hand, beside).name() == theme().colours.base
    hand.document.select([Ref("nodes", "Spring")])
    assert pixel(hand, beside).hue() == pytest.approx(QColor(theme().colours.selection).hue(), abs=3)


def test_the_cursor_is_linked_both_ways(hand):
    heard = []
    hand.document.cursor_moved.connect(heard.append)
    hand.move(hand.on("Lower creek", 0.5))
    hand.move(hand.at(0.9, 0.1))
    assert heard == [("Lower creek", pytest.approx(30_000, abs=120)), None]
    beside = hand.on("Alder brook", 0.15) + QPointF(2, -5.5)
    assert pixel(hand, beside).lightness() > 200
    hand.document.cursor_moved.emit(("Alder brook", 0.15 * 21_000))
    assert pixel(hand, beside).lightness() < 100


@pytest.mark.parametrize("key", ["do", "bod", "flow_m3s"])
def test_the_river_has_the_colour_that_the_legend_gives_its_value(hand, key):
    hand.keys("A")
    hand.canvas.live.set_variable(key)
    colouring, shown = hand.canvas.picture.colouring, hand.canvas.live.shown
    for reach, share in (("Upper creek", 0.1), ("Alder brook", 0.6), ("Lower creek", 0.8)):
        value = shown.values[key][shown.stations.nearest(reach, share * hand.project.reaches[reach].length_m)]
        level = colouring.colours.index(pixel(hand, hand.on(reach, share) - QPointF(0.5, 0.5)))
        assert level + 0.5 == pytest.approx(
            32 * (value - colouring.low) / (colouring.high - colouring.low), abs=1.5
        )
    assert hand.editor.chooser.currentData() == key


def test_a_picked_solution_is_shown_on_the_same_scale(hand, settle):
    def look():
        return hand.canvas.legend().texts[:3], pixel(hand, hand.on("Lower creek", 0.95))

    scale, colour = look()
    removal = {name: {"bod": 0.95} for name in hand.project.outfalls.ids}
    hand.canvas.live.show_solution(Solution(objectives={}, removal=removal), "Best")
    settle()
    assert look()[0] == scale
    assert look()[1] != colour


def test_violations_are_marked_until_the_standard_is_met(hand, settle):
    assert (hatched(hand, "Lower creek", 0.85), hatched(hand, "Upper creek", 0.1)) == (True, False)
    assert hand.canvas.legend().texts[0] == "Dissolved oxygen (mg/L)"
    assert "Standard missed" in hand.canvas.legend().texts
    lowest = hand.canvas.live.shown.values["do"].min()
    assert f"Worst: DO {lowest:.3g} mg/L" in [label.text for label in hand.canvas.labels()]
    hand.document.edit("Relax", lambda project: set_value(project, None, ("standards", "do", "min"), 1.0))
    settle()
    assert not hatched(hand, "Lower creek", 0.85)
    assert "Standards met" in hand.canvas.legend().texts


def test_a_river_with_an_error_is_plain_and_the_place_is_marked(hand, settle):
    hand.document.edit("Dry", lambda project: project.put(project.nodes["Spring"].changed(inflow=None)))
    hand.document.edit("Rise", lambda project: project.put(project.nodes["Mouth"].changed(bed_m=99.0)))
    settle()
    assert pixel(hand, hand.on("Alder brook", 0.1)).name() == theme().colours.water
    assert Ref("reaches", "Lower creek") in hand.canvas.picture.problems
    assert not hand.editor.chooser.isEnabled()


@pytest.mark.parametrize("notches", [-3, 0, 3])
def test_labels_cover_neither_each_other_nor_a_symbol(hand, settle, notches):
    hand.document.replace(load_example("willamette"))
    settle()
    hand.scroll(hand.at(0.7, 0.4), notches)
    rects = [label.rect for label in hand.canvas.labels()]
    assert len(rects) > 10
    assert not any(
        one.intersects(other) for one, other in combinations([*rects, hand.canvas.legend().rect], 2)
    )
    for item in (*hand.project.nodes, *hand.project.outfalls, *hand.project.checkpoints):
        centre = hand.over(*item.ref)
        assert not any(
            rect.intersects(QRectF(centre - QPointF(4, 4), centre + QPointF(4, 4))) for rect in rects
        )


def test_names_stay_as_typed_and_can_be_hidden(hand):
    hand.document.edit(
        "Name", lambda project: set_value(project, Ref("outfalls", "Dairy"), ("id",), "<b>A & B")
    )
    assert "<b>A & B" in [label.text for label in hand.canvas.labels()]
    hand.keys("N")
    assert not [label for label in hand.canvas.labels() if label.ref]


def test_an_edit_repaints_only_its_part_and_leaves_the_picture_right(hand, monkeypatch):
    hand.canvas.live.changed.disconnect()
    hand.canvas.grab()
    painted, paint = [], Picture.paint
    monkeypatch.setattr(
        Picture, "paint", lambda *arguments: painted.append(arguments[2]) or paint(*arguments)
    )
    untouched = hand.canvas.scene.shapes["Lower creek"]
    hand.drag(hand.over("nodes", "Spring"), hand.over("nodes", "Spring") + QPointF(-60, 20))
    hand.drag(hand.over("outfalls", "Dairy"), hand.on("Upper creek", 0.4))
    hand.click(hand.on("Alder brook", 0.1))
    hand.keys("Del")
    piecewise = as_array(hand)
    assert 0 < max(rect.right() for rect in painted) < hand.canvas.width() / 2
    assert hand.canvas.scene.shapes["Lower creek"] is untouched
    hand.canvas.picture.spoil()
    assert np.abs(as_array(hand) - piecewise).max() < 40


def test_the_look_and_the_project_can_change_under_it(hand):
    theme().apply(dark=True)
    assert pixel(hand, hand.at(0.9, 0.1)).name() == theme().colours.base
    hand.move(hand.on("Lower creek", 0.5))
    hand.document.replace(new_project())
    assert pixel(hand, hand.at(0.9, 0.65)).name() == theme().colours.base


def test_new_results_leave_the_names_where_they_are(hand, settle):
    names = {label.ref: label for label in hand.canvas.labels() if label.ref}
    hand.canvas.live.set_variable("bod")
    settle()
    labels = hand.canvas.labels()
    assert all(label is names[label.ref] for label in labels if label.ref)
    assert labels[0].text.startswith("Worst")
    assert not any(one.rect.intersects(other.rect) for one, other in combinations(labels, 2))


def test_the_map_is_saved_as_a_sharp_image_and_as_a_drawing(hand, tmp_path, monkeypatch):
    paths = [tmp_path / "map.svg", tmp_path / "map.png"]

    def choose(*_):
        QApplication.processEvents()  # as a dialog does
        return paths.pop()

    monkeypatch.setattr("wla_gui.plots.export.choose_to_write", choose)
    for _ in range(2):
        hand.editor.save_action.trigger()
    image, at = QImage(str(tmp_path / "map.png")), hand.over("nodes", "Source")
    assert image.size() == hand.canvas.size() * 3
    assert image.pixelColor((at * 3).toPoint()) == QColor(theme().colours.water)
    drawing = (tmp_path / "map.svg").read_text("utf-8")
    assert "Paper mill" in drawing
    assert "<image" not in drawing
