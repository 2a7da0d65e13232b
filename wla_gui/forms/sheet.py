"""A table that behaves like a spreadsheet."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QItemSelectionModel, QModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from wla_gui.forms.cells import Cell
from wla_gui.forms.clipboard import Block, to_text
from wla_gui.forms.keys import OwnKeys
from wla_gui.forms.sheet_model import Index, Role, SheetModel
from wla_gui.forms.slots import options
from wla_gui.forms.widgets import Typing, drop_down
from wla_gui.plots.export import save_table
from wla_model.files.sheets import protect
from wla_model.project.problems import InputError

_NUMBER = re.compile(r"[-+]?[0-9]+([.,][0-9]+)?(e[-+]?[0-9]+)?( ?%)?")


class _Delegate(QStyledItemDelegate):
    """Edits a cell as text, with a list where its column has one."""

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model = index.model()
        if not isinstance(model, SheetModel):
            return super().createEditor(parent, option, index)
        editor = QLineEdit(parent)
        editor.setAlignment(index.data(Role.TextAlignmentRole) or Qt.AlignmentFlag.AlignLeft)
        Typing(editor, partial(self._finish, editor)).start()
        if texts := options(model.document, model.columns[index.column()].slot.spec):
            completer = drop_down(editor, lambda: texts)
            editor.setMinimumWidth(editor.fontMetrics().averageCharWidth() * 18)
            later = partial(QTimer.singleShot, 0, editor, partial(self._finish, editor))
            completer.activated.connect(lambda _: later())
            # While the list is open, Enter goes from it straight to the editor and past the delegate.
            editor.returnPressed.connect(lambda: QApplication.activePopupWidget() and later())
        return editor

    def _finish(self, editor: QLineEdit) -> None:
        if editor.isVisible():
            self.commitData.emit(editor)
            self.closeEditor.emit(editor)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """New results refresh every cell, which must leave the typing and its selection alone."""
        if not isinstance(editor, QLineEdit):
            super().setEditorData(editor, index)
        elif not editor.isModified() and editor.text() != (text := str(index.data(Role.EditRole) or "")):
            editor.setText(text)
            editor.selectAll()


class SheetView(QTableView):
    """Copies blocks from any model. With an editable `SheetModel` it also pastes, fills down and clears."""

    reported = Signal(str)  # why the last change was refused; empty if it was made
    noted = Signal(str)  # what a paste that was made left out

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setItemDelegate(_Delegate(self))
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setResizeContentsPrecision(30)
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.keys = OwnKeys(self)
        add = self.keys.add
        self.copy_action = add("Copy", "content-copy", "Ctrl+C", self.copy)
        self.copy_all_action = add(
            "Copy with headings", "content-copy", "Ctrl+Shift+C", partial(self.copy, headings=True)
        )
        self.save_action = add("Save as CSV…", "file-delimited-outline", "Ctrl+Shift+E", self.save)
        self.paste_action = add("Paste", "content-paste", "Ctrl+V", self.paste)
        self.fill_action = add("Fill down", "arrow-collapse-down", "Ctrl+D", self.fill_down)
        self.clear_action = add("Clear cells", "eraser", "Del", self.clear_cells)

    def setModel(self, model: QAbstractItemModel | None) -> None:
        if isinstance(old := self.model(), SheetModel):
            old.refused.disconnect(self._refused)
        super().setModel(model)
        if isinstance(model, SheetModel):
            model.refused.connect(self._refused)
        if model is not None:
            # A header that follows the selection asks every selected cell about itself at each repaint.
            self.horizontalHeader().setSelectionModel(QItemSelectionModel(model, self))
        for action in (self.paste_action, self.fill_action, self.clear_action):
            action.setVisible(isinstance(model, SheetModel) and model.editable)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.state() != self.State.EditingState:
            if self.currentIndex().flags() & Qt.ItemFlag.ItemIsEditable:
                self.edit(self.currentIndex())
            else:
                self.activated.emit(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def commitData(self, editor: QWidget) -> None:
        if not editor.property("closed"):  # Enter in an open list asks twice.
            self.reported.emit("")
            super().commitData(editor)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        if editor.property("closed"):
            return
        editor.setProperty("closed", True)
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.RevertModelCache:
            self.reported.emit("")
        elif hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache and self.after_entry().isValid():
            self.setCurrentIndex(self.after_entry())

    def after_entry(self) -> QModelIndex:
        """Where Enter leads from a cell that was typed in."""
        return self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)

    def _refused(self, index: Any, text: str, reason: str) -> None:
        self.reported.emit(reason)
        QTimer.singleShot(0, self, partial(self._retype, index, text))

    def _retype(self, index: Any, text: str) -> None:
        """Give a refused entry back to be mended, unless the user has left the table."""
        if not index.isValid() or not self.isAncestorOf(QApplication.focusWidget() or self.window()):
            return
        cell: QModelIndex = self.model().index(index.row(), index.column())
        if isinstance(editor := self.indexWidget(self.currentIndex()), QLineEdit):
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)
        self.setCurrentIndex(cell)
        self.edit(cell)
        if isinstance(editor := self.indexWidget(cell), QLineEdit):
            editor.setText(text)
            editor.setModified(True)

    def selected_block(self) -> tuple[list[int], list[int]]:
        """The rows and the columns that have a selected cell."""
        rows: set[int] = set()
        columns: set[int] = set()
        selection = self.selectionModel().selection()
        for span in map(selection.at, range(selection.count())):
            rows.update(range(span.top(), span.bottom() + 1))
            columns.update(range(span.left(), span.right() + 1))
        return sorted(rows), sorted(column for column in columns if not self.isColumnHidden(column))

    def _selected_cells(self) -> list[tuple[int, int]]:
        selection = self.selectionModel().selection()
        spans = map(selection.at, range(selection.count()))
        return sorted(
            {
                (r, c)
                for s in spans
                for r in range(s.top(), s.bottom() + 1)
                for c in range(s.left(), s.right() + 1)
            }
        )

    def cells(self, rows: Sequence[int] = (), columns: Sequence[int] = ()) -> Block:
        """The headings and a block under them, or else the whole table, as a spreadsheet should get them."""
        model = self.model()
        rows, columns = rows or range(model.rowCount()), columns or range(model.columnCount())
        if isinstance(model, SheetModel):
            titles = [model.heading(model.columns[column]) for column in columns]
            block = [[model.copied(row, model.columns[column]) for column in columns] for row in rows]
        else:
            titles = [str(model.headerData(c, Qt.Orientation.Horizontal)).replace("\n", " ") for c in columns]
            block = [[_plain(model.index(row, column).data()) for column in columns] for row in rows]
        return [list(map(protect, titles)), *block]

    def copy(self, *, headings: bool = False) -> None:
        """Put the selected block on the clipboard, or the whole table if no block is selected."""
        rows, columns = self.selected_block()
        cells = self.cells() if headings and len(rows) == len(columns) == 1 else self.cells(rows, columns)
        QApplication.clipboard().setText(to_text(cells if headings else cells[1:]))

    def save(self) -> None:
        """Ask for a file, and write the whole table to it, without the empty row that is there to type in."""
        model = self.model()
        document = model.document if isinstance(model, SheetModel) else None
        save_table(self, document, self.accessibleName(), [row for row in self.cells() if any(row)])

    def _write(self, label: str, cells: Callable[[SheetModel], list[Cell]]) -> bool:
        model = self.model()
        if not isinstance(model, SheetModel):
            return False
        QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            model.write(label, cells(model))
        except InputError as refusal:
            self.reported.emit(f"{refusal} Nothing was changed.")
            return False
        else:
            self.reported.emit("")
            return True
        finally:
            QApplication.restoreOverrideCursor()

    def paste(self) -> None:
        """Paste from the selection's corner, or else as new rows. One cell fills the selection."""
        model, text = self.model(), QApplication.clipboard().text()
        if self._write("Paste", partial(self._pasted, text)) and isinstance(model, SheetModel):
            self.noted.emit(model.left_out(model.block_of(text)))

    def _pasted(self, text: str, model: SheetModel) -> list[Cell]:
        selected, block = self._selected_cells(), model.block_of(text)
        if selected and [len(row) for row in block] == [1]:
            return [Cell(row, model.columns[column], block[0][0]) for row, column in selected]
        top, left = selected[0] if selected else (model.rowCount(), 0)
        cells, rows = model.cells_of(block, top, left), self.selected_block()[0]
        if len(rows) == len(block) and [cell.line for cell in cells[:1]] == [1]:
            # Rows that were picked one by one take the lines in turn, as they gave them.
            columns = [model.columns[column] for column in self.selected_block()[1]]
            if all(len(line) == len(columns) for line in block):
                return [
                    Cell(row, column, text, number)
                    for number, (row, line) in enumerate(zip(rows, block, strict=True), 1)
                    for column, text in zip(columns, line, strict=True)
                ]
        return cells

    def fill_down(self) -> None:
        """Give the selected cells the value of the top one in their column; in one row, of the cell above."""
        self._write("Fill down", self._filled)

    def _filled(self, model: SheetModel) -> list[Cell]:
        selected = self._selected_cells()
        above = int(len({row for row, _ in selected}) == 1)
        tops = {column: max(row - above, 0) for row, column in reversed(selected)}
        cells = {}
        for number, row in tops.items():
            column = model.columns[number]
            cells[number] = Cell(row, column, model.exact(row, column), stored=model.value(row, column))
        return [cells[number]._replace(row=row) for row, number in selected if row != tops[number]]

    def clear_cells(self) -> None:
        """Empty the selected cells."""
        self._write(
            "Clear cells", lambda model: [Cell(r, model.columns[c], "") for r, c in self._selected_cells()]
        )


def _plain(value: object) -> str:
    text = "" if value is None else str(value)
    return text if _NUMBER.fullmatch(text) else protect(text)
