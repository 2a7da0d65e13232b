import pytest
from PySide6.QtWidgets import QWidget

from tests.gui.forms.hands import put_up
from wla_gui.inputs.actions import InputDialogs


@pytest.fixture
def dialogs(document, live, qtbot):
    window = put_up(qtbot, QWidget(), 200, 100)
    yield InputDialogs(document, live, window)
    document.undo_stack.blockSignals(True)
