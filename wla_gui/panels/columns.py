"""The columns of a table of elements, from the fields that they declare."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from wla_gui.forms.cells import Column
from wla_gui.forms.changes import kind_labels
from wla_gui.forms.outline import named_slot
from wla_gui.forms.slots import Slot
from wla_model.project.constituents import BOD5, CONSTITUENTS, RIVER_RESULTS
from wla_model.project.fields import Record, describe
from wla_model.project.model import Project
from wla_model.project.updates import Path


@dataclass(frozen=True, eq=False)
class FieldColumn(Column):
    """A column of inputs."""

    holders: tuple[Slot, ...] = ()  # the records and dictionaries on the way to it, outermost first
    constituent: str = ""
    usual: bool = False  # it is shown even while no element sets it


@dataclass(frozen=True, eq=False)
class ResultColumn(Column):
    """A column of simulated results, whose key is its slot's name."""


def result_columns(project: Project) -> dict[str, ResultColumn]:
    """A column for every result that a simulation may give, by its key."""
    variables = map(project.variable, (*CONSTITUENTS, *project.substances.ids, *RIVER_RESULTS))
    return {
        item.key: ResultColumn(
            named_slot(("result", item.key), item.label, shape="number", quantity=item.quantity), "Result"
        )
        for item in variables
    }


def field_columns(project: Project, record: type[Record]) -> list[FieldColumn]:
    """Every column that a kind of element can have. Time series and bends have none."""
    return list(_of_record(project, [record], FieldColumn(named_slot((), ""), usual=True)))


def _of_record(
    project: Project, records: Iterable[type[Record]], outer: FieldColumn
) -> Iterator[FieldColumn]:
    specs = {name: spec for record in records for name, spec in describe(record).items()}
    quantity = project.variable(outer.constituent).quantity if outer.constituent else ""
    for spec in sorted(specs.values(), key=lambda spec: spec.advanced):
        if spec.shape not in ("hidden", "series"):
            slot = outer.slot.child(spec, quantity)
            yield from _of_field(project, replace(outer, slot=slot, usual=outer.usual and not spec.advanced))


def _of_field(project: Project, column: FieldColumn) -> Iterator[FieldColumn]:
    slot, spec = column.slot, column.slot.spec
    inside = replace(column, holders=(*column.holders, slot))
    if spec.shape == "by_constituent":
        keys = [*CONSTITUENTS, *project.substances.ids]
        if spec.name == "quality":
            keys.insert(1, BOD5.key)
        for key in keys:
            entry = slot.constituent(project, key)
            if spec.records or spec.parts:
                own = replace(inside, group=f"{entry.spec.label} {spec.label.lower()}", usual=False)
            else:
                own = replace(
                    inside, group=column.group or spec.label, usual=column.usual and key != BOD5.key
                )
            if (spec.name, key) != ("removal", "do"):
                yield from _of_field(project, replace(own, slot=entry, constituent=key))
        return
    inside = replace(inside, group=column.group or spec.label)
    if spec.shape == "numbers":
        yield from (replace(inside, slot=part) for part in slot.parts())
    elif len(spec.records) > 1:
        kind = named_slot((*slot.path, "kind"), "Kind", shape="choice", choices=kind_labels(spec))
        yield replace(inside, slot=kind)
        yield from _of_record(project, spec.records, replace(inside, usual=False))
    elif spec.records:
        yield from _of_record(
            project, spec.records, replace(inside, usual=column.usual and spec.name == "inflow")
        )
    else:
        yield column


def paths_in_use(value: Any, path: Path = ()) -> Iterator[Path]:
    """The paths in a record that are worth a column: what is set, and the main fields of what is there."""
    if isinstance(value, Record):
        for name, spec in describe(type(value)).items():
            inner = getattr(value, name)
            if inner != spec.default and spec.shape in ("record", "by_constituent"):
                yield from paths_in_use(inner, (*path, name))
            elif inner != spec.default or not (spec.advanced or path == ("rates",)):
                yield (*path, name)
    elif isinstance(value, Mapping):
        for key, inner in value.items():
            yield from paths_in_use(inner, (*path, key))
    else:
        yield path
