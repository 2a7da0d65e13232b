"""Where reaches and their elements lie on the canvas."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

from wla_model.project.elements import MAX_LENGTH, Reach
from wla_model.project.model import Project

Point = tuple[float, float]


def polyline(project: Project, reach: Reach) -> list[Point]:
    """The drawn line of a reach, from its upstream node to its downstream one."""
    start, end = project.nodes[reach.from_node], project.nodes[reach.to_node]
    return [(start.x, start.y), *reach.bends, (end.x, end.y)]


def line_length(line: Sequence[Point]) -> float:
    """The length of a drawn line."""
    return sum(math.dist(a, b) for a, b in pairwise(line))


def point_along(line: Sequence[Point], share: float) -> Point:
    """The point at a share, from 0 to 1, of a line's length."""
    left = max(share, 0.0) * line_length(line)
    for a, b in pairwise(line):
        step = math.dist(a, b)
        if step > 0 and left <= step:
            return a[0] + (b[0] - a[0]) * left / step, a[1] + (b[1] - a[1]) * left / step
        left -= step
    return line[-1]


def resized(project: Project, lengths: dict[str, float]) -> Project:
    """Give reaches new lengths. What stands on them keeps its share of the way."""
    changed = []
    for name, length in lengths.items():
        reach = project.reaches[name]
        if length != reach.length_m:
            scale = length / reach.length_m
            changed += [reach.changed(length_m=length)]
            changed += [item.changed(at_m=min(item.at_m * scale, length)) for item in project.placed_on(name)]  # type: ignore[misc]
    return project.put(*changed)


def follow_drawing(project: Project, reaches: Iterable[str]) -> Project:
    """Set the lengths of those of these reaches that follow the drawing."""
    following = (reach for name in reaches if (reach := project.reaches[name]).length_follows_drawing)
    drawn = {reach.id: line_length(polyline(project, reach)) for reach in following}
    return resized(
        project, {name: min(max(round(length, 1), 1.0), MAX_LENGTH) for name, length in drawn.items()}
    )
