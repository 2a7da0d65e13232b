import numpy as np

from wla_model.allocation.solution import FIGURES
from wla_model.analysis.compromise import knee, landmarks, weighted, within

AXES = FIGURES["cost"], FIGURES["performance"]


def test_the_compromise_is_the_knee():
    front = np.array([[10, 0.2], [11, 0.6], [12, 0.9], [16, 0.95], [20, 1.0]])
    assert landmarks(front, AXES) == {"Least cost": 0, "Best performance": 4, "Compromise": 2}


def test_a_front_with_no_knee_has_its_middle_and_an_empty_one_nothing():
    assert landmarks(np.array([[0, 0], [3, 0.1], [6, 0.4], [10, 1.0]]), AXES)["Compromise"] == 2
    assert landmarks(np.empty((0, 2)), AXES) == {}


def test_weights_reach_every_point_of_a_hollow_front():
    """On the circle x² + y² = 1, the least of max(a x, b y) is where y / x = a / b."""
    angles = np.linspace(0, np.pi / 2, 91)
    front = np.column_stack([np.cos(angles), -np.sin(angles)])
    axes = FIGURES["cost"], FIGURES["performance"]
    assert [weighted(front, axes, (np.sin(angle), np.cos(angle))) for angle in angles] == list(range(91))
    assert knee(front, axes) == 45


def test_a_limit_may_be_open_at_one_end():
    columns = {"cost": np.array([1.0, 2.0, 3.0]), "performance": np.array([0.1, 0.5, 0.9])}
    ranges = {"cost": (-np.inf, 2.0), "performance": (0.5, np.inf), "wqi": (0.0, 0.0)}
    assert within(columns, ranges, 3).tolist() == [False, True, False]
