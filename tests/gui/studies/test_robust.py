import numpy as np
import pytest
from PySide6.QtTest import QTest

from tests.gui.plots.using import choose, click, click_row, drawn, enter, listed, press
from wla_model.project.updates import set_value
from wla_model.quality.river import River

KG_D = 86.4


def in_scenario(project, solution, name):
    return River(project.under(project.scenarios[name])).simulate(effluent=solution.by_scenario[name])


@pytest.fixture
def robust(bench):
    return bench.pick_from("single-reach", "A", "Optimum")


@pytest.fixture
def page(bench):
    bench.pick_from("five-reach", "surplus", "Compromise")
    bench.turn(bench.panel.pages, "Trade-offs")
    return bench.panel.trade_offs


def stepped(bench, page):
    bench.wait(lambda: not page.stepper.running)
    bench.settle()
    return [(note.kind, note.text) for note in page.notes.notes]


def test_the_profile_has_the_expected_curve_within_the_scenarios_envelope(bench, robust, document):
    project, plot = document.project, bench.profile.plot
    ends = [
        in_scenario(project, robust, name).profile("do", plot.route.reaches)[1][-1]
        for name in project.scenarios.ids
    ]
    series = drawn(plot)
    expected = np.average(ends, weights=[one.probability for one in project.scenarios])
    assert series["Optimum (expected)"].y[-1] == pytest.approx(expected)
    assert (series["Lowest of 15"].y[-1], series["Highest"].y[-1]) == pytest.approx((min(ends), max(ends)))
    assert len({len(row) for row in plot.cells()}) == 1
    for label in [bench.profile.variables.itemText(row) for row in range(bench.profile.variables.count())]:
        choose(bench.profile.variables, label)
        assert np.isfinite(plot.series[0].y).all()


def test_one_scenario_is_seen_everywhere_and_applied(bench, robust, document):
    name = list(document.project.scenarios.ids)[3]
    table = bench.turn(bench.allocation.pages, "Scenarios")
    own = [one["bod"] for one in robust.by_scenario[name].values()]
    assert listed(table)[name][1:] == pytest.approx(own)
    assert listed(table)["Expected"][1:] == pytest.approx([one["bod"] for one in robust.effluent.values()])
    click_row(table, 4)
    bench.settle()
    assert bench.live.label == f"Optimum ({name})"
    assert bench.profile.scenario.currentText() == bench.panel.results.scenario.currentText() == name
    assert bench.live.shown.values["do"] == pytest.approx(
        in_scenario(document.project, robust, name).values["do"]
    )
    assert "All scenarios" in drawn(bench.profile.plot)
    assert [cells[0] for cells in listed(bench.panel.results.table).values()] == pytest.approx(own)
    assert drawn(bench.turn(bench.allocation.pages, "Bars"))[name].y == pytest.approx(own)
    click(bench.allocation.pick_bar.apply)
    now = River(document.project.under(document.project.scenarios[name])).simulate()
    assert now.values["do"] == pytest.approx(in_scenario(document.project, robust, name).values["do"])


def test_a_scenario_that_is_deleted_leaves_a_message_and_no_envelope(bench, robust, document):
    scenario = next(iter(document.project.scenarios))
    choose(bench.profile.scenario, scenario.id)
    document.edit("Delete", lambda project: project.put(remove=[scenario.ref]))
    bench.wait(bench.notes)
    choose(bench.allocation.pick_bar.chooser, "Optimum")
    bench.settle()
    assert bench.live.label == "Optimum (expected effluents)"
    assert "not 100%" in bench.profile.summary.text()
    assert listed(bench.turn(bench.allocation.pages, "Scenarios"))[scenario.id][0] == "–"
    bench.turn(bench.panel.pages, "Settings")
    assert "not 100%" in bench.panel.settings.scenarios.state.text()


