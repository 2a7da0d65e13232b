"""A spreadsheet of each kind of element."""

from functools import partial

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QToolButton, QVBoxLayout, QWidget

from wla_gui.document import Document
from wla_gui.forms.sheet import SheetView
from wla_gui.forms.widgets import Chooser, SearchBox, Text, WhenShown, chain_tabs, tip, tool_button
from wla_gui.live import LiveResults
from wla_gui.panels.kinds import KINDS, add_substance, remove, reveal
from wla_gui.panels.runs import runs
from wla_gui.panels.table_model import ElementModel
from wla_model.project.model import PLACED_KINDS
from wla_model.project.operations.placing import place
from wla_model.project.problems import NOUNS, Ref
from wla_model.project.wording import counted

_FLAG = QItemSelectionModel.SelectionFlag
_WIDEST = 26  # letters in a column, until the user widens it


class ElementSheet(SheetView):
    """The table of one kind of element. Its selected rows are the document's selection."""

    def __init__(self, document: Document, live: LiveResults, kind: str) -> None:
        super().__init__()
        self.document, self.kind = document, kind
        self._following = False  # the view is being brought into step, so its selection is not the user's
        self._sized: set[str] = set()
        self.elements = ElementModel(document, live, kind, self)
        self.setModel(self.elements)
        self.setAccessibleName(kind.capitalize())
        header = self.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.sectionPressed.disconnect()  # A click sorts; selecting a column would select every element.
        header.sortIndicatorChanged.connect(self._sort)
        add = self.keys.add
        add("Select column", "table-column", "Ctrl+Space", self._select_column)
        add("Sort by this column", "sort", "Alt+Up", self._sort_by_current)
        add("Zoom to", "magnify-scan", "Ctrl+Return", lambda: reveal(document, self.selected()))
        self.add_action = add("Add a row", "plus", "Ins", self._add)
        self.delete_action = add("Delete rows", "delete-outline", "Ctrl+Del", self._delete)
        self.add_action.setEnabled(kind in (*PLACED_KINDS, "substances"))
        self.selectionModel().selectionChanged.connect(self._picked)
        self.horizontalScrollBar().valueChanged.connect(self._keep_names_in_sight)
        changes = document.edited, document.selection_changed, document.units_changed, live.changed
        self._update = WhenShown(self, self._refresh, *changes)
        document.replaced.connect(self._replaced)

    def selected(self) -> list[Ref]:
        """The elements that have a selected cell."""
        return [Ref(self.kind, self.elements.names[row]) for row in self.selected_block()[0]]

    def show_only(self, text: str, *, all_columns: bool) -> None:
        """Filter the rows, and show the columns in use or all of them."""
        self.elements.all_columns = all_columns
        self._refresh(text)

    def _replaced(self) -> None:
        self.elements.forget()
        self._sized.clear()
        self._update.request()

    def _refresh(self, text: str | None = None) -> None:
        model, was_following, self._following = self.elements, self._following, True
        model.refresh()
        if text is not None:
            model.set_filter(text)
        self._following = was_following
        self._size_columns()
        self._follow_selection()

    def _size_columns(self) -> None:
        model, header = self.elements, self.horizontalHeader()
        widest, sorted_at = _WIDEST * self.fontMetrics().averageCharWidth(), -1
        headings = [f"{model.heading(column)}{bool(model.names)}" for column in model.columns]
        for number, column in enumerate(model.columns):
            if headings[number] not in self._sized:
                wanted = min(self.sizeHintForColumn(number) + 12, widest)
                self.setColumnWidth(number, max(header.sectionSizeHint(number) - 12, wanted))
            if model.sorted_by and model.sorted_by[0] == column.title:
                sorted_at = number
        self._sized = set(headings)
        if header.sortIndicatorSection() != sorted_at:
            header.setSortIndicator(sorted_at, header.sortIndicatorOrder())

    def _sort(self, column: int, order: Qt.SortOrder) -> None:
        current, scrolled = self.currentIndex(), self.horizontalScrollBar().value()
        name = self.elements.names[current.row()] if current.isValid() else None
        self._following = True
        self.elements.sort(column, order)
        if name in self.elements.names:
            cell = self.elements.index(self.elements.names.index(name), current.column())
            self.selectionModel().setCurrentIndex(cell, _FLAG.ClearAndSelect)
        self._following = False
        self._follow_selection()
        self.scrollToTop()
        self.horizontalScrollBar().setValue(scrolled)

    def _sort_by_current(self) -> None:
        """Ascending, descending, and then as the project has them, like clicks on the heading."""
        header, column, order = self.horizontalHeader(), self.currentIndex().column(), Qt.SortOrder
        if header.sortIndicatorSection() != column:
            header.setSortIndicator(column, order.AscendingOrder)
        else:
            ascending = header.sortIndicatorOrder() == order.AscendingOrder
            header.setSortIndicator(column if ascending else -1, order.DescendingOrder)

    def _select_column(self) -> None:
        self.selectionModel().select(self.currentIndex(), _FLAG.ClearAndSelect | _FLAG.Columns)

    def _keep_names_in_sight(self, scrolled: int) -> None:
        model = self.elements
        if model.names and model.names_in_margin != (scrolled > self.columnWidth(0) // 2):
            model.names_in_margin = not model.names_in_margin
            in_sight = self.viewport().rect().contains(self.visualRect(self.currentIndex()))
            model.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(model.names) - 1)
            if in_sight and model.names_in_margin and self.currentIndex().column() > 1:  # or it is pushed out
                QTimer.singleShot(0, self, lambda: self.scrollTo(self.currentIndex()))

    def _picked(self) -> None:
        if not self._following:
            self._following = True
            self.document.select(self.selected())
            self._following = False
        self.delete_action.setEnabled(self.selectionModel().hasSelection())

    def _follow_selection(self) -> None:
        model, names = self.elements, {ref.id for ref in self.document.selection if ref.kind == self.kind}
        rows = [row for row, name in enumerate(model.names) if name in names] if names else []
        if not self._following and rows != self.selected_block()[0]:
            selection = QItemSelection()
            for run in runs(rows):
                selection.select(model.index(run[0], 0), model.index(run[-1], len(model.columns) - 1))
            self._following = True
            self.selectionModel().select(selection, _FLAG.ClearAndSelect)
            if rows:
                cell = model.index(rows[0], max(self.currentIndex().column(), 0))
                self.selectionModel().setCurrentIndex(cell, _FLAG.NoUpdate)
            self._following = False
        self.delete_action.setEnabled(self.selectionModel().hasSelection())

    def _add(self) -> None:
        """A new element stands halfway along the selected reach, or the selected element's, or the first."""
        document, project = self.document, self.document.project
        near = [
            ref.id if ref.kind == "reaches" else getattr(project.get(ref), "reach", "")
            for ref in document.selection
        ]
        if self.kind == "substances":
            document.select([add_substance(document)])
        elif reach := next((name for name in (*near, *project.reaches.ids) if name), None):
            after = place(project, self.kind, reach, 0.5)
            new = Ref(self.kind, list(after.table(self.kind).ids)[-1])
            document.edit(f"Add {new.id}", lambda _: after, [new])
        else:
            self.reported.emit("Draw a reach first, for it to stand on.")
        self.setFocus()

    def _delete(self) -> None:
        remove(self.document, self.selected())


