"""The constants of a constituent's curve as rows of a form, and the list of the constituents."""

from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtGui import QColor

from wla_gui.document import Document
from wla_gui.forms.cells import Column
from wla_gui.forms.outline import named_slot
from wla_gui.forms.sheet_model import ROOT, Index, Role, SheetModel
from wla_gui.forms.slots import Slot
from wla_gui.forms.widgets import tip
from wla_gui.theme import icon, theme
from wla_model.project.fields import describe
from wla_model.project.index import DEFAULT_CURVES, Curve, LeftOut
from wla_model.project.model import Project
from wla_model.project.problems import Ref
from wla_model.quality.index import span_of, sub_indices
from wla_model.quality.results import Simulation


def default_of(key: str) -> Curve | LeftOut:
    """The curve that a constituent has until the user gives it another."""
    return DEFAULT_CURVES.get(key, LeftOut())


def curve_of(project: Project, key: str) -> Curve | LeftOut:
    """The curve that a constituent has."""
    return project.index.curves.get(key) or default_of(key)


def with_curve(project: Project, key: str, curve: Curve | LeftOut) -> Project:
    """A project with another curve for a constituent. A default is not stored."""
    curves = project.index.curves | {key: curve}
    if curve == default_of(key):
        del curves[key]
    return project.model_copy(update={"index": project.index.changed(curves=curves)})


def terms_of(project: Project, key: str) -> tuple[str, str]:
    """The label and the quantity of what a constituent's curve takes."""
    if key == "do":
        return "Oxygen saturation", "fraction"
    variable = project.variable("bod5" if key == "bod" else key)
    return variable.label, variable.quantity


@dataclass(frozen=True)
class _Constant(Slot):
    """A constant of the curve in force, which may be a default that the project does not hold."""

    def get(self, record: Any) -> Any:
        return getattr(curve_of(record, self.path[-2]), self.path[-1], None)

    def put(self, document: Document, project: Project, ref: Ref | None, value: Any) -> Project:
        key, name = self.path[-2:]
        return with_curve(project, key, curve_of(project, key).changed(**{name: value}))


def constants_of(project: Project, key: str) -> list[Slot]:
    """A slot for each constant of a constituent's curve."""
    specs = dict(describe(type(curve_of(project, key))))
    del specs["kind"]
    if "scale" in specs:
        specs["scale"] = replace(specs["scale"], quantity=terms_of(project, key)[1], help="")
    return [_Constant(("index", "curves", key, name), spec) for name, spec in specs.items()]


class ConstituentList(SheetModel):
    """Each constituent's shape, its range in today's river, and the least sub-index that it has there."""

    editable = False
    digits = 3

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(document, parent)
        self.columns = [Column(named_slot((label,), label)) for label in ("Constituent", "Curve", "Today")]
        text = "The lowest in today's river, from 0 (worst) to 1."
        self.columns.append(Column(named_slot(("least",), "Least sub-index", shape="number", help=text)))
        self.keys: tuple[str, ...] = ()
        self.spans: dict[str, tuple[float, float]] = {}
        self.least: dict[str, float] = {}

    def refresh(self, today: Simulation | None) -> None:
        """Catch up with the project, and with its simulation if it has one."""
        project, values = self.document.project, today.values if today else {}
        if self.keys != (keys := project.constituents()):
            self.beginResetModel()
            self.keys = keys
            self.endResetModel()
        self.spans = {key: span_of(project.index, key, values) for key in keys if key in values}
        parts = sub_indices(project.index, values)
        self.least = {key: float(part.min()) for key, part in parts.items() if key in keys}
        self.dataChanged.emit(self.index(0, 0), self.index(len(keys) - 1, len(self.columns) - 1))

    @property
    def worst(self) -> str | None:
        """The constituent that drags the index down most."""
        return min(self.least, key=self.least.__getitem__, default=None)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.keys)

    def _today(self, key: str) -> str:
        if key not in self.spans:
            return ""
        (low, high), quantity = self.spans[key], terms_of(self.document.project, key)[1]
        return f"{self.document.number(low, quantity, 3)} to {self.document.text(high, quantity, 3)}"

    def value(self, row: int, column: Column) -> Any:
        project, key = self.document.project, self.keys[row]
        curve = curve_of(project, key)
        shape = curve.title + " *" * (curve != default_of(key))
        cells = (terms_of(project, key)[0], shape, self._today(key), self.least.get(key))
        return cells[self.columns.index(column)]

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        key = self.keys[index.row()]
        if role == Role.ForegroundRole and isinstance(curve_of(self.document.project, key), LeftOut):
            return QColor(theme().colours.muted)
        if index.column() == len(self.columns) - 1 and key == self.worst:
            if role == Role.DecorationRole:
                return icon("arrow-down-bold", "warning")
            if role == Role.ToolTipRole:
                return tip("This one drags the index down most.")
        return super().data(index, role)
