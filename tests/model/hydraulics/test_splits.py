import numpy as np
import pytest
from scipy.optimize import brentq

from tests.support import flow_peers
from tests.support.rivers import MEASURED, build, inflow, placed, random_network, reach, single, trapezoid
from wla_model import InputError, River, simulate


def island(left, right, own=({}, {}), **more):
    nodes = [
        {"id": "top", "bed_m": 3, "inflow": inflow(30, bod=5, do=8, tds=100)},
        {"id": "fork", "bed_m": 2},
        {"id": "join", "bed_m": 1},
        {"id": "end", "bed_m": 0},
    ]
    reaches = [
        reach("In", "top", "fork", 4000, trapezoid(25)),
        reach("Left", "fork", "join", 4000, left, **own[0]),
        reach("Right", "fork", "join", 6000, right, **own[1]),
        reach("Out", "join", "end", 4000, trapezoid(25)),
    ]
    checkpoints = [placed(name, 0, name) for name in ("Left", "Right", "Out")]
    return build(nodes=nodes, reaches=reaches, checkpoints=checkpoints, **more)


def flows(project):
    return [values["flow_m3s"] for values in simulate(project).checkpoints.values()]


def test_uniform_and_rating_branches_divide_at_one_level():
    rating = {"kind": "rating", "velocity_coefficient": 0.2, "velocity_exponent": 0.4}
    rating |= {"depth_coefficient": 0.6, "depth_exponent": 0.4}

    def left(depth):
        return 12 * depth * (12 * depth / (12 + 2 * depth)) ** (2 / 3) * (1 / 4000) ** 0.5 / 0.03

    depth = brentq(lambda depth: left(depth) + (depth / 0.6) ** 2.5 - 30, 0.1, 10)
    assert flows(island(trapezoid(12, kind="uniform"), rating)) == pytest.approx(
        [left(depth), 30 - left(depth), 30]
    )


def test_measured_branches_need_a_share_and_follow_it():
    with pytest.raises(InputError, match=r"Reach 'Left'.*split_fraction"):
        simulate(island(MEASURED, MEASURED))
    assert flows(island(MEASURED, MEASURED, ({"split_fraction": 0.3}, {}))) == pytest.approx([9, 21, 30])
    both = ({"split_fraction": 0.75}, {"split_fraction": 0.25})
    assert flows(island(trapezoid(9), MEASURED, both)) == pytest.approx([22.5, 7.5, 30])


def test_an_outfall_at_the_head_of_a_branch_feeds_that_branch_alone():
    outfall = placed("D", 0, "Right", **inflow(1, tds=3200, do=8))
    found = simulate(island(trapezoid(12), trapezoid(12), outfalls=[outfall])).checkpoints
    assert found["Left"]["tds"] == pytest.approx(100)
    assert found["Right"]["tds"] == pytest.approx(100 + 3100 / found["Right"]["flow_m3s"])
    assert found["Out"]["tds"] == pytest.approx(200)


def test_a_high_weir_closes_its_branch_and_says_so():
    project = island(trapezoid(20), trapezoid(12), weirs=[placed("W", 3000, "Right", height_m=6)])
    result = simulate(project)
    assert flows(project) == pytest.approx([30, 0, 30], abs=1e-9)
    pool = result.values["level_m"][result.stations.of("Right")]
    assert pool[3] == pytest.approx(result.checkpoints["Left"]["level_m"])
    assert pool[-3] == pytest.approx(result.checkpoints["Out"]["level_m"])
    assert any(item.code == "no_flow" and item.element == "Right" for item in result.warnings)


def test_a_reach_gives_the_same_river_whichever_way_it_is_drawn():
    project = flow_peers.looped_network()
    project = project.put(project.nodes["east"].changed(inflow=inflow(8, bod=60, do=3)))
    cross = project.reaches["Cross"]
    one, other = simulate(project), simulate(project.put(cross.changed(from_node="east", to_node="west")))
    assert any(item.code == "reversed" and item.element == "Cross" for item in one.warnings)
    span = one.stations.of("Cross")
    assert one.values["flow_m3s"][span] == pytest.approx(-other.values["flow_m3s"][span], rel=1e-5)
    for key in ("bod", "do", "depth_m", "travel_days"):
        assert one.values[key][span][::-1] == pytest.approx(other.values[key][span], abs=1e-4)
        assert one.values[key][-1] == pytest.approx(other.values[key][-1], abs=1e-4)


