import pytest

from tests.support.drawing import Hand
from wla_gui.editor.network_editor import NetworkEditor
from wla_gui.live import LiveResults
from wla_model.project.operations.defaults import new_project


@pytest.fixture
def hand(document, qtbot):
    """On Mill Creek, which is not simulated until a test waits for that."""
    editor = NetworkEditor(document, LiveResults(document))
    qtbot.addWidget(editor)
    editor.resize(900, 520)
    editor.show()
    return Hand(editor)


@pytest.fixture
def blank(hand):
    """On an empty project."""
    hand.document.replace(new_project())
    return hand


@pytest.fixture
def settle(hand, qtbot):
    """Waits for the results."""
    return lambda: qtbot.waitUntil(lambda: not hand.canvas.live.busy, timeout=60_000)


@pytest.fixture
def notices(document):
    said = []
    document.notice.connect(said.append)
    return said
