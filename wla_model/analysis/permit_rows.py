"""A permit table as headings and rows in the user's units."""

from collections.abc import Sequence

from wla_model.analysis.permit import Limit, PermitTable
from wla_model.analysis.sheet import Cell, Sheet
from wla_model.project.model import Project
from wla_model.project.units import System, unit_of


def load_quantity(project: Project, key: str) -> str | None:
    """The quantity of a constituent's load, if that is worth showing."""
    return None if key in ("do", "conductivity") else project.variable(key).load


def _sheet(columns: Sequence[tuple[str, str | None, Sequence[Cell | None]]], system: System) -> Sheet:
    """From each column's label, quantity and stored values. A column without a quantity or values is left out."""
    kept = [
        (label, unit_of(quantity, system), values)
        for label, quantity, values in columns
        if quantity and any(value not in (None, "") for value in values)
    ]
    cells = [
        [value if isinstance(value, str) else "" if value is None else unit.shown(value) for value in values]
        for _, unit, values in kept
    ]
    return Sheet([(label, unit.symbol) for label, unit, _ in kept], list(zip(*cells, strict=True)))


def _limit_sheet(project: Project, key: str, limits: Sequence[Limit], system: System) -> Sheet:
    quantity, load = project.variable(key).quantity, load_quantity(project, key)

    def of(name: str) -> list[Cell | None]:
        return [getattr(limit, name) for limit in limits]

    def loads(name: str) -> list[Cell | None]:
        return [(getattr(limit, name) or 0.0) * limit.flow_m3s for limit in limits]

    flows = [project.outfalls[limit.outfall].flow_m3s for limit in limits]
    diverted = [1 - limit.flow_m3s / flow if flow else 0.0 for limit, flow in zip(limits, flows, strict=True)]
    return _sheet(
        [
            ("Outfall", "number", of("outfall")),
            ("Month", "number", of("month")),
            ("Diverted", "fraction", diverted if any(diverted) else []),
            ("Flow", "plant_flow", of("flow_m3s")),
            ("Removal", "fraction", of("removal")),
            ("At least" if key == "do" else "Allowed", quantity, of("allowed")),
            ("Allowed load", load, loads("allowed")),
            ("Long-term average", quantity, of("long_term_average")),
            ("Daily maximum", quantity, of("daily_maximum")),
            ("Daily maximum", load, loads("daily_maximum")),
            ("Monthly average", quantity, of("monthly_average")),
            ("Monthly average", load, loads("monthly_average")),
        ],
        system,
    )


def limit_sheets(project: Project, table: PermitTable, system: System = "si") -> dict[str, Sheet]:
    """The outfalls' limits, by constituent."""
    keys = dict.fromkeys(limit.key for limit in table.limits)
    return {
        key: _limit_sheet(project, key, [limit for limit in table.limits if limit.key == key], system)
        for key in keys
    }


def load_sheet(project: Project, table: PermitTable, system: System = "si") -> Sheet:
    """The sum of each constituent's loads. The unit stands in each row."""
    rows: list[list[Cell]] = []
    for loads in table.loads:
        if quantity := load_quantity(project, loads.key):
            unit = unit_of(quantity, system)
            label = "Ultimate BOD" if loads.key == "bod" else project.variable(loads.key).label
            parts = loads.point, loads.non_point, loads.margin, loads.reserve, loads.total
            rows.append([f"{label} ({unit.symbol})", *(unit.shown(part) for part in parts)])
    labels = (
        "Sum of the loads",
        "Point sources",
        "Non-point sources",
        "Margin of safety",
        "Reserve for growth",
        "Total",
    )
    return Sheet([(label, "") for label in labels], rows)
