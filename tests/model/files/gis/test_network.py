"""From lines to a network that simulates."""

import math
import random

import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.ebro import GIS
from tests.support.maps import BROOK, ORIGIN, STEM, ends, length_of, save, save_geojson
from wla_model.files.importing import import_files
from wla_model.project.checks import check
from wla_model.project.operations.defaults import rough_flows
from wla_model.project.operations.topology import is_outlet
from wla_model.project.problems import InputError
from wla_model.project.updates import set_value
from wla_model.quality.river import simulate

FORK = {((0, 0), (5000, 0)), ((2000, 4000), (5000, 0)), ((5000, 0), (10_000, 0))}
RUNOFF = 0.025 * 12 / 365.25 / 86400  # m/s
ISLAND = [
    [(0, 0), (1000, 0)],
    [(1000, 0), (2000, 0)],
    [(1000, 0), (1200, 3000)],
    [(1200, 3000), (2000, 0)],
    [(2000, 0), (3000, 0)],
]


@pytest.fixture
def river(tmp_path):
    def river(lines, answers=None, **columns):
        path = save(tmp_path / "river.shp", lines, **columns)
        return import_files([path], answers=answers).project

    return river


def at(x, y):
    return f"{ORIGIN[0] + x},{ORIGIN[1] + y}"


def outflows(project):
    flows = rough_flows(project)
    return {it.id: flows[it.id] + (it.diffuse.flow_m3s if it.diffuse else 0) for it in project.reaches}


def errors(project):
    return [problem for problem in check(project) if problem.severity == "error"]


@pytest.mark.skipif(not GIS.exists(), reason="the public data are absent")
@pytest.mark.parametrize(
    ("name", "km", "reaches", "outlets"),
    [
        ("walker.gpkg", 136.5, 62, 1),
        ("new_hope.gpkg", 577.4, 746, 1),
        ("river_cam.geojson", 102.0, 77, None),
        ("vancouver_waterways.geojson", 127.0, None, None),
        ("DN2_Coastal_strahler1z_stream_vf.shp", 255.2, 304, None),
        ("Ebro_rivers.shp", 21_058, 5021, 4),
    ],
)
def test_real_rivers_have_their_lengths_and_simulate(name, km, reaches, outlets):
    project = import_files([GIS / name]).project
    assert length_of(project) == pytest.approx(1000 * km, rel=0.01)
    assert reaches in (None, len(project.reaches))
    assert outlets in (None, sum(is_outlet(project, node) for node in project.nodes.ids))
    flow = simulate(project).values["flow_m3s"].max()
    if name == "new_hope.gpkg":  # Its 83 braids count no area twice.
        assert sum(len(project.leaving(node)) > 1 for node in project.nodes.ids) == 83
        assert flow == pytest.approx(RUNOFF * max(it.drainage_m2 or 0 for it in project.reaches), rel=1e-3)
    if name == "Ebro_rivers.shp":
        assert flow == pytest.approx(656.69, rel=1e-3)


@pytest.mark.parametrize("lines", [[STEM, BROOK], [STEM, BROOK[::-1]], [STEM[::-1], BROOK[::-1]]])
def test_a_line_is_split_where_another_ends_and_all_run_to_the_mouth(river, lines):
    assert set(ends(river(lines))) == FORK


def test_gaps_close_within_the_tolerance_only(river):
    lines = [STEM, [(2000, 4000), (5000, 8)]]
    assert len(river(lines).reaches) == 2
    assert set(ends(river(lines, {"snap_m": "30 ft"}))) == FORK


def test_a_side_channel_with_two_loose_ends_stays_a_braid(river):
    project = river([STEM, [(3000, 2), (4000, 900), (6000, -2)]])
    assert sorted(reach.split_fraction or 0 for reach in project.reaches) == [0, 0, 0.5, 0.5]


