"""Rows of (x, y), edited in a small table beside a small plot: cost curves and time series."""

import html
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QModelIndex, QObject, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QVBoxLayout, QWidget

from wla_gui.document import Document
from wla_gui.forms.cells import Cell, Column
from wla_gui.forms.outline import Item
from wla_gui.forms.rows import MIXED, Row, store
from wla_gui.forms.sheet import SheetView
from wla_gui.forms.sheet_model import ROOT, Index, Role, SheetModel
from wla_gui.forms.slots import Slot, show, tidy
from wla_gui.forms.widgets import Text, tool_button
from wla_gui.plots.export import offer_saving
from wla_gui.theme import theme
from wla_model.project.problems import InputError

Points = tuple[tuple[float, float], ...]


class PointsModel(SheetModel):
    """Points in rising order of x, and an empty row to type the next in.

    A row that is half typed waits in the table until it is whole. `commit` may raise `InputError`.
    """

    def __init__(self, document: Document, commit: Callable[[Points], None], parent: QObject) -> None:
        super().__init__(document, parent)
        self._commit = commit
        self._rows: list[list[Any]] = []

    @property
    def points(self) -> Points:
        """The rows that are whole."""
        return _whole(self._rows)

    @property
    def unfinished(self) -> int | None:
        """A row that is half typed, if there is one."""
        return next((number for number, row in enumerate(self._rows) if None in row), None)

    def show_points(self, slots: Sequence[Slot], points: Points, *, afresh: bool = False) -> None:
        """Show these points under these two columns."""
        if not self.columns:
            self.beginResetModel()
            self.columns = [Column(slot) for slot in slots]
            self.endResetModel()
        self.columns = [Column(slot) for slot in slots]
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, 1)
        self._show([list(point) for point in points] if afresh or points != self.points else self._rows)

    def _show(self, rows: list[list[Any]]) -> None:
        """Change the rows without a reset, which would lose the current cell."""
        before, after = len(self._rows), len(rows)
        if after > before:
            self.beginInsertRows(ROOT, before + 1, after)
            self._rows = rows
            self.endInsertRows()
        elif after < before:
            self.beginRemoveRows(ROOT, after + 1, before)
            self._rows = rows
            self.endRemoveRows()
        self._rows = rows
        self.dataChanged.emit(self.index(0, 0), self.index(after, 1))

    def known_columns(self) -> Sequence[Column]:
        slot = self.columns[1].slot
        return [*self.columns, Column(replace(slot, spec=replace(slot.spec, label="Value", key="")))]

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._rows) + 1

    def value(self, row: int, column: Column) -> Any:
        return self._rows[row][column.slot.part or 0] if row < len(self._rows) else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if (
            role in (Role.DisplayRole, Role.ForegroundRole)
            and self.value(index.row(), self.columns[index.column()]) is None
        ):
            waiting = index.row() < len(self._rows)
            if role == Role.ForegroundRole:
                return QColor(theme().colours.error if waiting else theme().colours.muted)
            return "needed" if waiting else "" if index.column() else "add…"
        return super().data(index, role)

    def write(self, label: str, cells: Sequence[Cell]) -> None:
        rows = {number: list(row) for number, row in enumerate(self._rows)}
        for cell in cells:
            row, part = rows.setdefault(cell.row, [None, None]), cell.column.slot.part or 0
            try:
                row[part] = self.parsed(cell, row[part]) if cell.text.strip() else None
            except InputError as refusal:
                raise cell.refusal(refusal) from None
        taken = [row[0] for row in rows.values() if row[0] is not None]
        if len(set(taken)) < len(taken):
            twice = next(a for a, b in pairwise(sorted(taken)) if a == b)
            cell = next(cell for cell in reversed(cells) if rows[cell.row][0] == twice)
            spec = self.columns[0].slot.spec
            reason = f"another row already has {spec.label.lower()} {show(self.document, spec, twice)}."
            raise cell._replace(column=self.columns[0]).refusal(reason)
        self.set_rows([row for row in rows.values() if row != [None, None]])

    def set_rows(self, rows: list[list[Any]]) -> None:
        """Store these rows in place of all that there are."""
        before = self._rows
        self._show(rows if any(None in row for row in rows) else sorted(rows))
        try:
            self._commit(self.points)
        except InputError:
            self._show(before)
            raise

    def remove_rows(self, rows: Sequence[int]) -> None:
        """Take rows out."""
        gone = set(rows)
        self.set_rows([row for number, row in enumerate(self._rows) if number not in gone])


def _whole(rows: list[list[Any]]) -> Points:
    return tuple(sorted((x, y) for x, y in rows if x is not None and y is not None))


