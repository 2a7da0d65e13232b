import pytest

from tests.model.operations.rivers import draw
from wla_model.project.checks import check
from wla_model.project.elements import Node
from wla_model.project.operations.fixes import fix_for
from wla_model.project.operations.placing import place


def _changed(kind, name, **values):
    return lambda project: project.put(project.table(kind)[name].changed(**values))


def _copied(name, **values):
    return lambda project: project.put(project.reaches[name].changed(id="Other", **values))


FAULTS = {
    "beyond_reach": _changed("checkpoints", "C1", at_m=9e5),
    "cycle": _copied("R2", from_node="N2", to_node="N4"),
    "missing_bed": _changed("nodes", "N4", bed_m=None),
    "bed_rises": _changed("nodes", "N2", bed_m=500.0),
    "missing_inflow": _changed("nodes", "N3", inflow=None),
    "split": _copied("R2", split_fraction=1.0),
    "isolated_node": lambda project: project.put(Node(id="Alone", x=9e4)),
    "duplicate_name": lambda project: project.put(project.checkpoints["C1"].changed(id="c1")),
    "weir_without_pool": lambda project: place(project, "weirs", "R2", 0.5),
    "near_miss": lambda project: draw(project, (8000, -20_000), (8000, -50)),
}


@pytest.mark.parametrize("code", FAULTS)
def test_each_fix_leaves_a_river_without_problems(forked, code):
    faulty = FAULTS[code](forked)
    problem = next(problem for problem in check(faulty) if problem.code == code)
    assert check(fix_for(faulty, problem).apply(faulty)) == []


def test_no_fix_is_offered_for_what_is_gone(forked):
    (problem,) = check(FAULTS["isolated_node"](forked))
    assert fix_for(forked, problem) is None
