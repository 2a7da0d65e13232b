from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QPointF

from tests.gui.plots.using import at, choose, click_at, drawn, from_menu, point, press, settle, show
from wla_gui.plots.profile import ProfilePanel
from wla_gui.plots.route import paths
from wla_model.files.examples import load_example
from wla_model.project.elements import Weir
from wla_model.project.model import Project
from wla_model.project.problems import Ref
from wla_model.project.updates import rename, set_value

STEM = ("Upper creek", "Lower creek")


@pytest.fixture
def panel(qtbot, document, live):
    return show(qtbot, ProfilePanel(document, live))


def labels(plot):
    plot.viewport().repaint()
    return {mark.label: box for box, mark in plot.labels}


def test_the_sag_is_drawn_against_the_standard_and_no_treatment(panel, live):
    series = drawn(panel.plot)
    assert list(series)[:5] == ["Current treatment", "No treatment", "Standard", "Violation", "Saturation"]
    distance, oxygen = live.outcome.today.profile("do", STEM)
    assert series["Current treatment"].x == pytest.approx(distance / 1000)
    assert series["Current treatment"].y == pytest.approx(oxygen)
    assert series["No treatment"].y.min() < oxygen.min() < 6.5
    assert set(series["Standard"].y) == {6.5}
    assert np.array_equal(series["Violation"].to > series["Violation"].y, oxygen < 6.5)
    assert panel.plot.headings == ("Distance downstream (km)", "Dissolved oxygen (mg/L)")
    assert panel.summary.text().startswith(f"Lowest {oxygen.min():.3g} mg/L")


def test_no_violation_is_marked_where_the_standard_is_met(panel, document, live, qtbot):
    document.edit("Relax", lambda project: set_value(project, None, ("standards", "do", "min"), 1.0))
    settle(qtbot, live)
    assert "Violation" not in drawn(panel.plot)


def test_every_result_can_be_chosen_in_either_units(panel, document, live):
    choose(panel.variables, "Bed and water surface")
    series = drawn(panel.plot)
    assert series["Bed"].y[[0, -1]] == pytest.approx([16, 3])
    assert (series["Water surface"].y > series["Bed"].y).all()
    choose(panel.variables, "Travel time")
    assert (np.diff(panel.plot.series[0].y) >= 0).all()
    choose(panel.variables, "Flow")
    document.set_system("us")
    assert live.variable == "flow_m3s"
    assert panel.plot.headings == ("Distance downstream (mi)", "Flow (cfs)")
    assert panel.plot.series[0].y[0] == pytest.approx(7 / 0.3048**3)
    assert panel.plot.series[0].x[-1] == pytest.approx(90 / 1.609344)


def test_another_path_is_chosen_from_the_menu(panel, document):
    entries = from_menu(panel.paths, "Spring")
    assert entries[:2] == ["Source → Mouth (90 km)", "Spring → Mouth (81 km)"]
    assert document.route(document.project) == ("Alder brook", "Lower creek")
    assert {"Dairy", "Upper creek"} <= labels(panel.plot).keys()
    document.select([Ref("reaches", "Upper creek")])
    from_menu(panel.paths, "Between")
    assert panel.plot.series[0].x[-1] == 30


def test_both_ways_round_an_island_are_offered(document):
    project = document.project
    project = project.put(project.reaches["Lower creek"].changed(id="Mill race", length_m=50_000.0))
    assert paths(project)["Source → Mouth by Mill race"] == ("Upper creek", "Mill race")


def test_a_click_selects_a_mark_or_else_the_reach(panel, document, live, qtbot):
    weir = Weir(id="Old weir", reach="Lower creek", at_m=50_000.0, height_m=1.0)
    document.edit("Add", lambda project: project.put(weir))
    settle(qtbot, live)
    plot = panel.plot
    for pixel, ref in (
        (labels(plot)["Town works"].center(), Ref("outfalls", "Town works")),
        (at(plot, 30.0), Ref("nodes", "Fork")),
        (at(plot, 80.0), weir.ref),
        (QPointF(at(plot, 15.0).x(), plot.area().bottom() - 3), Ref("checkpoints", "C1")),
        (at(plot, 15.0), Ref("reaches", "Upper creek")),
    ):
        click_at(plot, pixel)
        assert document.selection == (ref,)


