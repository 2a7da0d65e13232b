"""Exports the network, with the results that the window shows."""

from functools import partial
from typing import TYPE_CHECKING

from wla_gui.importing.writing import export
from wla_gui.shell.dialogs import tell
from wla_model.files.gis.export import KINDS, OFF_THE_MAP, Shown, write_network

if TYPE_CHECKING:
    from wla_gui.shell.main_window import MainWindow


def export_network(window: "MainWindow") -> None:
    """Ask for a file, and write it in the background."""
    project, live = window.document.project, window.live
    if not project.reaches:
        tell(window, "The river has no reaches to export. Draw or import one first.")
        return
    shown = Shown(live.shown, live.label, live.outcome.allocation) if live.shown else None
    results = f"with the results of: {shown.label}" if shown else "without results, as there are none"
    more = f", {results}. {'' if project.geography else OFF_THE_MAP}".strip()
    write = partial(write_network, project=shown.simulation.project if shown else project, shown=shown)
    export(window, "Export for GIS", project.name, KINDS, write, more=more)
