"""Lets the user say at which point of the river to look."""

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QHideEvent, QMouseEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from wla_gui.document import Document
from wla_gui.forms.widgets import Chooser, Text
from wla_gui.results.parts import column, line
from wla_model.project.elements import Placed
from wla_model.project.problems import InputError
from wla_model.quality.results import Simulation

Place = tuple[str, float]

LOWEST, PICKED, _CHECKPOINT = "lowest", "picked", "checkpoint "


def _lowest(simulation: Simulation, key: str) -> Place:
    """Where a result is least; a millimetre short of a jump, as at a weir, if it is just above one."""
    station = int(simulation.values[key].argmin())
    reach, at_m = simulation.stations.place(station)
    return reach, at_m if simulation.stations.nearest(reach, at_m) == station else max(at_m - 1e-3, 0.0)


class PlaceEntry(QWidget):
    """A reach and a distance. While it is in sight, a click on the river or a selected element sets both."""

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.place: Place = ("", 0.0)
        self._cursor: Place | None = None
        self.reach, self.distance, self._unit = Chooser(), QLineEdit(), Text(colour="muted")
        self.reach.setAccessibleName("Reach")
        self.distance.setAccessibleName("Distance from the reach's upstream end")
        self.distance.setToolTip("From the reach's upstream end. Or click the river on the map.")
        self.distance.setFixedWidth(70)
        self._unit.fix_width(24)
        self.error = Text(colour="error")
        self.error.hide()
        top = line(self.reach, self.distance, self._unit)
        top.setStretch(0, 1)
        column(self, top, self.error, margin=0)
        self.reach.activated.connect(self._reach_chosen)
        self.distance.editingFinished.connect(self._typed)
        document.cursor_moved.connect(self._pointed)
        document.selection_changed.connect(self._selected)

    def show_place(self, place: Place) -> None:
        """Show a place, and keep what is being typed if it is the same one."""
        if place != self.place or not self.distance.isModified():
            self.distance.setText(self.document.number(place[1], "distance"))
            self.error.hide()
        self.place = place
        self.reach.offer({name: name for name in self.document.project.reaches.ids}, place[0])
        self._unit.setText(self.document.unit("distance").symbol)

    def _move(self, place: Place) -> None:
        self.distance.setModified(False)
        self.show_place(place)
        self.changed.emit()

    def _reach_chosen(self) -> None:
        self._move((self.reach.currentData(), self.place[1]))

    def _typed(self) -> None:
        reach = self.document.project.reaches.get(self.place[0])
        if reach is None or not self.distance.isModified():
            return
        try:
            at_m = self.document.parse(self.distance.text(), "distance")
            if not 0 <= at_m <= reach.length_m * (1 + 1e-3):
                length = self.document.text(reach.length_m, "distance")
                raise InputError(f"{reach.ref} runs from 0 to {length}.")
        except InputError as refusal:
            self.error.setText(str(refusal))
            self.error.show()
        else:
            self._move((reach.id, at_m))

    def _pointed(self, place: Place | None) -> None:
        self._cursor = place

    def _selected(self) -> None:
        selection = self.document.selection
        element = self.document.project.get(selection[0]) if len(selection) == 1 else None
        if self.isVisible() and isinstance(element, Placed):
            self._move((element.reach, element.at_m))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # The selection alone would miss a second click on the same reach.
        if self._cursor and isinstance(event, QMouseEvent) and isinstance(watched, QWidget):  # noqa: SIM102
            if event.type() == QEvent.Type.MouseButtonPress and event.button() == Qt.MouseButton.LeftButton:
                self._move(self._cursor)
        return False

    def showEvent(self, event: QShowEvent) -> None:
        if application := QApplication.instance():
            application.installEventFilter(self)

    def hideEvent(self, event: QHideEvent) -> None:
        if application := QApplication.instance():
            application.removeEventFilter(self)


class PlaceChooser(Chooser):
    """The point of lowest oxygen or index, a checkpoint, or the place in `entry`, which its owner lays out."""

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.setAccessibleName("Place")
        self.entry = PlaceEntry(document)
        self.offer({LOWEST: "The lowest oxygen"}, LOWEST)
        self.activated.connect(self.changed)
        self.entry.changed.connect(self.changed)

    def place_in(self, simulation: Simulation, result: str) -> Place:
        """Offer a simulation's places, and give the chosen one. `result` is "do" or "wqi"."""
        project, key = simulation.project, self.currentData()
        choices = {
            LOWEST: f"The lowest {'oxygen' if result == 'do' else 'index'}",
            PICKED: "A place that I click or type",
        }
        choices |= {_CHECKPOINT + name: name for name in project.checkpoints.ids}
        key = key if key in choices else LOWEST
        self.offer(choices, key)
        name, at_m = self.entry.place
        if key.startswith(_CHECKPOINT):
            checkpoint = project.checkpoints[key.removeprefix(_CHECKPOINT)]
            place = checkpoint.reach, checkpoint.at_m
        elif key == PICKED and name in project.reaches:
            place = name, min(at_m, project.reaches[name].length_m)
        else:
            place = _lowest(simulation, result)
        self.entry.setVisible(key == PICKED)
        self.entry.show_place(place)
        return place
