"""An outfall's plant options as the rows of a sheet."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtGui import QFont

from wla_gui.document import Document
from wla_gui.forms.cells import Column
from wla_gui.forms.sheet_model import Index, Role
from wla_gui.forms.slots import Slot
from wla_gui.inputs.records_model import RecordsModel
from wla_model.allocation.decisions import has
from wla_model.project.elements import Outfall
from wla_model.project.fields import describe
from wla_model.project.model import Project
from wla_model.project.sources import Plant
from wla_model.project.updates import Path
from wla_model.project.wording import counted

_FIELDS = describe(Plant)
_NAME = Column(Slot(("name",), _FIELDS["name"]))
_COSTS = [
    Column(Slot((name,), replace(_FIELDS[name], optional=True, empty="0")))
    for name in ("construction", "operation", "maintenance")
]
_YEARLY = Column(
    Slot(
        ("yearly",),
        replace(
            _FIELDS["operation"],
            name="yearly",
            key="yearly",
            label="Yearly cost",
            help="Construction spread over the plant's life, with operation and maintenance.",
            minimum=None,
            maximum=None,
        ),
    )
)


def pollutants(project: Project, outfall: Outfall) -> list[str]:
    """The constituents that an outfall discharges, or that one of its options removes."""
    named = {key for plant in outfall.plants for key in plant.removal}
    return [key for key in project.constituents() if key != "do" and (key in named or has(outfall, key))]


def cost_span(document: Document, outfall: Outfall) -> str:
    """Such as "4 options, 0.72 to 4.1 M$/yr"."""
    costs = [plant.yearly(document.project.economics.recovery) for plant in outfall.plants]
    least = f"{document.number(min(costs), 'cost', 3)} to " if min(costs) < max(costs) else ""
    return f"{counted(len(costs), 'option')}, {least}{document.text(max(costs), 'cost', 3)}"


class PlantModel(RecordsModel):
    """The options of the outfall whose name is `shown`."""

    most = 200
    name_field = "name"
    noun = "option"

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(document, parent)
        self.shown = ""
        self._removals: dict[str, Column] = {}

    @property
    def outfall(self) -> Outfall | None:
        """The outfall, if the river has it."""
        return self.document.project.outfalls.get(self.shown)

    def stored(self) -> Sequence[Plant]:
        return self.outfall.plants if self.outfall else ()

    def store(self, label: str, records: Sequence[Plant]) -> None:
        if outfall := self.outfall:
            self.document.edit(label, lambda project: project.put(outfall.changed(plants=tuple(records))))

    def blank(self, name: str) -> Plant:
        return Plant(name=name)

    def changed(self, record: Plant, values: dict[Path, Any]) -> Plant:
        removal = record.removal | {path[1]: value for path, value in values.items() if len(path) > 1}
        own = {path[0]: 0.0 if value is None else value for path, value in values.items() if len(path) == 1}
        return record.changed(removal={k: v for k, v in removal.items() if v is not None}, **own)

    def _removal(self, key: str) -> Column:
        if key not in self._removals:
            spec = Slot((), _FIELDS["removal"]).constituent(self.document.project, key).spec
            text = "The share of the untreated load that the plant removes."
            spec = replace(spec, minimum=0.0, maximum=1.0, empty="0", help=text)
            self._removals[key] = Column(Slot(("removal", key), spec), "Removal")
        return self._removals[key]

    def wanted_columns(self) -> Sequence[Column]:
        keys = pollutants(self.document.project, self.outfall) if self.outfall else []
        return [_NAME, *map(self._removal, keys), *_COSTS, _YEARLY]

    def is_result(self, column: Column) -> bool:
        return column is _YEARLY

    def fallback(self, column: Column) -> str:
        return "0"

    def value(self, row: int, column: Column) -> Any:
        if column is _YEARLY:
            return self.rows[row].yearly(self.document.project.economics.recovery)
        return super().value(row, column)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if self.columns[index.column()] is _YEARLY:
            if role == Role.DisplayRole:
                return self.document.number(self.value(index.row(), _YEARLY), "cost")
            if role == Role.FontRole:
                font = QFont()
                font.setBold(True)
                return font
        return super().data(index, role)
