"""The rows of a form that hold no value of their own: headings and worked-out loads."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QMenu,
    QWidget,
)

from wla_gui.document import Document
from wla_gui.forms.changes import Change
from wla_gui.forms.outline import Item
from wla_gui.forms.rows import INDENT, Row
from wla_gui.forms.slots import record_of
from wla_gui.forms.widgets import Text, fold_button, name_button, tip, tool_button
from wla_gui.theme import icon


class GroupRow(Row):
    """The heading of a group, which folds it, and adds to it or removes it."""

    toggled = Signal(object, bool)  # the group's path, and whether it is to be open
    added = Signal(object)  # the path of what was added

    def __init__(self, document: Document, item: Item) -> None:
        super().__init__(document, item)
        self.editor = self.header = fold_button(item.slot.spec.label, self._toggle, bold=item.depth == 0)
        if item.depth == 0:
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
            quantity = variable.load
            raw = outfall.flow_m3s * concentration
            line = f"{variable.label} load: {self.document.text(raw, quantity)}"
            if (removal := outfall.removal.get("bod" if key == "bod5" else key)) and removal.current:
                line += f", treated {self.document.text(raw * (1 - removal.current), quantity)}"
            if key not in ("do", "conductivity"):
                lines.append(line)
        self.loads.setText("\n".join(lines))
