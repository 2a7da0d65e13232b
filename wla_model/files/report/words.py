"""Stored values as a report's sentences and tables have them."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from wla_model.analysis.sheet import Sheet, with_unit
from wla_model.files.report.document import Cell, Head, Table
from wla_model.project.fields import FieldSpec, Record, describe
from wla_model.project.model import Project
from wla_model.project.units import System, Unit, format_number, unit_of
from wla_model.project.wording import reworded


class Column(NamedTuple):
    """Stored values, or text."""

    label: str
    values: Sequence[Cell]
    quantity: str = "number"


def in_sentence(label: str) -> str:
    """A label with no capital of its own, unless it starts with an abbreviation."""
    return label if label[1:2].isupper() else label[:1].lower() + label[1:]


def sheet_table(caption: str, sheet: Sheet, **more: Any) -> Table:
    """A table that is in the report's units already."""
    rows = [[None if cell == "" else cell for cell in row] for row in sheet.rows]
    return Table(caption, [Head(*heading) for heading in sheet.headings], rows, **more)


class Words:
    """For one project, in one system of units."""

    def __init__(self, project: Project, system: System) -> None:
        self.project, self.system = project, system

    def unit(self, quantity: str) -> Unit:
        """The unit in which a quantity is shown."""
        return unit_of(quantity, self.system, self.project.cost_unit)

    def text(self, value: float, quantity: str = "number", digits: int = 4) -> str:
        """A value with its unit."""
        unit = self.unit(quantity)
        shown = unit.shown(value)
        number = f"{shown:,.0f}" if 1000 <= abs(shown) < 1e12 else format_number(round(shown, 12), digits)
        gap, symbol = "" if unit.symbol in ("", "%") else "\N{NO-BREAK SPACE}", unit.symbol
        return f"{number.replace('-', '−')}{gap}{'per day' if symbol == '1/d' else symbol}"

    def axis(self, label: str, quantity: str) -> str:
        """The title of an axis, with its unit."""
        return with_unit(label, self.unit(quantity).symbol)

    def message(self, text: str) -> str:
        """One of the model's messages."""
        return reworded(text, self.system)

    def place(self, reach: str, at_m: float, checkpoint: str | None = None) -> str:
        """A place on the river."""
        if checkpoint:
            return f"checkpoint {checkpoint}"
        known = self.project.reaches.get(reach)
        if at_m < 0.01 or (known and at_m > known.length_m - 0.01):
            return f"the {'head' if at_m < 0.01 else 'end'} of reach {reach}"
        return f"{self.text(at_m, 'distance')} down reach {reach}"

    def table(self, caption: str, columns: Iterable[Column], **more: Any) -> Iterator[Table]:
        """A table without its empty columns, or none if it has no rows."""
        kept = [column for column in columns if any(value not in (None, "") for value in column.values)]
        units = [self.unit(column.quantity) for column in kept]
        cells = [
            [value if isinstance(value, str | None) else unit.shown(float(value)) for value in column.values]
            for column, unit in zip(kept, units, strict=True)
        ]
        if kept:
            heads = [Head(column.label, unit.symbol) for column, unit in zip(kept, units, strict=True)]
            yield Table(caption, heads, list(zip(*cells, strict=True)), **more)

    def rows(
        self,
        caption: str,
        heads: Sequence[str | tuple[str, str]],
        rows: Sequence[Sequence[Cell]],
        **more: Any,
    ) -> Iterator[Table]:
        """As `table`, from rows. A head is a label, or a label and a quantity."""
        pairs = ((head, "number") if isinstance(head, str) else head for head in heads)
        columns = (
            Column(label, [row[at] for row in rows], quantity) for at, (label, quantity) in enumerate(pairs)
        )
        return self.table(caption, columns, **more)

    def fields(self, records: Sequence[Record | None], *names: str) -> list[Column]:
        """A column for each of these fields, or for each plain one, that any of the records has."""
        kinds = dict.fromkeys(type(record) for record in records if record is not None)
        specs = {name: spec for kind in kinds for name, spec in describe(kind).items() if _is_plain(spec)}
        return [
            Column(
                spec.label, [_cell(spec, getattr(record, name, None)) for record in records], spec.quantity
            )
            for name in names or specs
            if (spec := specs.get(name))
        ]

    def by_constituent(
        self, rows: Sequence[dict[str, float]], label: str = "{}", quantity: str = ""
    ) -> list[Column]:
        """A column for each constituent that any row has, in its own unit unless a quantity is given."""
        variables = map(self.project.variable, dict.fromkeys(key for row in rows for key in row))
        return [
            Column(label.format(one.label), [row.get(one.key) for row in rows], quantity or one.quantity)
            for one in variables
        ]

    def settings(self, record: Record, skip: Iterable[str] = ()) -> Iterator[tuple[str, str, bool]]:
        """Each field's label, its value in words, and whether that is the default."""
        for name, spec in describe(type(record)).items():
            value = getattr(record, name)
            if name in skip or spec.shape == "hidden":
                continue
            if isinstance(value, Record):
                for label, text, usual in self.settings(value):
                    yield f"{spec.label}: {in_sentence(label)}", text, usual
            elif spec.shape == "numbers":
                parts = zip(spec.parts, value, strict=True)
                text = "; ".join(f"{label}: {self.text(one, quantity)}" for (label, quantity), one in parts)
                yield spec.label, text, value == spec.default
            elif _is_plain(spec):
                yield spec.label, self.setting(spec, value), value == spec.default

    def setting(self, spec: FieldSpec, value: Any) -> str:
        """One field's value."""
        cell = _cell(spec, value)
        if isinstance(cell, str | None):
            return spec.empty if cell is None else cell
        return str(cell) if spec.shape == "whole" else self.text(cell, spec.quantity)


def _is_plain(spec: FieldSpec) -> bool:
    return spec.shape in ("number", "whole", "flag", "text", "choice", "reference")


def _cell(spec: FieldSpec, value: Any) -> Cell:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    cell: Cell = spec.choices.get(value, value)
    return cell
