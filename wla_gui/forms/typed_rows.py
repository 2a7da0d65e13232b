"""The rows of a form that are typed in."""

from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from wla_gui.document import Document
from wla_gui.forms.outline import Item
from wla_gui.forms.rows import MIXED, Row, store
from wla_gui.forms.slots import options, read, show
from wla_gui.forms.widgets import Text, Typing, drop_down, tool_button
from wla_model.project.problems import InputError


class TypedRow(Row):
    """A row whose text is stored when the user leaves it, and only if they changed it."""

    def watch(self, editor: QLineEdit | QPlainTextEdit) -> None:
        """Start to follow the typing in an editor."""
        self._text, self._shown = editor, ""
        self.typing = Typing(editor, self.finish)
        editor.installEventFilter(self)

    def text(self) -> str:
        """What the editor holds."""
        return self._text.text() if isinstance(self._text, QLineEdit) else self._text.toPlainText()

    def set_text(self, text: str) -> None:
        """Replace the text without counting that as typing. Equal text keeps its cursor."""
        if text != self.text():
            (self._text.setText if isinstance(self._text, QLineEdit) else self._text.setPlainText)(text)
            if isinstance(self._text, QLineEdit) and not self._text.hasFocus():
                self._text.setCursorPosition(0)
            self.typing.stop()

    def refresh(self) -> None:
        if self.typing.active:
            return
        spec, values = self.item.slot.spec, self.values()
        shown = show(self.document, spec, values[0])
        mixed = any(show(self.document, spec, value) != shown for value in set(values))
        shown = "" if mixed else shown
        fallback = self.item.slot.fallback(self.document, self.item.refs[0]) if spec.optional else ""
        self._text.setPlaceholderText(MIXED if mixed else fallback)
        if shown != self._shown or self.error.isHidden():
            self._shown = shown
            self.set_text(shown)
            self.report(None)

    def finish(self) -> None:
        """Store what was typed."""
        if not self.typing.active:
            return
        self.typing.stop()
        text, item = self.text(), self.item
        self.report(None)
        if text != self._shown:
            self.report(store(self.document, item, lambda: read(self.document, item.slot.spec, text)))
        self.refresh()

    def hand_over(self) -> tuple[str, InputError] | None:
        """Before the row shows other records: store what is typed, or give it back if it is refused."""
        text, item, typed = self.text(), self.item, self.typing.active
        self.typing.stop()
        if not typed or text == self._shown:
            return None if self.error.isHidden() else (text, InputError(self.error.text()))
        try:
            value = read(self.document, item.slot.spec, text)
        except InputError as refusal:
            self.document.notice.emit(str(refusal))
            return text, refusal
        # Later, since the selection may be changing in the middle of an undo step.
        QTimer.singleShot(0, self.document, partial(store, self.document, item, lambda: value))
        return None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusOut and not self._in_own_popup(event):
            self.finish()
        elif isinstance(event, QKeyEvent):
            return self._key(event)
        return False

    def _in_own_popup(self, event: Any) -> bool:
        return bool(event.reason() == Qt.FocusReason.PopupFocusReason and self._text.underMouse())

    def _key(self, event: QKeyEvent) -> bool:
        unsaved = self.typing.active or not self.error.isHidden()
        if event.key() == Qt.Key.Key_Escape and unsaved:
            if event.type() == QEvent.Type.KeyPress:
                self.typing.stop()
                self.report(None)
                self.refresh()
            event.accept()
            return True
        # With nothing typed, undo and redo belong to the document and not to the editor.
        history = event.matches(QKeySequence.StandardKey.Undo) or event.matches(QKeySequence.StandardKey.Redo)
        return event.type() == QEvent.Type.ShortcutOverride and history and not unsaved


class EntryRow(TypedRow):
    """A number, a name or a reference. Formulas and the names to refer to drop down from it."""

    def __init__(self, document: Document, item: Item) -> None:
        super().__init__(document, item)
        self.entry, self.unit = QLineEdit(), Text(colour="muted", elide=True)
        self.place(self.entry)
        self.watch(self.entry)
        self.line.addWidget(self.unit)
        self.remover = tool_button("close", f"Remove {item.slot.spec.label}", self._remove)
        self.line.addWidget(self.remover)
        self.entry.textEdited.connect(self.typing.start)
        self.entry.returnPressed.connect(self._entered)
        if item.slot.spec.choices or item.slot.spec.refers_to:
            drop_down(self.entry, self._options).activated.connect(self._picked)

    def stops(self) -> list[QWidget]:
        return [self.entry, self.remover]

    def refresh(self) -> None:
        spec = self.item.slot.spec
        symbol = self.document.unit(spec.quantity).symbol
        formula = bool(spec.choices) and all(isinstance(value, str) for value in self.values())
        self.unit.setText(symbol)
        self.unit.setVisible(spec.shape in ("number", "whole") and not formula)
        self.remover.setVisible(self.item.remove is not None)
        # The unit and the button share one width, so that the entries of a form end in line.
        width = self.fontMetrics().horizontalAdvance
        button = self.remover.sizeHint().width() + self.line.spacing()
        self.unit.fix_width(max(width(symbol), width("mg/L") + button * (self.item.remove is None)) + 1)
        self.entry.setAccessibleName(self.document.heading(spec.label, spec.quantity))
        super().refresh()

    def _entered(self) -> None:
        self.finish()
        self.entry.selectAll()

    def _options(self) -> list[str]:
        return options(self.document, self.item.slot.spec)

    def _picked(self, text: str) -> None:
        self.entry.setText(text)
        self.typing.start()
        self.finish()


class NotesRow(TypedRow):
    """Text of several lines."""

    def __init__(self, document: Document, item: Item) -> None:
        super().__init__(document, item)
        notes = QPlainTextEdit()
        notes.setTabChangesFocus(True)
        notes.setFixedHeight(4 * self.fontMetrics().lineSpacing() + 10)
        self.place(notes)
        self.label.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.watch(notes)
        notes.textChanged.connect(self.typing.start)
