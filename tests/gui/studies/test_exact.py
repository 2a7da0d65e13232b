import threading

import numpy as np
import pytest

from tests.gui.plots.using import at, choose, click, click_row, drawn, from_menu, listed, point, press
from wla_model.optimizers.exact.least_cost import LeastCostWork
from wla_model.project.problems import Ref
from wla_model.project.studies import STUDY_KINDS
from wla_model.project.updates import set_value
from wla_model.quality.river import River

METHODS = {"cost_performance": ("NSGA-II", "AMOSA", "Exact")} | dict.fromkeys(
    ("cost_equity", "multi_pollutant"), ("NSGA-II", "AMOSA")
)
QUICKER = {
    "exact": {("exact", "performance_step"): 0.5},
    "seasonal": {("budgets",): 2, ("sdga", "generations"): 2},
    "load_equity_standard": {("load_levels",): 1, ("equity_levels",): 2},
    "robust_epsilon": {("spread", "levels"): 0, ("surplus", "levels"): 0},
}


def two_scenarios(project):
    first, *between, last = project.scenarios
    kept = (one.changed(probability=0.5) for one in (first, last))
    return project.put(*kept, remove=[one.ref for one in between])


def standard(least):
    return lambda project: set_value(project, None, ("standards", "do", "min"), least)


@pytest.mark.parametrize(
    ("kind", "method"), [(kind, method) for kind in STUDY_KINDS for method in METHODS.get(kind, [None])]
)
def test_every_kind_and_method_is_added_and_run_by_mouse(bench, document, kind, method):
    if kind.startswith("robust"):
        bench.open("single-reach", change=two_scenarios)
    from_menu(bench.panel.add_button, STUDY_KINDS[kind].title)
    if method:
        choose(bench.panel.settings.form.row("method").editor, method)
        bench.set("nsga2", "generations", to=2)
        bench.set("amosa", "moves", to=5)
        bench.set("amosa", "cooling", to=0.1)
    for path, value in QUICKER.get("exact" if method == "Exact" else kind, {}).items():
        bench.set(*path, to=value)
    bench.solve()
    (run,) = document.runs
    assert (run.study.kind, run.complete) == (kind, True)
    assert bench.live.outcome.solution in run.solutions
    for title in bench.tabs(bench.allocation.pages):
        page = bench.turn(bench.allocation.pages, title)
        assert page.series if title == "Bars" else page.rows or title == "Binding"


def test_stop_interrupts_the_solver_itself(bench, document, monkeypatch):
    work, solving = LeastCostWork.work, threading.Event()

    def endless(self):
        """Adds a market split problem, which branch and bound takes years to settle."""
        weights = np.random.default_rng(1).integers(0, 100, (9, 80))
        half = weights.sum(axis=1) // 2
        self.programme.rows(self.programme.columns(np.zeros(80), 1.0, whole=True), weights, half, half)
        for beat, _ in enumerate(work(self)):
            if beat == 3:
                solving.set()
            yield

    monkeypatch.setattr(LeastCostWork, "work", endless)
    bench.studies.add("least_cost")
    bench.set("exact", "time_limit_s", to=1e6)
    click(bench.panel.run_button)
    bench.wait(solving.is_set)
    assert "wla-highs" in [thread.name for thread in threading.enumerate()]
    click(bench.panel.stop_button)
    bench.finish()
    assert "wla-highs" not in [thread.name for thread in threading.enumerate()]
    assert bench.notes() == [("warning", "The run ended before it had found a solution.")]
    assert document.runs == ()


def test_least_cost_stands_beside_equal_removal(bench, document):
    least = bench.solve("willamette", "least-cost", where="checkpoints")
    (equal,), pages = document.runs[0].references, bench.allocation.pages
    assert bench.tabs(pages) == ["Table", "Bars", "Saving", "Binding", "Measures"]
    ours, theirs = least.objectives["cost"], equal.objectives["cost"]
    rows = listed(bench.turn(pages, "Saving"))
    assert rows.pop("Total") == pytest.approx([ours, theirs, theirs - ours])
    assert sum(cells[2] for cells in rows.values()) == pytest.approx(theirs - ours)
    assert f"saves {theirs - ours:.4g} M$/yr" in bench.remarks()[-1]
    assert bench.remarks()[:2] == [
        "Proven optimal.",
        "Standards are held at checkpoints, and may be missed between them.",
    ]
    bars = drawn(bench.turn(pages, "Bars"))
    assert bars["Equal removal"].y == pytest.approx([100 * one["bod"] for one in equal.removal.values()])
    _, oxygen = (
        River(document.project).simulate(equal.removal).profile("do", bench.profile.plot.route.reaches)
    )
    assert drawn(bench.profile.plot)["Equal removal"].y == pytest.approx(oxygen)
    from_menu(bench.profile.compare, "Equal removal")
    assert "Equal removal" not in drawn(bench.profile.plot)
    choose(bench.allocation.pick_bar.chooser, "Equal removal")
    bench.settle()
    assert bench.live.label == "Equal removal"
    assert bench.profile.plot.series[0].y == pytest.approx(oxygen)
    assert not bench.profile.plot.bindings


