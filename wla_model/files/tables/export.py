"""Writes all input tables as one workbook, which imports back unchanged, or an empty one to fill in."""

import json
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic_core import to_jsonable_python

from wla_model.files.cells import LIMITS, as_typed, fits, letters
from wla_model.files.sheets import Value, put_row, workbook_bytes
from wla_model.files.tables.kinds import GUIDE, KINDS, RECORDS, SUMS, setting_targets
from wla_model.files.tables.targets import Target, stored
from wla_model.files.text import write_atomically
from wla_model.project.model import Project
from wla_model.project.operations.defaults import new_project
from wla_model.project.problems import InputError
from wla_model.project.units import System, Unit
from wla_model.project.updates import value_at

if TYPE_CHECKING:
    from openpyxl import Workbook

_NOT_A_VALUE = re.compile(rf"{SUMS}|#.*|//.*|(?i:none)|", re.DOTALL)
_LETTERS = 30_000  # in a cell
_POINTS = 500  # in a cell
_ADVICE = (
    "Fill in the sheets that you need, and import this workbook with File > Import > Tables.",
    "You may change the unit in a heading, add any column listed below, and delete columns and sheets.",
    "A row whose name is in the project updates that element. A blank cell changes nothing; 'none' empties a value.",
)

Rows = list[list[Value]]


def _cell(target: Target, value: Any, unit: Unit) -> Value:
    if value is None:
        return None
    if target.shape == "hidden":
        return json.dumps(to_jsonable_python(value), ensure_ascii=False)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        if target.shape == "choice" or target.numeric:
            return target.choices.get(value, value)
        return f'="{value}"' if _NOT_A_VALUE.fullmatch(value) or as_typed(value) != value else value
    return float(value if (unit.factor, unit.offset) == (1, 0) else f"{unit.shown(value):.15g}")


def _unit(target: Target, values: Sequence[Any], project: Project, system: System) -> Unit:
    """The window's unit, unless a digit would be lost in SI, or percentages would look like fractions."""
    unit, numbers = target.shown_unit(project, system), [it for it in values if isinstance(it, float)]
    exact = system != "si" or all(stored(float(f"{unit.shown(it):.15g}"), unit) == it for it in numbers)
    doubtful = target.quantity == "fraction" and 0 < max(numbers, default=0) <= 0.01
    return unit if exact and not doubtful else target.stored_unit(project)


def _heading(target: Target, unit: Unit) -> str:
    return f"{target.title} ({unit.symbol})" if unit.symbol else target.title


def _table(columns: Mapping[Target, Sequence[Any]], project: Project, system: System) -> Rows:
    units = {target: _unit(target, values, project, system) for target, values in columns.items()}
    cells = ([_cell(target, value, units[target]) for value in values] for target, values in columns.items())
    return [[_heading(*each) for each in units.items()], *map(list, zip(*cells, strict=True))]


def _standards(project: Project) -> Iterator[dict[str, Any]]:
    for reach, standards in ((None, project.standards), *((it.id, it.standards) for it in project.reaches)):
        for key, bounds in standards.items():
            unit = Target((), "", "number", project.variable(key).quantity).stored_unit(project)
            yield {"reach": reach, "constituent": key, "unit": unit.symbol, **dict(bounds)}
    for key in new_project().standards.keys() - project.standards.keys():
        yield {"constituent": key, "min": "none", "max": "none"}


def _records(kind: str, project: Project) -> Sequence[Any]:
    """What each row of a table is filled from."""
    removals = [
        {"outfall": it.id, "constituent": key, **dict(removal)}
        for it in project.outfalls
        for key, removal in it.removal.items()
    ]
    match kind:
        case "bends":
            return [
                {"reach": it.id, "points": it.bends[at : at + _POINTS]}
                for it in project.reaches
                for at in range(0, len(it.bends), _POINTS)
            ]
        case "standards":
            return list(_standards(project))
        case "costs":
            return [it | {"removal": x, "cost": y} for it in removals for x, y in it["cost"]]
        case "treatment":
            return removals
        case "plants":
            return [{"outfall": it.id, **dict(plant)} for it in project.outfalls for plant in it.plants]
        case "scenario_nodes":
            return [
                {"scenario": it.id, "node": name, **dict(change)}
                for it in project.scenarios
                for name, change in it.nodes.items()
            ]
    return list(project.table(kind)) if kind in RECORDS else []


def _settings(project: Project, system: System, *, blank: bool) -> Rows:
    rows: Rows = [[target.title for target in KINDS["settings"].targets(project)]]
    for target in setting_targets(project):
        value = None if blank else value_at(project, target.path)
        if target.shape == "notes" and not value:
            value = None
        if target.basic or value is not None:
            unit = _unit(target, [value], project, system)
            long = isinstance(value, str) and len(value) > _LETTERS
            parts = [value[at : at + _LETTERS] for at in range(0, len(value), _LETTERS)] if long else [value]  # type: ignore[index,arg-type]
            rows += [[target.title, _cell(target, part, unit), unit.symbol or None] for part in parts]
    return rows


