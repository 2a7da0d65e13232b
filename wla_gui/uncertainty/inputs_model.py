"""The uncertain inputs as the rows of a sheet."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

from PySide6.QtCore import QLocale, QObject, Qt
from PySide6.QtGui import QColor

from wla_gui.document import Document
from wla_gui.forms.cells import Cell, Column
from wla_gui.forms.sheet_model import ROOT, Index, Role, SheetModel
from wla_gui.forms.slots import Slot, name_among, read, tidy
from wla_gui.forms.widgets import tip
from wla_gui.theme import theme
from wla_model.analysis.uncertainty.inputs import NOUNS, Target, key_label, targets
from wla_model.analysis.uncertainty.sampling import likely_range
from wla_model.project.fields import describe
from wla_model.project.problems import InputError
from wla_model.project.settings import MAX_TEMPERATURE
from wla_model.project.uncertainty import MAX_SHARE, UncertainInput
from wla_model.project.units import Unit, format_number, parse_value
from wla_model.project.updates import set_value

_FIELDS = describe(UncertainInput)
_WIDTHS = ("sd", "below", "above")
_RANGE = replace(
    _FIELDS["key"], name="range", label="5th to 95th percentile", help="Nine samples of ten lie here."
)
_SPECS = [
    *(_FIELDS[name] for name in ("key", "element", "together", "distribution")),
    *(replace(_FIELDS[name], minimum=None, maximum=None) for name in _WIDTHS),
    _RANGE,
]
_LISTED = 500  # elements in the list of a cell; the rest can be typed


def _with_widths(old: UncertainInput, values: dict[str, Any]) -> UncertainInput:
    """An input with other values. Under another kind of distribution, it stays about as wide."""
    widths: dict[str, Any] = {}
    if old.model_copy(update=values).is_bounded != old.is_bounded:
        if old.sd is None:
            widths = {"sd": ((old.below or 0) + (old.above or 0)) / 4, "below": None, "above": None}
        else:
            reach = min(2 * old.sd, MAX_TEMPERATURE if old.is_shift else 1.0)
            widths = {"sd": None, "below": reach, "above": reach}
    return old.changed(**widths | values)


class InputsModel(SheetModel):
    """Shows `rows` as of the last `refresh`. A width has its unit in its cell, since temperature has another."""

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(document, parent)
        self.rows: tuple[UncertainInput, ...] = ()
        self.columns = [Column(Slot((spec.name,), spec)) for spec in _SPECS]
        self._targets = cache(partial(targets, document.project))

    def refresh(self) -> None:
        """Catch up with the project."""
        project = self.document.project
        rows, self._targets = project.uncertainty.inputs, cache(partial(targets, project))
        if len(rows) != len(self.rows):
            self.beginResetModel()
            self.rows = rows
            self.endResetModel()
        elif rows:
            self.rows = rows
            self.dataChanged.emit(self.index(0, 0), self.index(len(rows) - 1, len(self.columns) - 1))

    def store(self, label: str, inputs: Sequence[UncertainInput]) -> None:
        """Keep other inputs, as one undo step. Raises `InputError`."""
        project = set_value(self.document.project, None, ("uncertainty", "inputs"), tuple(inputs))
        self.document.edit(label, lambda _: project)

    def offer_elements(self, row: int) -> None:
        """Have the list of the Where column suit a row."""
        item = self.rows[row]
        names = [f"all {NOUNS[item.of]}", *self._targets(item.of, item.key)][:_LISTED]
        spec = replace(_FIELDS["element"], choices={name: name for name in names})
        self.columns[1] = Column(Slot(("element",), spec))

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def _unit(self, item: UncertainInput) -> Unit:
        return replace(self.document.unit("temperature" if item.is_shift else "fraction"), offset=0.0)

    def _moves(self, item: UncertainInput) -> list[Target]:
        return [one for name, one in self._targets(item.of, item.key).items() if item.element in (None, name)]

    def _range(self, item: UncertainInput) -> str:
        if not (moves := self._moves(item)):
            return "nothing to vary"
        low, high, quantity = likely_range(self.document.project, item, moves)
        text = f"{self.document.number(low, quantity, 3)} to {self.document.text(high, quantity, 3)}"
        return f"{text} of its value" if quantity == "fraction" else text

    def _applies(self, item: UncertainInput, name: str) -> bool:
        return (
            item.element is None
            if name == "together"
            else name not in _WIDTHS or getattr(item, name) is not None
        )

    def value(self, row: int, column: Column) -> Any:
        """All but a choice is text already."""
        item, name = self.rows[row], column.slot.spec.name
        if not self._applies(item, name):
            return None
        if name in _WIDTHS:
            unit = self._unit(item)
            shown = unit.shown(getattr(item, name))
            return f"{format_number(shown, 4, QLocale().decimalPoint())} {unit.symbol}"
        if name == "key":
            return key_label(self.document.project, item.key)
        if name == "element":
            return item.element or f"all {NOUNS[item.of]}"
        return self._range(item) if name == "range" else getattr(item, name)

    def flags(self, index: Index) -> Qt.ItemFlag:
        name = self.columns[index.column()].slot.spec.name
        free = (
            index.isValid() and name not in ("key", "range") and self._applies(self.rows[index.row()], name)
        )
        return super().flags(index) if free else super().flags(index) & ~Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        column, item = self.columns[index.column()], self.rows[index.row()]
        if role == Role.ForegroundRole and column.slot.spec is _RANGE:
            return QColor(theme().colours.muted if self._moves(item) else theme().colours.warning)
        if role == Role.ToolTipRole and column.slot.spec.name == "element" and item.element:
            return tip(f"{item.element}, one of the {NOUNS[item.of]}")
        return super().data(index, role)

    def _element(self, item: UncertainInput, text: str) -> str | None:
        known = self._targets(item.of, item.key)
        if (name := name_among(known)(text)) in known:
            return name
        if name.casefold() in ("", "all", f"all {NOUNS[item.of]}"):
            return None
        raise InputError(f"'{name[:80]}' is none of the {NOUNS[item.of]} that have this input.")

    def _width(self, item: UncertainInput, name: str, text: str) -> float | None:
        if not text.strip():
            return None
        unit = self._unit(item)
        width = tidy(parse_value(text, "", unit, QLocale().decimalPoint()))
        most = MAX_TEMPERATURE if item.is_shift else 1.0 if name == "below" else MAX_SHARE
        if not 0 <= width <= most or (name == "sd" and not width):
            least = "more than 0 and at most" if name == "sd" else "from 0 to"
            raise InputError(f"It must be {least} {unit.shown(most):g} {unit.symbol}.")
        return width

    def _read(self, item: UncertainInput, cell: Cell) -> Any:
        spec = cell.column.slot.spec
        if spec.name in _WIDTHS:
            return self._width(item, spec.name, cell.text)
        return (
            self._element(item, cell.text) if spec.name == "element" else read(self.document, spec, cell.text)
        )

    def _written(self, row: int, cells: Sequence[Cell]) -> UncertainInput:
        item, values = self.rows[row], {}
        for cell in cells:
            if cell.text != self.exact(row, cell.column):
                try:
                    values[cell.column.slot.spec.name] = self._read(item, cell)
                except InputError as refusal:
                    raise cell.refusal(refusal) from None
        try:
            return _with_widths(item, values)
        except InputError as refusal:
            raise cells[0].refusal(
                f"It {refusal}".replace(" sd", " a standard deviation").replace("no a", "no")
            ) from None

    def write(self, label: str, cells: Sequence[Cell]) -> None:
        lines: dict[int, list[Cell]] = {}
        for cell in cells:
            if cell.row >= len(self.rows):
                raise cell.refusal("There is no such row. Add the input first.")
            name = cell.column.slot.spec.name
            if name == "key" and cell.text.strip() not in ("", self.exact(cell.row, cell.column)):
                raise cell.refusal("What a row varies cannot be changed. Add another input.")
            if name not in ("key", "range"):
                lines.setdefault(cell.row, []).append(cell)
        rows = enumerate(self.rows)
        self.store(label, [self._written(row, lines[row]) if row in lines else item for row, item in rows])
