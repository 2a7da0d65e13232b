"""Exports the network, with the results that the window shows."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from wla_gui.runner import Job
from wla_gui.shell.dialogs import choose_to_write, tell
from wla_model.files.gis.export import KINDS, OFF_THE_MAP, Shown, write_network
from wla_model.project.model import Project
from wla_model.project.problems import InputError

if TYPE_CHECKING:
    from wla_gui.shell.main_window import MainWindow


def _write(path: Path, project: Project, shown: Shown | None) -> Iterator[str]:
    write_network(path, project, shown)
    results = f"with the results of: {shown.label}" if shown else "without results, as there are none"
    yield f"Saved {path.name}, {results}. {'' if project.geography else OFF_THE_MAP}".strip()


def export_network(window: "MainWindow") -> None:
    """Ask for a file, and write it in the background."""
    document, live = window.document, window.live
    if not document.project.reaches:
        tell(window, "The river has no reaches to export. Draw or import one first.")
        return
    folder = document.path.parent if document.path else window.preferences.folder()
    if (path := choose_to_write(window, "Export for GIS", folder, document.project.name, KINDS)) is None:
        return
    shown = Shown(live.shown, live.label, live.outcome.allocation) if live.shown else None
    job = Job(
        partial(_write, path, shown.simulation.project if shown else document.project, shown), parent=window
    )

    def failed(failure: Exception) -> None:
        job.deleteLater()
        if not isinstance(failure, InputError):
            raise failure
        document.notice.emit("")
        tell(window, str(failure))

    job.finished.connect(document.notice.emit)
    job.finished.connect(job.deleteLater)
    job.failed.connect(failed)
    document.notice.emit(f"Writing {path.name}…")
    job.start()
