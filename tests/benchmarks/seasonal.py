"""The seasonal study on the Karoon: a candidate's cost, SDGA against the plain GA, and memory.

The methods race with the recommended settings and with the paper's, at a budget that binds: half of what it
costs to divert the most in the months that matter. The GA's time is that at which it first has its final
loss. SDGA counts as having reached that loss only in its last step, when its chromosome has every month.
"""

import sys
import time
import tracemalloc

import numpy as np

from tests.benchmarks.timing import judge, least_seconds, timed
from tests.support.seasons import finished, prepared
from wla_model import load_example
from wla_model.optimizers.genetic import evolve, narrowed
from wla_model.project.methods import GaSettings, SdgaSettings

PAPER = "Kerachian and Karamouz"


def candidate(quick):
    problem = quick.problem
    levels = np.random.default_rng(1).integers(4, size=(200, 120, 10))
    values, full = timed(finished, problem.simulated(problem.shares(levels[0])))
    each = least_seconds(lambda: quick.score(levels)) / len(levels)
    error = abs(quick.score(levels[:1]).loss[0] / problem.loss(values) - 1)
    print(
        f"With no parents: {each * 1e3:.2f} ms against {full:.1f} s in full; its loss differs by {error:.1e}"
    )
    return judge("Times cheaper", full / each, least=50)


def course(quick, budget, settings, step_months, seed):
    """Rows of CPU seconds and loss, for each generation whose best is whole and within the budget."""
    periods, starts = np.arange(120), []
    if settings.informed_start:
        periods, starts = narrowed(periods, quick.matters), [np.zeros((120, 10), dtype=np.int8)]
    start, steps = (
        time.process_time(),
        evolve(quick, periods, budget, settings, step_months, starts, np.random.default_rng(seed)),
    )
    return [
        (time.process_time() - start, best.loss)
        for best in steps
        if len(best.levels) == 120 and best.cost <= budget
    ]


def race(quick, preset):
    budget, ratios = quick.score(np.tile(3 * quick.matters[None, :, None], 10)).cost[0] / 2, []
    print(preset)
    for seed in range(1, 6):
        plain = course(quick, budget, GaSettings(**GaSettings.presets[preset]), None, seed)
        grown = course(quick, budget, SdgaSettings(**SdgaSettings.presets[preset]), 12, seed)
        final, last = (rows[-1][1] if rows else np.inf for rows in (plain, grown))
        times = [
            next((at for at, loss in rows if loss <= final * (1 + 1e-6)), np.inf) for rows in (plain, grown)
        ]
        ratios.append(times[0] / times[1] if np.isfinite(times[1]) else 0.0)
        print(
            f"  GA: {final:,.0f} after {times[0]:.1f} s. SDGA: that after {times[1]:.1f} s, and at last {last:,.0f}"
        )
    return judge("Times sooner, median", np.median(ratios), least=2.5)


def memory(project):
    peaks = []
    for days in (365, 3653):
        tracemalloc.start()
        quick = prepared(project.changed(timeline=project.timeline.changed(duration_days=days)))
        months = len(quick.problem.months)
        list(
            evolve(
                quick, np.arange(months), 1.0, SdgaSettings(generations=2), 12, [], np.random.default_rng(1)
            )
        )
        finished(quick.problem.simulated(np.zeros((months, 10))))
        peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    print(f"Peak memory: {peaks[0]:.1f} MB for one year, {peaks[1]:.1f} MB for ten")
    return judge("Memory", peaks[1] / peaks[0], most=13)


def main():
    project = load_example("karoon")
    quick = prepared(project)
    return all([candidate(quick), race(quick, "Recommended"), memory(project), race(quick, PAPER)])


if __name__ == "__main__":
    sys.exit(not main())
