"""The views of a seasonal solution."""

import numpy as np
import pytest
from PySide6.QtGui import QColor, QPainter
from PySide6.QtSvg import QSvgRenderer

from tests.gui.plots.using import choose, click, click_at, click_row, copied, drawn, listed, point, press
from wla_gui.plots.route import Route
from wla_gui.plots.seasonal import river_map
from wla_gui.seasonal import examining
from wla_gui.seasonal.words import MEAN_ONLY
from wla_model.allocation.solution import DIVERTED
from wla_model.analysis.seasonal import examine
from wla_model.project.problems import Ref
from wla_model.project.updates import set_value


def numbers(cells):
    return [float(cell) for cell in cells]


def percent(solution, name, key=DIVERTED):
    return 100 * np.array(solution.schedule.removal[name][key])


def test_constant_removal_stands_beside_the_front_and_each_can_be_picked(bench, document):
    bench.read("salty")
    references = document.runs[0].references
    assert len(references) == 3
    assert drawn(bench.plot)["Constant removal"].x.tolist() == [one.objectives["cost"] for one in references]
    choose(bench.seasons.pick_bar.chooser, "Constant removal 2")
    assert bench.studies.solution is references[1]
    assert not np.ptp(bench.seasons.calendar.plot.calendar.shares, axis=1).any()
    days = references[1].measures["violated_days"]
    assert bench.remarks() == [f"It misses the standard on {days:.0f} days.", MEAN_ONLY]


@pytest.mark.parametrize(
    ("cost", "loss", "words"),
    [(4, 1, "Seasonality saves"), (1, 1, "saves nothing"), (1, 4, "This has 75\xa0% less than the best")],
)
def test_the_saving_is_put_in_words(bench, document, cost, loss, words):
    solution = bench.read("salty", "Compromise")
    own = solution.objectives
    rival = solution.changed(
        objectives={"cost": cost * own["cost"], "loss": loss * own["loss"]}, label="Constant"
    )
    (run,) = document.runs
    document.replace(document.project, [run.changed(references=(run.references[0], rival))])
    choose(bench.seasons.pick_bar.chooser, "Compromise")
    assert words in bench.remarks()[0]
    assert ("(75\xa0%)" in bench.remarks()[0]) == (cost == 4)


def test_steady_views_say_that_they_show_the_mean_and_apply_is_off(bench, document):
    bench.read("salty")
    bench.settle()
    assert "Least loss (mean removal)" in drawn(bench.profile.plot)
    assert bench.allocation.table.cells()[0][1:] == ["Dissolved solids removal, mean (%)", "Cost (M$/yr)"]
    apply = bench.panel.results.pick_bar.apply
    assert not apply.isEnabled()
    assert "cannot be applied" in apply.toolTip()
    bench.open("mill-creek")
    bench.run()
    assert apply.isEnabled()
    assert "Run a seasonal study" in bench.seasons.calendar.plot.message


def test_the_calendar_is_read_by_mouse_and_keys_and_copied(bench, document):
    solution, page = bench.read("salty"), bench.seasons.calendar
    plot, shares = page.plot, percent(solution, "B")
    month = int(shares.argmax())
    click_at(plot, plot.rect_of((month, 1)).center())
    assert document.selection == (Ref("outfalls", "B"),)
    assert plot.accessibleDescription() == f"B, {plot.calendar.months[month]}, Diverted: {shares[month]:g} %"
    press(plot, "Up", "End", "Return", "Ctrl+C")
    assert plot.accessibleDescription().startswith("A, Mar 2025")
    assert document.selection == (Ref("outfalls", "A"),)
    headings, _, second = copied()
    assert headings[:3] == ["Diverted (%)", "Jan 2024", "Feb 2024"]
    assert numbers(second[1:]) == shares.tolist()
    choose(page.span, "2025")
    press(plot, "Ctrl+C")
    assert copied()[0][1:] == ["Jan 2025", "Feb 2025", "Mar 2025"]
    assert numbers(copied()[2][1:]) == shares[12:].tolist()


