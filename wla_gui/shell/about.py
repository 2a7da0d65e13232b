"""The About box."""

import html
import re
from importlib import metadata

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QMessageBox, QWidget

from wla_gui.shell.errors import system_line
from wla_gui.shell.preferences import APP_NAME
from wla_gui.shell.start_page import app_icon
from wla_model.version import __version__


def _libraries() -> str:
    """Each library that the product asks for, with its version and licence."""
    lines = []
    try:
        for requirement in metadata.requires("river-wla") or ():
            facts = metadata.metadata(re.split(r"[^\w.-]", requirement)[0])
            classified = [
                item.split(" :: ")[-1] for item in facts.get_all("Classifier", []) if "License" in item
            ]
            licence = facts["License-Expression"] or ", ".join(classified) or facts["License"] or ""
            lines.append(f"{facts['Name']} {facts['Version']}: {licence.strip().partition(chr(10))[0]}")
    except metadata.PackageNotFoundError:
        pass
    return "\n".join(lines)


def show_about(parent: QWidget) -> None:
    """Say what the program is, and what it is built on."""
    text = (
        f"<h2>{APP_NAME} {__version__}</h2>"
        "<p>River waste load allocation: draw a river, see its oxygen sag, "
        "and decide how much each discharger must treat.</p>"
        f"<p><small>{html.escape(system_line())}</small></p>"
    )
    box = QMessageBox(
        QMessageBox.Icon.NoIcon, f"About {APP_NAME}", text, QMessageBox.StandardButton.Ok, parent
    )
    box.setIconPixmap(app_icon().pixmap(QSize(64, 64), parent.devicePixelRatioF()))
    box.setDetailedText(_libraries())
    box.setEscapeButton(QMessageBox.StandardButton.Ok)
    box.exec()
    box.deleteLater()
