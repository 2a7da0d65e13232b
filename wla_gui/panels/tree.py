"""The list of elements by kind, which is searched, and shares the selection."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import (
    QAbstractItemModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QSortFilterProxyModel,
    Qt,
    QTimer,
)
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QLineEdit, QStyledItemDelegate, QTreeView, QVBoxLayout, QWidget

from wla_gui.document import Document
from wla_gui.forms.keys import OwnKeys
from wla_gui.forms.outline import Item
from wla_gui.forms.rows import store
from wla_gui.forms.sheet_model import Index, Role
from wla_gui.forms.slots import Slot
from wla_gui.forms.widgets import SearchBox, Text, tip
from wla_gui.live import LiveResults
from wla_gui.panels.kinds import KINDS, MARKS, RIVER_GLYPH, remove, reveal
from wla_gui.panels.runs import runs, steps
from wla_gui.theme import icon
from wla_gui.wording import worded
from wla_model.project.edits import Edit
from wla_model.project.fields import describe
from wla_model.project.problems import Problem, Ref
from wla_model.project.table import Element

_NAME = Role.UserRole  # of an element; the river and the headings have none, so a search passes over them
_KIND = Role.UserRole + 1  # of a heading
_MANY = 40  # A longer list starts folded, so that the kinds under it are in sight.
_PLAIN = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable


def _ref(index: Index) -> Ref | None:
    return Ref(index.parent().data(_KIND), index.data(_NAME)) if index.parent().isValid() else None


class TreeModel(QStandardItemModel):
    """The river, and its elements under a heading for each kind. An edit changes only the rows it must."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.river = QStandardItem(icon(RIVER_GLYPH), "River settings")
        self.river.setFlags(_PLAIN)
        self.appendRow(self.river)
        self.headings = {kind: QStandardItem() for kind in KINDS}
        self._icons = {kind: icon(glyph, "muted") for kind, (_, glyph) in KINDS.items()}
        self._icons |= {severity: icon(glyph, severity) for severity, glyph in MARKS.items()}
        self._rows: dict[str, dict[str, int]] = {kind: {} for kind in KINDS}
        self._marks: dict[Ref, list[Problem]] = {}
        font = parent.font()
        font.setBold(True)
        for kind, heading in self.headings.items():
            heading.setFlags(Qt.ItemFlag.ItemIsEnabled)
            heading.setData(kind, _KIND)
            heading.setFont(font)
            self.appendRow(heading)

    def item_of(self, ref: Ref) -> QStandardItem | None:
        """The row of an element."""
        row = self._rows.get(ref.kind, {}).get(ref.id)
        return None if row is None else self.headings[ref.kind].child(row)

    def show_names(self, kind: str, names: list[str]) -> None:
        """Have a heading hold these elements."""
        heading, change = self.headings[kind], steps(list(self._rows[kind]), names)
        self._rows[kind] = {name: row for row, name in enumerate(names)}
        for run in change.remove:
            heading.removeRows(run.start, len(run))
        for run in change.insert:
            heading.insertRows(run.start, [self._new_item(Ref(kind, names[row])) for row in run])
        heading.setText(f"{kind.capitalize()} ({len(names):,})")

    def _new_item(self, ref: Ref) -> QStandardItem:
        item = QStandardItem(self._icons[ref.kind], ref.id)
        item.setData(ref.id, _NAME)
        if ref in self._marks:
            self._mark(item, ref)
        return item

    def _mark(self, item: QStandardItem, ref: Ref) -> None:
        problems = self._marks.get(ref, [])
        item.setIcon(self._icons[min((problem.severity for problem in problems), default=ref.kind)])
        item.setToolTip(tip(*(problem.message for problem in problems[:5])))
        item.setAccessibleDescription(problems[0].message if problems else "")

    def show_problems(self, problems: Iterable[Problem]) -> None:
        """Mark the elements that have these problems, and their headings."""
        before, self._marks = self._marks, {}
        worst: dict[str, str] = {}
        for problem in problems:
            if ref := problem.ref:
                self._marks.setdefault(ref, []).append(problem)
                worst[ref.kind] = min(worst.get(ref.kind, problem.severity), problem.severity)
        for ref in before.keys() | self._marks.keys():
            if before.get(ref) != self._marks.get(ref) and (item := self.item_of(ref)):
                self._mark(item, ref)
        for kind, heading in self.headings.items():
            if kind in worst or heading.data(Role.DecorationRole) is not None:
                heading.setData(self._icons[worst[kind]] if kind in worst else None, Role.DecorationRole)


