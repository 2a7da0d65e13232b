"""Placing outfalls, checkpoints, withdrawals and weirs on reaches."""

from collections.abc import Sequence

from wla_model.project.elements import Checkpoint, Reach
from wla_model.project.model import Project
from wla_model.project.operations.defaults import new_placed
from wla_model.project.operations.names import Namer
from wla_model.project.problems import InputError, Ref

MOST_CHECKPOINTS = 2000


def position(reach: Reach, share: float) -> float:
    """The distance at a share of a reach, to the metre unless the reach is very short."""
    return min(max(round(share * reach.length_m, 0 if reach.length_m > 500 else 2), 0.0), reach.length_m)


def place(project: Project, kind: str, reach: str, share: float) -> Project:
    """Add an element with sensible values, last in its table, at a share of a reach's length."""
    at_m = position(project.reaches[reach], share)
    return project.put(new_placed(project, kind, Namer(project).new(kind), reach, at_m))


def slide(project: Project, ref: Ref, reach: str, share: float) -> Project:
    """Move a placed element to a share of its own reach, or of another."""
    return project.put(project.get(ref).changed(reach=reach, at_m=position(project.reaches[reach], share)))


def space_checkpoints(project: Project, path: Sequence[str], spacing_m: float) -> Project:
    """Add a checkpoint at each multiple of a distance along a run of reaches, except where one stands."""
    reaches = [project.reaches[name] for name in path]
    total = sum(reach.length_m for reach in reaches)
    if not 0 < spacing_m <= total + 1e-6:
        raise InputError("The spacing must be more than zero, and no longer than the path.")
    if total / spacing_m > MOST_CHECKPOINTS:
        raise InputError(f"That would make more than {MOST_CHECKPOINTS:,} checkpoints. Space them wider.")
    namer, added, start, number = Namer(project), [], 0.0, 1
    for reach in reaches:
        standing = [item.at_m for item in project.checkpoints.where("reach", reach.id)]
        while (at_m := round(number * spacing_m - start, 6)) <= reach.length_m + 1e-6:
            if all(abs(at_m - other) > 1e-3 * spacing_m for other in standing):
                name = namer.new("checkpoints")
                added.append(Checkpoint(id=name, reach=reach.id, at_m=min(at_m, reach.length_m)))
            number += 1
        start += reach.length_m
    return project.put(*added)
