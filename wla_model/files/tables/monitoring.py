"""A discharge monitoring report from EPA's ECHO, as an outfall's mean flow and quality."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from statistics import fmean

from wla_model.files.tables.elements import Draft
from wla_model.files.tables.kinds import KINDS
from wla_model.files.tables.merging import at_row, merged, require
from wla_model.files.tables.sheet import Sheet
from wla_model.files.tables.targets import Target
from wla_model.files.tables.values import Amount, Reader, Row
from wla_model.project.elements import Outfall
from wla_model.project.model import Project
from wla_model.project.problems import InputError
from wla_model.project.updates import Path
from wla_model.project.validation import validated
from wla_model.project.wording import counted, quoted

# EPA's parameter codes, the preferred one first.
_CODES: dict[Path, tuple[str, ...]] = {
    ("flow_m3s",): ("50050", "74076", "00056"),
    ("quality", "bod5"): ("80082", "00310"),
    ("quality", "do"): ("00300",),
    ("quality", "nh4"): ("00610",),
    ("quality", "no3"): ("00620", "00630"),
    ("quality", "po4"): ("70507", "00671"),
    ("quality", "tss"): ("00530",),
    ("quality", "cod"): ("00340", "00335", "81017"),
    ("quality", "coliform"): ("74055", "31616", "51040"),
    ("quality", "tds"): ("70295", "70300"),
    ("quality", "conductivity"): ("00095", "00094"),
}
_EFFLUENT = ("1", "EG", "")  # gross, and not the influent or a percent removal
_LOAD = re.compile(r"LB|KG|G/D|TON|%|.*/(MO|YR)")
_NOT_MONTHLY = ("WK", "7", "ANN", "ROLL", "MX", "MAX", "HI")


def _text(row: Row, key: str) -> str:
    return unicodedata.normalize("NFKC", row.values.get((key,), "")).upper()


def _one_discharge(sheet: Sheet, rows: Sequence[Row]) -> tuple[str, list[Row]]:
    """The permit and the rows of the effluent that is meant."""
    groups: dict[str, list[Row]] = {}
    for row in (row for row in rows if _text(row, "location") in _EFFLUENT):
        groups.setdefault(f"{_text(row, 'permit')} {_text(row, 'feature').zfill(3)}".strip(), []).append(row)
    if not groups:
        raise InputError("No row is of the effluent, whose monitoring location code is 1.")
    chosen = next(iter(groups))
    if len(groups) > 1:
        text = f"The report has {len(groups)} discharges. Choose one."
        chosen = sheet.ask("discharge", "Discharge", {name: name for name in groups}, text)
    return chosen, groups[chosen]


def _outfall(sheet: Sheet, discharge: str, project: Project) -> Outfall:
    names = list(project.outfalls.ids)
    if not names:
        raise InputError(
            "A discharge monitoring report does not say where its outfall is. Place the outfall on the river, "
            "or import a table of outfalls, and then import the report."
        )
    likely = [name for name in names if discharge.split(maxsplit=1)[0] in name.upper()] or names
    default = likely[0] if len(likely) == 1 else None
    text = f"Choose the outfall that discharge {discharge} is."
    name = sheet.ask("outfall", "Outfall", {name: name for name in names}, text, default)
    if sheet.answer("outfall") is None:
        sheet.assumed.append(f"Discharge {discharge} is outfall '{name}'.")
    return project.outfalls[name]


def _is_minimum(row: Row) -> bool:
    return "MIN" in _text(row, "statistic_type") + _text(row, "statistic")


def _is_average(row: Row) -> bool:
    name = _text(row, "statistic")
    return "AV" in (_text(row, "statistic_type") or name) and not any(word in name for word in _NOT_MONTHLY)


def _monthly(sheet: Sheet, rows: Sequence[Row], target: Target, project: Project) -> list[Row]:
    """One row for each period: its average, as a concentration. Oxygen is often reported only as a minimum."""
    for code in _CODES[target.path]:
        own = [it for it in rows if _text(it, "code").zfill(5) == code and not _LOAD.match(_text(it, "unit"))]
        found = list(filter(_is_average, own)) or [
            it for it in own if target.constituent == "do" and _is_minimum(it)
        ]
        for row in (it for it in found if not target.unit(_text(it, "unit"), project)):
            text = f"'{_text(row, 'unit'):.40}' is not a known unit of {target.title}."
            sheet.fault(row.number, sheet.column("unit"), text)
        sheet.check()
        if found:
            usual = Counter(_text(it, "statistic") for it in found)
            found.sort(key=lambda row: usual[_text(row, "statistic")])
            return list({_text(it, "date"): it for it in found}.values())[::-1]
    return []


def _mean(
    sheet: Sheet, reader: Reader, rows: Sequence[Row], target: Target, project: Project
) -> float | None:
    column, values, below, above = sheet.column("value"), [], 0, 0
    assert column is not None
    for row in rows:
        reader.read(row, column, target, target.unit(_text(row, "unit"), project))
        if (value := row.values.get(target.path)) is not None:
            limit = _text(row, "qualifier").startswith("<") or isinstance(value, Amount)
            values.append((value.value if isinstance(value, Amount) else value) / (2 if limit else 1))
            below, above = below + limit, above + _text(row, "qualifier").startswith(">")
    sheet.check()
    if not values:
        return None
    mean, unit = float(f"{fmean(values):.4g}"), target.shown_unit(project, "si")
    source = f"'{rows[0].values.get(('parameter',), target.title)}', {_text(rows[0], 'statistic')}"
    sheet.read.append(
        f"{target.title}: {mean:g} {unit.symbol}, the mean of {counted(len(values), 'period')} of {source}."
    )
    if below:
        sheet.assumed.append(
            f"{target.title}: half of the limit is taken for {counted(below, 'value')} marked '<'."
        )
    if above:
        sheet.assumed.append(f"{target.title}: the bound is taken for {counted(above, 'value')} marked '>'.")
    if _is_minimum(rows[0]):
        sheet.assumed.append(f"{target.title} is reported only as minima, so its true mean is higher.")
    return mean


def _untreated(sheet: Sheet, outfall: Outfall, target: Target, effluent: float) -> float:
    """What must enter the outfall's treatment for it to discharge as reported."""
    removal = outfall.removal.get("bod" if target.constituent == "bod5" else target.constituent)
    if not removal or not removal.current:
        return effluent
    if removal.current == 1:
        raise InputError(
            f"{outfall.ref} removes all its {target.title}, but the report has some. Lower that."
        )
    raw = float(f"{effluent / (1 - removal.current):.6g}")
    sheet.assumed.append(
        f"The outfall removes {removal.current:.0%} now, so its {target.title} before treatment is set to {raw:g}."
    )
    return raw


