"""The choices that set-up makes, and what it says when it cannot go on."""

import ast
import subprocess
import sys

import pytest

from installer import environment, packages, start, verbs
from installer.environment import CHECKOUT, Environment
from installer.reporting import SetupError, exit_status
from tests.installer import toy_checkout


@pytest.mark.parametrize("arguments", [[], ["river.wla"], ["My River.WLA"], ["rivers/mill"], ["old.json"]])
def test_nothing_or_a_file_opens_the_window(arguments):
    assert start.wants_window(arguments)


@pytest.mark.parametrize("arguments", [["simulate", "river.wla"], ["--help"], ["--x=a.wla"], ["simulat"]])
def test_a_word_or_a_flag_goes_to_the_command_line(arguments):
    assert not start.wants_window(arguments)


@pytest.mark.parametrize("script", ["main.py", "installer/bootstrap.py"])
def test_an_old_python_is_told_so(script):
    code = f"import runpy, sys; sys.version_info = (3, 9, 2); runpy.run_path({script!r}, run_name='__main__')"
    result = subprocess.run(
        [sys.executable, "-c", code], cwd=CHECKOUT, capture_output=True, text=True, check=False
    )
    assert result.returncode == 1
    assert result.stderr.startswith("River WLA needs Python 3.11 or later, but this is Python 3.9.")


@pytest.mark.parametrize("script", ["main.py", "installer/bootstrap.py", "installer/__init__.py"])
def test_what_runs_before_the_version_check_has_no_new_syntax(script):
    assert ast.parse((CHECKOUT / script).read_bytes(), feature_version=(3, 6)).body


def test_a_python_without_venv_is_told_which_package_to_install(tmp_path, monkeypatch):
    toy_checkout.create(tmp_path)
    monkeypatch.setattr(environment.importlib.util, "find_spec", lambda name: name != "ensurepip")
    with pytest.raises(SetupError, match=r"apt-get install python3\.\d+-venv"):
        Environment(tmp_path).ensure()


def test_a_folder_that_cannot_be_written_gives_a_message(tmp_path):
    toy_checkout.create(tmp_path)
    (tmp_path / ".venv").touch()
    with pytest.raises(SetupError, match="a folder that you can write to"):
        Environment(tmp_path).ensure()


@pytest.mark.parametrize(
    ("errors", "advice"),
    [
        ("after connection broken by 'NewConnectionError'\nNo matching distribution found", "network"),
        ("connection broken by 'SSLError(CERTIFICATE_VERIFY_FAILED)'", "PIP_CERT"),
        ("ERROR: No matching distribution found for numba", "64-bit Python"),
        ("OSError: [Errno 28] No space left on device", "disk is full"),
        ("something new", "delete the"),
    ],
)
def test_pip_failures_are_explained_and_quoted(errors, advice):
    message = packages.explain_failure(errors)
    assert advice in message
    assert errors.splitlines()[-1] in message


def test_an_interrupt_says_how_to_carry_on(capsys):
    def interrupted():
        raise KeyboardInterrupt

    assert exit_status(interrupted) == 130
    assert "same command again" in capsys.readouterr().err


def test_each_verb_runs_its_checks():
    assert list(verbs.checks_for("test", [])) == ["lint", "format", "types", "layers", "tests"]
    assert list(verbs.checks_for("lint", [])) == ["lint", "format", "types", "layers"]
    assert verbs.checks_for("test", ["-k", "sag"]) == {"tests": ("-m", "pytest", "-k", "sag")}
    assert verbs.checks_for("setup", []) == {}


def test_a_failed_check_fails_the_run_but_not_the_later_checks(tmp_path, capsys):
    place = Environment(tmp_path)
    place.python = sys.executable
    checks = {"first": ("-c", "raise SystemExit(5)"), "second": ("-c", "open('ran', 'w').close()")}
    assert verbs.run_checks(place, checks) == 1
    assert (tmp_path / "ran").exists()
    assert "Failed: first\n" in capsys.readouterr().err
