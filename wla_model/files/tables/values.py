"""Reads the cells of a sheet as the values of their targets, in stored units."""

import json
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from wla_model.files.cells import Cell, Line
from wla_model.files.headings import heading_key, unit_spelled
from wla_model.files.numbers import decimal_marks, number
from wla_model.files.tables.sheet import LEAVE_OUT, Column, Sheet
from wla_model.files.tables.targets import FRACTION, SATURATION, Target, stored
from wla_model.project.model import Project
from wla_model.project.problems import InputError
from wla_model.project.units import Unit
from wla_model.project.updates import Path

_BLANKS = {"", "na", "nan", "null", "nm", "ns", "nodata", "missing", "notmeasured", "notsampled"}
_NOT_DETECTED = {"nd", "bdl", "bd", "lod", "loq", "dl", "mdl", "rl", "notdetected", "nondetect"}
_FLAGS = dict.fromkeys(("yes", "y", "true", "1", "x"), True) | dict.fromkeys(("no", "n", "false", "0"), False)
_WRITTEN = re.compile(
    r"(<=?|≤|>=?|≥)? ?[$€£]? ?([-+]?[.,]?\d(?:[\d.,'’]| (?=\d{3}\b))*(?:[eE][-+]?\d+)?) ?(.*)"
)
_MARKED = ("U", "UJ", "J", "E")  # by a laboratory, after a number
_IN_DOUBT = ("length", "distance", "slope", "area", "land", "basin", "flow", "plant_flow", "velocity")
_MOST_OXYGEN = 25  # mg/L


@dataclass(frozen=True)
class Amount:
    """A concentration that is not yet a plain number: a detection limit, or a share of oxygen's saturation."""

    value: float
    below: bool = False
    percent: bool = False


class Row(NamedTuple):
    """What a row's cells say. A blank cell says nothing, and None empties a value."""

    line: Line
    values: dict[Path, Any]

    @property
    def number(self) -> int:
        """Its number in the file."""
        return self.line.number

    def take(self, key: str, default: Any = None) -> Any:
        """Remove a value, and give it."""
        return self.values.pop((key,), default)


def _parts(cell: Cell) -> tuple[str, Cell, str]:
    """The sign before a number, the number, and what follows it."""
    if isinstance(cell, str) and (found := _WRITTEN.fullmatch(cell[:100])):
        return found[1] or "", found[2], found[3].strip("$€£ ")
    return "", cell, ""


