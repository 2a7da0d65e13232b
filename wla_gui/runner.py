"""Runs a generator on a background thread, and hands what it yields to the window."""

import math
import threading
import time
import weakref
from collections.abc import Callable, Generator, Iterator
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

_NOTHING = object()
_BEAT_MS = 15
_GIVE_WAY_S = 0.5


class _Work:
    """The thread's side of a job. It holds no Qt object, so that none is ever touched or freed there."""

    def __init__(self, source: Callable[[], Iterator[Any]], finish: Callable[[Any], Any] | None) -> None:
        self.latest: Any = _NOTHING
        self.result: Any = None
        self.failure: Exception | None = None
        self.stopping = False
        self.go = threading.Event()
        self.go.set()
        self._due, self._beaten = math.inf, threading.Event()
        self.thread = threading.Thread(target=self._run, args=(source, finish), name="wla-job", daemon=True)

    def _run(self, source: Callable[[], Iterator[Any]], finish: Callable[[Any], Any] | None) -> None:
        try:
            items = source()
            for item in items:
                self.latest = item
                self._give_way()
                self.go.wait()
                if self.stopping:
                    break
            if isinstance(items, Generator):
                items.close()
            if self.latest is not _NOTHING:
                self.result = finish(self.latest) if finish else self.latest
        except Exception as failure:  # noqa: BLE001 - the window reports it
            self.failure = failure

    def _give_way(self) -> None:
        """A window that is late has much to do, and does it twice as fast with the interpreter to itself."""
        self._beaten.clear()
        if time.monotonic() > self._due and not self.stopping:
            self._due = math.inf
            self._beaten.wait(_GIVE_WAY_S)

    def beat(self) -> None:
        self._due = time.monotonic() + 2 * _BEAT_MS / 1000
        self._beaten.set()

    def stop(self) -> None:
        self.stopping = True
        self._beaten.set()
        self.go.set()


_works: weakref.WeakSet[_Work] = weakref.WeakSet()


def stop_all(timeout_s: float = 30.0) -> bool:
    """Stop every job and wait for its thread, as before the program ends. Says whether all ended in time."""
    works, deadline = list(_works), time.monotonic() + timeout_s
    for work in works:
        work.stop()
    for work in works:
        work.thread.join(max(0.0, deadline - time.monotonic()))
    return not any(work.thread.is_alive() for work in works)


class Job(QObject):
    """Iterates `source()` in the background. Neither callable may hold or touch a Qt object.

    `progressed` gives the newest item, at most once an interval, so a fast source never floods the window.
    At the end, or after `stop`, `finish` turns the last item into the result that `finished` gives.
    """

    progressed = Signal(object)
    finished = Signal(object)
    failed = Signal(object)

    BUSY_SHARE = 0.4  # the most of its time that the window may spend on showing items
    LONGEST_GAP_S = 0.5

    def __init__(
        self,
        source: Callable[[], Iterator[Any]],
        finish: Callable[[Any], Any] | None = None,
        parent: QObject | None = None,
        interval_ms: int = 80,
    ) -> None:
        super().__init__(parent)
        self._work = _Work(source, finish)
        self._seen: Any = _NOTHING
        self._told = (-math.inf, 0.0)  # the clock and this thread's processor time, at the last `progressed`
        self._timer = QTimer(self, interval=interval_ms)
        self._timer.timeout.connect(self._poll)
        self._pulse = QTimer(self, interval=_BEAT_MS)
        self._pulse.timeout.connect(self._beat)

    def start(self) -> None:
        """Start the thread."""
        self._work.thread.start()
        _works.add(self._work)
        self._timer.start()
        self._pulse.start()

    @property
    def running(self) -> bool:
        """Whether it has started, and neither `finished` nor `failed` has come yet."""
        return self._timer.isActive()

    @property
    def paused(self) -> bool:
        """Whether it waits to be resumed."""
        return not self._work.go.is_set()

    def pause(self) -> None:
        """Wait after the next item."""
        if not self._work.stopping:
            self._work.go.clear()

    def resume(self) -> None:
        """Go on after a pause."""
        self._work.go.set()

    def stop(self) -> None:
        """End after the next item. `finished` still comes."""
        self._work.stop()

    def cancel(self) -> None:
        """End after the next item, and say nothing more."""
        self._timer.stop()
        self._work.stop()

    def _beat(self) -> None:
        """Tell the thread that the window keeps up."""
        self._work.beat()
        if not self.running:
            self._pulse.stop()

    def _rested(self) -> bool:
        """Whether showing the last item, which may redraw every panel, has left time for the user."""
        passed, worked = time.monotonic() - self._told[0], time.thread_time() - self._told[1]
        return worked <= self.BUSY_SHARE * passed or passed >= self.LONGEST_GAP_S

    def _poll(self) -> None:
        work = self._work
        alive = work.thread.is_alive()
        if work.latest is not self._seen and (not alive or self._rested()):
            self._seen, self._told = work.latest, (time.monotonic(), time.thread_time())
            self.progressed.emit(self._seen)
        if not alive and self.running:
            self._timer.stop()
            if work.failure is None:
                self.finished.emit(work.result)
            else:
                self.failed.emit(work.failure)
