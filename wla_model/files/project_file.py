"""The project file (.wla): JSON that holds a project and its runs."""

import json
import os
import re
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

from wla_model.files.text import decode, read_bytes, write_atomically
from wla_model.optimizers.run import Run
from wla_model.project.checks import broken_references
from wla_model.project.fields import Record
from wla_model.project.model import Project
from wla_model.project.problems import InputError
from wla_model.project.validation import validated

FORMAT = 1
LIMIT_MB = 100

_BEFORE_JSON = b" \t\r\n\x00\xef\xbb\xbf\xfe\xff"  # blanks and byte-order marks, in any Unicode encoding
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")

UPGRADES: dict[int, Callable[[dict[str, Any]], dict[str, Any]]] = {}
"""For each older format, the step that turns its data into the next one's."""


class ProjectFile(NamedTuple):
    """What a project file holds."""

    project: Project
    runs: tuple[Run, ...] = ()


class NewerFormatError(InputError):
    """The file is sound, but was saved by a later version."""


class _Runs(Record):
    runs: tuple[Run, ...] = ()


def read_project(path: str | os.PathLike[str]) -> ProjectFile:
    """Open a project file. Raises `InputError`, which names the place of each fault."""
    path = Path(path)
    return from_bytes(read_bytes(path, LIMIT_MB), path.name)


def write_project(
    path: str | os.PathLike[str], project: Project, runs: Iterable[Run] = (), *, backup: bool = True
) -> None:
    """Save a project atomically, keeping the file's previous version beside it as NAME.bak."""
    write_atomically(Path(path), to_bytes(project, runs), backup=backup)


def from_bytes(data: bytes, name: str) -> ProjectFile:
    """The project and runs in the content of the file of that name."""
    head = data[:4096].lstrip(_BEFORE_JSON)
    if head and not head.startswith(b"{"):
        ours = b'"format"' in head
        reason = "is damaged: there is text before its first '{'" if ours else "is not a River WLA project"
        raise InputError(f"'{name}' {reason}.")
    return from_data(_parse(decode(data, name), name), name)


def to_bytes(project: Project, runs: Iterable[Run] = ()) -> bytes:
    """The content of a project file. Raises `InputError` if it would be too large to open."""
    data = _layout(to_data(project, runs)).encode()
    if len(data) > LIMIT_MB * 1e6:
        raise InputError(
            f"The file would be over {LIMIT_MB} MB, and could not be opened. Delete some runs first."
        )
    return data


def to_data(project: Project, runs: Iterable[Run] = ()) -> dict[str, Any]:
    """The content of a project file, as plain data."""
    data = project.model_dump(mode="json", exclude_none=True)
    data["runs"] = [run.model_dump(mode="json", exclude_none=True) for run in runs]
    return {"format": FORMAT} | {key: value for key, value in data.items() if value != []}


def from_data(data: Any, name: str = "The data") -> ProjectFile:
    """The project and runs that the plain data of a project file holds."""
    if not isinstance(data, dict) or "format" not in data:
        raise InputError(f"'{name}' is not a River WLA project: it has no 'format' key.")
    data = dict(data)
    version = data.pop("format")
    if type(version) is float and version.is_integer():  # as some languages write every number
        version = int(version)
    if type(version) is not int or version < 1:
        raise InputError(
            f"'{name}' cannot be read: its format is {version!r:.40}, not a version number such as {FORMAT}."
        )
    if version > FORMAT:
        raise NewerFormatError(
            f"'{name}' has format {version!s:.40}, and this River WLA reads up to {FORMAT}. Update River WLA."
        )
    for step in range(version, FORMAT):
        data = UPGRADES[step](data)
    runs = data.pop("runs", ())
    project = validated(Project, data)
    if broken := list(broken_references(project)):
        raise InputError(broken)
    return ProjectFile(project, validated(_Runs, {"runs": runs}).runs)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        place = f" in {data['id']!r:.200}" if "id" in data else ""
        raise InputError(f"The key {key!r:.200} stands twice{place}.")
    return data


def _parse(text: str, name: str) -> Any:
    if not text.lstrip().startswith("{"):
        raise InputError(f"'{name}' is {'not a River WLA project' if text.strip() else 'empty'}.")
    try:
        data = json.loads(text, object_pairs_hook=_without_repeats)
        if _SURROGATE.search(text):  # half of a pair parses, but could be neither shown nor saved
            json.dumps(data, ensure_ascii=False).encode()
    except UnicodeEncodeError as failure:
        half = ascii(failure.object[failure.start])
        raise InputError(f"'{name}' is damaged: {half} is only half of a character.") from None
    except json.JSONDecodeError as failure:
        cut = failure.pos >= len(text.rstrip()) or failure.msg.startswith("Unterminated")
        cut = cut or not (text.rstrip().endswith("}") or failure.msg == "Extra data")
        place = f"line {failure.lineno}, column {failure.colno}"
        raise InputError(
            f"'{name}' is {'cut short' if cut else 'damaged'}: {failure.msg.removesuffix(' at')} at {place}."
        ) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError(f"'{name}' is damaged: it nests too deeply, or holds an endless number.") from None
    return data


def _layout(data: dict[str, Any]) -> str:
    """JSON with one element on a line, which reads well and compares well."""
    line = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    parts = []
    for key, value in data.items():
        text = "[\n  " + ",\n  ".join(map(line, value)) + "\n ]" if isinstance(value, list) else line(value)
        parts.append(f" {line(key)}: {text}")
    return "{\n" + ",\n".join(parts) + "\n}\n"
