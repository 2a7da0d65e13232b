"""Questions and messages. They show users' names and paths, so their text is never read as markup."""

import html
import re
from collections.abc import Mapping, Sequence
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


def _chosen(dialog: QFileDialog) -> list[Path]:
    accepted = dialog.exec()
    dialog.deleteLater()
    return [Path(name) for name in dialog.selectedFiles()] if accepted else []


def choose_to_read(
    parent: QWidget, title: str, folder: Path, filters: Sequence[str], *, several: bool = False
) -> list[Path]:
    """Files to read, by filters such as "Tables (*.csv *.xlsx)"; none if the user cancels."""
    dialog = QFileDialog(parent, title, str(folder))
    dialog.setNameFilters([*filters, "All files (*)"])
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles if several else QFileDialog.FileMode.ExistingFile)
    return _chosen(dialog)


def choose_to_write(
    parent: QWidget, title: str, folder: Path, name: str, kinds: Mapping[str, str]
) -> Path | None:
    """A place to save a file. `name` is any text to suggest, and `kinds` are such as {"png": "PNG image"}."""
    dialog = QFileDialog(parent, title, str(folder))
    suffixes = {f"{label} (*.{suffix})": suffix for suffix, label in kinds.items()}
    dialog.setNameFilters(list(suffixes))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(next(iter(kinds)))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(suffixes[chosen]))
    stem = " ".join(re.sub(r'[<>:"/\\|?*]', " ", name).split())[:120].strip(". ")  # as Windows allows
    dialog.selectFile(f"{stem or 'River'}.{next(iter(kinds))}")
    return next(iter(_chosen(dialog)), None)
