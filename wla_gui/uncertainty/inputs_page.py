"""The page on which inputs get their distributions, and a sample becomes scenarios."""

from functools import partial
from itertools import groupby
from operator import itemgetter

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QHeaderView, QMenu, QSpinBox, QWidget

from wla_gui.forms.sheet import SheetView
from wla_gui.forms.widgets import Text
from wla_gui.inputs.dialog import InputDialog, button
from wla_gui.results.parts import column, line, menu_text
from wla_gui.uncertainty.inputs_model import InputsModel
from wla_model.analysis.uncertainty.inputs import NOUNS, input_label, key_label, offered, targets
from wla_model.analysis.uncertainty.sampling import typical, with_typical
from wla_model.analysis.uncertainty.scenarios import left_out, with_sampled_scenarios
from wla_model.project.problems import InputError
from wla_model.project.scenarios import MAX_SCENARIOS
from wla_model.project.studies import ScenarioStudy
from wla_model.project.uncertainty import TABLES, Holder
from wla_model.project.wording import counted, listed

_ASSUMED = "The widths are assumed, not measured: replace them with your own where you can."
_EMPTY = "Nothing is uncertain yet. Add inputs one by one, or start from the typical distributions."
_WIDTHS = "Widths are shares of the river's own values, or degrees of temperature. Double-click a cell to change it."


class InputsPage(QWidget):
    """A sheet of the project's uncertain inputs."""

    def __init__(self, dialog: InputDialog) -> None:
        super().__init__()
        self._dialog, self.document = dialog, dialog.document
        self.model, self.sheet = InputsModel(self.document, self), SheetView()
        self._shown: tuple[object, str] = None, ""  # the project and the units, as of the last refresh
        self.sheet.setModel(self.model)
        self.sheet.setAccessibleName("Uncertain inputs")
        self.sheet.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        self.sheet.horizontalHeader().setStretchLastSection(True)
        self.sheet.reported.connect(dialog.report)
        self.sheet.noted.connect(dialog.note)
        self.sheet.keys.add("Delete the rows", "delete-outline", "Ctrl+Del", self._delete)
        self.sheet.selectionModel().currentChanged.connect(self._moved)
        self.sheet.selectionModel().selectionChanged.connect(self._enable)
        self._menu = QMenu(self)
        self._menu.aboutToShow.connect(self._offer)
        self.add_button = button("&Add", "plus", lambda: None, "Make another input uncertain.")
        self.add_button.setMenu(self._menu)
        self.typical_button = button("&Typical distributions", "auto-fix", self._add_typical, _ASSUMED)
        self.delete_button = button("&Delete", "delete-outline", self._delete, "Delete the selected rows.")
        self.hint, self.scope = Text(colour="muted", elide=True), Text(colour="muted")
        self.count = QSpinBox(minimum=2, maximum=MAX_SCENARIOS, value=20, suffix=" scenarios")
        self.count.setAccessibleName("Number of scenarios")
        text = "Replace the river's scenarios with a sample, for a robust study. Undo brings them back."
        self.scenarios_button = button("&Make scenarios", "weather-partly-rainy", self._make_scenarios, text)
        top = line(self.add_button, self.typical_button, self.delete_button, self.hint)
        foot = line(self.count, self.scenarios_button, self.scope)
        top.insertSpacing(3, 8)
        foot.insertSpacing(2, 8)
        column(self, top, self.sheet, foot, margin=6).setStretch(1, 1)

    def refresh(self) -> None:
        """Show the project as it is now."""
        if self._shown[0] is self.document.project and self._shown[1] == self.document.system:
            return
        self._shown = self.document.project, self.document.system
        self.model.refresh()
        letter = self.fontMetrics().averageCharWidth()
        for number, letters in enumerate((22, 22, 12, 16, 21, 12, 12)):
            wanted = max(letters * letter, min(self.sheet.sizeHintForColumn(number) + 10, 36 * letter))
            self.sheet.setColumnWidth(number, wanted)
        self.hint.setText(_WIDTHS if self.model.rows else _EMPTY)
        self._enable()
        try:
            lost = left_out(self.document.project)
        except InputError:
            lost = []
        text = "A sample can become the scenarios of a robust study."
        self.scope.setText(f"{text} They leave out: {listed(lost)}." if lost else text)
        self.scenarios_button.setEnabled(bool(self.model.rows))

    def _enable(self) -> None:
        self.delete_button.setEnabled(self.sheet.selectionModel().hasSelection())

    def _moved(self, current: QModelIndex) -> None:
        if current.isValid():
            self.model.offer_elements(current.row())

    def _offer(self) -> None:
        project = self.document.project
        self._menu.clear()
        for of, pairs in groupby(offered(project), itemgetter(0)):
            title = "Temperature and rates" if of == "reaches" else NOUNS[of].capitalize()
            menu = self._menu.addMenu(title)
            for _, key in pairs:
                menu.addAction(menu_text(key_label(project, key)), partial(self._add, of, key))
        if self._menu.isEmpty():
            self._menu.addAction("Draw a river first").setEnabled(False)

    def _add(self, of: Holder, key: str) -> None:
        """It is for all elements. If they have theirs, it is for one that has none, a selected one first."""
        project, rows = self.document.project, self.model.rows
        taken = {item.element for item in rows if (item.of, item.key) == (of, key)}
        known = targets(project, of, key)
        picked = [ref.id for ref in self.document.selection if ref.kind == TABLES[of] and ref.id in known]
        if not (free := [name for name in (None, *picked, *known) if name not in taken]):
            self._dialog.report(f"Each of the {NOUNS[of]} has this input already.")
            return
        new = typical(of, key).changed(element=free[0])
        try:
            self.model.store(f"Add {input_label(project, new)}", [*rows, new])
        except InputError as refusal:
            self._dialog.report(str(refusal))
            return
        self._dialog.note(_ASSUMED)
        self.sheet.setCurrentIndex(self.model.index(len(rows), 1))
        self.sheet.setFocus()

    def _add_typical(self) -> None:
        before = len(self.model.rows)
        if refusal := self.document.edit("Add typical distributions", with_typical):
            self._dialog.report(str(refusal))
        elif added := len(self.model.rows) - before:
            self._dialog.note(f"Added {counted(added, 'input')}. {_ASSUMED}")
        else:
            self._dialog.note("The river has no main input without a distribution.")

    def _delete(self) -> None:
        gone = set(self.sheet.selected_block()[0])
        kept = [item for row, item in enumerate(self.model.rows) if row not in gone]
        self.model.store(f"Delete {counted(len(gone), 'uncertain input')}", kept)

    def _make_scenarios(self) -> None:
        count, before = self.count.value(), len(self.document.project.scenarios)
        operation = partial(with_sampled_scenarios, count=count)
        if refusal := self.document.edit(f"Sample {count:,} scenarios", operation):
            self._dialog.report(str(refusal))
            return
        study = next(item for item in self.document.project.studies if isinstance(item, ScenarioStudy))
        replaced = f", in the place of the {before:,} before" * bool(before)
        self._dialog.note(f"Made {count:,} scenarios{replaced}. Run the study '{study.id}' to use them.")
