"""Runs the benchmarks, each in a process of its own, and lists their ratios beside their targets."""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path

from tests.benchmarks.timing import VERDICT

FOLDER = Path(__file__).parent


def discovered():
    """The modules here that can be run."""
    scripts = (path for path in FOLDER.glob("[!_]*.py") if "__main__" in path.read_text(encoding="utf-8"))
    return sorted(path.stem for path in scripts)


def run(name):
    """Pass on what a benchmark prints. Gives a row of label, ratio, target and verdict for each of its targets."""
    print(f"\n== {name}", flush=True)
    command, rows = [sys.executable, "-u", "-X", "utf8", "-m", f"{__package__}.{name}"], []
    # Idle BLAS threads spin, which would count as CPU time.
    environment = {"OPENBLAS_NUM_THREADS": "1"} | dict(os.environ)
    with subprocess.Popen(
        command, cwd=FOLDER.parents[1], env=environment, stdout=subprocess.PIPE, encoding="utf-8"
    ) as process:
        for line in process.stdout:
            print(line, end="", flush=True)
            if found := VERDICT.fullmatch(line.strip()):
                rows.append(found.groups())
    if process.returncode and all(row[-1] == "met" for row in rows):
        rows.append((f"It ended with status {process.returncode}", "", "", "FAILED"))
    return rows


def main():
    names = discovered()
    parser = argparse.ArgumentParser("python -m tests.benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"only these, of: {', '.join(names)}")
    chosen = parser.parse_args().names or names
    if unknown := sorted(set(chosen) - set(names)):
        parser.error(f"there is no benchmark {', '.join(unknown)}. Choose from: {', '.join(names)}")
    start = time.monotonic()
    rows = [(name, *row) for name in chosen for row in run(name)]
    table = [("Benchmark", "Measure", "Ratio", "Target", ""), *rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    print()
    for row in table:
        print(
            "  ".join(f"{cell:{side}{width}}" for cell, side, width in zip(row, "<<><<", widths, strict=True))
        )
    met = sum(row[-1] == "met" for row in rows)
    print(f"\n{met} of {len(rows)} targets met, in {time.monotonic() - start:.0f} s.")
    return int(met < len(rows))


if __name__ == "__main__":
    sys.exit(main())