def test_the_mean_and_deviation_follow_the_selected_outfall(bench, document):
    solution, page = bench.read("four years"), bench.page("By month")
    for name in "AB":
        document.select([Ref("outfalls", name)])
        years = percent(solution, name).reshape(4, 12)
        assert drawn(page.plot)["Mean"].y == pytest.approx(years.mean(axis=0))
        assert drawn(page.plot)["Standard deviation"].y == pytest.approx(years.std(axis=0, ddof=1))
    press(page.plot, "Right", "Right", "Ctrl+C")
    assert page.plot.accessibleDescription().startswith("Feb, Mean")
    assert numbers(copied()[3][2:]) == pytest.approx(years.mean(axis=0))


def test_treatment_beside_a_pond_over_part_of_a_year(bench):
    solution = bench.read("sagging")
    calendar = bench.seasons.calendar.plot.calendar
    assert list(calendar.outfalls) == ["Farm: pond", "Works: BOD", "Works: Ammonium N"]
    assert calendar.months == ["Jan", "Feb", "Mar", "Apr"]
    page = bench.page("By month")
    choose(page.source, "Works: BOD")
    press(page.plot, "End", "Ctrl+C")
    assert "Dec is not in the time run" in page.plot.accessibleDescription()
    assert numbers(copied()[3][2:6]) == pytest.approx(percent(solution, "Works", "bod"))
    assert copied()[3][6:] == [""] * 8
    page = bench.page("Map")
    bench.wait(lambda: page.plot.series)
    assert (page.plot.missed == (page.plot.field.values < 7 - river_map.TOLERANCE)).all()
    page = bench.page("Policies")
    assert "needs 4 years" in page.caption.text()
    assert {row.cells[-1] for row in page.table.rows} == {"–"}


def test_ponds_have_their_areas_and_storage_in_the_units_shown(bench, document):
    schedule, page = bench.read("salty").schedule, bench.page("Ponds")
    assert listed(page.table)["Total"][0] == pytest.approx(sum(schedule.pond_m2.values()) / 1e6)
    click_row(page.table, 2)
    assert list(drawn(page.plot)) == ["B"]
    document.set_system("us")
    click(page.tools[1])
    assert copied()[0][1:3] == ["Area (acres)", "Peak (acre-ft)"]
    assert float(copied()[3][1]) == pytest.approx(schedule.pond_m2["B"] / 4046.8564224)
    press(page.plot, "Ctrl+C")
    assert [row[0] for row in copied()[1:4]] == ["2024-01-01", "2024-02-01", "2024-03-01"]
    assert numbers(row[1] for row in copied()[2:]) == pytest.approx(
        np.array(schedule.storage_m3["B"]) / 1233.48184
    )
    choose(page.pond, "All ponds")
    choose(bench.seasons.pick_bar.chooser, "Least cost")
    assert "builds no pond" in page.plot.message


def test_reliability_resilience_and_vulnerability_against_cost(bench, document):
    bench.read("salty")
    page, (run,) = bench.page("Reliability"), document.runs
    keys = {"reliability": 100, "mean_spell_days": 1, "mean_spell_peak": 1}
    for plot, (key, scale) in zip(page.plots, keys.items(), strict=True):
        assert drawn(plot)["Seasonal"].y == pytest.approx(
            [scale * one.measures[key] for one in run.solutions]
        )
        assert len(drawn(plot)["Constant"].y) == len(run.references)
    choose(page.measure, "Spells of violation")
    plot = page.plots[0]
    assert [one.isVisible() for one in page.plots] == [True, False, False]
    click_at(plot, plot.pixel_of(run.solutions[1]))
    assert bench.studies.picked == 1
    press(plot, "Right", "Right", "Ctrl+C")
    assert bench.studies.solution is run.references[0]
    column = copied()[0].index("Spells of violation")
    assert numbers(row[column] for row in copied()[1:]) == [
        one.measures["spells"] for one in (*run.solutions, *run.references)
    ]


