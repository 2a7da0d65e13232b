"""The frame of every import dialog: choosing or dropping files, work in the background, and the buttons."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QAbstractSpinBox, QDialog, QHBoxLayout, QLineEdit, QStackedWidget, QWidget

from wla_gui.document import Document
from wla_gui.forms.widgets import Text, tip
from wla_gui.inputs.dialog import button
from wla_gui.results.parts import column, heading
from wla_gui.results.run_row import ProgressBar
from wla_gui.shell.dialogs import choose_to_read
from wla_gui.shell.drops import FileDrops
from wla_gui.shell.preferences import Preferences
from wla_gui.wording import worded
from wla_gui.worker import Worker
from wla_model.files.imported import Step
from wla_model.project.problems import InputError

Work = Callable[[], Iterator[Step[Any]]]
"""It runs in the background, so it may hold no Qt object."""

TABLE_FILES = "*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods"
_LINES = 4  # of a message; its tool tip has more


def _invitation(hint: str) -> QWidget:
    """What stands in place of the preview until a file has been read."""
    page, middle = QWidget(), QWidget()
    column(middle, heading("Open a file, or drop it here"), Text(hint, "muted")).setSpacing(10)
    row = QHBoxLayout()
    row.addStretch(1)
    row.addWidget(middle, 3)
    row.addStretch(1)
    layout = column(page, row)
    layout.insertStretch(0, 2)
    layout.addStretch(3)
    return page


class ImportFrame(QDialog):
    """A subclass lays out `body`, and gives `load` and `carry_out`. The dialog goes when it is closed."""

    filters: Sequence[str] = ()
    several = False  # files at once

    def __init__(self, document: Document, parent: QWidget | None, name: str, hint: str) -> None:
        super().__init__(parent)
        self.document, self._preferences = document, Preferences(self)
        self.paths: Sequence[Path] = ()
        self._ready = False
        self._worker = Worker(self, "The import", interval_ms=30)
        self._worker.changed.connect(self._show_state)
        self._drops = FileDrops(self, self.take_files)
        self.setWindowTitle(name)
        self.setModal(True)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.open_button = button("&Open file…", "folder-open-outline", self._choose)
        self.import_button = button("&Import", "", self.carry_out)
        self.close_button = button("Cancel", "", self.reject)
        self.source, self.message, self.progress = Text(elide=True), Text(), ProgressBar()
        self.progress.setMaximumWidth(220)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.invitation, self.body = _invitation(hint), QWidget()
        self.pages, self.top, footer = QStackedWidget(), QHBoxLayout(), QHBoxLayout()
        self.pages.addWidget(self.invitation)
        self.pages.addWidget(self.body)
        self.top.addWidget(self.open_button)
        self.top.addWidget(self.source, 1)
        footer.addWidget(self.message, 1)
        for widget in (self.progress, self.import_button, self.close_button):
            footer.addWidget(widget)
        self.rows = column(self, self.top, self.pages, footer, margin=10)
        self.rows.setSpacing(8)
        self.rows.setStretchFactor(self.pages, 1)
        self.import_button.setDefault(True)
        self.resize(QSize(1040, 660).boundedTo(self.screen().availableSize() * 0.92))
        self._show_state()

    def load(self, paths: Sequence[Path]) -> None:
        """Read the chosen files with `work`, fill `body`, and then call `set_ready`."""
        raise NotImplementedError

    def carry_out(self) -> None:
        """Import what `body` shows."""
        raise NotImplementedError

    def take_files(self, paths: Sequence[Path]) -> None:
        """Go on with the files that the user has chosen or dropped."""
        self.open_files(paths)

    def open_files(self, paths: Sequence[Path]) -> None:
        """Start again with these files."""
        self.paths = paths if self.several else paths[:1]
        self._preferences.put("imports", str(paths[0].absolute().parent))
        self.start_again(", ".join(path.name for path in self.paths))
        self.load(self.paths)

    def start_again(self, source: str) -> None:
        """Put away what was read, and name what is read next."""
        self.source.setText(source)
        self.refuse("")

    def _choose(self) -> None:
        near = self._preferences.import_folder()
        if paths := choose_to_read(self, self.windowTitle(), near, self.filters, several=self.several):
            self.take_files(paths)

    def set_ready(self, ready: bool, why_not: str = "") -> None:
        """Show `body`, and allow the import or say what keeps it back."""
        self._ready = ready
        self.pages.setCurrentWidget(self.body)
        self.say(why_not, "error")
        self._show_state()

    def refuse(self, why: InputError | str) -> None:
        """Say why there is nothing to preview."""
        self._ready = False
        self.pages.setCurrentWidget(self.invitation)
        self.say(str(why), "error")
        self._show_state()

    def say(self, text: str, colour: str = "text") -> None:
        """Show a message beside the buttons."""
        lines = worded(self.document, text).splitlines()
        more = [f"… and {len(lines) - _LINES + 1:,} more."] if lines[_LINES:] else []
        self.message.set_colour(colour)
        self.message.setText("\n".join(lines[: _LINES - len(more)] + more))
        self.message.setToolTip(tip(*lines[:20]) if more else "")

    @property
    def busy(self) -> bool:
        """Whether work is under way."""
        return self._worker.running

    def work(
        self, work: Work, done: Callable[[Any], object], refused: Callable[[InputError], object] | None = None
    ) -> None:
        """Start some work in place of any other, and hand its result to `done`."""
        self._worker.start(work, lambda step: done(step.result), refused or self.refuse, self._progressed)

    def _progressed(self, step: Step[Any]) -> None:
        self.progress.show_share(step.progress)
        self.say(step.message, "muted")

    def _show_state(self) -> None:
        self.progress.show_share(0)
        self.progress.setVisible(self.busy)
        self.import_button.setEnabled(self._ready and not self.busy)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in an entry ends the entry, and imports nothing unseen."""
        entered = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if not (entered and isinstance(self.focusWidget(), QLineEdit | QAbstractSpinBox)):
            super().keyPressEvent(event)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._drops.watch()

    def done(self, result: int) -> None:
        self._worker.cancel()
        super().done(result)
