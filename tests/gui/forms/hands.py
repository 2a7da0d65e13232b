"""Mouse and keyboard, for forms and tables."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier
CTRL = Qt.KeyboardModifier.ControlModifier


def put_up(qtbot, widget, width, height):
    qtbot.addWidget(widget)
    widget.resize(width, height)
    widget.show()
    activate(widget)
    return widget


def activate(widget):
    widget.activateWindow()
    assert QTest.qWaitForWindowActive(widget.window())


def press(*sequences):
    for keys in sequences:
        combination = QKeySequence(keys)[0]
        target = QApplication.activePopupWidget() or QApplication.focusWidget()
        QTest.keyClick(target, combination.key(), combination.keyboardModifiers())
        QApplication.processEvents()


def write(text):
    for letter in text:
        QTest.sendKeyEvent(
            QTest.KeyAction.Click, QApplication.focusWidget(), Qt.Key.Key_unknown, letter, PLAIN
        )


def click(widget):
    QApplication.processEvents()
    assert widget.isVisible()
    QTest.mouseClick(widget, LEFT, pos=QPoint(8, widget.height() // 2))
    QApplication.processEvents()


def enter(field, text):
    """Replace a field's text, and press Enter."""
    click(field)
    press("Ctrl+A", "Backspace")
    write(text)
    press("Return")


def offered():
    return [action.text() for action in QApplication.activePopupWidget().actions() if action.text()]


def pick(text):
    """Click an entry of the menu that is open."""
    menu = QApplication.activePopupWidget()
    action = next(action for action in menu.actions() if action.text() == text)
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
    QApplication.processEvents()


def choose(box, text):
    """Open a combo box and take the entry that starts with a text."""
    click(box)
    steps = [Qt.Key.Key_Down] * box.findText(text, Qt.MatchFlag.MatchStartsWith)
    for key in (Qt.Key.Key_Home, *steps, Qt.Key.Key_Return):
        QTest.keyClick(box.view(), key)
    assert box.currentText().startswith(text)
    activate(box)


def click_index(view, index, modifier=PLAIN):
    for _ in range(2):  # Scrolling may widen a table's margin.
        view.scrollTo(index)
        QApplication.processEvents()
    QTest.mouseClick(view.viewport(), LEFT, modifier, view.visualRect(index).center())
    QApplication.processEvents()


def click_cell(view, row, column, modifier=PLAIN):
    """The column is a number or a title."""
    model = view.model()
    number = column if isinstance(column, int) else [item.title for item in model.columns].index(column)
    click_index(view, model.index(row, number), modifier)


def type_cell(view, row, column, text):
    activate(view)
    click_cell(view, row, column)
    write(text)
    press("Return")
    QApplication.processEvents()


def paste(text):
    QApplication.clipboard().setText(text)
    press("Ctrl+V")


def settle(qtbot, live):
    qtbot.waitUntil(lambda: not live.busy, timeout=30_000)
