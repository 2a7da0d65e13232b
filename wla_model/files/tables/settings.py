"""Tables of the river's settings, its standards, and what its scenarios change."""

from dataclasses import replace
from typing import Any

from wla_model.files.tables.elements import Draft
from wla_model.files.tables.kinds import setting_targets
from wla_model.files.tables.matching import Matcher
from wla_model.files.tables.merging import at_row, merged, plain_amounts, referred, require, same
from wla_model.files.tables.sheet import Sheet
from wla_model.files.tables.targets import Target
from wla_model.files.tables.values import Reader, Row, rows_of
from wla_model.project.model import Project
from wla_model.project.scenarios import NodeChanges
from wla_model.project.sources import Bounds
from wla_model.project.updates import Path, value_at
from wla_model.project.validation import validated
from wla_model.project.wording import counted, quoted


def _read_as(sheet: Sheet, reader: Reader, row: Row, key: str, target: Target, project: Project) -> None:
    """Read a cell in the unit that its row names, or else its heading."""
    if not (column := sheet.column(key)) or not (row.line.text(column.at) or column.at in row.line.untidied):
        return
    written, unit = row.values.get(("unit",), column.written), target.shown_unit(project, "si")
    if written and target.units(project):
        if not (named := target.unit(written, project)):
            text = f"'{written:.40}' is not a known unit of {target.title}."
            sheet.fault(row.number, sheet.column("unit") or column, text)
            return
        unit = named
    elif unit.symbol and any(map(str.isdigit, row.line.text(column.at))):
        sheet.note(row.number, f"there is no unit, so it is taken to be {unit.symbol}.")
    reader.read(row, column, target, unit)


def import_settings(sheet: Sheet, draft: Draft) -> Project:
    """The project with the settings that have a value. Notes go on over as many rows as name them."""
    project, values, unknown = draft.project, dict[Path, Any](), []
    reader, matcher = Reader(sheet, project), Matcher(setting_targets(project), project)
    rows = list(reader.rows(skip=("value",)))
    require(sheet, rows, "parameter")
    for row in rows:
        if not (found := matcher.match(name := row.take("parameter"))):
            unknown.append(name)
            continue
        if found.unit or found.written:
            row.values.setdefault(("unit",), found.unit.symbol if found.unit else found.written)
        _read_as(sheet, reader, row, "value", found.target, project)
        if (path := found.target.path) in row.values:
            if path in values and found.target.shape != "notes":
                sheet.fault(row.number, sheet.column("parameter"), f"'{name}' is in an earlier row too.")
            values[path] = f"{values[path]}{row.values[path]}" if path in values else row.values[path]
    sheet.check()
    for path in (it for it in values if it[-1] == "kind" and value_at(project, it) not in (None, values[it])):
        project = project.changed(**merged(project, {path[:-1]: None}))
    if unknown:
        sheet.left_out.append(f"Settings that are not known: {quoted(unknown, most=40)}.")
    changed = sum(not same(value, value_at(project, path)) for path, value in values.items())
    sheet.read += [f"{counted(len(values), 'setting')}, of which {changed:,} changed."] * bool(values)
    return validated(Project, merged(project, values))


def import_standards(sheet: Sheet, draft: Draft) -> Project:
    """The project with each row as a standard of a reach, or of the river. Two words 'none' remove one."""
    project, bounds = draft.project, [it for it in sheet.targets if it.path[0] in ("min", "max")]
    reader = Reader(sheet, project)
    rows = list(reader.rows(skip=("min", "max")))
    require(sheet, rows, "constituent")
    referred(sheet, rows, "reach", project, "reaches")
    for row in rows:
        name, key = row.take("reach"), row.take("constituent")
        sheet.once((name, key), row.number, "constituent")
        for target in bounds:
            own = replace(target, quantity=project.variable(key).quantity)
            _read_as(sheet, reader, row, target.path[0], own, project)
        row.take("unit")
        with at_row(sheet, row):
            holder = project.reaches[name] if name else project
            standards = holder.standards | {key: validated(Bounds, merged(None, row.values))}
            if list(row.values.values()) == [None, None]:
                del standards[key]
            update = {"standards": standards}
            reach = project.reaches.get(name or "")
            project = (
                project.put(reach.model_copy(update=update)) if reach else project.model_copy(update=update)
            )
    sheet.check()
    sheet.read.append(f"{counted(len(rows), 'standard')}, each in the place of any that there was.")
    return project


def import_scenario_nodes(sheet: Sheet, draft: Draft) -> Project:
    """The project with the flows, quality and control depths of its scenarios."""
    project = draft.project
    rows = rows_of(sheet, project)
    require(sheet, rows, "scenario", "node")
    referred(sheet, rows, "scenario", project, "scenarios")
    referred(sheet, rows, "node", project, "nodes")
    nodes = {it.id: dict(it.nodes) for it in project.scenarios}
    for row in rows:
        scenario, node = row.take("scenario"), row.take("node")
        sheet.once((scenario, node), row.number, "node")
        plain_amounts(sheet, row, project.under(project.scenarios[scenario].without(nodes[scenario])))
        with at_row(sheet, row):
            nodes[scenario][node] = validated(NodeChanges, merged(nodes[scenario].get(node), row.values))
    sheet.check()
    sheet.read.append(f"{counted(len(rows), 'change')} that scenarios make at nodes.")
    return project.put(*(it.model_copy(update={"nodes": nodes[it.id]}) for it in project.scenarios))
