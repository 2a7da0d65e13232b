"""A seeded, random user of the whole window: `python -m tests.support.monkey [SEED [ACTIONS]]`.

It clicks, drags and types at whatever is in sight, answers every dialog, and starts and stops runs. Files go to a
folder of its own, and nothing can reach the network or start another program.
"""

import faulthandler
import gc
import os
import random
import re
import socket
import sys
import tempfile
import time
import traceback
from collections import Counter, deque
from contextlib import ExitStack
from pathlib import Path
from unittest import mock

from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtGui import QDesktopServices, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QLabel,
    QLineEdit,
    QMenu,
    QMessageBox,
    QTabBar,
    QWidget,
)
from shiboken6 import isValid

from tests.support.sample_files import write_samples
from tests.support.window import LEFT, User
from wla_gui.plots.base import Plot
from wla_gui.runner import stop_all
from wla_gui.shell.preferences import HOME_VARIABLE
from wla_model.files.examples import EXAMPLES
from wla_model.files.project_file import from_bytes, to_bytes

HANG_S = 120
TEXTS = (
    "0",
    "1",
    "2",
    "0.3",
    "5",
    "12",
    "80",
    "-1",
    "1e9",
    "1,5",
    "",
    "nan",
    "=1+1",
    "<b>",
    "2 MGD",
    "Żółć 川",
    "R1",
)
KEYS = (
    *("Escape", "Return", "Tab", "Delete", "Down", "Up", "Left", "Right", "Space", "F2"),
    *("Ctrl+Z", "Ctrl+Z", "Ctrl+Y", "Ctrl+A", "Ctrl+C", "Ctrl+V", "Ctrl+D", "Ctrl+S"),
)
CONTROLS = QAbstractButton | QAbstractItemView | QAbstractSlider | QComboBox | QLineEdit | QTabBar | Plot


