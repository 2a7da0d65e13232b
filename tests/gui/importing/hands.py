"""Works an import dialog, and waits for what each act starts."""

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.support.window import LEFT, wait_until


def settled(dialog):
    assert wait_until(lambda: not dialog.busy)
    return dialog


def choose(dialog, chooser, text):
    QTest.mouseClick(chooser, LEFT)
    chooser.view().setCurrentIndex(chooser.model().index(chooser.findText(text), 0))
    QTest.keyClick(chooser.view(), Qt.Key.Key_Return)
    assert chooser.currentText() == text
    settled(dialog)


def drop(window, *paths):
    """Gives the dialog that is then open."""
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    event = QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(window.windowHandle(), event)
    QApplication.processEvents()
    return settled(QApplication.activeModalWidget())
