"""The `wla-gui` command. Qt is imported only once the system is known to be able to run it."""

import argparse
import gc
import sys
from collections.abc import Sequence
from pathlib import Path

from wla_gui import system_check
from wla_model.version import __version__


def main(argv: Sequence[str] | None = None) -> int:
    """Open the window and return its exit status, or 1 if this system cannot show it."""
    parser = argparse.ArgumentParser(
        prog="wla-gui",
        description="Open the window of River WLA.",
        epilog="To work without a screen, see: wla --help",
    )
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a project (.wla) to open")
    parser.add_argument("--version", action="version", version=f"River WLA {__version__}")
    arguments = parser.parse_args(argv)
    try:
        system_check.ensure_window_can_open()
    except system_check.SystemCheckError as error:
        print(error, file=sys.stderr)
        return 1

    gc.disable()  # The imports leave no garbage worth the search, and the window collects its own.
    try:
        from wla_gui.app import run

        return run(arguments.file)
    finally:
        gc.enable()
