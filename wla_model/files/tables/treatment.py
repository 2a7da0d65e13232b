"""Tables with several rows for an outfall: cost curves, treatment and plant options."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from wla_model.files.tables.elements import Draft
from wla_model.files.tables.merging import Names, at_row, merged, referred, require
from wla_model.files.tables.sheet import Sheet
from wla_model.files.tables.values import Row, rows_of
from wla_model.project.elements import Outfall
from wla_model.project.model import Project
from wla_model.project.sources import Plant, Removal
from wla_model.project.validation import validated
from wla_model.project.wording import counted, quoted


def _owned(sheet: Sheet, rows: Sequence[Row], project: Project) -> None:
    """Give each row its outfall and its constituent. A blank cell repeats the one above it."""
    for above, row in pairwise(rows):
        for path in (("outfall",), ("constituent",)) if ("outfall",) not in row.values else ():
            if path in above.values:
                row.values.setdefault(path, above.values[path])
    require(sheet, rows, "outfall")
    referred(sheet, rows, "outfall", project, "outfalls")
    if sheet.kind != "plants":
        for row in (row for row in rows if ("constituent",) not in row.values):
            row.values["constituent",] = "bod"
            sheet.note(row.number, "no constituent is named, so it is BOD.")


def _with_removal(outfalls: dict[str, Outfall], outfall: Outfall, key: str, values: dict[Any, Any]) -> None:
    outfall = outfalls.get(outfall.id, outfall)
    removal = validated(Removal, merged(outfall.removal.get(key), values))
    outfalls[outfall.id] = outfall.changed(removal=outfall.removal | {key: removal})


def _points(sheet: Sheet, project: Project) -> list[Row]:
    """A row for each point, also where each outfall, or each removal, has a column."""
    points = []
    for row in rows_of(sheet, project):
        wide = {path: row.values.pop(path) for path in list(row.values) if path[1:]}
        for (part, label), cost in wide.items():
            own = {("outfall" if part == "cost" else "removal",): label, ("cost",): cost}
            points.append(Row(row.line, row.values | own))
        if not wide:
            points.append(row)
    return points


def import_costs(sheet: Sheet, draft: Draft) -> Project:
    """The project with these cost curves in the place of those that the outfalls had."""
    project = draft.project
    rows = _points(sheet, project)
    _owned(sheet, rows, project)
    require(sheet, rows, "removal", "cost")
    curves: dict[tuple[str, str], dict[float, Row]] = {}
    for row in rows:
        curve = curves.setdefault((row.take("outfall"), row.take("constituent")), {})
        if (first := curve.setdefault(row.values["removal",], row)) is not row:
            sheet.fault(row.number, sheet.column("removal"), f"this removal is in row {first.number} too.")
    outfalls: dict[str, Outfall] = {}
    for (name, key), curve in curves.items():
        row, old = curve[min(curve)], project.outfalls[name].removal.get(key, Removal())
        least, most = min(max(old.min, min(curve)), max(curve)), old.max
        values: dict[Any, Any] = {("cost",): tuple((x, curve[x].values["cost",]) for x in sorted(curve))}
        values |= {
            ("min",): least,
            ("max",): most if most is not None and least <= most <= max(curve) else None,
        }
        with at_row(sheet, row):
            _with_removal(outfalls, project.outfalls[name], key, values)
    sheet.check()
    had = [name for name, key in curves if key in (it := project.outfalls[name].removal) and it[key].cost]
    replaced = f", in the place of those of {quoted(had)}" * bool(had)
    sheet.read.append(f"{counted(len(curves), 'cost curve')} of {counted(len(rows), 'point')}{replaced}.")
    return project.put(*outfalls.values())


def import_treatment(sheet: Sheet, draft: Draft) -> Project:
    """The project with the outfalls' current removals and their ranges."""
    project = draft.project
    rows, outfalls = rows_of(sheet, project), dict[str, Outfall]()
    _owned(sheet, rows, project)
    for row in rows:
        name, key = row.take("outfall"), row.take("constituent")
        sheet.once((name, key), row.number, "outfall")
        with at_row(sheet, row):
            _with_removal(outfalls, project.outfalls[name], key, row.values)
    sheet.check()
    sheet.read.append(f"The treatment of {counted(len(outfalls), 'outfall')}.")
    return project.put(*outfalls.values())


def import_plants(sheet: Sheet, draft: Draft) -> Project:
    """The project with plant options added to their outfalls, or updated by name."""
    project = draft.project
    rows, outfalls = rows_of(sheet, project), dict[str, Outfall]()
    _owned(sheet, rows, project)
    require(sheet, rows, "name")
    for row in rows:
        before = project.outfalls[row.take("outfall")]
        name = Names(it.name for it in before.plants).find(row.values["name",]) or row.values["name",]
        sheet.once((before.id, name), row.number, "name")
        plants = {it.name: it for it in outfalls.get(before.id, before).plants}
        with at_row(sheet, row):
            plants[name] = validated(Plant, merged(plants.get(name), row.values | {("name",): name}))
            outfalls[before.id] = before.changed(plants=tuple(plants.values()))
    sheet.check()
    sheet.read.append(f"{counted(len(rows), 'plant option')} of {counted(len(outfalls), 'outfall')}.")
    return project.put(*outfalls.values())
