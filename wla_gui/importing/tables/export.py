"""Saves the input tables, or an empty template of them, as a workbook."""

from functools import partial
from typing import TYPE_CHECKING

from wla_gui.importing.frame import ImportFrame
from wla_gui.importing.writing import export
from wla_model.files.tables.export import write_tables, write_template

if TYPE_CHECKING:
    from wla_gui.shell.main_window import MainWindow

_KINDS = {"xlsx": "Workbook"}


def export_tables(window: "MainWindow") -> None:
    """Ask for a file, and write the project's tables to it, in the window's units."""
    document = window.document
    write = partial(write_tables, project=document.project, system=document.system)
    export(window, "Save the tables", f"{document.project.name} tables", _KINDS, write)


def export_template(window: "MainWindow", dialog: ImportFrame | None = None) -> None:
    """The same for the empty template. A dialog that offers it gives itself."""
    write = partial(write_template, system=window.document.system)
    export(window, "Save the template", "River template", _KINDS, write, dialog=dialog)