class _Renamer(QStyledItemDelegate):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QLineEdit) and (ref := _ref(index)):
            item, text = Item("text", Slot(("id",), describe(Element)["id"]), [ref], 0), editor.text()
            # Later, since a new name replaces the row whose editor is still closing.
            QTimer.singleShot(0, self, partial(store, self._document, item, text.strip))


class ElementTree(QWidget):
    """A search box over the tree of elements."""

    def __init__(self, document: Document, live: LiveResults) -> None:
        super().__init__()
        self.document, self._live = document, live
        self._following = False  # the view is being brought into step, so its selection is not the user's
        self.model = TreeModel(self)
        self.filtered = QSortFilterProxyModel(self)
        self.filtered.setSourceModel(self.model)
        self.filtered.setRecursiveFilteringEnabled(True)
        self.filtered.setFilterRole(_NAME)
        self.filtered.setFilterCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.view = self._new_view()
        self.search = SearchBox("Search by name", self.view)
        self.nothing = Text("No element has such a name.", "muted")
        self.nothing.hide()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 0, 4)
        layout.setSpacing(4)
        for widget in (self.search, self.nothing, self.view):
            layout.addWidget(widget)
        QWidget.setTabOrder(self.search, self.view)
        keys = OwnKeys(self.view)
        self.zoom_action = keys.add("Zoom to", "magnify-scan", "Return", self._zoom)
        self.rename_action = keys.add("Rename", "rename-box", "F2", self._rename)
        self.all_action = keys.add("Select all of this kind", "select-all", "Ctrl+A", self._select_kind)
        self.delete_action = keys.add("Delete", "delete-outline", "Del", self._delete)
        self.search.textChanged.connect(self._searched)
        self.search.returnPressed.connect(self._select_found)
        self.view.selectionModel().selectionChanged.connect(self._picked)
        self.view.doubleClicked.connect(self._double_clicked)
        document.edited.connect(self._edited)
        document.replaced.connect(self._replaced)
        document.selection_changed.connect(self._follow_selection)
        live.changed.connect(self._show_problems)
        document.units_changed.connect(self._show_problems)
        self._replaced()

    def _new_view(self) -> QTreeView:
        view = QTreeView()
        view.setAccessibleName("Elements")
        view.setModel(self.filtered)
        view.setHeaderHidden(True)
        view.setUniformRowHeights(True)
        view.setIndentation(14)
        view.setSelectionMode(QTreeView.SelectionMode.ExtendedSelection)
        view.setEditTriggers(QTreeView.EditTrigger.NoEditTriggers)
        view.setItemDelegate(_Renamer(self.document, view))
        return view

    def index_of(self, ref: Ref | None) -> QModelIndex:
        """Where the view shows an element, or the river's settings. It is not valid if a search hides it."""
        item = self.model.river if ref is None else self.model.item_of(ref)
        return self.filtered.mapFromSource(item.index()) if item else QModelIndex()

    def _show_kinds(self, kinds: Iterable[str], *, anew: bool = False) -> None:
        self._following = True
        for kind in kinds:
            was_empty = not self.model.headings[kind].hasChildren()
            self.model.show_names(kind, list(self.document.project.table(kind).ids))
            if was_empty or anew:
                heading = self.model.headings[kind]
                self.view.setExpanded(
                    self.filtered.mapFromSource(heading.index()), heading.rowCount() <= _MANY
                )
        self._following = False
        self._hide_empty()
        self._follow_selection()

    def _hide_empty(self) -> None:
        for heading in self.model.headings.values():
            if (index := self.filtered.mapFromSource(heading.index())).isValid():
                empty = not heading.hasChildren()
                if self.view.isRowHidden(index.row(), index.parent()) != empty:
                    self.view.setRowHidden(index.row(), index.parent(), empty)
        self.nothing.setVisible(not self.filtered.rowCount())

    def _replaced(self) -> None:
        self.search.clear()
        self._show_kinds(KINDS, anew=True)
        self._show_problems()

    def _edited(self, edit: Edit) -> None:
        if kinds := [
            kind for kind, change in edit.tables.items() if kind in KINDS and change.order is not None
        ]:
            self._show_kinds(kinds)

    def _show_problems(self) -> None:
        document, problems = self._live.document, self._live.outcome.problems
        self.model.show_problems(replace(one, message=worded(document, one.message)) for one in problems)

    def _searched(self, text: str) -> None:
        self._following = True
        self.filtered.setFilterFixedString(text.strip())
        self._following = False
        self.view.expandAll()
        self._hide_empty()
        self._follow_selection()

    def _under(self, heading: Index, rows: Iterable[int] | None = None) -> list[Ref]:
        kind, index = heading.data(_KIND), self.filtered.index
        rows = range(self.filtered.rowCount(heading)) if rows is None else rows
        return [Ref(kind, index(row, 0, heading).data(_NAME)) for row in rows]

    def _selected(self) -> list[Ref]:
        selection = self.view.selectionModel().selection()
        spans: list[Any] = [selection.at(number) for number in range(selection.count())]
        return [
            ref
            for span in spans
            if span.parent().isValid()
            for ref in self._under(span.parent(), range(span.top(), span.bottom() + 1))
        ]

    def _picked(self) -> None:
        if not self._following:
            self._following = True
            self.document.select(self._selected())
            self._following = False
        self._enable()

    def _follow_selection(self) -> None:
        if self._following:
            return
        refs = self.document.selection or (None,)
        indexes = [index for index in map(self.index_of, refs) if index.isValid()]
        siblings: dict[int, dict[int, QModelIndex]] = {}
        for index in indexes:
            siblings.setdefault(index.parent().row(), {})[index.row()] = index
        selection = QItemSelection()
        for rows in siblings.values():
            for run in runs(rows):
                selection.select(rows[run[0]], rows[run[-1]])
        model = self.view.selectionModel()
        self._following = True
        model.select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        if indexes and self.document.selection and not model.isSelected(model.currentIndex()):
            model.setCurrentIndex(indexes[0], QItemSelectionModel.SelectionFlag.NoUpdate)
            self.view.scrollTo(indexes[0])
        self._following = False
        self._enable()

    def _enable(self) -> None:
        count = len(self.document.selection)
        self.zoom_action.setEnabled(count > 0)
        self.delete_action.setEnabled(count > 0)
        self.rename_action.setEnabled(count == 1)

    def _select_found(self) -> None:
        if self.search.text().strip():
            headings = (self.filtered.index(row, 0) for row in range(self.filtered.rowCount()))
            self.document.select([ref for heading in headings for ref in self._under(heading)])
            self._zoom()

    def _select_kind(self) -> None:
        current = self.view.currentIndex()
        self.document.select(self._under(current.parent() if current.parent().isValid() else current))

    def _double_clicked(self, index: QModelIndex) -> None:
        if ref := _ref(index):
            reveal(self.document, [ref])

    def _zoom(self) -> None:
        reveal(self.document, self.document.selection)

    def _rename(self) -> None:
        if (index := self.index_of(self.document.selection[0])).isValid():
            self.view.edit(index)

    def _delete(self) -> None:
        remove(self.document, self._selected())
