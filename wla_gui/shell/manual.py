"""The manual, read offline."""

import html
import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import (
    QAction,
    QColor,
    QDesktopServices,
    QImage,
    QKeySequence,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextTable,
)
from PySide6.QtWidgets import QDialog, QHBoxLayout, QListWidget, QListWidgetItem, QTextBrowser, QWidget

from wla_gui.shell.preferences import APP_NAME
from wla_gui.theme import theme

_PACKAGE = Path(__file__).resolve().parents[1]
DOCS = _PACKAGE / "docs" if (_PACKAGE / "docs").is_dir() else _PACKAGE.parent / "docs"
"""A wheel holds the pages inside this package, and a checkout beside it."""

_CONTENTS = {
    "Start": "tutorial window choosing install",
    "The river": "drawing editing gis tables series low-flow qual2kw inputs files",
    "Studies": "results solutions seasonal-results deciding",
    "The permit": "calibration uncertainty permit report",
    "Methods": "model studies seasonal validation speed",
    "For programmers": "command-line python file-format architecture development",
}
"""The pages of each part, in the order of the work. Any others follow."""

_PARTS = {stem: part for part, stems in _CONTENTS.items() for stem in stems.split()}

GETTING_STARTED = "Tutorial"
SHORTCUTS = "Keyboard shortcuts"


def manual_pages() -> dict[str, Path]:
    """The manual's pages by title."""
    pages, ranks = {}, {stem: rank for rank, stem in enumerate(_PARTS)}
    for path in sorted(DOCS.rglob("*.md"), key=lambda path: (ranks.get(path.stem, len(ranks)), path)):
        heading = re.search(r"^# (.+)", path.read_text(encoding="utf-8", errors="replace"), re.MULTILINE)
        pages[heading[1].replace("`", "") if heading else path.stem] = path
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


class _Page(QTextBrowser):
    """Shows Markdown, with what Qt leaves out: room around things, pictures that fit, and links to headings."""

    def show_markdown(self, text: str) -> None:
        self.setMarkdown(text)
        colours, batch = theme().colours, QTextCursor(self.document())
        batch.beginEditBlock()
        for block in self._blocks():
            cursor, look = QTextCursor(block), block.blockFormat()
            if look.headingLevel():
                look.setTopMargin(22)
                look.setBottomMargin(8)
            elif look.hasProperty(QTextFormat.Property.BlockCodeLanguage):
                look.setBackground(QColor(colours.alternate))
                look.setNonBreakableLines(False)
            cursor.setBlockFormat(look)
        for table in self.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                grid = table.format()
                grid.setCellPadding(4)
                grid.setBorderStyle(grid.BorderStyle.BorderStyle_Solid)
                grid.setBorderBrush(QColor(colours.border))
                grid.setTopMargin(6)
                grid.setBottomMargin(10)
                table.setFormat(grid)
        batch.endEditBlock()

    def _blocks(self) -> Iterator[QTextBlock]:
        return map(self.document().findBlockByNumber, range(self.document().blockCount()))

    def go_to_heading(self, anchor: str) -> bool:
        """Scroll to the heading that a link names after its "#". Says whether there is one."""
        for block in self._blocks():
            slug = re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-")
            if block.blockFormat().headingLevel() and slug == anchor:
                top = self.document().documentLayout().blockBoundingRect(block).top()
                self.document().size()  # lays out the rest, so that the bar reaches that far
                self.verticalScrollBar().setValue(round(top) - 8)
                return True
        return False

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        resource = super().loadResource(kind, name)
        if kind != QTextDocument.ResourceType.ImageResource.value or not resource:
            return resource
        image, ratio = QImage.fromData(resource), self.devicePixelRatioF()
        width = min(image.width(), max(self.viewport().width() - 60, 200))
        image = image.scaledToWidth(round(width * ratio), Qt.TransformationMode.SmoothTransformation)
        image.setDevicePixelRatio(ratio)
        return image


class Manual(QDialog):
    """A list of pages beside the page. That of the keys is made from the window's actions."""

    def __init__(self, parent: QWidget, shortcuts: dict[str, Iterable[QAction]]) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{APP_NAME} manual")
        self.resize(QSize(1180, 720).boundedTo(self.screen().availableSize()))
        self._shortcuts, self._pages = _shortcuts(shortcuts), manual_pages()
        self.contents = QListWidget()
        self.contents.setMaximumWidth(230)
        self.contents.setWordWrap(True)
        self.contents.setSpacing(1)
        self.contents.setAccessibleName("Pages")
        self._list_pages()
        self.page = _Page(openLinks=False)
        self.page.setAccessibleName("Page")
        self.page.document().setDocumentMargin(16)
        self.contents.currentRowChanged.connect(self._load)
        self.page.anchorClicked.connect(self.follow)
        theme().changed.connect(self._load)
        layout = QHBoxLayout(self)
        layout.addWidget(self.contents)
        layout.addWidget(self.page, 1)

    def _list_pages(self) -> None:
        for part, titles in groupby(self._pages, lambda title: _PARTS.get(self._pages[title].stem, "More")):
            heading, font = QListWidgetItem(part, self.contents), self.font()
            font.setBold(True)
            heading.setFont(font)
            heading.setFlags(Qt.ItemFlag.NoItemFlags)
            heading.setSizeHint(QSize(0, 2 * self.fontMetrics().height()))
            heading.setTextAlignment(Qt.AlignmentFlag.AlignBottom)
            self.contents.addItems(list(titles))
        self.contents.insertItem(min(3, self.contents.count()), SHORTCUTS)

    def show_page(self, title: str) -> None:
        """Bring the manual up at a page."""
        self.show()
        self.contents.setCurrentItem(self.contents.findItems(title, Qt.MatchFlag.MatchExactly)[0])
        self.raise_()
        self.activateWindow()

    def _load(self) -> None:
        title = self.contents.currentItem().text()
        if title == SHORTCUTS:
            self.page.setHtml(self._shortcuts)
        else:
            self.page.setSearchPaths([str(self._pages[title].parent)])
            self.page.show_markdown(self._pages[title].read_text(encoding="utf-8", errors="replace"))

    def follow(self, link: QUrl) -> bool:
        """Go where a link on this page leads. Says whether that is anywhere."""
        if link.scheme() in ("http", "https"):
            return QDesktopServices.openUrl(link)
        if link.path():
            here = self._pages.get(self.contents.currentItem().text(), DOCS / "page.md")
            target = (here.parent / link.path()).resolve()
            if target == DOCS.parent / "README.md":  # which is about getting the program, and is not shipped
                self.show_page(GETTING_STARTED)
                return True
            title = next((title for title, path in self._pages.items() if path == target), None)
            if title is None:
                return False
            self.show_page(title)
        return not link.fragment() or self.page.go_to_heading(link.fragment())
