"""Finds a table among titles and notes, what kind it is, and what each column holds."""

import functools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from wla_model.files.cells import Line, check_widths, is_comment, looks_numeric
from wla_model.files.headings import heading_key
from wla_model.files.series_layout import has_dates, lay_out
from wla_model.files.tables.kinds import GUIDE, KINDS, RECORDS, SUMS
from wla_model.files.tables.matching import Match, Matcher
from wla_model.files.tables.merging import Names
from wla_model.files.tables.sheet import LEAVE_OUT, Column, Sheet
from wla_model.files.tables.targets import SATURATION
from wla_model.project.constituents import Substance
from wla_model.project.model import Project
from wla_model.project.problems import InputError
from wla_model.project.wording import quoted

_SEARCHED = 40  # rows, apart from comments


class _Header(NamedTuple):
    at: int  # among the lines
    matches: dict[int, Match]

    @property
    def size(self) -> int:
        return len({match.target for match in self.matches.values()})


def _header(lines: Sequence[Line], matcher: Matcher, *, series: bool = False) -> _Header:
    """The first of the rows that name the most targets."""
    match = matcher.series_match if series else matcher.match
    headers = [_Header(0, {})]
    for at, line in [it for it in enumerate(lines[:1000]) if it[1].width > 1 or not it[0]][:_SEARCHED]:
        texts = {  # A workbook holds the heading 35% as a number.
            column: cell if isinstance(cell, str) else f"{100 * cell:g}%"
            for column, cell in enumerate(line.cells)
        }
        found = {column: match(text, line.untidied.get(column, "")) for column, text in texts.items() if text}
        headers.append(_Header(at, {column: it for column, it in found.items() if it}))
    return max(headers, key=lambda header: header.size)


def _evidence(sheet: Sheet, key: str, matcher: Matcher, project: Project) -> tuple[int, ...]:
    """How well a table fits a kind. It does not at all if the first figure is 0."""
    kind, header = KINDS[key], _header(sheet.cells.lines, matcher)
    present = {str(match.target.path[0]) for match in header.matches.values()}
    complete = any(present.issuperset(needs.split()) for needs in kind.needs.split("|"))
    names = [column for column, match in header.matches.items() if match.target.path == ("id",)]
    rows = sheet.cells.lines[header.at + 1 :][:_SEARCHED]
    elements = Names(project.table(key).ids if key in RECORDS and names else ())
    known = any(elements.find(row.typed(at)) for at in names for row in rows)
    known = known or any(
        re.search(kind.words, sheet.cells.lines[header.at].text(at).casefold()) for at in names
    )
    named = bool(re.search(kind.words, sheet.name.casefold().replace("_", " ")))
    exact = heading_key(re.sub(r"\d+$", "", sheet.name)) in (heading_key(kind.title), heading_key(key))
    fits = (exact and header.size > 0) or ((complete or named or known) and header.size > 1)
    return (
        fits,
        exact and (complete or known or header.size > 1),
        named and (complete or known or header.size > 2),
        complete or known,
        header.size,
        known,
    )


@functools.lru_cache(maxsize=4)
def _matchers(substances: tuple[str, ...], cost_unit: str) -> dict[str, Matcher]:
    """For a project that has no elements but these substances."""
    project = Project(cost_unit=cost_unit).put(*(Substance(id=name) for name in substances))
    targets = {key: kind.targets(project) for key, kind in KINDS.items()}
    return {key: Matcher(found[:1] if key == "series" else found, project) for key, found in targets.items()}


def choose_kinds(sheets: Sequence[Sheet], project: Project) -> None:
    """Give each sheet its kind: as answered, or else by its name and its headings."""
    matchers = _matchers(tuple(project.substances.ids), project.cost_unit)
    matchers = matchers | {"costs": Matcher(KINDS["costs"].targets(project), project)}
    options = {key: kind.title for key, kind in KINDS.items()} | {LEAVE_OUT: "Leave out"}
    for sheet in sheets:
        scores = {key: _evidence(sheet, key, matchers[key], project) for key in KINDS}
        best = max(scores, key=scores.__getitem__)
        if not scores[best][0]:
            best = "series" if scores["series"][4] or has_dates(sheet.cells) else LEAVE_OUT
        if sheet.cells.hidden or sheet.cells.sheet == GUIDE:
            best = LEAVE_OUT
        try:
            sheet.kind = sheet.ask("kind", "Kind of table", options, "That is no kind of table.", best)
        except InputError:
            continue
        sheet.guessed = sheet.answer("kind") is None and best != LEAVE_OUT and not any(scores[best][1:3])
        if sheet.guessed:
            sheet.assumed.append(f"By its headings, its kind is '{KINDS[best].title}'.")


def _is_units(line: Line, columns: Sequence[Column], project: Project) -> bool:
    """Whether a row under the headings gives their units."""
    cells = [(it.target, line.text(it.at).strip("()[]")) for it in columns if it.target and it.target.numeric]
    return any(target.unit(text, project) for target, text in cells if text) and not any(
        looks_numeric(text) for _, text in cells
    )


