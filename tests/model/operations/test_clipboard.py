import pytest

from tests.model.operations.rivers import errors, on
from wla_model.project.constituents import Substance
from wla_model.project.operations.clipboard import copy, paste
from wla_model.project.operations.defaults import new_project
from wla_model.project.operations.drawing import Anchor
from wla_model.project.problems import InputError, Ref
from wla_model.project.updates import set_value

OUTFALL, FAR = Ref("outfalls", "Outfall 1"), Anchor((0, -50_000))


def test_a_reach_brings_its_nodes_and_what_stands_on_it(forked):
    pasted = paste(forked, copy(forked, [Ref("reaches", "R2")]), FAR)
    assert [item.id for item in pasted.placed_on("R4")] == ["C2"]
    top = pasted.nodes[pasted.reaches["R4"].from_node]
    assert (top.x, top.y) == (-10_000, -50_000)
    assert not errors(pasted)


def test_an_outfall_goes_onto_the_reach_pointed_at(forked):
    pasted = paste(forked, copy(forked, [OUTFALL]), on(forked, "R3", 0.4))
    assert pasted.outfalls["Outfall 2"] == forked.get(OUTFALL).changed(
        id="Outfall 2", reach="R3", at_m=6000.0
    )
    with pytest.raises(InputError, match="needs a reach to stand on"):
        paste(new_project(), copy(forked, [OUTFALL]), FAR)


def test_substances_travel_to_another_project(single):
    dyed = set_value(single.put(Substance(id="dye")), OUTFALL, ("quality", "dye"), 4.0)
    pasted = paste(new_project(), copy(dyed, [Ref("reaches", "R1")]), FAR)
    assert list(pasted.substances.ids) == ["dye"]
    assert not errors(pasted)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "no part of a river"),
        ("1\t2\n3\t4", "no part of a river"),
        ("[" * 100_000, "no part of a river"),
        ('{"river_wla_clipboard": 2}', "another version"),
        ('{"river_wla_clipboard": 1, "nodes": [{"id": "A", "x": "far"}]}', "Node 'A': x must be a number"),
    ],
    ids=["empty", "cells", "nested", "newer", "damaged"],
)
def test_other_text_is_refused(single, text, reason):
    with pytest.raises(InputError, match=reason):
        paste(single, text, FAR)
