import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QApplication, QLabel

from tests.gui.forms.hands import (
    activate,
    choose,
    click,
    click_cell,
    enter,
    offered,
    paste,
    pick,
    press,
    put_up,
    type_cell,
    write,
)
from wla_gui.forms.record_form import RecordForm
from wla_gui.forms.series import SeriesDialog
from wla_model.project.channels import Backwater, Measured
from wla_model.project.problems import Ref

MILL, DAIRY = Ref("outfalls", "Paper mill"), Ref("outfalls", "Dairy")
UPPER, FORK = Ref("reaches", "Upper creek"), Ref("nodes", "Fork")
MGD = 0.043812636


@pytest.fixture
def form(qtbot, document):
    form = put_up(qtbot, RecordForm(document), 320, 1400)
    form.show_records([MILL])
    return form


def mill(form):
    return form.document.project.get(MILL)


def test_a_typed_value_is_one_undo_step(form, document):
    enter(form.row("flow_m3s").entry, "0.5")
    assert (mill(form).flow_m3s, document.undo_stack.count()) == (0.5, 1)
    document.undo_stack.undo()
    assert form.row("flow_m3s").entry.text() == "0.45"


@pytest.mark.parametrize("system", ["si", "us"])
def test_a_field_takes_any_unit_of_its_quantity(form, document, system):
    document.set_system(system)
    enter(form.row("flow_m3s").entry, "2.5 MGD")
    assert mill(form).flow_m3s == pytest.approx(2.5 * MGD)
    row = form.row("flow_m3s")
    assert (row.entry.text(), row.unit.text()) == {"si": ("0.109532", "m³/s"), "us": ("2.5", "MGD")}[system]


def test_a_decimal_comma_under_such_a_locale(form):
    QLocale.setDefault(QLocale("de_DE"))
    enter(form.row("flow_m3s").entry, "1,250")
    assert (mill(form).flow_m3s, form.row("flow_m3s").entry.text()) == (1.25, "1,25")
    enter(form.row("flow_m3s").entry, "1.250")
    assert "could mean 1250 or 1,250" in form.row("flow_m3s").error.text()


@pytest.mark.parametrize("ref", [MILL, UPPER, Ref("nodes", "Source"), None])
def test_switching_units_and_tabbing_through_change_nothing(form, document, ref):
    before = document.project
    form.show_records([ref])
    click(form.row("name" if ref is None else "id").entry)
    for system in ("us", "si", "us"):
        document.set_system(system)
        for _ in range(40):
            press("Tab")
            if hasattr(QApplication.focusWidget(), "returnPressed"):
                press("Return")
    assert document.project is before


def test_retyping_the_rounded_value_keeps_the_exact_one(form, document):
    document.set_system("us")
    enter(form.row("flow_m3s").entry, form.row("flow_m3s").entry.text())
    assert not document.modified


def test_tab_follows_the_rows_also_after_one_is_added(form):
    click(form.row("quality").adder)
    pick("Ammonium N")
    click(form.row("id").entry)
    heights = []
    for _ in range(18):
        heights.append(QApplication.focusWidget().parentWidget().y())
        press("Tab")
    assert heights == sorted(heights)
    assert form.row("quality", "nh4").y() in heights


@pytest.mark.parametrize(
    ("path", "text", "message"),
    [
        (("flow_m3s",), "lots", "'lots' is not a number. Flow must be a number from 0 to 22824465 MGD."),
        (("flow_m3s",), "3 ft", "'ft' is not a unit of this field."),
        (("flow_m3s",), "", "Flow must be a number"),
        (("flow_m3s",), "nan", "'nan' is not a number."),
        (("at_m",), "25", "Position is too far: reach 'Upper creek' is only 18.6411 mi long."),
        (("quality", "bod"), "-1", "BOD must be at least 0 mg/L."),
        (("reach",), "Nile", "There is no reach 'Nile'."),
        (("id",), "Dairy", "Another outfall is already called 'Dairy'."),
        (("id",), "", "Name must not be empty."),
        (("removal", "bod", "min"), "99", "its least removal (99%) above its most (95%)."),
    ],
)
def test_a_refused_entry_is_explained_and_kept_until_escape(form, document, path, text, message):
    document.set_system("us")
    row = form.row(*path)
    before = row.entry.text()
    enter(row.entry, text)
    assert message in row.error.text()
    assert (row.entry.text(), row.error.isVisible(), document.modified) == (text, True, False)
    press("Esc")
    assert (row.entry.text(), row.error.isVisible()) == (before, False)


