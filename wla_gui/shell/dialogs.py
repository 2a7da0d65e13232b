"""Questions and messages. They show users' names and paths, so their text is never read as markup."""

import html
from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from wla_gui.shell.preferences import APP_NAME

SUFFIX = "wla"


def plain_tip(text: str) -> str:
    """A tool tip that shows the text as it is."""
    return f"<p style='white-space:pre'>{html.escape(text)}</p>"


def shortened(text: str, length: int) -> str:
    """The text, without its middle if it is longer than that."""
    return text if len(text) <= length else f"{text[: length // 2]}…{text[-((length - 1) // 2) :]}"


def ask(
    parent: QWidget, text: str, answers: Mapping[str, str], *, risky: str = "", dismiss: str = "Cancel"
) -> str | None:
    """The key of the answer whose button was pressed, or None if the question was dismissed.

    Enter gives the first answer that is not the `risky` one.
    """
    box = QMessageBox(QMessageBox.Icon.Warning, APP_NAME, text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    role = QMessageBox.ButtonRole
    buttons = {
        key: box.addButton(label, role.DestructiveRole if key == risky else role.AcceptRole)
        for key, label in answers.items()
    }
    cancel = box.addButton(dismiss, role.RejectRole)
    box.setEscapeButton(cancel)
    box.setDefaultButton(next((button for key, button in buttons.items() if key != risky), cancel))
    box.exec()
    box.deleteLater()
    return next((key for key, button in buttons.items() if button is box.clickedButton()), None)


def tell(parent: QWidget, text: str) -> None:
    """Show a message, and wait until it has been read."""
    ask(parent, text, {}, dismiss="OK")


def choose_file(parent: QWidget, folder: Path, save_as: str = "") -> Path | None:
    """A project to open or, given a name to suggest, a place to save one."""
    dialog = QFileDialog(parent, "Save the project" if save_as else "Open a project", str(folder))
    dialog.setNameFilters([f"{APP_NAME} projects (*.{SUFFIX})", f"Backups (*.{SUFFIX}.bak)", "All files (*)"])
    if save_as:
        dialog.setNameFilters(dialog.nameFilters()[:1])
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(SUFFIX)
        dialog.selectFile(save_as)
    else:
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    accepted = dialog.exec()
    dialog.deleteLater()
    return Path(dialog.selectedFiles()[0]) if accepted else None