class Reader:
    """Settles each column's decimal mark and unit. Raises `InputError`."""

    def __init__(self, sheet: Sheet, project: Project) -> None:
        self._sheet, self._project = sheet, project
        numeric = [it for it in sheet.columns if it.target and it.target.numeric]
        cells = {it.at: [_parts(line.cell(it.at))[1] for line in sheet.lines] for it in numeric}
        rows = [line.number for line in sheet.lines]
        self._marks = sheet.asking(lambda answers: decimal_marks(cells, rows, sheet.cells.delimiter, answers))
        for column in numeric:
            self._settle_unit(column)
        sheet.check()

    def _settle_unit(self, column: Column) -> None:
        sheet, target, key = self._sheet, column.target, f"unit.{column.letter}"
        assert target is not None
        parts = (_parts(line.cell(column.at)) for line in sheet.lines)
        bare = [
            it
            for _, cell, unit in parts
            if unit in ("", *_MARKED) and (it := number(cell, self._marks[column.at])) == it
        ]
        if not (units := target.units(self._project)):
            return
        if (answer := sheet.answer(key)) is not None:
            column.unit, doubt = target.unit(answer, self._project), f"'{answer}' is not a unit of it."
        elif target.constituent and bare and unit_spelled(column.written, "load"):
            text = f"{column.written} is a load. Give a concentration, or leave the column out."
            sheet.fault(sheet.top, column, sheet.with_key(text, f"column.{column.letter}", [LEAVE_OUT]))
            return
        elif doubt := self._doubt(column, target, bare):
            column.unit = None
        elif column.unit is None and bare:
            column.unit = self._assumed_unit(column, target, bare)
        if column.unit is None and doubt:
            symbols = [unit.symbol for unit in units]
            sheet.fault(sheet.top, column, sheet.with_key(f"{doubt} Choose its unit.", key, symbols))

    def _doubt(self, column: Column, target: Target, values: Sequence[float]) -> str:
        if not values:
            return ""
        most = max(values)
        if column.unit is None and column.written:
            return f"'{column.written}' is not a known unit of {target.title}."
        if column.unit is None and (target.quantity in _IN_DOUBT and any(values)):
            return "the heading names no unit."
        if column.unit is None and target.constituent == "do" and most > _MOST_OXYGEN:
            return f"{most:g} is too much for mg/L."
        if column.unit and column.unit.symbol == "%" and target.quantity == "fraction" and 0 < most <= 1:
            return "no value is above 1, so they may be fractions, or cells shown as percentages."
        return ""

    def _assumed_unit(self, column: Column, target: Target, values: Sequence[float]) -> Unit:
        unit = target.shown_unit(self._project, "si")
        if target.quantity == "fraction" and max(values) <= 1:
            unit = FRACTION
        if unit.symbol and any(values):
            meaning = "a share of 1" if unit == FRACTION else f"in {unit.symbol}"
            self._sheet.assumed.append(f"'{column.heading}' names no unit, and is taken to be {meaning}.")
        return unit

    def rows(self, skip: Sequence[str] = ()) -> Iterator[Row]:
        """Every row. The cells that cannot be read become the sheet's problems."""
        columns = [
            (it, it.target) for it in self._sheet.columns if it.target and it.target.path[0] not in skip
        ]
        for line in self._sheet.lines:
            row = Row(line, {})
            for column, target in columns:
                self.read(row, column, target, column.unit)
            yield row

    def read(self, row: Row, column: Column, target: Target, unit: Unit | None) -> None:
        """Add a cell's value to a row, unless the cell is blank."""
        if (cell := row.line.cell(column.at)) == "" and column.at not in row.line.untidied:
            return
        key = heading_key(cell) if isinstance(cell, str) else "number"
        try:
            if target.empty and key in ("none", heading_key(target.empty)) and not _is_quoted(row, column):
                row.values[target.path] = None
            elif target.shape in ("text", "notes", "reference"):
                if (text := row.line.typed(column.at)) or _is_quoted(row, column):
                    row.values[target.path] = text if target.shape == "notes" else text.replace("\n", " ")
            elif target.constituent and key in _NOT_DETECTED and self._sheet.kind == "observations":
                self._sheet.note(row.number, "not detected, with no detection limit.", left_out=True)
            elif key not in _BLANKS or target.shape == "hidden" or cell in target.choices:
                row.values[target.path] = self._value(row, column, target, unit)
        except InputError as refusal:
            self._sheet.fault(row.number, column, str(refusal))

    def _value(self, row: Row, column: Column, target: Target, unit: Unit | None) -> Any:
        text = row.line.text(column.at)
        if target.shape == "hidden":
            try:
                return json.loads(row.line.typed(column.at))
            except (ValueError, RecursionError):
                raise InputError("this is not as it was exported.") from None
        if target.shape == "flag":
            if text.casefold() not in _FLAGS:
                raise InputError(f"'{text:.40}' is neither yes nor no.")
            return _FLAGS[text.casefold()]
        if (choice := target.choice(row.line.typed(column.at))) is not None:
            return choice
        if not target.numeric:
            raise InputError(f"'{text:.40}' is not one of: {', '.join(target.choices.values())}.")
        cell = row.line.cell(column.at)
        sign, digits, mark = _parts(cell)
        if target.constituent and mark in _MARKED:
            cell = f"{'<' if 'U' in mark else sign}{digits}"
            self._sheet.note(
                row.number, "a value marked U is a detection limit, and one marked J or E counts as it is."
            )
        return self._number(cell, self._marks[column.at], target, unit)

    def _number(self, cell: Cell, mark: str, target: Target, unit: Unit | None) -> float | Amount:
        sign, digits, own = _parts(cell)
        if math.isnan(value := number(digits, mark)):
            other = not math.isnan(number(digits, "," if mark == "." else "."))
            why = "has another decimal mark than the rest of its column" if other else "is not a number"
            raise InputError(f"'{cell!s:.40}' {why}.")
        if own and not (unit := target.unit(own, self._project)):
            raise InputError(f"'{cell!s:.40}' is not a number, or has an unknown unit.")
        if unit is None and value and target.units(self._project):
            raise InputError(f"{value:g} has no unit.")
        if sign and (sign[0] in ">≥" or not target.constituent):
            raise InputError(f"'{cell!s:.40}' is only a bound. Give a value, or leave the cell blank.")
        if unit == SATURATION and (0 < value < 1.5 and not own and isinstance(cell, float) or value > 400):  # noqa: RUF021
            raise InputError(f"{value:g} is unlikely as a percentage of saturation. If it is meant, add %.")
        result = in_range(value, target, unit or Unit(""))
        return Amount(result, bool(sign), unit == SATURATION) if sign or unit == SATURATION else result


def _is_quoted(row: Row, column: Column) -> bool:
    return row.line.untidied.get(column.at, "").startswith('="')


def in_range(value: float, target: Target, unit: Unit) -> float:
    """A number as it is stored. Raises `InputError` if its target cannot take it."""
    result = stored(value, unit)
    for limit, sign, word in ((target.least, -1, "below"), (target.most, 1, "above")):
        if limit is not None and sign * (result - limit) > 0:
            raise InputError(f"{value:g} is {word} {f'{unit.shown(float(limit)):g} {unit.symbol}'.strip()}.")
    return result


def rows_of(sheet: Sheet, project: Project) -> list[Row]:
    """The rows of a sheet. Raises `InputError` with every cell that cannot be read."""
    rows = [row for row in Reader(sheet, project).rows() if row.values]
    sheet.check()
    return rows
