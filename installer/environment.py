"""The checkout's `.venv`: created when missing, and kept in step with the pinned versions."""

import hashlib
import importlib.util
import shutil
import subprocess
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path

from installer import OLDEST_PYTHON, packages
from installer.lock import exclusive
from installer.reporting import SetupError, say

CHECKOUT = Path(__file__).resolve().parent.parent
_LOCK = "setup.lock"
_UNFINISHED = "unfinished"


@dataclass(frozen=True)
class _Step:
    """One run of pip. Its stamp is written after it succeeds, and holds a hash of its `inputs`."""

    title: str
    stamp: Path
    inputs: str
    pip_arguments: tuple[str, ...]

    @property
    def digest(self) -> bytes:
        return hashlib.sha256(self.inputs.encode("utf-8", errors="replace")).hexdigest().encode("ascii")

    def is_done(self) -> bool:
        return self.stamp.is_file() and self.stamp.read_bytes() == self.digest


class Environment:
    """The virtual environment of the checkout at `root`."""

    def __init__(self, root: Path = CHECKOUT) -> None:
        self.root = root
        self.folder = root / ".venv"
        self.python = self.folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")

    def ensure(self, *, test_tools: bool = False, bundler: bool = False) -> None:
        """Install whatever is missing or out of date. When nothing is, write nothing and use no network."""
        try:
            steps = self._steps(test_tools, bundler)
            if self._is_usable() and all(step.is_done() for step in steps):
                return
            self.folder.mkdir(exist_ok=True)
            with exclusive(self.folder / _LOCK):
                if not self._is_usable():
                    self._create()
                self._install([step for step in steps if not step.is_done()])
        except OSError as error:
            raise SetupError(
                f"River WLA could not be set up in {self.root}: {error}\n"
                "It needs all of its files, in a folder that you can write to."
            ) from error

    def _steps(self, test_tools: bool, bundler: bool) -> list[_Step]:
        steps = [self._pins_step("the packages that River WLA needs", "requirements")]
        if test_tools:
            steps.append(self._pins_step("the test tools", "requirements-dev"))
        if bundler:
            steps.append(self._pins_step("PyInstaller", "requirements-bundle"))
        return [*steps, self._project_step()]

    def _pins_step(self, title: str, name: str) -> _Step:
        pins = self.root / "installer" / f"{name}.txt"
        arguments = ("--only-binary", ":all:", "--requirement", str(pins))
        return _Step(title, self.folder / f"{name}.stamp", pins.read_text(encoding="utf-8"), arguments)

    def _project_step(self) -> _Step:
        settings = tomllib.loads((self.root / "pyproject.toml").read_text(encoding="utf-8"))
        # An editable install records the checkout's path, so a moved checkout is installed again.
        inputs = repr((str(self.root), settings["project"], settings.get("tool", {}).get("hatch")))
        arguments = ("--quiet", "--no-build-isolation", "--editable", str(self.root))
        return _Step("River WLA", self.folder / "project.stamp", inputs, arguments)

    def _is_usable(self) -> bool:
        """Tell whether the environment's Python still starts: a system upgrade can take it away."""
        if (self.folder / _UNFINISHED).exists():
            return False
        probe = f"import pip, sys; sys.exit(sys.version_info < {OLDEST_PYTHON})"
        try:
            result = subprocess.run([self.python, "-I", "-c", probe], capture_output=True, check=False)
        except OSError:
            return False
        return result.returncode == 0

    def _create(self) -> None:
        if not all(importlib.util.find_spec(module) for module in ("venv", "ensurepip")):
            raise SetupError(
                "This Python lacks its venv module. On Debian or Ubuntu, install it with\n\n"
                f"    sudo apt-get install python3.{sys.version_info.minor}-venv\n\n"
                "and run the same command again. Elsewhere, install a complete Python."
            )
        say(f"Setting River WLA up in {self.folder}. This happens once, and takes a few minutes.")
        (self.folder / _UNFINISHED).touch()
        for entry in list(self.folder.iterdir()):
            if entry.is_dir() and not entry.is_symlink():
                shutil.rmtree(entry)
            elif entry.name not in {_LOCK, _UNFINISHED}:
                entry.unlink()
        # The running Python may be the one just removed, if the environment is activated.
        python = getattr(sys, "_base_executable", sys.executable)
        if subprocess.run([python, "-m", "venv", self.folder], stdout=sys.stderr, check=False).returncode:
            raise SetupError(f"Python could not create {self.folder}, for the reason above.")
        (self.folder / _UNFINISHED).unlink()

    def _install(self, steps: list[_Step]) -> None:
        packages.forget_unfinished(self.folder)
        for number, step in enumerate(steps, start=1):
            say(f"[{number}/{len(steps)}] Installing {step.title}...")
            step.stamp.unlink(missing_ok=True)
            packages.install(self.python, step.pip_arguments)
            step.stamp.write_bytes(step.digest)
