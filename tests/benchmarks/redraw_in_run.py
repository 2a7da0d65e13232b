"""The window while each optimizer runs, from the click on Run until the stopped run has been kept.

Memory is compared between the middle and the last third of the run. Name methods to watch only those.
"""

import statistics
import sys

import numpy as np
from PySide6.QtCore import QTimer

from tests.benchmarks.timing import judge
from tests.benchmarks.watching import application, judge_against_rest, show_example, watch

SECONDS = 20  # from the first solution
RUNS = {  # the example, and the settings that make its study long
    "nsga2": ("willamette", {"generations": 100_000}),
    "amosa": ("willamette", {"moves": 1_000_000}),
    "exact": ("willamette", {"performance_step": 1e-4}),
    "sdga": ("karoon", {}),
    "ga": ("karoon", {}),
}


def watch_run(window, method):
    example, longer = RUNS[method]
    show_example(window, example)
    studies = window.studies
    study = next(
        item for item in window.document.project.studies if item.kind in ("cost_performance", "seasonal")
    )
    study = study.changed(method=method, **{method: getattr(study, method).changed(**longer)})
    window.document.edit("Longer", lambda project: project.put(study))
    QTimer.singleShot(0, studies.run)
    preparing = watch(window, until=lambda: studies.front)
    busy = watch(window, SECONDS)
    assert studies.running
    QTimer.singleShot(0, studies.stop)
    ending = watch(window, until=lambda: not studies.running)
    assert window.document.runs, studies.notes
    _, middle, last = map(statistics.median, np.array_split(busy.megabytes, 3))
    met = judge_against_rest(method, window, preparing, busy, ending)
    print(f"{method}: {middle:.0f} MB, and then {last:.0f} MB")
    return all([*met, judge(f"{method}, memory late over earlier", last / middle, most=1.02)])


def main():
    with application() as window:
        return all([watch_run(window, method) for method in sys.argv[1:] or RUNS])  # noqa: C419 - run every one


if __name__ == "__main__":
    sys.exit(not main())
