"""What `main.py` does: set up, then hand over to the window or the command line."""

import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from installer.environment import Environment
from installer.reporting import exit_status


def wants_window(arguments: Sequence[str]) -> bool:
    """No argument, or a file, asks for the window. A flag, or a bare word, is for the command line."""
    if not arguments:
        return True
    first = arguments[0]
    return not first.startswith("-") and first != Path(first).stem


def command(python: Path, arguments: Sequence[str]) -> list[str]:
    """Return the command that runs `wla-gui` or `wla` in the environment of `python`."""
    name, module = ("wla-gui", "wla_gui.launch") if wants_window(arguments) else ("wla", "wla_model.cli")
    code = f"import sys; sys.argv[0] = {name!r}; from {module} import main; sys.exit(main())"
    # -P: the user's own files in the current folder must not be taken for modules.
    return [str(python), "-P", "-c", code, *arguments]


def _start(arguments: Sequence[str]) -> int:
    environment = Environment()
    environment.ensure()
    program = command(environment.python, arguments)
    if sys.platform != "win32":
        os.execv(program[0], program)
    # Windows cannot replace a process. Ctrl+C reaches the child too, which decides what it means.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(program)


def main(arguments: Sequence[str]) -> int:
    """Run River WLA with `arguments` and return its exit status."""
    return exit_status(lambda: _start(arguments))
