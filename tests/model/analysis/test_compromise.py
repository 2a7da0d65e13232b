import numpy as np

from wla_model.allocation.solution import FIGURES
from wla_model.analysis.compromise import landmarks

AXES = FIGURES["cost"], FIGURES["performance"]


def test_the_compromise_is_the_knee():
    front = np.array([[10, 0.2], [11, 0.6], [12, 0.9], [16, 0.95], [20, 1.0]])
    assert landmarks(front, AXES) == {"Least cost": 0, "Best performance": 4, "Compromise": 2}


def test_a_front_with_no_knee_has_its_middle_and_an_empty_one_nothing():
    assert landmarks(np.array([[0, 0], [3, 0.1], [6, 0.4], [10, 1.0]]), AXES)["Compromise"] == 2
    assert landmarks(np.empty((0, 2)), AXES) == {}
