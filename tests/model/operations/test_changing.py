import pytest

from tests.model.operations.rivers import at, draw, ends, errors, on, where
from wla_model.project.operations.beds import set_slope, slope_of
from wla_model.project.operations.defaults import SLOPE
from wla_model.project.operations.moving import move, reshape, scale_backdrop
from wla_model.project.operations.placing import slide, space_checkpoints
from wla_model.project.operations.removal import delete
from wla_model.project.operations.rewiring import attach, detach, merge_nodes, reverse
from wla_model.project.operations.splitting import join, joints, split
from wla_model.project.operations.topology import all_beyond, in_river_order, path_through
from wla_model.project.problems import InputError, Ref
from wla_model.project.settings import Backdrop
from wla_model.project.sources import Diffuse, Inflow
from wla_model.project.updates import set_value
from wla_model.quality.river import River

R1, R2, R3 = (Ref("reaches", name) for name in ("R1", "R2", "R3"))


def names(refs):
    return {ref.id for ref in refs}


def test_splitting_changes_no_result_and_joining_undoes_it(single):
    whole = set_value(single, R1, ("diffuse",), Diffuse(flow_m3s=2.0, quality={"bod": 9.0, "do": 5.0}))
    parts = split(whole, "R1", 0.5)
    before, after = (River(project).simulate().checkpoints["C1"] for project in (whole, parts))
    assert after == pytest.approx(before, abs=0.005)
    assert joints(parts, [R1, R2]) == ["N3"]
    assert reshape(join(parts, ["N3"]), "R1", ()) == whole


def test_a_split_at_an_end_and_a_join_that_would_lose_water_are_refused(single, forked):
    with pytest.raises(InputError, match="so near its end"):
        split(single, "R1", 1e-6)
    with pytest.raises(InputError, match="just one runs on"):
        join(forked, ["N4"])
    fed = set_value(split(single, "R1", 0.5), Ref("nodes", "N3"), ("inflow",), Inflow(flow_m3s=1.0))
    with pytest.raises(InputError, match="would lose its inflow"):
        join(fed, ["N3"])


def test_reversing_keeps_places_and_slope_and_moves_the_inflow(single):
    turned = reverse(single, ["R1"])
    assert ends(turned, "R1") == ("N2", "N1")
    assert where(turned, turned.outfalls["Outfall 1"]) == (10_000, 0)
    assert slope_of(turned, turned.reaches["R1"]) == pytest.approx(SLOPE)
    assert turned.nodes["N2"].inflow == single.nodes["N1"].inflow
    assert reverse(turned, ["R1"]) == single


def test_length_follows_the_drawing_until_it_is_typed(single):
    longer = move(single, [Ref("nodes", "N2")], 40_000, 0)
    assert (longer.reaches["R1"].length_m, longer.outfalls["Outfall 1"].at_m) == (80_000, 20_000)
    typed = set_value(single, R1, ("length_m",), 12_000.0)
    assert (
        reshape(move(typed, [Ref("nodes", "N2")], 9, 9), "R1", [(5, 5000)]).reaches["R1"].length_m == 12_000
    )


def test_a_moved_reach_keeps_its_shape(single):
    moved = move(reshape(single, "R1", [(20_000, 15_000)]), [R1], 100, -100)
    assert (moved.reaches["R1"].bends, moved.reaches["R1"].length_m) == (((20_100, 14_900),), 50_000)


def test_merging_mixes_two_inflows(forked):
    for node, flow, bod in (("N1", 3.0, 2.0), ("N3", 1.0, 10.0)):
        forked = set_value(
            forked, Ref("nodes", node), ("inflow",), Inflow(flow_m3s=flow, quality={"bod": bod})
        )
    merged = merge_nodes(forked, "N3", "N1")
    assert merged.nodes["N1"].inflow == Inflow(flow_m3s=4.0, quality={"bod": 4.0})
    assert not errors(merged)


