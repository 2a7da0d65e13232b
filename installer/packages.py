"""Runs pip, and explains its failures."""

import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from installer.reporting import SetupError

# The first cause with a sign in pip's output wins: without a network, pip also finds "no matching" version.
_ADVICE = {
    r"No space left|not enough space": "The disk is full. Free about 2 GB and run the same command again.",
    r"CERTIFICATE_VERIFY_FAILED": (
        "The package index's certificate is not trusted. If your network inspects HTTPS, set PIP_CERT to\n"
        "your organisation's certificate file and run the same command again."
    ),
    r"connection broken|ConnectionError|ProxyError|timed out|Max retries|incomplete-download": (
        "The packages could not be downloaded. The first start needs a network connection: check yours\n"
        "(behind a proxy, set HTTPS_PROXY) and run the same command again."
    ),
    r"No matching distribution": (
        "A package was not found for this Python and system. River WLA needs a 64-bit Python (3.11 to 3.13\n"
        "are tested) on Windows, or on Linux with glibc 2.34 or later. To change Python, delete the .venv\n"
        "folder and run the same command with the other Python."
    ),
}
_GENERAL_ADVICE = (
    "The packages could not be installed. Run the same command again; if that fails too, delete the\n"
    ".venv folder first."
)


def explain_failure(pip_errors: str) -> str:
    """Return pip's last words and their cause in plain language; all of its words if the cause is unknown."""
    lines = pip_errors.strip().splitlines()
    advice = next((advice for sign, advice in _ADVICE.items() if re.search(sign, pip_errors)), None)
    quoted = "\n".join(f"  {line}" for line in (lines[-2:] if advice else lines))
    return f"pip reported:\n{quoted}\n\n{advice or _GENERAL_ADVICE}"


def install(python: Path, arguments: Sequence[str]) -> None:
    """Install exactly what `arguments` name, with pip's progress on standard error."""
    options = ["--no-deps", "--no-user", "--retries", "2", "--disable-pip-version-check"]
    result = subprocess.run(
        [python, "-I", "-m", "pip", "install", *options, *arguments],
        stdout=sys.stderr,
        stderr=subprocess.PIPE,
        check=False,
    )
    if result.returncode:
        raise SetupError(explain_failure(result.stderr.decode("utf-8", errors="replace")))


def forget_unfinished(venv: Path) -> None:
    """Make pip install again any package that it was killed in the middle of.

    pip takes a package as installed once its metadata folder exists, but writes INSTALLER there only after
    every file is in place. Names that start with a tilde are what an interrupted upgrade had moved aside.
    """
    for site in (*venv.glob("lib/python*/site-packages"), *venv.glob("Lib/site-packages")):
        unfinished = [folder for folder in site.glob("*.dist-info") if not (folder / "INSTALLER").exists()]
        for folder in (*unfinished, *site.glob("~*")):
            shutil.rmtree(folder, ignore_errors=True)
