"""Reading text as users' programs save it, and writing files so that a failure loses nothing."""

import codecs
import contextlib
import os
import shutil
import stat
import uuid
from pathlib import Path

from wla_model.project.problems import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit_mb: int) -> bytes:
    """A file's content. Raises `InputError` if it cannot be read or is over the limit."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"'{path.name}' is not a file.")
        if status.st_size > limit_mb * 1e6:
            raise InputError(f"'{path.name}' has {status.st_size / 1e6:,.0f} MB; the limit is {limit_mb} MB.")
        return path.read_bytes()
    except OSError as failure:
        raise InputError(f"Cannot read '{path}': {failure.strerror}.") from None


def decode(data: bytes, name: str) -> str:
    """Text in UTF-8, UTF-16 or UTF-32. Other encodings cannot be told apart, and are refused."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:2].count(0) == 1:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as failure:
        line = data.count(b"\n", 0, failure.start) + 1
        wanted = encoding.upper().removesuffix("-SIG")
        raise InputError(f"'{name}' is not {wanted} text at line {line}. Save it again as UTF-8.") from None


def backup_of(path: Path) -> Path:
    """Where the previous version of a saved file is kept."""
    return path.with_name(f"{path.name}.bak")


def write_atomically(path: Path, data: bytes, *, backup: bool = False) -> None:
    """Replace a file all at once: whatever happens, it holds either the old content or the new.

    Raises `InputError` if it cannot be written.
    """
    try:
        target = path.resolve()
        if target.exists():
            if not target.is_file() or not os.access(target, os.W_OK):
                raise InputError(
                    f"Cannot save '{path}': it is {'read-only' if target.is_file() else 'not a file'}."
                )
            if backup:
                _replace(backup_of(target), target.read_bytes(), like=target)
        _replace(target, data, like=target)
    except OSError as failure:
        raise InputError(f"Cannot save '{path}': {failure.strerror}.") from None


def _replace(path: Path, data: bytes, like: Path) -> None:
    partial = path.with_name(f".{uuid.uuid4().hex[:12]}.partial")
    try:
        with partial.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(like, partial)
        partial.replace(path)
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()
