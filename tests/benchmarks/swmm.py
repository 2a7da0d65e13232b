"""The steady flow of a looped backwater network, against SWMM's dynamic wave on the same grid of 1,000 links.

SWMM starts from the split by conveyance that we start from, with normal depths. Bisection finds the largest fixed step
that settles. That one and smaller ones are timed only until every depth has come within 1 cm of ours to stay, and the
quickest counts. SWMM's time includes reading its input.
Ours includes checking the project, choosing the grid, and the coarse solve that this needs.
"""

import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from swmm.toolkit.shared_enum import NodeResult, ObjectType

from tests.benchmarks.timing import judge, least_seconds
from tests.support.flow_peers import looped_network, swmm_running, swmm_text
from wla_model import River
from wla_model.hydraulics.flow import routed_flow
from wla_model.hydraulics.sections import normal_depth

CLOSE_M = 0.01
WATCHED_S = 12 * 3600
LOOK_S = 120


def swmm_parts(flow):
    """A junction for each vertex and a conduit for each link. Also gives our depth at each vertex."""
    grid, layout = flow.grid, flow.grid.layout
    bottom, side, n, _ = layout.shape[grid.reach].T
    slope, guess = layout.slope[grid.reach], routed_flow(grid, flow.exchanges)
    beds, depths = np.zeros((2, grid.vertices))
    beds[grid.ends] = layout.bed[layout.start[grid.reach]] - slope * grid.at
    depths[grid.ends] = flow.depth[:2]
    size = np.bincount(grid.ends.ravel(), np.tile(guess, 2))
    first = (
        np.bincount(grid.ends.ravel(), np.tile(guess * normal_depth(guess, bottom, side, n, slope), 2)) / size
    )
    links = list(enumerate(zip(*grid.ends, grid.length, n, guess, strict=True)))
    return depths, {
        "JUNCTIONS": [f"V{at} {beds[at]} 20 {first[at]}" for at in np.flatnonzero(~grid.is_outlet)],
        "OUTFALLS": [
            f"V{at} {beds[at]} FIXED {beds[at] + depths[at]} NO" for at in np.flatnonzero(grid.is_outlet)
        ],
        "CONDUITS": ["L{} V{} V{} {} {} 0 0 {}".format(link, *values) for link, values in links],
        "XSECTIONS": [
            f"L{link} TRAPEZOIDAL 20 {bottom[link]} {side[link]} {side[link]}" for link, _ in links
        ],
        "INFLOWS": [
            f'V{at} FLOW "" FLOW 1 1 {gain}' for at, gain in enumerate(grid.spread @ flow.exchanges) if gain
        ],
    }


def steps_to_settle(path, step, depths):
    """How many steps SWMM takes to come close for good, or None if it does not."""
    stride, needed = max(int(LOOK_S / step), 1), None
    with swmm_running(path) as solver:
        nodes = [solver.project_get_index(ObjectType.NODE, f"V{at}") for at in range(len(depths))]
        for done in range(stride, int(WATCHED_S / step), stride):
            for _ in range(stride):
                solver.swmm_step()
            error = np.abs([solver.node_get_result(node, NodeResult.DEPTH) for node in nodes] - depths).max()
            if error > 10:  # it has blown up
                return None
            needed = (needed or done) if error <= CLOSE_M else None
    return needed


def advance(path, steps):
    with swmm_running(path) as solver:
        for _ in range(steps):
            solver.swmm_step()


def main():
    project = looped_network()
    project = project.changed(options=project.options.changed(refinement=5))
    flow = River(project).medium.flow
    depths, parts = swmm_parts(flow)
    print(f"{len(flow.discharge):,} links, of {np.median(flow.grid.length):.0f} m")
    ours, theirs = [], []

    def settles(step):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "river.inp")
            path.write_text(swmm_text(parts, f"ROUTING_STEP {step}", "VARIABLE_STEP 0"), encoding="ascii")
            if not (steps := steps_to_settle(path, step, depths)):
                print(f"Steps of {step:g} s do not settle")
                return False
            theirs.append(least_seconds(partial(advance, path, steps), 2))
        ours.append(least_seconds(partial(River, project), 2, calls=50))
        print(f"Steps of {step:g} s settle after {steps * step / 3600:.1f} h, in {theirs[-1]:.2f} s")
        return True

    stable, unstable = 0.0, 32.0
    while unstable - stable > 0.5:
        step = (stable + unstable) / 2
        stable, unstable = (step, unstable) if settles(step) else (stable, step)
    for share in (0.7, 0.8):  # near its limit, SWMM needs more trials in each step
        settles(share * stable)
    print(f"SWMM {min(theirs):.2f} s, ours {1000 * min(ours):.1f} ms")
    return judge("Times faster than SWMM", min(theirs) / min(ours), least=100)


if __name__ == "__main__":
    sys.exit(not main())