def import_monitoring(sheet: Sheet, draft: Draft) -> Project:
    """The project in which one outfall discharges the means of a report."""
    project = draft.project
    reader, column = Reader(sheet, project), sheet.column("value")
    rows = [row for row in reader.rows(skip=("value",)) if not column or row.line.text(column.at)]
    require(sheet, rows, "code", "statistic", "date", *("value",) * (not column))
    discharge, rows = _one_discharge(sheet, rows)
    outfall, values, used = _outfall(sheet, discharge, project), dict[Path, float](), set[str]()
    for target in (it for it in KINDS["outfalls"].targets(project) if it.path in _CODES):
        monthly = _monthly(sheet, rows, target, project)
        if (mean := _mean(sheet, reader, monthly, target, project)) is not None:
            values[target.path] = _untreated(sheet, outfall, target, mean)
            used.add(_text(monthly[0], "code"))
    if not values:
        raise InputError("The report has no averages of a flow, or of anything that the river carries.")
    with at_row(sheet, rows[0]):
        outfall = validated(Outfall, merged(outfall, values))
    sheet.check()
    sheet.read.insert(0, f"Discharge {discharge} updates outfall '{outfall.id}'.")
    sheet.assumed.append(
        "These are values of the treated effluent, and the outfall now discharges them. Where it has no current "
        "removal they stand as its quality before treatment, so a study's removal comes on top of today's."
    )
    if others := [
        it.values.get(("parameter",), _text(it, "code")) for it in rows if _text(it, "code") not in used
    ]:
        sheet.left_out.append(f"Other parameters: {quoted(others, most=40)}.")
    sheet.left_out.append(
        "Mass loads, maxima and permit limits. The coefficient of variation stays as it was, since averages "
        "do not tell that of daily values."
    )
    return project.put(outfall)
