import random
from itertools import combinations, pairwise

import pytest

from tests.model.operations.rivers import draw, on
from wla_model.project.geometry import polyline
from wla_model.project.operations.defaults import new_project
from wla_model.project.operations.layout import lay_out


def _side(a, b, point):
    return (b[0] - a[0]) * (point[1] - a[1]) - (b[1] - a[1]) * (point[0] - a[0])


def _cross(one, other):
    return all(_side(*p, q[0]) * _side(*p, q[1]) < -1 for p, q in ((one, other), (other, one)))


@pytest.mark.parametrize("seed", range(8))
def test_a_tangled_tree_is_laid_out_without_crossings_or_changed_inputs(seed):
    dice, project = random.Random(seed), draw(new_project(), (0, 0), (90_000, 0))
    for _ in range(15):
        mouth = on(project, dice.choice(list(project.reaches.ids)), dice.uniform(0.2, 0.8))
        project = draw(project, (dice.uniform(0, 9e4), dice.uniform(-3e4, 3e4)), mouth)
    tidy = lay_out(project)
    assert tidy.inputs_hash() == project.inputs_hash()
    assert len({(node.x, node.y) for node in tidy.nodes}) == len(tidy.nodes)
    segments = [segment for reach in tidy.reaches for segment in pairwise(polyline(tidy, reach))]
    assert all(a[0] <= b[0] for a, b in segments)
    assert not [pair for pair in combinations(segments, 2) if _cross(*pair)]


def test_the_two_sides_of_an_island_are_drawn_apart(single):
    tidy = lay_out(draw(single, on(single, "R1", 0.4), on(single, "R1", 0.6), [(20_000, 3000)]))
    lines = [polyline(tidy, reach) for reach in tidy.leaving("N3")]
    assert len({max(abs(y) for _, y in line) for line in lines}) == 2


def test_an_empty_project_stays_as_it_is():
    assert lay_out(new_project()) == new_project()
