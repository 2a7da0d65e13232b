"""Turns pydantic's findings into messages that name the element and the field."""

import difflib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from wla_model.project.fields import Record, describe
from wla_model.project.problems import NOUNS, InputError, Problem, Ref, error
from wla_model.project.table import Element

R = TypeVar("R", bound=Record)

_PHRASES = {
    "missing": "is missing",
    "greater_than": "must be more than {gt:g}",
    "greater_than_equal": "must be at least {ge:g}",
    "less_than": "must be less than {lt:g}",
    "less_than_equal": "must be at most {le:g}",
    "finite_number": "must be a finite number",
    "float_type": "must be a number",
    "int_type": "must be a whole number",
    "bool_type": "must be true or false",
    "string_type": "must be text",
    "string_too_long": "must have at most {max_length} characters",
    "list_type": "must be a list",
    "tuple_type": "must be a list",
    "too_long": "must have at most {max_length} entries",
    "too_short": "must have at least {min_length} entries",
    "dict_type": "must be an object with keys",
    "model_type": "must be an object with keys",
    "model_attributes_type": "must be an object with keys",
    "literal_error": "must be {expected}",
    "union_tag_invalid": "has the unknown kind '{tag}'; the kinds are {expected_tags}",
    "union_tag_not_found": "needs a 'kind'",
    "value_error": "{error}",
}


def validated(record: type[R], data: Any) -> R:
    """A record made from plain data. Raises `InputError`, which names the place of each fault."""
    try:
        return record.model_validate(data)
    except ValidationError as failure:
        findings = failure.errors(include_url=False)[:200]
        raise InputError(dict.fromkeys(_explain(record, data, found) for found in findings)) from None


def _child(data: Any, step: str | int) -> Any:
    if isinstance(step, int):
        return data[step] if isinstance(data, list | tuple) and step < len(data) else None
    return data.get(step) if isinstance(data, Mapping) else getattr(data, step, None)


def _steps(data: Any, location: Sequence[str | int]) -> Iterator[str | int]:
    """The path through the data, without the names that pydantic gives to the branches of a union."""
    for step in location:
        if step != "[key]" and step != _child(data, "kind"):
            yield step
            data = _child(data, step)


def _known_keys(record: type[Record], seen: set[type[Record]]) -> Iterator[str]:
    seen.add(record)
    for spec in describe(record).values():
        yield spec.key
        for inner in set(spec.records) - seen:
            yield from _known_keys(inner, seen)


def _explain(record: type[Record], data: Any, found: ErrorDetails) -> Problem:
    path = list(_steps(data, found["loc"]))
    ref, roots = None, [record]
    if issubclass(record, Element) and isinstance(name := _child(data, "id"), str) and name.strip():
        ref = Ref(record.table, name)
    elif len(path) > 1 and path[0] in NOUNS and isinstance(path[1], int):
        kind = str(path[0])
        name = _child(_child(_child(data, kind), path[1]), "id")
        roots = Element.kinds_in(kind)
        if isinstance(name, str) and name.strip():
            ref, path = Ref(kind, name[:200]), path[2:]
    place = "".join(f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in path).lstrip(".")
    if found["type"] == "extra_forbidden":
        keys = {key for root in roots for key in _known_keys(root, set())} - {str(path[-1])}
        close = difflib.get_close_matches(str(path[-1])[:80], sorted(keys), 1)
        return error(ref, f"unknown key '{place[:200]}'." + (f" Did you mean '{close[0]}'?" if close else ""))
    phrase = _PHRASES.get(found["type"], "").format(**found.get("ctx", {})) or found["msg"]
    given = found["input"]
    if found["type"] != "value_error" and isinstance(given, str | int | float):
        phrase += f", not {given!r:.40}"
    return error(ref, f"{place} {phrase}.".lstrip())
