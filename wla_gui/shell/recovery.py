"""The folder of unsaved work. Each window has a slot there, and holds its lock for as long as it runs."""

import contextlib
import json
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile

from wla_gui.shell.preferences import data_folder
from wla_model.files.project_file import ProjectFile, write_project
from wla_model.files.text import write_atomically
from wla_model.project.problems import InputError


@dataclass(frozen=True)
class Origin:
    """Where some work came from: its file, if it has one, and the fingerprint that the file had then."""

    name: str
    path: Path | None = None
    fingerprint: str = ""


@dataclass(frozen=True)
class Slot:
    """One window's files. It holds no Qt object, so that any thread may write it."""

    stem: Path

    @classmethod
    def new(cls) -> "Slot":
        """A slot that no window has had."""
        return cls(_folder() / uuid.uuid4().hex)

    @property
    def file(self) -> Path:
        """The work, as an ordinary project file."""
        return self.stem.with_suffix(".wla")

    def lock(self) -> QLockFile | None:
        """The slot's lock, unless a running window holds it. It is released when it is dropped."""
        with contextlib.suppress(OSError):
            self.stem.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock = QLockFile(str(self.stem.with_suffix(".lock")))
        lock.setStaleLockTime(0)  # stale only once its process has gone, however old it is
        return lock if lock.tryLock(0) else None

    def write(self, content: ProjectFile, origin: Origin) -> None:
        """Keep the work. Raises `InputError`."""
        note = {"name": origin.name, "path": str(origin.path or ""), "fingerprint": origin.fingerprint}
        write_atomically(self.stem.with_suffix(".json"), json.dumps(note).encode())
        write_project(self.file, *content, backup=False)

    def origin(self) -> Origin:
        """Where the work came from. Without a readable note it counts as untitled."""
        try:
            note = json.loads(self.stem.with_suffix(".json").read_bytes())
            path = Path(note["path"]) if note["path"] else None
            return Origin(str(note["name"]), path, str(note["fingerprint"]))
        except (OSError, ValueError, KeyError, TypeError):
            return Origin("Unnamed work")

    def clear(self) -> None:
        """Delete the work."""
        for path in (self.file, self.stem.with_suffix(".json")):
            with contextlib.suppress(OSError):
                path.unlink()


@dataclass(frozen=True)
class Recovered:
    """Work that a window left unsaved when it was killed."""

    slot: Slot
    origin: Origin
    time: datetime

    @contextlib.contextmanager
    def claimed(self) -> Iterator[Slot]:
        """The slot, locked against other windows. Raises `InputError` if one of them was quicker."""
        lock = self.slot.lock()
        try:
            if not self.slot.file.exists() or (lock is None and _is_locked(self.slot)):
                raise InputError(f"Another window has already taken the work on '{self.origin.name}'.")
            yield self.slot
        finally:
            if lock is not None:
                lock.unlock()


def _folder() -> Path:
    return data_folder() / "recovery"


def _is_locked(slot: Slot) -> bool:
    return slot.stem.with_suffix(".lock").exists()


def recovered_work() -> list[Recovered]:
    """The work of windows that no longer run, newest first. Slots that hold none are cleared away."""
    found = []
    with contextlib.suppress(OSError):
        for stem in {path.with_suffix("") for path in _folder().iterdir() if not path.name.startswith(".")}:
            slot = Slot(stem)
            lock = slot.lock()
            # On a full disk no lock can be made, and the work must be offered all the same.
            if lock is None and _is_locked(slot):
                continue
            try:
                time = datetime.fromtimestamp(slot.file.stat().st_mtime)
                found.append(Recovered(slot, slot.origin(), time))
            except FileNotFoundError:
                slot.clear()
            finally:
                if lock is not None:
                    lock.unlock()
    return sorted(found, key=lambda work: work.time, reverse=True)
