from datetime import date, timedelta

import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QWidget

from tests.gui.forms import hands
from tests.gui.forms.hands import activate, click, click_cell, press, put_up, type_cell
from tests.gui.forms.test_record_form import DAIRY, MILL, open_series
from tests.gui.importing.hands import drop, settled
from wla_gui.forms.record_form import RecordForm
from wla_gui.importing.series.dialog import SeriesImport
from wla_model.project.updates import set_value


@pytest.fixture
def dialog(qtbot, document):
    dialog = SeriesImport(document, parent := put_up(qtbot, QWidget(), 100, 100))
    dialog.show()
    activate(dialog)
    yield dialog
    parent.close()


def settle():
    if isinstance(dialog := QApplication.activeModalWidget(), SeriesImport):
        settled(dialog)


def paste(text):
    hands.paste(text)
    settle()


def choose(chooser, text):
    hands.choose(chooser, text)
    settle()


def series(document, ref=MILL):
    return document.project.get(ref).series


def test_several_columns_are_sent_and_undone_as_one_step(dialog, document):
    before = document.project
    assert not dialog.import_button.isEnabled()
    paste("Month\tPaper mill flow (L/s)\t<b>Gauge</b>\tRemark\nJan 1992\t450\t50\tok\nFeb 1992\t900\t68\t\n")
    assert dialog.source.text() == "Pasted text: 2 months, 1992-01 to 1992-02"
    gauge = dialog.columns.rows[1]
    choose(gauge.element, "The river")
    assert dialog.message.text() == "'<b>Gauge</b>' names no unit that is known. Choose its unit."
    assert not dialog.import_button.isEnabled()
    choose(gauge.unit, "°F")
    assert [list(values) for values in dialog.plot.curve.getData()] == [
        [0, 31, 31, 60, 60, 60],
        [50, 50] + [68] * 4,
    ]
    assert "&lt;b&gt;Gauge&lt;/b&gt; (°F)" in dialog.plot.plot.getAxis("left").labelText
    click_cell(dialog.preview, 0, 0)
    assert dialog.plot.curve.getData()[1][0] == 450
    click(dialog.import_button)
    timeline = document.project.timeline
    assert (timeline.start_date, timeline.duration_days, timeline.interpolation) == ("1992-01-01", 60, "step")
    assert series(document) == {"flow_m3s": ((0, 0.45), (31, 0.9))}
    assert document.project.conditions.series == {"temperature_c": ((0, 10), (31, 20))}
    assert document.undo_stack.count() == 1
    document.undo_stack.undo()
    assert document.project == before


def test_questions_are_answered_and_a_gap_is_filled_only_on_request(dialog, document):
    text = "Date;Paper mill TDS (mg/L)\n01/02/04;10\n02/02/04;20\n04/02/04;40"
    paste(text)
    assert "could be 1 February '04 or 2 January '04" in dialog.message.text()
    choose(dialog.questions["order"], "Day, month")
    assert "Choose the century" in dialog.message.text()
    choose(dialog.questions["century"], "2004")
    assert dialog.message.text() == "Gap between rows 3 and 4: 2004-02-03 is missing."
    assert dialog.model.index(2, 0).data() == "gap"
    press("Alt+I")
    assert not document.modified
    click(dialog.fill)
    assert "with 1 value filled in" in dialog.message.text()
    paste(text)
    assert not dialog.import_button.isEnabled()
    for _ in range(2):
        press("Down")
        settle()
    assert (dialog.table.start, dialog.fill.isChecked()) == ("1904-02-01", False)
    click(dialog.fill)
    press("Return")
    assert series(document) == {"tds": ((0, 10), (1, 20), (2, 30), (3, 40))}


def test_series_that_are_there_change_only_by_choice(dialog, document):
    document.replace(set_value(document.project, DAIRY, ("series", "tds"), ((0.0, 1.0), (2.0, 3.0))))
    paste("Date,Paper mill TDS (mg/L)\n2000-11,5\n2000-12,6")
    assert (dialog.timing.chosen_span, dialog.timing.hold.isChecked()) == ("leave", False)
    assert "do not cover the time run, 2001-01-01 to" in dialog.message.text()
    click(dialog.timing.hold)
    assert "into steps: Dissolved solids of Outfall 'Dairy'." in dialog.message.text()
    click(dialog.timing.hold)
    choose(dialog.timing.span, "Set to the data: 61 d from 2000-11-01; other series keep their day numbers")
    assert "will move to other dates: Dissolved solids of Outfall 'Dairy'." in dialog.message.text()
    choose(dialog.timing.span, "Set to the data: 61 d from 2000-11-01; other series keep their dates")
    click(dialog.import_button)
    assert series(document, DAIRY) == {"tds": ((61, 1), (63, 3))}
    assert series(document) == {"tds": ((0, 5), (29.999999, 5), (30, 6), (60.999999, 6))}


def test_a_workbook_is_opened_and_its_sheet_chosen(dialog, document, tmp_path):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("Gauges")
    for row in (("Date", "Dairy flow (L/s)"), (date(2000, 2, 28), 10), (date(2000, 2, 29), 20)):
        sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    drop(dialog, tmp_path / "book.xlsx")
    assert dialog.message.text() == "Sheet 'Sheet' is empty."
    choose(dialog.sheets, "Gauges")
    click(dialog.import_button)
    assert series(document, DAIRY) == {"flow_m3s": ((0, 0.01), (1, 0.02))}


def test_the_series_dialog_takes_ten_years_of_dated_rows_and_shows_their_dates(qtbot, document):
    form = put_up(qtbot, RecordForm(document), 320, 1400)
    form.show_records([MILL])
    editor = open_series(form)
    paste("\n".join(f"{date(1992, 1, 1) + timedelta(day)}\t{day % 7}" for day in range(3653)))
    dialog = editor.findChild(SeriesImport)
    activate(dialog)
    choose(dialog.columns.rows[0].unit, "m³/s")
    assert "steps of" in dialog.message.text()
    click(dialog.import_button)
    margin = [editor.model.headerData(row, Qt.Orientation.Vertical).split() for row in (59, 3652)]
    assert margin == [["60", "1992-02-29"], ["3653", "2001-12-31"]]
    type_cell(editor.sheet, 59, 1, "9")
    click_cell(editor.sheet, 0, 0)
    paste("-1\t4")
    assert editor.model.headerData(0, Qt.Orientation.Vertical).split() == ["1", "1991-12-31"]
    click(editor.import_button)
    QApplication.processEvents()
    rows = series(document)["flow_m3s"]
    assert (len(rows), rows[0], rows[59], document.undo_stack.count()) == (3653, (-1, 4), (59, 9), 2)
