import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.plots.fronts.desk import column, drag, legend, read_at, run_of, study_of
from tests.gui.plots.using import LEFT, at, choose, click, click_at, copied, from_menu, press
from wla_gui.plots.fronts.shades import class_edges

RIVER = "gheshlagh", "multi-pollutant"


def search(seed=1, **changes):
    return run_of(*RIVER, method="nsga2", seed=seed, **changes)


@pytest.fixture
def one(desk):
    return desk("gheshlagh", search())


def colours(plot):
    return [brush.color() for brush in plot.series[0].item(1).data["brush"]]


@pytest.mark.parametrize(
    ("low", "high", "edges"),
    [
        (4.5, 19, [4, 8, 12, 16, 20]),
        (0, 12, [0, 4, 8, 12, 16]),
        (0.12, 0.58, [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6]),
        (0, 170, range(0, 181, 20)),
    ],
)
def test_classes_are_four_wide_or_of_another_round_width(low, high, edges):
    assert class_edges(np.array([low, high], dtype=float)) == pytest.approx(list(edges))


@pytest.mark.parametrize("value", [0.0, 1e-15, 8.0, 1e9])
def test_equal_values_have_a_class(value):
    edges = class_edges(np.array([value, value]))
    assert edges[0] <= value <= edges[-1]
    assert 2 <= len(edges) <= 11


