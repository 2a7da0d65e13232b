import networkx as nx
import pytest

from tests.support.rivers import MEASURED, build, inflow, placed, reach, single, trapezoid
from wla_model import InputError, Node, Scenario, check, load_example, to_graph
from wla_model.project.graph import main_stem
from wla_model.project.problems import Ref
from wla_model.project.scenarios import combined
from wla_model.project.updates import drop_constituent, rename, set_value


def grown(*reaches, **nodes):
    project = single()
    added = [Node(id=name, **fields) for name, fields in nodes.items()]
    return build(
        **dict(project) | {"nodes": [*project.nodes, *added], "reaches": [*project.reaches, *reaches]}
    )


@pytest.mark.parametrize(
    ("project", "severity", "code", "element"),
    [
        (grown(reach("Back", "end", "top", 9, MEASURED)), "error", "cycle", None),
        (grown(reach("Dry", "n", "end", 9, MEASURED), n={"y": 9e4}), "error", "missing_inflow", "n"),
        (single(channel=trapezoid(9, kind="uniform"), fall=-1.0), "error", "bed_rises", "R"),
        (single(channel=trapezoid(9), fall=-1.0, depth=4), "warning", "bed_rises", "R"),
        (single(channel=trapezoid(9), fall=None), "error", "missing_bed", "R"),
        (single(checkpoints=[placed("C", 2e5)]), "error", "beyond_reach", "C"),
        (single(checkpoints=[placed("Mill", 1), placed("mill ", 2)]), "warning", "duplicate_name", "mill "),
        (grown(n={}), "warning", "isolated_node", "n"),
        (
            grown(
                reach("Side", "a", "b", 9, MEASURED),
                a={"x": 5e4, "y": 2e4, "inflow": inflow(1)},
                b={"x": 5e4, "y": 90},
            ),
            "warning",
            "near_miss",
            "b",
        ),
    ],
)
def test_each_problem_is_found_with_its_element(project, severity, code, element):
    found = [item for item in check(project) if item.code == code]
    assert [item.severity for item in found] == [severity]
    assert element in (None, found[0].element)


def test_the_graph_keeps_both_sides_of_an_island():
    graph = to_graph(load_example("weir-island"))
    assert isinstance(graph, nx.MultiDiGraph)
    assert set(graph["Head of island"]["Tail of island"]) == {"North arm", "South arm"}


def test_scenarios_follow_a_nodes_name_and_forget_a_node_that_goes():
    project = load_example("five-reach")
    renamed = rename(project, Ref("nodes", "Source 1"), "Spring")
    assert not check(renamed)
    assert renamed.under(next(iter(renamed.scenarios))).nodes["Spring"].inflow.flow_m3s == 10
    assert all("Outlet" not in item.nodes for item in project.put(remove=[Ref("nodes", "Outlet")]).scenarios)


def test_a_scenario_changes_only_what_it_names():
    changes = {"top": {"inflow": {"quality": {"bod5": 10}}}, "end": {"depth_m": 3}}
    project = single().under(Scenario(id="S", probability=1, conditions={"wind_m_s": 2}, nodes=changes))
    top = project.nodes["top"].inflow
    assert (top.flow_m3s, top.concentration("bod"), top.quality["do"]) == (10, 14.6, 8)
    assert (
        project.nodes["end"].depth_m,
        project.conditions.wind_m_s,
        project.conditions.do_saturation_mg_l,
    ) == (3, 2, 9)


def test_the_product_of_flows_and_temperatures_multiplies_and_checks_the_probabilities():
    flows = [
        Scenario(id=f"Q{flow}", probability=0.3333, nodes={"top": {"inflow": {"flow_m3s": flow}}})
        for flow in (1, 2, 3)
    ]
    warm = [
        Scenario(id=f"T{t}", probability=p, conditions={"temperature_c": t})
        for t, p in ((10, 0.25), (20, 0.75))
    ]
    product = combined(flows, warm)
    assert [item.probability for item in product] == pytest.approx([1 / 12] * 3 + [1 / 4] * 3)
    assert (product[4].id, product[4].conditions.temperature_c, product[4].nodes) == (
        "Q2, T20",
        20,
        flows[1].nodes,
    )
    with pytest.raises(InputError, match=r"The temperature set: .* 25%"):
        combined(flows, warm[:1])


def test_dropping_a_constituent_reaches_plants_limits_and_scenarios():
    assert "nh4" not in drop_constituent(load_example("weir-island"), "nh4").constituents()
    assert "'bod'" not in repr(drop_constituent(load_example("five-reach"), "bod"))


def test_the_hash_follows_what_a_study_depends_on_and_nothing_else():
    project = load_example("five-reach")
    robust, other = project.studies["A"], load_example("mill-creek").studies["cost-equity"]
    moved = set_value(project, Ref("nodes", "J1"), ("x",), 1.0).changed(name="Other", notes="")
    assert moved.inputs_hash(robust) == project.inputs_hash(robust.changed(id="Z"))
    fewer = project.changed(scenarios=list(project.scenarios)[:1])
    assert fewer.inputs_hash(other) == project.inputs_hash(other)
    changed = fewer, set_value(project, Ref("outfalls", "LP1"), ("flow_m3s",), 0.3), project.changed(rates={})
    assert len({item.inputs_hash(robust) for item in (project, *changed)}) == 4


def test_the_main_stem_is_the_longest_way_but_for_side_arms():
    assert main_stem(load_example("mill-creek")) == ("Upper creek", "Lower creek")
    assert main_stem(load_example("karoon")) == ("Upper", "Middle", "Ahvaz")
