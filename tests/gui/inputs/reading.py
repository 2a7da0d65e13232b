"""What the editors' sheets show, and ticking their lists."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.forms.hands import LEFT, activate


def opened(editor):
    activate(editor)
    return editor


def titles(sheet):
    return [column.title for column in sheet.model().columns]


def cell(sheet, row, title, role=Qt.ItemDataRole.DisplayRole):
    return sheet.model().index(row, titles(sheet).index(title)).data(role)


def column(sheet, title):
    return [cell(sheet, row, title) for row in range(sheet.model().rowCount())]


def tick(view, item):
    view.scrollToItem(item)
    box = view.visualItemRect(item)
    QTest.mouseClick(view.viewport(), LEFT, pos=QPoint(box.left() + 10, box.center().y()))
    QApplication.processEvents()
