"""A tiny checkout with its own folder of wheels, so that real installs are quick and need no network."""

import os
import shutil
import zipfile
from pathlib import Path

from installer.environment import CHECKOUT

PYPROJECT = """\
[build-system]
requires = []
build-backend = "backend"
backend-path = ["."]

[project]
name = "toy"
version = "1"
"""

BACKEND = """\
from pathlib import Path
from toy_checkout import write_wheel

def build_editable(wheel_directory, config_settings=None, metadata_directory=None):
    return write_wheel(Path(wheel_directory), "toy", "1", {"toy.pth": str(Path.cwd())}).name

build_wheel = build_editable
"""

ENTRY_POINT = """\
import json, sys, pinned

def main():
    print(json.dumps({"argv": sys.argv, "pinned": pinned.VERSION, "file": __file__}))
    return 3 if "fail" in sys.argv else 0
"""


def write_wheel(folder: Path, name: str, version: str, files: dict[str, str]) -> Path:
    metadata = f"{name}-{version}.dist-info"
    files = files | {
        f"{metadata}/METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n",
        f"{metadata}/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        f"{metadata}/RECORD": "",
    }
    files[f"{metadata}/RECORD"] = "".join(f"{path},,\n" for path in files)
    wheel = folder / f"{name}-{version}-py3-none-any.whl"
    with zipfile.ZipFile(wheel, "w") as archive:
        for path, text in files.items():
            archive.writestr(path, text)
    return wheel


def create(root: Path) -> None:
    """Write the real start-up code, around entry points that only report how they were called."""
    shutil.copytree(CHECKOUT / "installer", root / "installer", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(CHECKOUT / "main.py", root)
    shutil.copy(__file__, root)
    files = {
        "pyproject.toml": PYPROJECT,
        "backend.py": BACKEND,
        "installer/requirements.txt": "pinned==1\n",
        "wla_model/cli.py": ENTRY_POINT,
        "wla_gui/launch.py": ENTRY_POINT,
    }
    for name, text in files.items():
        (root / name).parent.mkdir(exist_ok=True)
        (root / name).write_text(text, encoding="utf-8")
    (root / "wheels").mkdir()
    for version in "12":
        write_wheel(root / "wheels", "pinned", version, {"pinned.py": f"VERSION = {version}"})


def pip_settings(root: Path, index: str | None = None) -> dict[str, str]:
    """Return environment variables under which pip sees only `index`, or else only the toy's wheels."""
    variables = {key: value for key, value in os.environ.items() if not key.startswith(("PIP_", "PYTHON"))}
    variables |= {"PIP_CONFIG_FILE": os.devnull, "no_proxy": "*"}
    if index:
        return variables | {"PIP_INDEX_URL": index}
    return variables | {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": (root / "wheels").as_uri()}
