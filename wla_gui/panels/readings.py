"""The simulated results at an element, as a small table."""

from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QObject, Qt
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QHeaderView, QVBoxLayout, QWidget

from wla_gui.document import Document
from wla_gui.forms.sheet import SheetView
from wla_gui.forms.sheet_model import ROOT, Index, Role
from wla_gui.forms.widgets import Heading, Text, WhenShown, tip
from wla_gui.live import LiveResults
from wla_gui.theme import theme
from wla_model.project.constituents import RIVER_RESULTS
from wla_model.project.model import PLACED_KINDS
from wla_model.project.problems import Ref
from wla_model.quality.results import TOLERANCE, Simulation, Stations


def result_keys(simulation: Simulation) -> list[str]:
    """The results in the order in which they are listed: oxygen, the other constituents, and the flow's."""
    return sorted(simulation.values, key=lambda key: (key != "do", key in RIVER_RESULTS))


def missed(document: Document, simulation: Simulation, key: str, station: int) -> str:
    """A sentence on the standard that a result misses at a station. Empty if it misses none."""
    project, value = simulation.project, simulation.values[key][station]
    bounds = project.standard(key, project.reaches[simulation.stations.place(station)[0]])
    quantity = project.variable(key).quantity
    if bounds and bounds.min is not None and value < bounds.min - TOLERANCE:
        return f"Below the standard of {document.text(bounds.min, quantity)}."
    if bounds and bounds.max is not None and value > bounds.max + TOLERANCE:
        return f"Above the standard of {document.text(bounds.max, quantity)}."
    return ""


def result_data(document: Document, simulation: Simulation, key: str, station: int, role: int) -> Any:
    """A result as a table shows it. One that misses its standard is bold, coloured and explained."""
    if role == Role.DisplayRole:
        return document.number(
            float(simulation.values[key][station]), simulation.project.variable(key).quantity
        )
    if role == Role.TextAlignmentRole:
        return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
    if role not in (Role.ForegroundRole, Role.FontRole, Role.ToolTipRole):
        return None
    if not (fault := missed(document, simulation, key, station)):
        return None
    if role == Role.FontRole:
        font = QFont()
        font.setBold(True)
        return font
    return tip(fault) if role == Role.ToolTipRole else QColor(theme().colours.error)


class Gauge(NamedTuple):
    """A column: the station at which each result is read."""

    title: str
    stations: dict[str, int]


def _points(stations: Stations, ref: Ref) -> list[tuple[str, int]]:
    """The named stations of an element that stands at one point."""
    project = stations.project
    if ref.kind == "checkpoints":
        return [("Here", stations.checkpoints[ref.id])]
    if ref.kind == "nodes":
        ends = [(reach.id, stations.of(reach.id).start) for reach in project.leaving(ref.id)]
        ends = ends or [(reach.id, stations.of(reach.id).stop - 1) for reach in project.entering(ref.id)]
        return [("Here", ends[0][1])] if len(ends) == 1 else ends
    element = project.get(ref)
    above = below = stations.nearest(element.reach, element.at_m)
    while above > stations.of(element.reach).start and stations.at_m[above - 1] == stations.at_m[below]:
        above -= 1
    return [("Above", above), ("Below", below)] if above != below else [("Here", below)]


def gauges(simulation: Simulation, refs: list[Ref]) -> list[Gauge]:
    """The values at one point, or else the extremes over the elements; with none, over the whole river."""
    stations, keys = simulation.stations, list(simulation.values)
    known = [ref for ref in refs if ref.kind in (*PLACED_KINDS, "nodes", "reaches")]
    known = [ref for ref in known if simulation.project.get(ref) is not None]
    if len(known) == 1 and known[0].kind != "reaches":
        return [Gauge(title, dict.fromkeys(keys, station)) for title, station in _points(stations, known[0])]
    inside = np.full(len(stations.at_m), not refs)
    for ref in known:
        inside[stations.of(ref.id) if ref.kind == "reaches" else [at for _, at in _points(stations, ref)]] = (
            True
        )
    among = np.flatnonzero(inside)
    return [
        Gauge(title, {key: int(among[pick(simulation.values[key][among])]) for key in keys})
        for title, pick in (("Lowest", np.argmin), ("Highest", np.argmax))
        if len(among)
    ]


