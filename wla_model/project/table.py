"""Named elements, and the immutable table that holds those of one kind."""

from collections.abc import Iterable, Iterator, KeysView, Mapping
from itertools import compress
from operator import is_not
from typing import Any, ClassVar, Generic, TypeVar, get_args

from pydantic import GetCoreSchemaHandler
from pydantic_core import core_schema

from wla_model.project.fields import Name, Record, field
from wla_model.project.problems import Ref


class Element(Record):
    """A record with a name that is unique in its table."""

    table: ClassVar[str]

    id: Name = field("Name")

    @property
    def ref(self) -> Ref:
        """What names this element in a selection or a problem."""
        return Ref(self.table, self.id)

    @classmethod
    def kinds_in(cls, table: str) -> list[type[Record]]:
        """The classes whose elements the table holds."""
        own: list[type[Record]] = [cls] if getattr(cls, "table", None) == table else []
        return own + [kind for child in cls.__subclasses__() for kind in child.kinds_in(table)]


E = TypeVar("E", bound=Element)


class Table(Generic[E]):
    """Elements in order. Iterating gives the elements; indexing and `in` take an id. A file holds a list."""

    __slots__ = ("_by_id", "_groups")

    def __init__(self, elements: Iterable[E] = ()) -> None:
        self._by_id: dict[str, E] = {}
        self._groups: dict[str, dict[str, list[str]]] = {}
        for element in elements:
            if element.id in self._by_id:
                raise ValueError(f"has the name '{element.id}' twice")
            self._by_id[element.id] = element

    def __iter__(self) -> Iterator[E]:
        return iter(self._by_id.values())

    def __len__(self) -> int:
        return len(self._by_id)

    def __contains__(self, name: object) -> bool:
        return name in self._by_id

    def __getitem__(self, name: str) -> E:
        return self._by_id[name]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Table) and list(self) == list(other)

    def __hash__(self) -> int:
        return hash(tuple(self._by_id))

    def __repr__(self) -> str:
        return f"Table({list(self)!r})"

    @property
    def ids(self) -> KeysView[str]:
        """The names, in order."""
        return self._by_id.keys()

    def get(self, name: str) -> E | None:
        """The element of that name, if there is one."""
        return self._by_id.get(name)

    def where(self, attribute: str, value: str) -> list[E]:
        """The elements whose attribute has this value, such as the outfalls on a reach, from an index."""
        if attribute not in self._groups:
            groups: dict[str, list[str]] = {}
            for element in self:
                groups.setdefault(getattr(element, attribute), []).append(element.id)
            self._groups[attribute] = groups
        return [self._by_id[name] for name in self._groups[attribute].get(value, ())]

    def edited(
        self, put: Iterable[E] = (), remove: Iterable[str] = (), order: Iterable[str] | None = None
    ) -> "Table[E]":
        """A table with some elements removed, and others replaced in place or appended."""
        table: Table[E] = Table()
        table._by_id = self._by_id.copy()
        table._groups = self._groups.copy()
        for name in remove:
            del table._by_id[name]
            table._groups.clear()
        for element in put:
            old = table._by_id.get(element.id)
            table._by_id[element.id] = element
            for attribute in list(table._groups):
                if old is None or getattr(old, attribute) != getattr(element, attribute):
                    del table._groups[attribute]
        if order is not None:
            table._by_id = {name: table._by_id[name] for name in order}
            table._groups.clear()
        return table

    def changes_to(self, new: "Table[E]") -> tuple[tuple[E, ...], tuple[str, ...], tuple[str, ...] | None]:
        """The arguments of `edited` that turn this table into `new`."""
        old = self._by_id
        if list(old) == list(new.ids):
            replaced = compress(new, map(is_not, self, new))
            return tuple(element for element in replaced if element != old[element.id]), (), None
        put = tuple(item for item in new if (was := old.get(item.id)) is not item and was != item)
        return put, tuple(name for name in old if name not in new), tuple(new.ids)

    @classmethod
    def __get_pydantic_core_schema__(
        cls, source: Any, handler: GetCoreSchemaHandler
    ) -> core_schema.CoreSchema:
        items = core_schema.list_schema(handler.generate_schema(get_args(source)[0]))

        def build(value: Any, validate: core_schema.ValidatorFunctionWrapHandler) -> "Table[E]":
            if isinstance(value, Mapping):
                raise ValueError("must be a list")
            return value if isinstance(value, Table) else cls(validate(value))

        as_list = core_schema.plain_serializer_function_ser_schema(list, return_schema=items)
        return core_schema.no_info_wrap_validator_function(build, items, serialization=as_list)