def test_what_is_being_typed_goes_to_its_own_element_when_another_is_shown(form, document):
    click(form.row("flow_m3s").entry)
    press("Ctrl+A")
    write("0.7")
    form.show_records([DAIRY])
    QApplication.processEvents()
    assert (mill(form).flow_m3s, document.project.get(DAIRY).flow_m3s) == (0.7, 0.1)
    assert form.row("flow_m3s").entry.text() == "0.1"


def test_a_tool_tip_that_closes_leaves_the_typing_alone(form):
    click(form.row("flow_m3s").entry)
    press("Ctrl+A")
    write("2.")
    tool_tip = QLabel("Help", form, Qt.WindowType.ToolTip)
    QApplication.sendEvent(tool_tip, QCloseEvent())
    write("5")
    form.close()
    assert (mill(form).flow_m3s, form.document.undo_stack.count()) == (2.5, 1)


def test_many_elements_show_what_they_share_and_change_in_one_step(form, document):
    form.show_records([MILL, DAIRY])
    flow = form.row("flow_m3s").entry
    assert (flow.text(), flow.placeholderText()) == ("", "mixed")
    assert form.row("quality", "do").entry.text() == "2"
    enter(flow, "0.3")
    assert [outfall.flow_m3s for outfall in document.project.outfalls] == [0.3, 0.3, 0.6, 0.12]
    enter(form.row("at_m").entry, "25")
    assert form.row("at_m").error.text().startswith("Outfall 'Dairy': Position is too far")
    assert (mill(form).at_m, document.undo_stack.count()) == (6000, 1)


def test_a_name_with_markup_stays_as_typed_and_selected(form, document):
    document.select([UPPER])
    form.show_records([UPPER])
    enter(form.row("id").entry, "<b>Å & B</b>")
    assert document.selection == (Ref("reaches", "<b>Å & B</b>"),)
    assert mill(form).reach == form.row("id").entry.text() == "<b>Å & B</b>"


def test_a_reference_is_picked_from_a_list(form):
    click(form.row("reach").entry)
    press("Alt+Down", "Down", "Down", "Return")
    assert mill(form).reach == "Alder brook"


def test_constituents_are_added_and_removed(form):
    click(form.row("quality").adder)
    assert "Dissolved oxygen" not in offered()
    pick("Coliform")
    activate(form)
    write("2e5")
    press("Return")
    assert (mill(form).quality["coliform"], form.row("quality", "coliform").unit.text()) == (2e5, "/100 mL")
    click(form.row("quality", "coliform").remover)
    assert list(mill(form).quality) == ["bod", "do"]


def test_five_day_bod_keeps_the_load_and_shows_its_ratio(form):
    click(form.row("quality").adder)
    pick("Five-day BOD in place of ultimate")
    activate(form)
    assert "bod" not in mill(form).quality
    assert mill(form).concentration("bod") == pytest.approx(380)
    enter(form.row("bod_ratio").entry, "2")
    assert mill(form).concentration("bod") == pytest.approx(380 / 1.46 * 2)


def test_oxygen_cannot_be_given_a_treatment(form):
    click(form.row("removal").adder)
    assert "Dissolved oxygen" not in offered()
    pick("Ammonium N")
    assert list(mill(form).removal) == ["bod", "nh4"]


def test_a_channel_changes_its_kind_and_keeps_what_carries_over(form, document):
    form.show_records([UPPER])
    choose(form.row("channel", "kind").box, "Backwater")
    assert document.project.get(UPPER).channel == Backwater(bottom_width_m=13, side_slope=2, n=0.035)
    choose(form.row("channel", "kind").box, "Measured")
    enter(form.row("channel", "depth_m").entry, "6 ft")
    assert document.project.get(UPPER).channel == Measured(depth_m=1.8288, area_m2=30)


@pytest.mark.parametrize(("ref", "name", "flow"), [(FORK, "inflow", 2), (UPPER, "diffuse", -0.2)])
def test_an_inflow_is_added_and_removed(form, document, ref, name, flow):
    form.show_records([ref])
    click(form.row(name).adder)
    write(str(flow))
    press("Return")
    assert getattr(document.project.get(ref), name).flow_m3s == flow
    click(form.row(name).remover)
    assert getattr(document.project.get(ref), name) is None