def test_a_cross_channel_between_equal_levels_stands_still():
    nodes = [{"id": side, "bed_m": 1} for side in "ab"]
    nodes += [
        {"id": "top", "bed_m": 2, "inflow": inflow(20, bod=5, do=8)},
        {"id": "end", "bed_m": 0, "depth_m": 2},
    ]
    ways = ("top", "a"), ("top", "b"), ("a", "end"), ("b", "end"), ("a", "b")
    result = simulate(build(nodes=nodes, reaches=[reach(a + b, a, b, 3000, trapezoid(10)) for a, b in ways]))
    assert np.abs(result.values["flow_m3s"][result.stations.of("ab")]).max() < 1e-4
    assert all(np.isfinite(values).all() for values in result.values.values())
    assert any(item.code == "no_flow" and item.element == "ab" for item in result.warnings)


@pytest.mark.parametrize(
    "channel", [MEASURED, trapezoid(10), trapezoid(10, kind="uniform")], ids=lambda c: c["kind"]
)
def test_taking_more_than_the_river_names_the_taker_and_taking_all_of_it_is_sound(channel):
    with pytest.raises(
        InputError, match=r"Withdrawal 'T': it takes 2 m³/s more than the 10 m³/s that reach 'R'"
    ):
        simulate(single(channel=channel, withdrawals=[placed("T", 500, flow_m3s=12)]))
    with pytest.raises(InputError, match=r"Reach 'R': its diffuse loss dries it out"):
        simulate(single(channel=channel, own={"diffuse": {"flow_m3s": -20}}))
    river = River(single(channel=channel, withdrawals=[placed("T", 500, flow_m3s=10)]))
    result = river.simulate()
    assert result.values["flow_m3s"][-1] == 0
    assert all(np.isfinite(values).all() for values in result.values.values())
    assert "no_flow" in [item.code for item in result.warnings]
    assert river.balance()["water"].terms == {"Headwaters and tributaries": 10, "Withdrawals": -10}


def test_water_from_an_outlet_is_refused_with_the_remedy():
    nodes = [{"id": "top", "bed_m": 1, "inflow": inflow(2)}, {"id": "fork", "bed_m": 0.5}]
    nodes += [{"id": "sea", "bed_m": 0, "depth_m": 1}, {"id": "lake", "bed_m": 0, "depth_m": 4}]
    ways = ("top", "fork"), ("fork", "sea"), ("fork", "lake")
    with pytest.raises(
        InputError, match=r"Reach 'To lake': water would enter from the outlet 'lake'.*control depth"
    ):
        simulate(build(nodes=nodes, reaches=[reach(f"To {b}", a, b, 2000, trapezoid(10)) for a, b in ways]))


def test_a_grid_past_the_limit_is_refused():
    chain = [reach(f"R{row}", f"N{row}", f"N{row + 1}", 1e6, MEASURED) for row in range(200)]
    nodes = [{"id": "N0", "inflow": inflow(1, bod=1)}, *({"id": f"N{row + 1}"} for row in range(200))]
    with pytest.raises(InputError, match="the limit is 3,000,000"):
        simulate(build(nodes=nodes, reaches=chain, options={"refinement": 64}))


@pytest.mark.parametrize("seed", [306, 582, 925])
def test_a_measured_depth_that_would_drain_its_channel_backwards_is_named(seed):
    project = random_network(seed)
    with pytest.raises(InputError, match=r"would drive water up it\. Make it a backwater channel") as refusal:
        simulate(project)
    culprit = project.get(refusal.value.problems[0].ref)
    assert culprit.channel.kind == "measured"
    mended = project.put(culprit.changed(channel=trapezoid(20)))
    assert River(mended).balance()["water"].error < 1e-9
