"""The settings of a seasonal study, and its run."""

import pytest

from tests.gui.forms import hands
from tests.gui.plots.using import choose, click, copied, drawn, enter, from_menu, press
from tests.gui.seasonal.conftest import with_study
from tests.support.seasons import salty
from tests.support.window import wait_until
from wla_gui.panels.inspector import Inspector
from wla_model.files.project_file import write_project
from wla_model.project.problems import Ref


def test_the_constituent_and_the_days_are_set_with_the_study(bench, document):
    settings = bench.panel.settings.seasonal
    assert not settings.isVisible()
    from_menu(bench.panel.add_button, "Seasonal")
    choose(settings.constituent, "BOD (no standard)")
    click(bench.panel.run_button)
    bench.finish()
    assert "no standard for 'bod'" in bench.notes()[0][1]
    choose(settings.constituent, "Dissolved oxygen")
    enter(settings.span.row("timeline", "duration_days").entry, "60")
    day = settings.span.row("timeline", "start_date")
    enter(day.entry, "2023-02-29")
    assert "year-month-day" in day.error.text()
    enter(day.entry, "2024-02-29")
    timeline = document.project.timeline
    assert (bench.studies.study.constituent, timeline.start_date, timeline.duration_days) == (
        "do",
        "2024-02-29",
        60,
    )
    bench.set("constituent", to="<b>gone</b>")
    assert settings.constituent.currentText() == "<b>gone</b> (not in the river)"
    choose(settings.constituent, "The first with a standard")
    assert bench.studies.study.constituent is None


def test_only_a_policy_by_season_has_season_fields(bench):
    from_menu(bench.panel.add_button, "Seasonal")
    form = bench.panel.settings.form
    with pytest.raises(KeyError):
        form.row("first_month")
    choose(form.row("policy").editor, "By season, alike each year")
    enter(form.row("seasons").entry, "5")
    assert "2, 3, 4 or 6 seasons" in form.row("seasons").error.text()
    enter(form.row("seasons").entry, "2")
    assert bench.studies.study.seasons == 2
    choose(form.row("policy").editor, "Every month")
    with pytest.raises(KeyError):
        form.row("seasons")


def test_a_pond_is_added_and_edited_in_the_inspector(qtbot, document, live):
    form = hands.put_up(qtbot, Inspector(document, live), 340, 1400).form
    document.select([Ref("outfalls", "Dairy")])
    hands.click(form.row("…").header)
    hands.click(form.row("pond").adder)
    hands.enter(form.row("pond", "depth_m").entry, "10 ft")
    hands.enter(form.row("pond", "evaporation_mm", part=6).entry, "420")
    pond = document.project.outfalls["Dairy"].pond
    assert (pond.depth_m, pond.evaporation_mm[5:8]) == (3.048, (100, 420, 100))


def test_the_convergence_and_the_front_stream_and_stop_keeps_the_best_so_far(bench, document):
    document.replace(with_study(salty(), sdga={"population": 12, "generations": 100_000}))
    seasons = bench.seasons
    assert "Run a seasonal study" in seasons.calendar.plot.message
    click(bench.panel.run_button)
    assert seasons.pages.currentWidget() is seasons.convergence
    plot = seasons.convergence.plot
    bench.wait(lambda: plot.series and len(plot.series[0].x) > 1 and len(bench.plot.series[0].x) == 2)
    assert "waits until the study has ended" in bench.page("Map").plot.message
    bench.page("Convergence")
    click(bench.panel.stop_button)
    bench.finish()
    (run,) = document.runs
    assert not run.complete
    assert run.solutions[-1].objectives["loss"] < run.solutions[0].objectives["loss"]
    assert seasons.pages.currentWidget() is seasons.calendar
    assert seasons.calendar.plot.series
    press(bench.page("Convergence").plot, "Ctrl+C")
    assert [float(row[3]) for row in copied()[1:]] == [loss for _, _, loss in run.traces[0].rows]


def test_one_budget_can_be_seen_alone(bench, document):
    bench.read("salty")
    page = bench.page("Convergence")
    first, last = drawn(page.plot)
    choose(page.budget, last)
    assert list(drawn(page.plot)) == [last] != [first]
    assert page.plot.series[0].y.tolist() == [loss for _, _, loss in document.runs[0].traces[1].rows]
    press(page.plot, "End")
    assert "15 months" in page.plot.accessibleDescription()


def test_in_the_window_a_run_brings_the_panel_up_and_it_can_be_enlarged(user, tmp_path):
    write_project(tmp_path / "salt.wla", with_study(salty(), budgets=2))
    user.press("Ctrl+O", tmp_path / "salt.wla")
    user.press("F5")
    assert user.sees("seasons")
    assert user.sees("front")
    assert wait_until(
        lambda: user.window.status.shown.text().endswith("(mean removal)") and user.document.runs
    )
    panel = user.panel("seasons")
    small, wide = panel.height(), panel.width()
    for _ in range(panel.pages.count() - 1):
        press(panel.pages.tabBar(), "Right")
    for _ in range(panel.pages.count() - 3):
        press(panel.pages.tabBar(), "Left")
    assert panel.pages.currentWidget() is panel.ponds
    assert wait_until(lambda: panel.map.examining.found)
    assert panel.width() == wide
    user.click(panel.enlarge)
    assert wait_until(lambda: panel.height() > 2 * small, 5)
    user.click(panel.enlarge)
    assert not panel.enlarger.enlarged
