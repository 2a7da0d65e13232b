"""Works the main window as a user does: by its menus, keys, buttons and dialogs."""

import time
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QLineEdit, QListView, QMessageBox

from wla_gui.shell.main_window import MainWindow
from wla_gui.shell.start_page import Card

LEFT = Qt.MouseButton.LeftButton


def endless(project):
    """The project with NSGA-II studies that run until they are stopped."""
    searches = [study for study in project.studies if study.method == "nsga2"]
    return project.put(*(it.changed(nsga2=it.nsga2.changed(generations=100_000)) for it in searches))


def wait_until(holds, seconds=60):
    """Run the event loop, and let workers run too, until something holds. Says whether it does."""
    deadline = time.monotonic() + seconds
    while not holds() and time.monotonic() < deadline:
        QApplication.processEvents()
        time.sleep(0.002)
    return holds()


def _bare(text):
    return text.replace("&&", "\0").replace("&", "").replace("\0", "&")


def buttons_of(dialog):
    """A dialog's buttons by their text."""
    return {_bare(button.text()): button for button in dialog.findChildren(QAbstractButton)}


class User:
    """Opens a window. Each act takes the `answers` to the dialogs that it must bring up, in order.

    An answer is a button's text, a `Path` for a file dialog, or a function that does something and gives one
    of those. `said` holds the messages of the last act.
    """

    def __init__(self, size=(1366, 768)):
        self.window = MainWindow()
        self.document = self.window.document
        self.said = []
        self._answers, self._faults = [], []
        self._answering = None
        self._timer = QTimer(interval=2, timeout=self._look)
        if size:
            self.window.setWindowState(Qt.WindowState.WindowNoState)
            self.window.resize(*size)
        self.window.show()
        self.activate()

    def activate(self):
        if self.window.isVisible() and QApplication.activeModalWidget() is None:
            self.window.activateWindow()
            assert QTest.qWaitForWindowActive(self.window)

    def leave(self):
        """Drop the window with no questions, as a kill would. What was autosaved stays."""
        self.window.studies.stop()
        self.window.shut_down(keep_work=True)
        self.window.hide()
        self.window.deleteLater()

    def do(self, act, *answers):
        self.activate()
        self.said, self._answers, self._faults = [], list(answers), []
        self._timer.start()
        try:
            act()
            for _ in range(2):  # what the act put off, and what that did
                QApplication.processEvents()
        finally:
            self._timer.stop()
        assert not self._faults, self._faults
        assert not self._answers, f"No dialog asked for {self._answers}; there was only {self.said}"
        self.activate()

    def _look(self):
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QMessageBox | QFileDialog) and dialog is not self._answering:
            self._answering = dialog
            QTimer.singleShot(0, partial(self._answer, dialog))  # apart, since it may bring up another

    def _answer(self, dialog):
        answer = self._answers.pop(0) if self._answers else None
        answer = answer() if callable(answer) else answer
        if isinstance(dialog, QMessageBox):
            self.said.append(dialog.text())
        buttons = buttons_of(dialog)
        if isinstance(dialog, QFileDialog) and isinstance(answer, Path):
            field = dialog.findChild(QLineEdit, "fileNameEdit")
            dialog.findChild(QListView, "listView").clearSelection()
            field.setText(str(answer))
            QTest.keyClick(field, Qt.Key.Key_Return)
        elif answer in buttons:
            QTest.mouseClick(buttons[answer], LEFT)
        else:
            self._faults.append(f"{answer!r} does not answer {self.said[-1:]} with {list(buttons)}")
            dialog.reject()

    def press(self, keys, *answers):
        self.do(lambda: QTest.keySequence(self.window.windowHandle(), QKeySequence(keys)), *answers)

    def type(self, text):
        QTest.keyClicks(QApplication.focusWidget(), text)

    def click(self, widget, *answers):
        self.do(lambda: QTest.mouseClick(widget, LEFT), *answers)

    def menu(self, path, *answers):
        """Click through the menus along a path such as "File > Save", whose steps are parts of the entries."""

        def walk():
            menu = self.window.menuBar()
            for step in path.split(" > "):
                action = next(action for action in menu.actions() if step in _bare(action.text()))
                assert action.isEnabled(), step
                inner = action.menu()
                QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
                assert inner is None or wait_until(inner.isVisible), step
                menu = inner

        self.do(walk, *answers)

    def cards(self):
        """The start page's cards by title."""
        QApplication.processEvents()
        return {card.title: card for card in self.window.start_page.widget().findChildren(Card)}

    def panel(self, key):
        return self.window.workspace.panel(key)

    def sees(self, key):
        return not self.panel(key).visibleRegion().isEmpty()

    def rename(self, name):
        """Some unsaved work."""
        self.document.edit("Rename the river", lambda project: project.changed(name=name))
