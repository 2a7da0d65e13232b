"""The dialogs that the menus open. Each is imported when first used, so that none slows the start."""

import importlib
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from wla_gui.importing.dialog import ImportDialog
    from wla_gui.shell.main_window import MainWindow


class Tool(NamedTuple):
    """`home` names a class or a function under `wla_gui` that takes the window."""

    text: str
    glyph: str
    home: str
    keys: str = ""

    def find(self) -> Any:
        """Its class or function."""
        module, _, name = self.home.rpartition(".")
        return getattr(importlib.import_module(f"wla_gui.{module}"), name)


IMPORTS = {
    "gis": Tool("&GIS lines or points…", "map-outline", "importing.gis.dialog.GisImport"),
    "tables": Tool("&Tables…", "table", "importing.tables.dialog.TablesImport"),
    "gauges": Tool("&Low flow from a gauge…", "gauge", "importing.gauges.dialog.LowFlowImport"),
    "qual2kw": Tool("&QUAL2Kw model…", "file-import-outline", "importing.qual2kw.dialog.Qual2kwImport"),
}
EXPORTS = (
    Tool("&Network and results for GIS…", "map-outline", "importing.gis.export.export_network"),
    Tool("&Input tables as a workbook…", "table", "importing.tables.export.export_tables"),
    Tool("Empty &template of the tables…", "table-edit", "importing.tables.export.export_template"),
)
ANALYSES = {
    "calibration": Tool("&Calibrate…", "bullseye-arrow", "calibration.dialog.CalibrationDialog"),
    "uncertainty": Tool("&Uncertainty…", "chart-bell-curve", "uncertainty.dialog.UncertaintyDialog"),
    "compare": Tool("C&ompare…", "compare-horizontal", "deciding.dialog.CompareDialog"),
    "permit": Tool("&Permit…", "file-certificate-outline", "permit.dialog.PermitDialog"),
    "report": Tool("&Report…", "file-document-outline", "report.dialog.ReportDialog", "Ctrl+P"),
}
ABOUT = Tool("&About River WLA", "", "shell.about.show_about")


def open_import(window: "MainWindow", kind: str, paths: Sequence[Path] = ()) -> "ImportDialog":
    """Open the dialog for one of `IMPORTS`, with files if they are known."""
    window.files.commit_typing()
    dialog: ImportDialog = IMPORTS[kind].find()(window)
    dialog.show()
    if paths:
        dialog.open_files(paths)
    return dialog


def carry_out(window: "MainWindow", tool: Tool) -> None:
    """Call a tool that is a function."""
    window.files.commit_typing()
    tool.find()(window)


def open_analysis(window: "MainWindow", key: str) -> Any:
    """Show the one dialog for one of `ANALYSES`. It is an `InputDialog`, and goes with its project."""
    window.files.commit_typing()
    kind = ANALYSES[key].find()
    dialog = window.findChild(kind, kind.__name__) or kind(window)
    dialog.show()
    dialog.raise_()
    dialog.activateWindow()
    return dialog
