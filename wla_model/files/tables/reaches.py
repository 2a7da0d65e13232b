"""The table of reaches, which also makes the nodes, and what a network from a table still lacks."""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import count, pairwise
from typing import Any

import networkx as nx

from wla_model.files.imported import Imported
from wla_model.files.tables.elements import Draft, built, name_rows, tell
from wla_model.files.tables.merging import Names, at_row, merged, plain_amounts, referred, require
from wla_model.files.tables.sheet import Sheet
from wla_model.files.tables.values import Row, rows_of
from wla_model.project.channels import TYPICAL, Trapezoid
from wla_model.project.elements import Node
from wla_model.project.geometry import follow_drawing, resized
from wla_model.project.graph import to_graph
from wla_model.project.model import Project
from wla_model.project.operations.beds import fill_beds, with_beds
from wla_model.project.operations.defaults import SLOPE
from wla_model.project.operations.layout import lay_out
from wla_model.project.operations.topology import downstream_order, ends_of, is_headwater, is_outlet, touching
from wla_model.project.table import Table
from wla_model.project.updates import Path
from wla_model.project.validation import validated
from wla_model.project.wording import counted, quoted

_ENDS = (("from_node",), ("to_node",))
_TURN = cmath.rect(1, -cmath.pi / 4)  # of a new branch against the drawing


def _turn_round(sheet: Sheet, rows: Sequence[Row]) -> None:
    """Make distances that grow along each reach count from the mouth."""
    text = "The distances grow from each reach's start to its end. Choose where they count from."
    options = {"headwater": "The headwater", "mouth": "The mouth"}
    from_top = sheet.ask("distances", "Distances count from", options, text) == "headwater"
    foot = max(row.values["end",] for row in rows)
    for row in rows:
        near, far = row.values["top",], row.values["end",]
        row.values["top",], row.values["end",] = (foot - near, foot - far) if from_top else (far, near)


def _lengths(sheet: Sheet, rows: list[Row], draft: Draft) -> None:
    """Take lengths from river distances, which also put the rows in order."""
    marked = [row for row in rows if row.values.keys() >= {("top",), ("end",)}]
    if marked and all(row.values["top",] < row.values["end",] for row in marked):
        _turn_round(sheet, marked)
    for row in marked:
        length = round(row.values["top",] - row.values["end",], 4)
        if length <= 0:
            text = "distances count from the mouth, so the upstream end's must be the greater."
            sheet.fault(row.number, sheet.column("top"), text)
        elif abs(row.values.setdefault(("length_m",), length) / length - 1) > 0.02:
            sheet.fault(row.number, sheet.column("length_m"), "it is not the distance between the two ends.")
    sheet.check()
    if marked:
        draft.mouth_m = min(row.values["end",] for row in marked)
    if len(marked) == len(rows) and not any(map(sheet.column, ("from_node", "into"))):
        rows.sort(key=lambda row: -row.values["top",])


def _chain(sheet: Sheet, rows: Sequence[Row], project: Project) -> None:
    """Give nodes to new reaches in a table that names none."""
    rows = [row for row in rows if row.values["id",] not in project.reaches]
    if not rows or sheet.column("from_node") or sheet.column("to_node"):
        return
    tops = {row.values["id",]: f"Top of {row.values['id',]}" for row in rows}
    if not sheet.column("into") and len(rows) > 1:
        sheet.assumed.append("There are no columns From and To, so each reach flows into the next.")
        for row, below in pairwise(rows):
            row.values["into",] = below.values["id",]
            if abs(row.values.get(("end",), 0) - below.values.get(("top",), 0)) > 1:
                text = (
                    f"the next reach, in row {below.number}, does not start here. Add a column 'Flows into'."
                )
                sheet.fault(row.number, sheet.column("end"), text)
    starts = {reach.id: reach.from_node for reach in project.reaches} | tops
    names = Names(starts)
    for row in rows:
        name, into = row.values["id",], row.values.get(("into",), "")
        if not (lower := names.find(into)) and into.casefold() not in (
            "",
            "-",
            "0",
            "none",
            "outlet",
            "mouth",
        ):
            sheet.fault(row.number, sheet.column("into"), f"there is no reach '{into:.60}'.")
        row.values.update(zip(_ENDS, (tops[name], starts[lower] if lower else f"End of {name}"), strict=True))
    sheet.check()


