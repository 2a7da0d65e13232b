"""The pins of all runs, to be named."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from wla_gui.forms.widgets import tip
from wla_gui.results.figures import PaleHighlight
from wla_gui.studies.controller import StudyController
from wla_gui.studies.solutions import run_name
from wla_gui.theme import icon
from wla_model.analysis.choice import STALE
from wla_model.analysis.pins import Pin, pins_of
from wla_model.project.problems import InputError


class PinList(QTreeWidget):
    """A double click or F2 edits a name."""

    refused = Signal(str)

    def __init__(self, studies: StudyController) -> None:
        super().__init__()
        self._studies = studies
        self.pins: Sequence[Pin] = ()
        self._listed: list[tuple[int, bool]] = []
        self.setAccessibleName("Pins")
        self.setHeaderLabels(["Pin", "Run"])
        self.setRootIsDecorated(False)
        self.setIconSize(QSize(16, 16))
        self.setItemDelegate(PaleHighlight(self))
        self.setEditTriggers(QTreeWidget.EditTrigger.NoEditTriggers)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.itemDoubleClicked.connect(self.rename)
        # Queued, since the new name refills the list while the editor is still closing.
        self.itemChanged.connect(self._named, Qt.ConnectionType.QueuedConnection)

    @property
    def pin(self) -> Pin | None:
        """The one that is selected."""
        row = self.currentIndex().row()
        return self.pins[row] if row >= 0 else None

    def rename(self) -> None:
        """Start editing the selected pin's name."""
        if item := self.currentItem():
            self.setFocus()
            self.editItem(item, 0)

    def _named(self) -> None:
        for row, pin in enumerate(self.pins):
            if (item := self.topLevelItem(row)) and item.text(0) != pin.name:
                try:
                    self._studies.pinning.rename(pin, item.text(0))
                except InputError as refusal:
                    item.setText(0, pin.name)
                    self.refused.emit(str(refusal))
                return

    def refresh(self) -> None:
        """List the pins as they are now. The selection keeps its place, and goes to a new pin."""
        studies, before = self._studies, len(self.pins)
        self.pins = pins_of(studies.document.runs)
        listed = [(id(pin.solution), studies.is_stale(pin.run)) for pin in self.pins]
        if listed == self._listed:
            return
        self._listed, last = listed, len(listed) - 1
        row = last if len(listed) > before else min(self.currentIndex().row(), last)
        with QSignalBlocker(self):
            self.clear()
            for pin, (_, stale) in zip(self.pins, listed, strict=True):
                item = QTreeWidgetItem(self, [pin.name, "River has changed: " * stale + run_name(pin.run)])
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
                item.setIcon(0, icon("alert", "warning") if stale else icon("pin", "accent"))
                for number in range(2):
                    item.setToolTip(number, tip(pin.name, run_name(pin.run), STALE * stale))
        self.setCurrentIndex(self.model().index(row, 0))
