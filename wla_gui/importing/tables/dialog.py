"""The dialog that imports tables. Each choice tries the whole import again, so what it shows is what will happen."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QFormLayout, QLineEdit, QListWidget, QListWidgetItem

from wla_gui.forms.widgets import Chooser, tip
from wla_gui.importing.dialog import ImportDialog
from wla_gui.importing.frame import TABLE_FILES
from wla_gui.importing.tables.export import export_template
from wla_gui.importing.tables.preview import Preview
from wla_gui.inputs.dialog import button
from wla_gui.results.parts import Note, Notes
from wla_gui.theme import icon
from wla_model.files.cells import LIMITS, Cells
from wla_model.files.questions import without_keys
from wla_model.files.tables.reading import Trial, load, try_import
from wla_model.files.tables.sheet import Question, Sheet
from wla_model.project.problems import InputError

if TYPE_CHECKING:
    from wla_gui.shell.main_window import MainWindow

_HINT = (
    "Open CSV files or workbooks of reaches, outfalls, checkpoints, cost curves, observations or series, or a "
    "discharge monitoring report from EPA's ECHO. Several files can be opened at once.\n\n"
    "Each table needs a row of headings, such as Name, River mile and Flow (MGD). You can then choose what each "
    "column holds, and its unit. A row whose name is in the project updates that element.\n\n"
    f"Save template gives a workbook to fill in. A file may have up to {LIMITS} in a sheet."
)


class TablesImport(ImportDialog):
    """`answers` are those that `wla import` takes."""

    filters = (f"Tables ({TABLE_FILES})",)
    several = True

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window, "Import tables", _HINT)
        self.answers: dict[str, str] = {}
        self.trial = Trial((), None)
        self._tables: dict[str, Cells] = {}
        self.template_button = button("Save &template…", "table-edit", self._save_template)
        self.sheets, self.preview, self.notes = QListWidget(), Preview(self.document), Notes(self.document, 8)
        self.questions: dict[str, Chooser | QLineEdit] = {}
        self._form = QFormLayout()
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        self.sheets.setAccessibleName("Sheets and files")
        self.lay_out(self.sheets, self._form, self.preview, self.notes).setSpacing(8)
        self.sheets.setFixedWidth(180)  # It holds only names, and the table needs the room.
        self.top.insertWidget(1, self.template_button)
        self.sheets.currentRowChanged.connect(self._show_sheet)
        self.preview.chosen.connect(self._answered)

    def _save_template(self) -> None:
        export_template(self.main_window, self)

    def load(self, paths: Sequence[Path]) -> None:
        self.answers, self.trial = {}, Trial((), None)
        self.sheets.clear()
        self._read_files()

    def _read_files(self) -> None:
        self.work(partial(load, self.paths, dict(self.answers)), self._loaded, self._refused)

    def _loaded(self, tables: dict[str, Cells]) -> None:
        self._tables = tables
        self.work(partial(try_import, self.project, tables, dict(self.answers)), self._tried, self._refused)

    def _refused(self, refusal: InputError) -> None:
        """After an answer the preview stays, so that the answer can be changed."""
        if self.answers:
            self.set_ready(False, str(refusal))
        else:
            self.refuse(refusal)

    def _answered(self, key: str, answer: str) -> None:
        if not self.trial.sheets:  # its list was opened for the file before
            return
        name = self.trial.sheets[self.sheets.currentRow()].name
        if key == "kind":
            mapping = (f"{name}.column.", f"{name}.unit.")
            self.answers = {old: it for old, it in self.answers.items() if not old.startswith(mapping)}
        self.answers.pop(f"{name}.{key.replace('column.', 'unit.')}", None)
        self.answers[key if key == "mouth" else f"{name}.{key}"] = answer  # All sheets have one mouth.
        if key == "encoding":
            self._read_files()
        else:
            self._loaded(self._tables)

    def _tried(self, trial: Trial) -> None:
        row, self.trial, self.prepared = self.sheets.currentRow(), trial, trial.imported
        self.sheets.clear()
        for sheet in trial.sheets:
            look = ("check-circle", "good") if sheet.read else ("minus-circle-outline", "muted")
            item = QListWidgetItem(icon(*("alert-circle", "error") if sheet.problems else look), sheet.name)
            item.setToolTip(tip(sheet.name))
            self.sheets.addItem(item)
        if row < 0:
            wanted = [trial.failed, *(sheet for sheet in trial.sheets if sheet.read), *trial.sheets]
            row = next((at for first in wanted for at, it in enumerate(trial.sheets) if it is first), -1)
        self.sheets.setCurrentRow(row)
        self.sheets.setVisible(len(trial.sheets) > 1)
        why_not = (
            f"'{trial.failed.name}' cannot be imported yet." if trial.failed else "\n".join(trial.problems)
        )
        self.set_ready(trial.imported is not None, without_keys(why_not))

    def _show_sheet(self, row: int) -> None:
        if not 0 <= row < len(self.trial.sheets):  # as the list is cleared, it passes over its old rows
            return
        sheet = self.trial.sheets[row]
        self._show_questions(sheet)
        self.preview.show_sheet(sheet, sheet.project or self.project)
        read, assumed, left_out = sheet.sentences()
        groups = [("error", "", tuple(sheet.problems))]
        groups += [("good", "", read), ("warning", "Assumed: ", assumed), ("muted", "Left out: ", left_out)]
        self.notes.show_notes(
            Note(kind, title + without_keys(text)) for kind, title, texts in groups for text in texts
        )

    def _show_questions(self, sheet: Sheet) -> None:
        while self._form.rowCount():
            self._form.removeRow(0)
        self.questions = {key: self._entry(question) for key, question in sheet.questions.items()}
        for key, entry in self.questions.items():
            entry.setAccessibleName(sheet.questions[key].label)
            self._form.addRow(sheet.questions[key].label, entry)

    def _entry(self, question: Question) -> Chooser | QLineEdit:
        if not question.options:
            entry = QLineEdit(question.answer or "")
            entry.textEdited.connect(lambda: self.import_button.setEnabled(False))
            entry.editingFinished.connect(partial(self._typed, question.key))
            return entry
        chooser = Chooser()
        chooser.setPlaceholderText("Choose…")
        chooser.setMinimumContentsLength(28)
        chooser.offer(dict(question.options), question.answer)
        chooser.activated.connect(lambda: self._answered(question.key, chooser.currentData()))
        return chooser

    def _typed(self, key: str) -> None:
        if isinstance(entry := self.questions.get(key), QLineEdit) and entry.isModified():
            entry.setModified(False)
            self._answered(key, entry.text().strip())