def test_a_binding_place_opens_its_scenario(bench, robust):
    press(bench.turn(bench.allocation.pages, "Binding"), "Ctrl+Home", "Return")
    bench.settle()
    binding = robust.bindings[0]
    assert bench.live.outcome.scenario == binding.scenario
    station = bench.live.shown.stations.nearest(binding.reach, binding.at_m)
    assert bench.live.shown.values[bench.live.variable][station] == pytest.approx(binding.limit, abs=1e-5)
    assert bench.profile.plot.bindings[0][2] == f"{binding.price * KG_D:.4g} kg/d per mg/L"


def test_the_pay_off_table_shows_its_solutions(bench, page, document):
    least = document.runs[0].references[2]
    load, spread, *rest = least.objectives.values()
    assert listed(page.pay_off)["Violation"] == pytest.approx([load * KG_D, spread * KG_D, *rest])
    click_row(page.pay_off, 2)
    bench.settle()
    assert bench.live.outcome.solution is least
    assert page.pick_bar.chooser.currentText() == "Pay-off: Least violation"


def test_a_step_is_predicted_solved_kept_and_undone(bench, page, document):
    (run,), start = document.runs, bench.studies.solution
    bound, row = start.bounds["expected_violation"], page.rows["expected_violation"]
    assert row.rate.text() == f"Load +{document.number(bound.rate, 'load')} kg/d per mg/L"
    press(row.entry, "Ctrl+A")
    QTest.keyClicks(row.entry, "3.3")
    predicted = start.objectives["load_g_s"] + bound.rate * (3.3 - bound.limit)
    assert f"at most {document.text(predicted, 'load')}" in page.prediction.text()
    click(page.button)
    assert stepped(bench, page)[0][0] == "good"
    new = bench.live.outcome.solution
    assert {key: one.limit for key, one in new.bounds.items()} == {
        key: one.limit for key, one in start.bounds.items()
    } | {"expected_violation": 3.3}
    assert start.objectives["load_g_s"] < new.objectives["load_g_s"] <= predicted + 1e-6
    assert [one for one in document.runs[0].solutions if one != new] == list(run.solutions)
    assert document.runs[0].is_current(document.project)
    document.undo_stack.undo()
    assert bench.studies.front.run is run


def test_a_step_that_is_impossible_mistyped_or_stopped_loses_nothing(bench, page, document):
    runs, start, entry = document.runs, bench.studies.solution, page.rows["expected_violation"].entry
    for text, said in (("0.01", "No allocation keeps"), ("-1", "cannot be negative"), ("x", "not a number")):
        enter(entry, text)
        ((kind, message),) = stepped(bench, page)
        assert (kind, said in message, entry.text()) == ("error", True, text)
    enter(entry, "3.3")
    click(page.button)
    assert "stopped" in stepped(bench, page)[0][1]
    assert (document.runs, bench.studies.solution) == (runs, start)


def test_a_bound_that_does_not_bind_is_flagged(bench, page):
    enter(page.rows["spread_g_s"].entry, "1e6")
    stepped(bench, page)
    bound = bench.studies.solution.bounds["spread_g_s"]
    assert (bound.limit, bound.binds) == (pytest.approx(1e6 / KG_D), False)
    assert "Does not bind" in page.rows["spread_g_s"].rate.text()
    bench.turn(bench.panel.pages, "Results")
    assert "The bound on spread of load does not bind." in bench.remarks()


def test_no_step_is_taken_on_a_river_that_has_changed(bench, page, document):
    document.edit("Warm", lambda project: set_value(project, None, ("conditions", "temperature_c"), 26.0))
    bench.wait(bench.notes)
    click(page.pick_bar.next)
    assert not page.button.isEnabled()
    assert "Run the study again" in page.notes.notes[0].text


def test_a_step_whose_run_is_deleted_is_dropped(bench, page, document):
    enter(page.rows["expected_violation"].entry, "3.3")
    bench.studies.delete_run(document.runs[0])
    stepped(bench, page)
    assert document.runs == ()
