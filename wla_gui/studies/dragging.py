"""Lets the mouse and the keys change the removals and effluents that a table of an allocation shows."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QApplication

from wla_gui.plots.series import paint_of
from wla_gui.results.figures import Bars, FigureTable, Index
from wla_gui.studies.allocation import Sets
from wla_gui.studies.trying import Trying
from wla_model.analysis.handles import Handle
from wla_model.quality.response import Lever

_LEAST_SWEEP = 100.0  # pixels of a drag that cover a full bar, however narrow the cell
_NUMBER = 44.0  # pixels of a cell that its bar leaves free
_STEPS = {Qt.Key.Key_Plus: 1, Qt.Key.Key_Equal: 1, Qt.Key.Key_Minus: -1}
_ARROWS = {Qt.Key.Key_Right: 1, Qt.Key.Key_Left: -1}


class _Drag(NamedTuple):
    handle: Handle
    x: float
    value: float
    per_pixel: float


class Dragging(QObject):
    """A sideways drag in a cell moves its handle. So do + and -, and Left and Right where a row has only one."""

    held = Signal(bool)  # a drag has begun, or ended

    def __init__(self, table: FigureTable, trying: Trying) -> None:
        super().__init__(table)
        self._table, self._trying = table, trying
        self._columns: Sequence[Sets | None] = ()
        self._handles: dict[Lever, Handle] = {}
        self._values: dict[Handle, float] = {}
        self._drag: _Drag | None = None
        self._moved = False
        if isinstance(table.itemDelegate(), Bars):
            table.setItemDelegate(_Sliders(table, self))
            table.bar_width = round(_LEAST_SWEEP + _NUMBER)
        table.setMouseTracking(True)
        table.installEventFilter(self)
        table.viewport().installEventFilter(self)
        trying.moved.connect(self._catch_up)
        trying.prepared.connect(self._catch_up)

    def offer(self, columns: Sequence[Sets | None]) -> None:
        """Say what each column after the first sets, whenever the table is filled."""
        self._columns = (None, *columns)
        self._catch_up()

    def _catch_up(self) -> None:
        if self._table.isVisible():
            trials, allocation = self._trying.trials, self._trying.as_seen()
            self._handles = trials.handles if trials and allocation else {}
            self._values = (
                {one: one.value(allocation) for one in self._handles.values()} if allocation else {}
            )
            self._table.viewport().update()

    def handle_at(self, row: int, column: int) -> tuple[Handle, float] | None:
        """A cell's handle, and where it stands."""
        if not (0 <= row < len(self._table.rows) and 0 <= column < len(self._columns)):
            return None
        ref, sets = self._table.rows[row].ref, self._columns[column]
        handle = self._handles.get(Lever(ref.id, *sets)) if ref and sets else None
        return (handle, self._values[handle]) if handle and handle.high > handle.low else None

    def _mouse(self, event: QMouseEvent) -> bool:
        table, x = self._table, event.position().x()
        if event.type() == QEvent.Type.MouseMove and (drag := self._drag):
            if not self._moved and abs(x - drag.x) >= QApplication.startDragDistance() / 3:
                self._moved = True
                self.held.emit(True)
            if self._moved:
                self._trying.move(drag.handle, drag.value + (x - drag.x) * drag.per_pixel)
            return True
        cell = table.indexAt(event.position().toPoint())
        found = self.handle_at(cell.row(), cell.column())
        table.viewport().setCursor(Qt.CursorShape.SizeHorCursor if found else Qt.CursorShape.ArrowCursor)
        if event.type() == QEvent.Type.MouseButtonRelease:
            dragged = self._moved
            self._let_go()
            return dragged  # and so no click, which would select the outfall
        if found and event.button() == Qt.MouseButton.LeftButton:
            sweep = max(table.columnWidth(cell.column()) - _NUMBER, _LEAST_SWEEP)
            self._drag = _Drag(found[0], x, found[1], found[0].scale / sweep)
        return False

    def _let_go(self) -> None:
        self._drag, self._moved = None, False
        self.held.emit(False)

    def _key(self, event: QKeyEvent) -> bool:
        key, cell = Qt.Key(event.key()), self._table.currentIndex()
        in_row = [
            found for number in range(len(self._columns)) if (found := self.handle_at(cell.row(), number))
        ]
        found = self.handle_at(cell.row(), cell.column()) or next(iter(in_row), None)
        steps = (_STEPS | (_ARROWS if len(in_row) == 1 else {})).get(key, 0)
        resets = key == Qt.Key.Key_Escape and self._trying.shown
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier or not (resets or (found and steps)):
            return False
        if event.type() == QEvent.Type.ShortcutOverride:
            event.accept()
        elif resets:
            self._let_go()
            self._trying.reset()
        elif found:
            self._trying.step(found[0], steps)
        return True

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent) and watched is not self._table:
            return self._mouse(event)
        if isinstance(event, QKeyEvent) and event.type() != QEvent.Type.KeyRelease:
            return self._key(event)
        return False


class _Sliders(Bars):
    """A bar that can be dragged has a grip at its end, and a pale track over all that it may be."""

    def __init__(self, table: FigureTable, dragging: Dragging) -> None:
        super().__init__(table)
        self._dragging = dragging

    def paint_under(self, painter: QPainter, cell: QRectF, index: Index) -> None:
        if (found := self._dragging.handle_at(index.row(), index.column())) is None:
            super().paint_under(painter, cell, index)
            return
        handle, value = found
        cell = cell.adjusted(2, 3, 2 - _NUMBER, -3)
        low, high, end = (
            cell.left() + min(at / handle.scale, 1.0) * cell.width()
            for at in (handle.low, handle.high, value)
        )
        painter.fillRect(
            QRectF(QPointF(low, cell.top()), QPointF(high, cell.bottom())), paint_of("muted", 35)
        )
        painter.fillRect(QRectF(cell.topLeft(), QPointF(end, cell.bottom())), paint_of(0, 110))
        painter.fillRect(QRectF(end - 2, cell.top() - 1, 4, cell.height() + 2), paint_of(0))
