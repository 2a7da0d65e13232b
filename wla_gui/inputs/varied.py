"""The list in which the user ticks what differs between scenarios."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtWidgets import QLineEdit, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from wla_gui.forms.slots import name_among
from wla_gui.forms.widgets import drop_down
from wla_gui.inputs.dialog import InputDialog
from wla_gui.inputs.scenario_columns import CONDITIONS, boundaries, factor_paths, node_paths
from wla_gui.inputs.scenario_model import ScenarioModel
from wla_gui.results.parts import heading
from wla_model.project.updates import Path

_LISTED = 50  # boundary nodes; the rest are found by name
_STATES = (Qt.CheckState.Unchecked, Qt.CheckState.Checked)


class VariedList(QWidget):
    """Lists the conditions, the river's boundaries, any other node that the user names, and the rates."""

    def __init__(self, dialog: InputDialog, models: Sequence[ScenarioModel]) -> None:
        super().__init__()
        self._dialog, self._document = dialog, dialog.document
        self._models = {part: model for model in models for part in model.parts}
        self._named: list[str] = []
        self.items: dict[Path, QTreeWidgetItem] = {}
        self.tree = QTreeWidget()
        self.tree.setHeaderHidden(True)
        self.tree.setIndentation(14)
        self.tree.setAccessibleName("What varies")
        self.other = QLineEdit(placeholderText="Another node")
        self.other.setAccessibleName("Vary another node")
        drop_down(self.other, lambda: list(self._document.project.nodes.ids)).activated.connect(self._chosen)
        self.other.returnPressed.connect(self._chosen)
        self.tree.itemChanged.connect(self._ticked)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        for widget in (heading("What varies"), self.tree, self.other):
            layout.addWidget(widget)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("Water temperature") + 86)
        for model in models:
            model.refreshed.connect(self._refresh)

    def _groups(self, picked: set[Path]) -> list[tuple[str, list[Path]]]:
        project = self._document.project
        keys, used = project.constituents(), sorted(path for path in picked if path[0] == "nodes")
        self._named = list(dict.fromkeys([*self._named, *(path[1] for path in used)]))
        groups: list[tuple[str, list[Path]]] = [("Conditions", list(CONDITIONS))]
        for name in dict.fromkeys([*boundaries(project)[:_LISTED], *self._named]):
            if name in project.nodes:
                own = (path for path in used if path[1] == name)
                groups.append((name, list(dict.fromkeys([*node_paths(project, name, keys), *own]))))
        given = sorted(path for path in picked if path[0] == "rate_factors")
        return [*groups, ("Factors on rates", list(dict.fromkeys([*factor_paths(project), *given])))]

    def _refresh(self) -> None:
        picked = {path for model in self._models.values() for path in model.picked}
        groups = self._groups(picked)
        with QSignalBlocker(self.tree):
            if list(self.items) != [path for _, paths in groups for path in paths]:
                self._list(groups)
            for path, item in self.items.items():
                item.setCheckState(0, _STATES[path in picked])

    def _list(self, groups: list[tuple[str, list[Path]]]) -> None:
        self.tree.clear()
        self.items = {}
        bold = self.font()
        bold.setBold(True)
        for name, paths in groups:
            group = QTreeWidgetItem(self.tree, [name])
            group.setFont(0, bold)
            for path in paths:
                label = self._models[path[0]].column(path).slot.spec.label
                self.items[path] = QTreeWidgetItem(group, [label])
        self.tree.expandAll()

    def _ticked(self, item: QTreeWidgetItem) -> None:
        path = next(path for path, other in self.items.items() if other is item)
        shown = item.checkState(0) == Qt.CheckState.Checked
        QTimer.singleShot(0, self, lambda: self._pick(path, shown))  # since the list may be rebuilt

    def _pick(self, path: Path, shown: bool) -> None:
        model = self._models[path[0]]
        cleared = model.pick(path, shown=shown)
        text = f"'{model.column(path).title}' is now as the river in every row. Undo brings its values back."
        self._dialog.note(text if cleared else "")

    def _chosen(self) -> None:
        QTimer.singleShot(0, self, self._add_node)  # once the list has put its choice in the entry

    def _add_node(self) -> None:
        project = self._document.project
        name = name_among(project.nodes.ids)(self.other.text())
        if name in project.nodes:
            path = node_paths(project, name, ())[0]
            self.other.clear()
            self._pick(path, True)
            self.tree.setCurrentItem(self.items[path])
        elif name:
            self._dialog.report(f"There is no node '{name[:80]}'.")
