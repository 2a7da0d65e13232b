"""What the main window's imports share: the river that they go into, one undo step, and the summary."""

import html
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QHBoxLayout, QLayout, QTextBrowser, QVBoxLayout, QWidget

from wla_gui.forms.widgets import Chooser
from wla_gui.importing.frame import ImportFrame, Work
from wla_gui.results.parts import column
from wla_gui.shell.dialogs import shortened
from wla_gui.shell.drops import importable
from wla_gui.wording import worded
from wla_model.files.imported import Imported, Step
from wla_model.files.importing import SUFFIXES
from wla_model.project.model import Project
from wla_model.project.operations.defaults import new_project

if TYPE_CHECKING:
    from wla_gui.shell.main_window import MainWindow

_SIDE_LETTERS = 46  # the width of the choices
_SUMMARY_PX = 720


class ImportDialog(ImportFrame):
    """A subclass's `load` leaves the import in `prepared`. `project` is what the import adds to."""

    makes_rivers = True  # so that it can start a new project

    def __init__(self, window: "MainWindow", name: str, hint: str) -> None:
        super().__init__(window.document, window, name, hint)
        self.main_window = window
        self.project: Project = self.document.project if window.files.is_open else new_project()
        self.prepared: Imported | None = None
        self.imported: Imported | None = None
        self.summary, self.into = QTextBrowser(), Chooser()
        self.summary.setAccessibleName("Summary")
        self.pages.addWidget(self.summary)
        self.into.setAccessibleName("Where it goes")
        self.into.setMinimumContentsLength(24)
        choices = {"open": f"Add to '{shortened(self.project.name, 40)}'", "new": "Start a new river"}
        self.into.offer(choices, "open" if window.files.is_open else "new")
        self.into.activated.connect(self._aim)
        self.top.addWidget(self.into)
        self.into.setVisible(self.makes_rivers and bool(self.project.reaches))

    def lay_out(self, side: QWidget, *main: QWidget | QLayout) -> QVBoxLayout:
        """Put the choices at the left of `body`, and the parts of the preview one under another beside them."""
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("n") * _SIDE_LETTERS)
        right, sides = QWidget(), QHBoxLayout(self.body)
        sides.setContentsMargins(0, 0, 0, 0)
        sides.addWidget(side)
        sides.addWidget(right, 1)
        return column(right, *main, margin=0)

    def _aim(self) -> None:
        self.project = self.document.project if self.into.currentData() == "open" else new_project()
        if self.paths:
            self.open_files(self.paths)

    def take_files(self, paths: Sequence[Path]) -> None:
        """Files that another dialog reads go to that one."""
        if self.imported:
            return
        own = [path for path in paths if path.suffix and f"*{path.suffix.lower()}" in " ".join(self.filters)]
        if not own and any(path.suffix.lower() in SUFFIXES for path in paths):
            self.reject()
            self.main_window.take_files(paths)
        else:
            self.open_files(own or importable(paths) or paths)

    def importer(self) -> Work:
        """The work that gives the `Imported` for the choices in `body`."""
        return partial(iter, [Step(1.0, "", self.prepared)])

    def carry_out(self) -> None:
        self.work(self.importer(), self._apply, lambda refusal: self.say(str(refusal), "error"))

    def _apply(self, imported: Imported) -> None:
        window = self.main_window
        if self.into.currentData() == "new" and not window.files.new():
            return
        self.document.edit(f"Import {self.source.text()}", lambda _: imported.project, ())
        if imported.project.nodes.ids != self.project.nodes.ids:
            window.editor.canvas.fit()
        self.imported = imported
        self._sum_up(imported)

    def _sum_up(self, imported: Imported) -> None:
        """The dialog shrinks to the summary, so that the river shows behind it."""
        self.summary.setHtml(
            "".join(
                f"<h3>{title}</h3><ul>"
                + "".join(f"<li>{html.escape(worded(self.document, line))}</li>" for line in lines)
                + "</ul>"
                for title, lines in imported.summary.items()
            )
        )
        self.pages.setCurrentWidget(self.summary)
        for page in (self.invitation, self.body):
            self.pages.removeWidget(page)
        self.say("Imported. Undo takes it back in one step.")
        on_top = (it for it in self.findChildren(QWidget) if self.top.indexOf(it) >= 0)
        for widget in (self.import_button, *on_top):
            widget.setVisible(widget is self.source)
        self.close_button.setText("Close")
        self.close_button.setDefault(True)
        self.close_button.setFocus()
        self.rows.activate()
        text, middle = self.summary.document().clone(self), self.geometry().center()
        text.setTextWidth(_SUMMARY_PX - 40)
        around = self.height() - self.pages.height() + 24
        self.resize(min(_SUMMARY_PX, self.width()), min(round(text.size().height()) + around, self.height()))
        self.setGeometry(self.geometry().translated(middle - self.geometry().center()))
