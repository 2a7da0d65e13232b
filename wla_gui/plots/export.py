"""Saves a plot's image to a file."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage, QImageWriter
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from wla_model.files.text import write_atomically
from wla_model.project.problems import InputError


def save_image(parent: QWidget, image: QImage, suggested: Path, notify: Callable[[str], object]) -> None:
    """Ask where, and write a PNG file there."""
    dialog = QFileDialog(parent, "Save image", str(suggested), "PNG image (*.png)")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix("png")
    chosen = dialog.selectedFiles() if dialog.exec() else []
    dialog.deleteLater()
    if not chosen:
        return
    path, data = Path(chosen[0]), QBuffer()
    QImageWriter(data, b"png").write(image)
    try:
        if path.suffix.lower() != ".png":
            raise InputError(f"'{path.name}' was not saved: the name of a PNG image must end in .png.")
        write_atomically(path, bytes(data.data().data()))
    except InputError as refusal:
        box = QMessageBox(QMessageBox.Icon.Warning, "Save image", str(refusal), parent=parent)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.exec()
        box.deleteLater()
    else:
        notify(f"Saved {path}.")
