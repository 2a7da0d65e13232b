# The PyInstaller recipe for Windows and Linux. `installer/bootstrap.py bundle` runs it.

import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

ROOT = Path(SPECPATH).parent
sys.path.insert(0, str(ROOT))

from installer.bundle_parts import icon_file, licence_files, own_modules, travels

analysis = Analysis(
    [str(ROOT / "installer" / "frozen.py")],
    pathex=[str(ROOT)],
    # These are imported by name, or from compiled code, where PyInstaller cannot see it.
    hiddenimports=[
        *own_modules(),
        *collect_submodules("pymoo.functions"),
        *collect_submodules("pyogrio", lambda name: ".tests" not in name),
    ],
    datas=[
        (str(ROOT / "resources"), "wla_model/resources"),
        (str(ROOT / "docs"), "wla_gui/docs"),
        *collect_data_files("wla_model", excludes=["**/__pycache__"]),
        *collect_data_files("pyogrio", excludes=["tests"]),
        *copy_metadata("river-wla", recursive=True),
    ],
    hooksconfig={"matplotlib": {"backends": ["Agg", "SVG", "PDF"]}},
    # The test tools share the environment, and libraries import some of them where they can.
    excludes=[
        *("dask", "distributed", "fsspec", "tornado", "psutil", "yaml", "cloudpickle", "pint", "rich", "pygments"),
        *("hypothesis", "mypy", "pytest", "_pytest", "setuptools", "pypdf", "click", "tkinter", "readline"),
        *("PySide6.QtTest", "PySide6.QtQml", "PySide6.QtQuick", "PySide6.QtNetwork", "pyqtgraph.examples"),
    ],
)
analysis.binaries = [item for item in analysis.binaries if item[2] == "SYMLINK" or travels(Path(item[1]))]
analysis.datas += [
    (f"wla_gui/licences/{name}.txt", str(path), "DATA")
    for name, path in licence_files(Path(item[1]) for item in analysis.binaries).items()
]
code = PYZ(analysis.pure)
programs = [
    EXE(
        code,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=name == "wla",
        icon=str(icon_file("ico")) if sys.platform == "win32" else None,
    )
    for name in ("wla-gui", "wla")
]
COLLECT(*programs, analysis.binaries, analysis.datas, name="river-wla")
