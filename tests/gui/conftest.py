import gc
import threading

import pytest
from PySide6.QtCore import QLocale

from wla_gui.document import Document
from wla_gui.live import LiveResults
from wla_gui.runner import stop_all
from wla_gui.theme import theme
from wla_model.files.examples import load_example


@pytest.fixture(autouse=True)
def _as_the_application(qapp):
    """Collect garbage on this thread alone, as the application does, and let no job outlive its test."""
    QLocale.setDefault(QLocale.c())
    theme().apply(dark=False)
    gc.disable()
    yield
    stop_all()
    gc.collect(1)
    gc.enable()
    assert not [thread for thread in threading.enumerate() if thread.name == "wla-job"]


@pytest.fixture
def document():
    document = Document(load_example("mill-creek"))
    yield document
    document.deleteLater()


@pytest.fixture
def live(document, qtbot):
    live = LiveResults(document)
    qtbot.waitUntil(lambda: not live.busy, timeout=60_000)
    return live
