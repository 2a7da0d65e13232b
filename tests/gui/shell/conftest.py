import pytest
from PySide6.QtCore import QCoreApplication, QEvent

from tests.support.window import User
from wla_gui.shell.preferences import HOME_VARIABLE
from wla_model.files.examples import load_example
from wla_model.files.project_file import write_project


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


@pytest.fixture
def creek(tmp_path):
    """Mill Creek, in a file."""
    path = tmp_path / "creek.wla"
    write_project(path, load_example("mill-creek"))
    return path


@pytest.fixture
def working(user, creek):
    """A user who has opened `creek` and made a change."""
    user.do(lambda: user.window.files.open(creek))
    user.rename("My work")
    return user
