"""An edit is a value, and applying it gives its inverse.

Operations are plain functions from a project to a project. `Edit.between` keeps only what one changed, so
that undo is exact and a view can redraw just the elements that were touched.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from wla_model.project.model import Project
from wla_model.project.problems import Ref
from wla_model.project.table import Element, Table


class TableEdit(NamedTuple):
    """The arguments of `Table.edited`. `order` is None when the table keeps its names and their order."""

    put: tuple[Element, ...]
    remove: tuple[str, ...]
    order: tuple[str, ...] | None


@dataclass(frozen=True)
class Edit:
    """Changes to some tables, and new values for some of the project's own fields."""

    tables: Mapping[str, TableEdit]
    fields: Mapping[str, Any]

    @classmethod
    def between(cls, old: Project, new: Project) -> "Edit":
        """The edit that turns one project into another."""
        tables, fields = {}, {}
        for name, after in new:
            before = getattr(old, name)
            if before is after:
                continue
            if isinstance(after, Table):
                change = TableEdit(*before.changes_to(after))
                if change != ((), (), None):
                    tables[name] = change
            elif before != after:
                fields[name] = after
        return cls(tables, fields)

    def __bool__(self) -> bool:
        return bool(self.tables or self.fields)

    @property
    def touched(self) -> set[Ref]:
        """The elements that are added, changed or removed."""
        refs = {element.ref for change in self.tables.values() for element in change.put}
        return refs | {Ref(kind, name) for kind, change in self.tables.items() for name in change.remove}

    def apply(self, project: Project) -> tuple[Project, "Edit"]:
        """The edited project, and the edit that undoes this one."""
        update, undo = dict(self.fields), {}
        for kind, change in self.tables.items():
            old = project.table(kind)
            update[kind] = old.edited(*change)
            names = [element.id for element in change.put]
            undo[kind] = TableEdit(
                tuple(old[name] for name in (*names, *change.remove) if name in old),
                tuple(name for name in names if name not in old),
                None if change.order is None else tuple(old.ids),
            )
        inverse = Edit(undo, {name: getattr(project, name) for name in self.fields})
        return project.model_copy(update=update) if update else project, inverse
