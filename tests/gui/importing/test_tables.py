from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.gui.importing.hands import choose, settled
from tests.support.tables import SAMPLES, saved
from tests.support.window import LEFT, wait_until
from wla_gui.importing.tables.dialog import TablesImport
from wla_gui.shell.tools import open_import


def said(dialog):
    return "\n".join(note.text for note in dialog.notes.notes)


def finish(dialog):
    QTest.mouseClick(dialog.import_button, LEFT)
    assert wait_until(lambda: dialog.imported)
    summary = dialog.summary.toPlainText()
    QTest.mouseClick(dialog.close_button, LEFT)
    return summary


def test_columns_units_and_kinds_are_chosen_and_one_undo_takes_all_back(user, tmp_path):
    user.window.files.new()
    before = user.document.project
    files = saved(tmp_path, points="Name;PK;Flow\nPrise;101,5;250", reaches=SAMPLES["reaches"])
    dialog = settled(open_import(user.window, "tables", files))
    QTest.mouseClick(
        dialog.sheets.viewport(), LEFT, pos=dialog.sheets.visualItemRect(dialog.sheets.item(0)).center()
    )
    choose(dialog, dialog.questions["kind"], "Withdrawals")
    assert "Row 1, column C ('Flow'): the heading names no unit" in said(dialog)
    assert "[Answer" not in said(dialog)
    assert not dialog.import_button.isEnabled()
    choose(dialog, dialog.preview.units["C"], "L/s")
    choose(dialog, dialog.preview.holds["B"], "Distance from mouth")
    choose(dialog, dialog.preview.units["B"], "km")
    assert "101.5 km is not on the river" in said(dialog)
    (entry := dialog.questions["mouth"]).selectAll()
    QTest.keyClicks(entry, "100")
    QTest.keyClick(entry, Qt.Key.Key_Return)
    user.do(settled(dialog).preview.save_action.trigger, copy := tmp_path / "copy.csv")
    assert copy.read_text("utf-8-sig").splitlines() == ["Name,PK,Flow", 'Prise,"101,5",250']
    assert "1 new withdrawal" in finish(dialog)
    intake = user.document.project.withdrawals["Prise"]
    assert (intake.reach, intake.at_m, intake.flow_m3s) == ("Lower creek", 18500, 0.25)
    user.press("Ctrl+Z")
    assert user.document.project == before


def test_exported_tables_come_back_through_the_menus(user, tmp_path):
    user.window.files.open_example("weir-island")
    before, path = user.document.project, tmp_path / "river.xlsx"
    user.menu("File > Export > Input tables", path)
    assert wait_until(path.exists)
    user.window.files.new()
    user.menu("File > Import > Tables")
    dialog = user.window.findChild(TablesImport)
    user.click(dialog.template_button, tmp_path / "template.xlsx")
    assert wait_until(lambda: dialog.message.text() == "Saved template.xlsx.")
    user.click(dialog.open_button, path)
    finish(settled(dialog))
    assert user.document.project.outfalls == before.outfalls
    assert user.document.project.reaches == before.reaches


def test_another_file_can_follow_one_of_several_sheets(user, tmp_path):
    files = saved(tmp_path, reaches=SAMPLES["reaches"], more=SAMPLES["reaches"])
    dialog = settled(open_import(user.window, "tables", files))
    QTest.mouseClick(
        dialog.sheets.viewport(), LEFT, pos=dialog.sheets.visualItemRect(dialog.sheets.item(0)).center()
    )
    dialog.open_files(files[:1])
    assert [sheet.name for sheet in settled(dialog).trial.sheets] == ["reaches"]
    QTest.mouseClick(dialog.close_button, LEFT)
