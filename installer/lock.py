"""Keeps two simultaneous starts from installing over each other."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from installer.reporting import say

if sys.platform == "win32":
    import msvcrt

    def _try_lock(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)

else:
    import fcntl

    def _try_lock(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


@contextmanager
def exclusive(path: Path) -> Iterator[None]:
    """Hold a lock on `path`. The system releases it if the process dies, so it is never stale."""
    with path.open("wb") as file:
        waited = False
        while True:
            try:
                _try_lock(file.fileno())
                break
            except (BlockingIOError, PermissionError):
                if not waited:
                    say("Another start of River WLA is installing. Waiting for it to finish...")
                waited = True
                time.sleep(0.2)
        yield
