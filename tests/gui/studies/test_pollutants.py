import pytest

from tests.gui.plots.using import choose, click, copied, drawn, from_menu, listed, settle, show
from wla_gui.results.balance_panel import BalancePanel
from wla_model.analysis.compromise import front_of, landmarks
from wla_model.files.examples import load_example
from wla_model.quality.index import sub_indices
from wla_model.quality.river import River


@pytest.fixture
def solution(bench):
    return bench.pick_from("gheshlagh", "multi-pollutant", "Compromise")


def test_the_heat_map_is_blank_where_an_outfall_lacks_the_pollutant(bench, solution):
    table = bench.turn(bench.allocation.pages, "Heat map")
    click(bench.allocation.copy_button)
    headings, *rows = copied()
    cells = {row[0]: dict(zip(headings[1:], row[1:], strict=True)) for row in rows}
    assert {name: sum(map(bool, row.values())) for name, row in cells.items()} == {
        name: len(removal) for name, removal in solution.removal.items()
    }
    works = cells["Treatment plant outflow"]
    assert works["BOD removal (%)"] == ""
    assert float(works["Phosphate P removal (%)"]) == pytest.approx(
        100 * solution.removal["Treatment plant outflow"]["po4"]
    )
    image, shades = table.viewport().grab().toImage(), []
    for number, row in enumerate(table.rows):
        corner = table.visualRect(table.model().index(number, 1)).topLeft()
        shades.append(
            (
                -1 if row.cells[1] == "" else row.cells[1],
                image.pixelColor(corner.x() + 2, corner.y() + 2).red(),
            )
        )
    reds = [red for _, red in sorted(shades)]
    assert reds == sorted(reds, reverse=True)
    assert reds[0] > reds[1] > reds[-1]
    assert listed(bench.panel.results.heat_map) == listed(table)


def test_the_extreme_solutions_are_drawn_against_todays_river(bench, solution, document):
    (run,), plot = document.runs, bench.profile.plot
    choose(bench.profile.variables, "Water quality index")
    from_menu(bench.profile.compare, "Extreme solutions")
    bench.settle()
    river, series = River(document.project), drawn(plot)
    assert series["Current treatment"].y == pytest.approx(
        river.simulate().profile("wqi", plot.route.reaches)[1]
    )
    for row in landmarks(front_of(run), run.axes).values():
        _, index = river.simulate(run.solutions[row].removal).profile("wqi", plot.route.reaches)
        assert series[bench.studies.front.label(row)].y == pytest.approx(index)
    bench.studies.delete_run(run)
    bench.settle()
    assert "Best quality" not in drawn(plot)


def test_the_profile_names_what_drags_the_index_down(bench, solution, document):
    choose(bench.profile.variables, "Water quality index")
    index, *parts = bench.profile.plot.series
    assert len(parts) == len(sub_indices(document.project.index, bench.live.shown.values))
    assert all((index.y <= part.y + 1e-12).all() for part in parts)
    worst = min(parts, key=lambda part: part.y[index.y.argmin()])
    assert bench.profile.summary.text().endswith(worst.label)
    from_menu(bench.profile.compare, "Sub-indices")
    assert list(drawn(bench.profile.plot))[:2] == ["Compromise", "Current treatment"]


def test_the_balance_ranks_the_sub_indices_at_a_place(qtbot, document, live):
    document.replace(load_example("gheshlagh"))
    panel = show(qtbot, BalancePanel(document, live))

    def rows():
        settle(qtbot, live)
        qtbot.waitUntil(lambda: not panel.busy, timeout=30_000)
        return {name: cells[-1] for name, cells in listed(panel.causes).items()}

    rows()
    choose(panel.subject, "Index at")
    assert rows()["Index"] == pytest.approx(live.shown.values["wqi"].min())
    choose(panel.places, "S8")
    found, there = rows(), live.shown.checkpoints["S8"]
    assert found.pop("Index") == pytest.approx(there["wqi"])
    assert found["Phosphate P"] == pytest.approx(1 / (1 + there["po4"] / 0.67))
    assert list(found.values()) == sorted(found.values())
    assert panel.where.text().startswith(f"{next(iter(found))} drags it down")
    live.set_variable("wqi")
    live.set_variable("do")
    assert "Total deficit" in rows()
