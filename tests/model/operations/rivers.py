"""Short ways to draw a river with the operations, and to look at it."""

from wla_model.project.checks import check
from wla_model.project.geometry import point_along, polyline
from wla_model.project.operations.drawing import Anchor, draw_reach
from wla_model.project.problems import Ref


def on(project, reach, share):
    return Anchor(point_along(polyline(project, project.reaches[reach]), share), Ref("reaches", reach))


def at(project, node):
    return Anchor((project.nodes[node].x, project.nodes[node].y), Ref("nodes", node))


def draw(project, start, end, bends=(), **options):
    start, end = (item if isinstance(item, Anchor) else Anchor(item) for item in (start, end))
    return draw_reach(project, start, end, bends, **options)


def ends(project, reach):
    return project.reaches[reach].from_node, project.reaches[reach].to_node


def errors(project):
    return [problem.message for problem in check(project) if problem.severity == "error"]


def where(project, item):
    reach = project.reaches[item.reach]
    return point_along(polyline(project, reach), item.at_m / reach.length_m)
