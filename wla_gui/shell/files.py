"""New, open, save and close, with every question that keeps work from being lost."""

import contextlib
import os
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QProgressDialog, QWidget

from wla_gui.document import Document
from wla_gui.shell.autosave import Autosave
from wla_gui.shell.dialogs import SUFFIX, ask, choose_to_read, choose_to_write, shortened, tell
from wla_gui.shell.preferences import APP_NAME, Preferences
from wla_gui.shell.recovery import Recovered, recovered_work
from wla_gui.studies.controller import StudyController
from wla_model.files.examples import load_example
from wla_model.files.project_file import (
    LIMIT_MB,
    NewerFormatError,
    ProjectFile,
    from_bytes,
    read_project,
    to_bytes,
)
from wla_model.files.text import backup_of, fingerprint, read_bytes, write_atomically
from wla_model.project.model import Project
from wla_model.project.operations.defaults import new_project
from wla_model.project.problems import InputError


@contextlib.contextmanager
def _busy() -> Iterator[None]:
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QApplication.restoreOverrideCursor()


def _same_file(one: Path | None, other: Path) -> bool:
    return one is not None and os.path.normcase(os.path.realpath(one)) == os.path.normcase(
        os.path.realpath(other)
    )


class ProjectFiles(QObject):
    """The commands of the File menu. Each says whether it was carried out."""

    changed = Signal()  # `is_open` or the document's path is new
    recovered_changed = Signal()

    def __init__(
        self, window: QWidget, document: Document, studies: StudyController, preferences: Preferences
    ):
        super().__init__(window)
        self.is_open = False  # False while the start page is shown
        self.autosave = Autosave(document, self)
        self._window, self._document, self._studies, self._preferences = (
            window,
            document,
            studies,
            preferences,
        )

    @property
    def name(self) -> str:
        """What the user calls the open project: its file's name, or else its own."""
        return self._document.path.name if self._document.path else self._document.project.name

    @property
    def front_pending(self) -> bool:
        """Whether a run has found solutions that are not yet in the document."""
        return self._studies.running and bool(self._studies.front)

    def commit_typing(self) -> None:
        """Have a field or a cell that is still being typed in make its edit."""
        if (typing := QApplication.focusWidget()) is None:
            return
        typing.clearFocus()
        if QApplication.focusWidget() is None:  # a cell's editor hands the focus to its table by itself
            with contextlib.suppress(RuntimeError):  # the edit rebuilt its form, and the field has gone
                typing.setFocus()

    def new(self) -> bool:
        """Start an empty river."""
        return self.may_leave() and self._show(ProjectFile(new_project()))

    def open_example(self, name: str) -> bool:
        """Open a copy of an example, which has no file until it is saved."""
        content = ProjectFile(load_example(name))
        return self.may_leave() and self._show(content)

    def close(self) -> bool:
        """Go back to the start page."""
        return self.may_leave() and self._show(None)

    def choose_and_open(self) -> bool:
        """Ask for a file, and open it."""
        filters = [f"{APP_NAME} projects (*.{SUFFIX})", f"Backups (*.{SUFFIX}.bak)"]
        paths = choose_to_read(self._window, "Open a project", self._preferences.folder(), filters)
        return bool(paths) and self.open(paths[0])

    def open(self, path: Path) -> bool:
        """Open a file. One that cannot be read leaves the open project alone."""
        path = path.absolute()
        if (loaded := self._read(path)) is None:
            return False
        content, digest = loaded
        if digest and (work := next((w for w in recovered_work() if _same_file(w.origin.path, path)), None)):
            text = (
                f"There are changes to '{path.name}' that were never saved, from {work.time:%Y-%m-%d %H:%M}."
            )
            answers = {"recover": "&Recover the changes", "saved": "&Open the saved file"}
            if (answer := ask(self._window, text, answers)) != "saved":
                return answer is not None and self.recover(work)
        known = self.autosave.fingerprint
        if not self.may_leave():
            return False
        if self.autosave.fingerprint != known and _same_file(self._document.path, path):
            return True  # it was saved just now, so what is open is newer than what was read
        if not digest or path.suffix == ".bak":
            self._show(content, modified=True)
            self._document.notice.emit("This is the backup. Save it under a name of your choice.")
            return True
        return self._show(content, path, digest)

    def _read(self, path: Path) -> tuple[ProjectFile, str] | None:
        """A file's content and fingerprint or, if the user takes it instead, its backup's content alone."""
        try:
            with _busy():
                data = read_bytes(path, LIMIT_MB)
                return from_bytes(data, path.name), fingerprint(data)
        except InputError as failure:
            text = str(failure) if path.name in str(failure) else f"Cannot open '{path.name}'.\n\n{failure}"
            if isinstance(failure, NewerFormatError):
                tell(self._window, text)
                return None
        try:
            backup = backup_of(Path(os.path.realpath(path)))
            content, time = read_project(backup), datetime.fromtimestamp(backup.stat().st_mtime)
        except (OSError, ValueError):
            if path in self._preferences.recent() and not os.path.exists(path):  # noqa: PTH110 - never raises
                self._offer_to_forget(path, text)
            else:
                tell(self._window, text)
            return None
        text += (
            f"\n\nIts backup is sound. That holds the version that was replaced on {time:%Y-%m-%d at %H:%M}."
        )
        return (content, "") if ask(self._window, text, {"backup": "Open the &backup"}) else None

    def _offer_to_forget(self, path: Path, text: str) -> None:
        if ask(self._window, text, {"forget": "&Remove from recent files"}, risky="forget", dismiss="OK"):
            self._preferences.set_recent([other for other in self._preferences.recent() if other != path])

    def recover(self, work: Recovered) -> bool:
        """Take over the work that a killed window left."""
        try:
            with work.claimed() as slot:
                content = read_project(slot.file)
                if not self.may_leave():
                    return False
                self._show(content, work.origin.path, work.origin.fingerprint, modified=True)
                if self.autosave.now():
                    slot.clear()
        except InputError as failure:
            tell(self._window, f"Cannot recover '{work.origin.name}'.\n\n{failure}")
            return False
        finally:
            self.recovered_changed.emit()
        self._document.notice.emit("The work is recovered, but not yet saved.")
        return True

    def discard(self, work: Recovered) -> None:
        """Delete recovered work, if the user means it."""
        text = f"Delete the unsaved work on '{work.origin.name}'? This cannot be undone."
        if ask(self._window, text, {"delete": "&Delete"}, risky="delete"):
            with contextlib.suppress(InputError), work.claimed() as slot:
                slot.clear()
            self.recovered_changed.emit()

    def _show(
        self,
        content: ProjectFile | None,
        path: Path | None = None,
        digest: str = "",
        *,
        modified: bool = False,
    ) -> bool:
        self.is_open = content is not None
        self.autosave.fingerprint = digest
        with _busy():
            self._document.replace(*(content or ProjectFile(Project())), path)
        if modified:
            self._document.undo_stack.resetClean()
        self._announce(path)
        return True

    def _announce(self, path: Path | None) -> None:
        if path is not None:
            self._preferences.set_recent([path, *self._preferences.recent()])
        self.changed.emit()

    def may_leave(self) -> bool:
        """Whether the open project may go: it is saved, or the user gives it up. A run is stopped first."""
        self.commit_typing()
        name = shortened(self.name, 80)
        if self._studies.running:
            text = (
                f"A study of '{name}' is still running. Stop it, and save the project with the front so far?"
            )
            save = "Stop and &save"
        elif self._document.modified:
            text, save = f"Save the changes to '{name}'?", "&Save"
        else:
            return True
        answer = ask(self._window, text, {"save": save, "discard": "&Don't save"}, risky="discard")
        if answer is None:
            return False
        self._studies.stop()
        return answer == "discard" or (self._wait_for_front() and self.save())

    def _wait_for_front(self) -> bool:
        """Wait until a stopped run's front, if it has one, is in the document, unless the user tires of it."""
        if self.front_pending:
            waiting = QProgressDialog("Stopping the study…", "Cancel", 0, 0, self._window)
            waiting.setWindowTitle(APP_NAME)
            self._studies.ended.connect(waiting.accept)
            waiting.exec()
            waiting.reset()
            waiting.deleteLater()
        return not self.front_pending

    def save(self) -> bool:
        """Save to the project's file, asking for one if it has none."""
        self.commit_typing()
        return self._save(self._document.path)

    def save_as(self) -> bool:
        """Save to a file that the user chooses."""
        self.commit_typing()
        return self._save(None)

    def _save(self, path: Path | None) -> bool:
        """Save there, or in whichever other place the user turns to."""
        while path := path or self._choose_place():
            answer = self._ask_if_changed(path) or self._write(path)
            if answer == "overwrite":
                answer = self._write(path)
            if answer in ("saved", "cancel"):
                return answer == "saved"
            if answer == "elsewhere":
                path = None
        return False

    def _choose_place(self) -> Path | None:
        path = self._document.path
        folder = path.parent if path and os.access(path.parent, os.W_OK) else self._preferences.folder()
        name, kinds = path.stem if path else self.name[:60], {SUFFIX: f"{APP_NAME} projects"}
        return choose_to_write(self._window, "Save the project", folder, name, kinds)

    def _ask_if_changed(self, path: Path) -> str | None:
        """What to do about a file that something else has written since, or None if nothing has."""
        if not (_same_file(self._document.path, path) and os.path.isfile(path)):  # noqa: PTH113 - never raises
            return None
        with contextlib.suppress(InputError):
            if fingerprint(read_bytes(path, LIMIT_MB)) == self.autosave.fingerprint:
                return None
        text = (
            f"'{path.name}' has been changed by another program or window since you opened it. "
            f"If you overwrite it, that version is kept as '{backup_of(path).name}' until you save again."
        )
        answers = {"elsewhere": "Save &elsewhere…", "overwrite": "&Overwrite"}
        return ask(self._window, text, answers, risky="overwrite") or "cancel"

    def _write(self, path: Path) -> str:
        document = self._document
        try:
            with _busy():
                data = to_bytes(document.project, document.runs)
                write_atomically(path, data, backup=True)
        except InputError as failure:
            self.autosave.now()
            text = f"{failure}\n\nNothing is lost: the file is as it was, and your work is still open."
            return (
                ask(self._window, text, {"elsewhere": "Save &elsewhere…", "again": "&Try again"}) or "cancel"
            )
        document.path, self.autosave.fingerprint = path, fingerprint(data)
        document.undo_stack.setClean()
        self._announce(path)
        running = " The running study is not in it yet." if self.front_pending else ""
        document.notice.emit(f"Saved {path}.{running}")
        return "saved"
