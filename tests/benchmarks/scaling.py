"""Flow and quality on 1,000 and on 10,000 backwater reaches, half of which are the sides of islands.

Memory is the growth of a fresh process's peak resident size over the simulation, so it needs Linux.
"""

import gc
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from tests.benchmarks.timing import judge, least_seconds
from tests.support.rivers import braided
from wla_model import simulate


def _resident(name):
    return (
        int(re.search(rf"{name}:\s+(\d+)", Path("/proc/self/status").read_text(encoding="ascii"))[1]) / 1024
    )


def measure(reaches):
    simulate(braided(8))
    project = braided(reaches)
    gc.collect()
    gc.freeze()
    Path("/proc/self/clear_refs").write_text("5", encoding="ascii")  # start the peak anew
    before = _resident("VmRSS")
    stations = len(simulate(project).stations.at_m)
    megabytes = _resident("VmHWM") - before
    return least_seconds(lambda: simulate(project)), megabytes, stations


def main():
    found = []
    for reaches in (1000, 10_000):
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            found.append(pool.submit(measure, reaches).result())
        print(f"{reaches:,} reaches: {found[-1][0]:.3f} s, {found[-1][1]:.1f} MB, {found[-1][2]:,} stations")
    small, large = found
    return all([judge("Time", large[0] / small[0], most=13), judge("Memory", large[1] / small[1], most=13)])


if __name__ == "__main__":
    sys.exit(not main())
