"""What the PyInstaller recipe needs to know: modules, icons, system libraries and their licences."""

import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from pathlib import Path

from installer.environment import CHECKOUT

BUILD = CHECKOUT / "build"
SVG_ICON = CHECKOUT / "resources" / "icons" / "river-wla.svg"

_TRAVELLING = (
    *("libpython", "libbz2", "libcrypto", "libexpat", "libffi", "liblzma", "libsqlite3", "libssl", "libuuid"),
    *("libxcb-cursor", "libxcb-icccm", "libxcb-image", "libxcb-keysyms", "libxcb-render-util", "libxcb-util"),
)
"""Python's own needs, and those of Qt that desktops often lack. Graphics, fonts and C++ must be the system's."""


def own_modules() -> list[str]:
    """Every module of the product, since menus and commands import theirs by name."""
    files = (path for package in ("wla_model", "wla_gui") for path in (CHECKOUT / package).rglob("*.py"))
    names = (".".join(path.relative_to(CHECKOUT).with_suffix("").parts) for path in files)
    return sorted(name.removesuffix(".__init__") for name in names)


def icon_file(suffix: str) -> Path:
    """The icon as a "png" or an "ico" file, drawn from its vectors."""
    from PIL import Image
    from PySide6.QtCore import QSize
    from PySide6.QtGui import QImageReader

    BUILD.mkdir(exist_ok=True)
    reader, png = QImageReader(str(SVG_ICON)), BUILD / "river-wla.png"
    reader.setScaledSize(QSize(256, 256))
    if not reader.read().save(str(png)):
        raise OSError(f"{SVG_ICON} could not be drawn: {reader.errorString()}")
    if suffix == "ico":
        with Image.open(png) as image:
            image.save(png.with_suffix(".ico"))
    return png.with_suffix(f".{suffix}")


def _of_the_system(library: Path) -> bool:
    return (
        sys.platform == "linux"
        and library.is_absolute()
        and not {"site-packages", "lib-dynload"} & {*library.parts}
    )


def travels(library: Path) -> bool:
    """Whether a library goes into the bundle, or is left to the user's system."""
    return not _of_the_system(library) or library.name.startswith(_TRAVELLING)


def licence_files(libraries: Iterable[Path]) -> dict[str, Path]:
    """The licences that no Python package carries: Python's own, and on Debian those of the system's libraries."""
    found = {
        "Python": Path(
            sys.base_prefix if sys.platform == "win32" else sysconfig.get_path("stdlib"), "LICENSE.txt"
        )
    }
    for library in filter(_of_the_system, libraries if shutil.which("dpkg-query") else ()):
        search = ["dpkg-query", "--search", f"*/{library.name}"]
        package = subprocess.run(search, capture_output=True, encoding="utf-8", check=False).stdout.split(
            ":"
        )[0]
        found[package] = Path("/usr/share/doc", package, "copyright")
    return {name: path for name, path in found.items() if path.is_file()}
