"""The picture behind the river: reading its file, and painting it."""

import base64
from pathlib import Path

from PySide6.QtCore import QBuffer, QByteArray, QIODevice, QRectF, Qt
from PySide6.QtGui import QImage, QImageReader, QPainter

from wla_gui.editor.viewport import Box, Viewport
from wla_model.files.text import read_bytes
from wla_model.project.problems import InputError
from wla_model.project.settings import Backdrop

LIMIT_MB = 20
LIMIT_MEGAPIXELS = 50
PATTERNS = "*.png *.jpg *.jpeg *.bmp"

_SIGNATURES = {b"\x89PNG\r\n\x1a\n": b"png", b"\xff\xd8\xff": b"jpeg", b"BM": b"bmp"}


def _is_cut_short(data: bytes, kind: bytes) -> bool:
    """The decoders would fill in what is missing, and say nothing."""
    if kind == b"jpeg":
        return data.find(b"\xff\xd9", _first_scan(data)) < 0
    return kind == b"bmp" and len(data) < int.from_bytes(data[2:6], "little")


def _first_scan(data: bytes) -> int:
    """Where a JPEG's own pixels start: after its headers, which may hold a whole thumbnail."""
    at = 2
    while data[at : at + 1] == b"\xff" and data[at + 1 : at + 2] != b"\xda":
        at += 1 if data[at + 1 : at + 2] == b"\xff" else 2 + int.from_bytes(data[at + 2 : at + 4], "big")
    return at


def decode(data: bytes, name: str) -> QImage:
    """The picture in the content of a file, the right way up. Raises `InputError`."""
    kind = next((kind for start, kind in _SIGNATURES.items() if data.startswith(start)), None)
    if kind is None:
        what = "not a PNG, JPEG or BMP image. Save the map as one of those" if data else "empty"
        raise InputError(f"{name} is {what}.")
    buffer = QBuffer()
    buffer.setData(data)
    reader = QImageReader(buffer, kind)
    reader.setAutoTransform(True)
    size = reader.size()
    if size.width() * size.height() > LIMIT_MEGAPIXELS * 1e6:
        raise InputError(
            f"{name} has {size.width():,} by {size.height():,} pixels; "
            f"the limit is {LIMIT_MEGAPIXELS} million. Crop it or scale it down."
        )
    if _is_cut_short(data, kind) or (image := reader.read()).isNull():
        raise InputError(f"{name} is damaged or cut short, and cannot be shown.")
    return image


def read_backdrop(path: Path, over: Box) -> Backdrop:
    """A backdrop from an image file, as large as fits in a part of the map. Raises `InputError`."""
    data = read_bytes(path, LIMIT_MB)
    image = decode(data, f"'{path.name}'")
    if data.startswith(b"BM"):
        packed = QByteArray()
        buffer = QBuffer(packed)
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        image.save(buffer, "PNG")  # type: ignore[call-overload]
        data = bytes(packed.data())
    pixel_m = min((over[2] - over[0]) / image.width(), (over[3] - over[1]) / image.height())
    return Backdrop(image="").changed(
        image=base64.b64encode(data).decode(),
        x=(over[0] + over[2] - image.width() * pixel_m) / 2,
        y=(over[1] + over[3] + image.height() * pixel_m) / 2,
        pixel_m=pixel_m,
    )


class BackdropImage:
    """A backdrop's picture, decoded once, with smaller copies to paint from when zoomed out."""

    def __init__(self, text: str) -> None:
        """Raises `InputError` if the project holds something else than a picture."""
        try:
            data = base64.b64decode(text)
        except ValueError:
            raise InputError("The backdrop is damaged, and cannot be shown.") from None
        self._halvings = [decode(data, "The backdrop")]

    def box(self, backdrop: Backdrop) -> Box:
        """The part of the map that it covers."""
        size = self._halvings[0].size().toSizeF() * backdrop.pixel_m
        return backdrop.x, backdrop.y - size.height(), backdrop.x + size.width(), backdrop.y

    def paint(self, painter: QPainter, view: Viewport, backdrop: Backdrop) -> None:
        """Paint the part that is in view."""
        whole = view.rect_of(self.box(backdrop))
        shown = whole.intersected(view.rect)
        if shown.isEmpty():
            return
        image = self._at_least(whole.width() * painter.device().devicePixelRatioF())
        across, down = image.width() / whole.width(), image.height() / whole.height()
        part = shown.translated(-whole.topLeft())
        source = QRectF(part.x() * across, part.y() * down, part.width() * across, part.height() * down)
        painter.save()
        painter.setOpacity(backdrop.opacity)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(shown, image, source)
        painter.restore()

    def _at_least(self, width: float) -> QImage:
        while (last := self._halvings[-1]).width() >= 2 * width and min(last.width(), last.height()) > 16:
            smooth = Qt.TransformationMode.SmoothTransformation
            self._halvings.append(last.scaledToWidth(last.width() // 2, smooth))
        return next(
            (image for image in reversed(self._halvings) if image.width() >= width), self._halvings[0]
        )
