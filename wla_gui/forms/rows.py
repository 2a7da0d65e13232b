"""What every row of a form has: a label, a way to store its value, and a line for a refusal."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import (
    QHBoxLayout,
    QVBoxLayout,
    QWidget,
)

from wla_gui.document import Document
from wla_gui.forms.changes import Operation
from wla_gui.forms.outline import Item
from wla_gui.forms.slots import guidance, record_of
from wla_gui.forms.widgets import Text, tip
from wla_model.project.model import Project
from wla_model.project.problems import InputError, Ref

MIXED = "mixed"
INDENT = 8


def store(document: Document, item: Item, value: Callable[[], Any]) -> InputError | None:
    """Set an item's field in all its records as one undo step. A renamed element stays selected."""
    refs = [ref for ref in item.refs if record_of(document.project, ref) is not None]
    try:
        new = value()
    except InputError as refusal:
        document.notice.emit(str(refusal))
        return refusal

    def operation(project: Project) -> Project:
        for ref in refs:
            try:
                project = item.slot.put(document, project, ref, new)
            except InputError as refusal:
                raise InputError(f"{ref}: {refusal}" if len(refs) > 1 else str(refusal)) from None
        return project

    select = None
    if item.slot.path == ("id",):
        select = [Ref(ref.kind, new) if ref in refs else ref for ref in document.selection]
    return document.edit(f"Set {item.slot.spec.label}", operation, select)


class Row(QWidget):
    """A line with a label, and under it the reason why an entry was refused."""

    def __init__(self, document: Document, item: Item) -> None:
        super().__init__()
        self.document, self.item = document, item
        self.line, self.error = QHBoxLayout(), Text(colour="error")
        self.guidance = ""
        self.label = Text(item.slot.spec.label)
        self.editor: QWidget = self.label
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(2)
        self.line.setSpacing(4)
        self.column.addLayout(self.line)
        self.column.addWidget(self.error)
        self.error.hide()

    def place(self, editor: QWidget) -> None:
        """Put the label and an editor on the line."""
        self.editor = editor
        self.line.addWidget(self.label)
        self.line.addWidget(editor, 1)
        editor.setAccessibleName(self.item.slot.spec.label)

    def show_item(self, item: Item) -> None:
        """Show the present values of an item of the same key."""
        if item.refs != self.item.refs:
            self.report(None)
        self.item = item
        indent = INDENT * item.depth
        self.column.setContentsMargins(indent, self.column.contentsMargins().top(), 0, 0)
        self.label.fix_width(self.fontMetrics().horizontalAdvance("Water temperature") + 22 - indent)
        self.guidance = " ".join(guidance(self.document, item.slot.spec))
        self.setToolTip(tip(self.guidance))
        self.refresh()

    def refresh(self) -> None:
        """Bring the widgets up to date."""

    def stops(self) -> list[QWidget]:
        """The widgets that Tab visits, in order."""
        return [self.editor]

    def values(self) -> list[Any]:
        """The value in each record."""
        return [self.item.slot.get(record_of(self.document.project, ref)) for ref in self.item.refs]

    def report(self, refusal: InputError | None) -> None:
        """Say why an entry was refused, or that all is well."""
        self.error.setText(str(refusal or ""))
        self.error.setVisible(refusal is not None)
        self.editor.setAccessibleDescription(self.error.text())

    def apply(self, label: str, operation: Operation) -> bool:
        """Make an edit, and say whether it was accepted."""
        refusal = self.document.edit(label, operation)
        self.report(refusal)
        return refusal is None

    def _remove(self) -> None:
        if self.item.remove:
            self.apply(self.item.remove.label, self.item.remove.operation)
