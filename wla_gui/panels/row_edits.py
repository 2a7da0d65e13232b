"""Turns the cells that were typed, pasted or filled into a changed project, a whole row at a time.

A row's cells are checked together, so a new least and a new most may both lie above the old most.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from wla_gui.document import Document
from wla_gui.forms.cells import Cell
from wla_gui.forms.changes import as_kind, kind_labels, kinds_of
from wla_gui.forms.slots import Slot, explain
from wla_gui.panels.columns import FieldColumn
from wla_gui.panels.kinds import KINDS
from wla_model.project.fields import Record, describe
from wla_model.project.model import Project
from wla_model.project.operations.names import STEMS, Namer
from wla_model.project.problems import NOUNS, InputError, Ref
from wla_model.project.table import Element
from wla_model.project.updates import value_at
from wla_model.project.validation import validated

_LINKED = ("length_m", "from_node", "to_node", "length_follows_drawing", "reach", "at_m", "x", "y", "id")
"""The fields on which other elements depend, or that depend on them, in the order in which they are set."""


class _Change(NamedTuple):
    cell: Cell
    column: FieldColumn
    value: Any

    @property
    def field(self) -> str:
        return str(self.column.slot.path[0])


def _opened(data: dict[str, Any], holders: Sequence[Slot]) -> Any:
    """The innermost holder as plain data that may be changed, made where it is missing."""
    holder: Any = data
    for slot in holders:
        inner = holder.get(slot.path[-1])
        blanks = [None] * len(slot.spec.parts)
        inner = list(inner or blanks) if slot.spec.shape == "numbers" else dict(inner or {})
        holder[slot.path[-1]] = inner
        holder = inner
    return holder


def _set(data: dict[str, Any], change: _Change) -> None:
    slot, holders = change.column.slot, change.column.holders
    holder, name = _opened(data, holders), slot.path[-1]
    outer = holders[-1].spec if holders else None
    if slot.part is not None:
        holder[slot.part] = change.value
    elif outer and len(outer.records) > 1 and name == "kind":
        new = as_kind(outer, holder.items(), change.value)
        holder.clear()
        holder.update(new)
    elif outer and len(outer.records) > 1 and "kind" not in holder:
        raise InputError(f"{outer.label} needs a kind.")
    elif outer and len(outer.records) > 1 and name not in describe(kinds_of(outer)[holder["kind"]]):
        if change.value is not None:
            title = kind_labels(outer)[holder["kind"]]
            raise InputError(f"A {outer.label.lower()} of the kind '{title}' has no such field.")
    elif change.value is None:
        holder.pop(name, None)
    else:
        holder[name] = change.value


def _missing(record: type[Record], values: Mapping[str, Any]) -> list[str]:
    required = (name for name, info in record.model_fields.items() if info.is_required())
    return [describe(record)[name].label for name in required if name not in values]


def _settle(data: dict[str, Any], change: _Change) -> None:
    """Drop the optional holders that a cell has left empty, and refuse those that it has left half filled."""
    holders = change.column.holders
    for depth, slot in reversed(list(enumerate(holders))):
        spec, values = slot.spec, value_at(data, slot.path)
        if values is None or spec.shape == "by_constituent":
            continue
        if spec.shape == "numbers":
            is_empty = all(value is None for value in values)
            if values[0] is None:
                values[0] = 0.0
            missing = [label for (label, _), value in zip(spec.parts, values, strict=True) if value is None]
        else:
            record = kinds_of(spec)[values["kind"]] if len(spec.records) > 1 else spec.records[0]
            is_empty = all(value == describe(record)[name].default for name, value in values.items())
            missing = _missing(record, values)
        if is_empty and spec.optional and not change.cell.text.strip():
            del _opened(data, holders[:depth])[slot.path[-1]]
        elif missing:
            raise InputError(f"'{change.column.group}: {missing[0]}' needs a value.")


class RowWriter:
    """Writes rows of cells into a project. Each refusal names the row, the element and the column."""

    def __init__(self, document: Document, kind: str, parse: Callable[[Cell, Any], Any]) -> None:
        self._document, self._kind, self._parse = document, kind, parse
        self._namer: Namer | None = None
        self.added: list[Ref] = []
        self.renamed: dict[Ref, Ref] = {}

    def write(self, project: Project, rows: Sequence[tuple[str | None, Sequence[Cell]]]) -> Project:
        """Apply each row's cells to the element of that name, or to a new one. Raises `InputError`."""
        put: dict[str, Element] = {}
        linked: list[tuple[str, _Change]] = []
        for name, cells in rows:
            old = None if name is None else project.table(self._kind)[name]
            changes = self._changes(project, old, cells)
            if old is None and not changes:
                continue
            later = _to_set_later(old, changes)
            now = [change for change in changes if change not in later]
            element = self._changed(old, now) if old else self._new(project, now, later, put)
            if element is not old:
                put[element.id] = element
            linked += [(element.id, change) for change in later]
        project = project.put(*put.values())
        for name, change in linked:
            ref = Ref(self._kind, name)
            try:
                project = change.column.slot.put(self._document, project, ref, change.value)
            except InputError as refusal:
                raise change.cell.refusal(refusal, name) from None
            if change.field == "id":
                self.renamed[ref] = Ref(self._kind, change.value)
        return project

    def _changes(self, project: Project, old: Element | None, cells: Sequence[Cell]) -> list[_Change]:
        """The cells that may change the element, with a holder's kind before its other fields."""
        changes = []
        for cell in cells:
            column = cell.column
            assert isinstance(column, FieldColumn)
            was = column.slot.get(old)
            try:
                value = self._value(project, cell, column, was)
            except InputError as refusal:
                raise cell.refusal(refusal, old.id if old else "") from None
            # A position that is repeated must still fit, if its reach is another.
            if value != was or (was is not None and (not cell.text.strip() or column.slot.path == ("at_m",))):
                changes.append(_Change(cell, column, value))
        return sorted(changes, key=lambda change: change.column.slot.spec.name != "kind")

    def _value(self, project: Project, cell: Cell, column: FieldColumn, was: Any) -> Any:
        """An empty cell gives the default. Whether a holder can do without it shows when the row is whole."""
        spec = column.slot.spec
        if not cell.text.strip():
            if was is None:
                return None
            if spec.default is not None or (column.holders and spec.name != "kind"):
                return spec.default if column.slot.part is None else None
        if column.slot.path == ("id",) and isinstance(cell.row, str):
            return was  # The name picked the row, though perhaps in another spelling.
        value = self._parse(cell, was)
        if spec.refers_to and value not in project.table(spec.refers_to):
            raise InputError(f"There is no {NOUNS[spec.refers_to]} '{value[:80]}'.")
        return value

    def _data(self, start: Mapping[str, Any], changes: Sequence[_Change], name: str) -> dict[str, Any]:
        data = dict(start)
        for step in (_set, _settle):
            for change in changes:
                try:
                    step(data, change)
                except InputError as refusal:
                    raise change.cell.refusal(refusal, name) from None
        return data

    def _valid(self, start: Mapping[str, Any], changes: Sequence[_Change], name: str) -> Element:
        record, data = KINDS[self._kind].record, self._data(start, changes, name)
        try:
            return validated(record, data)
        except InputError as refusal:
            culprit = _culprit(changes, refusal)
            raise culprit.cell.refusal(
                explain(self._document, culprit.column.slot.spec, refusal), name
            ) from None

    def _changed(self, old: Element, changes: Sequence[_Change]) -> Element:
        return self._valid(dict(old), changes, old.id) if changes else old

    def _new(
        self, project: Project, now: list[_Change], later: list[_Change], put: Mapping[str, Element]
    ) -> Element:
        first, noun = (now or later)[0].cell, NOUNS[self._kind]
        given = {change.field: change for change in (*now, *later)}
        if missing := _missing(KINDS[self._kind].record, {"id": None, **given}):
            raise InputError(f"{first.place} would be a new {noun}, which needs: {', '.join(missing)}.")
        name = given["id"].value if "id" in given else self._free_name(project, put)
        if name in put or name in project.table(self._kind):
            raise given["id"].cell.refusal(f"Another {noun} is already called '{name}'.")
        if "to_node" in given and given["to_node"].value == given["from_node"].value:
            raise given["to_node"].cell.refusal("It cannot start and end at the same node.", name)
        element = self._valid({"id": name} | ({"at_m": 0.0} if "at_m" in given else {}), now, name)
        self.added.append(element.ref)
        return element

    def _free_name(self, project: Project, put: Mapping[str, Element]) -> str:
        if self._kind not in STEMS:
            return project.free_name("Substance ", put)
        namer = self._namer = self._namer or Namer(project)
        return next(name for name in iter(lambda: namer.new(self._kind), None) if name not in put)


def _to_set_later(old: Element | None, changes: Sequence[_Change]) -> list[_Change]:
    """The changes that must go through the model one by one, for the sake of what follows from them."""
    fields = {change.field for change in changes}
    later = set(_LINKED if old else ("at_m", "length_follows_drawing"))
    if {"from_node", "to_node"} <= fields:  # Or swapping the ends would pass through a loop.
        later.discard("to_node")
    return sorted(
        (item for item in changes if item.field in later), key=lambda item: _LINKED.index(item.field)
    )


def _culprit(changes: Sequence[_Change], refusal: InputError) -> _Change:
    """The change whose path has most in common with the place that the model's refusal names."""
    problem = refusal.problems[0]
    place = problem.message.removeprefix(f"{problem.ref}: ")

    def likeness(change: _Change) -> tuple[int, bool]:
        path = change.column.slot.path
        shared = sum(place.startswith(".".join(path[:length])) for length in range(1, len(path) + 1))
        return shared, f"({path[-1]})" in place

    return max(changes[::-1], key=likeness)
