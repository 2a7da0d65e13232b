from itertools import combinations

import numpy as np
import pytest

from tests.gui.plots.fronts.desk import column, legend, read_at, run_of, study_of
from tests.gui.plots.using import choose, click, click_at, copied, drawn, press
from wla_model.project.problems import Ref
from wla_model.project.updates import set_value

CREEK = "mill-creek", "cost-performance"


def exact():
    return run_of(*CREEK, id="exact", method="exact")


def excesses(proven, found):
    """Worked without the product's comparison."""
    cost, performance = np.array(column(found, "cost")), np.array(column(found, "performance"))
    return [
        cost[performance >= level - 1e-9].min() - least
        for least, level in zip(column(proven, "cost"), column(proven, "performance"), strict=True)
        if performance.max() >= level - 1e-9
    ]


def test_a_point_gives_its_gap_and_an_unproven_one_looks_different(desk):
    first, second, *rest = exact().solutions
    second = second.changed(measures=second.measures | {"gap": 0.025})
    plot = desk("mill-creek", exact().changed(solutions=(first, second, *rest))).panel.plot
    press(plot, "Home")
    assert plot.readout[-1][0] == "Proven gap: 0 %, optimal"
    press(plot, "Right")
    assert plot.readout[-1][0] == "Proven gap: 2.5 %"
    assert "Not proven optimal" in legend(plot)
    symbols = list(plot.series[0].item(1).data["symbol"])
    assert symbols.count(symbols[1]) == 1


@pytest.mark.parametrize("exact_on_show", [True, False])
def test_one_click_shows_the_money_left(desk, exact_on_show):
    runs = [run_of(*CREEK), exact()]
    panel = desk("mill-creek", *(runs if exact_on_show else runs[::-1])).panel
    assert panel.offer.text() == "Show the money left"
    click(panel.offer)
    money = excesses(exact(), runs[0])
    assert max(money) > 0
    assert f"up to {max(money):.3g} M$/yr" in panel.caption.text()
    assert f"{np.mean(money):.3g} M$/yr on average" in panel.caption.text()
    area = drawn(panel.plot)["Money left"]
    assert area.x[::-1][: len(money)] - area.x[: len(money)] == pytest.approx(money)
    choose(panel.view, "Money left")
    dots, worst = panel.money.series[0], int(np.argmax(money))
    assert dots.y == pytest.approx(money, abs=1e-8)
    press(panel.money, "Home", *["Right"] * worst)
    assert panel.money.readout[-1][0] == f"Money left: {max(money):.4g} M$/yr"
    picked = panel.studies.picked
    press(panel.money, "Esc")
    click_at(panel.money, panel.money.pixel_of(picked))
    cost = exact().solutions[worst].objectives["cost"] + (0 if exact_on_show else max(money))
    assert panel.studies.solution.objectives["cost"] == pytest.approx(cost)
    click(panel.offer)
    assert panel.plot.isVisible()
    assert len(panel.plot.series) == 1


def test_runs_of_another_river_or_measure_are_not_compared(desk):
    assert not desk("mill-creek", run_of(*CREEK, weights=(1, 0, 0)), exact()).panel.offer.isVisible()
    one = desk("mill-creek", run_of(*CREEK), exact())
    click(one.panel.offer)
    one.document.edit("Set", lambda project: set_value(project, Ref("outfalls", "Dairy"), ("flow_m3s",), 0.5))
    one.wait(lambda: not one.panel.offer.isVisible())
    assert "Money left" not in legend(one.panel.plot)


def test_a_heuristic_that_reaches_no_exact_point_is_said_to(desk):
    found = run_of(*CREEK)
    poor = found.solutions[0].changed(objectives=found.solutions[0].objectives | {"performance": -1.0})
    one = desk("mill-creek", found.changed(solutions=(poor,)), exact())
    click(one.panel.offer)
    assert "none of the exact points" in one.panel.caption.text()
    assert "Money left" not in one.views()


def test_each_load_has_a_labelled_curve(desk):
    run = run_of("six-reach", "tributary-untreated")
    one = desk("six-reach", run)
    plot = one.panel.plot
    plot.viewport().repaint()
    loads = sorted({solution.bounds["load_mg_l"].limit for solution in run.solutions})
    curves = [series for series in plot.series if series.style == "thin" and len(series.x)]
    assert plot.headings == ("Largest difference in removal (%)", "Oxygen standard met (mg/L)")
    for load, curve in zip(loads, curves, strict=True):
        on_it = [item.objectives for item in run.solutions if item.bounds["load_mg_l"].limit == load]
        assert curve.y == pytest.approx([item["do_standard"] for item in on_it])
        assert plot.labels[f"{load:.0f}"].left() > plot.pixels(curve.x[0], curve.y[0])[0]
    assert not any(a.intersects(b) for a, b in combinations(plot.labels.values(), 2))
    press(plot, "Home", "Right", "Right")
    assert one.studies.solution.objectives["do_standard"] == curves[0].y[2]


def test_curves_and_gaps_show_before_the_run_is_kept(desk):
    one = desk("six-reach")
    one.start(study_of("six-reach", "tributary-untreated", load_levels=50, equity_levels=100))
    plot = one.panel.plot
    one.wait(lambda: sum(series.style == "thin" and len(series.x) > 0 for series in plot.series) >= 2)
    press(plot, "End")
    assert one.studies.running
    assert "Proven gap: 0 %, optimal" in [text for text, _ in plot.readout]


def test_bounds_that_do_not_bind_are_flagged(desk):
    run = run_of("five-reach", "trade-offs")
    slack = [row for row, one in enumerate(run.solutions) if not all(b.binds for b in one.bounds.values())]
    plot = desk("five-reach", run).panel.plot
    symbols = plot.series[0].item(1).data["symbol"]
    assert slack
    assert [row for row, symbol in enumerate(symbols) if symbol != "o"] == slack
    assert read_at(plot, plot.pixel_of(slack[0]))[-1].startswith("Bound does not bind: ")
    assert read_at(plot, plot.pixel_of(2, 1))[0] == "Reference: Least violation"
    click_at(plot, plot.pixel_of(2, 1))
    assert plot.studies.solution is run.references[2]
    press(plot, "R", "Ctrl+C")
    assert plot.studies.solution is run.references[3]
    assert plot.readout[0][0] == "Reference: Least surplus"
    headings, *rows = copied()
    assert [cells[1] for cells in rows[-4:]] == [f"Reference: {one.label}" for one in run.references]
    assert [row for row, cells in enumerate(rows) if cells[headings.index("Note")]] == slack


def test_a_distant_reference_leaves_the_scale_alone(desk):
    run = run_of("five-reach", "trade-offs")
    far = run.references[0].changed(objectives=run.references[0].objectives | {"load_g_s": 1e5})
    plot = desk("five-reach", run.changed(references=(far, run.references[2]))).panel.plot
    assert not plot.area().contains(plot.pixel_of(0, 1))
    assert plot.area().contains(plot.pixel_of(1, 1))
