"""Reading text as users' programs save it, and writing files so that a failure loses nothing."""

import codecs
import contextlib
import hashlib
import math
import os
import shutil
import stat
import uuid
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from wla_model.project.problems import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CUT_SHORT = ("unexpected end of data", "truncated data")


def read_bytes(path: Path, limit_mb: int) -> bytes:
    """A file's content. Raises `InputError` if it cannot be read or is over the limit."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"'{path.name}' is not a file.")
        if status.st_size > limit_mb * 1e6:
            size = math.ceil(status.st_size / 1e6)
            raise InputError(f"'{path.name}' is too large: it has {size:,} MB; the limit is {limit_mb} MB.")
        return path.read_bytes()
    except InputError:
        raise
    except (OSError, ValueError) as failure:
        raise InputError(f"Cannot read '{path}': {_reason(failure)}.") from None


def _reason(failure: Exception) -> str:
    return getattr(failure, "strerror", None) or str(failure)


def fingerprint(data: bytes) -> str:
    """A digest by which to tell later whether a file still holds this content."""
    return hashlib.sha256(data).hexdigest()


def unicode_of(data: bytes) -> str:
    """The form of Unicode that a text is in if it is in any, by its mark or else by its zeros."""
    if marked := next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None):
        return marked
    head = data[:400]
    if head.count(0) <= len(head) / 4:
        return "utf-8"
    return "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"


def decode(data: bytes, name: str) -> str:
    """Text in UTF-8, UTF-16 or UTF-32. Other encodings cannot be told apart, and are refused."""
    encoding = unicode_of(data)
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as failure:
        if failure.end == len(failure.object) and failure.reason in _CUT_SHORT:
            raise InputError(f"'{name}' is cut short.") from None
        line = data[: failure.start].decode(encoding, "replace").count("\n") + 1
        wanted = encoding.upper().removesuffix("-SIG")
        raise InputError(f"'{name}' is not {wanted} text at line {line}. Save it again as UTF-8.") from None


def as_text(data: bytes) -> str:
    """Unicode, or else Western European text as older programs write it. No number is misread by that."""
    try:
        return decode(data, "")
    except InputError:
        return data.decode("cp1252", "replace")


def unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """A member's content, of no more than the size that it states. Raises `zipfile.BadZipFile`."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile  # Python unpacks the other kinds without a bound.
    try:
        with archive.open(member) as stream:
            return stream.read(member.file_size + 1)
    except (RuntimeError, zlib.error, EOFError, ValueError) as failure:
        raise zipfile.BadZipFile from failure


def backup_of(path: Path) -> Path:
    """Where the previous version of a saved file is kept."""
    return path.with_name(f"{path.name}.bak")


def write_atomically(path: Path, data: bytes, *, backup: bool = False) -> None:
    """Replace a file all at once: whatever happens, it holds either the old content or the new.

    Raises `InputError` if it cannot be written.
    """
    try:
        target = Path(os.path.realpath(path))
        exists = target.exists()
        if exists and not target.is_file():
            raise InputError(f"Cannot save '{path}': it is not a file.")
        if exists and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
            raise InputError(f"Cannot save '{path}': it is read-only.")
        # The new content goes to disk first, so that a full disk costs neither the file nor its backup.
        with _staged(data, target) as new:
            if backup and exists:
                _keep_backup(target)
            new.replace(target)
    except InputError:
        raise
    except (OSError, ValueError) as failure:
        raise InputError(f"Cannot save '{path}': {_reason(failure)}.") from None
    _settle(target)


def _keep_backup(target: Path) -> None:
    try:
        with _staged(target.read_bytes(), target) as old:
            old.replace(backup_of(target))
    except OSError as failure:
        raise InputError(f"Cannot keep the backup '{backup_of(target)}': {_reason(failure)}.") from None


def _partial_name(target: Path, mark: str) -> str:
    """Short whatever the file's name, yet telling which file it was meant for."""
    return f".{zlib.crc32(os.fsencode(target.name)):08x}-{mark}.partial"


@contextlib.contextmanager
def _staged(data: bytes, target: Path) -> Iterator[Path]:
    """A file beside the target, with its permissions, that holds the data for certain."""
    partial = target.with_name(_partial_name(target, uuid.uuid4().hex[:8]))
    try:
        with partial.open("xb") as stream:
            with contextlib.suppress(OSError):
                shutil.copymode(target, partial)
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        yield partial
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def _settle(target: Path) -> None:
    """Clear away what killed saves left, and make the renaming outlast a power cut where the system can."""
    with contextlib.suppress(OSError):
        for leftover in target.parent.glob(_partial_name(target, "*")):
            leftover.unlink()
    with contextlib.suppress(OSError):
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
