"""Ways to see what the editor did, and to answer what it asks."""

from contextlib import contextmanager

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

from tests.support.drawing import LEFT, RIGHT


def selected(hand):
    return {ref.id for ref in hand.document.selection}


def pixel(hand, place):
    return hand.canvas.grab().toImage().pixelColor(place.toPoint())


@contextmanager
def one_step(hand):
    """What is done inside must change the project as one undo step."""
    stack, before = hand.document.undo_stack, hand.project
    steps = stack.index()
    yield
    after = hand.project
    assert stack.index() == steps + 1
    assert after != before
    stack.undo()
    assert hand.canvas.scene.project == hand.project == before
    stack.redo()
    assert hand.canvas.scene.project == hand.project == after


@contextmanager
def no_step(hand):
    before = hand.project
    yield
    assert hand.project is before
    assert hand.canvas.scene.project is before


def choose(hand, place, text):
    """Right-click, and click an entry of the menu."""
    hand.click(place, RIGHT)
    menu = QApplication.activePopupWidget()
    assert isinstance(menu, QMenu)
    action = next(action for action in menu.actions() if text in action.iconText())
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
    hand.activate()


def answer(hand, text):
    """Type into the open prompt and press Enter. Gives its complaint, if it stays open."""
    prompt = QApplication.activeModalWidget()
    QTest.keyClicks(prompt.entry, text)
    QTest.keyClick(prompt.entry, Qt.Key.Key_Return)
    if prompt.isVisible():
        return prompt.complaint.text()
    hand.activate()
    return None
