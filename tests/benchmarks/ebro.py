"""The least cost on the Ebro's 5,021 reaches, with 200 synthetic outfalls and the standard held everywhere.

Its removals go in steps of 1%. The study is stopped once its allocation is proven to be within 0.1% of the least.
"""

import time
from contextlib import closing
from itertools import pairwise

import psutil

from tests.benchmarks.timing import timed
from tests.support.ebro import EBRO, ebro
from wla_model import simulate, start


def main():
    project = ebro()
    result, once = timed(simulate, project)
    print(f"One simulation: {once:.1f} s, at {len(result.stations.at_m):,} stations")
    times, megabytes = [time.process_time()], 0
    with closing(start(project, "cheapest")) as snapshots:
        for snapshot in snapshots:
            times.append(time.process_time())
            megabytes = max(megabytes, psutil.Process().memory_info().rss / 1e6)
            if len(snapshot.front) and snapshot.solution(0).measures["gap"] < 1e-3:
                break
    stopping, taken = time.process_time() - times[-1], times[-1] - times[0]
    longest = max(after - before for before, after in pairwise(times[1:]))
    print(f"Within 0.1% after {taken:.1f} s, or {taken / once:.1f} simulations, in {megabytes:.0f} MB")
    print(f"Progress first after {times[1] - times[0]:.1f} s, then at least every {longest:.2f} s")
    print(f"Stopping takes {stopping:.2f} s")


if __name__ == "__main__":
    main() if EBRO.exists() else print("Skipped: the Ebro's file is not here.")
