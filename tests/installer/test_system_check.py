"""The check for Qt's libraries and a screen, on an imitation of Linux and on the real system."""

import importlib.util
import re
import subprocess
import sys
from pathlib import Path

import pytest

from wla_gui import system_check
from wla_gui.system_check import SystemCheckError

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux is checked")


class Linux:
    """A system with an X server, on which a test decides what is missing."""

    def __init__(self):
        self.missing = set()
        self.manager = "apt-get"
        self.root = False
        self.online = True
        self.x_answers = True
        self.commands = []

    def run(self, command, **_):
        self.commands.append(" ".join(command))
        if self.online and "install" in command:
            self.missing.clear()


@pytest.fixture
def linux(monkeypatch):
    system = Linux()
    for name in ("QT_QPA_PLATFORM", "WAYLAND_DISPLAY", "WAYLAND_SOCKET", "XDG_SESSION_TYPE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("DISPLAY", "imitation")
    monkeypatch.setattr(system_check, "is_present", lambda need: need.name not in system.missing)
    monkeypatch.setattr(system_check, "_is_root", lambda: system.root)
    monkeypatch.setattr(system_check, "_x_server_answers", lambda: system.x_answers)
    monkeypatch.setattr(system_check.shutil, "which", lambda name: name == system.manager)
    monkeypatch.setattr(system_check.subprocess, "run", system.run)
    return system


def refusal():
    with pytest.raises(SystemCheckError) as raised:
        system_check.ensure_window_can_open()
    return str(raised.value)


@pytest.mark.parametrize(
    ("manager", "advice"),
    [
        ("apt-get", "sudo apt-get install -y --no-install-recommends fonts-dejavu-core libxcb-cursor0"),
        ("dnf", "sudo dnf install -y dejavu-sans-fonts xcb-util-cursor"),
        ("pacman", "sudo pacman -S --needed --noconfirm ttf-dejavu xcb-util-cursor"),
        ("zypper", "sudo zypper --non-interactive install dejavu-fonts libxcb-cursor0"),
        ("unknown", "a font, libxcb-cursor.so.0.\nInstall them with your package manager"),
    ],
)
def test_a_user_is_given_the_command_and_nothing_is_run(linux, manager, advice):
    linux.manager, linux.missing = manager, {"libxcb-cursor.so.0", "a font"}
    assert advice in refusal()
    assert linux.commands == []


def test_root_installs_only_what_is_missing_and_only_once(linux):
    linux.root, linux.missing = True, {"libxcb-icccm.so.4"}
    system_check.ensure_window_can_open()
    system_check.ensure_window_can_open()
    assert linux.commands == ["apt-get update", "apt-get install -y --no-install-recommends libxcb-icccm4"]


def test_a_failed_install_is_reported(linux):
    linux.root, linux.online, linux.missing = True, False, {"libEGL.so.1"}
    assert "\n    apt-get install -y --no-install-recommends libegl1" in refusal()


def test_without_a_screen_nothing_is_installed(linux, monkeypatch):
    monkeypatch.delenv("DISPLAY")
    linux.root, linux.missing = True, {"libEGL.so.1"}
    assert re.search(r"(?s)no screen.*wla --help", refusal())
    assert linux.commands == []


def test_a_screen_that_does_not_answer_is_named(linux):
    linux.x_answers = False
    assert "DISPLAY=imitation cannot be reached" in refusal()


def test_offscreen_needs_neither_a_screen_nor_the_x11_plugins_libraries(linux, monkeypatch):
    monkeypatch.delenv("DISPLAY")
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen:configfile=screens.json")
    linux.missing = {"libxcb-cursor.so.0", "libGL.so.1"}
    assert "lacks: libGL.so.1.\n" in refusal()


def test_wayland_is_tried_first_and_either_platform_will_do(linux, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(tmp_path))
    monkeypatch.setenv("WAYLAND_DISPLAY", "wayland-7")
    assert system_check.candidate_platforms() == ["xcb"]
    (tmp_path / "wayland-7").touch()
    assert system_check.candidate_platforms() == ["wayland", "xcb"]
    linux.missing = {"libxcb-cursor.so.0"}
    assert system_check.missing_for(["wayland", "xcb"]) == []
    linux.missing.add("libwayland-cursor.so.0")
    assert "libwayland-cursor0" in refusal()


def test_the_real_system_is_probed():
    assert system_check.missing_for(["offscreen"]) == []
    assert not system_check.is_present(system_check.FONTCONFIG._replace(name="libno-such-thing.so.0"))


def test_a_system_without_fonts_is_noticed(tmp_path, monkeypatch):
    (tmp_path / "fonts.conf").write_text(f"<fontconfig><dir>{tmp_path}</dir></fontconfig>", encoding="utf-8")
    monkeypatch.setenv("FONTCONFIG_FILE", str(tmp_path / "fonts.conf"))
    code = "from wla_gui.system_check import FONT, is_present; print(is_present(FONT))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


@pytest.mark.parametrize("platform", ["offscreen", "xcb", "wayland"])
def test_the_list_covers_what_the_pinned_qt_links_to(platform):
    qt = Path(importlib.util.find_spec("PySide6").origin).parent / "Qt"
    todo = [qt / "plugins" / "platforms" / f"libq{platform}.so", qt / "lib" / "libQt6Widgets.so.6"]
    linked = set()
    while todo:
        names = {
            name.decode() for name in re.findall(rb"\0(lib[\w+.-]+\.so\.\d+)(?=\0)", todo.pop().read_bytes())
        }
        todo += [qt / "lib" / name for name in names - linked if name.startswith("libQt6")]
        linked |= names
    with_python = {"libc", "libm", "libz", "libgcc_s", "libstdc++"}
    needed = {name for name in linked if not (qt / "lib" / name).exists()}
    listed = {need.name for need in (*system_check.ALWAYS, *system_check.BY_PLATFORM.get(platform, ()))}
    assert "libEGL.so.1" in needed
    assert {name.partition(".so")[0] for name in needed - listed} <= with_python
