"""Operations that type a value into a field, as the inspector and the tables do."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from wla_model.project.elements import Node, Placed, Reach
from wla_model.project.fields import Record, describe
from wla_model.project.geometry import follow_drawing, resized
from wla_model.project.model import Project
from wla_model.project.problems import NOUNS, InputError, Ref, error
from wla_model.project.table import Element, Table

R = TypeVar("R", bound=Record)
Path = tuple[Any, ...]
"""The names, keys and positions that lead to a value, such as ("inflow", "quality", "bod")."""


def value_at(record: Any, path: Path) -> Any:
    """The value at a path, or None if the path ends early."""
    for step in path:
        if isinstance(record, Mapping):
            record = record.get(step)
        elif record is not None:
            record = record[step] if isinstance(step, int) else getattr(record, step, None)
    return record


def estimate_ended(record: Any, path: Path) -> Path | None:
    """Where a record has the mark of an estimate that a new value at a path does away with, if it has one."""
    if path[-1] != "flow_m3s" and (path[0] != "channel" or path[-1] == "estimated"):
        return None
    flag = ("channel", "estimated") if path[0] == "channel" else (*path[:-1], "estimated")
    return flag if value_at(record, flag) is True else None


def _replaced(holder: Any, path: Path, value: Any) -> Any:
    """Plain data like `holder`, with another value at the path. None removes a key from a dictionary."""
    if not path:
        return value
    data = dict(holder or {})
    data[path[0]] = _replaced(data.get(path[0]), path[1:], value)
    if data[path[0]] is None and not isinstance(holder, Record):
        del data[path[0]]
    return data


def _with_value(record: Any, path: Path, value: Any) -> Any:
    return record.changed(**{path[0]: _replaced(getattr(record, path[0]), path[1:], value)})


def set_value(project: Project, ref: Ref | None, path: Path, value: Any) -> Project:
    """Set a field of an element, or of the project itself if `ref` is None, and whatever follows from it.

    A new name is carried to all that refers to it, a typed length stops following the drawing, and a typed
    flow or channel is no longer an estimate. Raises `InputError` if the value is not valid.
    """
    target: Any = project if ref is None else project.get(ref)
    if value_at(target, path) == value:
        return project
    if ref is not None and path == ("id",):
        return rename(project, ref, value)
    changed = _with_value(target, path, value)
    if flag := estimate_ended(changed, path):
        changed = _with_value(changed, flag, False)
    if ref is None:
        return project.model_copy(update={path[0]: getattr(changed, path[0])})
    kind = describe(changed.__class__)[path[0]].refers_to
    if kind and value not in project.table(kind):
        raise InputError(error(ref, f"there is no {NOUNS[kind]} '{value}'."))
    return _with_consequences(project, target, changed, path[0])


def _with_consequences(project: Project, old: Element, new: Element, name: str) -> Project:
    if isinstance(new, Placed) and new.at_m > (length := project.reaches[new.reach].length_m):
        if name == "at_m" and new.at_m > length * (1 + 1e-3):
            raise InputError(error(new.ref, f"reach '{new.reach}' is only {length:g} m long."))
        new = new.changed(at_m=length)
    if isinstance(new, Reach):
        if name == "length_m":
            return resized(project.put(old.changed(length_follows_drawing=False)), {new.id: new.length_m})
        if new.from_node == new.to_node and name in ("from_node", "to_node"):
            raise InputError(error(new.ref, "it cannot start and end at the same node."))
        if name in ("from_node", "to_node", "bends", "length_follows_drawing"):
            return follow_drawing(project.put(new), [new.id])
    if isinstance(new, Node) and name in ("x", "y"):
        touching = project.entering(new.id) + project.leaving(new.id)
        return follow_drawing(project.put(new), [reach.id for reach in touching])
    return project.put(new)


def rename(project: Project, ref: Ref, name: str) -> Project:
    """Give an element another name, in its place in the table, and update all that refers to it."""
    table = project.table(ref.kind)
    renamed = table[ref.id].changed(id=name)
    if name == ref.id:
        return project
    if name in table:
        raise InputError(error(ref, f"another {NOUNS[ref.kind]} is already called '{name}'."))
    project = project.model_copy(
        update={ref.kind: Table(renamed if item.id == ref.id else item for item in table)}
    ).following({ref: name})
    if ref.kind == "nodes":
        project = project.put(*(item.with_node_renamed(ref.id, name) for item in project.scenarios))
        project = project.put(*(reach.changed(from_node=name) for reach in project.leaving(ref.id)))
        return project.put(*(reach.changed(to_node=name) for reach in project.entering(ref.id)))
    if ref.kind == "reaches":
        return project.put(*(item.changed(reach=name) for item in project.placed_on(ref.id)))
    if ref.kind == "substances":
        return _rekeyed(project, lambda key: name if key == ref.id else key)
    return project


def drop_constituent(project: Project, key: str) -> Project:
    """Take a constituent out of every source and standard, and its definition if it is the user's own."""
    project = _rekeyed(project, lambda other: None if other == key else other)
    return project.put(remove=[Ref("substances", key)] if key in project.substances else [])


def _rekeyed(record: R, new_key: Callable[[str], str | None]) -> R:
    """A record with the constituents' keys mapped, or dropped for None, at every depth."""
    update: dict[str, Any] = {}
    for name, value in record:
        if isinstance(value, Table):
            update[name] = Table(_rekeyed(element, new_key) for element in value)
        elif isinstance(value, Record):
            update[name] = _rekeyed(value, new_key)
        elif name == "plants":
            update[name] = tuple(_rekeyed(plant, new_key) for plant in value)
        elif describe(record.__class__)[name].shape in ("by_constituent", "series") and value:
            update[name] = {key: item for old, item in value.items() if (key := new_key(old)) is not None}
        elif isinstance(value, Mapping):
            update[name] = {
                key: _rekeyed(item, new_key) if isinstance(item, Record) else item
                for key, item in value.items()
            }
    return record.model_copy(update=update)
