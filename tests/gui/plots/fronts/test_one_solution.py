import pytest

from tests.gui.plots.fronts.desk import read_at, run_of
from tests.gui.plots.using import choose, click_at, copied, press

KG_D = 86.4  # for each g/s


def test_least_cost_stands_beside_equal_removal(desk):
    run = run_of("willamette", "least-cost")
    one = desk("willamette", run)
    bars = one.panel.bars
    least, equal = (item.objectives["cost"] for item in (*run.solutions, *run.references))
    assert bars.isVisible()
    assert [bar[:2] for bar in bars.bars] == [("Least cost", least), ("Equal removal", equal)]
    assert bars.box_of(0).width() / bars.box_of(1).width() == pytest.approx(least / equal)
    assert f"saves {equal - least:.3g} M$/yr" in one.panel.caption.text()
    assert read_at(bars, bars.box_of(1).center())[0] == "Reference: Equal removal"
    click_at(bars, bars.box_of(0).center())
    assert one.studies.solution == run.solutions[0]
    press(bars, "Down")
    assert one.studies.solution is run.references[0]
    choose(one.panel.up, "Inequity")
    press(bars, "Ctrl+C")
    assert float(copied()[1][1]) == pytest.approx(run.solutions[0].measures["inequity"])


def test_the_largest_load_lies_between_full_and_least_treatment(desk):
    panel = desk("delta", run_of("delta", "largest-load")).panel
    values = {bar.name: bar.value for bar in panel.bars.bars}
    assert values["Full treatment"] < values["Largest load"] < values["Least treatment"]
    assert "would be missed by" in panel.caption.text()


def test_a_lone_robust_run_shows_its_load_with_its_spread(desk):
    run = run_of("five-reach", "A")
    values = {bar.name: bar.value for bar in desk("five-reach", run).panel.bars.bars}
    assert values["BOD load"] == pytest.approx(run.solutions[0].objectives["load_g_s"] * KG_D)
    assert values["Spread of load"] == pytest.approx(run.solutions[0].objectives["spread_g_s"] * KG_D)


def test_robust_runs_are_set_against_each_other_and_picked_in_every_view(desk):
    runs = {name: run_of("five-reach", name) for name in "ABCD"}
    one = desk("five-reach", runs["A"].changed(seconds=9.0), *runs.values())
    panel, plot = one.panel, one.panel.plot
    plot.viewport().repaint()
    loads = [run.solutions[0].objectives["load_g_s"] * KG_D for run in runs.values()]
    assert plot.series[0].y == pytest.approx(loads)
    assert plot.labels.keys() == runs.keys()
    click_at(plot, plot.pixel_of(0))
    assert one.studies.solution is runs["A"].solutions[0]
    visited = []
    for key in ("Home", "Right", "Right", "Right"):  # C and D coincide
        press(plot, key)
        visited.append(one.studies.front.study.id)
    assert visited == ["C", "D", "A", "B"]
    choose(panel.view, "Bars")
    press(panel.bars, "Down")
    assert one.studies.front.run is runs["C"]
    choose(panel.view, "Parallel axes")
    click_at(panel.parallel, panel.parallel.pixel_of(0))
    assert one.studies.front.run is runs["A"]
