"""Gives other outfalls the options of one."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from wla_gui.document import Document
from wla_gui.forms.widgets import Text
from wla_gui.inputs.dialog import button
from wla_gui.inputs.plant_model import pollutants
from wla_model.project.elements import Outfall
from wla_model.project.model import Project
from wla_model.project.wording import counted

_COSTS = ("construction", "operation", "maintenance")


def _with_options(project: Project, source: Outfall, target: Outfall, *, by_flow: bool) -> Outfall:
    keys = pollutants(project, target.changed(plants=()))
    factor = target.flow_m3s / source.flow_m3s if by_flow else 1.0
    plants = [
        dict(plant)
        | {name: getattr(plant, name) * factor for name in _COSTS}
        | {"removal": {key: share for key, share in plant.removal.items() if key in keys}}
        for plant in source.plants
    ]
    return target.changed(plants=plants)


class PlantCopier(QDialog):
    """Asks for the outfalls, and copies to them as one undo step."""

    def __init__(self, document: Document, source: Outfall, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Copy plant options")
        self._document, self._source = document, source
        self._names = [name for name in document.project.outfalls.ids if name != source.id]
        self.list, self.error = QListWidget(), Text(colour="error")
        self.list.setAccessibleName("Outfalls to copy to")
        for outfall in map(document.project.outfalls.__getitem__, self._names):
            own = f", replacing its {len(outfall.plants)}" if outfall.plants else ""
            text = f"{outfall.id}  ({document.text(outfall.flow_m3s, 'plant_flow')}{own})"
            QListWidgetItem(text, self.list).setCheckState(Qt.CheckState.Unchecked)
        self.all_button = button("&All", "", partial(self._tick, Qt.CheckState.Checked))
        none = button("&None", "", partial(self._tick, Qt.CheckState.Unchecked))
        self.by_flow = QCheckBox("Scale the costs in proportion to each outfall's &flow")
        self.by_flow.setEnabled(source.flow_m3s > 0)
        cancel = button("Cancel", "", self.reject)
        self.copy_button = QPushButton("Copy", default=True)
        self.copy_button.clicked.connect(self._copy)
        self.list.itemChanged.connect(self._enable)
        layout, ends = QVBoxLayout(self), QHBoxLayout()
        about = f"Give these outfalls the options of '{source.id}', for the pollutants that each has."
        for widget in (Text(about), self.list, self.by_flow, self.error):
            layout.addWidget(widget)
        for end in (self.all_button, none, cancel, self.copy_button):
            ends.addWidget(end)
        ends.insertStretch(2)
        layout.addLayout(ends)
        self.error.hide()
        self._enable()
        self.resize(460, 380)

    def chosen(self) -> list[str]:
        """The outfalls that are ticked."""
        ticked = Qt.CheckState.Checked
        return [name for row, name in enumerate(self._names) if self.list.item(row).checkState() == ticked]

    def _tick(self, state: Qt.CheckState) -> None:
        self.list.blockSignals(True)
        for row in range(self.list.count()):
            self.list.item(row).setCheckState(state)
        self.list.blockSignals(False)
        self._enable()

    def _enable(self) -> None:
        self.copy_button.setEnabled(bool(self.chosen()))

    def _copy(self) -> None:
        names, by_flow = self.chosen(), self.by_flow.isChecked()

        def operation(project: Project) -> Project:
            targets = filter(None, map(project.outfalls.get, names))
            return project.put(*(_with_options(project, self._source, t, by_flow=by_flow) for t in targets))

        if refusal := self._document.edit(f"Copy options to {counted(len(names), 'outfall')}", operation):
            self.error.setText(str(refusal).splitlines()[0])
            self.error.show()
        else:
            self.accept()
