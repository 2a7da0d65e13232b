"""Times are CPU seconds, and count only as ratios within one run."""

import re
import time
import tracemalloc

VERDICT = re.compile(r"(.+): (\S+) \((at (?:least|most) \S+): (met|MISSED)\)")
"""What `judge` prints."""


def timed(work, *arguments):
    """A call's result, and its time."""
    start = time.process_time()
    return work(*arguments), time.process_time() - start


def least_seconds(work, repeats=5, calls=1):
    """The quickest of some repeats, for one call."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        for _ in range(calls):
            work()
        times.append((time.process_time() - start) / calls)
    return min(times)


def peak_megabytes(work):
    """The most that a call holds at once in Python's objects and numpy's arrays."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def judge(label, ratio, *, least=0.0, most=float("inf")):
    """Print a ratio beside its target, and say whether it meets it."""
    met = least <= ratio <= most
    print(
        f"{label}: {ratio:.4g} "
        f"({f'at least {least:g}' if least else f'at most {most:g}'}: {'met' if met else 'MISSED'})"
    )
    return met
