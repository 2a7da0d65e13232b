"""Where both programs of the bundle start: `wla-gui` opens the window, and `wla` is the command line."""

import multiprocessing
import os
import sys
from pathlib import Path


def main() -> int:
    """Run the program that this executable is named after."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # a windowed program on Windows has no console
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    multiprocessing.freeze_support()  # an ensemble's workers start this same executable
    if Path(sys.executable).stem.lower() == "wla":
        from wla_model.cli import main as command_line

        return command_line()
    from wla_gui.launch import main as window

    return window()


if __name__ == "__main__":
    sys.exit(main())
