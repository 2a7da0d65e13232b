"""The rows of a form that are ticked or picked from a list."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
)

from wla_gui.document import Document
from wla_gui.forms.changes import as_kind, each
from wla_gui.forms.outline import Item
from wla_gui.forms.rows import MIXED, Row, store
from wla_gui.forms.widgets import Chooser


def _shared(values: list[Any]) -> Any:
    return values[0] if all(value == values[0] for value in values) else None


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
