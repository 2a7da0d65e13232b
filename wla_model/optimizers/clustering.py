"""Thins an archive of solutions by clustering."""

import numpy as np

from wla_model.hydraulics.arrays import Flags, Floats, Indices
from wla_model.hydraulics.compiled import kernel


@kernel
def _clusters(apart: Floats, count: int) -> Indices:
    """Complete linkage: join the two clusters whose farthest members are nearest, until so many are left."""
    size, linkage = len(apart), apart.copy()
    owner, nearest = np.arange(size), np.zeros(size, dtype=np.int64)
    for point in range(size):
        linkage[point, point] = np.inf
        nearest[point] = np.argmin(linkage[point])
    for _ in range(size - count):
        kept = 0
        for point in range(size):
            if linkage[point, nearest[point]] < linkage[kept, nearest[kept]]:
                kept = point
        gone = nearest[kept]
        for point in range(size):
            linkage[kept, point] = linkage[point, kept] = max(linkage[kept, point], linkage[gone, point])
            linkage[gone, point] = linkage[point, gone] = np.inf
            if owner[point] == gone:
                owner[point] = kept
        for point in range(size):
            if owner[point] == point and nearest[point] in (kept, gone):
                nearest[point] = np.argmin(linkage[point])
    return owner


@kernel
def representatives(objectives: Floats, count: int) -> Flags:
    """Which rows stand for so many clusters: the best in an objective, else the nearest to dominating its fellows.

    The member nearest to the centre, which Bandyopadhyay et al. keep, may well be the worst of its cluster.
    """
    size, width = objectives.shape
    apart, behind, rank = np.zeros((size, size)), np.zeros((size, size)), np.zeros(size)
    for column in range(width):
        values = objectives[:, column] / max(
            objectives[:, column].max() - objectives[:, column].min(), 1e-300
        )
        for point in range(size):
            for other in range(size):
                apart[point, other] += (values[point] - values[other]) ** 2
                behind[point, other] = max(behind[point, other], values[point] - values[other])
        rank[np.argmin(values)] -= 1e3
    owner = _clusters(apart, count)
    for point in range(size):
        for other in range(size):
            if owner[other] == owner[point]:
                rank[point] += behind[point, other] / size
    best = np.arange(size)
    for point in range(size):
        if rank[point] < rank[best[owner[point]]]:
            best[owner[point]] = point
    chosen = np.zeros(size, dtype=np.bool_)
    for point in range(size):
        chosen[best[owner[point]]] = True
    return chosen
