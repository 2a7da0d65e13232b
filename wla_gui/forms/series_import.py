"""The dialog that imports dated series from a file or from the clipboard."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from wla_gui.document import Document
from wla_gui.forms.series_columns import ColumnList, PreviewModel
from wla_gui.forms.series_timing import Timing
from wla_gui.forms.sheet import SheetView
from wla_gui.forms.widgets import Chooser, Text, chain_tabs, tip
from wla_gui.plots.dated import DatedPlot
from wla_gui.theme import icon
from wla_model.files.cells import LIMITS, Cells, SheetError, cells_of_file, cells_of_text
from wla_model.files.dates import QuestionError
from wla_model.files.series import DatedTable, read_series
from wla_model.files.series_import import Destination, Holder, check_import, import_series
from wla_model.project.problems import InputError

_FILTERS = ["Tables (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods)", "All files (*)"]
_HINT = (
    "Open a CSV file or a workbook, or paste cells. It needs a column of dates, or columns headed Year, Month "
    "and Day, and a column for each series, such as Flow (m³/s). There is one row for each day or month.\n\n"
    f"It may have up to {LIMITS}."
)
_QUESTIONS = ("order", "century", "step", "decimal")
_LINES = 4  # of a message; its tool tip has more


class ImportDialog(QDialog):
    """Import stores all the chosen columns as one undo step. `start` is where a lone column goes at first."""

    def __init__(self, document: Document, parent: QWidget, start: tuple[Holder, str] | None = None) -> None:
        super().__init__(parent)
        self.document, self._start = document, start
        self._path: Path | None = None
        self._cells = Cells(())
        self._answers: dict[str, str] = {}
        self._as_read: DatedTable | None = None
        self.table: DatedTable | None = None
        self.setWindowTitle("Import series")
        self.open_button = QPushButton(icon("folder-open-outline"), "&Open file…")
        self.paste_button = QPushButton(icon("content-paste"), "&Paste")
        self.source, self.hint, self.message = Text(elide=True), Text(_HINT, "muted"), Text()
        self.sheets, self.questions = Chooser(), {key: Chooser() for key in _QUESTIONS}
        self.fill = QCheckBox("&Fill gaps and blank cells with a straight line")
        self.columns, self.timing, self.plot = ColumnList(), Timing(), DatedPlot()
        self.model, self.preview, self.body = PreviewModel(self), SheetView(), QWidget()
        self.preview.setModel(self.model)
        self.preview.setAccessibleName("The values. The column of the current cell is plotted.")
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = self.buttons.addButton("&Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self._lay_out()
        self.open_button.clicked.connect(self._choose_file)
        self.paste_button.clicked.connect(self.paste)
        QShortcut(QKeySequence.StandardKey.Paste, self, self.paste)
        self.sheets.activated.connect(self._sheet_chosen)
        for key, chooser in self.questions.items():
            chooser.activated.connect(lambda _, key=key: self._answered(key))
        self.fill.clicked.connect(self._show)
        self.columns.changed.connect(self._column_changed)
        self.timing.changed.connect(self._check)
        self.preview.selectionModel().currentColumnChanged.connect(self._draw)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self._forget()
        self._show()

    def _lay_out(self) -> None:
        top, views, self._form = QHBoxLayout(), QHBoxLayout(), QFormLayout()
        body, layout = QVBoxLayout(self.body), QVBoxLayout(self)
        for button in (self.open_button, self.paste_button):
            button.setAutoDefault(False)
            top.addWidget(button)
        top.addWidget(self.source, 1)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        self._form.addRow("&Sheet", self.sheets)
        for chooser in self.questions.values():
            chooser.setPlaceholderText("Choose…")
            self._form.addRow(" ", chooser)
        for chooser in (self.sheets, *self.questions.values()):
            chooser.setMinimumContentsLength(24)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.hint.setContentsMargins(0, 8, 0, 0)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        views.addWidget(self.preview, 2)
        views.addWidget(self.plot, 3)
        body.setContentsMargins(0, 0, 0, 0)
        body.addWidget(self.columns)
        body.addLayout(views, 1)
        body.addWidget(self.fill)
        body.addWidget(self.timing)
        layout.addLayout(top)
        layout.addLayout(self._form)
        layout.addWidget(self.hint, 1)
        layout.addWidget(self.body, 1)
        layout.addWidget(self.message)
        layout.addWidget(self.buttons)
        chain_tabs([self.open_button, self.paste_button, self.sheets, *self.questions.values(), self.preview])
        self.buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        self.import_button.setDefault(True)
        self.resize(940, 640)

    def _choose_file(self) -> None:
        near = self._path or self.document.path
        dialog = QFileDialog(self, "Open a table of series", str(near.parent if near else Path.home()))
        dialog.setNameFilters(_FILTERS)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.fileSelected.connect(lambda name: self.load(Path(name)))
        dialog.open()

    def load(self, path: Path, sheet: str = "") -> None:
        """Read a file."""
        self._path = path
        self._take(partial(cells_of_file, path, sheet))

    def paste(self) -> None:
        """Read the clipboard."""
        self._path = None
        self._take(partial(cells_of_text, QApplication.clipboard().text()))

    def _sheet_chosen(self) -> None:
        if self._path:
            self.load(self._path, self.sheets.currentData())

    def _forget(self) -> None:
        """Answers, and leave to fill gaps, are given for one table only."""
        self._answers, self._as_read = {}, None
        self.fill.setChecked(False)
        for chooser in self.questions.values():
            self._form.setRowVisible(chooser, False)
        self.sheets.offer({name: name for name in self._cells.sheets}, self._cells.sheet)
        self._form.setRowVisible(self.sheets, len(self._cells.sheets) > 1)

    def _take(self, read: Callable[[], Cells]) -> None:
        QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            self._cells = read()
        except InputError as refusal:
            book = refusal if isinstance(refusal, SheetError) else Cells(())
            self._cells = Cells((), sheets=book.sheets, sheet=book.sheet)
            self._forget()
            self._show()
            self._refuse(refusal)
        else:
            self._forget()
            self._read()
        finally:
            QApplication.restoreOverrideCursor()

    def _answered(self, key: str) -> None:
        for later in _QUESTIONS[_QUESTIONS.index(key) + 1 :]:
            self._answers.pop(later, None)
            self._form.setRowVisible(self.questions[later], False)
        self._answers[key] = self.questions[key].currentData()
        self._read()

    def _read(self) -> None:
        try:
            self._as_read = read_series(self._cells, self._answers)
        except InputError as refusal:
            self._as_read = None
            self._show()
            self._refuse(refusal)
        else:
            self.columns.show_columns(self._as_read, self.document.project, self._start)
            self.columns.chain(self.questions[_QUESTIONS[-1]], self.preview)
            self._show()

    def _refuse(self, refusal: InputError) -> None:
        """Say why nothing could be read, in the place of the preview."""
        self.source.setText(self._name)
        self.hint.setText(str(refusal))
        self.hint.set_colour("text" if isinstance(refusal, QuestionError) else "error")
        if isinstance(refusal, QuestionError):
            chooser = self.questions[refusal.key]
            chooser.offer(refusal.answers, None)
            self._form.labelForField(chooser).setProperty("text", refusal.label)
            self._form.setRowVisible(chooser, True)
            chooser.setAccessibleName(refusal.label)
            chooser.setFocus()

    @property
    def _name(self) -> str:
        return self._path.name if self._path else "Pasted text"

    def _show(self) -> None:
        read, column = self._as_read, self.preview.currentIndex().column()
        self.table = table = read.filled() if read and self.fill.isChecked() else read
        self.model.show_table(table)
        self.body.setVisible(table is not None)
        self.hint.setVisible(table is None)
        if read and table:
            count, step = len(table.periods), "month" if table.monthly else "day"
            span = f"{count:,} {step}{'s' * (count > 1)}, {table.periods[0]} to {table.periods[-1]}"
            self.source.setText(f"{self._name}: {span}")
            self.fill.setVisible(read.fillable)
            self.preview.resizeColumnsToContents()
            sent = [to.column for to in self.columns.destinations()] or [0]
            self._plot(column if 0 <= column < len(table.columns) else sent[0])
        self._check()

    def _plot(self, column: int) -> None:
        self.preview.setCurrentIndex(self.model.index(max(self.preview.currentIndex().row(), 0), column))
        self._draw()

    def _column_changed(self, column: int) -> None:
        self._plot(column)
        self._check()

    def _draw(self) -> None:
        if not self.table or (at := self.preview.currentIndex().column()) < 0:
            return
        column, unit = self.table.columns[at], self.columns.rows[at].unit.currentData()
        edges, values = self.table.edges(self.table.start).tolist(), column.values.tolist()
        title = column.heading[:40] + (f" ({unit})" if unit and not column.unit else "")
        self.plot.show_rows(
            title, self.table.start, list(zip(edges, values + values[-1:], strict=True)), held=True
        )
        self.plot.mark([((edges[at] + edges[at + 1]) / 2, values[at]) for at in column.filled], "warning")

    def _say(self, lines: list[str], colour: str) -> None:
        more = [f"… and {len(lines) - _LINES + 1:,} more."] if len(lines) > _LINES else []
        self.message.setText("\n".join(lines[: _LINES - len(more)] + more))
        self.message.setToolTip(tip(*lines[:20]) if more else "")
        self.message.set_colour(colour)

    def _check(self) -> None:
        self.import_button.setEnabled(False)
        if not self.table:
            self._say([], "muted")
            return
        project, sent = self.document.project, self.columns.destinations()
        warnings = self.timing.offer(project, self.table, sent)
        try:
            check_import(project, self.table, sent)
        except InputError as refusal:
            self._say([problem.message for problem in refusal.problems], "error")
            return
        self.import_button.setEnabled(bool(sent))
        if not sent:
            self._say(["Choose where each column goes.", *self.table.notes], "muted")
        else:
            lines = [self._outcome(self.table, sent), *warnings, *self.table.notes]
            self._say(lines, "warning" if warnings else "muted")

    def _outcome(self, table: DatedTable, sent: list[Destination]) -> str:
        project = self.document.project
        keys = [(to, to.holder.stored_key(project, to.key)) for to in sent]
        replaced = sum(key in to.holder.record(project).series for to, key in keys)
        filled = sum(len(table.columns[to.column].filled) for to in sent)
        return (
            f"{len(sent)} series will be imported"
            + f", replacing {replaced}" * (replaced > 0)
            + f", with {filled:,} value{'s' * (filled > 1)} filled in" * (filled > 0)
            + f". Each value is the mean of its {'month' if table.monthly else 'day'}."
            + " BOD is converted by its source's ratio." * any(to.key != key for to, key in keys)
        )

    def accept(self) -> None:
        if not self.table or not self.import_button.isEnabled():
            return
        operation = partial(
            import_series,
            table=self.table,
            destinations=self.columns.destinations(),
            span=self.timing.chosen_span,
            hold=self.timing.hold.isChecked(),
        )
        if refusal := self.document.edit("Import series", operation):
            self._say(str(refusal).splitlines(), "error")
        else:
            super().accept()


def open_import(document: Document, parent: QWidget, start: tuple[Holder, str] | None = None) -> ImportDialog:
    """Open the dialog, which goes when it is closed."""
    dialog = ImportDialog(document, parent, start)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()
    return dialog
