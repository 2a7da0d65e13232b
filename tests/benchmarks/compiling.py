"""The window while kernels compile into an empty cache, and the same work again from that cache.

The work is a backwater river's first simulation, and then AMOSA's first front. Each pass is a new process.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QTimer

from tests.benchmarks.timing import judge
from tests.benchmarks.watching import application, judge_against_rest, show_example, watch
from tests.support.rivers import braided


def first_use(label):
    with application() as window:
        studies, start = window.studies, time.perf_counter()
        window.document.replace(braided(8), (), None)
        simulating = watch(window, until=lambda: not window.live.busy)
        simulated = time.perf_counter() - start
        met = judge_against_rest(f"{label} backwater", window, simulating)
        show_example(window, "willamette")
        study = window.document.project.studies["cost-performance"].changed(method="amosa")
        window.document.edit("Anneal", lambda project: project.put(study))
        QTimer.singleShot(0, studies.run)
        start = time.perf_counter()
        preparing = watch(window, until=lambda: studies.front)
        print(
            f"{label}: {simulated:.1f} s to simulate, {time.perf_counter() - start:.1f} s to AMOSA's first front"
        )
        return all(met + judge_against_rest(f"{label} AMOSA", window, preparing))


def main():
    with tempfile.TemporaryDirectory() as folder:
        met, written = [], []
        for label in ("Compiling", "Loading"):
            command = [sys.executable, "-u", "-m", __spec__.name, label]
            met.append(not subprocess.call(command, env=os.environ | {"NUMBA_CACHE_DIR": folder}))
            written.append({(path, path.stat().st_mtime_ns) for path in Path(folder).rglob("*.nbc")})
    first, second = written
    return all([*met, judge("Share of the kernels compiled again", len(second - first) / len(first), most=0)])


if __name__ == "__main__":
    sys.exit(not (first_use(sys.argv[1]) if sys.argv[1:] else main()))
