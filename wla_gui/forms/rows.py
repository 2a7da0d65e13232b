"""The widgets that show one row of a form."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QLineEdit,
    QMenu,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from wla_gui.document import Document
from wla_gui.forms.changes import Change, Operation, as_kind, each
from wla_gui.forms.outline import Item
from wla_gui.forms.slots import allowed, options, read, record_of, show
from wla_gui.forms.widgets import Chooser, Text, Typing, drop_down, name_button, tip, tool_button
from wla_gui.theme import icon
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
        self.setToolTip(tip(item.slot.spec.help))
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


def _shared(values: list[Any]) -> Any:
    return values[0] if all(value == values[0] for value in values) else None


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
        self.unit.fix_width(self.fontMetrics().horizontalAdvance(max(symbol, "mg/L/d", key=len)) + 2)
        self.remover.setVisible(self.item.remove is not None)
        span = allowed(self.document, spec)
        self.setToolTip(
            tip(spec.help, span and f"Allowed: {span}.", spec.empty and f"If empty: {spec.empty}.")
        )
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


class FlagRow(Row):
    """Yes or no."""

    def __init__(self, document: Document, item: Item) -> None:
        super().__init__(document, item)
        self.editor = self.box = QCheckBox(item.slot.spec.label.replace("&", "&&"))
        self.line.addWidget(self.box)
        self.box.clicked.connect(self._clicked)

    def refresh(self) -> None:
        value = _shared(self.values())
        states = {None: Qt.CheckState.PartiallyChecked, True: Qt.CheckState.Checked}
        self.box.setCheckState(states.get(value, Qt.CheckState.Unchecked))

    def _clicked(self) -> None:
        self.report(store(self.document, self.item, lambda: not all(self.values())))
        self.refresh()


class ChoiceRow(Row):
    """One of a few choices."""

    def __init__(self, document: Document, item: Item) -> None:
        super().__init__(document, item)
        self.box = Chooser()
        self.box.setPlaceholderText("Custom" if item.role == "preset" else MIXED)
        self.place(self.box)
        self.box.activated.connect(self._activated)

    def refresh(self) -> None:
        spec = self.item.slot.spec
        empty = {"": spec.empty} if spec.optional else {}
        self.box.offer(empty | dict(spec.choices), _shared([value or "" for value in self.values()]))

    def choose(self, key: str) -> None:
        """Store a choice."""
        self.report(store(self.document, self.item, lambda: key or None))

    def _activated(self) -> None:
        self.choose(self.box.currentData())
        self.refresh()


class KindRow(ChoiceRow):
    """The kind of a nested record, such as a channel."""

    def refresh(self) -> None:
        self.box.offer(dict(self.item.slot.spec.choices), _shared([value.kind for value in self.values()]))

    def choose(self, key: str) -> None:
        slot = self.item.slot
        self.apply("Change kind", each(self.item.refs, slot.path, lambda old: as_kind(slot.spec, old, key)))


class PresetRow(ChoiceRow):
    """Named sets of values for a whole record."""

    def _presets(self) -> dict[str, Any]:
        kind: Any = self.item.slot.spec.records[0]
        return {name: kind(**values) for name, values in kind.presets.items()}

    def refresh(self) -> None:
        presets, value = self._presets(), _shared(self.values())
        self.box.offer(
            {name: name for name in presets}, next((n for n in presets if presets[n] == value), None)
        )

    def choose(self, key: str) -> None:
        preset = self._presets()[key]
        self.apply(f"Use the preset {key}", each(self.item.refs, self.item.slot.path, lambda _: preset))


class GroupRow(Row):
    """The heading of a group, which folds it, and adds to it or removes it."""

    toggled = Signal(object, bool)  # the group's path, and whether it is to be open
    added = Signal(object)  # the path of what was added

    def __init__(self, document: Document, item: Item) -> None:
        super().__init__(document, item)
        self.editor = self.header = tool_button("chevron-right", item.slot.spec.label, self._toggle)
        self.header.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.header.setText(self.fontMetrics().elidedText(item.key[-1], Qt.TextElideMode.ElideRight, 170))
        self.header.setText(self.header.text().replace("&", "&&"))
        self.header.setToolTip(tip(item.slot.spec.help))
        if item.depth == 0:
            font = self.font()
            font.setBold(True)
            self.header.setFont(font)
            self.column.setContentsMargins(0, 4, 0, 0)
        self.summary = Text(colour="muted", elide=True)
        self.adder = tool_button("plus", "", self._add)
        self.remover = tool_button("close", f"Remove {item.slot.spec.label}", self._remove)
        for widget in (self.header, self.summary, self.adder, self.remover):
            self.line.addWidget(widget, int(widget is self.summary))

    def stops(self) -> list[QWidget]:
        return [self.header, self.adder, self.remover]

    def refresh(self) -> None:
        item, spec = self.item, self.item.slot.spec
        self.header.setIcon(
            icon({True: "chevron-down", False: "chevron-right", None: "circle-small"}[item.is_open])
        )
        self.summary.setText(item.summary)
        self.summary.setToolTip(tip(item.summary))
        name_button(
            self.adder, f"Add to {spec.label}" if spec.shape == "by_constituent" else f"Add {spec.label}"
        )
        self.adder.setVisible(item.add is not None)
        self.remover.setVisible(item.remove is not None)

    def _toggle(self) -> None:
        if self.item.is_open is None:
            self._add()
        else:
            self.toggled.emit(self.item.slot.path, not self.item.is_open)

    def _add(self) -> None:
        changes = list(self.item.add() if self.item.add else ())
        if self.item.slot.spec.shape != "by_constituent":
            self._make(changes[0])
            return
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for change in changes:
            named = change._replace(label=f"Add {change.label}")
            menu.addAction(change.label.replace("&", "&&"), partial(self._make, named))
        if not changes:
            menu.addAction("Every constituent is here already").setEnabled(False)
        menu.popup(self.adder.mapToGlobal(self.adder.rect().bottomLeft()))

    def _make(self, change: Change) -> None:
        if self.apply(change.label, change.operation):
            self.added.emit(change.path)


class LoadRow(Row):
    """What an outfall discharges, as mass a day."""

    def __init__(self, document: Document, item: Item) -> None:
        super().__init__(document, item)
        self.loads = Text(colour="muted")
        self.loads.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.line.addWidget(self.loads)
        self.line.setContentsMargins(INDENT, 0, 0, 0)

    def stops(self) -> list[QWidget]:
        return []

    def refresh(self) -> None:
        project, lines = self.document.project, []
        outfall = record_of(project, self.item.refs[0])
        for key, concentration in outfall.quality.items():
            variable = project.variable(key)
            quantity = "organism_load" if variable.quantity == "organisms" else "load"
            raw = outfall.flow_m3s * concentration
            line = f"{variable.label} load: {self.document.text(raw, quantity)}"
            if (removal := outfall.removal.get("bod" if key == "bod5" else key)) and removal.current:
                line += f", treated {self.document.text(raw * (1 - removal.current), quantity)}"
            if key != "do":
                lines.append(line)
        self.loads.setText("\n".join(lines))