class PointsSheet(SheetView):
    """The table of a `PointsModel`."""

    def __init__(self, model: PointsModel, name: str) -> None:
        super().__init__()
        self.setModel(model)
        self.setAccessibleName(name)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.keys.add("Remove rows", "minus", "Ctrl+Del", self.remove_rows)
        self._points = model
        self.noted.connect(self.reported)

    def after_entry(self) -> QModelIndex:
        """The other half of the row if that is still empty, or else the next row that is to be typed."""
        model, cell = self._points, self.currentIndex()
        if model.unfinished == cell.row():
            return cell.siblingAtColumn(1 - cell.column())
        return model.index(cell.row() + 1, 0 if cell.row() + 2 == model.rowCount() else cell.column())

    def remove_rows(self) -> None:
        """Take out the rows that have a selected cell."""
        rows = self.selected_block()[0]
        try:
            self._points.remove_rows(rows)
        except InputError as refusal:
            self.reported.emit(str(refusal))
        else:
            self.reported.emit("" if rows else "Select the rows to remove first.")


class PointsPlot(QWidget):
    """Draws the points of a `PointsModel`. It is only to be looked at, so the wheel passes through it."""

    MARKED = 60  # more points than this are drawn as a bare line

    def __init__(self, model: PointsModel) -> None:
        super().__init__()
        self._model = model
        self.plot = pg.PlotWidget(enableMenu=False)
        self.plot.hideButtons()
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.plot.getPlotItem().setContentsMargins(0, 6, 8, 0)
        self.curve = self.plot.plot()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.plot)
        offer_saving(self, self.plot, "Curve")
        model.dataChanged.connect(self._draw)
        theme().changed.connect(self._draw)

    def _draw(self) -> None:
        model, colours, points = self._model, theme().colours, self._model.points
        self.plot.setBackground(colours.base)
        shown = []
        for part, (side, column) in enumerate(zip(("bottom", "left"), model.columns, strict=False)):
            axis, unit = self.plot.getAxis(side), model.document.unit(column.slot.spec.quantity)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=0)
            axis.setPen(colours.border)
            axis.setTextPen(colours.muted)
            axis.setLabel(html.escape(model.heading(column)), color=colours.muted)
            shown.append([unit.shown(point[part]) for point in points])
        self.curve.setData(
            *shown,
            pen=pg.mkPen(colours.accent, width=2 if len(points) <= self.MARKED else 1),
            symbol="o" if len(points) <= self.MARKED else None,
            symbolSize=6,
            symbolPen=None,
            symbolBrush=colours.accent,
            antialias=len(points) <= self.MARKED,
        )
        self.plot.setYRange(0, max(shown[1], default=0) or 1, padding=0.08)


class CurveRow(Row):
    """A cost curve, whose every change goes straight to the document."""

    VISIBLE_ROWS = 7

    def __init__(self, document: Document, item: Item) -> None:
        super().__init__(document, item)
        self.model = PointsModel(document, self._commit, self)
        self.editor = self.sheet = PointsSheet(self.model, item.slot.spec.label)
        self.sheet.verticalHeader().hide()
        self.sheet.reported.connect(lambda reason: self.report(InputError(reason) if reason else None))
        self.plot, self.note = PointsPlot(self.model), Text(colour="muted", elide=True)
        self.plot.setFixedHeight(8 * self.fontMetrics().height())
        self.adder = tool_button("plus", "Add a point", self._add_point)
        self.remover = tool_button("minus", "Remove the selected points", self.sheet.remove_rows)
        for widget in (self.label, self.note, self.adder, self.remover):
            self.line.addWidget(widget, int(widget is self.note))
        self.column.insertWidget(1, self.sheet)
        self.column.addWidget(self.plot)
        self.model.dataChanged.connect(self._fit)
        self._refs = item.refs

    def stops(self) -> list[QWidget]:
        return [self.adder, self.remover, self.sheet]

    def refresh(self) -> None:
        curves = set(self.values())
        self.note.setText(MIXED if len(curves) > 1 else "")
        points = (curves.pop() or ()) if len(curves) == 1 else ()
        self.model.show_points(self.item.slot.parts(), points, afresh=self._refs != self.item.refs)
        self._refs = self.item.refs

    def _fit(self) -> None:
        rows = (
            min(self.model.rowCount(), self.VISIBLE_ROWS) * self.sheet.verticalHeader().defaultSectionSize()
        )
        self.sheet.setFixedHeight(rows + self.sheet.horizontalHeader().sizeHint().height() + 2)
        self.plot.setVisible(bool(self.model.points))

    def _commit(self, points: Points) -> None:
        if not points and len(set(self.values())) > 1:
            return  # The first point that is to replace several curves is still being typed.
        if refusal := store(self.document, self.item, lambda: points):
            raise refusal

    def _add_point(self) -> None:
        """Split the widest step, which leaves the curve's shape as it is, or else start on the empty row."""
        points, row = self.model.points, self.model.rowCount() - 1
        if len(points) > 1:
            row, (a, b) = max(enumerate(pairwise(points), 1), key=lambda step: step[1][1][0] - step[1][0][0])
            middle = (tidy((a[0] + b[0]) / 2), tidy((a[1] + b[1]) / 2))
            self.report(store(self.document, self.item, lambda: (*points[:row], middle, *points[row:])))
        self.sheet.setFocus()
        self.sheet.setCurrentIndex(self.model.index(row, 0))
        self.sheet.edit(self.sheet.currentIndex())
