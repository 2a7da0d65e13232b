"""Put dated columns into a project, so that each value is the mean of its day or month."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal, NamedTuple

import numpy as np

from wla_model.files.headings import other_names, says_ultimate
from wla_model.files.series import DatedTable
from wla_model.project.constituents import BOD5, CONSTITUENTS, Variable
from wla_model.project.model import Project
from wla_model.project.problems import InputError, Ref, error
from wla_model.project.settings import MAX_TEMPERATURE
from wla_model.project.sources import MAX_FLOW, Series, Source
from wla_model.project.units import Unit, unit_named
from wla_model.project.updates import Path, set_value, value_at

EDGE = 1e-6
"""The days over which a value passes into the next, where rows are joined by straight lines."""

_MOST = {"flow_m3s": MAX_FLOW, "temperature_c": MAX_TEMPERATURE}

Span = Literal["leave", "keep_dates", "keep_days"]
"""Leave the time run, or fit it to the data while the other series keep their dates or their day numbers."""


class Holder(NamedTuple):
    """A record that has series: its element, or None for the river, and the path to it there."""

    ref: Ref | None
    path: Path = ()

    def __str__(self) -> str:
        if self.ref is None:
            return "The river"
        kind = {"nodes": "Inflow", "reaches": "Diffuse inflow"}.get(self.ref.kind)
        return f"{kind} '{self.ref.id}'" if kind else str(self.ref)

    def record(self, project: Project) -> Any:
        """The record itself."""
        return value_at(project if self.ref is None else project.get(self.ref), self.path)

    def variables(self, project: Project) -> dict[str, Variable]:
        """What may vary in it, by key."""
        if self.ref is None:
            return {"temperature_c": Variable("temperature_c", "Temperature", "temperature")}
        found = [project.variable("flow_m3s")]
        if isinstance(self.record(project), Source):
            others = [
                project.variable(key) for key in (*CONSTITUENTS, *project.substances.ids) if key != "bod"
            ]
            found += [Variable("bod", "Ultimate BOD"), BOD5, *others]
        return {variable.key: variable for variable in found}

    def stored_key(self, project: Project, key: str) -> str:
        """A source holds one kind of BOD, into which the other is converted."""
        if key not in ("bod", "bod5"):
            return key
        source = self.record(project)
        return next((own for own in ("bod", "bod5") if own in source.quality or own in source.series), key)


RIVER = Holder(None, ("conditions",))


def holders(project: Project) -> list[Holder]:
    """Everything in a project that can have series."""
    paths = {"nodes": ("inflow",), "reaches": ("diffuse",), "outfalls": ()}
    sources = [Holder(ref, paths[ref.kind]) for ref, _ in project.sources()]
    return [*sources, *(Holder(item.ref) for item in project.withdrawals), RIVER]


@dataclass(frozen=True)
class Destination:
    """Where a column goes. `unit` is needed only if its heading has none."""

    column: int
    holder: Holder
    key: str
    unit: str = ""


def _words(text: str) -> str:
    words = " ".join(re.findall(r"[^_\W]+", text.casefold()))
    return f" {words} "


def named_holder(heading: str, among: Iterable[Holder]) -> Holder | None:
    """The one element that a heading names."""
    words = _words(heading)
    named = {holder: name for holder in among if holder.ref and (name := _words(holder.ref.id)) in words}
    whole = [one for one, name in named.items() if sum(name in other for other in named.values()) == 1]
    if not named and (" temperature " in words or " temp " in words):
        return RIVER
    return whole[0] if len(whole) == 1 else None


def named_key(heading: str, holder: Holder, project: Project) -> str | None:
    """The one variable that a heading names. Plain BOD is of the kind that the source has."""
    words = (
        _words(heading).replace(_words(holder.ref.id) if holder.ref else " ", " ", 1).replace(" mg o2 ", " ")
    )
    found = {
        (key, _words(name))
        for key, variable in holder.variables(project).items()
        for name in (key, variable.label, *other_names(key))
        if _words(name) in words
    }
    named = {key for key, name in found if not any(name in longer != name for _, longer in found)}
    if named == {"bod", "bod5"}:
        return "bod5"
    if named == {"bod"} and not says_ultimate(words):
        return holder.stored_key(project, "bod")
    return named.pop() if len(named) == 1 else None


def other_series(project: Project, destinations: Iterable[Destination]) -> list[tuple[Holder, str]]:
    """The series that an import does not replace."""
    replaced = {(to.holder, to.holder.stored_key(project, to.key)) for to in destinations}
    every = ((holder, key) for holder in holders(project) for key in holder.record(project).series)
    return [each for each in every if each not in replaced]


def _unit(project: Project, table: DatedTable, to: Destination) -> Unit:
    column, variable = table.columns[to.column], to.holder.variables(project).get(to.key)
    if variable is None:
        raise InputError(f"Choose which variable of {to.holder} '{column.heading}' is.")
    if not (symbol := column.unit or to.unit):
        raise InputError(f"'{column.heading}' names no unit that is known. Choose its unit.")
    if not (unit := unit_named(symbol, variable.quantity)):
        raise InputError(f"'{column.heading}' is in {symbol}, which is not a unit of {variable.label}.")
    return unit


def _faults(project: Project, table: DatedTable, destinations: Sequence[Destination]) -> Iterator[str]:
    yield from table.gaps
    taken: dict[tuple[Holder, str], Destination] = {}
    for to in destinations:
        column = table.columns[to.column]
        yield from table.problems(column)
        try:
            unit = _unit(project, table, to)
        except InputError as refusal:
            yield str(refusal)
            continue
        if (first := taken.setdefault((to.holder, "bod" if to.key == "bod5" else to.key), to)) is not to:
            both = f"'{table.columns[first.column].heading}' and '{column.heading}'"
            yield f"{both} go to the same variable of {to.holder}."
        most = _MOST.get(to.key, 1e12)
        values = unit.stored(column.values)
        for at in np.flatnonzero((values < -1e-9) | (values > most + 1e-9)).tolist():
            span = f"{unit.shown(0.0):g} to {unit.shown(most):g} {unit.symbol}"
            yield f"{table.place(at)}, '{column.heading}': {column.values[at]:g} is not within {span}."


def check_import(project: Project, table: DatedTable, destinations: Sequence[Destination]) -> None:
    """Raise `InputError` with every reason why these columns cannot go there."""
    if problems := [error(None, text) for text in _faults(project, table, destinations)]:
        raise InputError(problems)


def _rows(project: Project, table: DatedTable, to: Destination) -> Series:
    values = _unit(project, table, to).stored(table.columns[to.column].values)
    if to.holder.stored_key(project, to.key) != to.key:
        values = values * to.holder.record(project).bod_ratio ** (1 if to.key == "bod5" else -1)
    levels = [float(f"{value:.12g}") for value in np.clip(values, 0, _MOST.get(to.key)).tolist()]
    edges = table.edges(project.timeline.start_date).tolist()
    rows = list(zip(edges, levels, strict=False))
    if project.timeline.interpolation == "linear":
        rows += [(round(end - EDGE, 9), level) for end, level in zip(edges[1:], levels, strict=True)]
    return tuple(sorted(rows))


def import_series(
    project: Project,
    table: DatedTable,
    destinations: Sequence[Destination],
    *,
    span: Span = "leave",
    hold: bool = False,
) -> Project:
    """The project with these columns as series. Raises `InputError`.

    `hold` has every series hold its value between rows. While they are joined by straight lines instead, each
    day or month gets a second row at its end, which keeps it level.
    """
    check_import(project, table, destinations)
    timeline = project.timeline.changed(interpolation="step") if hold else project.timeline
    shift = (date.fromisoformat(timeline.start_date) - date.fromisoformat(table.start)).days
    if span == "keep_dates" and shift:
        for holder, key in other_series(project, destinations):
            rows = tuple((round(day + shift, 9), value) for day, value in holder.record(project).series[key])
            project = set_value(project, holder.ref, (*holder.path, "series", key), rows)
    if span != "leave":
        timeline = timeline.changed(start_date=table.start, duration_days=float(table.days))
    project = project.model_copy(update={"timeline": timeline})
    for to in destinations:
        path = (*to.holder.path, "series", to.holder.stored_key(project, to.key))
        project = set_value(project, to.holder.ref, path, _rows(project, table, to))
    return project
