"""An ensemble of the Willamette on two cores against one, and its memory against the number of samples.

These times are by the clock, with the start of the workers in them, so the machine must be otherwise idle.
"""

import sys
import time
import tracemalloc

import psutil

from tests.benchmarks.timing import judge
from wla_model import load_example
from wla_model.analysis.uncertainty.running import start_ensemble

SAMPLES = 4000


def run(samples, workers):
    """The seconds that it takes, the bytes of its stored results, and the most that any worker holds."""
    project = load_example("willamette")
    project = project.changed(uncertainty=project.uncertainty.changed(samples=samples))
    start, children, resident = time.perf_counter(), [], 0
    for step, found in enumerate(start_ensemble(project, workers=workers)):
        children = children or (psutil.Process().children() if found.samples > 1 else [])
        if step % 10 == 0 and found.progress < 1:
            resident = max([resident, *(child.memory_info().rss for child in children)])
    _ = found.bands, found.standards, found.ranking
    stored = sum(array.nbytes for array in (found.draws, found.values, found.met, found.margins))
    return time.perf_counter() - start, stored, resident


def memory(samples):
    """This process's peak beyond the stored results, and the largest worker, in bytes."""
    tracemalloc.start()
    _, stored, resident = run(samples, 2)
    beyond = tracemalloc.get_traced_memory()[1] - stored
    tracemalloc.stop()
    print(
        f"{samples} samples: {stored / 1e6:.1f} MB stored, {beyond / 1e6:.1f} MB more at the peak, "
        f"and {resident / 1e6:.0f} MB in a worker."
    )
    return beyond, resident


def main():
    run(10, 1)
    one, two = (run(SAMPLES, workers)[0] for workers in (1, 2))
    print(f"{SAMPLES} samples: {one:.1f} s in this process, {two:.1f} s in two others.")
    few, many = memory(SAMPLES // 4), memory(SAMPLES)
    return all(
        [
            judge("Two cores, times faster than one", one / two, least=1.6),
            judge("Memory beyond the results, for 4 times the samples", many[0] / few[0], most=1.25),
            judge("A worker's memory, for 4 times the samples", many[1] / few[1], most=1.1),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main())
