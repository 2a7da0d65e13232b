"""What the river carries: the built-in constituents in use, and the user's own substances."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QMenu, QVBoxLayout, QWidget

from wla_gui.document import Document
from wla_gui.forms.record_form import RecordForm
from wla_gui.forms.rows import INDENT
from wla_gui.forms.widgets import Heading, Text, WhenShown, chain_tabs, name_button, tool_button
from wla_gui.panels.kinds import add_substance, remove
from wla_model.project.constituents import BOD5, CONSTITUENTS
from wla_model.project.model import Project
from wla_model.project.problems import InputError, Ref
from wla_model.project.sources import Bounds
from wla_model.project.updates import drop_constituent, set_value


def with_constituent(project: Project, key: str) -> Project:
    """Carry a constituent, at zero in every source, so that each has a field for it."""
    sources = list(project.sources())
    if key == "do" or not sources:  # Oxygen that is left out is saturated, which zero is not.
        return set_value(project, None, ("standards", key), Bounds())
    holders = {"nodes": "inflow", "reaches": "diffuse"}
    changed: list[Any] = []
    for ref, source in sources:
        new = source.changed(quality=source.quality | {key: source.quality.get(key, 0.0)})
        changed.append(project.get(ref).changed(**{holders[ref.kind]: new}) if ref.kind in holders else new)
    return project.put(*changed)


def without_constituent(project: Project, key: str) -> Project:
    """Take a constituent out of every source and standard. Raises `InputError` if the others need it."""
    after = drop_constituent(project, key)
    if key in ("bod", "do"):
        for partner in ("bod", BOD5.key, "do"):
            after = drop_constituent(after, partner)
    if key in (left := after.constituents()):
        reason = "ammonium is carried" if "nh4" in left else "nothing else is carried"
        raise InputError(f"{CONSTITUENTS[key].label} is needed while {reason}.")
    return after


class _Line(QWidget):
    """A built-in constituent's name, or a substance's form, beside the button that removes it."""

    def __init__(self, document: Document, *, own: bool) -> None:
        super().__init__()
        self._document, self.key = document, ""
        self.body = RecordForm(document, depth=1) if own else Text(elide=True)
        self.remover = tool_button("close", "", self._remove)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0 if own else INDENT, 6 * own, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(self.body, 1)
        layout.addWidget(self.remover, 0, Qt.AlignmentFlag.AlignTop)

    def show_key(self, key: str) -> None:
        self.key = key
        self._label = (
            "BOD and dissolved oxygen" if key == "bod" else self._document.project.variable(key).label
        )
        name_button(self.remover, f"Remove {self._label} from the whole river")
        if isinstance(self.body, RecordForm):
            self.body.show_records([Ref("substances", key)])
        else:
            self.body.setText(self._label)

    def _remove(self) -> None:
        if isinstance(self.body, RecordForm):
            remove(self._document, [Ref("substances", self.key)])
        else:
            self._document.edit(f"Remove {self._label}", partial(without_constituent, key=self.key))


class Constituents(QWidget):
    """Adds a constituent to the whole river or takes it out, and edits the user's own substances."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.heading = Heading("Constituents")
        self.adder = tool_button("plus", "Add a constituent or a substance of your own", self._pop_up)
        self.heading.line.addWidget(self.adder)
        self.built_in: list[_Line] = []
        self.substances: list[_Line] = []
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 4, 0, 0)
        self._layout.setSpacing(0)
        self._layout.addWidget(self.heading)
        self._update = WhenShown(
            self, self._refresh, document.edited, document.replaced, self.heading.toggled
        )

    def _refresh(self) -> None:
        project = self._document.project
        carried = project.constituents()
        labels = ", ".join(project.variable(key).label for key in carried)
        self.heading.summary.setText("" if self.heading.is_open else labels)
        keys = [key for key in carried if key != "do" and self.heading.is_open]
        self._show(self.built_in, [key for key in keys if key in CONSTITUENTS], 1)
        self._show(self.substances, [key for key in keys if key not in CONSTITUENTS], 1 + len(self.built_in))

    def _show(self, lines: list[_Line], keys: list[str], first: int) -> None:
        while len(lines) > len(keys):
            line = lines.pop()
            if line.remover.hasFocus():
                self.adder.setFocus()
            self._layout.removeWidget(line)
            line.hide()
            line.deleteLater()
        while len(lines) < len(keys):
            above = lines or self.built_in
            stop = above[-1].remover if above else self.adder
            lines.append(_Line(self._document, own=lines is self.substances))
            self._layout.insertWidget(first + len(lines) - 1, lines[-1])
            chain_tabs([stop, lines[-1].body, lines[-1].remover])
        for line, key in zip(lines, keys, strict=True):
            line.show_key(key)
            line.show()

    def _pop_up(self) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.offer(menu)
        menu.popup(self.adder.mapToGlobal(self.adder.rect().bottomLeft()))

    def offer(self, menu: QMenu, show: Callable[[], object] = lambda: None) -> None:
        """Fill a menu with what can be added. `show` brings this list into sight."""
        carried = self._document.project.constituents()
        for key, variable in CONSTITUENTS.items():
            if key not in carried:
                menu.addAction(variable.label, partial(self._add, key))
        menu.addSeparator()
        menu.addAction("A substance of your own", partial(self._add_substance, show))

    def _add(self, key: str) -> None:
        self.heading.set_open(True)
        label = CONSTITUENTS[key].label
        if not self._document.edit(f"Add {label}", partial(with_constituent, key=key)) and key != "do":
            self._document.notice.emit(
                f"{label} starts at zero. Enter it under Quality at each outfall and headwater, or in Tables."
            )

    def _add_substance(self, show: Callable[[], object]) -> None:
        show()
        self.heading.set_open(True)
        add_substance(self._document)
        if isinstance(form := self.substances[-1].body, RecordForm):
            form.go_to(("id",))
