"""A form for settings that are no part of the project."""

from functools import partial
from typing import Generic, TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QLineEdit, QWidget

from wla_gui.document import Document
from wla_gui.forms.slots import read, show
from wla_gui.forms.widgets import Chooser, Text
from wla_gui.results.parts import column
from wla_model.project.fields import FieldSpec, Record, describe
from wla_model.project.problems import InputError

R = TypeVar("R", bound=Record)


class SettingsPage(QWidget, Generic[R]):
    """Each field of a record, above its help or the reason why its entry is refused."""

    changed = Signal()

    def __init__(self, document: Document, record: R) -> None:
        super().__init__()
        self.document, self.record = document, record
        self.entries: dict[str, QLineEdit | Chooser] = {}
        self.refusals: dict[str, str] = {}  # by field
        self._notes: dict[str, Text] = {}
        grid = QGridLayout()
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(1, 1)
        for row, spec in enumerate(describe(type(record)).values()):
            entry = self.entries[spec.name] = self._entry(spec)
            entry.setAccessibleName(document.heading(spec.label, spec.quantity))
            note = self._notes[spec.name] = Text(spec.help, "muted")
            note.setContentsMargins(0, 0, 0, 8)
            grid.addWidget(QLabel(spec.label), 2 * row, 0)
            grid.addWidget(entry, 2 * row, 1, 1, 2 if spec.choices else 1)
            if not spec.choices:
                grid.addWidget(QLabel(document.unit(spec.quantity).symbol), 2 * row, 2)
            grid.addWidget(note, 2 * row + 1, 0, 1, 3)
        column(self, grid, margin=8).addStretch()

    def _entry(self, spec: FieldSpec) -> QLineEdit | Chooser:
        value = getattr(self.record, spec.name)
        if spec.choices:
            chooser = Chooser()
            chooser.offer(dict(spec.choices), value)
            chooser.activated.connect(lambda: self._store(spec, chooser.currentText()))
            return chooser
        entry = QLineEdit(show(self.document, spec, value, 3))
        entry.textEdited.connect(partial(self._store, spec))
        return entry

    def _store(self, spec: FieldSpec, text: str) -> None:
        self.refusals.pop(spec.name, None)
        try:
            self.record = self.record.changed(**{spec.name: read(self.document, spec, text)})
        except InputError as refusal:
            self.refusals[spec.name] = str(refusal)
        self._notes[spec.name].setText(self.refusals.get(spec.name, spec.help))
        self._notes[spec.name].set_colour("error" if spec.name in self.refusals else "muted")
        self.changed.emit()
