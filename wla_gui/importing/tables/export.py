"""Saves the input tables, or an empty template of them, as a workbook."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from wla_gui.runner import Job
from wla_gui.shell.dialogs import choose_to_write, tell
from wla_model.files.tables.export import write_tables, write_template
from wla_model.project.problems import InputError

if TYPE_CHECKING:
    from wla_gui.shell.main_window import MainWindow


def _written(write: Callable[[Path], None], path: Path) -> Iterator[str]:
    write(path)
    yield f"Saved {path.name}."


def _save(
    window: "MainWindow",
    parent: QWidget,
    name: str,
    write: Callable[[Path], None],
    say: Callable[[str], object],
) -> None:
    folder = window.document.path.parent if window.document.path else window.preferences.folder()
    if (path := choose_to_write(parent, "Save the tables", folder, name, {"xlsx": "Workbook"})) is None:
        return
    job = Job(partial(_written, write, path), parent=parent)

    def failed(failure: Exception) -> None:
        job.deleteLater()
        if not isinstance(failure, InputError):
            raise failure
        say("")
        tell(parent, str(failure))

    job.finished.connect(say)
    job.finished.connect(job.deleteLater)
    job.failed.connect(failed)
    say(f"Writing {path.name}…")
    job.start()


def export_tables(window: "MainWindow") -> None:
    """Ask for a file, and write the project's tables to it, in the window's units."""
    document = window.document
    write = partial(write_tables, project=document.project, system=document.system)
    _save(window, window, f"{document.project.name} tables", write, document.notice.emit)


def export_template(
    window: "MainWindow", parent: QWidget | None = None, say: Callable[[str], object] | None = None
) -> None:
    """The same for the empty template. A dialog that offers it gives itself, and its way to say things."""
    write = partial(write_template, system=window.document.system)
    _save(window, parent or window, "River template", write, say or window.document.notice.emit)
