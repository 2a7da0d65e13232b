"""New, open, save and close, through the window's menus, keys and dialogs."""

import errno
import os

import pytest
from PySide6.QtCore import QMimeData, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QLineEdit

from tests.model.files.test_format import FORMAT_1
from tests.support.window import LEFT, wait_until
from wla_gui.shell.recovery import recovered_work
from wla_model.files.examples import load_example
from wla_model.files.project_file import LIMIT_MB, read_project, write_project
from wla_model.files.text import backup_of


def name_in(path):
    return read_project(path).project.name


def still_working(user):
    return user.window.isVisible() and user.document.project.name == "My work" and user.document.modified


def test_an_example_is_saved_as_a_copy_and_comes_back_among_the_recent_files(start, tmp_path):
    user = start()
    user.click(user.cards()["Mill Creek"])
    assert (user.document.project, user.document.path) == (load_example("mill-creek"), None)
    name = "Río 川 & co, [*] 2" if os.name == "posix" else "Río 川 & co, 2"
    user.rename("<b>Ручей</b> & [*]")
    assert user.window.windowHandle().title() == "<b>Ручей</b> & [*]* – River WLA"
    user.press("Ctrl+S", tmp_path / name)
    path = tmp_path / f"{name}.wla"
    assert name_in(path) == "<b>Ручей</b> & [*]"
    assert user.window.windowHandle().title() == f"{path.name} – River WLA"
    assert str(path) in user.window.statusBar().currentMessage()
    user.menu("File > Quit")
    assert not user.window.isVisible()

    again = start()
    again.click(again.cards()[path.name])
    assert again.document.project == user.document.project
    again.menu("File > Examples > Willamette")
    again.menu("File > Open recent > & co")
    assert again.document.path == path
    again.menu("File > Open recent > Clear")
    again.press("Ctrl+W")
    assert path.name not in again.cards()


def test_saving_keeps_a_backup_and_save_as_leaves_the_first_file(working, creek):
    working.menu("File > Save")
    assert (name_in(creek), name_in(backup_of(creek))) == ("My work", "Mill Creek")
    working.rename("Other")
    working.press("Ctrl+Shift+S", "Cancel")
    assert working.document.modified
    working.press("Ctrl+Shift+S", creek.with_name("other.wla"))
    assert (name_in(creek), name_in(working.document.path)) == ("My work", "Other")
    assert not working.window.isWindowModified()


def test_a_value_that_is_still_being_typed_is_saved_and_asked_about(working, creek):
    def type_name(text):
        fields = working.panel("inspector").findChildren(QLineEdit)
        working.click(next(field for field in fields if field.text() == working.document.project.name))
        working.press("Ctrl+A")
        working.type(text)

    type_name("Half typed")
    working.press("Ctrl+S")
    assert name_in(creek) == "Half typed"
    type_name("Typed last")
    working.press("Ctrl+Q", "Save")
    assert name_in(creek) == "Typed last"


def test_every_run_of_the_oldest_format_shows_in_every_panel(user):
    user.press("Ctrl+O", FORMAT_1)
    window = user.window
    for run in user.document.runs:
        window.studies.show_run(run)
        assert wait_until(lambda: not window.live.busy)
        assert window.live.outcome.solution in run.solutions
        for key in window.workspace.docks:
            window.workspace.bring_up(key)
            QApplication.processEvents()
    assert not user.document.modified


def test_whatever_would_lose_changes_asks_first(working, creek):
    for keys, *answers in (["Ctrl+N"], ["Ctrl+O", creek], ["Ctrl+W"], ["Ctrl+Q"]):
        working.press(keys, *answers, "Cancel")
        assert working.said == ["Save the changes to 'creek.wla'?"]
        assert still_working(working)
    working.menu("File > Examples > Willamette", "Save")
    assert name_in(creek) == "My work"
    working.rename("Untitled work")
    working.press("Ctrl+Q", "Save", "Cancel")
    assert working.window.isVisible()
    working.window.files.autosave.now()
    working.press("Ctrl+Q", "Don't save")
    assert not working.window.isVisible()
    assert not recovered_work()


def test_opening_the_open_file_gives_what_was_saved_last(working, creek):
    working.press("Ctrl+O", creek, "Save")
    assert working.document.project.name == "My work"
    working.rename("Regretted")
    working.press("Ctrl+O", creek, "Don't save")
    assert working.document.project.name == "My work"


