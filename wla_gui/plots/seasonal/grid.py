"""A plot of coloured cells, which the mouse or the arrow keys read one at a time."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from wla_gui.document import Document
from wla_gui.plots.base import Keys, Plot
from wla_gui.plots.dated import DateAxis
from wla_gui.plots.series import Colour, Series, paint_of
from wla_model.hydraulics.arrays import Floats

Cell = tuple[int, int]
"""A column and a row."""

_NOWHERE = np.empty(0)


def tint(colour: Colour, share: float) -> QColor:
    """An opaque colour, some share of the way from the background to one of the theme's."""
    base, full = paint_of("base"), paint_of(colour)
    parts = (QColor.red, QColor.green, QColor.blue)
    red, green, blue = (round(part(base) + share * (part(full) - part(base))) for part in parts)
    return QColor(red, green, blue)


@dataclass(frozen=True, eq=False)
class _Key(Series):
    share: float = 1.0

    def paint_sample(self, painter: QPainter, box: QRectF) -> None:
        painter.setPen(paint_of("border"))
        painter.setBrush(tint(self.colour, self.share))
        painter.drawRect(box.adjusted(1, 2, -1, -2))


def key_of(label: str, colour: Colour, share: float) -> Series:
    """An entry of the legend for the cells of a `tint`."""
    return _Key(label, _NOWHERE, _NOWHERE, colour, "points", share=share)


class GridPlot(Plot):
    """The first row is at the top. A subclass sets `edges`, paints the cells and describes one."""

    ACROSS = DateAxis

    def __init__(self, document: Document, title: str) -> None:
        self.edges: tuple[Floats, Floats] = (np.arange(2.0), np.arange(2.0))  # of the columns, and the rows
        self.cell: Cell | None = None
        super().__init__(document, title)
        self.dates = self.plotItem.getAxis("bottom")
        self.box.invertY()
        self.plotItem.showGrid(x=False, y=False)

    def set_edges(self, across: Floats, down: Floats) -> None:
        """Take the cells' edges. A zoom lasts for as long as they stay."""
        if not (np.array_equal(across, self.edges[0]) and np.array_equal(down, self.edges[1])):
            self.zoomed, self.cell = False, None
        self.edges = across, down

    def extent(self) -> tuple[tuple[float, float], tuple[float, float]]:
        across, down = self.edges
        return (float(across[0]), float(across[-1])), (float(down[0]), float(down[-1]))

    def pixels(self, x: Floats | float, y: Floats | float) -> tuple[Floats, Floats]:
        column, row = super().pixels(x, y)
        return column, 2 * self.area().center().y() - row

    def rect_of(self, cell: Cell) -> QRectF:
        """Where a cell is drawn."""
        (column, row), (across, down) = cell, self.edges
        (left, right), (top, bottom) = self.pixels(across[column : column + 2], down[row : row + 2])
        return QRectF(QPointF(left, top), QPointF(right, bottom))

    def cell_at(self, pixel: QPointF | None) -> Cell | None:
        """The cell that is drawn at a pixel."""
        if pixel is None or not self.area().contains(pixel):
            return None
        point, (across, down) = self.box.mapSceneToView(pixel), self.edges
        column, row = int(np.searchsorted(across, point.x())) - 1, int(np.searchsorted(down, point.y())) - 1
        return (column, row) if 0 <= column < len(across) - 1 and 0 <= row < len(down) - 1 else None

    def describe(self, cell: Cell) -> list[str]:
        """The lines of a cell's read-out."""
        raise NotImplementedError

    def read(self, cell: Cell | None) -> None:
        """Read a cell, or none."""
        self.cell = cell
        if cell is None:
            self.show_readout()
        else:
            self.show_readout([(text, None) for text in self.describe(cell)], self.rect_of(cell).center())

    def hover(self, pixel: QPointF | None) -> None:
        self.read(self.cell_at(pixel))

    def _move(self, right: int, down: int) -> None:
        column, row = (self.cell[0] + right, self.cell[1] + down) if self.cell else (0, 0)
        columns, rows = (len(edges) - 1 for edges in self.edges)
        self.read((min(max(column, 0), columns - 1), min(max(row, 0), rows - 1)))

    def keys(self) -> Keys:
        columns = len(self.edges[0])
        page = max(columns // 10, 1)
        moves = {"Left": (-1, 0), "Right": (1, 0), "Up": (0, -1), "Down": (0, 1)}
        moves |= {"PgUp": (-page, 0), "PgDown": (page, 0), "Home": (-columns, 0), "End": (columns, 0)}
        keys: Keys = {key: partial(self._move, *move) for key, move in moves.items()}
        return super().keys() | keys | {"Esc": partial(self.read, None)}

    def pan(self, right: float, up: float) -> None:
        super().pan(right, -up)

    def paint_cursor(self, painter: QPainter) -> None:
        """Outline the cell that is being read."""
        if self.cell is not None and not self.exporting:
            painter.setPen(QPen(paint_of("text"), 1.5))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(self.rect_of(self.cell).adjusted(-1, -1, 1, 1))
