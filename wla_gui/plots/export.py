"""Saves plots as PNG or SVG, and tables as CSV."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtCore import QBuffer, QLocale, QRectF, Qt
from PySide6.QtGui import QImage, QImageWriter, QPainter
from PySide6.QtWidgets import QGraphicsView, QWidget

from wla_gui.document import Document
from wla_gui.forms.clipboard import Block
from wla_gui.plots.series import paint_of
from wla_gui.shell.dialogs import choose_to_write, tell
from wla_gui.theme import icon
from wla_model.files.sheets import csv_bytes
from wla_model.files.text import write_atomically
from wla_model.project.problems import InputError

IMAGE_SCALE = 3

_KINDS = {"png": "PNG image", "svg": "SVG drawing", "csv": "CSV table"}
_NOT_IN_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")


def image_of(view: QGraphicsView) -> QImage:
    """A view at a resolution fit for print."""
    whole = view.viewport().rect()
    image = QImage(whole.size() * IMAGE_SCALE, QImage.Format.Format_RGB32)
    image.fill(paint_of("base"))
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        view.render(painter, QRectF(image.rect()), whole)
    return image


def png_of(image: QImage) -> bytes:
    """The content of a PNG file."""
    data = QBuffer()
    QImageWriter(data, b"png").write(image)
    return bytes(data.data().data())


class _SvgPainter(QPainter):
    """Qt's SVG writer keeps a clip past `restore`, so the right one is given to it again."""

    def save(self) -> None:
        super().save()
        self._clip_again()

    def restore(self) -> None:
        super().restore()
        self._clip_again()

    def _clip_again(self) -> None:
        if self.hasClipping():
            self.setClipPath(self.clipPath())


def svg_of(view: QGraphicsView, title: str) -> bytes:
    """A view as lines, shapes and text."""
    from PySide6.QtSvg import QSvgGenerator

    whole, data = view.viewport().rect(), QBuffer()
    drawing = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the first version that can clip
    drawing.setOutputDevice(data)
    drawing.setResolution(view.logicalDpiY())
    drawing.setSize(whole.size())
    drawing.setViewBox(whole)
    drawing.setTitle(title)
    drawing.setDescription("Drawn by River WLA")
    with _SvgPainter(drawing) as painter:
        painter.fillRect(whole, paint_of("base"))
        view.render(painter, QRectF(whole), whole)
    return _NOT_IN_XML.sub(b" ", bytes(data.data().data()))


def _save(
    parent: QWidget,
    document: Document | None,
    title: str,
    name: str,
    makers: Mapping[str, Callable[[], bytes]],
) -> None:
    """Ask where, and write there what the maker for that file's suffix gives."""
    folder = document.path.parent if document and document.path else Path.home()
    path = choose_to_write(parent, title, folder, name, {suffix: _KINDS[suffix] for suffix in makers})
    if path is None:
        return
    try:
        if (make := makers.get(path.suffix.lower()[1:])) is None:
            raise InputError(f"'{path.name}' was not saved: its name must end in .{' or .'.join(makers)}.")
        write_atomically(path, make())
    except InputError as refusal:
        tell(parent, str(refusal))
    else:
        if document:
            document.notice.emit(f"Saved {path}.")


def save_image(
    parent: QWidget,
    document: Document | None,
    name: str,
    image: Callable[[], QImage],
    svg: Callable[[], bytes],
) -> None:
    """Ask for a file, and write a plot to it as PNG or SVG."""
    _save(parent, document, "Save image", name, {"png": lambda: png_of(image()), "svg": svg})


def save_table(parent: QWidget, document: Document | None, name: str, cells: Block) -> None:
    """Ask for a file, and write protected cells to it. Where decimals take a comma, semicolons part them."""
    delimiter = ";" if QLocale().decimalPoint() == "," else ","
    _save(parent, document, "Save as CSV", name or "Table", {"csv": lambda: csv_bytes(cells, delimiter)})


def offer_saving(owner: QWidget, view: QGraphicsView, name: str) -> None:
    """Give a small plot that is only to be looked at a context menu that saves it."""
    owner.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
    action = owner.addAction(icon("content-save-outline"), "Save image as PNG or SVG…")
    action.triggered.connect(
        lambda: save_image(owner, None, name, lambda: image_of(view), lambda: svg_of(view, name))
    )
