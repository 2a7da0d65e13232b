"""A form for any records, which edits them through the document."""

from collections.abc import Collection, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QLineEdit, QScrollArea, QVBoxLayout, QWidget

from wla_gui.document import Document
from wla_gui.forms.choice_rows import ChoiceRow, FlagRow, KindRow, PresetRow
from wla_gui.forms.group_rows import GroupRow, LoadRow
from wla_gui.forms.outline import Item, Outline, named_slot
from wla_gui.forms.points import CurveRow
from wla_gui.forms.rows import Row
from wla_gui.forms.series import SeriesRow
from wla_gui.forms.slots import record_of
from wla_gui.forms.typed_rows import EntryRow, NotesRow, TypedRow
from wla_gui.forms.widgets import WhenShown, chain_tabs
from wla_model.project.edits import Edit
from wla_model.project.problems import InputError, Ref
from wla_model.project.updates import Path, value_at

_ROWS: dict[str, type[Row]] = {
    "flag": FlagRow,
    "notes": NotesRow,
    "choice": ChoiceRow,
    "kind": KindRow,
    "preset": PresetRow,
    "group": GroupRow,
    "load": LoadRow,
    "curve": CurveRow,
    "series": SeriesRow,
}


class RecordForm(QWidget):
    """Shows the fields of one or many records. It does not scroll by itself.

    A row keeps its widget for as long as its field is shown, so focus and scroll position survive edits.
    """

    def __init__(self, document: Document, parent: QWidget | None = None, *, depth: int = 0) -> None:
        super().__init__(parent)
        self._depth = depth  # how far its rows are indented
        self.document = document
        self.refs: tuple[Ref | None, ...] = ()
        self._path: Path = ()
        self._hide: Collection[str] = ()
        self._rows: dict[Any, Row] = {}
        self._chosen: dict[Path, bool] = {}  # groups that the user folded or unfolded
        self._usual: dict[Path, bool] = {}  # the others, as they were when these records were first shown
        self._refused: dict[Any, tuple[str, InputError]] = {}  # entries to offer again on coming back
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(3)
        self._layout.addStretch()
        self._update = WhenShown(self, self._refresh, document.units_changed)
        document.edited.connect(self._edited)
        document.replaced.connect(self._replaced)

    def show_records(self, refs: Sequence[Ref | None], path: Path = (), hide: Collection[str] = ()) -> None:
        """Show the record at `path` in each element (None is the project), without the fields in `hide`."""
        if (tuple(refs), path) != (self.refs, self._path):
            for row in self._rows.values():
                self._leave(row)
            self._usual.clear()
        self.refs, self._path, self._hide = tuple(refs), path, hide
        self._update.request()

    def row(self, *path: str, part: int | None = None) -> Row:
        """The row that shows the field or the group at a path. Raises `KeyError` if it is not shown."""
        for row in self._rows.values():
            own = row.item.slot.path + ("kind",) * (row.item.role == "kind")
            if (own, row.item.slot.part) == (path, part):
                return row
        raise KeyError(path)

    def guidance_at(self, widget: QWidget | None) -> str:
        """Help on the row that holds a widget, if one does."""
        return next((row.guidance for row in self._rows.values() if widget and row.isAncestorOf(widget)), "")

    def _leave(self, row: Row) -> None:
        if isinstance(row, TypedRow) and (refused := row.hand_over()):
            self._refused[tuple(row.item.refs), row.item.key] = refused
            row.report(None)

    def _replaced(self) -> None:
        for row in self._rows.values():
            if isinstance(row, TypedRow):
                row.typing.stop()
            row.report(None)
        self._refused.clear()
        self._usual.clear()
        self._update.request()

    def _edited(self, edit: Edit) -> None:
        touched = not edit.touched.isdisjoint(self.refs)
        ref = self.refs[0] if len(self.refs) == 1 else None
        change = edit.tables.get(ref.kind) if ref else None
        if ref and change and change.remove == (ref.id,) and len(change.put) == 1:
            self.refs = (change.put[0].ref,)  # it was renamed
        if touched or edit.fields or "substances" in edit.tables:
            self._update.request()

    def _is_open(self, path: Path, usually: bool) -> bool:
        return self._chosen.get(path, self._usual.setdefault(path, usually))

    def _refresh(self) -> None:
        project = self.document.project
        refs = [ref for ref in self.refs if value_at(record_of(project, ref), self._path) is not None]
        outline = Outline(project, self._is_open)
        items = (
            list(outline.record(refs, named_slot(self._path, ""), self._depth, self._hide)) if refs else []
        )
        before, self._rows = self._rows, {}
        for position, item in enumerate(items):
            row = self._rows[item.key] = before.get(item.key) or self._new_row(item)
            if self._layout.indexOf(row) != position:
                self._layout.insertWidget(position, row)
            row.show_item(item)
            row.show()
            if isinstance(row, TypedRow) and self._refused:
                self._offer_again(row)
        if list(before) != list(self._rows):
            self._drop([row for key, row in before.items() if key not in self._rows])
            self._order_tabs()

    def _offer_again(self, row: TypedRow) -> None:
        if refused := self._refused.pop((tuple(row.item.refs), row.item.key), None):
            row.set_text(refused[0])
            row.report(refused[1])

    def _new_row(self, item: Item) -> Row:
        row = _ROWS.get(item.role, EntryRow)(self.document, item)
        if isinstance(row, GroupRow):
            row.toggled.connect(self._fold)
            row.added.connect(self.go_to)
        return row

    def _drop(self, gone: list[Row]) -> None:
        focus = QApplication.focusWidget()
        for row in gone:
            self._leave(row)
            if focus is not None and row.isAncestorOf(focus):
                path = row.item.slot.path
                above = [r for r in self._rows.values() if path[: len(r.item.slot.path)] == r.item.slot.path]
                (above[-1].editor if above else self).setFocus()
            self._layout.removeWidget(row)
            row.hide()
            row.deleteLater()

    def _order_tabs(self) -> None:
        chain_tabs([self, *(stop for row in self._rows.values() for stop in row.stops())])

    def _fold(self, path: Path, is_open: bool) -> None:
        self._chosen[path] = is_open
        self._refresh()

    def go_to(self, path: Path) -> None:
        """Unfold down to a field, or to something that was just added, and start typing in it."""
        self._chosen.update({path[:length]: True for length in range(1, len(path) + 1)})
        self._refresh()
        for row in self._rows.values():
            if row.item.slot.path[: len(path)] == path and isinstance(row.editor, QLineEdit):
                row.editor.setFocus()
                row.editor.selectAll()
                self._scroll_to(row)
                return

    def _scroll_to(self, row: QWidget) -> None:
        area = self.parentWidget()
        while area is not None and not isinstance(area, QScrollArea):
            area = area.parentWidget()
        if area is not None:
            QTimer.singleShot(0, row, partial(area.ensureWidgetVisible, row))