def test_a_merge_that_would_lose_something_or_close_a_circle_is_refused(forked):
    with pytest.raises(InputError, match="would lose what stands on it"):
        merge_nodes(forked, "N1", "N4")
    with pytest.raises(InputError, match="circle"):
        merge_nodes(forked, "N2", "N3")
    with pytest.raises(InputError, match="would leave nothing"):
        merge_nodes(delete(forked, [R1, R2]), "N3", "N4")


def test_a_detached_branch_leaves_both_rivers_running(forked):
    apart = detach(forked, "R3")
    assert (ends(apart, "R3"), apart.nodes["N5"].y) == (("N3", "N5"), pytest.approx(1800))
    assert not errors(apart) + errors(detach(forked, "R2"))
    with pytest.raises(InputError, match="meets no other"):
        detach(apart, "R3")


def test_a_node_dropped_on_a_reach_keeps_its_name(single):
    apart = draw(single, (5000, 30_000), (20_000, 2000))
    joined = attach(apart, "N4", on(apart, "R1", 0.5))
    assert {reach.id for reach in joined.entering("N4")} == {"R1", "R2"}
    assert (joined.nodes["N4"].x, joined.nodes["N4"].y) == (20_000, 0)
    assert not errors(joined)


def test_deleting_a_reach_takes_what_stands_on_it_and_hands_the_inflow_down(single):
    left = delete(split(single, "R1", 0.5), [R1])
    assert (list(left.nodes.ids), len(left.outfalls), len(left.checkpoints)) == (["N2", "N3"], 0, 1)
    assert left.nodes["N3"].inflow == single.nodes["N1"].inflow


def test_sliding_to_another_reach(forked):
    outfall = slide(forked, Ref("outfalls", "Outfall 1"), "R3", 0.2).outfalls["Outfall 1"]
    assert (outfall.reach, outfall.at_m) == ("R3", 3000)


def test_checkpoints_are_spaced_across_reaches_and_never_doubled(forked):
    spaced = space_checkpoints(forked, ("R1", "R2"), 7500)
    assert sorted(where(spaced, item)[0] for item in spaced.checkpoints) == [7500 * n for n in range(1, 6)]
    for spacing, reason in ((0, "more than zero"), (50_000, "no longer"), (1, "2,000")):
        with pytest.raises(InputError, match=reason):
            space_checkpoints(forked, ("R1", "R2"), spacing)


def test_a_slope_fills_in_the_beds_and_tributaries_still_fall(forked):
    steep = set_slope(forked, ("R1", "R2"), 0.002)
    assert [slope_of(steep, reach) for reach in steep.reaches] == pytest.approx([0.002, 0.002, SLOPE])
    assert steep.nodes["N2"] == forked.nodes["N2"]
    with pytest.raises(InputError, match="more than zero"):
        set_slope(forked, ("R1",), -0.001)


def test_all_upstream_and_downstream(forked):
    assert names(all_beyond(forked, [Ref("nodes", "N4")], upstream=True)) == {
        *("N1", "N3", "N4", "R1", "R3", "Outfall 1")
    }
    assert names(all_beyond(forked, [Ref("outfalls", "Outfall 1")], upstream=False)) == {
        *("Outfall 1", "N4", "R2", "C1", "N2")
    }


def test_paths_and_the_order_down_the_river(forked):
    assert path_through(forked, ["R2", "R3"]) == ("R3", "R2")
    assert path_through(forked, ["R1", "R3"]) == ()
    assert [ref.id for ref in in_river_order(forked)] == [
        *("N1", "R1", "Outfall 1", "N3", "R3", "N4", "R2", "C1", "N2")
    ]


def test_a_backdrop_is_scaled_with_or_without_the_river(single):
    project = single.changed(backdrop=Backdrop(image="", x=-100.0, y=100.0, pixel_m=10.0))
    alone, both = (scale_backdrop(project, at(single, "N1").point, 2, with_river=it) for it in (False, True))
    assert (alone.backdrop.x, alone.backdrop.y, alone.backdrop.pixel_m) == (-200, 200, 20)
    assert (alone.reaches["R1"].length_m, both.reaches["R1"].length_m) == (40_000, 80_000)
