"""A sheet of records, under the buttons that add, duplicate and delete its rows."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt
from PySide6.QtGui import QAction, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from wla_gui.forms.sheet import SheetView
from wla_gui.inputs.dialog import InputDialog
from wla_gui.inputs.records_model import RecordsModel
from wla_model.project.problems import InputError

_FLAG = QItemSelectionModel.SelectionFlag
_LETTERS = (11, 18, 30)  # the least in a column of numbers and in the names, and the most in any


class RecordsSheet(SheetView):
    """`hint` stands in it while it has no rows."""

    def __init__(self, records: RecordsModel, name: str, hint: str) -> None:
        super().__init__()
        self.records, self.hint = records, hint
        self._widths: dict[str, int] = {}
        self.setModel(records)
        self.setAccessibleName(name)
        add = self.keys.add
        self.append_action = add("Paste as new rows", "table-row-plus-after", "Ctrl+Shift+V", self._append)
        self.add_action = add("Add", "plus", "Ins", partial(self._change, records.add))
        self.duplicate_action = add(
            "Duplicate", "content-duplicate", "Ctrl+Shift+D", partial(self._of_selected, records.duplicate)
        )
        self.delete_action = add(
            "Delete", "delete-outline", "Ctrl+Del", partial(self._of_selected, records.delete)
        )
        records.refreshed.connect(self._refreshed)
        self.selectionModel().selectionChanged.connect(self._enable)
        self.horizontalScrollBar().valueChanged.connect(self._name_rows)

    def _append(self) -> None:
        before = self.records.rowCount()
        self.clearSelection()
        self.paste()
        self.pick(range(before, self.records.rowCount()))

    def _of_selected(self, change: Callable[[Sequence[int]], list[int]]) -> None:
        if rows := self.selected_block()[0]:
            self._change(partial(change, rows))

    def _change(self, change: Callable[[], list[int]]) -> None:
        try:
            rows = change()
        except InputError as refusal:
            self.reported.emit(str(refusal))
        else:
            self.reported.emit("")
            self.pick(rows)

    def pick(self, rows: Sequence[int]) -> None:
        """Select the names of a run of rows, and take the keyboard."""
        self.setFocus()
        if rows:
            first, last = self.records.index(rows[0], 0), self.records.index(rows[-1], 0)
            self.setCurrentIndex(first)
            self.selectionModel().select(QItemSelection(first, last), _FLAG.ClearAndSelect)
            self.scrollTo(first)

    def _enable(self) -> None:
        for action in (self.duplicate_action, self.delete_action, self.fill_action):
            action.setEnabled(self.selectionModel().hasSelection())

    def _refreshed(self) -> None:
        """Fit each column that is new, or that its cells have outgrown."""
        least, name, most = (letters * self.fontMetrics().averageCharWidth() for letters in _LETTERS)
        widths = {}
        for number, column in enumerate(self.records.columns):
            key, cells = self.records.heading(column), min(self.sizeHintForColumn(number) + 10, most)
            wanted = max(self.horizontalHeader().sectionSizeHint(number), cells, least if number else name)
            widths[key] = max(wanted, self._widths.get(key, 0))
            if widths[key] != self._widths.get(key):
                self.setColumnWidth(number, widths[key])
        self._widths = widths
        self._enable()
        self.viewport().update()

    def _name_rows(self, scrolled: int) -> None:
        wanted = scrolled > self.columnWidth(0) // 2
        if self.records.rows and wanted != self.records.names_in_margin:
            self.records.names_in_margin = wanted
            self.records.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(self.records.rows) - 1)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.records.rows:
            with QPainter(self.viewport()) as painter:
                painter.setPen(self.palette().placeholderText().color())
                centred = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect().adjusted(40, 4, -40, -4), centred, self.hint)


class SheetPane(QWidget):
    """A sheet that reports to its dialog. More buttons go at the end of `bar`, and more lines in `column`."""

    def __init__(self, dialog: InputDialog, records: RecordsModel, name: str, hint: str) -> None:
        super().__init__()
        records.setParent(self)
        self.bar, self.column = QHBoxLayout(), QVBoxLayout(self)
        self.sheet = sheet = RecordsSheet(records, name, hint)
        self.buttons: dict[str, QToolButton] = {}
        for action in (sheet.add_action, sheet.duplicate_action, sheet.delete_action):
            self._button(action).setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.bar.addSpacing(12)
        giving = sheet.copy_all_action, sheet.save_action
        for action in (*giving, sheet.paste_action, sheet.append_action, sheet.fill_action):
            self._button(action)
        self.bar.addStretch()
        self.bar.setSpacing(2)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.addLayout(self.bar)
        self.column.addWidget(sheet, 1)
        sheet.reported.connect(dialog.report)
        sheet.noted.connect(dialog.note)

    def _button(self, action: QAction) -> QToolButton:
        made = self.buttons[action.text()] = QToolButton(autoRaise=True)
        made.setDefaultAction(action)
        made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.bar.addWidget(made)
        return made