def _channel(sheet: Sheet, row: Row, old: Any) -> None:
    """Make the row's channel whole. Its columns tell its kind, unless the row names one."""
    given = {path[1]: row.values.pop(path) for path in list(row.values) if path[0] == "channel"}
    if (velocity := row.take("velocity")) is not None:
        if "depth_m" in given and not given.keys() & {"kind", "n", "area_m2"}:
            given["depth_coefficient"] = given.pop("depth_m")
            given |= {
                "kind": "rating",
                "velocity_coefficient": velocity,
                "velocity_exponent": 0.0,
                "depth_exponent": 0.0,
            }
            given.pop("bottom_width_m", None)
            sheet.note(
                row.number, "the velocity and the depth hold at any flow, and the width follows from them."
            )
        else:
            sheet.note(
                row.number, "the velocity, which counts only with a depth, and no area or n.", left_out=True
            )
    if given.get("kind") is None and {"depth_m", "bottom_width_m"} <= given.keys() and "n" not in given:
        given.setdefault("area_m2", given["depth_m"] * given.pop("bottom_width_m"))
        sheet.note(row.number, "the flow area is the width times the depth.")
    had = dict(old.channel) if old else {}
    if not given and not had:
        had = dict(TYPICAL["rating"].changed(estimated=True))
        sheet.note(row.number, "no channel is given, so it has the rating curves of a middling river.")

    def fit(kind: str) -> tuple[bool, bool, int]:
        fields = type(TYPICAL[kind]).model_fields
        whole = all(key in given | had for key, info in fields.items() if info.is_required())
        used = len(given.keys() & fields.keys())
        return whole and used > 0, kind == had.get("kind") and used == len(given), used

    kind = given.get("kind") or max(TYPICAL, key=fit)
    fields = type(TYPICAL[kind]).model_fields
    if given.keys() - fields.keys():
        sheet.note(row.number, f"values that a channel of the kind '{kind}' does not take.", left_out=True)
    if had.get("kind") != kind:
        row.values["channel",] = {key: had[key] for key in fields if key in had} | {"kind": kind}
    elif not old:
        row.values["channel",] = had
    row.values.update({("channel", key): given[key] for key in fields if key in given})


def _nodes(sheet: Sheet, rows: Sequence[Row], draft: Draft) -> Iterator[Node]:
    """The nodes that the rows name, with the levels and headwaters that the rows give them."""
    project, names = draft.project, Names(draft.project.nodes.ids)
    changes: dict[str, tuple[Row, dict[Path, Any]]] = {}
    for row in rows:
        old = project.reaches.get(row.values["id",])
        plain_amounts(sheet, row, project)
        for end, key in zip(_ENDS, ("top_bed", "end_bed"), strict=True):
            if end in row.values:
                row.values[end] = names.take(row.values[end])
            if name := row.values.get(end) or getattr(old, end[0], None):
                values = changes.setdefault(name, (row, {("id",): name}))[1]
                if (bed := row.take(key)) is not None and abs(
                    values.setdefault(("bed_m",), bed) - bed
                ) > 0.01:
                    sheet.fault(
                        row.number, sheet.column(key), f"another row gives node '{name}' another level."
                    )
                for path in [it for it in row.values if it[0] == "headwater"]:
                    values["inflow", *path[1:]] = row.values.pop(path)
        if (slope := row.take("slope")) is not None:
            draft.slopes[row.values["id",]] = slope
        for key in ("top", "end", "into", "top_bed", "end_bed"):
            row.take(key)
    for name, (row, values) in changes.items():
        with at_row(sheet, row):
            yield validated(Node, merged(project.nodes.get(name), values))


def import_reaches(sheet: Sheet, draft: Draft) -> Project:
    """The project with a table of reaches. What stands on a reach keeps its share of a new length."""
    before = draft.project
    rows = rows_of(sheet, before)
    if not sheet.column("id"):
        sheet.assumed.append("No column names the reaches, so they are numbered.")
        free = (name for number in count(1) if (name := f"R{number}") not in before.reaches)
        for row in rows:
            row.values["id",] = next(free)
    name_rows(sheet, rows, before)
    _lengths(sheet, rows, draft)
    _chain(sheet, rows, before)
    project = before.put(*list(_nodes(sheet, rows, draft)))
    for row in rows:
        _channel(sheet, row, before.reaches.get(row.values["id",]))
    reaches: list[Any] = built(sheet, rows, project)
    for row, reach in zip(rows, reaches, strict=True):
        if reach.from_node == reach.to_node:
            sheet.fault(row.number, sheet.column("to_node"), "it cannot start and end at the same node.")
    sheet.check()
    lengths = {it.id: it.length_m for it in reaches if it.id in before.reaches}
    typed = {name for name, length in lengths.items() if length != before.reaches[name].length_m}
    reaches = [it.changed(length_follows_drawing=False) if it.id in typed else it for it in reaches]
    draft.sloping += [
        it.id for it in reaches if isinstance(it.channel, Trapezoid) and it != before.reaches.get(it.id)
    ]
    tell(sheet, reaches, before)
    return resized(project, lengths).put(*reaches)


