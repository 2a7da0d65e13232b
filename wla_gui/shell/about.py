"""The About box."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QPlainTextEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from wla_gui.forms.widgets import Text
from wla_gui.shell.errors import system_line
from wla_gui.shell.licences import libraries
from wla_gui.shell.preferences import APP_NAME
from wla_gui.shell.start_page import app_icon
from wla_model.version import __version__


class About(QDialog):
    """Says what the program is, and what it is built on. A click on a library shows its licence."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"About {APP_NAME}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._libraries = libraries()
        self.list, self.text = QTreeWidget(), QPlainTextEdit(readOnly=True)
        self.list.setRootIsDecorated(False)
        self.list.setHeaderLabels(["Library", "Version", "Licence"])
        self.list.addTopLevelItems([QTreeWidgetItem(list(library[:3])) for library in self._libraries])
        for column in (0, 1):
            self.list.resizeColumnToContents(column)
        self.list.currentItemChanged.connect(self._show_licence)
        self.text.setPlaceholderText("Click a library to read its licence.")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addLayout(self._header())
        for widget in (self.list, self.text, buttons):
            layout.addWidget(widget)
        self.resize(720, 600)

    def _header(self) -> QHBoxLayout:
        logo, words, header = QLabel(), QVBoxLayout(), QHBoxLayout()
        logo.setPixmap(app_icon().pixmap(QSize(64, 64), self.devicePixelRatioF()))
        self.title, system = QLabel(f"<h2>{APP_NAME} {__version__}</h2>"), Text(system_line(), "muted")
        system.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        about = Text("Draw a river, see its oxygen sag, and decide how much each discharger must treat.")
        for label in (self.title, about, system):
            words.addWidget(label)
        header.setSpacing(14)
        header.addWidget(logo)
        header.addLayout(words, 1)
        return header

    def _show_licence(self, item: QTreeWidgetItem) -> None:
        self.text.setPlainText(self._libraries[self.list.indexOfTopLevelItem(item)].text)


def show_about(parent: QWidget) -> None:
    """Open the About box."""
    About(parent).open()
