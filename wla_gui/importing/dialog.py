"""What the import dialogs share: choosing files, work in the background, one undo step, and the summary."""

import html
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDialog, QHBoxLayout, QProgressBar, QStackedWidget, QTextBrowser, QWidget

from wla_gui.forms.widgets import Text, tip
from wla_gui.inputs.dialog import button
from wla_gui.results.parts import column
from wla_gui.runner import Job
from wla_gui.shell.dialogs import choose_to_read
from wla_gui.wording import worded
from wla_model.files.imported import Imported, Step
from wla_model.project.model import Project
from wla_model.project.operations.defaults import new_project
from wla_model.project.problems import InputError

if TYPE_CHECKING:
    from wla_gui.shell.main_window import MainWindow

Work = Callable[[], Iterator[Step[Any]]]
"""It runs in the background, so it may hold no Qt object."""

_LINES = 4  # of a message; its tool tip has the rest


class ImportDialog(QDialog):
    """A subclass lays out `body`, and gives `load` and `importer`. `project` is what the import adds to."""

    filters: Sequence[str] = ()
    several = False  # files at once
    size_wanted = QSize(1040, 660)

    def __init__(self, window: "MainWindow", name: str, hint: str) -> None:
        super().__init__(window)
        self.main_window, self.document = window, window.document
        self.project: Project = self.document.project if window.files.is_open else new_project()
        self.paths: Sequence[Path] = ()
        self.imported: Imported | None = None
        self._job: Job | None = None
        self._ready = False
        self.setWindowTitle(name)
        self.setModal(True)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.open_button = button("&Open file…", "folder-open-outline", self._choose)
        self.import_button = button("&Import", "", self._import)
        self.close_button = button("Cancel", "", self.reject)
        self.source, self.message, self.progress = Text(elide=True), Text(), QProgressBar()
        self.progress.setMaximumWidth(220)
        self.hint, self.body, self.summary = Text(hint, "muted"), QWidget(), QTextBrowser()
        self.hint.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.pages, self.top, footer = QStackedWidget(), QHBoxLayout(), QHBoxLayout()
        for page in (self.hint, self.body, self.summary):
            self.pages.addWidget(page)
        self.top.addWidget(self.open_button)
        self.top.addWidget(self.source, 1)
        footer.addWidget(self.message, 1)
        for widget in (self.progress, self.import_button, self.close_button):
            footer.addWidget(widget)
        layout = column(self, self.top, self.pages, footer, margin=10)
        layout.setSpacing(8)
        layout.setStretchFactor(self.pages, 1)
        self.import_button.setDefault(True)
        self.resize(self.size_wanted.boundedTo(self.screen().availableSize() * 0.92))
        self._show_state()

    def load(self, paths: Sequence[Path]) -> None:
        """Read the chosen files with `work`, fill `body`, and then call `set_ready`."""
        raise NotImplementedError

    def importer(self) -> Work:
        """The work that gives the `Imported` for the choices in `body`."""
        raise NotImplementedError

    def open_files(self, paths: Sequence[Path]) -> None:
        """Start again with these files."""
        self.paths, self._ready = paths, False
        self.source.setText(", ".join(path.name for path in paths))
        self.pages.setCurrentWidget(self.hint)
        self.say("")
        self.load(paths)

    def _choose(self) -> None:
        near = self.paths[0].parent if self.paths else self.main_window.preferences.folder()
        if paths := choose_to_read(self, self.windowTitle(), near, self.filters, several=self.several):
            self.open_files(paths)

    def set_ready(self, ready: bool, why_not: str = "") -> None:
        """Show `body`, and allow the import or say what keeps it back."""
        self._ready = ready
        self.pages.setCurrentWidget(self.body)
        self.say(why_not, "error")
        self._show_state()

    def say(self, text: str, colour: str = "text") -> None:
        """Show a message beside the buttons."""
        lines = worded(self.document, text).splitlines()
        self.message.set_colour(colour)
        self.message.setText("\n".join(lines[:_LINES]) + (" …" if lines[_LINES:] else ""))
        self.message.setToolTip(tip(*lines))

    @property
    def busy(self) -> bool:
        """Whether work is under way."""
        return self._job is not None

    def work(
        self, work: Work, done: Callable[[Any], object], refused: Callable[[InputError], object] | None = None
    ) -> None:
        """Start some work in place of any other, and hand its result to `done`. By default, a refusal is shown."""
        self._release()
        self._job = Job(work, parent=self, interval_ms=30)
        self._job.progressed.connect(self._progressed)
        self._job.finished.connect(partial(self._finished, done))
        self._job.failed.connect(partial(self._failed, refused))
        self._job.start()
        self.progress.setRange(0, 0)
        self._show_state()

    def _progressed(self, step: Step[Any]) -> None:
        self.progress.setRange(0, 100)
        self.progress.setValue(round(100 * step.progress))
        self.say(step.message, "muted")

    def _release(self) -> None:
        if self._job is not None:
            self._job.cancel()
            self._job.deleteLater()
            self.say("")
        self._job = None
        self._show_state()

    def _finished(self, done: Callable[[Any], object], step: Step[Any]) -> None:
        self._release()
        done(step.result)

    def _failed(self, refused: Callable[[InputError], object] | None, failure: Exception) -> None:
        self._release()
        if not isinstance(failure, InputError):
            raise failure
        if refused:
            refused(failure)
        else:
            self.say(str(failure), "error")

    def _show_state(self) -> None:
        self.progress.setVisible(self.busy)
        self.import_button.setEnabled(self._ready and not self.busy)

    def _import(self) -> None:
        self.work(self.importer(), self._apply)

    def _apply(self, imported: Imported) -> None:
        window, before = self.main_window, self.project
        if not window.files.is_open:
            window.files.new()
        self.document.edit(f"Import {self.source.text() or 'a table'}", lambda _: imported.project, ())
        if imported.project.nodes.ids != before.nodes.ids:
            window.editor.canvas.fit()
        self.imported = imported
        self.summary.setHtml(
            "".join(
                f"<h3>{title}</h3><ul>"
                + "".join(f"<li>{html.escape(worded(self.document, line))}</li>" for line in lines)
                + "</ul>"
                for title, lines in imported.summary.items()
            )
        )
        self.pages.setCurrentWidget(self.summary)
        self.say("Imported. Undo takes it back in one step.")
        for widget in (self.import_button, *filter(self._on_top, self.findChildren(QWidget))):
            widget.hide()
        self.close_button.setText("Close")
        self.close_button.setDefault(True)
        self.close_button.setFocus()

    def _on_top(self, widget: QWidget) -> bool:
        return widget is not self.source and self.top.indexOf(widget) >= 0

    def done(self, result: int) -> None:
        self._release()
        super().done(result)
