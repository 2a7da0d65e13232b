"""Finds out, before Qt is imported, whether Linux has the libraries and the screen that Qt needs.

Qt aborts the process when either is missing. Only the standard library may be imported here.
"""

import ctypes
import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple


class SystemCheckError(Exception):
    """The window cannot open. The message says why, and what to do about it."""


class Need(NamedTuple):
    """A library that Qt's wheels link to but do not hold, and its package under each package manager."""

    name: str
    apt: str
    dnf: str
    pacman: str
    zypper: str


FONT = Need("a font", "fonts-dejavu-core", "dejavu-sans-fonts", "ttf-dejavu", "dejavu-fonts")
FONTCONFIG = Need("libfontconfig.so.1", "libfontconfig1", "fontconfig", "fontconfig", "fontconfig")
ALWAYS = (
    Need("libEGL.so.1", "libegl1", "libglvnd-egl", "libglvnd", "Mesa-libEGL1"),
    Need("libGL.so.1", "libgl1", "libglvnd-glx", "libglvnd", "Mesa-libGL1"),
    Need("libX11.so.6", "libx11-6", "libX11", "libx11", "libX11-6"),
    Need("libdbus-1.so.3", "libdbus-1-3", "dbus-libs", "dbus", "libdbus-1-3"),
    Need("libfreetype.so.6", "libfreetype6", "freetype", "freetype2", "libfreetype6"),
    Need("libglib-2.0.so.0", "libglib2.0-0", "glib2", "glib2", "libglib-2_0-0"),
    Need("libgthread-2.0.so.0", "libglib2.0-0", "glib2", "glib2", "libgthread-2_0-0"),
    Need("libxkbcommon.so.0", "libxkbcommon0", "libxkbcommon", "libxkbcommon", "libxkbcommon0"),
    Need("libzstd.so.1", "libzstd1", "libzstd", "zstd", "libzstd1"),
    FONTCONFIG,
    FONT,
)


def _xcb(name: str, version: int, package: str = "libxcb") -> Need:
    """Debian and openSUSE name each XCB package after its library; Fedora and Arch after its project."""
    return Need(f"{name}.so.{version}", f"{name}{version}", package, package, f"{name}{version}")


BY_PLATFORM = {
    "xcb": (
        Need("libX11-xcb.so.1", "libx11-xcb1", "libX11-xcb", "libx11", "libX11-xcb1"),
        Need(
            "libxkbcommon-x11.so.0",
            "libxkbcommon-x11-0",
            "libxkbcommon-x11",
            "libxkbcommon-x11",
            "libxkbcommon-x11-0",
        ),
        _xcb("libxcb", 1),
        _xcb("libxcb-cursor", 0, "xcb-util-cursor"),
        _xcb("libxcb-icccm", 4, "xcb-util-wm"),
        _xcb("libxcb-image", 0, "xcb-util-image"),
        _xcb("libxcb-keysyms", 1, "xcb-util-keysyms"),
        _xcb("libxcb-randr", 0),
        _xcb("libxcb-render", 0),
        _xcb("libxcb-render-util", 0, "xcb-util-renderutil"),
        _xcb("libxcb-shape", 0),
        _xcb("libxcb-shm", 0),
        _xcb("libxcb-sync", 1),
        _xcb("libxcb-util", 1, "xcb-util"),
        _xcb("libxcb-xfixes", 0),
        _xcb("libxcb-xkb", 1),
    ),
    "wayland": tuple(
        Need(f"{name}.so.0", f"{name}0", name, "wayland", f"{name}0")
        for name in ("libwayland-client", "libwayland-cursor")
    ),
}

# Keyed by the field of Need that holds the manager's package names.
_INSTALL = {
    "apt": ("apt-get", "install", "-y", "--no-install-recommends"),
    "dnf": ("dnf", "install", "-y"),
    "pacman": ("pacman", "-S", "--needed", "--noconfirm"),
    "zypper": ("zypper", "--non-interactive", "install"),
}
_USE_COMMAND_LINE = "The command line needs no screen: see `wla --help`, or `python3 main.py --help`."


