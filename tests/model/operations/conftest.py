import pytest

from tests.model.operations.rivers import draw, on
from wla_model.project.operations.defaults import new_project
from wla_model.project.operations.placing import place


@pytest.fixture
def single():
    """R1 runs 40 km east from N1 to N2, with Outfall 1 at 10 km and C1 at 30 km."""
    project = draw(new_project(), (0, 0), (40_000, 0))
    return place(place(project, "outfalls", "R1", 0.25), "checkpoints", "R1", 0.75)


@pytest.fixture
def forked(single):
    """R3 comes 15 km south from N3, and joins at N4, which parts R1 from R2 at 20 km."""
    return draw(single, (20_000, 15_000), on(single, "R1", 0.5))