@pytest.mark.parametrize("turned", [(), (1,), (2,), (3,), (2, 3), (1, 2, 3)])
def test_an_island_keeps_both_arms_however_they_are_drawn(river, turned):
    lines = [line[::-1] if number in turned else line for number, line in enumerate(ISLAND)]
    assert set(ends(river(lines))) == set(map(tuple, ISLAND))


def test_heights_areas_and_the_user_can_each_name_the_outlet(river):
    rising = shapely.LineString([(0, 0, 5), (900, 0, 7)]), shapely.LineString([(2000, 0, 9), (900, 0, 7)])
    project = river(rising)
    assert set(ends(project)) == {((2000, 0), (900, 0)), ((900, 0), (0, 0))}
    assert [node.bed_m for node in project.nodes] == [9, 7, 5]
    assert ((1000, 0), (0, 0)) in ends(river(ISLAND[:2], drain_km2=[9, 4]))
    assert ((5000, 0), (2000, 4000)) in ends(river([STEM, BROOK], {"outlet": at(2100, 3900)}))
    assert ((5000, 0), (2000, 4000)) in ends(river([STEM, BROOK[::-1]], {"directions": "drawn"}))


def test_the_files_topology_rules_over_gaps_and_drawn_directions(river):
    lines = [[(0, 0), (4900, 0)], BROOK[::-1], [(5000, 0), (10_000, 0)]]
    assert set(ends(river(lines, HYRIV_ID=[7, 8, 9], NEXT_DOWN=[9, 9, 0]))) == FORK
    assert set(ends(river(lines, from_node=["a", "b", "c"], to_node=["c", "c", "d"]))) == FORK


def test_a_cycle_in_the_topology_is_broken(river):
    project = river(ISLAND, FromNode=[1, 2, 4, 3, 3], ToNode=[2, 3, 2, 4, 5])
    assert set(ends(project)) == set(map(tuple, ISLAND))


def test_a_multipart_feature_shares_out_its_length_and_keeps_its_area_for_its_end(river):
    parts = shapely.MultiLineString([[(1000, 0), (4000, 0)], [(0, 0), (1000, 0)]])
    columns = {"length_mi": [4.0, 1.0], "TotDASqKM": [50.0, 60.0], "FromNode": [1, 2], "ToNode": [2, 3]}
    reaches = list(river([parts, [(4000, 0), (5000, 0)]], **columns).reaches)
    assert [reach.length_m / 1609.344 for reach in reaches] == pytest.approx([1, 3, 1], rel=1e-5)
    assert [reach.drainage_m2 for reach in reaches] == [None, 50e6, 60e6]
    assert [reach.to_node for reach in reaches[:2]] == [reach.from_node for reach in reaches[1:]]


def test_keeping_a_piece_or_what_is_above_a_point(river):
    lines = [STEM, BROOK, [(0, 9000), (700, 9000)]]
    assert set(ends(river(lines, {"piece": "largest"}))) == FORK
    assert set(ends(river(lines, {"piece": at(0, 8000)}))) == {tuple(lines[2])}
    assert length_of(river(lines, {"above": at(6000, 50)})) == pytest.approx(11_000, rel=1e-3)
    assert set(ends(river(lines, {"above": at(1000, 0)}))) == {((0, 0), (1000, 0))}
    with pytest.raises(InputError, match="X,Y"):
        river(lines, {"above": "nan,1"})


def test_merging_keeps_the_length_and_the_water(river):
    lines = [STEM, BROOK, [(4000, -3000), (5040, 0)], [(10_000, 0), (10_050, 0)], [(-150, 0), (0, 0)]]
    whole, merged = river(lines), river(lines, {"merge_m": "200"})
    assert (len(whole.reaches), len(merged.reaches)) == (7, 4)
    assert length_of(merged) == pytest.approx(length_of(whole), abs=0.05)
    assert max(outflows(merged).values()) == pytest.approx(max(outflows(whole).values()))


