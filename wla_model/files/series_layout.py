"""Where a table has its dates, its headings and its units."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from wla_model.files.cells import Cells, Line, check_widths, is_comment, letters, looks_numeric
from wla_model.files.dates import Written, parts_of, parts_of_columns
from wla_model.files.headings import unit_spelled
from wla_model.project.problems import InputError

_SAMPLE = 400
_DATE_PARTS = (("year", "yr", "yyyy", "yy"), ("month", "mon", "mo", "mm"), ("day", "dy", "dd"))
_DATE_HEADING = re.compile(r"(?i)\W*(date|datum|day|month|year|time|period)")
_QUANTITIES = ("flow", "concentration", "temperature", "organisms", "conductivity", "load", "volume")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_NO_DATES = (
    "No dates were found. Give a column of dates, such as 1992-01-31 or Jan 1992, or columns headed Year, "
    "Month and Day. In a workbook, format serial numbers as dates."
)


def known_unit(text: str) -> str:
    """The symbol of the unit that a text spells, or nothing."""
    return next((unit.symbol for name in _QUANTITIES if (unit := unit_spelled(text, name))), "")


def unit_in(heading: str) -> str:
    """The unit in "Flow (cfs)", "Flow, m3/s" or "flow_cfs". The C of "Outfall C" is none."""
    if inner := _BRACKETED.findall(heading):
        scaled = re.search(r"(?i)(000|thousands?|millions?|10\^\d)\W*[(\[]", heading)
        return "" if scaled else next(filter(None, map(known_unit, reversed(inner))), "")
    *before, last = re.split(r"[\s_,]+", heading)
    if before and re.search(r"(?i)00$|10[\^³⁶]|1e\d|thousand|million", before[-1]):
        return ""
    return known_unit(last) if len(last) > 1 else ""


@dataclass(frozen=True)
class Layout:
    """The rows of data, their dates, and the heading and unit of each other column by its number."""

    lines: Sequence[Line]
    dates: Sequence[Written]
    columns: dict[int, tuple[str, str]]
    notes: tuple[str, ...]
    titles: Sequence[Line]  # all above the data but the headings


def _part_columns(line: Line) -> list[int]:
    names = [line.text(at).lower().strip("#. ") for at in range(line.width)]
    found = [next((at for at, name in enumerate(names) if name in part), None) for part in _DATE_PARTS]
    return [] if None in found[:2] else [at for at in found if at is not None]


def _date_columns(lines: Sequence[Line]) -> list[int]:
    sample = [line for line in lines if not is_comment(line)][:_SAMPLE]
    counts = Counter(at for line in sample for at in range(line.width) if parts_of(line.text(at)))
    for at in list(counts):  # Among a column's values, 10.2013 is no month.
        texts = (line.text(at) for line in sample)
        if sum(looks_numeric(text) and not parts_of(text) for text in texts) > counts[at]:
            del counts[at]
    parts = next(filter(None, map(_part_columns, lines[:_SAMPLE])), [])
    most = max(counts.values(), default=0)
    if parts and (len(parts) == 3 or most <= sum(bool(_written(line, parts).ways) for line in sample) / 2):
        return parts
    return [min(at for at, count in counts.items() if count > most / 2)] if counts else []


def _written(line: Line, columns: Sequence[int]) -> Written:
    texts = [line.text(at) for at in columns]
    ways = parts_of(texts[0]) if len(texts) == 1 else parts_of_columns(*texts)
    return Written(line.number, " ".join(texts).strip(), ways)


def _has_numbers(line: Line, dated: Sequence[int]) -> bool:
    return any(looks_numeric(line.text(at)) for at in range(line.width) if at not in dated)


def _first_row(lines: Sequence[Line], dated: Sequence[int]) -> int | None:
    """Where the data start. A row whose date is spoilt is one of them, and no heading."""

    def is_dated(at: int) -> bool:
        return at < len(lines) and not is_comment(lines[at]) and bool(_written(lines[at], dated).ways)

    starts = (
        at
        for at, line in enumerate(lines)
        if is_dated(at) and (_has_numbers(line, dated) or is_dated(at + 1) or at + 1 == len(lines))
    )
    first = next(starts, None)
    while first and not is_comment(above := lines[first - 1]) and _has_numbers(above, dated):
        text = _written(above, dated).text
        headed = any(line.width >= above.width for line in lines[: first - 1])
        if _DATE_HEADING.match(text) or not (headed or re.search(r"\d|^#", text)):
            break
        first -= 1
    return first


def _past_description(lines: Sequence[Line]) -> int:
    """Past a lone label such as "Values:", if what is above it describes a station, perhaps with a few dates."""
    for at in reversed(range(min(len(lines) - 1, 100))):
        if lines[at].width == 1 and lines[at].text(0).endswith(":") and not is_comment(lines[at]):
            labelled = sum(line.text(0).endswith(":") for line in lines[:at])
            dated = sum(bool(parts_of(line.text(0))) for line in lines[:at])
            return at + 1 if labelled > dated and parts_of(lines[at + 1].text(0)) else 0
    return 0


def _headings(above: Sequence[Line], dated: Sequence[int], width: int) -> tuple[Line | None, Line | None]:
    """The row of headings and the row of units, where there are such."""
    wide = [line for line in above if any(line.text(at) for at in range(1, line.width)) or 0 not in dated]
    wide = [line for line in wide if not is_comment(line)] or [
        line for line in wide[-1:] if _DATE_HEADING.match(line.text(dated[0]))
    ]
    if wide and all(re.fullmatch(r"\d+[sdn]|[-=:]*", wide[-1].text(at)) for at in range(wide[-1].width)):
        wide.pop()  # a rule, or the widths in a USGS table
    if wide and dated == [0] and parts_of(wide[-1].text(wide[-1].width - 1)) and wide[-1].width > width:
        return None, None  # It gives the record's last date.
    if len(wide) < 2 or len(wide[-2].cells) < wide[-1].width:
        return (wide[-1] if wide else None), None
    upper, lower = wide[-2:]
    texts = [lower.text(at) for at in range(lower.width) if at not in dated]
    if any(known_unit(text.strip("()[]")) for text in texts if len(text) > 1) or (
        _DATE_HEADING.match(upper.text(dated[0])) and not _DATE_HEADING.match(lower.text(dated[0]))
    ):
        return upper, lower
    return lower, None


def has_dates(cells: Cells) -> bool:
    """Whether a table has dates, and is not just rows of day and value."""
    dated = _date_columns(cells.lines)
    return bool(dated) and not (dated == [1] and looks_numeric(cells.lines[-1].text(1)))


def lay_out(cells: Cells) -> Layout:
    """Find the data among titles, comments, headings and footnotes. Raises `InputError`."""
    if not cells.lines:
        raise InputError(f"Sheet '{cells.sheet}' is empty." if cells.sheet else "There is nothing to read.")
    start = _past_description(cells.lines)
    table = cells.lines[start:]
    dated = _date_columns(table)
    if not dated or (first := _first_row(table, dated)) is None:
        raise InputError(_NO_DATES)
    heading, units = _headings(table[:first], dated, table[first].width)
    lines = [line for line in table[first:] if not is_comment(line)]
    notes = list(cells.notes)
    while not _has_numbers(last := lines[-1], ()) and not re.match(r"\d", _written(last, dated).text):
        if _written(last, dated).ways:
            break
        notes.append(f"Row {lines.pop().number}, under the data, was left out as a note.")
    check_widths(cells, lines, heading)
    columns = {}
    skipped = {*dated, *(_part_columns(heading) if heading else ())}
    for at in sorted(set(range(max(line.width for line in (*lines, heading or lines[0])))) - skipped):
        title, unit = (line.text(at) if line else "" for line in (heading, units))
        if title or any(line.text(at) for line in lines):
            title = title or f"Column {letters(at)}"
            title = f"{title} ({unit.strip('()[]')})" if unit.strip("-") else title
            columns[at] = (title[:200], unit_in(title[:200]))
    if not columns:
        raise InputError("There are dates, but no column of values beside them.")
    titles = [line for line in cells.lines[: start + first] if line not in (heading, units)]
    return Layout(lines, [_written(line, dated) for line in lines], columns, tuple(notes), titles)
