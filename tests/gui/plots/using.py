"""Works plots and panels as a user does."""

from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.forms.hands import LEFT, activate, put_up
from wla_gui.forms.clipboard import from_text


def show(qtbot, widget, size=(590, 260)):
    put_up(qtbot, widget, *size)
    QApplication.processEvents()
    return widget


def settle(qtbot, live):
    qtbot.waitUntil(lambda: not live.busy, timeout=60_000)
    QApplication.processEvents()


def click(widget):
    assert widget.isVisible()
    assert widget.isEnabled()
    QTest.mouseClick(widget, LEFT)


def press(widget, *keys):
    activate(widget)
    QApplication.processEvents()
    widget.setFocus()
    for key in keys:
        QTest.keySequence(widget, QKeySequence(key))


def enter(entry, text):
    press(entry, "Ctrl+A")
    QTest.keyClicks(entry, text)
    press(entry, "Return")


def choose(box, text):
    """Step through a combo box with the arrow keys, to the entry with this text."""
    target = box.findText(text)
    assert target >= 0, [box.itemText(row) for row in range(box.count())]
    click(box)
    view = box.view()
    QTest.keyClick(view, Qt.Key.Key_Home)
    for _ in range(target):
        QTest.keyClick(view, Qt.Key.Key_Down)
    QTest.keyClick(view, Qt.Key.Key_Return)


def from_menu(button, text):
    """Open a button's menu and click the entry that starts with this text. Gives all the entries."""
    menu, entries = button.menu(), []

    def act():
        entries.extend(action.text() for action in menu.actions())
        action = next((action for action in menu.actions() if action.text().startswith(text)), None)
        if action is not None:
            QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
        menu.close()

    later = QTimer(singleShot=True, timeout=act)
    menu.aboutToShow.connect(later.start)
    click(button)
    while not entries:
        QTest.qWait(1)
    menu.aboutToShow.disconnect(later.start)
    assert any(entry.startswith(text) for entry in entries), entries
    return entries


def at(plot, x, y=None):
    """The pixel of a value; without y, half way up."""
    column, row = plot.pixels(x, y or 0.0)
    return QPointF(column, plot.area().center().y() if y is None else row)


def point(plot, pixel):
    window = plot.window()
    QTest.mouseMove(window.windowHandle(), plot.viewport().mapTo(window, pixel.toPoint()))


def click_at(plot, pixel):
    plot.viewport().repaint()
    QTest.mouseClick(plot.viewport(), LEFT, pos=pixel.toPoint())


def click_row(table, row):
    QTest.mouseClick(table.viewport(), LEFT, pos=table.visualRect(table.model().index(row, 0)).center())


def drawn(plot):
    return {series.label: series for series in plot.series}


def listed(table):
    return {row.cells[0]: list(row.cells[1:]) for row in table.rows}


def copied():
    return from_text(QApplication.clipboard().text())
