"""Puts the values of a row into a record, and finds the elements that rows name."""

import math
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from wla_model.files.tables.sheet import Sheet
from wla_model.files.tables.values import Amount, Row
from wla_model.project.model import Project
from wla_model.project.problems import NOUNS, InputError
from wla_model.project.updates import Path, estimate_ended, value_at
from wla_model.project.wording import listed
from wla_model.quality.formulas import saturation

_OTHER_BOD = {"bod": "bod5", "bod5": "bod"}


def _loose(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


class Names:
    """The names of a kind of element, to be found in any letter case and spacing."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = set(names := list(names))
        self._loose = {_loose(name): name for name in reversed(names)}

    def find(self, name: str) -> str | None:
        """The name as the project has it."""
        return name if name in self._exact else self._loose.get(_loose(name))

    def take(self, name: str) -> str:
        """The same, or else this name, which is known from now on."""
        return self.find(name) or self._loose.setdefault(_loose(name), name)


def referred(sheet: Sheet, rows: Iterable[Row], key: str, project: Project, kind: str) -> None:
    """Have a column's names spelled as those of the elements. Raises `InputError` if there is no such one."""
    names = Names(project.table(kind).ids)
    for row in rows:
        if (name := row.values.get((key,))) is not None:
            row.values[key,] = names.find(name)
            if row.values[key,] is None:
                sheet.fault(row.number, sheet.column(key), f"there is no {NOUNS[kind]} '{name:.60}'.")
    sheet.check()


def require(sheet: Sheet, rows: Iterable[Row], *keys: str) -> None:
    """Raise `InputError` unless every row has these values."""
    for key in keys:
        lacking = [row for row in rows if row.values.get((key,)) is None]
        if column := sheet.column(key):
            for row in lacking:
                sheet.fault(row.number, column, "it is blank.")
        elif lacking:
            missing_column(sheet, key)
    sheet.check()


def missing_column(sheet: Sheet, *keys: str) -> None:
    """Note that the table needs one of some columns."""
    titles = [it.title for it in sheet.targets if it.path[0] in keys and not it.path[1:]]
    text = f"no heading is {listed(map(repr, titles), last='or')}."
    if unused := [it for it in sheet.columns if not it.target]:
        text += f" Does {listed((repr(it.heading[:60] or it.letter) for it in unused), last='or')} hold it?"
        text = sheet.with_key(text, f"column.{unused[0].letter}", titles)
    sheet.fault(sheet.top, None, text)


def _put(holder: Any, path: Path, value: Any) -> Any:
    if not path:
        return value
    if isinstance(path[0], int):
        parts = list(holder or ())
        parts += [None] * (path[0] + 1 - len(parts))
        parts[path[0]] = value
        return None if parts.count(None) == len(parts) else parts
    data = dict(holder or {})
    data[path[0]] = _put(data.get(path[0]), path[1:], value)
    if data[path[0]] is None:
        del data[path[0]]
    return data if data or holder is not None else None


def same(new: Any, old: Any) -> bool:
    """Whether values, or rows of them, differ at most as by going through another unit and back."""
    if isinstance(new, tuple) and isinstance(old, tuple):
        return len(new) == len(old) and all(map(same, new, old))
    if isinstance(new, float) and isinstance(old, float):
        return math.isclose(new, old, rel_tol=1e-13)
    return bool(new == old)


def merged(old: Any, values: Mapping[Path, Any]) -> dict[str, Any]:
    """A record as plain data, with other values.

    One kind of BOD takes the place of the other, and a new flow or channel is no longer an estimate.
    """
    data = dict(old or {})
    for path, value in values.items():
        other = (*path[:-1], _OTHER_BOD.get(path[-1]))
        if (
            value is not None
            and path[-2:-1] == ("quality",)
            and other not in values
            and value_at(old, other) is not None
        ):
            data = _put(data, other, None)
        data = _put(data, path, was if same(value, was := value_at(old, path)) else value)
    for path, value in values.items():
        if (
            path != ("channel",)
            and (flag := estimate_ended(old, path))
            and not same(value, value_at(old, path))
        ):
            data = _put(data, flag, None)
    return data


@contextmanager
def at_row(sheet: Sheet, row: Row) -> Iterator[None]:
    """A refusal in here becomes a problem of the row, in the words of the headings."""
    try:
        yield
    except InputError as refusal:
        titles = {".".join(map(str, it.path)): it for it in sheet.targets}
        for problem in refusal.problems:
            text = problem.message.removeprefix(f"{problem.ref}: ")
            key, _, rest = text.partition(" ")
            target = titles.get({"from": "from_node", "to": "to_node"}.get(key, key))
            column = sheet.column(*target.path) if target else None
            column = column or (sheet.column("from_mouth") if key in ("reach", "at_m") else None)
            sheet.fault(row.number, column, f"{target.title} {rest}" if target else text)


def oxygen(sheet: Sheet, row: Row, percent: float, project: Project, reach: str | None) -> float:
    """Oxygen in mg/L, from its share of saturation at the row's temperature, or else the river's."""
    known = (
        row.values.get(("temperature_c",)),
        value_at(project.reaches.get(reach or ""), ("temperature_c",)),
    )
    celsius = next((it for it in known if it is not None), project.conditions.temperature_c)
    conditions = project.conditions
    if known[0] is None:
        sheet.note(row.number, f"percent saturation is converted at the river's {celsius:g} °C.")
    else:
        conditions = conditions.changed(do_saturation_mg_l=None)
        sheet.note(row.number, "percent saturation is converted at the row's temperature.")
    return round(percent / 100 * float(saturation(conditions, np.array([celsius]))[0]), 3)


def plain_amounts(sheet: Sheet, row: Row, project: Project, reach: str | None = None) -> None:
    """Make a source's concentrations plain numbers."""
    for path, amount in row.values.items():
        if isinstance(amount, Amount):
            value = oxygen(sheet, row, amount.value, project, reach) if amount.percent else amount.value
            row.values[path] = value / 2 if amount.below else value
            if amount.below:
                sheet.note(row.number, "a value below a detection limit is taken as half of the limit.")
