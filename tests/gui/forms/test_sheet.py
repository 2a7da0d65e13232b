from PySide6.QtGui import QStandardItem, QStandardItemModel

from tests.gui.plots.test_base import save_as
from tests.gui.plots.using import show
from wla_gui.forms.sheet import SheetView


def test_a_sheet_is_saved_whole_and_its_text_stays_text(qtbot, tmp_path):
    model, sheet = QStandardItemModel(), SheetView()
    model.setHorizontalHeaderLabels(["Name", "@Flow"])
    for row in (("=1+1", "-2.5"), ("<b>, é", "3"), ("", "")):
        model.appendRow([QStandardItem(text) for text in row])
    sheet.setModel(model)
    show(qtbot, sheet).selectRow(1)
    assert save_as(sheet, tmp_path / "rows", "Ctrl+Shift+E") == []
    assert (
        tmp_path / "rows.csv"
    ).read_bytes().decode() == "\ufeffName,'@Flow\r\n'=1+1,-2.5\r\n\"<b>, é\",3\r\n"
    assert "must end in .csv" in save_as(sheet, tmp_path / "river.wla", "Ctrl+Shift+E")[0]
