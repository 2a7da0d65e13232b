"""A mass balance, and the parts of the water quality index, as tables."""

from collections.abc import Mapping

from wla_gui.results.figures import FigureTable, Row, bars_for
from wla_model.project.model import Project
from wla_model.quality.balance import WATER
from wla_model.quality.index import sub_indices
from wla_model.quality.results import Balance, Simulation


def balance_labels(project: Project, balances: Mapping[str, Balance]) -> dict[str, str]:
    """The label of each balance, with water's last."""
    keys = sorted(balances, key=lambda key: key == WATER)
    return {key: "Water" if key == WATER else project.variable(key).label for key in keys}


def list_balance(table: FigureTable, project: Project, balance: Balance) -> None:
    """Fill a table with the gains and then the losses, each from the largest."""
    quantity = "flow" if balance.key == WATER else project.variable(balance.key).load
    label = {"flow": "Flow", "conductivity_flux": "Flux"}.get(quantity, "Load")
    unit = table.document.unit(quantity)
    largest = max(map(abs, balance.terms.values()), default=0.0)
    terms = [(name, value) for name, value in balance.terms.items() if abs(value) > 1e-12 * largest]
    terms.sort(key=lambda term: (term[1] < 0, -abs(term[1])))
    rows = [
        Row([name[:1].upper() + name[1:], unit.shown(value)], bar=bar, colour=0 if value > 0 else 4)
        for (name, value), bar in zip(terms, bars_for([value for _, value in terms]), strict=True)
    ]
    left = 0.0 if balance.error < 1e-9 else unit.shown(sum(balance.terms.values()))
    rows.append(Row(["Not accounted for", left], bold=True))
    table.show_rows(["Gain or loss", table.document.heading(label, quantity)], rows, 1)


def list_sub_indices(table: FigureTable, simulation: Simulation, station: int) -> str:
    """Fill a table with the index at a station and its sub-indices, from the lowest. Gives that one's label."""
    project, values = simulation.project, simulation.at(station)
    parts = {key: float(part[station]) for key, part in sub_indices(project.index, simulation.values).items()}
    rows = [Row(["Index", "", values["wqi"]], bar=(0.0, values["wqi"]), bold=True)]
    for rank, key in enumerate(sorted(parts, key=parts.__getitem__)):
        variable = project.variable(key)
        cells = (variable.label, table.document.text(values[key], variable.quantity, 3), parts[key])
        rows.append(Row(cells, bar=(0.0, parts[key]), colour=0 if rank else 4))
    table.show_rows(["Variable", "Value", "Sub-index"], rows, 2)
    return str(rows[1].cells[0])
