"""Tables of observations: wide ones, with a column for each parameter, and long ones, with a row for each."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any

from wla_model.files.dates import Written, parts_of, read_dates
from wla_model.files.headings import caveat, heading_key
from wla_model.files.tables.elements import Draft, built, name_rows, tell
from wla_model.files.tables.matching import Matcher
from wla_model.files.tables.merging import Names, missing_column, oxygen, require
from wla_model.files.tables.places import locate
from wla_model.files.tables.sheet import Sheet
from wla_model.files.tables.values import Amount, Reader, Row
from wla_model.project.model import Project
from wla_model.project.observations import Observation
from wla_model.project.updates import Path
from wla_model.project.wording import quoted

_MEASURED = ("quality", "flow_m3s", "temperature_c")
_BELOW = ("<", "<=", "≤", "u", "uj", "nd", "bdl", "lt", "not detected", "below detection limit")
_VOID = (">", ">=", "≥", "gt", "r")
_PLACE = (("reach",), ("at_m",))


def _read_long(sheet: Sheet, reader: Reader, rows: Sequence[Row], project: Project) -> None:
    """Read each row's value as the parameter that the row names."""
    if not (column := sheet.column("value")):
        return
    require(sheet, [row for row in rows if row.line.text(column.at)], "parameter")
    matcher, unknown = Matcher((it for it in sheet.targets if it.path[0] in _MEASURED), project), []
    for row in rows:
        name, written, sign = (
            row.take("parameter", ""),
            row.take("unit", column.written),
            row.take("qualifier", ""),
        )
        limit, text = sheet.column("limit"), row.line.text(column.at)
        undetected = not any(map(str.isdigit, text)) and (
            sign.casefold() in _BELOW or heading_key(text) in _BELOW
        )
        written = row.take("limit_unit", written) if undetected else written
        if not (found := matcher.match(name)) or (found.written and not found.unit):
            unknown += [name] * bool(name)
            continue
        target, written, sign = found.target, written or found.written, sign.casefold()
        unit = target.unit(written, project) if written else found.unit
        if not unit and (written or target.path == ("flow_m3s",)):
            text = (
                f"'{written:.40}' is not a known unit of {target.title}."
                if written
                else "a flow needs a unit."
            )
            sheet.fault(row.number, sheet.column("unit") or column, text)
            continue
        if sign in _VOID or row.line.text(column.at).startswith((">", "≥")):
            sheet.note(row.number, "a value that is rejected, or only a lower bound.", left_out=True)
            continue
        if not unit:
            unit = target.shown_unit(project, "si")
            sheet.note(row.number, f"there is no unit, so {target.title} is taken to be in {unit.symbol}.")
        sheet.assumed += filter(None, [caveat(target.constituent, f"{name} {written}".strip())])
        reader.read(row, limit if undetected and limit else column, target, unit)
        if not isinstance(value := row.values.get(target.path), float | Amount):
            sheet.note(row.number, "there is no value.", left_out=True)
        elif target.constituent and (undetected or sign in _BELOW):
            row.values[target.path] = replace(
                value if isinstance(value, Amount) else Amount(value), below=True
            )
        elif sign.strip("=-"):
            sheet.note(row.number, f"the value is taken as it is, whatever its qualifier '{sign:.20}' means.")
    if unknown:
        sheet.left_out.append(f"Parameters that the river does not carry: {quoted(unknown, most=40)}.")
    sheet.check()


def _surveys(sheet: Sheet, rows: Sequence[Row]) -> None:
    """A row with no survey belongs to that of its date."""
    dates = [(row, text) for row in rows if (text := row.take("date")) and ("survey",) not in row.values]
    if dates:
        written = [Written(row.number, text, parts_of(text)) for row, text in dates]
        days, _ = sheet.asking(lambda answers: read_dates(written, answers, days=True))
        for (row, _), day in zip(dates, days, strict=True):
            row.values["survey",] = day.isoformat()
        sheet.assumed.append("Each date is a survey of its own. A column 'Survey' can join several.")


def _place(sheet: Sheet, rows: Sequence[Row], project: Project) -> None:
    """A row with no place takes that of the checkpoint, or of the earlier sample, that it names."""
    checkpoints, places = Names(project.checkpoints.ids), dict[str, tuple[str, float]]()
    for row in rows:
        label = row.values.get(("station",)) or row.values.get(("id",), "")
        if all(path in row.values for path in _PLACE):
            places[label] = (row.values["reach",], row.values["at_m",])
        elif name := checkpoints.find(label):
            point = project.checkpoints[name]
            row.values.update(zip((*_PLACE, ("station",)), (point.reach, point.at_m, name), strict=True))
        elif old := project.observations.get(row.values.get(("id",), "")):
            row.values.update({path: row.values.get(path, getattr(old, path[0])) for path in _PLACE})
        elif label and label in places:
            row.values.update(zip(_PLACE, places[label], strict=True))
        elif column := sheet.column("station") or sheet.column("id"):
            why = f"'{label:.60}' is no checkpoint" if label else "it is blank"
            sheet.fault(
                row.number, column, f"{why}, and the row has no reach and position, or river distance."
            )
        elif any(map(sheet.column, ("at_m", "from_mouth", "from_top", "latitude"))):
            sheet.fault(row.number, None, "it needs a reach and a position, or a distance from the mouth.")
        else:
            missing_column(sheet, "station", "at_m", "from_mouth")
            break
    sheet.check()


