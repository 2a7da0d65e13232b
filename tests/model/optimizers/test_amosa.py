from collections import deque

import numpy as np
import pytest
from scipy.cluster.hierarchy import fcluster, linkage

from tests.support.searches import Textbook, sphere_points
from wla_model.optimizers.amosa import amosa, temperatures
from wla_model.optimizers.annealing import decide, domination, empty_archive, offer
from wla_model.optimizers.clustering import representatives
from wla_model.optimizers.pareto import hypervolume
from wla_model.project.methods import AmosaSettings


def final(problem, seed=1, **settings):
    return deque(amosa(problem, AmosaSettings(**{"moves": 300} | settings), seed), maxlen=1)[0].objectives


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_zdt1_reaches_98_percent_of_the_true_hypervolume(seed):
    assert hypervolume(final(Textbook("zdt1"), seed), np.zeros(2), np.ones(2)) >= 0.98 * 2 / 3


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_dtlz2_reaches_95_percent_of_a_reference_set_of_its_size(seed):
    reference = sphere_points(13)
    front = final(Textbook("dtlz2"), seed, hard_limit=len(reference))
    assert len(front) == len(reference)
    assert hypervolume(front, np.zeros(3), np.ones(3)) >= 0.95 * hypervolume(
        reference, np.zeros(3), np.ones(3)
    )


def test_a_constraint_is_kept_from_an_infeasible_start():
    front = final(Textbook("zdt1", least=0.999), moves=100, soft_limit=6, hard_limit=5)
    assert front[:, 0].min() >= 0.999
    assert front[:, 1].max() < 0.05


def test_the_schedule_cools_from_the_first_temperature_to_the_last():
    settings = AmosaSettings(first_temperature=8, last_temperature=1, cooling=0.5)
    assert temperatures(settings).tolist() == [8, 4, 2, 1]


def after(current, new, chance, temperature=0.1):
    """The current point and the archive after a move. Both objectives range from 0 to 10."""
    archive = empty_archive(1, 2, 10, 20)
    for point in ((0, 10), (2, 4), (4, 2), (10, 0)):
        offer(archive, np.zeros(1), np.array([*point, 0.0]))
    archive.scores[-1, :2] = current
    decide(archive, np.zeros(1), np.array([*new, 0.0]), temperature, chance)
    return tuple(archive.scores[-1, :2]), {tuple(row) for row in archive.scores[: archive.size[0], :2]}


@pytest.mark.parametrize(
    ("current", "new", "probability", "taken", "otherwise"),
    [
        ((5, 5), (6, 8), 1 / (1 + np.exp((0.16 + 0.12 + 0.03) / 3 / 0.1)), (6, 8), (5, 5)),
        ((9, 3), (6, 8), 1 / (1 + np.exp((0.16 + 0.12) / 2 / 0.1)), (6, 8), (9, 3)),
        ((9, 9), (6, 8), 1 / (1 + np.exp(-0.12)), (4, 2), (6, 8)),
    ],
    ids=["case 1", "case 2a", "case 3a"],
)
def test_a_dominated_point_is_taken_with_the_probability_of_its_case(
    current, new, probability, taken, otherwise
):
    assert after(current, new, probability - 1e-9) == (taken, {(0, 10), (2, 4), (4, 2), (10, 0)})
    assert after(current, new, probability + 1e-9)[0] == otherwise


@pytest.mark.parametrize("current", [(9, 0.5), (9, 9)], ids=["case 2", "case 3"])
def test_a_point_that_nothing_dominates_is_always_taken_and_archived(current):
    assert after(current, (3, 3), 0.999) == ((3, 3), {(0, 10), (2, 4), (3, 3), (4, 2), (10, 0)})
    assert after(current, (1, 1), 0.999) == ((1, 1), {(0, 10), (1, 1), (10, 0)})


def test_the_amount_of_domination_leaves_out_equal_objectives():
    seen = np.array([[0.0, 0, 0, 0], [10, 4, 2, 5]])
    assert domination(np.array([1.0, 1, 1, 0]), np.array([6.0, 1, 1.5, 0]), seen) == pytest.approx(0.5 * 0.25)
    assert domination(np.array([1.0, 1, 1, 0]), np.array([0.0, 0, 0, 2]), seen) == pytest.approx(0.4)


@pytest.mark.parametrize("seed", range(5))
def test_clustering_keeps_one_of_each_of_scipys_clusters_and_the_extremes(seed):
    points = np.abs(np.random.default_rng(seed).normal(size=(80, 3)))
    points = np.vstack([points / np.linalg.norm(points, axis=1, keepdims=True), 1 - 1.01 * np.eye(3)]) * [
        1,
        50,
        0.1,
    ]
    chosen = representatives(points, 25)
    clusters = fcluster(linkage(points / np.ptp(points, axis=0), "complete"), 25, "maxclust")
    assert sorted(clusters[chosen]) == list(range(1, 26))
    assert chosen[points.argmin(axis=0)].all()
