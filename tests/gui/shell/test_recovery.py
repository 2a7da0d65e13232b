"""Unsaved work outlives a kill, and an unexpected error."""

import signal
import sys
import threading

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QPushButton

from tests.support.doomed import run_until_ready
from tests.support.window import wait_until
from wla_gui.shell.autosave import Autosave
from wla_gui.shell.errors import ErrorDialog, log_path
from wla_gui.shell.recovery import recovered_work
from wla_model.files.project_file import read_project, write_project


def autosaved_name(user):
    file = user.window.files.autosave.slot.file
    return file.exists() and read_project(file).project.name


def button(parent, text):
    return next(button for button in parent.findChildren(QPushButton) if text in button.text())


def test_untitled_work_is_autosaved_and_offered_only_once_its_window_has_gone(start, qtbot, monkeypatch):
    monkeypatch.setattr(Autosave, "DELAY_MS", 10)
    first = start()
    first.press("Ctrl+N")
    first.rename("Río <i>")
    qtbot.waitUntil(lambda: autosaved_name(first) == "Río <i>")
    second = start()
    assert "Recover Río <i>" not in second.cards()

    first.window.shut_down(keep_work=True)
    second.press("Ctrl+N")
    second.press("Ctrl+W")
    third = start()
    second.click(second.cards()["Recover Río <i>"])
    assert (second.document.project, second.document.path) == (first.document.project, None)
    assert second.window.isWindowModified()
    assert autosaved_name(second) == "Río <i>"

    third.click(third.cards()["Recover Río <i>"], "OK")
    assert "Another window" in third.said[0]
    assert "Recover Río <i>" not in third.cards()


def test_saving_or_undoing_back_leaves_nothing_to_recover(working, qtbot):
    for keys in ("Ctrl+Z", "Ctrl+S"):
        working.rename("My work")
        assert working.window.files.autosave.now()
        assert autosaved_name(working) == "My work"
        working.press(keys)
        qtbot.waitUntil(lambda: not working.window.files.autosave.slot.file.exists())


def test_opening_a_file_offers_its_recovered_changes_which_respect_later_saves(working, start, creek):
    working.window.shut_down(keep_work=True)
    write_project(creek, read_project(creek).project.changed(name="Later work"))
    user = start()
    user.press("Ctrl+O", creek, "Open the saved file")
    assert user.document.project.name == "Later work"
    user.press("Ctrl+O", creek, "Recover the changes")
    assert (user.document.project.name, user.document.path) == ("My work", creek)
    user.press("Ctrl+S", "Cancel")
    assert "changed by another" in user.said[0]


def test_recovered_work_is_deleted_only_when_confirmed(working, start):
    working.window.shut_down(keep_work=True)
    user = start()
    user.click(button(user.window.start_page, "Delete"), "Cancel")
    assert "Recover My work" in user.cards()
    user.click(button(user.window.start_page, "Delete"), "Delete")
    assert "Recover My work" not in user.cards()
    assert not recovered_work()


def test_the_window_works_with_no_place_for_settings_or_autosave(home, start, creek):
    home.rmdir()
    home.write_text("a file, not a folder")
    user = start()
    user.press("Ctrl+O", creek)
    user.rename("My work")
    assert not user.window.files.autosave.now()
    assert "Autosave is not working" in user.window.statusBar().currentMessage()
    user.press("Ctrl+S")
    assert read_project(creek).project.name == "My work"


@pytest.mark.filterwarnings("error")
def test_errors_on_any_thread_share_one_dialog_and_the_work_survives(working, creek, qtbot):
    def dialogs():
        return [dialog for dialog in working.window.findChildren(ErrorDialog) if dialog.isVisible()]

    def storm():
        for _ in range(50):
            QTimer.singleShot(0, divide)

    def divide():
        return 1 / 0

    with working.window.errors.installed():
        storm()
        threading.Thread(target=lambda: {}["<b>worker"]).start()
        [dialog] = wait_until(dialogs)
        assert wait_until(lambda: all(word in dialog.log.toPlainText() for word in ("worker", "Zero")))
        assert dialogs() == [dialog]
        assert autosaved_name(working) == "My work"
        working.click(button(dialog, "Copy"))
        for log in (QApplication.clipboard().text(), log_path().read_text("utf-8")):
            assert log.count("ZeroDivisionError") == 1
            assert "KeyError: '<b>worker'" in log
        working.click(button(dialog, "Carry"))
        storm()
        qtbot.waitUntil(lambda: "same error" in working.window.statusBar().currentMessage())
        assert not dialogs()
    working.press("Ctrl+S")
    assert read_project(creek).project.name == "My work"


@pytest.mark.slow
def test_a_process_killed_in_the_middle_of_a_save_loses_nothing(creek, start):
    before = creek.read_bytes()
    with run_until_ready(creek, "saving") as process:
        taken = recovered_work()
        process.kill()
    assert not taken
    [partial] = creek.parent.glob("*.partial")
    assert 0 < partial.stat().st_size < len(before)
    assert creek.read_bytes() == before

    user = start()
    user.click(user.cards()["Recover Doomed work"])
    user.press("Ctrl+S")
    assert read_project(creek).project.name == "Doomed work"
    assert sorted(path.name for path in creek.parent.iterdir()) == ["creek.wla", "creek.wla.bak"]
    assert not recovered_work()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl+C cannot be sent to one process there")
def test_ctrl_c_during_a_run_ends_quietly_and_keeps_the_work_with_its_front(creek):
    with run_until_ready(creek, "running") as process:
        process.send_signal(signal.SIGINT)
        _, errors = process.communicate()
    assert process.returncode == 130
    assert "Traceback" not in errors
    [work] = recovered_work()
    project, [run] = read_project(work.slot.file)
    assert project.name == "Doomed work"
    assert run.solutions
    assert not run.complete
