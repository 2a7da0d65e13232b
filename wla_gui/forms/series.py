"""Time series: a row in the form, and the dialog that it opens."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from wla_gui.document import Document
from wla_gui.forms.outline import Item, named_slot
from wla_gui.forms.points import Points, PointsModel, PointsPlot, PointsSheet
from wla_gui.forms.rows import MIXED, Row, store
from wla_gui.forms.slots import Slot, record_of
from wla_gui.forms.widgets import Chooser, Text
from wla_gui.theme import icon
from wla_model.project.constituents import CONSTITUENTS
from wla_model.project.fields import FieldSpec, Record, describe
from wla_model.project.model import Project
from wla_model.project.problems import InputError
from wla_model.project.sources import Source
from wla_model.project.updates import value_at

_DAY = named_slot(("day",), "Time", shape="number", quantity="days", minimum=-1e6, maximum=1e6).spec
_HINT = "Type or paste rows of day and value. A time run uses them in place of the steady value."


def varying(project: Project, record: Any) -> dict[str, FieldSpec]:
    """What may vary with time in a record, by its key in `series`."""
    kind: type[Record] = type(record)
    fields = describe(kind)
    specs = {key: fields[key] for key in ("flow_m3s", "temperature_c") if key in fields}
    if isinstance(record, Source):
        bod = "bod5" if "bod5" in {*record.quality, *record.series} else "bod"
        keys = [bod if key == "bod" else key for key in (*CONSTITUENTS, *project.substances.ids)]
        quality = Slot(("quality",), fields["quality"])
        specs |= {
            key: quality.constituent(project, key).spec for key in (*keys, *record.series) if key not in specs
        }
    return {key: replace(spec, optional=False, minimum=0, help="") for key, spec in specs.items()}


class SeriesDialog(QDialog):
    """Edits all the series of a record. OK stores them as one undo step."""

    def __init__(self, document: Document, item: Item, parent: QWidget) -> None:
        super().__init__(parent)
        self.document, self._item = document, item
        records = [value_at(record_of(document.project, ref), item.slot.path[:-1]) for ref in item.refs]
        self._specs = varying(document.project, records[0])
        self._first: dict[str, Points] = dict(records[0].series)
        self._series = dict(self._first)
        self._key = next(iter(self._series or self._specs))
        owner = f"{len(records)} elements" if len(records) > 1 else item.refs[0] or "the river"
        self.setWindowTitle(f"Time series of {owner}")
        self.model = PointsModel(document, self._keep, self)
        self.sheet, self.plot = PointsSheet(self.model, "Rows of the series"), PointsPlot(self.model)
        self.chooser, self.message = Chooser(), Text()
        self.paste_button = QPushButton(icon("content-paste"), "&Paste series")
        self.paste_button.setToolTip("Replace this series with the clipboard's two columns")
        self.row_button = QPushButton(icon("minus"), "Remove r&ows")
        self.clear_button = QPushButton(icon("eraser"), "&Remove series")
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self._lay_out()
        self.chooser.activated.connect(self._chosen)
        self.paste_button.clicked.connect(self._paste)
        self.row_button.clicked.connect(self.sheet.remove_rows)
        self.clear_button.clicked.connect(self._clear)
        self.sheet.reported.connect(self._report)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self._show()
        self._report("")
        self.sheet.setFocus()

    def _lay_out(self) -> None:
        label = QLabel("&What varies")
        label.setBuddy(self.chooser)
        self.chooser.setMinimumContentsLength(22)
        top, middle, layout = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        for widget in (label, self.chooser, self.paste_button, self.row_button, self.clear_button):
            top.addWidget(widget)
        top.addStretch()
        for button in (self.paste_button, self.row_button, self.clear_button):
            button.setAutoDefault(False)
        middle.addWidget(self.sheet, 2)
        middle.addWidget(self.plot, 3)
        layout.addLayout(top)
        layout.addLayout(middle, 1)
        layout.addWidget(self.message)
        layout.addWidget(self.buttons)
        self.resize(780, 420)

    def _report(self, reason: str) -> None:
        several = " What you enter replaces the series of every selected element." * (
            len(self._item.refs) > 1
        )
        self.message.setText(reason or _HINT + several)
        self.message.set_colour("error" if reason else "muted")

    def _list(self) -> None:
        counts = {key: f" ({len(rows)} row{'s' * (len(rows) > 1)})" for key, rows in self._series.items()}
        self.chooser.offer(
            {key: spec.label + counts.get(key, "") for key, spec in self._specs.items()}, self._key
        )

    def _show(self) -> None:
        slots = [Slot((), _DAY, 0), Slot((), self._specs[self._key], 1)]
        self.model.show_points(slots, self._series.get(self._key, ()), afresh=True)
        self.sheet.setCurrentIndex(self.model.index(0, 0))
        self._list()

    def _keep(self, points: Points) -> None:
        self._series = {key: rows for key, rows in (self._series | {self._key: points}).items() if rows}
        self._list()

    def _is_whole(self) -> bool:
        row = self.model.unfinished
        self._report(
            "" if row is None else f"Row {row + 1} needs both a day and a value. Fill it in or remove it."
        )
        return row is None

    def _chosen(self) -> None:
        if self._is_whole():
            self._key = self.chooser.currentData()
            self._show()
            self.sheet.setFocus()
        self._list()

    def _clear(self) -> None:
        self.model.set_rows([])
        self._report("")

    def _paste(self) -> None:
        before = self.model.points
        self.model.set_rows([])
        try:
            block = self.model.block_of(QApplication.clipboard().text())
            self.model.write("Paste", self.model.cells_of(block, 0, 0))
        except InputError as refusal:
            self.model.set_rows([list(point) for point in before])
            self._report(f"{refusal} Nothing was changed.")
        else:
            if self._is_whole():
                self._report(self.model.left_out(block))

    def accept(self) -> None:
        if not self._is_whole():
            return
        if self._series != self._first and (
            refusal := store(self.document, self._item, lambda: self._series)
        ):
            self._report(str(refusal))
            return
        super().accept()


class SeriesRow(Row):
    """Says what varies with time, and opens the dialog."""

    def __init__(self, document: Document, item: Item) -> None:
        super().__init__(document, item)
        self.button, self.note = QPushButton("Edit…"), Text(colour="muted", elide=True)
        self.place(self.button)
        self.line.setStretchFactor(self.button, 0)
        self.line.addWidget(self.note, 1)
        self.button.clicked.connect(self._open)

    def refresh(self) -> None:
        first, *others = self.values()
        project = self.document.project
        specs = varying(project, value_at(record_of(project, self.item.refs[0]), self.item.slot.path[:-1]))
        labels = ", ".join(specs[key].label if key in specs else key for key in first)
        self.note.setText(MIXED if any(other != first for other in others) else labels or "none")

    def _open(self) -> None:
        dialog = SeriesDialog(self.document, self.item, self.window())
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.open()
