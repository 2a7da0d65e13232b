"""Gaussian elimination on a grid's fixed pattern, for kernels that solve it over and over with other numbers."""

import heapq
import weakref
from typing import NamedTuple

import numpy as np

from wla_model.hydraulics.arrays import Floats, Indices
from wla_model.hydraulics.compiled import kernel
from wla_model.hydraulics.grid import Grid


class Pattern(NamedTuple):
    """The order of elimination. A matrix is a flat array: the diagonal by vertex, and then the other slots."""

    slots: int
    link_slots: Indices  # rows: of each link's (start, end) entry, and its (end, start) entry
    pivots: Indices
    first: Indices  # of each pivot's neighbours, and then the total
    neighbours: Indices
    in_row: Indices  # the slot of (pivot, neighbour)
    in_column: Indices  # the slot of (neighbour, pivot)
    updates: Indices  # for each pivot, the slot of each pair of its neighbours


_patterns: weakref.WeakKeyDictionary[Grid, Pattern] = weakref.WeakKeyDictionary()


def pattern_of(grid: Grid) -> Pattern:
    """The pattern that takes the vertex of fewest neighbours first, which fills in nothing on a tree."""
    if grid in _patterns:
        return _patterns[grid]
    slots = {(vertex, vertex): vertex for vertex in range(grid.vertices)}
    around: list[set[int]] = [set() for _ in range(grid.vertices)]

    def slot(row: int, column: int) -> int:
        if row != column:
            around[row].add(column)
        return slots.setdefault((row, column), len(slots))

    link_slots = [(slot(start, end), slot(end, start)) for start, end in grid.ends.T.tolist()]
    waiting = [(len(others), vertex) for vertex, others in enumerate(around)]
    heapq.heapify(waiting)
    done: dict[int, list[int]] = {}
    updates: list[int] = []
    while waiting:
        degree, pivot = heapq.heappop(waiting)
        if pivot not in done and degree == len(around[pivot]):
            done[pivot] = others = sorted(around[pivot])
            updates += [slot(row, column) for row in others for column in others]
            for other in others:
                around[other].discard(pivot)
                heapq.heappush(waiting, (len(around[other]), other))
    pairs = [(pivot, other) for pivot, others in done.items() for other in others]
    columns = (
        list(done),
        np.cumsum([0, *map(len, done.values())]),
        [other for _, other in pairs],
        [slots[pair] for pair in pairs],
        [slots[other, pivot] for pivot, other in pairs],
        updates,
    )
    arrays = (np.array(column, dtype=np.int64) for column in columns)
    _patterns[grid] = Pattern(len(slots), np.array(link_slots, dtype=np.int64).T, *arrays)
    return _patterns[grid]


@kernel
def eliminate(pattern: Pattern, matrix: Floats, values: Floats) -> None:
    """Solve in place: `values` comes as the right-hand side. The matrix, an M-matrix, is used up."""
    _, _, pivots, first, neighbours, in_row, in_column, updates = pattern
    update = 0
    for step in range(len(pivots)):
        pivot = pivots[step]
        for row in range(first[step], first[step + 1]):
            factor = matrix[in_column[row]] / matrix[pivot]
            values[neighbours[row]] -= factor * values[pivot]
            for column in range(first[step], first[step + 1]):
                matrix[updates[update]] -= factor * matrix[in_row[column]]
                update += 1
    for step in range(len(pivots) - 1, -1, -1):
        pivot = pivots[step]
        for column in range(first[step], first[step + 1]):
            values[pivot] -= matrix[in_row[column]] * values[neighbours[column]]
        values[pivot] /= matrix[pivot]
