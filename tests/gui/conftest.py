import gc
import threading

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QLocale

from tests.support.window import User
from wla_gui.document import Document
from wla_gui.live import LiveResults
from wla_gui.runner import stop_all
from wla_gui.shell.preferences import HOME_VARIABLE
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


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """The settings and data folder of this test alone."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv(HOME_VARIABLE, str(folder))
    return folder


@pytest.fixture
def start(home, qtbot):
    """Starts the program, as often as it is called."""
    users = []

    def start(**options):
        users.append(User(**options))
        return users[-1]

    yield start
    for user in users:
        user.leave()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def user(start):
    return start()
