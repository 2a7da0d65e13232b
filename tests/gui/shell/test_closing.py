"""Closing in the middle of a run is clean, whatever the run is doing."""

import pytest

from tests.support.doomed import run_until_ready
from tests.support.window import endless, wait_until
from wla_gui.runner import stop_all
from wla_gui.shell.recovery import recovered_work
from wla_model.files.examples import load_example
from wla_model.files.project_file import read_project, write_project


@pytest.fixture
def running(working):
    working.document.edit("Longer", endless)
    working.press("F5")
    assert wait_until(lambda: working.window.studies.front)
    return working


def test_cancel_lets_the_run_go_on_and_saving_keeps_even_a_paused_one(running, creek):
    studies = running.window.studies
    running.press("Ctrl+Q", "Cancel")
    progress = studies.progress
    assert wait_until(lambda: studies.progress > progress)
    running.menu("Study > Pause")
    running.press("Ctrl+Q", "Stop and save")
    assert not running.window.isVisible()
    [run] = read_project(creek).runs
    assert run.solutions
    assert not run.complete


def test_a_run_that_was_given_up_does_not_reach_the_next_project(running):
    running.menu("File > Examples > Willamette", "Don't save")
    assert not running.window.studies.running
    assert stop_all()
    assert wait_until(lambda: not running.window.live.busy)
    assert not running.document.runs
    assert not running.document.modified
    assert running.window.status.shown.text() == "Showing: Current treatment"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scene", "answer", "runs"),
    [
        ("running", "Don't save", 0),
        ("solving", "Stop and save", 1),
        ("solving", "Don't save", 0),
        ("compiling", "Stop and save", 0),
    ],
)
def test_the_process_ends_quietly_and_keeps_what_was_asked(scene, answer, runs, tmp_path, monkeypatch):
    if scene == "compiling":
        monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "kernels"))
    write_project(path := tmp_path / "river.wla", load_example("willamette"))
    with run_until_ready(path, scene, answer) as process:
        _, errors = process.communicate()
    assert process.returncode == 0, errors
    assert [line for line in errors.splitlines() if "This plugin does not support" not in line] == []
    saved = read_project(path)
    assert (saved.project.name == "Doomed work") == (answer == "Stop and save")
    assert [run.complete for run in saved.runs] == [False] * runs
    assert not recovered_work()
