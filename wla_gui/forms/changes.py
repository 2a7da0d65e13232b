"""The changes that a form offers besides typing: adding, removing and switching parts of a record."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from wla_gui.forms.slots import Slot, record_of, tidy
from wla_model.project.channels import TYPICAL
from wla_model.project.constituents import BOD5, CONSTITUENTS
from wla_model.project.fields import FieldSpec, Record, describe
from wla_model.project.model import Project
from wla_model.project.problems import InputError, Ref
from wla_model.project.sources import Source
from wla_model.project.updates import Path, set_value, value_at

Refs = Sequence[Ref | None]
Operation = Callable[[Project], Project]

_NATURAL_WATER = {"bod": 2.0, "do": 8.0}


class Change(NamedTuple):
    """An operation with its name in a menu, and the path of what it adds."""

    label: str
    operation: Operation
    path: Path = ()


def each(refs: Refs, path: Path, new: Callable[[Any], Any]) -> Operation:
    """The operation that maps the value at a path, in each record."""

    def operation(project: Project) -> Project:
        for ref in refs:
            project = set_value(project, ref, path, new(value_at(record_of(project, ref), path)))
        return project

    return operation


def filled(refs: Refs, path: Path, value: Any) -> Operation:
    """The operation that sets a value in those records that have none."""
    return each(refs, path, lambda old: value if old is None else old)


def new_record(project: Project, kind: type[Record]) -> dict[str, Any]:
    """Values to start an optional record from."""
    values: dict[str, Any] = {
        name: min(max(1.0, spec.minimum or 0.0), spec.maximum or 1.0)
        for name, spec in describe(kind).items()
        if spec.shape == "number" and kind.model_fields[name].is_required()
    }
    if issubclass(kind, Source) and "do" in project.constituents():
        values["quality"] = _NATURAL_WATER
    return values


def kinds_of(spec: FieldSpec) -> dict[str, type[Record]]:
    """The classes that a field may hold, by their `kind`."""
    return {kind.model_fields["kind"].default: kind for kind in spec.records}


def kind_labels(spec: FieldSpec) -> dict[str, str]:
    """The title of each `kind` that a field may hold."""
    return {key: getattr(kind, "title", key) for key, kind in kinds_of(spec).items()}


def as_kind(spec: FieldSpec, old: Iterable[tuple[str, Any]], kind: str) -> dict[str, Any]:
    """A record of another kind, with the values that carry over and typical ones for the rest."""
    fields = kinds_of(spec)[kind].model_fields
    return {**dict(TYPICAL.get(kind, {})), **{k: v for k, v in old if k in fields}, "kind": kind}


def _first_entry(project: Project, slot: Slot, key: str, holder: Any) -> Any:
    if slot.spec.name == "standards":
        return project.standards.get(key) or ({"min": 5.0} if key == "do" else {})
    if slot.spec.records:
        return new_record(project, slot.spec.records[0])
    if slot.spec.parts:
        now = holder.concentration(key) if isinstance(holder, Source) else None
        return (0.0,) * (len(slot.spec.parts) - 1) + (now or _NATURAL_WATER["do"],)
    return _NATURAL_WATER["do"] if key == "do" else 0.0


def _with_bod_as(key: str, source: Source) -> dict[str, Any]:
    """A source's quality and series, with its BOD converted to ultimate or to five-day."""
    other, factor = ("bod5", source.bod_ratio) if key == "bod" else ("bod", 1 / source.bod_ratio)

    def moved(values: Mapping[str, Any], convert: Callable[[Any], Any]) -> dict[str, Any]:
        return dict((key, convert(item)) if name == other else (name, item) for name, item in values.items())

    return {
        "quality": {key: 0.0} | moved(source.quality, lambda value: tidy(value * factor)),
        "series": moved(source.series, lambda rows: tuple((day, tidy(v * factor)) for day, v in rows)),
    }


def _switch_bod(refs: Refs, path: Path, key: str) -> Operation:
    def switched(source: Source) -> Source:
        return source.changed(**_with_bod_as(key, source))

    def operation(project: Project) -> Project:
        if path:
            return each(refs, path, switched)(project)
        elements: list[Any] = [switched(record_of(project, ref)) for ref in refs]
        return project.put(*elements)

    return operation


def additions(project: Project, refs: Refs, slot: Slot) -> Iterator[Change]:
    """The constituents that a by-constituent field can still take."""
    holders = [value_at(record_of(project, ref), slot.path[:-1]) for ref in refs]
    entries = [getattr(holder, slot.spec.name) or {} for holder in holders]
    is_quality = isinstance(holders[0], Source) and slot.spec.name == "quality"
    keys = [*CONSTITUENTS, *project.substances.ids]
    if is_quality:
        keys.insert(1, BOD5.key)
    for key in keys:
        if all(key in entry for entry in entries):
            continue
        label, path = project.variable(key).label, (*slot.path, key)
        if is_quality and key in ("bod", BOD5.key):
            if any({"bod", BOD5.key} & entry.keys() - {key} for entry in entries):
                label = (
                    "Ultimate BOD in place of five-day" if key == "bod" else f"{label} in place of ultimate"
                )
            yield Change(label, _switch_bod(refs, slot.path[:-1], key), path)
            continue
        value = _first_entry(project, slot, key, holders[0])
        try:
            set_value(project, refs[0], path, value)
        except InputError:
            continue
        yield Change(label, filled(refs, path, value), path)