def test_a_reach_overrides_the_rivers_rates_and_standards(form, document):
    form.show_records([UPPER])
    click(form.row("rates").header)
    decay = form.row("rates", "bod_decay_per_day").entry
    assert decay.placeholderText() == "0.35 (river)"
    enter(decay, "0.5")
    enter(form.row("rates", "reaeration").entry, "churchill")
    click(form.row("standards").adder)
    pick("Dissolved oxygen")
    activate(form)
    enter(form.row("standards", "do", "min").entry, "4")
    project, reach = document.project, document.project.get(UPPER)
    assert (project.rate("bod_decay_per_day", reach), project.rate("reaeration", reach)) == (0.5, "churchill")
    assert (project.standard("do", reach).min, project.standards["do"].min) == (4, 6.5)
    enter(decay, "")
    assert document.project.get(UPPER).rates.bod_decay_per_day is None


def test_a_flag_and_a_preset(form, document):
    form.show_records([None], ("options",))
    click(form.row("options", "oxygen_limited").box)
    assert document.project.options.oxygen_limited
    study = Ref("studies", "cost-equity")
    form.show_records([study], ("nsga2",))
    choose(form.row("nsga2").box, "Yandamuri")
    assert document.project.get(study).nsga2.population == 40


def test_a_cost_curve_is_typed_pasted_and_plotted(form, document):
    curve = form.row("removal", "bod", "cost")
    type_cell(curve.sheet, 1, 1, "1.8")
    type_cell(curve.sheet, 4, 0, "50")
    assert len(mill(form).removal["bod"].cost) == 4
    type_cell(curve.sheet, 4, 1, "1.4")
    assert mill(form).removal["bod"].cost[:3] == ((0.35, 1.2), (0.5, 1.4), (0.65, 1.8))
    assert list(curve.plot.curve.getData()[0]) == pytest.approx([35, 50, 65, 85, 95])
    click_cell(curve.sheet, 1, 0)
    click(curve.remover)
    click_cell(curve.sheet, 3, 0)
    paste("95\t5\n98\t9\n")
    assert mill(form).removal["bod"].cost == ((0.35, 1.2), (0.65, 1.8), (0.85, 2.6), (0.95, 5), (0.98, 9))
    paste("35\t5\n")
    assert "another row already has removal 35" in curve.error.text()
    assert document.undo_stack.count() == 4


def open_series(form):
    click(form.row("…").header)
    click(form.row("series").button)
    dialog = form.findChild(SeriesDialog)
    activate(dialog)
    return dialog


def test_time_series_are_pasted_and_typed_as_one_step(form, document):
    dialog = open_series(form)
    QApplication.clipboard().setText("Time (h);Flow (L/s)\r\n0;450\r\n36;900\r\n")
    click(dialog.paste_button)
    choose(dialog.chooser, "BOD")
    type_cell(dialog.sheet, 0, 0, "2")
    ok = dialog.buttons.button(dialog.buttons.StandardButton.Ok)
    click(ok)
    assert "Row 1 needs both a day and a value" in dialog.message.text()
    type_cell(dialog.sheet, 0, 1, "500")
    click(ok)
    assert mill(form).series == {"flow_m3s": ((0, 0.45), (1.5, 0.9)), "bod": ((2, 500),)}
    assert (form.row("series").note.text(), document.undo_stack.count()) == ("Flow, BOD", 1)


def test_a_series_is_typed_straight_through_with_enter(form):
    dialog = open_series(form)
    for text in ("0", "0.1", "1", "300 L/s"):
        write(text)
        press("Return")
        QApplication.processEvents()
    assert dialog.model.points == ((0, 0.1), (1, 0.3))
    paste("Day\tValue\n5\t2\n")
    press("Up", "Ctrl+Del")
    click(dialog.buttons.button(dialog.buttons.StandardButton.Ok))
    assert mill(form).series == {"flow_m3s": ((0, 0.1), (5, 2))}


def test_a_bad_series_changes_nothing(form, document):
    dialog = open_series(form)
    QApplication.clipboard().setText("0\t1\n1\t-2\n")
    click(dialog.paste_button)
    assert dialog.message.text().startswith("Pasted row 2, column 'Flow': Flow must be a number from 0")
    assert dialog.model.points == ()
    click(dialog.buttons.button(dialog.buttons.StandardButton.Cancel))
    assert not document.modified
