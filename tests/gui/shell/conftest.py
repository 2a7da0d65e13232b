import pytest

from wla_model.files.examples import load_example
from wla_model.files.project_file import write_project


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
