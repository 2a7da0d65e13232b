"""The seasonal study on the Karoon: a candidate's cost, SDGA against the plain GA, and memory.

Both methods have the paper's settings, and a budget that binds: half of what it costs to divert the most in the
months that matter. The GA's time is that at which it first has its final loss. SDGA counts as having reached that
loss only in its last step, when its chromosome has every month.
"""

import sys
import time
import tracemalloc

import numpy as np

from tests.benchmarks.timing import judge, least_seconds, timed
from tests.support.seasons import finished, prepared
from wla_model import load_example
from wla_model.optimizers.genetic import evolve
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
    start, steps = (
        time.process_time(),
        evolve(quick, np.arange(120), budget, settings, step_months, [], np.random.default_rng(seed)),
    )
    return np.array(
        [
            (time.process_time() - start, best.loss)
            for best in steps
            if len(best.levels) == 120 and best.cost <= budget
        ]
    )


def race(quick):
    budget, ratios = quick.score(np.tile(3 * quick.matters[None, :, None], 10)).cost[0] / 2, []
    for seed in range(1, 6):
        plain = course(quick, budget, GaSettings(**GaSettings.presets[PAPER]), None, seed)
        grown = course(quick, budget, SdgaSettings(**SdgaSettings.presets[PAPER]), 12, seed)
        final = plain[-1, 1] if len(plain) else np.inf
        times = [
            next((seconds for seconds, loss in rows if loss <= final * (1 + 1e-6)), np.inf)
            for rows in (plain, grown)
        ]
        ratios.append(times[0] / times[1] if np.isfinite(times[1]) else 0.0)
        last = grown[-1, 1] if len(grown) else np.inf
        print(
            f"Seed {seed}: the GA's {final:,.0f} after {times[0]:.1f} s; SDGA after {times[1]:.1f} s, ending at {last:,.0f}"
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
    return all([candidate(quick), race(quick), memory(project)])


if __name__ == "__main__":
    sys.exit(not main())