def test_a_file_that_cannot_be_opened_leaves_the_project_alone(working, creek):
    bad = creek.with_name("bad.wla")
    cases = {
        creek.read_bytes()[:900]: "'bad.wla' is cut short",
        b"PK\x03\x04": "'bad.wla' is not a River WLA project",
        b'{"format": 1, "<b>x": 1}': "Cannot open 'bad.wla'.\n\nunknown key '<b>x'",
        b'{"format": 2}': "Update River WLA",
    }
    for data, message in cases.items():
        bad.write_bytes(data)
        working.press("Ctrl+O", bad, "OK")
        assert message in working.said[0]
        assert still_working(working)
        assert bad.read_bytes() == data
    os.truncate(bad, (LIMIT_MB + 1) * 10**6)
    working.press("Ctrl+O", bad, "OK")
    assert f"the limit is {LIMIT_MB} MB" in working.said[0]
    assert still_working(working)


def test_a_damaged_file_offers_its_backup_and_neither_is_touched(working, creek):
    working.press("Ctrl+S")
    working.press("Ctrl+W")
    creek.write_bytes(creek.read_bytes()[:500])
    working.click(working.cards()["creek.wla"], "Open the backup")
    assert working.document.project.name == "Mill Creek"
    assert working.document.modified
    working.press("Ctrl+S", creek.with_name("mended.wla"))
    assert creek.stat().st_size == 500
    assert name_in(backup_of(creek)) == name_in(creek.with_name("mended.wla")) == "Mill Creek"


def test_a_recent_file_that_has_gone_can_be_forgotten(working, creek):
    working.press("Ctrl+W", "Don't save")
    creek.unlink()
    working.click(working.cards()["creek.wla"], "OK")
    working.click(working.cards()["creek.wla"], "Remove from recent files")
    assert "creek.wla" not in working.cards()


def test_a_full_disk_loses_nothing_and_can_be_tried_again(working, creek, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    def make_room():
        disk.undo()
        return "Try again"

    with monkeypatch.context() as disk:
        disk.setattr(os, "fsync", full)
        working.press("Ctrl+Q", "Save", "Cancel")
        assert "No space left on device" in working.said[1]
        assert "Autosave is not working" in working.window.statusBar().currentMessage()
        assert still_working(working)
        assert name_in(creek) == "Mill Creek"
        working.press("Ctrl+S", make_room)
    assert name_in(creek) == "My work"


def test_a_read_only_place_offers_another(working, creek):
    creek.chmod(0o444)
    working.press("Ctrl+Q", "Save", "Save elsewhere…", creek.with_name("mine.wla"))
    assert "read-only" in working.said[1]
    assert (name_in(creek), name_in(creek.with_name("mine.wla"))) == ("Mill Creek", "My work")
    assert not working.window.isVisible()


def test_a_file_changed_by_something_else_is_not_overwritten_unasked(working, creek):
    write_project(creek, load_example("mill-creek").changed(name="Their work"))
    working.press("Ctrl+S", "Cancel")
    assert "changed by another program" in working.said[0]
    assert name_in(creek) == "Their work"
    working.press("Ctrl+S", "Overwrite")
    assert (name_in(creek), name_in(backup_of(creek))) == ("My work", "Their work")
    os.utime(creek, (0, 0))
    working.press("Ctrl+S")


@pytest.mark.parametrize("on_a_field", [False, True])
def test_a_dropped_file_opens_though_notepad_saved_it(working, creek, on_a_field):
    dropped = creek.with_name("Río.wla")
    dropped.write_text(creek.read_text("utf-8").replace("Mill Creek", "川"), "utf-16", newline="\r\n")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(dropped))])
    handle = working.window.windowHandle()
    target = working.panel("tree").findChild(QLineEdit) if on_a_field else working.window.editor
    place = target.mapTo(working.window, target.rect().center())
    offered = Qt.DropAction.MoveAction | Qt.DropAction.CopyAction
    events = [
        kind(place.toPointF(), offered, data, LEFT, Qt.KeyboardModifier.NoModifier)
        for kind in (QDragEnterEvent, QDropEvent)
    ]
    working.do(lambda: [QApplication.sendEvent(handle, event) for event in events], "Don't save")
    assert (working.document.project.name, working.document.path) == ("川", dropped)
    assert events[1].dropAction() == Qt.DropAction.CopyAction
