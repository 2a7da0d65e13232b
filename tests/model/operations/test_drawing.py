import pytest

from tests.model.operations.rivers import at, draw, ends, errors, on, where
from wla_model.files.examples import load_example
from wla_model.project.operations.beds import slope_of
from wla_model.project.operations.defaults import SLOPE, as_backwater, new_project
from wla_model.project.operations.drawing import Anchor, runs_back
from wla_model.project.operations.lines import foot_on, simplified
from wla_model.project.operations.names import Namer
from wla_model.project.problems import InputError
from wla_model.project.updates import set_value
from wla_model.quality.river import River


def test_a_first_reach_simulates_at_once():
    project = draw(new_project(), (0, 0), (6000, 0), [(3000, 4000)])
    assert project.reaches["R1"].length_m == 10_000
    assert slope_of(project, project.reaches["R1"]) == pytest.approx(SLOPE)
    assert not River(project).simulate().violated().any()


def test_ending_on_a_reach_makes_a_confluence_and_keeps_places(single, forked):
    assert [ends(forked, name) for name in ("R1", "R2", "R3")] == [("N1", "N4"), ("N4", "N2"), ("N3", "N4")]
    for kind, name in (("outfalls", "Outfall 1"), ("checkpoints", "C1")):
        assert where(forked, forked.table(kind)[name]) == where(single, single.table(kind)[name])
    assert 0 < forked.nodes["N3"].inflow.flow_m3s < forked.nodes["N1"].inflow.flow_m3s
    assert not errors(forked)


def test_a_tributary_drawn_outwards_flows_inwards_unless_overruled(single):
    start, end = on(single, "R1", 0.5), Anchor((20_000, 9000))
    assert runs_back(single, start, end)
    inwards = draw(single, start, end, [(21_000, 3000), (22_000, 6000)])
    assert ends(inwards, "R3") == ("N4", "N3")
    assert inwards.reaches["R3"].bends == ((22_000, 6000), (21_000, 3000))
    outwards = draw(single, start, end, as_drawn=True)
    assert ends(outwards, "R3") == ("N3", "N4")
    assert not errors(inwards) + errors(outwards)


def test_extending_a_headwater_carries_its_inflow_and_channel_up(single):
    typed = set_value(single, single.nodes["N1"].ref, ("inflow", "flow_m3s"), 3.3)
    longer = draw(typed, at(typed, "N1"), (-9000, 0))
    assert ends(longer, "R2") == ("N3", "N1")
    assert (longer.nodes["N3"].inflow.flow_m3s, longer.nodes["N1"].inflow) == (3.3, None)
    assert longer.reaches["R2"].channel == typed.reaches["R1"].channel


@pytest.mark.parametrize("shares", [(0.4, 0.6), (0.6, 0.4)])
def test_a_side_channel_runs_downstream_whichever_way_it_is_drawn(single, shares):
    island = draw(single, *(on(single, "R1", share) for share in shares), [(20_000, 3000)])
    top, end = (island.nodes[name].x for name in ends(island, "R4"))
    assert (top, end) == pytest.approx((16_000, 24_000))
    assert not errors(island)


def test_a_side_channel_of_a_backwater_river_is_a_backwater_too(single):
    reach = single.reaches["R1"]
    for river in (single, single.put(reach.changed(channel=as_backwater(reach.channel)))):
        island = draw(river, on(river, "R1", 0.4), on(river, "R1", 0.6), [(20_000, 3000)])
        assert {one.channel.kind for one in island.reaches} == {river.reaches["R1"].channel.kind}
        assert not errors(island)


def test_a_tributary_joins_a_river_of_measured_channels():
    project = load_example("willamette")
    assert not errors(draw(project, (20_000, 60_000), on(project, "R3", 0.5)))


def test_what_cannot_be_a_reach_is_refused(single):
    with pytest.raises(InputError, match="at least a metre"):
        draw(single, (5, 5), (5, 5.5))
    with pytest.raises(InputError, match="same node"):
        draw(single, at(single, "N1"), at(single, "N1"), [(0, 900)])
    with pytest.raises(InputError, match="circle"):
        draw(single, at(single, "N2"), at(single, "N1"), [(0, 900)], as_drawn=True)


def test_new_names_differ_from_old_ones_in_more_than_case(single):
    namer = Namer(set_value(single, single.checkpoints["C1"].ref, ("id",), "r2"))
    assert [namer.new("reaches"), namer.like("R1"), namer.like("Mill"), namer.like("Mill")] == [
        *("R3", "R4", "Mill", "Mill 2")
    ]


def test_the_foot_of_a_point_on_a_line():
    assert foot_on([(0, 0), (10, 0), (10, 10)], (13, 5)) == (3, 0.75, (10, 5), 1)


def test_a_stroke_keeps_its_corners_and_loses_its_wobble():
    stroke = [(0, 0), (3, 0.2), (6, -0.2), (10, 0), (10.2, 5), (10, 10)]
    assert simplified(stroke, 0.5) == [(0, 0), (10, 0), (10, 10)]
