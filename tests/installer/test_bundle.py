"""What can be checked of the installers without building the bundle, which takes minutes."""

import configparser
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from installer import bundle, bundle_parts
from wla_gui.shell import tools


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A bundle of empty programs, at a path that needs quoting."""
    monkeypatch.setattr(bundle_parts, "BUILD", tmp_path / "build")
    folder = tmp_path / "River 100% 'x'"
    folder.mkdir()
    for name in ("wla", "wla-gui"):
        (folder / name).touch()
    return folder


def test_the_recipe_lists_the_modules_that_are_imported_by_name():
    dialogs = [*tools.IMPORTS.values(), *tools.ANALYSES.values(), *tools.EXPORTS]
    wanted = {f"wla_gui.{tool.home.rpartition('.')[0]}" for tool in dialogs}
    assert wanted | {"wla_model", "wla_model.cli.optimize", "wla_model.optimizers.amosa"} <= {
        *bundle_parts.own_modules()
    }


@pytest.mark.skipif(not shutil.which("makensis"), reason="needs NSIS")
def test_the_windows_script_compiles_without_warnings(folder, tmp_path):
    made = bundle.windows_installer(folder, tmp_path).read_bytes()
    assert made.startswith(b"MZ")
    assert b'level="asInvoker"' in made


@pytest.mark.skipif(sys.platform != "linux", reason="for Linux")
def test_the_linux_script_adds_the_menu_entry_and_takes_it_away(folder, tmp_path):
    bundle.add_desktop_files(folder)
    home = tmp_path / "my home"
    environment = {"HOME": str(home), "PATH": os.environ["PATH"]}
    subprocess.run([folder / "install.sh"], env=environment, check=True)
    entry = configparser.ConfigParser(interpolation=None)
    entry.read(home / ".local/share/applications/river-wla.desktop", encoding="utf-8")
    assert shlex.split(entry["Desktop Entry"]["Exec"].replace("%%", "%")) == [str(folder / "wla-gui"), "%f"]
    assert (home / ".local/bin/wla").resolve() == folder / "wla"
    assert len(list(home.rglob("river-wla.*"))) == 4
    subprocess.run([folder / "install.sh", "--remove"], env=environment, check=True)
    assert not [*home.rglob("river-wla.*"), *(home / ".local/bin").iterdir()]


@pytest.mark.skipif(sys.platform != "linux", reason="for Linux")
def test_graphics_and_fonts_stay_the_systems_own():
    names = ("libstdc++.so.6", "libGL.so.1", "libfontconfig.so.1", "libxcb-cursor.so.0", "libpython3.11.so")
    assert [bundle_parts.travels(Path("/usr/lib", name)) for name in names] == [
        False,
        False,
        False,
        True,
        True,
    ]
    assert bundle_parts.travels(Path("/any/site-packages/numpy.libs/libgfortran.so"))