class ReadingsModel(QAbstractTableModel):
    """A row for each result: its name, and its value at each gauge."""

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._simulation: Simulation | None = None
        self._keys: list[str] = []
        self._gauges: list[Gauge] = []

    def show_results(self, simulation: Simulation | None, refs: list[Ref]) -> None:
        """Read a simulation at some elements."""
        self.beginResetModel()
        self._simulation = simulation
        self._gauges = gauges(simulation, refs) if simulation else []
        self._keys = result_keys(simulation) if simulation and self._gauges else []
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._keys)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else 1 + len(self._gauges)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal and role == Role.DisplayRole:
            return self._gauges[section - 1].title if 0 < section <= len(self._gauges) else ""
        return None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        simulation, key = self._simulation, self._keys[index.row()]
        if simulation is None:
            return None
        if index.column():
            station = self._gauges[index.column() - 1].stations[key]
            shown = result_data(self._document, simulation, key, station, role)
            if role == Role.ToolTipRole:
                reach, at_m = simulation.stations.place(station)
                return tip(f"At {self._document.text(at_m, 'distance')} of {reach}.") + (shown or "")
            return shown
        variable = simulation.project.variable(key)
        heading = self._document.heading(variable.label, variable.quantity)
        return heading if role == Role.DisplayRole else tip(heading) if role == Role.ToolTipRole else None


class Readings(QWidget):
    """The results at the selection, under a heading that folds them away."""

    ROWS = 5  # in sight, unless there is room for more

    def __init__(self, document: Document, live: LiveResults) -> None:
        super().__init__()
        self._document, self._live = document, live
        self._room = 0
        self.heading = Heading("Results")
        self.model = ReadingsModel(document, self)
        self.sheet, self.note = SheetView(), Text(colour="muted")
        self.sheet.setModel(self.model)
        self.sheet.setAccessibleName("Results at the selection")
        self.sheet.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.sheet.setShowGrid(False)
        self.sheet.verticalHeader().hide()
        self.sheet.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 3)
        self.sheet.horizontalHeader().setDefaultSectionSize(self.fontMetrics().horizontalAdvance("0" * 8))
        self.sheet.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignRight)
        self.sheet.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        for widget in (self.heading, self.sheet, self.note):
            layout.addWidget(widget)
        changes = live.changed, document.selection_changed, document.units_changed, self.heading.toggled
        self._update = WhenShown(self, self._refresh, *changes)

    def fit(self, room: int) -> None:
        """Show as many rows as go into a height."""
        self._room, sheet = room, self.sheet
        row = sheet.verticalHeader().defaultSectionSize()
        frame = sheet.horizontalHeader().sizeHint().height() + 2 * sheet.frameWidth()
        fitting = (room - frame - self.heading.sizeHint().height() - row // 2) // row
        sheet.setFixedHeight(frame + row * min(self.model.rowCount(), max(self.ROWS, fitting)))

    def _refresh(self) -> None:
        live, scrolled = self._live, self.sheet.verticalScrollBar().value()
        self.model.show_results(live.shown if self.heading.is_open else None, list(self._document.selection))
        rows = self.model.rowCount()
        header = self.sheet.horizontalHeader()
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for at in range(1, self.model.columnCount()):
            header.resizeSection(at, max(header.defaultSectionSize(), self.sheet.sizeHintForColumn(at)))
        self.fit(self._room)
        self.sheet.setVisible(rows > 0)
        self.sheet.verticalScrollBar().setValue(scrolled)
        self.heading.summary.setText(live.label if live.shown else "")
        has_errors = any(problem.severity == "error" for problem in live.outcome.problems)
        awaited = "the river's errors are mended" if self._document.project.reaches else "a reach is drawn"
        self.note.setText(f"None until {awaited}." if has_errors else "None here.")
        self.note.setVisible(self.heading.is_open and not rows and (has_errors or not live.busy))
