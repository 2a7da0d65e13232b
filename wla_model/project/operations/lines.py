"""Cutting drawn lines, and finding places on them."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from wla_model.project.geometry import Point, line_length, point_along


class Foot(NamedTuple):
    """The point of a line that is nearest to another."""

    gap: float
    share: float  # of the line's length
    point: Point
    segment: int


def foot_on(line: Sequence[Point], point: Point) -> Foot:
    """Where a line comes nearest to a point."""
    best, run = Foot(math.inf, 0.0, line[0], 0), 0.0
    for segment, (a, b) in enumerate(pairwise(line)):
        dx, dy = b[0] - a[0], b[1] - a[1]
        size = math.hypot(dx, dy)
        along = ((point[0] - a[0]) * dx + (point[1] - a[1]) * dy) / size / size if size else 0.0
        along = min(max(along, 0.0), 1.0)
        foot = (a[0] + along * dx, a[1] + along * dy)
        if (gap := math.dist(point, foot)) < best.gap:
            best = Foot(gap, run + along * size, foot, segment)
        run += size
    return best._replace(share=min(best.share / run, 1.0) if run else 0.5)


def stretch(line: Sequence[Point], start: float, end: float) -> list[Point]:
    """The part of a line between two shares of its length."""
    total, run, inner = line_length(line), 0.0, []
    for a, b in pairwise(line[:-1]):
        run += math.dist(a, b)
        if (start + 1e-9) * total < run < (end - 1e-9) * total:
            inner.append(b)
    return [point_along(line, start), *inner, point_along(line, end)]


def simplified(line: Sequence[Point], tolerance: float) -> list[Point]:
    """A line of fewer points, which strays no further than a tolerance (Douglas-Peucker)."""
    kept, spans = {0, len(line) - 1}, [(0, len(line) - 1)]
    while spans:
        first, last = spans.pop()
        gaps = ((foot_on((line[first], line[last]), line[n]).gap, n) for n in range(first + 1, last))
        gap, furthest = max(gaps, default=(0.0, first))
        if gap > tolerance:
            kept.add(furthest)
            spans += [(first, furthest), (furthest, last)]
    return [line[n] for n in sorted(kept)]
