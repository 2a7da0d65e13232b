"""What all the import dialogs do alike."""

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.importing.hands import choose, drop, settled
from tests.support.maps import STEM, save
from tests.support.qual2kw import q2k
from tests.support.window import LEFT
from wla_gui.shell.tools import open_import


def test_dropped_files_of_two_kinds_are_imported_in_turn(user, tmp_path):
    save(tmp_path / "stem.shp", [STEM])
    (tmp_path / "a.csv").write_text("Checkpoint,Distance from mouth (km)\nBridge,2\n", "utf-8")
    dialog = drop(user.window, *sorted(tmp_path.iterdir()))
    for name in ("stem.shp", "a.csv"):
        assert dialog.source.text() == name
        QTest.mouseClick(dialog.import_button, LEFT)
        QTest.mouseClick(settled(dialog).close_button, LEFT)
        if dialog := QApplication.activeModalWidget():
            settled(dialog)
    assert (len(user.document.project.reaches), *user.document.project.checkpoints.ids) == (1, "Bridge")
    assert user.window.preferences.import_folder() == tmp_path


def test_a_file_finds_its_own_dialog_and_may_start_a_new_river(user, tmp_path):
    (model := tmp_path / "model.q2k").write_bytes(q2k().encode())
    user.window.files.open_example("mill-creek")
    user.rename("Unsaved")
    user.menu("File > Import > Tables")
    dialog = drop(QApplication.activeModalWidget(), model)
    assert (dialog.windowTitle(), dialog.into.currentText()) == ("Import a QUAL2Kw model", "Add to 'Unsaved'")
    choose(dialog, dialog.into, "Start a new river")

    def import_it():
        QTest.mouseClick(dialog.import_button, LEFT)
        settled(dialog)

    user.do(import_it, "Cancel")
    assert (user.document.project.name, dialog.imported) == ("Unsaved", None)
    user.do(import_it, "Don't save")
    assert list(user.document.project.reaches.ids) == ["Upper", "R2"]
    dialog.reject()


def test_a_bad_file_is_explained_and_cancel_changes_nothing(user, tmp_path):
    for kind, name, content, message in (
        ("tables", "river.xlsx", b"PK\3\4 broken", "cannot be read"),
        ("tables", "river.xlsx", b"", "no rows"),
        ("qual2kw", "river.q2k", q2k().replace("version 5", "version 6").encode(), "QUAL2Kw version 6"),
        ("gis", "bad.gpkg", b"no", "'bad.gpkg' is not a GeoPackage."),
    ):
        (path := tmp_path / name).write_bytes(content)
        dialog = settled(open_import(user.window, kind, [path]))
        assert message in dialog.message.text()
        assert not dialog.import_button.isEnabled()
        dialog.open_files([path])
        assert dialog.busy
        QTest.mouseClick(dialog.close_button, LEFT)
    assert not user.window.files.is_open