def test_flows_follow_a_column_in_its_unit_and_channels_the_mean_flow(river):
    answers = {"reaches.flow": "q_low:L/s", "flow_share": "25%"}
    project = river(ISLAND, answers, q_low=[4000, 3000, 1000, 900, 16_000], name=list("abcde"))
    assert outflows(project) == pytest.approx({"a": 1, "b": 0.75, "c": 0.25, "d": 0.225, "e": 4})
    channel = project.reaches["a"].channel
    depth = channel.depth_coefficient * 4**channel.depth_exponent
    velocity = channel.velocity_coefficient * 4**channel.velocity_exponent
    assert (depth, 4 / depth / velocity) == pytest.approx((0.27 * 4**0.39, 7.2 * 2), rel=5e-3)


def test_a_braid_counts_its_area_once_and_the_minor_arm_takes_a_tenth(river):
    columns = {"TotDASqKM": [100, 101, 102, 105, 110], "Divergence": [0, 1, 2, 0, 0], "name": list("abcde")}
    areas = {name: flow / RUNOFF / 1e6 for name, flow in outflows(river(ISLAND, **columns)).items()}
    assert areas == pytest.approx({"a": 100, "b": 91, "c": 12, "d": 15, "e": 110})


def test_text_in_a_column_of_numbers_is_named(river):
    with pytest.raises(InputError, match="feature 2, column 'flow': 'dry' is not a number"):
        river([STEM, BROOK], flow=["1,5", "dry"])


def test_estimates_give_one_warning_until_values_are_typed(river):
    project = river([STEM])
    assert [problem.code for problem in check(project)] == ["estimated"]
    node, reach = project.nodes["N1"].ref, project.reaches["R1"].ref
    project = set_value(project, node, ("inflow", "quality", "bod"), 3.0)
    project = set_value(project, reach, ("channel", "depth_coefficient"), 0.5)
    assert [it.message[:38] for it in check(project)] == ["Estimates stand for 1 of the flows. En"]
    assert not check(set_value(project, node, ("inflow", "flow_m3s"), 2.0))


def plain(folder, lines, **answers):
    shapes = [{"type": "LineString", "coordinates": line} for line in lines]
    return import_files([save_geojson(folder / "a.geojson", shapes)], answers={"crs": "m"} | answers).project


_POINTS = st.tuples(*[st.sampled_from([0, 3, 100, 200, 204, 300])] * 2)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.lists(st.lists(_POINTS, min_size=2, max_size=3), min_size=1, max_size=10),
    st.sampled_from(["automatic", "drawn"]),
    st.sampled_from(["0", "150"]),
    st.sampled_from([{}, {"above": "100,150"}, {"above": "0,0"}, {"outlet": "0,0"}]),
)
def test_any_tangle_gives_a_sound_network(tmp_path_factory, lines, directions, merge_m, more):
    lines = [[(-500, 0), (0, 0)], *lines]
    project = plain(tmp_path_factory.getbasetemp(), lines, directions=directions, merge_m=merge_m, **more)
    assert not errors(project)
    assert min(rough_flows(project).values()) > 0


@pytest.mark.parametrize("share_turned", [0.2, 0.5, 1.0])
def test_a_tree_in_mixed_directions_finds_its_mouth(tmp_path, share_turned):
    chance, lines = random.Random(3), []

    def grow(foot, bearing, size):
        top = (round(foot[0] + size * math.cos(bearing)), round(foot[1] + size * math.sin(bearing)))
        lines.append([top, foot])
        for side in (-1, 1) if size > 500 else ():
            grow(top, bearing + side * chance.uniform(0.3, 0.7), size * 0.6)

    grow((0, 0), 1.0, 5000)
    project = plain(tmp_path, [line[::-1] if chance.random() < share_turned else line for line in lines])
    assert [(node.x, node.y) for node in project.nodes if is_outlet(project, node.id)] == [(0, 0)]
