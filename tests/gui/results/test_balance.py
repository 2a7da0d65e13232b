import pytest
from PySide6.QtTest import QTest

from tests.gui.plots.using import LEFT, choose, click_row, copied, enter, listed, press, settle, show
from wla_gui.results.balance_panel import BalancePanel
from wla_model.allocation.solution import Solution
from wla_model.project.elements import Weir
from wla_model.project.model import Project
from wla_model.project.problems import Ref
from wla_model.project.updates import rename

RAW_BOD_G_S = 0.45 * 380 + 0.1 * 520 + 0.6 * 260 + 0.12 * 600


@pytest.fixture
def panel(qtbot, document, live):
    return show(qtbot, BalancePanel(document, live))


@pytest.fixture
def rows(panel, qtbot):
    def read(table):
        settle(qtbot, panel.live)
        qtbot.waitUntil(lambda: not panel.busy, timeout=30_000)
        return {name: cells[0] for name, cells in listed(table).items()}

    read(panel.balance)
    return read


def test_loads_are_in_the_users_units_and_add_up(panel, rows, document):
    bod = rows(panel.balance)
    assert bod["Outfalls"] == pytest.approx(RAW_BOD_G_S * 0.65 * 86.4)
    assert bod["Not accounted for"] == 0
    assert sum(bod.values()) == pytest.approx(0, abs=1e-4)
    choose(panel.constituent, "Water")
    document.set_system("us")
    assert rows(panel.balance)["Outlets"] == pytest.approx(-10.77 / 0.3048**3)
    press(panel.balance, "Ctrl+Shift+C")
    assert copied()[0] == ["Gain or loss", "Flow (cfs)"]


def test_it_follows_the_picked_solution(panel, rows, live, document):
    removal = {name: {"bod": 0.9} for name in document.project.outfalls.ids}
    live.show_solution(Solution(objectives={"cost": 1.0}, removal=removal), "Compromise")
    assert rows(panel.balance)["Outfalls"] == pytest.approx(RAW_BOD_G_S * 0.1 * 86.4)
    assert panel.state.text() == "Compromise, steady state"


def test_the_causes_add_up_to_the_deficit_at_the_chosen_place(panel, rows, live):
    values = live.shown.values
    lowest = values["do"].argmin()
    assert rows(panel.causes)["Total deficit"] == pytest.approx(
        values["do_saturation"][lowest] - values["do"][lowest], abs=1e-5
    )
    choose(panel.places, "C3")
    there = live.shown.checkpoints["C3"]
    causes = rows(panel.causes)
    assert causes.keys() == {"Dairy", "Background", "Total deficit"}
    assert causes["Total deficit"] == pytest.approx(there["do_saturation"] - there["do"], abs=1e-5)


def test_a_place_is_typed_or_clicked(panel, rows, document):
    entry = panel.places.entry
    choose(panel.places, "A place that I click or type")
    choose(entry.reach, "Upper creek")
    enter(entry.distance, "3000 m")
    assert rows(panel.causes).keys() == {"Background", "Total deficit"}
    enter(entry.distance, "31")
    assert entry.error.text() == "Reach 'Upper creek' runs from 0 to 30 km."
    assert entry.place == ("Upper creek", 3000)
    document.cursor_moved.emit(("Alder brook", 12_000.0))
    QTest.mouseClick(panel.state, LEFT)  # any click while the mouse is on the river
    assert "Dairy" in rows(panel.causes)
    assert panel.where.text().endswith("12 km of Alder brook")
    assert entry.error.isHidden()


def test_a_cause_selects_its_outfall_and_is_copied_as_text(panel, rows, document):
    document.edit("Rename", lambda project: rename(project, Ref("outfalls", "Town works"), "=1+1"))
    click_row(panel.causes, list(rows(panel.causes)).index("=1+1"))
    assert document.selection == (Ref("outfalls", "=1+1"),)
    assert "'=1+1" in [row[0] for row in panel.causes.cells()]
    press(panel.causes, "Ctrl+C")
    assert [row[0] for row in copied()] == ["Cause", "=1+1"]


def test_a_deleted_checkpoint_and_an_empty_project_are_handled(panel, rows, document):
    choose(panel.places, "C3")
    document.edit("Delete", lambda project: project.put(remove=[Ref("checkpoints", "C3")]))
    assert "Cannery" in rows(panel.causes)
    document.replace(Project())
    assert not rows(panel.balance)
    assert panel.balance.message.startswith("Draw a reach")


def test_the_lowest_oxygen_just_above_a_weir_is_read_above_it(panel, rows, document, live):
    weir = Weir(id="Dam", reach="Lower creek", at_m=40_000.0, height_m=4.0)
    document.edit("Add", lambda project: project.put(weir))
    deficit, values = rows(panel.causes)["Total deficit"], live.shown.values
    assert live.shown.stations.place(values["do"].argmin()) == ("Lower creek", 40_000)
    assert deficit == pytest.approx((values["do_saturation"] - values["do"]).max(), abs=1e-5)
