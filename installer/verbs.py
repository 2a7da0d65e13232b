"""What `installer/bootstrap.py` does: set up, lint, test and bundle."""

import argparse
import subprocess
from collections.abc import Mapping, Sequence

from installer.environment import Environment
from installer.reporting import SetupError, exit_status, say
from wla_gui import system_check

# Arguments for Python. The tools' own scripts would stop working when the checkout is moved.
LINTERS = {
    "lint": ("-m", "ruff", "check", "."),
    "format": ("-m", "ruff", "format", "--check", "."),
    "types": ("-m", "mypy"),
    "layers": ("-c", "from importlinter.cli import lint_imports_command as main; main()"),
}
_ON_SEVERAL_CORES = ("--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile")


def checks_for(verb: str, pytest_arguments: Sequence[str]) -> dict[str, Sequence[str]]:
    """Return what `verb` runs. Arguments for pytest narrow the run, so they leave the linters out."""
    checks: dict[str, Sequence[str]] = {}
    if verb in {"lint", "test"} and not pytest_arguments:
        checks |= LINTERS
    if verb == "bundle":
        checks["bundle"] = ("-m", "installer.bundle")
    if verb == "test":
        checks["tests"] = ("-m", "pytest", *(pytest_arguments or _ON_SEVERAL_CORES))
    return checks


def run_checks(environment: Environment, checks: Mapping[str, Sequence[str]]) -> int:
    """Run every check, even after one fails, so that one run shows all that is wrong."""
    failed = []
    for name, arguments in checks.items():
        say(f"== {name}")
        if subprocess.call([environment.python, *arguments], cwd=environment.root):
            failed.append(name)
    if failed:
        say(f"Failed: {', '.join(failed)}")
    return 1 if failed else 0


def _run(verb: str, pytest_arguments: Sequence[str]) -> int:
    environment = Environment()
    environment.ensure(test_tools=verb != "bundle", bundler=verb == "bundle")
    if verb != "lint":
        platforms = system_check.candidate_platforms() if verb == "setup" else ["xcb"] * (verb == "bundle")
        try:
            system_check.ensure_libraries(platforms or ["offscreen"])
        except system_check.SystemCheckError as error:
            raise SetupError(str(error)) from error
    if verb == "setup":
        say(f"River WLA is set up in {environment.folder}.")
    return run_checks(environment, checks_for(verb, pytest_arguments))


def main(arguments: Sequence[str]) -> int:
    """Run the verb that `arguments` start with, and return the exit status."""
    parser = argparse.ArgumentParser(
        prog="bootstrap.py", description="Set up, lint, test or bundle River WLA."
    )
    verbs = parser.add_subparsers(dest="verb", required=True)
    verbs.add_parser("setup", help="install the packages, the test tools and Qt's system libraries")
    verbs.add_parser("lint", help="check style, format, types and layers")
    verbs.add_parser(
        "test", help="lint, then run the tests; with further arguments, run only pytest with them"
    )
    verbs.add_parser("bundle", help="build the stand-alone program and its installer, in dist")
    if arguments and arguments[0] == "test":
        return exit_status(lambda: _run("test", arguments[1:]))
    verb = parser.parse_args(arguments).verb
    return exit_status(lambda: _run(verb, ()))
