"""`main.py` as a user runs it: from another folder, in a path with spaces, with real venv and pip."""

import json
import shutil
import socketserver
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from installer.environment import Environment
from tests.installer import toy_checkout

pytestmark = pytest.mark.slow


def start(root, *arguments, index=None):
    return subprocess.run(
        [sys.executable, root / "main.py", *arguments],
        cwd=root.parent,
        env=toy_checkout.pip_settings(root, index),
        capture_output=True,
        text=True,
        timeout=300,
        check=False,
    )


def report(result):
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


def pin(root, version):
    (root / "installer" / "requirements.txt").write_text(f"pinned=={version}\n", encoding="utf-8")


@pytest.fixture(scope="module")
def first_starts(tmp_path_factory):
    """A new checkout, started twice at once, as by an impatient double click."""
    root = tmp_path_factory.mktemp("first") / "River WLA"
    toy_checkout.create(root)
    with ThreadPoolExecutor() as pool:
        return root, list(pool.map(start, [root, root]))


@pytest.fixture
def root(first_starts, tmp_path):
    """A copy of the installed checkout, free to be damaged."""
    return shutil.copytree(first_starts[0], tmp_path / "moved here", symlinks=True)


def test_simultaneous_first_starts_install_once_and_show_progress(first_starts):
    results = first_starts[1]
    assert [report(result)["argv"] for result in results] == [["wla-gui"], ["wla-gui"]]
    assert sum("[1/2] Installing" in result.stderr for result in results) == 1


def test_a_later_start_is_silent_and_passes_arguments_and_status_on(first_starts):
    result = start(first_starts[0], "simulate", "my river.wla", "fail")
    assert (result.returncode, result.stderr) == (3, "")
    assert json.loads(result.stdout)["argv"] == ["wla", "simulate", "my river.wla", "fail"]


def test_a_moved_checkout_runs_its_own_code_and_not_the_current_folders(root):
    (root.parent / "pinned.py").write_text("VERSION = 'stray'", encoding="utf-8")
    seen = report(start(root))
    assert (root / "wla_gui" / "launch.py").samefile(seen["file"])
    assert seen["pinned"] == 1


def test_changed_pins_are_installed_once_the_network_is_back(root):
    pin(root, 2)
    with socketserver.TCPServer(("127.0.0.1", 0), socketserver.BaseRequestHandler) as hangs_up:
        threading.Thread(target=hangs_up.serve_forever, daemon=True).start()
        offline = start(root, index=f"http://127.0.0.1:{hangs_up.server_address[1]}/")
        hangs_up.shutdown()
    assert offline.returncode == 1
    assert "needs a network connection" in offline.stderr
    assert "Traceback" not in offline.stderr
    assert report(start(root))["pinned"] == 2


def test_a_half_installed_package_is_installed_again(root):
    venv = root / ".venv"
    (venv / "requirements.stamp").unlink()
    next(venv.rglob("pinned.py")).unlink()
    next(venv.rglob("pinned-1.dist-info/INSTALLER")).unlink()
    assert report(start(root))["pinned"] == 1


def test_an_environment_whose_python_is_gone_is_made_again(root):
    Environment(root).python.unlink()
    result = start(root)
    assert report(result)["pinned"] == 1
    assert "Setting River WLA up" in result.stderr
