"""The manual, read offline, and the About box."""

import html
import re
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import QAction, QDesktopServices, QImage, QKeySequence, QTextDocument
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QListWidget,
    QMessageBox,
    QTextBrowser,
    QWidget,
)

from wla_gui.shell.errors import system_line
from wla_gui.shell.preferences import APP_NAME
from wla_gui.shell.start_page import app_icon
from wla_model.locations import resource_path
from wla_model.version import __version__

GETTING_STARTED = "Getting started"
SHORTCUTS = "Keyboard shortcuts"

_GETTING_STARTED = """\
# Getting started

1. **Draw the river.** Choose *File > New river*. Click at the headwater, click at each bend, and double-click
   at the mouth. Draw a tributary in the same way, and end it on the river.
2. **Place the dischargers.** Pick the outfall tool above the canvas, and click on a reach. Checkpoints, where
   the standards are judged, are placed in the same way.
3. **Give the numbers.** Select an element, and fill in the *Inspector*. With nothing selected it shows the
   river's standards, temperature and rates. A field takes other units too, such as "2.5 MGD".
4. **Read the sag.** The river is simulated after every change. The *Profile* shows dissolved oxygen against
   the standard, and *Problems* says what stands in the way of a result.
5. **Run a study.** Choose one in the *Study* tab and press *Run*. The *Front* shows what each budget buys.
   Click a point to see its sag curve and its *Allocation*.
6. **Save.** Runs are saved with the project. Every change can be undone, and unsaved work is offered again
   after a crash.

To see a finished study first, open *File > Examples > Willamette River* and press *Run*.
"""


def manual_pages() -> dict[str, Path]:
    """The manual's pages by title. An installed copy may have none."""
    folders = (resource_path("docs"), resource_path().parent / "docs")
    pages = {}
    for path in sorted(path for folder in folders for path in folder.glob("*.md")):
        heading = re.search(r"^# (.+)", path.read_text(encoding="utf-8", errors="replace"), re.MULTILINE)
        pages[heading[1] if heading else path.stem] = path
    return pages


def _shortcuts(groups: dict[str, Iterable[QAction]]) -> str:
    rows = []
    for title, actions in groups.items():
        rows.append(f"<tr><td colspan='2'><br><b>{title}</b></td></tr>")
        for action in actions:
            keys = [key.toString(QKeySequence.SequenceFormat.NativeText) for key in action.shortcuts()]
            name = action.objectName() if action.objectName()[:1].isupper() else action.iconText()
            if keys:
                cells = html.escape(name.rstrip("…")), html.escape(" or ".join(keys[:2]))
                rows.append("<tr><td width='260'>{}</td><td>{}</td></tr>".format(*cells))
    return f"<h1>{SHORTCUTS}</h1><table cellspacing='3'>{''.join(rows)}</table>"


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        """Fit pictures to the page."""
        resource = super().loadResource(kind, name)
        if kind != QTextDocument.ResourceType.ImageResource.value or not resource:
            return resource
        image = QImage.fromData(resource)
        image.setDevicePixelRatio(max(1.0, image.width() / max(self.viewport().width() - 60, 200)))
        return image


class Manual(QDialog):
    """A list of pages beside the page. The first two are built in."""

    def __init__(self, parent: QWidget, shortcuts: dict[str, Iterable[QAction]]) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{APP_NAME} manual")
        self.resize(QSize(980, 640).boundedTo(self.screen().availableSize()))
        self._shortcuts, self._pages = _shortcuts(shortcuts), manual_pages()
        self.contents = QListWidget(maximumWidth=220, wordWrap=True, spacing=2)
        self.contents.setAccessibleName("Pages")
        self.contents.addItems([GETTING_STARTED, SHORTCUTS, *self._pages])
        self.page = _Browser(openLinks=False)
        self.page.setAccessibleName("Page")
        self.page.document().setDocumentMargin(16)
        self.contents.currentTextChanged.connect(self._load)
        self.page.anchorClicked.connect(self._follow)
        layout = QHBoxLayout(self)
        layout.addWidget(self.contents)
        layout.addWidget(self.page, 1)

    def show_page(self, title: str) -> None:
        """Bring the manual up at a page."""
        self.show()
        self.contents.setCurrentItem(self.contents.findItems(title, Qt.MatchFlag.MatchExactly)[0])
        self.raise_()
        self.activateWindow()

    def _load(self, title: str) -> None:
        if title == GETTING_STARTED:
            self.page.setMarkdown(_GETTING_STARTED)
        elif title == SHORTCUTS:
            self.page.setHtml(self._shortcuts)
        else:
            self.page.setSearchPaths([str(self._pages[title].parent)])
            self.page.setMarkdown(self._pages[title].read_text(encoding="utf-8", errors="replace"))

    def _follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
        elif title := next(
            (title for title, path in self._pages.items() if path.name == link.fileName()), ""
        ):
            self.show_page(title)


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