def test_plant_options_are_named_and_a_binding_place_is_shown_by_a_click(bench, document, qtbot):
    solution = bench.solve("weir-island", "least-cost")
    rows = listed(bench.turn(bench.allocation.pages, "Table"))
    assert {name: cells[0] for name, cells in rows.items()} == solution.plants | {"Total": ""}
    table, binding = bench.turn(bench.allocation.pages, "Binding"), solution.bindings[0]
    assert binding.key == "nh4"
    with qtbot.waitSignal(document.cursor_moved) as pointed, qtbot.waitSignal(document.reveal_requested):
        click_row(table, 0)
    assert pointed.args == [(binding.reach, binding.at_m)]
    assert (bench.live.variable, document.selection) == ("nh4", (Ref("reaches", binding.reach),))
    plot = bench.profile.plot
    ((x, y, price),) = plot.bindings
    assert (y, price) == (binding.limit, f"{binding.price:.4g} M$/yr per mg/L")
    assert np.interp(x, plot.series[0].x, plot.series[0].y) <= binding.limit
    point(plot, at(plot, x, y))
    assert price in plot.readout[0][0]


def test_a_price_is_what_a_looser_standard_gains_in_the_users_units(bench, document):
    document.set_system("us")
    bench.solve("delta")
    table = bench.turn(bench.allocation.pages, "Binding")
    assert table.cells()[0][-1] == "Shadow price (lb/d per mg/L)"
    promised = sum(row.cells[-1] for row in table.rows if row.cells[1] == "BOD 2.5 mg/L")
    before = listed(bench.turn(bench.allocation.pages, "Table"))["Total"][-1]
    bench.turn(bench.allocation.pages, "Binding")
    most = document.project.standards["bod"].max
    document.edit(
        "Loosen", lambda project: set_value(project, None, ("standards", "bod", "max"), most + 1e-4)
    )
    bench.wait(lambda: not bench.live.companions.bindings)  # they were of the old river
    bench.solve()
    assert bench.allocation.pages.currentWidget() is table
    assert (
        listed(bench.turn(bench.allocation.pages, "Table"))["Total"][-1] - before
    ) / 1e-4 == pytest.approx(promised, rel=1e-3)


def test_bars_show_effluents_or_loads(bench, document):
    solution = bench.solve("delta")
    bars, outfalls = bench.turn(bench.allocation.pages, "Bars"), document.project.outfalls
    assert drawn(bars)["Effluent BOD"].y == pytest.approx([one["bod"] for one in solution.effluent.values()])
    choose(bench.allocation.view, "BOD load")
    loads = [one["bod"] * outfalls[name].flow_m3s * 86.4 for name, one in solution.effluent.items()]
    assert bars.headings[1] == "BOD load (kg/d)"
    assert drawn(bars)["BOD load"].y == pytest.approx(loads)
    assert sum(loads) == pytest.approx(solution.objectives["load_g_s"] * 86.4)


def test_an_impossible_standard_is_explained_in_full_with_the_closest_allocation(bench, document):
    closest = bench.solve("weir-island", "least-cost", standard(9.5))
    kind, text = bench.notes()[0]
    assert kind == "error"
    assert "even with full treatment. The best standard that can be met is" in text
    notes = bench.panel.notes
    assert notes.viewport().rect().contains(notes.widget().geometry())
    plot = bench.profile.plot
    _, oxygen = River(document.project).simulate(closest.removal).profile("do", plot.route.reaches)
    assert drawn(plot)["Best reachable"].y == pytest.approx(oxygen)
    assert "Violation" in drawn(plot)
    assert document.runs == ()


def test_oxygen_limited_figures_stand_beside_the_linear_ones(bench):
    solution = bench.solve(
        "delta", None, lambda project: set_value(project, None, ("options", "oxygen_limited"), True)
    )
    assert "assume linear kinetics" in bench.notes()[0][1]
    assert bench.remarks()[-1].endswith("mg/L oxygen-limited.")
    table = bench.turn(bench.allocation.pages, "Measures")
    assert table.cells()[0] == ["Measure", "Linear", "Oxygen-limited", "Unit"]
    assert listed(table)["Largest violation"] == [0, solution.measures["limited_violation"], "mg/L"]


def test_the_rates_of_load_and_equity_are_in_the_standard(bench, document):
    bench.open("six-reach", "tributary-untreated")
    bench.set("load_levels", to=2)
    bench.set("equity_levels", to=3)
    bench.solve()
    choose(bench.allocation.pick_bar.chooser, "Most equitable")
    page = bench.panel.trade_offs
    bench.turn(bench.panel.pages, "Trade-offs")
    solution, row = bench.studies.solution, page.rows["removal_difference"]
    rate = document.number(solution.bounds["removal_difference"].rate / 100, "number")
    assert row.rate.text() == f"Standard +{rate} mg/L per %"
    assert not page.button.isVisible()
    press(row.entry, "5", "Return")
    assert row.limit() == solution.bounds["removal_difference"].limit
    assert not page.stepper.running
