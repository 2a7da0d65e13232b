"""A robust study of 100 scenarios, against the same programme with every state variable in it.

Both use HiGHS, and start from the same flows and grids, which the thesis too solves in advance. Ours also
simulates its solution again. The scenarios are synthetic: 20 flows by 5 temperatures on the five reaches.
"""

import sys
from unittest import mock

import highspy
import numpy as np

from tests.benchmarks.timing import judge, timed
from tests.support.state_form import cases_of, state_form_optimum
from wla_model import Robust, Scenario, load_example, optimize
from wla_model.project.scenarios import combined


def hundred_scenarios():
    flows = []
    for number, share in enumerate(np.linspace(0, 1, 20).tolist()):
        upper = {"inflow": {"flow_m3s": 10 + 20 * share, "quality": {"bod": 2.5 - share, "do": 6.5 + share}}}
        nodes = {"Source 1": upper, "Source 2": upper, "Outlet": {"depth_m": 1.5 + 2.2 * share}}
        nodes["Source 3"] = {"inflow": {"flow_m3s": 5 + 15 * share}}
        flows.append(Scenario(id=f"Q{number}", probability=0.05, nodes=nodes))
    weathers = [
        Scenario(id=f"T{celsius}", probability=0.2, conditions={"temperature_c": celsius})
        for celsius in range(8, 18, 2)
    ]
    return load_example("five-reach").changed(scenarios=combined(flows, weathers))


def with_solver_time(work, *arguments):
    """A call's result, its time, and the part of that in HiGHS."""
    solve, solves = highspy.Highs.run, []
    with mock.patch.object(highspy.Highs, "run", lambda highs: solves.append(timed(solve, highs)[1])):
        return *timed(work, *arguments), sum(solves)


def compare(project, where):
    study = Robust(id="robust", where=where, spread_weight=15, violation_weight=100)
    times = []
    for _ in range(3):
        cases, flows = timed(cases_of, project, study)
        with mock.patch("wla_model.optimizers.exact.robust.Case", side_effect=cases):
            run, *ours = with_solver_time(optimize, project, study)
        optimum, *theirs = with_solver_time(state_form_optimum, project, study, cases_of(project, study))
        np.testing.assert_allclose(run.solutions[0].objectives["weighted"], optimum, rtol=1e-6)
        times.append((flows, *ours, *theirs))
    flows, ours, our_solver, theirs, their_solver = np.min(times, axis=0)
    print(
        f"{where}: optimum {optimum:.4f}, in {ours:.2f} s against {theirs:.2f} s, after {flows:.2f} s for the flows"
    )
    print(
        f"Times faster in the solver: {their_solver / our_solver:.3g}; "
        f"with the flows: {(flows + theirs) / (flows + ours):.3g}"
    )
    return judge(f"Times faster from the flows, {where}", theirs / ours, least=10)


if __name__ == "__main__":
    sys.exit(not all([compare(hundred_scenarios(), "junctions"), compare(hundred_scenarios(), "everywhere")]))
