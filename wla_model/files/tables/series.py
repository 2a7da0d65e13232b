"""Tables of series, by date or by the day's number."""

from dataclasses import replace
from functools import partial

from wla_model.files.importing import GAUGE
from wla_model.files.series import read_series
from wla_model.files.series_import import Destination, import_series, other_series
from wla_model.files.tables.elements import Draft
from wla_model.files.tables.merging import at_row, require, same
from wla_model.files.tables.sheet import Column, Sheet
from wla_model.files.tables.values import Reader, rows_of
from wla_model.project.model import Project
from wla_model.project.updates import set_value
from wla_model.project.wording import counted, listed

_SPANS: dict[str, str] = {"keep_dates": "Fit it to these dates", "leave": "Leave it as it is"}


def _sent(sheet: Sheet) -> list[Column]:
    """The columns that are series. Raises `InputError` if there are none."""
    if not (columns := [it for it in sheet.columns if it.target and it.target.path != ("day",)]):
        column = next((it for it in sheet.columns if not it.target), None)
        holders = [it.path[0] for it in sheet.targets if it.path[1:] == ("flow_m3s",)]
        example = f"{holders[0].ref.id} flow" if holders else "Water temperature"
        text = f"no heading names an element and a variable, as '{example}' does. Rename it, or choose what it holds."
        sheet.fault(
            sheet.top,
            column,
            sheet.with_key(text, f"column.{column.letter if column else 'B'}", ["ELEMENT VARIABLE"]),
        )
        if all(it.path != ("day",) for it in sheet.targets):
            text = "If it is a gauge's record, import it as a low flow instead."
            sheet.problems.append(sheet.with_key(text, "kind", [GAUGE]))
        sheet.check()
    return columns


def _by_date(sheet: Sheet, project: Project) -> Project:
    table = sheet.asking(partial(read_series, sheet.cells))
    _sent(sheet)
    Reader(sheet, project)  # for the units
    if table.fillable:
        options = {"no": "Refuse them", "yes": "Fill with a straight line"}
        if sheet.ask("fill", "Gaps and blank cells", options, "Choose whether to fill gaps.", "no") == "yes":
            table = table.filled()
            sheet.assumed.append("Gaps and blank cells are filled with a straight line.")
        elif table.gaps:
            sheet.problems += [sheet.with_key(gap, "fill", ["yes"]) for gap in table.gaps]
            sheet.check()
    table = replace(table, columns=tuple(replace(it, unit="") for it in table.columns))
    places = []
    for at, column in enumerate(sheet.columns):
        if target := column.target:
            holder, key = target.path
            places.append(Destination(at, holder, key, (column.unit or target.stored_unit(project)).symbol))
    alone = not other_series(project, places)
    span = sheet.ask("span", "The time run", _SPANS, "Choose the span.", "keep_dates" if alone else "leave")
    fitted = span == "keep_dates"
    project = import_series(project, table, places, span="keep_dates" if fitted else "leave", hold=alone)
    step = "month" if table.monthly else "day"
    sheet.read.append(f"{counted(len(table.periods), step)}, from {table.periods[0]} to {table.periods[-1]}.")
    sheet.assumed.append(
        f"Each value is the mean of its {step}. The time run "
        + ("is fitted to these dates." if fitted else f"still starts on {project.timeline.start_date}.")
    )
    return project


def _by_day(sheet: Sheet, project: Project) -> Project:
    sent, rows = _sent(sheet), rows_of(sheet, project)
    require(sheet, rows, "day")
    for row in rows:
        sheet.once(row.values["day",], row.number, "day")
    sheet.check()
    rows.sort(key=lambda row: row.values["day",])
    for holder, key in (it.target.path for it in sent if it.target):
        if given := [row for row in rows if (holder, key) in row.values]:
            series = tuple((row.values["day",], row.values[holder, key]) for row in given)
            if not same(series, holder.record(project).series.get(key, ())):
                with at_row(sheet, given[0]):
                    project = set_value(project, holder.ref, (*holder.path, "series", key), series)
    sheet.check()
    return project


def import_series_table(sheet: Sheet, draft: Draft) -> Project:
    """The project with these series in the place of any that the same variables had."""
    dated = all(it.path != ("day",) for it in sheet.targets)
    project = (_by_date if dated else _by_day)(sheet, draft.project)
    titles = [it.target.title for it in _sent(sheet) if it.target]
    sheet.read.insert(0, f"{counted(len(titles), 'series', 'series')}: {listed(titles)}.")
    return project
