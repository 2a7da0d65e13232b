"""The dialog that imports dated series from a file or from the clipboard."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QFormLayout,
    QHBoxLayout,
    QWidget,
)

from wla_gui.document import Document
from wla_gui.forms.sheet import SheetView
from wla_gui.forms.widgets import Chooser, chain_tabs
from wla_gui.importing.frame import TABLE_FILES, ImportFrame
from wla_gui.importing.series.columns import ColumnList, PreviewModel
from wla_gui.importing.series.timing import Timing
from wla_gui.inputs.dialog import button
from wla_gui.plots.dated import DatedPlot
from wla_gui.results.parts import column
from wla_model.files.cells import LIMITS, Cells, SheetError, cells_of_file, cells_of_text
from wla_model.files.imported import Step
from wla_model.files.questions import QuestionError
from wla_model.files.series import DatedTable, read_series
from wla_model.files.series_import import Destination, Holder, check_import, import_series
from wla_model.project.problems import InputError
from wla_model.project.wording import counted

_HINT = (
    "Open a CSV file or a workbook, or paste cells. It needs a column of dates, or columns headed Year, Month "
    "and Day, and a column for each series, such as Flow (m³/s). There is one row for each day or month.\n\n"
    f"It may have up to {LIMITS}."
)
_QUESTIONS = ("order", "century", "step", "decimal")


def _reading(
    read: Callable[[], Cells], answers: Mapping[str, str]
) -> Iterator[Step[tuple[Cells, DatedTable | InputError]]]:
    """The cells, with their series or the reason why they give none."""
    cells = read()
    yield Step(0.5, "Reading the dates…")
    try:
        yield Step(1.0, "", (cells, read_series(cells, answers)))
    except InputError as refusal:
        yield Step(1.0, "", (cells, refusal))


class SeriesImport(ImportFrame):
    """Import stores all the chosen columns as one undo step. `start` is where a lone column goes at first."""

    filters = (f"Tables ({TABLE_FILES})",)

    def __init__(self, document: Document, parent: QWidget, start: tuple[Holder, str] | None = None) -> None:
        super().__init__(document, parent, "Import series", _HINT)
        self._start = start
        self._cells = Cells(())
        self._answers: dict[str, str] = {}
        self._as_read: DatedTable | None = None
        self.table: DatedTable | None = None
        self.paste_button = button("&Paste", "content-paste", self.paste)
        self.sheets, self.questions = Chooser(), {key: Chooser() for key in _QUESTIONS}
        self.fill = QCheckBox("&Fill gaps and blank cells with a straight line")
        self.columns, self.timing, self.plot = ColumnList(), Timing(), DatedPlot()
        self.model, self.preview = PreviewModel(self), SheetView()
        self.preview.setModel(self.model)
        self.preview.setAccessibleName("The values. The column of the current cell is plotted.")
        self._lay_out()
        QShortcut(QKeySequence.StandardKey.Paste, self, self.paste)
        self.sheets.activated.connect(lambda: self.load(self.paths, self.sheets.currentData()))
        for key, chooser in self.questions.items():
            chooser.activated.connect(lambda _, key=key: self._answered(key))
        self.fill.clicked.connect(self._show)
        self.columns.changed.connect(self._column_changed)
        self.timing.changed.connect(self._check)
        self.preview.selectionModel().currentColumnChanged.connect(self._draw)
        self._forget()
        self._offer_sheets(self._cells)

    def _lay_out(self) -> None:
        views, self._form = QHBoxLayout(), QFormLayout()
        self.top.insertWidget(1, self.paste_button)
        self.rows.insertLayout(1, self._form)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        self._form.addRow("&Sheet", self.sheets)
        for chooser in self.questions.values():
            chooser.setPlaceholderText("Choose…")
            self._form.addRow(" ", chooser)
        for chooser in (self.sheets, *self.questions.values()):
            chooser.setMinimumContentsLength(24)
        views.addWidget(self.preview, 2)
        views.addWidget(self.plot, 3)
        column(self.body, self.columns, views, self.fill, self.timing, margin=0).setStretchFactor(views, 1)
        chain_tabs([self.open_button, self.paste_button, self.sheets, *self.questions.values(), self.preview])

    def load(self, paths: Sequence[Path], sheet: str = "") -> None:
        self._forget()
        self._read(partial(cells_of_file, paths[0], sheet))

    def paste(self) -> None:
        """Read the clipboard."""
        self.paths = ()
        self.start_again(self._name)
        self._forget()
        self._read(partial(cells_of_text, QApplication.clipboard().text()))

    def _forget(self) -> None:
        """Answers, and leave to fill gaps, are given for one table only."""
        self._answers = {}
        self.fill.setChecked(False)
        for chooser in self.questions.values():
            self._form.setRowVisible(chooser, False)

    def _offer_sheets(self, book: Cells | SheetError) -> None:
        self.sheets.offer({name: name for name in book.sheets}, book.sheet)
        self._form.setRowVisible(self.sheets, len(book.sheets) > 1)

    def _answered(self, key: str) -> None:
        for later in _QUESTIONS[_QUESTIONS.index(key) + 1 :]:
            self._answers.pop(later, None)
            self._form.setRowVisible(self.questions[later], False)
        self._answers[key], cells = self.questions[key].currentData(), self._cells
        self._read(lambda: cells)

    def _read(self, cells: Callable[[], Cells]) -> None:
        self.work(partial(_reading, cells, dict(self._answers)), self._loaded, self._unread)

    def _unread(self, refusal: InputError) -> None:
        self._offer_sheets(refusal if isinstance(refusal, SheetError) else Cells(()))
        self._refuse(refusal)

    def _loaded(self, found: tuple[Cells, DatedTable | InputError]) -> None:
        self._cells, table = found
        self._offer_sheets(self._cells)
        if isinstance(table, InputError):
            self._refuse(table)
            return
        self._as_read = table
        self.columns.show_columns(table, self.document.project, self._start)
        self.columns.chain(self.questions[_QUESTIONS[-1]], self.preview)
        self._show()

    def _refuse(self, refusal: InputError) -> None:
        self.source.setText(self._name)
        self.refuse(refusal)
        if isinstance(refusal, QuestionError):
            chooser = self.questions[refusal.key]
            chooser.offer(refusal.answers, None)
            self._form.labelForField(chooser).setProperty("text", refusal.label)
            self._form.setRowVisible(chooser, True)
            chooser.setAccessibleName(refusal.label)
            chooser.setFocus()

    @property
    def _name(self) -> str:
        return self.paths[0].name if self.paths else "Pasted text"

    def _show(self) -> None:
        read, at = self._as_read, self.preview.currentIndex().column()
        assert read is not None
        self.table = table = read.filled() if self.fill.isChecked() else read
        self.model.show_table(table)
        span = counted(len(table.periods), "month" if table.monthly else "day")
        self.source.setText(f"{self._name}: {span}, {table.periods[0]} to {table.periods[-1]}")
        self.fill.setVisible(read.fillable)
        self.preview.resizeColumnsToContents()
        sent = [to.column for to in self.columns.destinations()] or [0]
        self._column_changed(at if 0 <= at < len(table.columns) else sent[0])

    def _column_changed(self, at: int) -> None:
        self.preview.setCurrentIndex(self.model.index(max(self.preview.currentIndex().row(), 0), at))
        self._draw()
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

    def _check(self) -> None:
        assert self.table is not None
        project, sent = self.document.project, self.columns.destinations()
        warnings = self.timing.offer(project, self.table, sent)
        try:
            check_import(project, self.table, sent)
        except InputError as refusal:
            self.set_ready(False, "\n".join(problem.message for problem in refusal.problems))
            return
        self.set_ready(bool(sent))
        lines = [self._outcome(self.table, sent), *warnings] if sent else ["Choose where each column goes."]
        self.say("\n".join([*lines, *self.table.notes]), "warning" if sent and warnings else "muted")

    def _outcome(self, table: DatedTable, sent: list[Destination]) -> str:
        project = self.document.project
        keys = [(to, to.holder.stored_key(project, to.key)) for to in sent]
        replaced = sum(key in to.holder.record(project).series for to, key in keys)
        filled = sum(len(table.columns[to.column].filled) for to in sent)
        return (
            f"{len(sent)} series will be imported"
            + f", replacing {replaced}" * (replaced > 0)
            + f", with {counted(filled, 'value')} filled in" * (filled > 0)
            + f". Each value is the mean of its {'month' if table.monthly else 'day'}."
            + " BOD is converted by its source's ratio." * any(to.key != key for to, key in keys)
        )

    def carry_out(self) -> None:
        assert self.table is not None
        operation = partial(
            import_series,
            table=self.table,
            destinations=self.columns.destinations(),
            span=self.timing.chosen_span,
            hold=self.timing.hold.isChecked(),
        )
        if refusal := self.document.edit("Import series", operation):
            self.say(str(refusal), "error")
        else:
            self.accept()