def _data(sheet: Sheet, header: Line, lines: Sequence[Line]) -> Iterator[Line]:
    for line in lines:
        filled = [at for at, cell in enumerate(line.cells) if cell != ""]
        first = line.untidied.get(filled[0], line.text(filled[0])).strip()
        if line.cells[: header.width] == header.cells[: header.width]:
            continue
        if all(re.fullmatch(r"[-=_:]+", line.text(at)) for at in filled):
            continue
        if len(filled) == 1 and isinstance(line.cells[filled[0]], str) and sheet.kind != "settings":
            sheet.note(line.number, "a note, or a name with no values.", left_out=True)
        elif is_comment(line) and re.match(r"#+\s|//", first):
            sheet.note(line.number, "a comment.", left_out=True)
        elif re.fullmatch(SUMS, first):
            sheet.note(line.number, "a sum of the other rows.", left_out=True)
        else:
            yield line


def _column(at: int, heading: str, match: Match | None) -> Column:
    return Column(at, heading, *match) if match else Column(at, heading)


def _plain_table(sheet: Sheet, matcher: Matcher, project: Project) -> None:
    lines = sheet.cells.lines
    found = _header(lines, matcher, series=sheet.kind == "series")
    start = found.at if found.size else next((at for at, it in enumerate(lines) if it.width > 1), 0)
    header, below = lines[start], lines[start + 1 :]
    if not found.size and any(looks_numeric(header.text(at)) for at in range(header.width)):
        header, below = Line(header.number, ["…"] * len(header.cells)), lines[start:]  # It has no headings.
    sheet.top = header.number
    width = max(line.width for line in lines[start:])
    sheet.columns = [_column(at, header.text(at), found.matches.get(at)) for at in range(width)]
    _as_answered(sheet, matcher, project)
    if below and _is_units(below[0], sheet.columns, project):
        for column in sheet.columns:
            if column.target and (text := below[0].text(column.at).strip("()[]-")):
                unit = column.target.unit(text, project)
                if column.written and (column.unit or column.written) != (unit or text):
                    unit, text = None, f"{column.written} or {text}"
                column.unit, column.written = unit, text
        below = below[1:]
    sheet.lines = list(_data(sheet, header, below))
    sheet.columns = [it for it in sheet.columns if it.heading or any(row.text(it.at) for row in sheet.lines)]
    check_widths(sheet.cells, sheet.lines, header)


def _dated_table(sheet: Sheet, matcher: Matcher, project: Project) -> None:
    layout = lay_out(sheet.cells)
    sheet.lines, sheet.top = list(layout.lines), max(layout.lines[0].number - 1, 1)
    sheet.targets = [target for target in sheet.targets if target.path != ("day",)]
    sheet.columns = [
        _column(at, text, matcher.series_match(text)) for at, (text, _) in layout.columns.items()
    ]
    _as_answered(sheet, matcher, project)


def _as_answered(sheet: Sheet, matcher: Matcher, project: Project) -> None:
    for column in sheet.columns:
        if (answer := sheet.answer(f"column.{column.letter}")) is None:
            continue
        found = matcher.series_match(answer) if sheet.kind == "series" else matcher.match(answer)
        if answer != LEAVE_OUT and not found:
            sheet.fault(sheet.top, column, f"'{answer}' is nothing that this kind of table holds.")
        column.target, column.unit, column.written, column.rank = None, None, "", -1
        if found and answer != LEAVE_OUT:
            column.target, column.unit, column.written, _ = matcher.with_unit_in(column.heading, found.target)
            column.unit = found.unit or column.unit


def _without_rivals(sheet: Sheet) -> None:
    """Of two columns for one target, the one that the user chose holds, or the one in a plain unit."""

    def order(column: Column) -> tuple[bool, int]:
        assert column.target is not None
        if column.rank < 0 or not column.target.numeric:
            return column.rank >= 0, column.rank
        return True, 2 if column.written and not column.unit else column.unit == SATURATION

    best: dict[object, Column] = {}
    for column in sorted((it for it in sheet.columns if it.target), key=order):
        assert column.target is not None
        if (first := best.setdefault(column.target, column)) is column:
            continue
        if order(first) == order(column):
            text = f"{first} holds the same. Leave one out."
            sheet.fault(sheet.top, column, sheet.with_key(text, f"column.{column.letter}", [LEAVE_OUT]))
        else:
            column.target = None


def lay_out_sheet(sheet: Sheet, project: Project) -> None:
    """Find the rows and the columns of a sheet whose kind is known. Raises `InputError`."""
    matcher = Matcher(KINDS[sheet.kind].targets(project), project)
    sheet.targets = matcher.targets
    if not sheet.cells.lines:
        return
    dated = sheet.kind == "series" and has_dates(sheet.cells)
    (_dated_table if dated else _plain_table)(sheet, matcher, project)
    _without_rivals(sheet)
    unused = [it for it in sheet.columns if not it.target and any(row.text(it.at) for row in sheet.lines)]
    if unused and sheet.kind != "monitoring":
        names = [it.heading or it.letter for it in unused]
        sheet.left_out.append(f"The column{'s' * (len(names) > 1)} {quoted(names, 30)}.")