def import_bends(sheet: Sheet, draft: Draft) -> Project:
    """The project with the drawn lines of an exported workbook."""
    project = draft.project
    rows, points = rows_of(sheet, project), dict[str, list[Any]]()
    require(sheet, rows, "reach", "points")
    referred(sheet, rows, "reach", project, "reaches")
    reaches = {}
    for row in rows:
        reach = project.reaches[row.take("reach")]
        with at_row(sheet, row):
            points.setdefault(reach.id, []).extend(reach.changed(bends=row.take("points")).bends)
            reaches[reach.id] = reach.model_copy(update={"bends": tuple(points[reach.id])})
    sheet.check()
    sheet.read.append(f"The lines of {counted(len(reaches), 'reach')}.")
    return project.put(*reaches.values())


def _drawn(project: Project, new: set[str]) -> Project:
    """Give these nodes a place. A branch turns off the drawing where it joins it, and a loose piece lies below."""
    if len(new) == len(project.nodes):
        return lay_out(project)
    reaches = [it for it in project.reaches if it.from_node in new or it.to_node in new]
    names = dict.fromkeys((*ends_of(reaches), *sorted(new)))
    part = lay_out(Project(nodes=Table(project.nodes[name] for name in names), reaches=Table(reaches)))
    old = [node for node in project.nodes if node.id not in new]
    below = complex(
        min(it.x for it in old), min(it.y for it in old) - max(it.x for it in part.nodes) / 5 - 1000
    )
    moved = []
    for piece in nx.weakly_connected_components(to_graph(part)):
        at = {name: complex(part.nodes[name].x, part.nodes[name].y) for name in piece}
        anchor = project.nodes.get(min(piece - new, default=""))
        for name in piece & new:
            point = (
                complex(anchor.x, anchor.y) + (at[name] - at[anchor.id]) * _TURN
                if anchor
                else below + at[name]
            )
            moved.append(project.nodes[name].changed(x=round(point.real, 1), y=round(point.imag, 1)))
    return project.put(*moved)


def _sloped(project: Project, slopes: dict[str, float]) -> tuple[Project, list[str]]:
    """Levels from slopes, going out from a known level or from 0 at an outlet, and the slopes that do not fit."""
    beds = {node.id: node.bed_m for node in project.nodes if node.bed_m is not None}
    falls = {name: slope * project.reaches[name].length_m for name, slope in slopes.items()}
    outlets_first = downstream_order(project, project.nodes.ids)[::-1] if slopes else []
    for start in sorted(outlets_first, key=lambda name: name not in beds):
        for node in (waiting := [start]):
            for reach in (it for it in touching(project, node) if it.id in falls):
                level = beds.setdefault(node, 0.0)
                other, sign = (reach.from_node, 1) if reach.to_node == node else (reach.to_node, -1)
                if other not in beds:
                    beds[other] = round(level + sign * falls[reach.id], 6)
                    waiting.append(other)
    differing = [
        it.id
        for it in map(project.reaches.__getitem__, falls)
        if not math.isclose(beds[it.from_node] - beds[it.to_node], falls[it.id], rel_tol=0.02, abs_tol=1e-4)
    ]
    new = {name: bed for name, bed in beds.items() if project.nodes[name].bed_m is None}
    return with_beds(project, new), differing


def completed(draft: Draft, before: Project) -> Imported:
    """The network with a drawing and with bed levels, as far as the tables gave none."""
    assumed, left_out = [], []
    project, differing = _sloped(draft.project, draft.slopes)
    if differing:
        left_out.append(f"The slopes of {quoted(differing)}, since their nodes have bed levels that differ.")
    ends = ends_of(project.reaches[name] for name in draft.sloping)
    if lacking := [name for name in ends if project.nodes[name].bed_m is None]:
        project = fill_beds(project, lacking)
        assumed.append(f"Bed levels for {quoted(lacking)}: between known ones, or at a slope of {SLOPE:g}.")
    added = [name for name in project.nodes.ids if name not in before.nodes]
    if new := set(added) - draft.drawn:
        project = _drawn(project, new)
        assumed.append(
            f"The drawing is a sketch, as the tables give no place for {counted(len(new), 'node')}."
        )
    moved = {it.id for it in before.nodes if (it.x, it.y) != (project.nodes[it.id].x, project.nodes[it.id].y)}
    project = follow_drawing(project, [it.id for it in project.reaches if moved & {it.from_node, it.to_node}])
    if len(outlets := [name for name in added if name in new and is_outlet(project, name)]) > 1:
        assumed.append(f"The river ends at each of {quoted(outlets)}. If it should not, check those names.")
    if dry := [name for name in added if is_headwater(project, name) and not project.nodes[name].inflow]:
        left_out.append(f"No table gives an inflow at {quoted(dry)}. A headwater needs one.")
    return Imported(project, (), tuple(assumed), tuple(left_out))
