"""Builds the bundle, and from it this system's installer, in `dist`. It runs in the checkout's environment."""

import platform
import shutil
import subprocess
import sys
from pathlib import Path

from installer.bundle_parts import BUILD, SVG_ICON, icon_file
from installer.environment import CHECKOUT
from installer.reporting import SetupError, exit_status, say
from wla_model.version import __version__

INSTALLER, DIST = CHECKOUT / "installer", CHECKOUT / "dist"
BUNDLE = DIST / "river-wla"


def _call(*command: str | Path) -> None:
    if subprocess.call(command, cwd=CHECKOUT):
        raise SetupError("The bundle could not be built, for the reason above.")


def add_desktop_files(bundle: Path) -> None:
    """Put in what a Linux desktop needs, and the script that installs it."""
    for source in (*(INSTALLER / "linux").iterdir(), SVG_ICON, icon_file("png")):
        shutil.copyfile(source, bundle / source.name)
    (bundle / "install.sh").chmod(0o755)


def windows_installer(bundle: Path, folder: Path) -> Path:
    """Pack a bundle with NSIS."""
    makensis = shutil.which("makensis") or shutil.which("makensis", path=r"C:\Program Files (x86)\NSIS")
    if makensis is None:
        raise SetupError(f"The bundle is in {bundle}. To make an installer of it, install NSIS 3.")
    output = folder / f"river-wla-{__version__}-setup.exe"
    values = {"VERSION": __version__, "BUNDLE": bundle, "ICON": icon_file("ico"), "OUTPUT": output}
    defines = (f"-D{name}={value}" for name, value in values.items())
    _call(makensis, "-WX", "-V2", *defines, INSTALLER / "windows" / "river-wla.nsi")
    return output


def build() -> int:
    """Build both, and say where the installer is."""
    folders = "--distpath", DIST, "--workpath", BUILD
    _call(sys.executable, "-m", "PyInstaller", "--noconfirm", *folders, INSTALLER / "river-wla.spec")
    if sys.platform == "win32":
        made = windows_installer(BUNDLE, DIST)
    else:
        add_desktop_files(BUNDLE)
        stem = DIST / f"river-wla-{__version__}-linux-{platform.machine()}"
        made = Path(shutil.make_archive(str(stem), "gztar", DIST, BUNDLE.name))
    say(f"Built {made}.")
    return 0


if __name__ == "__main__":
    sys.exit(exit_status(build))
