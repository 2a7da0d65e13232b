"""The `wla-gui` command, up to the point where it hands over to the window."""

import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from wla_gui import launch, system_check
from wla_model.version import __version__


@pytest.fixture
def opened(monkeypatch):
    """The paths with which the window was opened."""
    paths = []
    monkeypatch.setitem(sys.modules, "wla_gui.app", SimpleNamespace(run=lambda path: paths.append(path) or 7))
    return paths


@pytest.mark.parametrize(("arguments", "path"), [([], None), (["my river.wla"], Path("my river.wla"))])
def test_the_window_gets_the_file_and_gives_the_status(opened, monkeypatch, arguments, path):
    monkeypatch.setattr(system_check, "ensure_window_can_open", lambda: None)
    assert launch.main(arguments) == 7
    assert opened == [path]


def test_a_failed_check_is_printed_and_the_window_stays_shut(opened, monkeypatch, capsys):
    def refuse():
        raise system_check.SystemCheckError("No screen.")

    monkeypatch.setattr(system_check, "ensure_window_can_open", refuse)
    assert launch.main([]) == 1
    assert (opened, capsys.readouterr().err) == ([], "No screen.\n")


@pytest.mark.parametrize(("flag", "expected"), [("--version", __version__), ("--help", "wla-gui [-h]")])
def test_help_and_version_need_no_qt(flag, expected):
    code = "import sys; sys.modules['PySide6'] = None; from wla_gui.launch import main; main()"
    assert expected in subprocess.check_output([sys.executable, "-c", code, flag], text=True)
