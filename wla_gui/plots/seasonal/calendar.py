"""A schedule as cells: a row for each source, and a column for each month."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from wla_gui.document import Document
from wla_gui.forms.clipboard import Block
from wla_gui.plots.axes import COPIED_DIGITS, figure
from wla_gui.plots.base import Keys
from wla_gui.plots.lettering import Labels, elided, write
from wla_gui.plots.seasonal.grid import Cell, GridPlot, key_of, tint
from wla_gui.plots.series import paint_of
from wla_gui.theme import theme
from wla_model.files.sheets import protect
from wla_model.hydraulics.arrays import Floats
from wla_model.project.problems import Ref

_MOST_KEYS = 8
_WIDEST_NAME = 110.0


@dataclass(frozen=True, eq=False)
class Calendar:
    """`shares` has a row for each source. With a `start`, the `edges` of the months are days from it."""

    label: str
    outfalls: dict[str, str]  # by the source's name
    months: Sequence[str]
    edges: Floats
    shares: Floats
    start: str = ""


class CalendarPlot(GridPlot):
    """A cell has its number where there is room. A click or Enter selects the outfall."""

    def __init__(self, document: Document) -> None:
        self.calendar = Calendar("", {}, (), np.arange(2.0), np.empty((0, 0)))
        super().__init__(document, "Calendar")
        self.box.setMouseEnabled(y=False)
        self.plotItem.hideAxis("left")
        document.selection_changed.connect(self.viewport().update)

    def show_calendar(self, calendar: Calendar) -> None:
        """Draw one."""
        self.calendar, edges = calendar, calendar.edges
        self.set_edges(edges, np.arange(len(calendar.outfalls) + 1.0))
        middles = ((edges[1:] + edges[:-1]) / 2).tolist()
        named = [(at, month[:3]) for at, month in zip(middles, calendar.months, strict=True)]
        self.dates.setTicks(None if calendar.start else [named])
        self.dates.count_from(calendar.start or self.dates.day_zero)
        levels = np.unique(calendar.shares)
        levels = levels if len(levels) <= _MOST_KEYS else np.linspace(0, levels[-1], 5)
        keys = [
            key_of(self.document.text(level, "fraction", 3), "accent", self._shade(level)) for level in levels
        ]
        title = self.document.heading(calendar.label, "fraction")
        self.draw(keys, f"{title} by month", "")
        self.read(self.cell)

    def _shade(self, share: float) -> float:
        """The largest share is as deep as lets the number on it be read."""
        return 0.05 + (0.55 if theme().dark else 0.68) * share / (float(self.calendar.shares.max()) or 1.0)

    def gutters(self) -> tuple[float, float]:
        widths = map(self.metrics.horizontalAdvance, self.calendar.outfalls)
        return min(max(widths, default=0.0), _WIDEST_NAME) + 6, 5.0

    def paint_over(self, painter: QPainter) -> None:
        area, calendar = self.area(), self.calendar
        xs, ys = (part.tolist() for part in self.pixels(*self.edges))
        self._paint_names(painter, ys)
        painter.setClipRect(area)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(paint_of("text"))
        wide, tall = (xs[-1] - xs[0]) / (len(xs) - 1), ys[1] - ys[0]
        colours = {share: tint("accent", self._shade(share)) for share in np.unique(calendar.shares).tolist()}
        room = self.metrics.horizontalAdvance("100") + 2 if tall >= self.metrics.ascent() else np.inf
        for row, shares in enumerate(calendar.shares.tolist()):
            for column, share in enumerate(shares):
                box = QRectF(QPointF(xs[column], ys[row]), QPointF(xs[column + 1], ys[row + 1]))
                if box.intersects(area):
                    painter.fillRect(box.adjusted(0, 0, -(wide > 9), -(tall > 5)), colours[share])
                    if box.width() >= room:
                        centred = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip
                        painter.drawText(box, centred, f"{self.document.unit('fraction').shown(share):.0f}")
        self.paint_cursor(painter)

    def _paint_names(self, painter: QPainter, ys: list[float]) -> None:
        left, selected = self.area().left(), set(self.document.selection)
        room, height = Labels(QRectF(0, 0, left, self.height())), self.metrics.ascent()
        for row, (name, outfall) in enumerate(self.calendar.outfalls.items()):
            if Ref("outfalls", outfall) in selected:
                painter.fillRect(
                    QRectF(2, ys[row], left - 3, ys[row + 1] - ys[row]), paint_of("selection", 70)
                )
            if box := room.place([QRectF(6, (ys[row] + ys[row + 1] - height) / 2, left - 7, height - 1)]):
                write(painter, box, elided(self.metrics, name, box.width()))

    def describe(self, cell: Cell) -> list[str]:
        calendar, (column, row) = self.calendar, cell
        share = self.document.text(calendar.shares[row, column], "fraction", 3)
        return [[*calendar.outfalls][row], calendar.months[column], f"{calendar.label}: {share}"]

    def _select(self) -> None:
        if self.cell:
            self.document.select([Ref("outfalls", [*self.calendar.outfalls.values()][self.cell[1]])])

    def click(self, pixel: QPointF) -> None:
        self.hover(pixel)
        self._select()

    def keys(self) -> Keys:
        return super().keys() | {"Return": self._select, "Enter": self._select}

    def cells(self) -> Block:
        calendar = self.calendar
        shares = self.document.unit("fraction").shown(calendar.shares).tolist()
        return [
            [protect(self.document.heading(calendar.label, "fraction")), *calendar.months],
            *(
                [protect(name), *(figure(share, COPIED_DIGITS) for share in row)]
                for name, row in zip(calendar.outfalls, shares, strict=True)
            ),
        ]
