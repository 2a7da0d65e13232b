"""Which rows a form has for some records, from their declared fields and their values."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from wla_gui.forms.changes import Change, Refs, additions, each, filled, kind_labels, new_record
from wla_gui.forms.slots import Slot, record_of
from wla_model.project.elements import Outfall
from wla_model.project.fields import FieldSpec, Record, describe
from wla_model.project.model import Project
from wla_model.project.table import Element
from wla_model.project.updates import Path, value_at

_GROUPS = ("record", "by_constituent", "numbers")
_BLANK = describe(Element)["id"]


@dataclass(frozen=True)
class Item:
    """One row. Its `role` is a field's shape, or "group", "kind", "preset" or "load"."""

    role: str
    slot: Slot
    refs: Refs
    depth: int
    is_open: bool | None = None  # of a group; None if it has nothing to fold
    summary: str = ""
    add: Callable[[], Iterable[Change]] | None = None
    remove: Change | None = None

    @property
    def key(self) -> tuple[str, Path, int | None, str]:
        """Rows of equal key are shown by the same widget."""
        return self.role, self.slot.path, self.slot.part, self.slot.spec.label


def named_slot(path: Path, label: str, **spec: Any) -> Slot:
    """A slot for a row or a column that no record declares."""
    name = path[-1] if path else ""
    return Slot(path, replace(_BLANK, **{"name": name, "key": name, "label": label, **spec}))


def _is_set(spec: FieldSpec, values: Iterable[Any]) -> bool:
    return any(value != spec.default for value in values)


def _announce(labels: Iterable[str]) -> str:
    text = ", ".join(labels)
    return text and f"Set: {text}"


@dataclass
class Outline:
    """Lists the rows. `is_open(path, usually)` says whether a group is unfolded."""

    project: Project
    is_open: Callable[[Path, bool], bool]

    def _values(self, refs: Refs, path: Path) -> list[Any]:
        return [value_at(record_of(self.project, ref), path) for ref in refs]

    def record(
        self, refs: Refs, slot: Slot, depth: int = 0, hide: Collection[str] = (), quantity: str = ""
    ) -> Iterator[Item]:
        """The rows for the fields that the records in a slot share."""
        records = self._values(refs, slot.path)
        first, *others = dict.fromkeys(map(type, records))
        specs = [
            spec
            for name, spec in describe(first).items()
            if spec.shape != "hidden" and name not in hide and all(name in describe(kind) for kind in others)
            if not (name == "id" and len(refs) > 1)
        ]
        if not others and hasattr(first, "presets"):
            yield Item("preset", named_slot(slot.path, "Preset", records=(first,)), refs, depth)
        five_day = any("bod5" in getattr(record, "quality", ()) for record in records)
        rare = [spec for spec in specs if spec.advanced and not (five_day and spec.name == "bod_ratio")]
        rare = rare if len(rare) > 1 else []  # One field takes no more room than the heading would.
        for spec in sorted(specs, key=lambda spec: spec.shape in _GROUPS):
            if spec not in rare:
                yield from self._field(refs, slot.child(spec, quantity), depth)
            if spec.name == "quality" and first is Outfall and records[0].quality and len(refs) == 1:
                yield Item("load", named_slot((spec.name,), "Mass load"), refs, depth)
        if rare:
            more = named_slot((*slot.path, "…"), "More", help="Settings that most rivers leave alone.")
            is_open = self.is_open(more.path, False)
            summary = _announce(s.label for s in rare if _is_set(s, (getattr(r, s.name) for r in records)))
            summary = summary or ", ".join(spec.label for spec in rare)
            yield Item("group", more, refs, depth, is_open, "" if is_open else summary)
            for spec in rare if is_open else ():
                yield from self._field(refs, slot.child(spec, quantity), depth + 1)

    def _field(self, refs: Refs, slot: Slot, depth: int) -> Iterator[Item]:
        spec = slot.spec
        if spec.shape == "by_constituent":
            yield from self._constituents(refs, slot, depth)
        elif spec.shape in _GROUPS:
            yield from self._group(refs, slot, depth)
        else:
            yield Item(spec.shape, slot, refs, depth)

    def _removal(self, refs: Refs, slot: Slot) -> Change:
        return Change(f"Remove {slot.spec.label}", each(refs, slot.path, lambda _: None))

    def _group(self, refs: Refs, slot: Slot, depth: int, quantity: str = "") -> Iterator[Item]:
        """A nested record or a tuple of numbers, under a heading."""
        spec, values = slot.spec, self._values(refs, slot.path)
        having = [ref for ref, value in zip(refs, values, strict=True) if value is not None]
        values = [value for value in values if value is not None]
        item = Item("group", slot, refs, depth)
        if len(having) < len(refs):
            start = values[0] if values else self._start(spec)
            change = Change(f"Add {spec.label}", filled(refs, slot.path, start), slot.path)
            summary = f"{len(having)} of {len(refs)}" if having else "none"
            item = replace(item, add=lambda: [change], summary=summary)
        if not having:
            yield item
            return
        is_open = self.is_open(slot.path, spec.optional or not spec.records or _is_set(spec, values))
        if not is_open and not item.summary:
            item = replace(item, summary=_summary(spec, values))
        yield replace(item, is_open=is_open, remove=self._removal(having, slot) if spec.optional else None)
        if not is_open:
            return
        if len(spec.records) > 1:
            kind = replace(spec, label="Kind", choices=kind_labels(spec))
            yield Item("kind", Slot(slot.path, kind), having, depth + 1)
        if spec.records:
            yield from self.record(having, slot, depth + 1, quantity=quantity)
        else:
            yield from (Item("number", part, having, depth + 1) for part in slot.parts())

    def _start(self, spec: FieldSpec) -> Any:
        return new_record(self.project, spec.records[0]) if spec.records else (1.0,) * len(spec.parts)

    def _constituents(self, refs: Refs, slot: Slot, depth: int) -> Iterator[Item]:
        keys = dict.fromkeys(key for entries in self._values(refs, slot.path) for key in entries or ())
        entries = [slot.constituent(self.project, key) for key in keys]
        is_open = self.is_open(slot.path, True) if keys else None
        summary = "" if is_open else ", ".join(entry.spec.label for entry in entries) or "none"
        yield Item("group", slot, refs, depth, is_open, summary, lambda: additions(self.project, refs, slot))
        for entry in entries if is_open else ():
            if entry.spec.shape == "number":
                yield Item("number", entry, refs, depth + 1, remove=self._removal(refs, entry))
            else:
                yield from self._group(
                    refs, entry, depth + 1, self.project.variable(entry.spec.name).quantity
                )


def _summary(spec: FieldSpec, values: list[Any]) -> str:
    """What a folded group holds that is not the default."""
    if not isinstance(values[0], Record):
        return "Set" if _is_set(spec, values) else ""
    fields: Mapping[str, FieldSpec] = describe(type(values[0]))
    return _announce(
        inner.label
        for name, inner in fields.items()
        if inner.shape != "hidden" and _is_set(inner, (getattr(value, name, None) for value in values))
    )
