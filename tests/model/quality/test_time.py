from collections import deque

import numpy as np
import pytest

from tests.support import quality_peers as peers
from tests.support.rivers import inflow, placed, random_network, single, trapezoid
from wla_model import InputError, River, load_example, simulate, simulate_in_time


def run(project):
    return deque(simulate_in_time(project), maxlen=1)[0]


def varying(series, flow=10.0, **more):
    project = single(
        20_000, flow, {"tds": 100}, checkpoints=[placed("C", 10_000), placed("End", 20_000)], **more
    )
    top = project.nodes["top"]
    return project.put(top.changed(inflow=top.inflow.changed(series=series)))


def test_a_pulse_follows_its_closed_form_and_converges_at_first_order():
    coarse, fine = peers.pulse(0.1), peers.pulse(0.025)
    assert fine < 0.01
    assert np.log(coarse / fine) / np.log(4) == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("limited", [False, True])
@pytest.mark.parametrize("seed", [1, 3, 4])  # the first with no still water, which takes centuries
def test_a_long_run_reaches_the_steady_state(seed, limited):
    more = {"timeline": {"duration_days": 400, "step_hours": 240}, "options": {"oxygen_limited": limited}}
    project = random_network(seed, **more)
    late, steady = run(project).frame(-1).checkpoints, simulate(project).checkpoints
    same_grid = run(project.changed(timeline=project.timeline.changed(initial="steady"))).frame(0).checkpoints
    for name in steady:
        assert late[name] == pytest.approx(same_grid[name], abs=1e-6)
        assert late[name]["do"] == pytest.approx(steady[name]["do"], abs=0.005)


def test_a_spill_shorter_than_a_step_keeps_its_mass():
    spill = placed("D", 1000, flow_m3s=1, series={"tds": [[0, 0], [0.1, 5000], [0.11, 0]]})
    timeline = {"duration_days": 6, "step_hours": 2, "interpolation": "step"}
    history = run(
        single(20_000, 9, {"tds": 0}, outfalls=[spill], checkpoints=[placed("C", 20_000)], timeline=timeline)
    )
    assert 10 * history.at_checkpoint("C", "tds").sum() * 7200 == pytest.approx(5000 * 0.01 * 86400)
    assert history.balance["tds"].error < 1e-9
    assert "smearing" in [item.code for item in history.warnings]


def test_the_flow_follows_its_series_and_an_even_concentration_stays_even():
    project = varying(
        {"flow_m3s": [[0, 10], [1, 30]]},
        channel=trapezoid(15),
        timeline={"duration_days": 2, "step_hours": 6},
    )
    history = run(project)
    assert history.at_checkpoint("C", "flow_m3s") == pytest.approx(
        [10, 12.5, 17.5, 22.5, 27.5, 30, 30, 30, 30]
    )
    high = simulate(varying({}, 30.0, channel=trapezoid(15))).checkpoints["C"]
    assert history.at_checkpoint("C", "depth_m")[-1] == pytest.approx(high["depth_m"])
    assert history.at_checkpoint("End", "tds") == pytest.approx(100)


def test_temperature_follows_its_series():
    conditions = {"series": {"temperature_c": [[0, 10], [1, 28]]}}
    more = {
        "checkpoints": [placed("C", 9000)],
        "timeline": {"duration_days": 8, "step_hours": 4, "initial": "steady"},
    }
    history = run(single(10_000, conditions=conditions, **more))
    for frame, celsius in ((0, 10), (-1, 28)):
        steady = simulate(single(10_000, conditions={"temperature_c": celsius}, **more))
        assert history.frame(frame).checkpoints["C"] == pytest.approx(steady.checkpoints["C"], abs=1e-6)


def test_a_run_starts_from_background_water_and_a_study_day_is_the_runs():
    project = load_example("willamette")
    history = run(project)
    assert history.frame(0).values["bod"] == pytest.approx(1.5)
    assert history.frame(0).values["do"] == pytest.approx(9.1)
    assert history.frame_days[-1] == history.days[-1] == 7
    assert River(project, 7).simulate().values["do"] == pytest.approx(history.frame(-1).values["do"])
    assert history.frame(-1).values["do"].min() > simulate(project).values["do"].min() + 1


def test_a_withdrawal_that_grows_too_large_names_the_day():
    taker = placed("T", 500, flow_m3s=1, series={"flow_m3s": [[0, 0], [4, 20]]})
    with pytest.raises(InputError, match=r"On day 2.25: Withdrawal 'T'"):
        run(single(withdrawals=[taker], timeline={"step_hours": 6}))


def test_five_day_bod_in_a_series_is_scaled():
    outfall = placed("D", 0, **inflow(10, do=8), series={"bod5": [[0, 20]]}, bod_ratio=2)
    history = run(
        single(1000, outfalls=[outfall], checkpoints=[placed("C", 0)], timeline={"duration_days": 1})
    )
    assert history.at_checkpoint("C", "bod")[-1] == pytest.approx(30)


def test_too_many_steps_are_refused():
    with pytest.raises(InputError, match="the limit is 1,000,000"):
        run(single(timeline={"duration_days": 40_000, "step_hours": 0.01}))
