"""A field that holds a pair of numbers for each constituent, in the form and in the table."""

from tests.gui.forms.hands import SHIFT, activate, click, click_cell, enter, paste, pick, press, put_up
from wla_gui.forms.record_form import RecordForm
from wla_gui.panels.tables import ElementTables
from wla_model.project.problems import Ref

MILL = Ref("outfalls", "Paper mill")


def test_in_the_form(qtbot, document):
    form = put_up(qtbot, RecordForm(document), 320, 1400)
    form.show_records([MILL])
    click(form.row("…").header)
    click(form.row("limits").adder)
    pick("BOD")
    activate(form)
    assert document.project.get(MILL).limits == {"bod": (0, 380)}
    least = form.row("limits", "bod", part=0)
    enter(least.entry, "400")
    assert least.error.text() == "That would leave it with its least (400) above its most (380)."
    enter(least.entry, "20")
    assert (document.project.get(MILL).limits, least.unit.text()) == ({"bod": (20, 380)}, "mg/L")
    click(form.row("limits", "bod").remover)
    assert document.project.get(MILL).limits == {}


def test_in_the_table(qtbot, document, live):
    tables = put_up(qtbot, ElementTables(document, live), 900, 320)
    click(tables.all_columns)
    click_cell(tables.sheet, 0, "BOD effluent limits: Least")
    paste("10\t30\n\t25\n")
    click_cell(tables.sheet, 0, "BOD effluent limits: Least")
    paste("40\t50\n")
    limits = [item.limits for item in document.project.outfalls]
    assert limits == [{"bod": (40, 50)}, {"bod": (0, 25)}, {}, {}]
    paste("60")
    assert "(Paper mill), column 'BOD effluent limits: Least'" in tables.message.text()
    click_cell(tables.sheet, 1, "BOD effluent limits: Most", SHIFT)
    press("Del")
    assert not any(item.limits for item in document.project.outfalls)
    click_cell(tables.sheet, 0, "Counts in equity")
    paste("FALSE\nyes\n")
    assert [item.in_equity for item in document.project.outfalls] == [False, True, True, True]
