import pytest

from tests.support.drawing import Hand
from wla_gui.editor.network_editor import NetworkEditor
from wla_model.project.operations.defaults import new_project


@pytest.fixture
def document(document):
    """Without the surveys, whose symbols would stand wherever a test points."""
    document.replace(document.project.put(remove=[item.ref for item in document.project.observations]))
    return document


@pytest.fixture
def hand(document, live, qtbot):
    """On Mill Creek, simulated."""
    editor = NetworkEditor(document, live)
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
