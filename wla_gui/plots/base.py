"""The plot that all others build on: themed, labelled, zoomable by mouse and keys, and copyable."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QAction,
    QContextMenuEvent,
    QFont,
    QFontMetricsF,
    QImage,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QResizeEvent,
)
from PySide6.QtWidgets import QApplication, QGraphicsView, QMenu, QToolButton

from wla_gui.document import Document
from wla_gui.forms.clipboard import Block, to_text
from wla_gui.forms.widgets import name_button
from wla_gui.plots.axes import COPIED_DIGITS, Axis, figure, span
from wla_gui.plots.export import IMAGE_SCALE, image_of, save_image, save_table, svg_of
from wla_gui.plots.lettering import (
    Readout,
    lay_out_legend,
    lay_out_title,
    paint_entry,
    paint_readout,
    paint_titles,
)
from wla_gui.plots.series import Series, paint_of
from wla_gui.theme import icon, theme
from wla_model.files.sheets import protect

Keys = dict[str, Callable[[], object]]


class Plot(pg.PlotWidget):
    """Shows the series given to `draw`, or the message given to `say`.

    A subclass paints its marks in `paint_over`, answers the mouse in `hover` and `click`, and adds `keys`.
    """

    MARGINS = (0.012, 0.012, 0.1, 0.1)  # left, right, below and above the data, as shares of its extent
    ACROSS = Axis

    def __init__(self, document: Document, title: str) -> None:
        self.series: Sequence[Series] = ()
        self._legend: list[tuple[QRectF, str, Series]] = []
        self._ready = False
        super().__init__(enableMenu=False, axisItems={"left": Axis("left"), "bottom": self.ACROSS("bottom")})
        self.document, self.title = document, title
        self.headings = ("", "")
        self.message = ""
        self.readout: Readout = ()
        self.zoomed = False
        self.exporting = 0  # while it is being saved: the pixels of the file to one of the screen
        self.box = self.plotItem.getViewBox()
        self._readout_at = QPointF()
        self._pressed: QPointF | None = None
        self._top = 0.0  # where the legend ends
        self._items: list[Any] = []
        self._up: list[str] = []  # the lines of the vertical axis's title
        self.small = QFont(self.font())
        self.small.setPointSizeF(self.small.pointSizeF() * 0.92)
        self.metrics = QFontMetricsF(self.small)
        self.setAccessibleName(title)
        self.setMinimumSize(160, 90)
        self.setAntialiasing(True)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.plotItem.hideButtons()
        self.plotItem.getAxis("bottom").setHeight(2 * self.metrics.height() + 1)
        self.plotItem.showGrid(x=False, y=True, alpha=0.15)
        self.box.disableAutoRange()
        self.box.setFlag(self.box.GraphicsItemFlag.ItemIsFocusable, False)
        self.box.sigRangeChangedManually.connect(self._took_over)
        self.reset_action = self._action("Reset zoom", "fit-to-screen-outline", "0", self.reset_zoom)
        self.export_actions = [
            self._action("Copy image", "image-outline", "Ctrl+Shift+C", self.copy_image),
            self._action("Save image as PNG or SVG…", "content-save-outline", "Ctrl+E", self.save_image),
            self._action("Copy data", "table-arrow-right", "Ctrl+C", self.copy_data),
            self._action("Save data as CSV…", "file-delimited-outline", "Ctrl+Shift+E", self.save_data),
        ]
        self.popup = QMenu(self)
        self.popup.addActions([self.reset_action, *self.export_actions])
        self._ready = True
        self._restyle()
        theme().changed.connect(self._restyle)

    def _action(self, text: str, glyph: str, keys: str, act: Callable[[], object]) -> QAction:
        action = QAction(icon(glyph), text, self)
        action.setShortcut(QKeySequence(keys))
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(act)
        return action

    def buttons(self) -> list[QToolButton]:
        """The buttons for a panel's top line: reset zoom, and the menu."""
        reset = QToolButton(autoRaise=True)
        reset.setDefaultAction(self.reset_action)
        more = QToolButton(autoRaise=True, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        more.setIcon(icon("export-variant"))
        more.setMenu(self.popup)
        name_button(more, "Copy or save")
        return [reset, more]

    def draw(self, series: Sequence[Series], across: str, up: str) -> None:
        """Show series, the first on top. A zoom lasts for as long as the axes' headings stay."""
        if (across, up) != self.headings:
            self.zoomed = False
        self.series, self.headings, self.message = series, (across, up), ""
        self._redraw()

    def say(self, message: str) -> None:
        """Show why there is nothing to plot, and what to do about it."""
        self.series, self.message, self.readout = (), message, ()
        self._redraw()

    @property
    def in_vectors(self) -> bool:
        """Whether it is being saved as SVG."""
        return self.exporting == 1

    def _density(self) -> float:
        return float(self.exporting or self.devicePixelRatioF())

    def _redraw(self) -> None:
        for item in self._items:
            self.box.removeItem(item)
        self._items = [one.item(self._density()) for one in reversed(self.series)]
        for item in self._items:
            self.box.addItem(item, ignoreBounds=True)
        self.plotItem.setVisible(bool(self.series))
        self.plotItem.getAxis("left").signed = any(
            (np.isfinite(one.y) & (one.y < 0)).any() for one in self.series
        )
        self.setAccessibleDescription(self.message)
        for action in self.popup.actions():
            action.setEnabled(bool(self.series))
        self._lay_out()
        if not self.zoomed:
            self.reset_zoom()

    def _restyle(self) -> None:
        self.setBackground(paint_of("base"))
        for side in ("bottom", "left"):
            axis = self.plotItem.getAxis(side)
            axis.setPen(paint_of("muted"), width=self._density())
            axis.setTextPen(paint_of("muted"))
            axis.setZValue(self.box.zValue() - 1)  # its grid lines go under the data
            axis.setStyle(tickFont=self.small)
        self._redraw()

    def headroom(self) -> float:
        """The height in pixels that a subclass needs between the legend and the data."""
        return 4.0

    def gutters(self) -> tuple[float, float]:
        """The widths in pixels that a subclass needs to the left and to the right of the data."""
        return 0.0, 0.0

    def _lay_out(self) -> None:
        self._legend = lay_out_legend(self.metrics, self.series, self.width())
        self._top = top = self._legend[-1][0].bottom() + 2 if self._legend else 4.0
        self._up = lay_out_title(self.metrics, self.headings[1], self.height() - top - 4)
        left, right = self.gutters()
        left += 8 + (len(self._up) * self.metrics.height() if self.headings[1] else 0)
        self.plotItem.layout.setContentsMargins(left, top + self.headroom(), 12 + right, 2)
        self.plotItem.layout.activate()
        self.viewport().update()

    def extent(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """The ranges that show everything."""
        return (
            span([one.x for one in self.series], *self.MARGINS[:2]),
            span([one.y for one in self.series], *self.MARGINS[2:]),
        )

    def reset_zoom(self) -> None:
        """Show everything, and keep doing so as the data change."""
        self.zoomed = False
        across, up = self.extent()
        self.box.setLimits(minXRange=(across[1] - across[0]) * 1e-6, minYRange=(up[1] - up[0]) * 1e-6)
        self.box.setLimits(maxXRange=(across[1] - across[0]) * 100, maxYRange=(up[1] - up[0]) * 100)
        self.box.setRange(xRange=across, yRange=up, padding=0)

    def _took_over(self) -> None:
        self.zoomed = True

    def zoom(self, factor: float) -> None:
        """Magnify about the read-out, or else the middle."""
        self.zoomed = True
        centre = self.box.mapSceneToView(self._readout_at) if self.readout else None
        self.box.scaleBy([1 / factor if free else 1 for free in self.box.mouseEnabled()], centre)

    def pan(self, right: float, up: float) -> None:
        """Move the view by shares of its size."""
        self.zoomed = True
        view = self.box.viewRect()
        self.box.translateBy(x=right * view.width(), y=up * view.height())

    def area(self) -> QRectF:
        """Where the data are drawn, in pixels."""
        return QRectF(self.box.mapRectToScene(self.box.rect()))

    def pixels(self, x: Any, y: Any) -> tuple[Any, Any]:
        """Where values, or arrays of them, are drawn."""
        area, ((left, right), (bottom, top)) = self.area(), self.box.viewRange()
        return (
            area.left() + (x - left) / (right - left) * area.width(),
            area.bottom() - (y - bottom) / (top - bottom) * area.height(),
        )

    def show_readout(self, lines: Readout = (), at: QPointF | None = None) -> None:
        """Show values beside a pixel, or none."""
        self.readout, self._readout_at = lines, at or QPointF()
        spoken = (f"{series.label} {text}" if series else text for text, series in lines)
        self.setAccessibleDescription(", ".join(spoken) or self.message)
        self.viewport().update()

    def paint_over(self, painter: QPainter) -> None:
        """Paint marks over the data, in pixels."""

    def paint_readout(self, painter: QPainter) -> None:
        """Paint the values that are being read."""
        paint_readout(painter, self.area(), self._readout_at, self.readout)

    def hover(self, pixel: QPointF | None) -> None:
        """The mouse has moved, or left."""

    def click(self, pixel: QPointF) -> None:
        """The left button was clicked, with no drag."""

    def keys(self) -> Keys:
        """What each key does while the plot has the focus."""
        moves = {"Left": (-0.2, 0.0), "Right": (0.2, 0.0), "Up": (0.0, 0.2), "Down": (0.0, -0.2)}
        keys: Keys = {action.shortcut().toString(): action.trigger for action in self.popup.actions()}
        keys |= dict.fromkeys(("+", "=", "Shift++"), lambda: self.zoom(1.5)) | {
            "-": lambda: self.zoom(1 / 1.5)
        }
        for name, move in moves.items():
            keys[f"Shift+{name}"] = partial(self.pan, *move)
        return keys

    def _act_for(self, event: QKeyEvent) -> Callable[[], object] | None:
        held = event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        return self.keys().get(QKeySequence(held.value | event.key()).toString()) if self.series else None

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):  # noqa: SIM102
            if self._act_for(event):  # so that the window's shortcuts do not take it
                event.accept()
                return True
        if event.type() == QEvent.Type.DevicePixelRatioChange and self._ready:
            self._restyle()
        return bool(super().event(event))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if act := self._act_for(event):
            act()
        else:
            event.ignore()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._ready:
            self._lay_out()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.RightButton:
            self._pressed = event.position() if event.button() == Qt.MouseButton.LeftButton else None
            super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        pressed, self._pressed = self._pressed, None
        if pressed is not None and (event.position() - pressed).manhattanLength() < 5 and self.series:
            self.click(event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if self.series:
            self.hover(None if event.buttons() else event.position())

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self.hover(None)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.popup.popup(event.globalPos())

    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:
        whole = QRectF(self.viewport().rect())
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.series:
            painter.setFont(self.small)
            for entry in self._legend:
                paint_entry(painter, *entry)
            paint_titles(painter, whole.adjusted(0, self._top, 0, 0), self.area(), self.headings[0], self._up)
            painter.save()
            self.paint_over(painter)
            painter.restore()
            if self.readout and not self.exporting:
                self.paint_readout(painter)
        else:
            painter.setFont(self.font())
            painter.setPen(paint_of("muted"))
            centred = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(whole.adjusted(24, 4, -24, -4), centred, self.message)
        if not self.exporting:
            painter.setPen(paint_of("accent" if self.hasFocus() else "border"))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(whole.adjusted(0.5, 0.5, -0.5, -0.5))
        painter.restore()

    @contextmanager
    def _exported(self, scale: int) -> Iterator[None]:
        self.exporting = scale
        self._restyle()
        try:
            yield
        finally:
            self.exporting = 0
            self._restyle()

    def image(self) -> QImage:
        """The plot as it is on the screen, at a resolution fit for print."""
        with self._exported(IMAGE_SCALE):
            for item in self._items:
                if isinstance(item, pg.ScatterPlotItem):
                    item.setExportMode(True, {"antialias": True, "resolutionScale": IMAGE_SCALE})
            return image_of(self)

    def svg(self) -> bytes:
        """The plot as it is on the screen, in vectors. They are in pixels, since not all programs can scale a line."""
        with self._exported(1):
            flat = [one.flat_item(self.pixels) for one in reversed(self.series)]
            for item, scaled in zip(flat, self._items, strict=True):
                scaled.hide()
                item.setParentItem(self.box)
                item.setPos(item.pos() - self.box.scenePos())
            try:
                return svg_of(self, self.title)
            finally:
                for item in flat:
                    self.scene().removeItem(item)

    def copy_image(self) -> None:
        """Put the image on the clipboard."""
        QApplication.clipboard().setImage(self.image())
        self.document.notice.emit("Copied the plot as an image.")

    def save_image(self) -> None:
        """Ask for a file, and write the image to it."""
        save_image(self, self.document, self.title, self.image, self.svg)

    def save_data(self) -> None:
        """Ask for a file, and write the numbers to it."""
        save_table(self, self.document, self.title, self.cells())

    def cells(self) -> Block:
        """The plotted numbers, under their headings. The series here all share their x."""
        shown = [one for one in self.series if one.label and one.style != "band"]
        rows = zip(shown[0].x, *(one.y for one in shown), strict=True)
        headings = [self.headings[0], *(f"{one.label}: {self.headings[1]}" for one in shown)]
        return [
            [protect(heading) for heading in headings],
            *(
                [figure(value, COPIED_DIGITS) if math.isfinite(value) else "" for value in row]
                for row in rows
            ),
        ]

    def copy_data(self) -> None:
        """Put the numbers on the clipboard, for a spreadsheet."""
        cells = self.cells()
        QApplication.clipboard().setText(to_text(cells))
        self.document.notice.emit(f"Copied the plot's data: {len(cells) - 1} rows.")
