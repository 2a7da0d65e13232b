"""Copy and paste, as JSON text that any window can read."""

import json
from collections.abc import Iterable

from wla_model.project.checks import broken_references
from wla_model.project.geometry import Point, polyline
from wla_model.project.model import NETWORK_KINDS, PLACED_KINDS, Project
from wla_model.project.operations.defaults import new_inflow
from wla_model.project.operations.drawing import Anchor
from wla_model.project.operations.lines import foot_on
from wla_model.project.operations.moving import move
from wla_model.project.operations.names import Namer
from wla_model.project.operations.placing import position
from wla_model.project.operations.topology import is_headwater, with_belongings
from wla_model.project.operations.water import share_out
from wla_model.project.problems import InputError, Ref
from wla_model.project.validation import validated

MARK, VERSION = "river_wla_clipboard", 1
LIMIT_MB = 50
_KINDS = ("substances", *NETWORK_KINDS)


def copy(project: Project, refs: Iterable[Ref]) -> str:
    """Elements as text. A reach brings its nodes and what stands on it; all bring their substances."""
    chosen = [ref for ref in refs if ref.kind in NETWORK_KINDS]
    reaches = [ref.id for ref in chosen if ref.kind == "reaches"]
    part = Project().put(*map(project.get, dict.fromkeys([*with_belongings(project, reaches), *chosen])))
    used = {key for _, source in part.sources() for key in (*source.quality, *source.series)}
    used.update(*(reach.standards for reach in part.reaches), *(item.removal for item in part.outfalls))
    part = part.put(*(substance for substance in project.substances if substance.id in used))
    data = part.model_dump(mode="json", include=set(_KINDS), exclude_none=True)
    return json.dumps({MARK: VERSION} | data, ensure_ascii=False)


def _read(text: str) -> Project:
    if len(text) > LIMIT_MB * 1e6:
        raise InputError(f"The clipboard holds more than {LIMIT_MB} MB, which is too much to paste.")
    try:
        data = json.loads(text)
    except (ValueError, RecursionError):
        data = None
    if not isinstance(data, dict) or MARK not in data:
        raise InputError("The clipboard holds no part of a river. Copy some elements first.")
    if data[MARK] != VERSION:
        raise InputError("The clipboard was filled by another version of River WLA.")
    part = validated(Project, {kind: data[kind] for kind in _KINDS if kind in data})
    if broken := [item for item in broken_references(part) if item.ref and item.ref.kind == "reaches"]:
        raise InputError(broken)
    return part


def paste(project: Project, text: str, at: Anchor) -> Project:
    """Add copied elements under free names, last in their tables, with their middle at a point.

    What was copied without its reach goes onto the reach at the anchor, or else onto the one it came from.
    """
    part = _read(text)
    if part.nodes:
        points: list[Point] = [(node.x, node.y) for node in part.nodes]
        xs, ys = zip(*points, *(bend for reach in part.reaches for bend in reach.bends), strict=True)
        dx, dy = at.point[0] - (min(xs) + max(xs)) / 2, at.point[1] - (min(ys) + max(ys)) / 2
        part = move(part, [node.ref for node in part.nodes], dx, dy)
        dry = [node for node in part.nodes if is_headwater(part, node.id) and not node.inflow]
        part = share_out(part.put(*(node.changed(inflow=new_inflow()) for node in dry)), part.nodes.ids)
    namer = Namer(project)
    nodes = {name: namer.like(name) for name in part.nodes.ids}
    reaches = {name: namer.like(name) for name in part.reaches.ids}
    placed = []
    for item in (item for kind in PLACED_KINDS for item in part.table(kind)):
        if item.reach in reaches:
            home, at_m = reaches[item.reach], item.at_m
        elif at.on and at.on.kind == "reaches":
            reach = project.reaches[at.on.id]
            home, at_m = reach.id, position(reach, foot_on(polyline(project, reach), at.point).share)
        elif item.reach in project.reaches:
            home, at_m = item.reach, min(item.at_m, project.reaches[item.reach].length_m)
        else:
            raise InputError(f"{item.ref} needs a reach to stand on. Point at one, and paste again.")
        placed.append(item.changed(id=namer.like(item.id), reach=home, at_m=at_m))
    return project.put(
        *(substance for substance in part.substances if substance.id not in project.substances),
        *(node.changed(id=nodes[node.id]) for node in part.nodes),
        *(
            reach.changed(
                id=reaches[reach.id], from_node=nodes[reach.from_node], to_node=nodes[reach.to_node]
            )
            for reach in part.reaches
        ),
        *placed,
    )
