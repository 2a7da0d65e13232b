"""The built wheel works outside the checkout. It borrows the dependencies that are already installed."""

import json
import os
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from installer.environment import CHECKOUT, Environment
from wla_model.locations import resource_path
from wla_model.version import __version__

pytestmark = pytest.mark.slow


def run(*command, cwd):
    variables = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    result = subprocess.run(command, cwd=cwd, env=variables, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def files_in(folder):
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    place = Environment(tmp_path_factory.mktemp("wheel"))
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", ".", CHECKOUT, cwd=place.root)
    venv.create(place.folder, symlinks=sys.platform != "win32")
    wheel = f"river_wla-{__version__}-py3-none-any.whl"
    pip = (sys.executable, "-m", "pip", "--python", place.python)
    run(*pip, "install", "--no-deps", "--no-index", wheel, cwd=place.root)
    # A folder named in a .pth file does not have its own .pth files read, so the checkout stays out of sight.
    site = next(place.folder.rglob("site-packages"))
    (site / "dependencies.pth").write_text(sysconfig.get_path("purelib"), encoding="locale")
    return place


def test_a_checkout_reads_its_own_resources():
    assert resource_path("icons", "river-wla.svg") == CHECKOUT / "resources" / "icons" / "river-wla.svg"


def test_the_wheel_holds_two_typed_packages_and_every_resource(installed):
    site = next(installed.folder.rglob("site-packages"))
    assert {path.name for path in site.iterdir() if not path.suffix} == {"wla_model", "wla_gui"}
    assert {path.parent.name for path in site.glob("*/py.typed")} == {"wla_model", "wla_gui"}
    assert files_in(site / "wla_model" / "resources") == files_in(CHECKOUT / "resources")


def test_the_window_command_is_installed(installed):
    assert __version__ in run(installed.python.with_name("wla-gui"), "--version", cwd=installed.root)


def test_the_installed_program_simulates_an_example_and_finds_its_icon(installed):
    wla = installed.python.with_name("wla")
    run(wla, "example", "willamette", "-o", "f.wla", cwd=installed.root)
    checkpoints = json.loads(run(wla, "simulate", "f.wla", "--json", cwd=installed.root))["checkpoints"]
    assert checkpoints
    assert all(0 < checkpoint["do"] < 15 for checkpoint in checkpoints.values())

    code = "from wla_model.locations import resource_path; print(resource_path('icons', 'river-wla.svg'))"
    icon = Path(run(installed.python, "-c", code, cwd=installed.root).strip())
    assert icon.is_relative_to(installed.folder.resolve())
    assert "<svg" in icon.read_text(encoding="utf-8")


def test_the_installed_window_finds_its_whole_manual(installed):
    code = "from wla_gui.shell.manual import DOCS; print(DOCS)"
    docs = Path(run(installed.python, "-c", code, cwd=installed.root).strip())
    assert docs.is_relative_to(installed.folder.resolve())
    assert files_in(docs) == files_in(CHECKOUT / "docs")