def test_the_map_marks_every_day_that_misses_the_standard(bench, document):
    bench.read("four years", "Least cost")
    plot = bench.page("Map").plot
    bench.wait(lambda: plot.series)
    values = plot.field.values
    assert len(values) == 1461 > 2 * plot.area().width()
    place = values.shape[1] - 2
    image = plot.viewport().grab().toImage()

    def is_marked(day):
        colour = QColor(image.pixel(*map(int, plot.rect_of((day, place)).center().toTuple())))
        return colour.red() > colour.blue()

    missed = values[:, place] > 800.001
    inside = [day for day in range(4, 1457) if missed[day]]
    clear = [day for day in range(8, 1453) if not missed[day - 8 : day + 9].any()]
    assert all(any(map(is_marked, range(day - 3, day + 4))) for day in inside)
    assert not any(map(is_marked, clear))
    assert min(len(inside), len(clear)) > 100
    drawing = plot.svg()
    assert b"<image" not in drawing
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(drawing).render(painter)
    assert all(any(map(is_marked, range(day - 3, day + 4))) for day in inside)
    assert not any(map(is_marked, clear))
    point(plot, plot.rect_of((int(values[:, place].argmax()), place)).center())
    assert "Standard missed: at most 800 mg/L" in plot.accessibleDescription()
    press(plot, "Home", "Right", "Ctrl+C")
    assert plot.accessibleDescription().startswith("2024-01-02")
    assert copied()[60][0] == "2024-02-29"
    assert numbers(copied()[60][1:]) == pytest.approx(values[59])


def test_where_two_reaches_meet_each_keeps_its_standard(document):
    project = set_value(document.project, Ref("reaches", "Lower creek"), ("standards", "do"), {"min": 4})
    distance = np.array([0.0, 30_000, 30_000, 90_000])
    route = Route(project, ("Upper creek", "Lower creek"))
    field = river_map.Field(route, "do", distance, np.ones(1), np.ones((1, 4)))
    assert field.standards()[:, 0].tolist() == [6.5, 6.5, 4, 4]


def test_the_simulation_shows_progress_and_can_be_stopped_and_started(bench, document, monkeypatch):
    def stuck(*inputs):
        early = next(one for one in examine(*inputs) if one.progress > 0.1)
        while True:
            yield early

    bench.read("salty")
    monkeypatch.setattr(examining, "examine", stuck)
    page = bench.page("Map")
    bench.wait(lambda: page.bar.value() > 100)
    click(page.button)
    assert "was stopped" in page.plot.message
    monkeypatch.undo()
    click(page.button)
    bench.wait(lambda: page.plot.series)
    assert not page.bar.isVisible()
    treated = page.plot.field.values.mean()
    choose(bench.seasons.pick_bar.chooser, "Least cost")
    bench.wait(lambda: page.plot.series)
    assert page.plot.field.values.mean() > treated
    document.edit("Set", lambda project: set_value(project, None, ("standards", "tds", "max"), 900))
    bench.wait(lambda: bench.studies.solution is None)
    choose(bench.seasons.pick_bar.chooser, "Least loss")
    assert "The river has changed" in page.plot.message
    assert not page.button.isVisible()


def test_the_policies_and_how_they_perform(bench):
    solution, page = bench.read("four years"), bench.page("Policies")
    bench.wait(lambda: page.table.rows)
    policies = bench.seasons.examining.found.policies
    choose(page.source, "All sources")
    click(page.tools[-2])
    assert copied()[0] == ["Source", "Month", "a (% per g/s)", "b (% per g/s)", "c (%)", "R"]
    assert any(one.r for one in policies)
    for row, one in zip(copied()[1:], policies, strict=True):
        assert numbers(row[2:5]) == pytest.approx([100 * one.own, 100 * one.river, 100 * one.constant])
        assert row[5] == "–" if one.r is None else float(row[5]) == round(one.r, 3)
    click(page.performance)
    bench.wait(lambda: "Reliability (%)" in listed(page.table))
    followed = bench.seasons.examining.found.policy_solution
    assert listed(page.table)["Reliability (%)"] == pytest.approx(
        [100 * one.measures["reliability"] for one in (solution, followed)]
    )
