"""Draws on the network editor as a user does: every event goes through the window, as the system's would.

A place is a `QPointF` in the canvas's pixels. `Hand.at`, `Hand.on` and `Hand.over` give places.
"""

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from wla_gui.editor.symbols import mark_of
from wla_model.project.problems import Ref

LEFT, MIDDLE, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton, Qt.MouseButton.RightButton
PLAIN, SHIFT = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier
CONTROL = Qt.KeyboardModifier.ControlModifier


class Hand:
    """The mouse and the keyboard on a `NetworkEditor` that is shown, alone or in the main window."""

    def __init__(self, editor):
        self.editor, self.canvas, self.document = editor, editor.canvas, editor.canvas.document
        self.activate()

    def activate(self):
        """Give the window the keyboard, as after a dialog."""
        self.editor.window().activateWindow()
        assert QTest.qWaitForWindowActive(self.editor.window())
        self.canvas.setFocus()

    @property
    def project(self):
        return self.document.project

    def at(self, across, down):
        """The place at shares of the canvas's width and height."""
        return QPointF(round(across * self.canvas.width()), round(down * self.canvas.height()))

    def on(self, reach, share):
        """The place at a share of a reach's length."""
        return self.canvas.view.to_screen(self.canvas.scene.shapes[reach].at(share)[0])

    def over(self, kind, name):
        """The place of an element's symbol."""
        return mark_of(self.canvas.scene, self.canvas.view, Ref(kind, name)).centre

    def _in_window(self, place):
        return self.canvas.mapTo(self.editor.window(), place.toPoint())

    def _mouse(self, action, place, button, held):
        QTest.mouseEvent(action, self.editor.window().windowHandle(), button, held, self._in_window(place))
        QApplication.processEvents()

    def move(self, place, held=PLAIN):
        self._mouse(QTest.MouseAction.MouseMove, place, Qt.MouseButton.NoButton, held)

    def press(self, place, button=LEFT, held=PLAIN):
        self.move(place, held)
        self._mouse(QTest.MouseAction.MousePress, place, button, held)

    def release(self, place, button=LEFT, held=PLAIN):
        self._mouse(QTest.MouseAction.MouseRelease, place, button, held)

    def click(self, place, button=LEFT, held=PLAIN):
        self.press(place, button, held)
        self.release(place, button, held)

    def double_click(self, place, held=PLAIN):
        self.move(place, held)
        self._mouse(QTest.MouseAction.MouseDClick, place, LEFT, held)

    def carry(self, start, end, button=LEFT, held=PLAIN, steps=3):
        """Press and move, without releasing."""
        self.press(start, button, held)
        for step in range(1, steps + 1):
            self.move(start + (end - start) * step / steps, held)

    def drag(self, start, end, button=LEFT, held=PLAIN, steps=3):
        self.carry(start, end, button, held, steps)
        self.release(end, button, held)

    def scroll(self, place, notches):
        window = self.editor.window().windowHandle()
        QTest.wheelEvent(window, QPointF(self._in_window(place)), QPoint(0, 120 * notches))
        QApplication.processEvents()

    def keys(self, *sequences):
        """Press keys such as "R" or "Ctrl+C"."""
        for sequence in sequences:
            QTest.keySequence(self.editor.window().windowHandle(), QKeySequence(sequence))
            QApplication.processEvents()

    def tool(self, name):
        """Click a tool's button: "select", "reaches", "outfalls", "split", "route" and so on."""
        QTest.mouseClick(self.editor.tool_bar.widgetForAction(self.editor.tools[name]), LEFT)

    def draw(self, *places):
        """Draw a reach through some places, and give its name."""
        before = len(self.project.reaches)
        self.tool("reaches")
        for place in places[:-1]:
            self.click(place)
        self.double_click(places[-1])
        assert len(self.project.reaches) > before
        return self.document.selection[0].id

    def place(self, kind, reach, share):
        """Put one of the "outfalls", "checkpoints", "withdrawals" or "weirs" on a reach; give its name."""
        before = len(self.project.table(kind))
        self.tool(kind)
        self.click(self.on(reach, share))
        assert len(self.project.table(kind)) == before + 1
        return self.document.selection[0].id


def draw_river(editor):
    """Draw a river with a tributary, three outfalls and three checkpoints. Gives the hand."""
    hand = Hand(editor)
    upper = hand.draw(hand.at(0.08, 0.6), hand.at(0.3, 0.68), hand.at(0.6, 0.56), hand.at(0.92, 0.66))
    tributary = hand.draw(hand.at(0.15, 0.2), hand.at(0.28, 0.32), hand.on(upper, 0.4))
    (lower,) = set(hand.project.reaches.ids) - {upper, tributary}
    for reach, share in ((upper, 0.25), (tributary, 0.3), (lower, 0.15)):
        hand.place("outfalls", reach, share)
    for reach, share in ((upper, 0.8), (lower, 0.4), (lower, 0.85)):
        hand.place("checkpoints", reach, share)
    hand.tool("select")
    return hand
