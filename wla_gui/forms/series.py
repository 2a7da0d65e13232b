"""Time series: a row in the form, and the dialog that it opens."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, Signal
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
from wla_gui.forms.points import Points, PointsModel, PointsSheet
from wla_gui.forms.rows import MIXED, Row, store
from wla_gui.forms.sheet_model import Index, Role
from wla_gui.forms.slots import Slot, record_of
from wla_gui.forms.widgets import Chooser, Text
from wla_gui.importing.series.dialog import SeriesImport
from wla_gui.plots.dated import DatedPlot, date_text
from wla_gui.theme import icon
from wla_model.files.cells import cells_of_text
from wla_model.files.series_import import Holder
from wla_model.files.series_layout import has_dates
from wla_model.project.constituents import CONSTITUENTS
from wla_model.project.fields import FieldSpec, Record, describe
from wla_model.project.model import Project
from wla_model.project.problems import InputError
from wla_model.project.sources import Source
from wla_model.project.updates import value_at
from wla_model.project.wording import counted

_DAY = named_slot(("day",), "Time", shape="number", quantity="days", minimum=-1e6, maximum=1e6).spec
_HINT = (
    "Type or paste rows of day and value, or paste dated rows. A time run uses them, not the steady value."
)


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


class _DatedModel(PointsModel):
    """Has each row's date in its margin."""

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical and role == Role.DisplayRole and self.columns:
            day, day_zero = self.value(section, self.columns[0]), self.document.project.timeline.start_date
            number = str(section + 1).rjust(len(str(self.rowCount())), "\N{FIGURE SPACE}")
            return f"{number}   {'' if day is None else date_text(day_zero, day)}"
        return super().headerData(section, orientation, role)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role in (Role.DisplayRole, Role.EditRole) and index.column() == 0:
            # A row at the very end of a day must not read as the next day's.
            return self.exact(index.row(), self.columns[0]) or super().data(index, role)
        return super().data(index, role)


def _dates_on_clipboard() -> bool:
    try:
        return has_dates(cells_of_text(QApplication.clipboard().text()))
    except InputError:
        return False


class _DatedSheet(PointsSheet):
    """Leaves dated rows to the import, which can ask about them."""

    dates_pasted = Signal()

    def paste(self) -> None:
        if _dates_on_clipboard():
            self.dates_pasted.emit()
        else:
            super().paste()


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
        self.model = _DatedModel(document, self._keep, self)
        self.sheet, self.plot = _DatedSheet(self.model, "Rows of the series"), DatedPlot(days=True)
        self.chooser, self.message = Chooser(), Text()
        self.paste_button = QPushButton(icon("content-paste"), "&Paste series")
        self.paste_button.setToolTip("Replace this series with the clipboard's two columns")
        self.import_button = QPushButton(icon("import"), "&Import…")
        self.import_button.setToolTip("Keep what is entered here, and read dated series from a file")
        self.row_button = QPushButton(icon("minus"), "Remove r&ows")
        self.clear_button = QPushButton(icon("eraser"), "&Remove series")
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self._lay_out()
        self.chooser.activated.connect(self._chosen)
        self.paste_button.clicked.connect(self._paste)
        self.import_button.clicked.connect(self._import)
        self.sheet.dates_pasted.connect(self._paste)
        self.model.dataChanged.connect(self._draw)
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
        buttons = (self.paste_button, self.import_button, self.row_button, self.clear_button)
        for widget in (label, self.chooser, *buttons):
            top.addWidget(widget)
        top.addStretch()
        for button in buttons:
            button.setAutoDefault(False)
        middle.addWidget(self.sheet, 2)
        middle.addWidget(self.plot, 3)
        layout.addLayout(top)
        layout.addLayout(middle, 1)
        layout.addWidget(self.message)
        layout.addWidget(self.buttons)
        self.resize(860, 460)

    def _report(self, reason: str) -> None:
        several = " What you enter replaces the series of every selected element." * (
            len(self._item.refs) > 1
        )
        self.message.setText(reason or _HINT + several)
        self.message.set_colour("error" if reason else "muted")

    def _list(self) -> None:
        counts = {key: f" ({counted(len(rows), 'row')})" for key, rows in self._series.items()}
        self.chooser.offer(
            {key: spec.label + counts.get(key, "") for key, spec in self._specs.items()}, self._key
        )

    def _show(self) -> None:
        slots = [Slot((), _DAY, 0), Slot((), self._specs[self._key], 1)]
        self.model.show_points(slots, self._series.get(self._key, ()), afresh=True)
        self.sheet.setCurrentIndex(self.model.index(0, 0))
        self._list()

    def _draw(self) -> None:
        column, timeline = self.model.columns[1], self.document.project.timeline
        unit = self.document.unit(column.slot.spec.quantity)
        rows = [(day, unit.shown(value)) for day, value in self.model.points]
        held = timeline.interpolation == "step"
        self.plot.show_rows(self.model.heading(column), timeline.start_date, rows, held=held, marked=True)
        self.model.headerDataChanged.emit(Qt.Orientation.Vertical, 0, self.model.rowCount() - 1)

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

    def _import(self) -> SeriesImport | None:
        """An import may move day 0, so what was entered here is stored first."""
        if len(self._item.refs) > 1:
            self._report("Dated series go to one element each. Select one, or use File > Import > Series.")
        elif self._store():
            dialog = SeriesImport(self.document, self, (self._holder, self._key))
            dialog.accepted.connect(self._reload)
            dialog.show()
            return dialog
        return None

    @property
    def _holder(self) -> Holder:
        return Holder(self._item.refs[0], self._item.slot.path[:-1])

    def _reload(self) -> None:
        record = self._holder.record(self.document.project)
        new = [key for key, rows in record.series.items() if rows != self._first.get(key)]
        self._specs = varying(self.document.project, record)
        self._first, self._series = dict(record.series), dict(record.series)
        self._key = new[0] if new and self._key not in new else self._key
        self._show()

    def _paste(self) -> None:
        if _dates_on_clipboard():
            if dialog := self._import():
                dialog.paste()
            return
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

    def _store(self) -> bool:
        if not self._is_whole():
            return False
        if self._series != self._first and (
            refusal := store(self.document, self._item, lambda: self._series)
        ):
            self._report(str(refusal))
            return False
        self._first = dict(self._series)
        return True

    def accept(self) -> None:
        if self._store():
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
