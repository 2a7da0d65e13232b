"""Moving and reshaping. Lengths that follow the drawing follow."""

from collections.abc import Iterable, Sequence

from wla_model.project.geometry import Point, follow_drawing
from wla_model.project.model import Project
from wla_model.project.operations.topology import ends_of, touching
from wla_model.project.problems import InputError, Ref


def move(project: Project, refs: Iterable[Ref], dx: float, dy: float) -> Project:
    """Move nodes, and reaches with their nodes. A reach whose two ends move keeps its shape."""
    refs = list(refs)
    nodes = dict.fromkeys(ref.id for ref in refs if ref.kind == "nodes")
    nodes |= dict.fromkeys(ends_of(project.reaches[ref.id] for ref in refs if ref.kind == "reaches"))
    reaches = {reach.id: reach for node in nodes for reach in touching(project, node)}
    whole = {name for name, reach in reaches.items() if reach.from_node in nodes and reach.to_node in nodes}
    project = project.put(
        *(node.changed(x=node.x + dx, y=node.y + dy) for node in map(project.nodes.__getitem__, nodes)),
        *(
            reach.changed(bends=[(x + dx, y + dy) for x, y in reach.bends])
            for name, reach in reaches.items()
            if name in whole and reach.bends
        ),
    )
    return follow_drawing(project, (name for name in reaches if name not in whole))


def reshape(project: Project, reach: str, bends: Sequence[Point]) -> Project:
    """Give a reach other bends."""
    return follow_drawing(project.put(project.reaches[reach].changed(bends=bends)), [reach])


def change_backdrop(project: Project, **values: float) -> Project:
    """Give the backdrop another place, size or opacity."""
    if project.backdrop is None:
        raise InputError("There is no backdrop.")
    return project.model_copy(update={"backdrop": project.backdrop.changed(**values)})


def scale_backdrop(project: Project, about: Point, factor: float, *, with_river: bool) -> Project:
    """Enlarge the backdrop about a point, and with it a river that was traced from it."""
    if project.backdrop is None:
        raise InputError("There is no backdrop.")
    if not factor > 0:
        raise InputError("The distance must be more than zero.")

    def scaled(x: float, y: float) -> Point:
        return about[0] + (x - about[0]) * factor, about[1] + (y - about[1]) * factor

    x, y = scaled(project.backdrop.x, project.backdrop.y)
    project = change_backdrop(project, x=x, y=y, pixel_m=project.backdrop.pixel_m * factor)
    if not with_river:
        return project
    project = project.put(
        *(node.changed(**dict(zip("xy", scaled(node.x, node.y), strict=True))) for node in project.nodes),
        *(reach.changed(bends=[scaled(*bend) for bend in reach.bends]) for reach in project.reaches),
    )
    return follow_drawing(project, project.reaches.ids)