def _series(project: Project, system: System) -> Iterator[Rows]:
    """As few sheets as can be read again."""
    day, *targets = KINDS["series"].targets(project)
    groups: list[tuple[set[float], dict[Target, dict[float, float]]]] = [(set(), {})]
    for target in (it for it in targets if it.basic):
        holder, key = target.path
        rows = dict(holder.record(project).series[key])
        days, columns = groups[-1]
        if columns and not fits(len(days | rows.keys()) + 1, len(columns) + 2):
            groups.append((set(), {}))
        groups[-1][0].update(rows)
        groups[-1][1][target] = rows
    for days, columns in groups:
        times = sorted(days)
        values = {target: list(map(rows.get, times)) for target, rows in columns.items()}
        yield _table({day: times, **values}, project, system)


def _sheets(project: Project, system: System, *, blank: bool) -> Iterator[tuple[str, Rows, list[Target]]]:
    for key, kind in KINDS.items():
        if key == "settings":
            yield kind.title, _settings(project, system, blank=blank), []
        elif key == "series":
            for number, rows in enumerate(_series(project, system), 1):
                yield kind.title + f" {number}" * (number > 1), rows, []
        elif (records := [] if blank else _records(key, project)) or key not in ("bends", "monitoring"):
            targets = [it for it in kind.targets(project) if key != "costs" or it.basic]
            every = {it: [value_at(record, it.path) for record in records] for it in targets}
            used = {it: row for it, row in every.items() if it.basic or row.count(None) < len(row)}
            yield kind.title, _table(used, project, system), list(used)


def _guide(project: Project, system: System) -> Rows:
    rows: Rows = [["Sheet", "Column", "Meaning"]]
    rows += [[None, None, text] for text in _ADVICE]
    for key, kind in KINDS.items():
        if key != "monitoring":
            rows += [[], [kind.title, None, kind.help]]
            for it in kind.targets(project)[: {"series": 1, "costs": 4}.get(key)]:
                choices = f"One of: {', '.join(it.choices.values())}." if it.choices else ""
                text = f"{it.help} {'Yes or no.' if it.shape == 'flag' else choices}".strip()
                rows.append([None, _heading(it, it.shown_unit(project, system)), text or None])
    return rows


def _add_sheet(book: "Workbook", title: str, rows: Rows, targets: Sequence[Target] = ()) -> None:
    from openpyxl.styles import Font
    from openpyxl.worksheet.datavalidation import DataValidation

    if not fits(len(rows), len(rows[0])):
        raise InputError(f"The table '{title}' could not be imported again. A table may have up to {LIMITS}.")
    sheet = book.create_sheet(title)
    for number, row in enumerate(rows, 1):
        put_row(sheet, number, row)
    sheet.freeze_panes = "B2"
    for at in range(len(rows[0])):
        sheet.cell(1, at + 1).font = Font(bold=True)
        longest = max(len(text) for row in rows[:200] for text in row[at : at + 1] if isinstance(text, str))
        sheet.column_dimensions[letters(at)].width = min(max(longest + 3, 12), 110 if title == GUIDE else 50)
    for at, target in enumerate(targets):
        if target.shape == "choice" and re.fullmatch(
            r"[\w ,-]{1,250}", listed := ",".join(target.choices.values())
        ):
            choice = DataValidation(type="list", formula1=f'"{listed}"')
            choice.add(f"{letters(at)}2:{letters(at)}{len(rows) + 1000}")
            sheet.add_data_validation(choice)


def _write(path: Path, project: Project, system: System, *, blank: bool) -> None:
    from openpyxl import Workbook

    if path.suffix.lower() != ".xlsx":
        raise InputError(f"The tables are written as a workbook, so '{path.name}' must end in .xlsx.")
    book = Workbook()
    book.remove(book.worksheets[0])
    _add_sheet(book, GUIDE, _guide(Project(cost_unit=project.cost_unit), system))
    for title, rows, targets in _sheets(project, system, blank=blank):
        _add_sheet(book, title, rows, targets)
    write_atomically(path, workbook_bytes(book))


def write_tables(path: str | os.PathLike[str], project: Project, system: System = "si") -> None:
    """Write a project's input tables as an xlsx workbook. Raises `InputError`."""
    _write(Path(path), project, system, blank=False)


def write_template(path: str | os.PathLike[str], system: System = "si") -> None:
    """Write an xlsx workbook with the headings of every table, and a guide to them. Raises `InputError`."""
    _write(Path(path), Project(), system, blank=True)
