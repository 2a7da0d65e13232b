"""Keeps a copy of unsaved work up to date in the background."""

import time
from concurrent.futures import Future, ThreadPoolExecutor

from PySide6.QtCore import QObject, QTimer

from wla_gui.document import Document
from wla_gui.shell.recovery import Origin, Slot
from wla_model.files.project_file import ProjectFile
from wla_model.project.problems import InputError


def _timed_write(slot: Slot, content: ProjectFile, origin: Origin) -> float:
    start = time.thread_time()
    slot.write(content, origin)
    return time.thread_time() - start


class Autosave(QObject):
    """Writes the document to this window's slot soon after each change, and clears it once all is saved."""

    DELAY_MS = 2000
    REST = 20  # a large project waits this many times as long as it takes to write

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.slot = Slot.new()
        self.fingerprint = ""  # of the document's file, as it was last opened or saved
        self._document = document
        self._lock = self.slot.lock()
        # One thread, so that writing and clearing happen in the order in which they were asked for.
        self._writer = ThreadPoolExecutor(1, thread_name_prefix="wla-autosave")
        self._writing: Future[float] | None = None
        self._warned = self._closed = False
        self._due = QTimer(self, singleShot=True, interval=self.DELAY_MS)
        self._due.timeout.connect(self._start)
        self._poll = QTimer(self, interval=50)
        self._poll.timeout.connect(self._collect_if_done)
        for signal in (document.edited, document.runs_changed, document.replaced):
            signal.connect(self._changed)
        document.undo_stack.cleanChanged.connect(self._clean_changed)

    def now(self) -> bool:
        """Write at once and wait. Says whether the work is safe, in its file or in the slot."""
        self._collect()
        self._start()
        return self._collect()

    def close(self, *, keep: bool = False) -> None:
        """Give up the slot. With `keep`, unsaved work stays there for the next start to offer."""
        if self._closed:
            return
        if keep:
            self.now()
        else:
            self._writer.submit(self.slot.clear)
        self._closed = True
        self._due.stop()
        self._poll.stop()
        self._writer.shutdown()
        if self._lock is not None:
            self._lock.unlock()

    def _changed(self) -> None:
        if not self._due.isActive() and not self._closed:  # not restarted, or steady work would never be kept
            self._due.start()

    def _clean_changed(self, clean: bool) -> None:
        if not clean:
            self._changed()
        elif not self._closed:
            self._writer.submit(self.slot.clear)

    def _start(self) -> None:
        document = self._document
        self._due.stop()
        if self._closed or not document.modified:
            return
        if self._writing is not None:
            self._due.start()
            return
        self._lock = self._lock or self.slot.lock()
        content = ProjectFile(document.project, document.runs)
        origin = Origin(document.project.name, document.path, self.fingerprint)
        self._writing = self._writer.submit(_timed_write, self.slot, content, origin)
        self._poll.start()

    def _collect_if_done(self) -> None:
        if self._writing is not None and self._writing.done():
            self._collect()

    def _collect(self) -> bool:
        writing, self._writing = self._writing, None
        self._poll.stop()
        if writing is None:
            return not self._document.modified
        try:
            self._due.setInterval(max(self.DELAY_MS, round(1000 * self.REST * writing.result())))
        except InputError as failure:
            if not self._warned:
                self._document.notice.emit(f"Autosave is not working, so save often. {failure}")
            self._warned = True
            self._changed()
            return False
        self._warned = False
        return True