class Monkey:
    """`faults` has each exception, lost edit and NaN on screen, with the actions that led to it."""

    def __init__(self, user, folder, seed):
        self.window, self.document, self.folder = user.window, user.document, folder
        self.random, self.samples = random.Random(seed), write_samples(folder)
        self.faults, self.done, self.trail = [], Counter(), deque(maxlen=8)
        self._left, self._depth, self._loop = 0, 0, QEventLoop()
        self._opened = self.document.project
        self.document.replaced.connect(lambda: setattr(self, "_opened", self.document.project))
        self.window.studies.started.connect(lambda: self.done.update(["runs started"]))

    def run(self, actions):
        self._left = actions
        with ExitStack() as stack:
            stack.enter_context(mock.patch.object(sys, "excepthook", self._raised))
            stack.enter_context(mock.patch.object(QDesktopServices, "openUrl", return_value=True))
            for owner, name in (
                (socket.socket, "connect"),
                (socket.socket, "connect_ex"),
                (socket, "getaddrinfo"),
            ):
                stack.enter_context(
                    mock.patch.object(owner, name, side_effect=OSError("There is no network."))
                )
            stack.callback(faulthandler.cancel_dump_traceback_later)
            QTimer.singleShot(0, self._step)
            self._loop.exec()

    def _raised(self, *failure):
        self._fault("".join(traceback.format_exception(*failure)))

    def _fault(self, text):
        self.faults.append("\n".join([*self.trail, text]))

    def _step(self):
        """The next step is booked first, since this one may open a dialog and wait in it."""
        faulthandler.dump_traceback_later(HANG_S, exit=True, file=sys.__stderr__)
        modal, popup = QApplication.activeModalWidget(), QApplication.activePopupWidget()
        if self._left <= 0 and not (modal or popup or self._depth):
            self._check()
            self._loop.quit()
            return
        QTimer.singleShot(self.random.choice([1, 1, 1, 10, 60]), self._step)
        if self._depth and not (modal or popup):
            return
        self._left, self._depth = self._left - 1, self._depth + 1
        try:
            self._act(modal, popup)
        finally:
            self._depth -= 1
        if self._left % 100 == 0 and not (self._depth or QApplication.activeModalWidget()):
            self._check()

    def _act(self, modal, popup):
        if self._left < 0:
            (popup or modal).close()
        elif popup:
            self._in_popup(popup)
        elif isinstance(modal, QFileDialog):
            self._choose_file(modal)
        elif isinstance(modal, QMessageBox):
            self._click(self.random.choice(modal.buttons()))
        else:
            dialogs = [item for item in self.window.findChildren(QDialog) if item.isVisible()]
            top = modal or (dialogs[-1] if dialogs else self.window)
            top.activateWindow()
            acts = {self._use_control: 12, self._press: 3}
            if dialogs:
                acts[self._close] = 0.6
                self.done[f"in {top.windowTitle()}"] += 1
            else:
                acts |= {
                    self._open_menu: 3,
                    self._on_canvas: 2,
                    self._open_example: 0.15,
                    self._use_tool_bar: 0.6,
                }
                acts[self._run] = 2 if self.window.studies.running else 0.8
            self.random.choices(list(acts), list(acts.values()))[0](top)

    def _note(self, kind, what=""):
        self.done[kind] += 1
        self.trail.append(f"{kind}: {what}")

    def _point(self, widget):
        return QPoint(*(self.random.randrange(max(size, 1)) for size in (widget.width(), widget.height())))

    def _click(self, button):
        self._note("click", button.text() or button.accessibleName())
        QTest.mouseClick(button, LEFT, pos=QPoint(min(8, button.width() // 2), button.height() // 2))

    def _close(self, dialog):
        self._note("close", dialog.windowTitle())
        dialog.close()

    def _open_menu(self, window):
        bar = window.menuBar()
        action = self.random.choice([action for action in bar.actions() if action.isEnabled()])
        self._note("menu", action.text())
        QTest.mouseClick(bar, LEFT, pos=bar.actionGeometry(action).center())

    def _open_example(self, window):
        self._note("example", name := self.random.choice(list(EXAMPLES)))
        if window.files.open_example(name):
            window.studies.choose(self.random.choice(list(self.document.project.studies.ids)))

    def _use_tool_bar(self, window):
        commands = window.commands
        action = self.random.choice([*commands.analyses, commands.imports.menuAction()])
        self._click(commands.tool_bar.widgetForAction(action))

    def _in_popup(self, popup):
        if isinstance(popup, QMenu):
            offered = [it for it in popup.actions() if it.isEnabled() and it.isVisible() and it.text()]
            if offered := [action for action in offered if action.text() != "&Quit"]:
                action = self.random.choice(offered)
                self._note("entry", action.text())
                popup.setActiveAction(action)
                if not action.menu():
                    QTest.keyClick(popup, Qt.Key.Key_Return)
                return
        self._note("list")
        view = popup.findChild(QAbstractItemView) or popup
        for key in [self.random.choice([Qt.Key.Key_Down, Qt.Key.Key_Up])] * self.random.randrange(4):
            QTest.keyClick(view, key)
        QTest.keyClick(view, Qt.Key.Key_Return)
        if isValid(popup):
            popup.close()

    def _choose_file(self, dialog):
        field = dialog.findChild(QLineEdit, "fileNameEdit")
        saving = dialog.acceptMode() == QFileDialog.AcceptMode.AcceptSave
        suffixes = re.findall(r"\*(\.\w+)", dialog.nameFilters()[0])
        files = [path for path in sorted(self.folder.iterdir()) if path.suffix in suffixes] or self.samples
        path = self.folder / f"saved {self._left}{self.random.choice(suffixes or [''])}"
        path = path if saving else self.random.choice(files if self.random.random() < 0.9 else self.samples)
        self._note("file", path.name)
        field.setText(str(path))
        QTest.keyClick(field, Qt.Key.Key_Return)

    def _run(self, window):
        keys = self.random.choice(["Shift+F5", "Shift+F5", "Ctrl+F5"]) if window.studies.running else "F5"
        self._note({"F5": "run", "Shift+F5": "stop"}.get(keys, "pause"))
        QTest.keySequence(window.windowHandle(), QKeySequence(keys))

    def _press(self, top):
        self._note("key", keys := self.random.choice(KEYS))
        QTest.keySequence(top.windowHandle(), QKeySequence(keys))

    def _on_canvas(self, window):
        if window.editor.canvas.isVisible():
            self._point_at(window.editor.canvas)
        else:
            self._use_control(window)

    def _point_at(self, widget):
        kind = self.random.choice(["press", "press", "press", "double click", "drag", "drag"])
        start, end = self._point(widget), self._point(widget)
        self._note(kind, f"{type(widget.parent()).__name__} {type(widget).__name__} {start.toTuple()}")
        strokes = [(QTest.mouseClick, start), *[(QTest.mouseDClick, start)] * (kind == "double click")]
        if kind == "drag":
            strokes = [
                (QTest.mousePress, start),
                (None, (start + end) / 2),
                (None, end),
                (QTest.mouseRelease, end),
            ]
        for stroke, point in ((None, start), *strokes):
            if not isValid(widget):  # the last stroke has closed its dialog
                return
            if stroke:
                stroke(widget, LEFT, pos=point)
            else:
                QTest.mouseMove(widget, point)

    def _use_control(self, top):
        found = [
            item for item in top.findChildren(QWidget) if isinstance(item, CONTROLS) and item.isVisible()
        ]
        if not (found := [item for item in found if item.isEnabled() and not item.visibleRegion().isEmpty()]):
            return
        weights = [3 if isinstance(item, QTabBar | QAbstractItemView | Plot) else 1 for item in found]
        (widget,) = self.random.choices(found, weights)
        if isinstance(widget, QAbstractButton):
            self._click(widget)
        elif isinstance(widget, QLineEdit):
            self._note("type", f"{(text := self.random.choice(TEXTS))!r} in {widget.accessibleName()}")
            widget.setFocus()
            widget.selectAll()
            QTest.keyClick(widget, Qt.Key.Key_Backspace)
            for letter in text:
                QTest.sendKeyEvent(
                    QTest.KeyAction.Click, widget, Qt.Key.Key_unknown, letter, Qt.KeyboardModifier(0)
                )
            QTest.keyClick(widget, Qt.Key.Key_Return)
        else:
            self._point_at(widget.viewport() if hasattr(widget, "viewport") else widget)

    def _check(self):
        """The work can be saved and opened whole, and every step of it undone and redone."""
        self.window.files.commit_typing()
        document, stack = self.document, self.document.undo_stack
        project, runs, index = document.project, document.runs, stack.index()
        if from_bytes(to_bytes(project, runs), "it") != (project, runs):
            self._fault("The project does not open as it was saved.")
        stack.setIndex(0)
        if document.project != self._opened:
            self._fault("Undoing all does not give the project that was opened.")
        stack.setIndex(index)
        if (document.project, document.runs) != (project, runs):
            self._fault("Redoing all does not give the work back.")
        for label in self.window.findChildren(QLabel):
            if label.isVisible() and re.search(r"(?<!')\b(nan|inf) (mg|m|km|kg|%)", label.text()):
                self._fault(f"On the screen: {label.text()}")
        gc.collect()


def main(seed=1, actions=5000):
    _application = QApplication([])
    gc.disable()  # As in the application, no worker's thread may collect Qt's objects.
    faulthandler.enable()
    with tempfile.TemporaryDirectory() as folder:
        os.environ[HOME_VARIABLE] = str(Path(folder, "home"))
        user, started = User(), time.monotonic()
        monkey = Monkey(user, Path(folder), seed)
        monkey.run(actions)
        user.leave()
        stop_all()
    for fault in {fault.splitlines()[-1]: fault for fault in monkey.faults}.values():
        print(fault, end="\n\n")
    print(
        f"Seed {seed}: {actions} actions in {time.monotonic() - started:.0f} s, {len(monkey.faults)} faults."
    )
    print(", ".join(f"{kind} {count}" for kind, count in monkey.done.most_common()))
    return bool(monkey.faults)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