def test_colours_follow_the_classes_or_any_figure(one):
    plot, inequity = one.panel.plot, np.array(column(search(), "inequity"))
    assert plot.headings == ("Cost (M$/yr)", "Water quality index")
    width = plot.shades.edges[1] - plot.shades.edges[0]
    pairs = set(zip(inequity // width, (colour.name() for colour in colours(plot)), strict=True))
    assert len(pairs) == len({name for _, name in pairs}) == len(set(inequity // width)) > 2
    press(plot, "Home")
    low = inequity[0] // width * width
    assert plot.readout[-1][0] == f"Class: {low:g}–{low + width:g}"
    from_menu(one.panel.colour, "Lowest index")
    lightness = np.array([colour.greenF() for colour in colours(plot)])
    assert plot.shades.heading == "Lowest index"
    assert (np.diff(lightness[np.argsort(column(search(), "least_wqi"))]) >= 0).all()
    from_menu(one.panel.colour, "One colour")
    assert len({colour.name() for colour in colours(plot)}) == 1


def test_a_drag_brushes_an_axis_and_lights_the_scatter(one):
    panel, lines = one.panel, one.panel.parallel
    cost = np.array(column(search(), "cost"))
    choose(panel.view, "Parallel axes")
    QApplication.processEvents()
    low, high = np.quantile(cost, [0.2, 0.6])
    drag(lines, lines.pixel_at(0, high), lines.pixel_at(0, low))
    ends = panel.brush.ranges["cost"]
    assert ends == pytest.approx((low, high), abs=np.ptp(cost) / 100)
    assert one.studies.picked is None
    drag(lines, lines.pixel_at(0, (low + high) / 2), lines.pixel_at(0, high))
    moved = panel.brush.ranges["cost"]
    assert moved == pytest.approx(np.add(ends, (high - low) / 2), abs=np.ptp(cost) / 50)
    inside = (cost >= moved[0]) & (cost <= moved[1])
    press(lines, "Ctrl+C")
    assert len(copied()) - 1 == inside.sum() > 0
    choose(panel.view, "Scatter")
    assert [colour.alpha() == 255 for colour in colours(panel.plot)] == inside.tolist()
    assert legend(panel.plot)[0].endswith(f"{inside.sum()} of {len(cost)} within the limits")
    press(panel.plot, "Home")
    assert one.studies.picked == inside.argmax()
    click(panel.clear)
    assert all(colour.alpha() == 255 for colour in colours(panel.plot))


def test_a_line_is_picked_by_a_click_and_a_double_click_clears_its_axis(one):
    lines = one.panel.parallel
    choose(one.panel.view, "Parallel axes")
    QApplication.processEvents()
    row = int(np.argmax(column(search(), "cost")))
    figures = search().solutions[row].objectives
    start, end = lines.pixel_at(0, figures["cost"]), lines.pixel_at(1, figures["inequity"])
    drag(lines, start + QPointF(0, 6), start - QPointF(0, 6))
    click_at(lines, start * 0.8 + end * 0.2)
    assert one.studies.solution.objectives["cost"] == pytest.approx(figures["cost"], rel=0.03)
    QTest.mouseDClick(lines.viewport(), LEFT, pos=start.toPoint())
    assert not one.panel.brush.ranges


def test_keys_pick_along_an_axis_and_brush_it(one):
    lines, ordered = one.panel.parallel, sorted(column(search(), "inequity"))
    choose(one.panel.view, "Parallel axes")
    press(lines, "Right", "Home", "Up", "B", "Up", "Up", "Up", "T")
    assert one.studies.solution.objectives["inequity"] == ordered[4]
    assert one.panel.brush.ranges == {"inequity": (ordered[1], ordered[4])}
    press(lines, "Right", "End")
    brushed = [item.objectives for item in search().solutions if item.objectives["inequity"] in ordered[1:5]]
    assert one.studies.solution.objectives["wqi"] == max(item["wqi"] for item in brushed)
    press(lines, "Left", "Del")
    assert not one.panel.brush.ranges


def test_searches_of_one_problem_are_compared_by_hypervolume(desk):
    runs = search(2), search(equity_basis="raw"), search()
    one = desk("gheshlagh", *runs)
    plot = one.panel.convergence
    choose(one.panel.view, "Convergence")
    assert legend(plot) == ["NSGA-II, seed 2", "NSGA-II, seed 1"]
    assert plot.series[0].y == pytest.approx([100 * share for _, share in runs[0].history])
    evaluations, share = runs[0].history[2]
    QApplication.processEvents()
    assert read_at(plot, at(plot, evaluations))[:2] == [
        f"After {evaluations} evaluations",
        f"{100 * share:.4g} %",
    ]
    click_at(plot, at(plot, evaluations, 100 * share))
    assert one.studies.front.run is runs[0]
    press(plot, "Down")
    assert one.studies.front.run is runs[2]
    press(plot, "End", "Ctrl+C")
    assert plot.readout[0][0] == f"After {runs[2].evaluations} evaluations"
    assert len(copied()) == 1 + len(runs[0].history) + len(runs[2].history)


def test_enlarged_it_shows_every_view_live_and_goes_back(one):
    panel, size = one.panel, one.dock.size()
    click(panel.enlarge)
    one.wait(lambda: panel.width() > 2 * size.width())
    assert all(plot.isVisible() for plot in (panel.plot, panel.parallel, panel.convergence))
    study = study_of(*RIVER, method="nsga2", seed=3)
    one.start(study.changed(nsga2=study.nsga2.changed(generations=1000, population=200)))
    one.wait(lambda: len(panel.convergence.series) == 2 and panel.parallel.isVisible())
    lines = panel.parallel
    QApplication.processEvents()
    drag(
        lines,
        lines.pixel_at(0, np.median(panel.plot.series[0].x)),
        lines.pixel_at(0, panel.plot.series[0].x.min()),
    )
    points = len(panel.convergence.series[1].x)
    one.wait(lambda: len(panel.convergence.series[1].x) > points)
    low, high = panel.brush.ranges["cost"]
    cost = one.studies.front.values[:, 0]
    assert one.studies.running
    assert panel.plot.series[0].lit == ((cost >= low) & (cost <= high)).tolist()
    one.studies.stop()
    one.wait(lambda: not one.studies.running)
    assert panel.brush.ranges
    press(panel.plot, "F11")
    one.wait(lambda: one.dock.size() == size)
    assert not one.dock.isFloating()
    assert not panel.parallel.isVisible()


@pytest.mark.parametrize("view", ["Scatter", "Parallel axes", "Convergence"])
def test_each_view_survives_one_solution_an_image_and_an_undo(desk, view):
    one = desk("gheshlagh", search().changed(solutions=search().solutions[:1], history=search().history[:1]))
    choose(one.panel.view, view)
    plot = one.panel.focusProxy()
    press(plot, "End", "Up", "Left", "Ctrl+Shift+C")
    assert QApplication.clipboard().image().width() == 3 * plot.viewport().width()
    one.document.undo_stack.undo()
    assert "Press Run" in one.panel.plot.message
    assert one.panel.plot.isVisible()


def test_closing_the_large_window_puts_it_back(one):
    press(one.panel.plot, "F11")
    assert one.dock.isFloating()
    assert one.dock.close()
    one.wait(lambda: one.panel.isVisible() and not one.dock.isFloating())


def test_the_read_out_stays_as_the_front_moves(one):
    study, plot = study_of(*RIVER, method="nsga2"), one.panel.plot
    one.start(study.changed(nsga2=study.nsga2.changed(generations=100_000)))
    one.wait(lambda: plot.series)
    press(plot, "C")
    front = one.studies.front
    one.wait(lambda: one.studies.front is not front)
    assert plot.readout[0][0] == one.studies.front.label(one.studies.picked)
