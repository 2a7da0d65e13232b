"""Fields are declared once, with label, unit, range and help. Forms, tables and messages all read them here."""

import functools
import math
import types
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Annotated, Any, Literal, Self, Union, get_args, get_origin

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, Strict
from pydantic.fields import FieldInfo


def _whole(value: Any) -> Any:
    """Some languages write 1.0 for 1, and numpy has integers of its own."""
    if isinstance(value, Real) and not isinstance(value, int) and float(value).is_integer():
        return math.floor(value)
    return value


Number = Annotated[float, Strict()]
Whole = Annotated[int, Strict(), BeforeValidator(_whole)]
Flag = Annotated[bool, Strict()]


def _check_name(name: str) -> str:
    if not name.strip():
        raise ValueError("must not be empty")
    if any(ord(letter) < 32 or ord(letter) == 127 for letter in name):
        raise ValueError("must not hold tabs, line breaks or other control characters")
    return name


Name = Annotated[str, Field(max_length=200), AfterValidator(_check_name)]

Shape = Literal[
    "number",  # a float; where the field has `choices`, one of those may stand in its place
    "whole",
    "flag",
    "text",
    "notes",  # text of several lines
    "choice",
    "reference",  # the id of an element of the table `refers_to`
    "record",  # a nested record; where `records` has several, their `kind` tells them apart
    "by_constituent",  # constituent -> number, or -> record where `records` has one
    "numbers",  # a fixed tuple of numbers, one for each of `parts`
    "curve",  # rows of (x, y), whose two columns are `parts`
    "series",  # what varies -> rows of (day, value)
    "hidden",  # set by drawing, or in an editor of its own
]


class Record(BaseModel):
    """An immutable, validated part of a project. Its dictionaries are not to be changed in place."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        validate_by_name=True,
        serialize_by_alias=True,
        defer_build=True,
    )

    def changed(self, **values: Any) -> Self:
        """A copy with other values. Raises `InputError` if they are not valid."""
        from wla_model.project.validation import validated

        return validated(type(self), {**dict(self), **values})


def field(
    label: str,
    default: Any = ...,
    quantity: str = "number",
    *,
    help: str = "",  # noqa: A002
    shape: Shape | None = None,
    choices: Mapping[str, str] | None = None,
    parts: tuple[tuple[str, str], ...] = (),
    refers_to: str = "",
    empty: str = "",
    advanced: bool = False,
    **constraints: Any,
) -> Any:
    """Declare a field. See `FieldSpec` for the arguments; `constraints` go to pydantic (ge, gt, le, alias)."""
    info = Field(
        **({} if default is ... else {"default": default}), title=label, description=help, **constraints
    )
    info.metadata.append(
        _Declared(quantity, shape, tuple((choices or {}).items()), parts, refers_to, empty, advanced)
    )
    return info


@dataclass(frozen=True)
class _Declared:
    quantity: str
    shape: Shape | None
    choices: tuple[tuple[str, str], ...]
    parts: tuple[tuple[str, str], ...]
    refers_to: str
    empty: str
    advanced: bool


@dataclass(frozen=True)
class FieldSpec:
    """All that a form, a table or a message needs to know of a field."""

    name: str
    key: str  # in the file
    label: str
    help: str
    shape: Shape
    quantity: str  # a key of `units.QUANTITIES`, "cost", "capital", or "constituent" for its own
    optional: bool  # None is allowed
    empty: str  # what None stands for, such as "normal depth"
    advanced: bool  # most users leave it alone
    default: Any
    minimum: float | None
    minimum_excluded: bool
    maximum: float | None
    choices: Mapping[str, str]  # stored value -> label
    parts: tuple[tuple[str, str], ...]  # (label, quantity)
    refers_to: str
    records: tuple[type[Record], ...]


def _members(annotation: Any) -> Iterator[Any]:
    """The types that an annotation allows, with unions and `Annotated` unwrapped."""
    origin = get_origin(annotation)
    if origin is Annotated:
        yield from _members(get_args(annotation)[0])
    elif origin in (Union, types.UnionType):
        for member in get_args(annotation):
            yield from _members(member)
    else:
        yield annotation


def _is_record(member: Any) -> bool:
    return get_origin(member) is None and isinstance(member, type) and issubclass(member, Record)


def _spec(name: str, info: FieldInfo) -> FieldSpec:
    declared = next((item for item in info.metadata if isinstance(item, _Declared)), None)
    declared = declared or _Declared("number", "hidden", (), (), "", "", False)
    members = list(_members(info.annotation))
    values = [inner for item in members if get_origin(item) is dict for inner in _members(get_args(item)[1])]
    records = tuple(filter(_is_record, values or members))
    guesses: list[tuple[Any, Shape]] = [
        (values, "by_constituent"),
        (records, "record"),
        (float in members, "number"),
        (int in members, "whole"),
        (bool in members, "flag"),
        (declared.choices, "choice"),
        (declared.refers_to, "reference"),
        (True, "text"),
    ]
    limits = {
        key: getattr(item, key) for item in info.metadata for key in ("ge", "gt", "le") if hasattr(item, key)
    }
    return FieldSpec(
        name=name,
        key=info.alias or name,
        label=info.title or name,
        help=info.description or "",
        shape=declared.shape or next(shape for fits, shape in guesses if fits),
        quantity=declared.quantity,
        optional=type(None) in members,
        empty=declared.empty,
        advanced=declared.advanced,
        default=None if info.is_required() else info.get_default(call_default_factory=True),
        minimum=limits.get("ge", limits.get("gt")),
        minimum_excluded="gt" in limits,
        maximum=limits.get("le"),
        choices=dict(declared.choices),
        parts=declared.parts,
        refers_to=declared.refers_to,
        records=records,
    )


@functools.cache
def describe(record: type[Record]) -> Mapping[str, FieldSpec]:
    """The fields of a kind of record by name, in the order in which a form shows them."""
    return {name: _spec(name, info) for name, info in record.model_fields.items()}