def _one_value(sheet: Sheet, row: Row, values: Sequence[Any]) -> Any:
    """Of several for one sample, the mean. A concentration is better than a share of saturation, or a limit."""
    if len(values) == 1 or not any(isinstance(it, float | Amount) for it in values):
        return values[0]
    amounts = [it if isinstance(it, Amount) else Amount(it) for it in values if it is not None]
    best = min(amounts, key=lambda it: (it.below, it.percent))
    alike = [it.value for it in amounts if (it.below, it.percent) == (best.below, best.percent)]
    if len(set(alike)) > 1:
        sheet.note(
            row.number, "a parameter comes several times for this place and survey, so its mean is taken."
        )
    if any(it.below for it in amounts) and not best.below:
        sheet.note(row.number, "a detection limit, since the same sample has a value too.", left_out=True)
    mean = float(f"{fmean(alike):.12g}") if len(set(alike)) > 1 else alike[0]
    return replace(best, value=mean) if best.below or best.percent else mean


def _samples(sheet: Sheet, rows: Sequence[Row]) -> list[Row]:
    """One row for each place and survey."""
    groups: dict[tuple[Any, ...], list[Row]] = {}
    names = {key: Names(()) for key in ("station", "survey")}
    for row in rows:
        for part in (it for it in names if (it,) in row.values and ("id",) not in row.values):
            row.values[part,] = names[part].take(row.values[part,])
        key = tuple(row.values.get((it,)) for it in ("id", "station", "survey", "reach", "at_m"))
        groups.setdefault(key, []).append(row)
    samples = []
    for first, *others in groups.values():
        found: dict[Path, list[Any]] = {}
        for path, value in (each for row in (first, *others) for each in row.values.items()):
            found.setdefault(path, []).append(value)
        values = {path: _one_value(sheet, first, each) for path, each in found.items()}
        if ("id",) in values or any(path[0] in (*_MEASURED, "below") for path in values):
            samples.append(Row(first.line, values))
    return samples


def _name(samples: Sequence[Row], project: Project) -> None:
    """A name that other surveys use too gets its survey added."""
    usual = Observation.model_fields["survey"].default
    surveys = {it.id: {it.survey} for it in project.observations}
    for row in samples:
        if ("survey",) in row.values:
            surveys.setdefault(row.values.get(("id",), ""), set()).add(row.values["survey",])
    for row in samples:
        name, station = row.values.get(("id",)), row.take("station")
        if not name or len(surveys.get(name, ())) > 1:
            place = name or station or f"{row.values['reach',]} at {row.values['at_m',] / 1000:.7g} km"
            row.values["id",] = f"{place}, {row.values.get(('survey',), usual)}"


def _sort_out(sheet: Sheet, row: Row, project: Project) -> None:
    """Put each concentration under the values or the detection limits, and take it from the other."""
    given = dict(row.values)
    if {("quality", "bod"), ("quality", "bod5")} <= {path for path, it in given.items() if it is not None}:
        sheet.note(row.number, "five-day BOD, since there is ultimate BOD.", left_out=True)
        del given["quality", "bod5"], row.values["quality", "bod5"]
    for path, value in given.items():
        if path[0] not in ("quality", "below") or value is None:
            continue
        amount = value if isinstance(value, Amount) else Amount(value, below=path[0] == "below")
        if amount.percent:
            amount = replace(amount, value=oxygen(sheet, row, amount.value, project, row.values["reach",]))
        keys = ("bod", "bod5") if path[1] in ("bod", "bod5") else path[1:]
        rivals = [(part, key) for part in ("quality", "below") for key in keys]
        row.values.update({it: None for it in rivals if it == path or given.get(it) is None})
        row.values["below" if amount.below else path[0], path[1]] = amount.value


def import_observations(sheet: Sheet, draft: Draft) -> Project:
    """The project with an observation for each place and survey of a table."""
    project = draft.project
    reader = Reader(sheet, project)
    rows = [row for row in reader.rows(skip=("value", "limit")) if row.values]
    sheet.check()
    _read_long(sheet, reader, rows, project)
    for row in rows:
        for key in ("parameter", "unit", "qualifier", "limit_unit"):
            row.take(key)
    _surveys(sheet, rows)
    locate(sheet, rows, project, draft.mouth_m)
    _place(sheet, rows, project)
    samples = _samples(sheet, rows)
    _name(samples, project)
    name_rows(sheet, samples, project)
    for row in samples:
        _sort_out(sheet, row, project)
    elements = built(sheet, samples, project)
    tell(sheet, elements, project)
    return project.put(*elements)