def candidate_platforms() -> list[str]:
    """Return the Qt platform plugins that might serve, in the order in which Qt tries them."""
    if requested := os.environ.get("QT_QPA_PLATFORM"):
        names = [entry.partition(":")[0].lower() for entry in requested.split(";") if entry]
        names = ["wayland" if name.startswith("wayland") else name for name in names]
    elif os.environ.get("WAYLAND_DISPLAY") or os.environ.get("XDG_SESSION_TYPE") == "wayland":
        names = ["wayland", "xcb"]
    else:
        names = ["xcb"]
    return [name for name in names if _has_screen(name)]


def _has_screen(platform: str) -> bool:
    if platform == "wayland":
        socket = Path(os.environ.get("XDG_RUNTIME_DIR", ""), os.environ.get("WAYLAND_DISPLAY") or "wayland-0")
        return "WAYLAND_SOCKET" in os.environ or os.access(socket, os.W_OK)
    return platform != "xcb" or bool(os.environ.get("DISPLAY"))


def _x_server_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    # Left open: an X server resets when its last client leaves, and would turn Qt away meanwhile.
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    return not xcb.xcb_connection_has_error(connection)


def _has_font() -> bool:
    fontconfig = ctypes.CDLL(FONTCONFIG.name)
    fontconfig.FcConfigGetFonts.restype = ctypes.POINTER(ctypes.c_int)  # An FcFontSet starts with its size.

    def lists_any() -> bool:
        fonts = fontconfig.FcConfigGetFonts(None, 0)
        return bool(fonts) and fonts[0] > 0

    # The second look finds a font that was installed after this process first asked.
    return lists_any() or (bool(fontconfig.FcInitReinitialize()) and lists_any())


def is_present(need: Need) -> bool:
    """Tell whether the library loads, or whether there is a font."""
    try:
        return _has_font() if need is FONT else bool(ctypes.CDLL(need.name))
    except OSError:
        return False


def missing_for(platforms: Sequence[str]) -> list[Need]:
    """Return nothing if any of `platforms` can load, or else what the nearest to loading lacks."""
    lacks = [
        [need for need in (*ALWAYS, *BY_PLATFORM.get(platform, ())) if not is_present(need)]
        for platform in platforms
    ]
    return min(lacks, key=len)


def install_commands(needs: Sequence[Need]) -> list[list[str]]:
    """Return the commands with which root installs `needs`; none if the package manager is unknown."""
    for manager, install in _INSTALL.items():
        if shutil.which(install[0]):
            refresh = [["apt-get", "update"]] if manager == "apt" else []
            return [*refresh, [*install, *sorted({getattr(need, manager) for need in needs})]]
    return []


def _is_root() -> bool:
    return hasattr(os, "geteuid") and os.geteuid() == 0


def _install(needs: Sequence[Need]) -> None:
    """Try to install `needs`. The caller looks at what is there afterwards, not at exit statuses."""
    for command in install_commands(needs):
        print(f"Installing what Qt needs: {shlex.join(command)}", file=sys.stderr, flush=True)
        unattended = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        subprocess.run(command, stdin=subprocess.DEVNULL, stdout=sys.stderr, env=unattended, check=False)


def ensure_libraries(platforms: Sequence[str]) -> None:
    """See that one of `platforms` can load. Root installs what is missing; others are told the command."""
    if sys.platform != "linux":
        return
    missing = missing_for(platforms)
    if missing and _is_root():
        _install(missing)
        missing = missing_for(platforms)
    if not missing:
        return
    sudo = "" if _is_root() else "sudo "
    commands = "\n".join(f"    {sudo}{shlex.join(command)}" for command in install_commands(missing))
    advice = f"Install with:\n\n{commands}\n" if commands else "Install them with your package manager."
    names = ", ".join(need.name for need in missing)
    raise SystemCheckError(f"River WLA's window needs what this system lacks: {names}.\n{advice}")


def ensure_window_can_open() -> None:
    """Raise SystemCheckError where Qt would abort."""
    if sys.platform != "linux":
        return
    platforms = candidate_platforms()
    if not platforms:
        raise SystemCheckError(f"There is no screen to open the window on.\n{_USE_COMMAND_LINE}")
    ensure_libraries(platforms)
    if platforms == ["xcb"] and not _x_server_answers():
        display = os.environ["DISPLAY"]
        raise SystemCheckError(f"The screen DISPLAY={display} cannot be reached.\n{_USE_COMMAND_LINE}")
