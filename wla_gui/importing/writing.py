"""Asks for a file, and writes it in the background."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from wla_gui.importing.frame import ImportFrame
from wla_gui.shell.dialogs import choose_to_write, tell
from wla_gui.worker import Worker
from wla_model.project.problems import InputError

if TYPE_CHECKING:
    from wla_gui.shell.main_window import MainWindow


def _written(write: Callable[[Path], object], path: Path, more: str) -> Iterator[str]:
    write(path)
    yield f"Saved {path.name}{more or '.'}"


def export(
    window: "MainWindow",
    title: str,
    name: str,
    kinds: Mapping[str, str],
    write: Callable[[Path], object],
    *,
    more: str = "",
    dialog: ImportFrame | None = None,
) -> None:
    """`more` ends the sentence that says that it is saved. A `dialog` says that in place of the status bar."""
    document, parent = window.document, dialog or window
    say = dialog.say if dialog else document.notice.emit
    folder = document.path.parent if document.path else window.preferences.folder()
    if (path := choose_to_write(parent, title, folder, name, kinds)) is None:
        return
    worker = Worker(parent, f"Writing {path.name}")

    def ended(text: str) -> None:
        worker.deleteLater()
        say(text)

    def refused(refusal: InputError) -> None:
        ended("")
        tell(parent, str(refusal))

    say(f"Writing {path.name}…")
    worker.start(partial(_written, write, path, more), ended, refused)