def test_keys_go_from_mark_to_mark_and_select(panel, document):
    press(panel.plot, "Ctrl+Right", "Return")
    assert document.selection == (Ref("outfalls", "Paper mill"),)
    press(panel.plot, "Ctrl+Right", "Ctrl+Right", "Ctrl+Left", "Return")
    assert document.selection == (Ref("checkpoints", "C1"),)
    press(panel.plot, "End", "Return")
    assert document.selection == (Ref("reaches", "Lower creek"),)


def test_the_cursor_is_linked_both_ways(panel, document):
    places = []
    document.cursor_moved.connect(places.append)
    point(panel.plot, at(panel.plot, 45.0))
    assert places[-1] == ("Lower creek", pytest.approx(15_000, abs=200))
    point(panel.plot, QPointF(1, 1))
    assert places[-1] is None
    document.cursor_moved.emit(("Lower creek", 2000.0))
    assert panel.plot.readout[0][0] == "32 km, Lower creek"
    document.cursor_moved.emit(("Alder brook", 2000.0))
    assert panel.plot.cursor_x is None


def test_crowded_labels_do_not_collide_and_the_selected_one_shows(panel, document, live, qtbot):
    document.replace(load_example("willamette"))
    settle(qtbot, live)
    shown = labels(panel.plot)
    assert len(shown) > 15
    assert not any(one.intersects(other) for one, other in combinations(shown.values(), 2))
    hidden = next(mark for mark in panel.plot.route.marks if mark.label not in shown)
    document.select([hidden.ref])
    assert hidden.label in labels(panel.plot)


def test_a_name_with_markup_stays_as_typed(panel, document, live, qtbot):
    document.edit("Rename", lambda project: rename(project, Ref("nodes", "Source"), "<b>A & B</b>"))
    settle(qtbot, live)
    assert from_menu(panel.paths, "<b>")[0].startswith("<b>A && B</b> → Mouth")


def test_without_results_it_says_what_to_do(panel, document, live, qtbot):
    document.edit("Clear", lambda project: set_value(project, Ref("nodes", "Spring"), ("bed_m",), None))
    settle(qtbot, live)
    assert not panel.plot.series
    assert "Spring" in panel.plot.message
    document.replace(Project())
    settle(qtbot, live)
    assert panel.plot.message == "Draw a reach to see its profile here."


def test_samples_are_drawn_by_survey_and_can_be_read_selected_copied_and_hidden(panel, document, live, qtbot):
    plot, sample = panel.plot, document.project.observations["A12"]
    august = drawn(plot)["August"]
    assert len(august.x) == 12
    assert (59, sample.quality["do"]) in zip(august.x, august.y, strict=True)
    point(plot, at(plot, 59, sample.quality["do"]))
    assert plot.readout[0][0] == f"59 km, A12 (August): {sample.quality['do']} measured"
    click_at(plot, at(plot, 59, sample.quality["do"]))
    assert document.selection == (sample.ref,)
    cells = plot.cells()
    assert {len(row) for row in cells} == {9}
    assert ["59", *[""] * 4, str(sample.quality["do"]), "A12", "August", "no"] in cells
    document.edit("Edit", lambda project: project.put(sample.changed(quality={}, below={"bod5": 4.0})))
    settle(qtbot, live)
    choose(panel.variables, "BOD")
    point(plot, at(plot, 59, 5.84))
    assert "<5.84 measured" in plot.readout[0][0]
    assert "Below limit" in drawn(plot)
    from_menu(panel.compare, "Observations")
    assert "August" not in drawn(plot)