class ElementTables(QWidget):
    """Picks the kind of element, filters its table, and says why a change was refused."""

    def __init__(self, document: Document, live: LiveResults) -> None:
        super().__init__()
        self.document = document
        self.sheets = {kind: ElementSheet(document, live, kind) for kind in KINDS}
        self.chooser, self._pages = Chooser(), QStackedWidget()
        self.chooser.setAccessibleName("Kind of element")
        self.chooser.setMinimumContentsLength(13)
        self.filter = SearchBox("Filter", self._pages)
        self.filter.setToolTip(tip("Words that a row holds, or a test of a column such as: Flow > 0.5"))
        self.all_columns = tool_button("view-column-outline", "Show unused columns too", self._narrow)
        self.all_columns.setCheckable(True)
        self.message = Text(colour="muted")
        self.buttons = [QToolButton(autoRaise=True) for _ in range(6)]
        for sheet in self.sheets.values():
            self._pages.addWidget(sheet)
            sheet.reported.connect(self._report)
            sheet.noted.connect(partial(self._report, colour="warning"))
            sheet.add_action.triggered.connect(self.filter.clear)
        self._lay_out()
        self._update = WhenShown(self, self._refresh, document.edited)
        self.chooser.activated.connect(lambda: self.show_kind(self.chooser.currentData()))
        self.filter.textChanged.connect(self._narrow)
        document.selection_changed.connect(self._follow_selection)
        document.replaced.connect(partial(self.show_kind, "outfalls"))
        self.show_kind("outfalls")

    def _lay_out(self) -> None:
        top, layout = QHBoxLayout(), QVBoxLayout(self)
        top.setSpacing(2)
        for widget in (self.chooser, self.filter, *self.buttons, self.all_columns):
            top.addWidget(widget, int(widget is self.filter))
        layout.setContentsMargins(4, 4, 4, 0)
        layout.setSpacing(4)
        layout.addLayout(top)
        layout.addWidget(self._pages, 1)
        layout.addWidget(self.message)
        chain_tabs([self.chooser, self.filter, *self.buttons, self.all_columns, *self.sheets.values()])

    @property
    def sheet(self) -> ElementSheet:
        """The table in front."""
        sheet = self._pages.currentWidget()
        assert isinstance(sheet, ElementSheet)
        return sheet

    def show_kind(self, kind: str) -> None:
        """Bring the table of a kind to the front, unfiltered."""
        self.filter.clear()
        sheet = self.sheets[kind]
        sheet.elements.all_columns = self.all_columns.isChecked()
        self._pages.setCurrentWidget(sheet)
        self._pages.setFocusProxy(sheet)
        self.setFocusProxy(sheet)
        actions: list[QAction] = [
            sheet.copy_all_action,
            sheet.save_action,
            sheet.paste_action,
            sheet.fill_action,
        ]
        for button, action in zip(
            self.buttons, (*actions, sheet.add_action, sheet.delete_action), strict=True
        ):
            if old := button.defaultAction():
                button.removeAction(old)
            button.setDefaultAction(action)
        if self.isVisible():
            self._narrow()
        self._update.request()

    def _follow_selection(self) -> None:
        kinds = [ref.kind for ref in self.document.selection if ref.kind in KINDS]
        if kinds and self.sheet.kind not in kinds:
            self.show_kind(kinds[0])

    def _narrow(self) -> None:
        self.sheet.show_only(self.filter.text(), all_columns=self.all_columns.isChecked())
        self._report("")

    def _refresh(self) -> None:
        table = self.document.project.table
        self.chooser.offer(
            {kind: f"{kind.capitalize()} ({len(table(kind)):,})" for kind in KINDS}, self.sheet.kind
        )
        self._report("")

    def _report(self, refusal: str, colour: str = "error") -> None:
        kind = self.sheet.kind
        total, note = len(self.document.project.table(kind)), ""
        if not total:
            note = f"No {kind} yet. {'Add a row' if self.sheet.add_action.isEnabled() else 'Draw the river'}"
            note += ", or paste rows under their headings."
        elif self.filter.text().strip():
            note = f"{self.sheet.elements.rowCount():,} of {counted(total, NOUNS[kind])}"
        self.message.setText(refusal or note)
        self.message.set_colour(colour if refusal else "muted")
        self.message.setVisible(bool(refusal or note))
