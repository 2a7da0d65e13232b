"""What each outfall does under a solution, as figures to plot and rows to list."""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from wla_gui.document import Document
from wla_gui.results.figures import NONE, FigureTable, Row, bars_for
from wla_model.allocation.solution import ByOutfall, Solution
from wla_model.analysis.choice import varies
from wla_model.analysis.permit_rows import load_quantity
from wla_model.project.elements import Outfall
from wla_model.project.problems import Ref

_LOADS = ("load", "organism_load")
_SHORT = {"nh4": "NH₄", "no3": "NO₃", "po4": "PO₄", "tss": "TSS", "tds": "TDS", "coliform": "Coli."}

Sets = tuple[str, bool]
"""A constituent, and whether a figure is its effluent and not its removal."""


class Decision(NamedTuple):
    """One thing that a solution sets, by outfall and in the unit shown, and what that is today."""

    label: str
    quantity: str
    values: dict[str, float]
    today: dict[str, float]
    sets: Sets | None = None


def _removed(outfall: Outfall, key: str) -> float:
    return outfall.removal[key].current if key in outfall.removal else 0.0


def _discharged(outfall: Outfall, key: str, removed: float) -> float | None:
    raw = outfall.concentration(key)
    return None if raw is None else raw * (1 - removed)


def _by_key(values: ByOutfall) -> Iterator[tuple[str, dict[str, float]]]:
    for key in dict.fromkeys(key for entry in values.values() for key in entry):
        yield key, {name: entry[key] for name, entry in values.items() if key in entry}


def _shown(document: Document, quantity: str, values: dict[str, float | None]) -> dict[str, float]:
    unit = document.unit(quantity)
    return {name: unit.shown(value) for name, value in values.items() if value is not None}


def _name(document: Document, key: str) -> str:
    return "DO" if key == "do" else document.project.variable(key).label


def short_name(document: Document, key: str) -> str:
    """A constituent's name, for a narrow column."""
    return _SHORT.get(key) or _name(document, key)


def in_river_order(document: Document, keys: Collection[str]) -> list[str]:
    """Constituents in the river's order, and then those that it no longer has."""
    return [key for key in dict.fromkeys((*document.project.constituents(), *keys)) if key in keys]


def _present(document: Document, names: Mapping[str, object]) -> list[Outfall]:
    return [outfall for name in names if (outfall := document.project.outfalls.get(name))]


def removals(document: Document, solution: Solution) -> dict[str, Decision]:
    """The removals that a solution sets, by constituent."""
    return {
        key: Decision(
            f"{_name(document, key)} removal" + ", mean" * (solution.schedule is not None),
            "fraction",
            _shown(document, "fraction", dict(values)),
            _shown(document, "fraction", {one.id: _removed(one, key) for one in _present(document, values)}),
            (key, False),
        )
        for key, values in _by_key(solution.removal)
    }


def effluents(document: Document, solution: Solution) -> dict[str, Decision]:
    """The concentrations that a solution sets, or that its removals leave: what a permit would state."""
    if solution.schedule:  # they change by month, and a pond takes the water as it is
        return {}
    left = {
        key: {one.id: _discharged(one, key, values[one.id]) for one in _present(document, values)}
        for key, values in _by_key(solution.removal)
    }
    for key, values in _by_key(solution.effluent):
        left[key] = left.get(key, {}) | values
    found = {}
    for key, given in left.items():
        quantity = document.project.variable(key).quantity
        today = {one.id: _discharged(one, key, _removed(one, key)) for one in _present(document, given)}
        shown = _shown(document, quantity, given), _shown(document, quantity, today)
        found[key] = Decision(f"Effluent {_name(document, key)}", quantity, *shown, (key, True))
    return found


def loads(document: Document, solution: Solution) -> dict[str, Decision]:
    """The mass that the effluents carry, by pollutant."""
    found = {}
    for key, effluent in effluents(document, solution).items():
        if quantity := load_quantity(document.project, key):
            unit = document.unit(effluent.quantity)
            values, today = (
                _shown(
                    document,
                    quantity,
                    {one.id: one.flow_m3s * unit.stored(part[one.id]) for one in _present(document, part)},
                )
                for part in (effluent.values, effluent.today)
            )
            found[key] = Decision(f"{_name(document, key)} load", quantity, values, today)
    return found


def decisions(document: Document, solution: Solution) -> list[Decision]:
    """The removals, and then the effluent concentrations, that a solution sets."""
    given = dict(_by_key(solution.effluent))
    concentrations = [one for key, one in effluents(document, solution).items() if key in given]
    return [*removals(document, solution).values(), *concentrations]


def views(document: Document, solution: Solution) -> dict[str, Decision]:
    """Every figure that can be given for each outfall, by its label."""
    groups = (part(document, solution) for part in (removals, effluents, loads))
    return {one.label: one for group in groups for one in group.values() if one.values}


def in_scenario(solution: Solution, scenario: str) -> Solution:
    """A solution with one scenario's effluents in place of the expected ones."""
    return solution.model_copy(update={"effluent": solution.by_scenario[scenario], "by_scenario": {}})


def pollutants_of(solution: Solution) -> list[str]:
    """The constituents whose removal a solution sets."""
    return list(dict(_by_key(solution.removal)))


def outfalls_of(solution: Solution) -> list[str]:
    """The outfalls that a solution speaks of."""
    return list(dict.fromkeys((*solution.removal, *solution.effluent, *solution.costs)))


class _Column(NamedTuple):
    heading: str
    values: Mapping[str, str | float]
    adds_up: bool = False
    sets: Sets | None = None


def _columns(document: Document, solution: Solution, *, brief: bool) -> list[_Column]:
    """Several pollutants' removals are left to the heat map, and the plant and the cost come first."""
    several = len(pollutants_of(solution)) > 1
    figures = [] if several else decisions(document, solution)
    if not brief and solution.effluent:
        figures += loads(document, solution).values()
    elif not brief:
        left = effluents(document, solution)
        figures += [
            left[key]._replace(label=f"Effluent {short_name(document, key)}" if several else "Effluent")
            for key in in_river_order(document, left)
        ]
    if varies(solution):
        figures = [one._replace(label=f"Expected {one.label.removeprefix('Effluent ')}") for one in figures]
    chosen = [
        _Column(document.heading(one.label, one.quantity), one.values, one.quantity in _LOADS, one.sets)
        for one in figures
    ]
    rest = [_Column("Plant", solution.plants)] if solution.plants else []
    if solution.costs:
        rest.append(_Column(document.heading("Cost", "cost"), solution.costs, adds_up=True))
    return rest + chosen if several else chosen + rest


def list_allocation(table: FigureTable, solution: Solution, *, brief: bool = False) -> list[Sets | None]:
    """Fill a table with a row for each outfall, and the total of the costs or the loads.

    Gives what each column after the first sets.
    """
    names, columns = outfalls_of(solution), _columns(table.document, solution, brief=brief)
    barred = next((number for number, one in enumerate(columns) if one.values is not solution.plants), None)
    sizes = [0.0 if barred is None else float(columns[barred].values.get(name, 0.0)) for name in names]
    bars = bars_for([*sizes, 100.0] if len(pollutants_of(solution)) == 1 else sizes)
    rows = [
        Row([name, *(one.values.get(name, NONE) for one in columns)], Ref("outfalls", name), bar)
        for name, bar in zip(names, bars, strict=False)
    ]
    if any(one.adds_up for one in columns):
        totals = (sum(map(float, one.values.values()), 0.0) if one.adds_up else "" for one in columns)
        rows.append(Row(["Total", *totals], bold=True))
    table.show_rows(
        ["Outfall", *(one.heading for one in columns)], rows, None if barred is None else barred + 1
    )
    return [one.sets for one in columns]


def list_saving(table: FigureTable, solution: Solution, equal: Solution) -> None:
    """Fill a table with what each outfall pays at least cost and under equal removal. The total comes first."""
    document, names = table.document, list(dict.fromkeys((*solution.costs, *equal.costs)))
    pairs = [(solution.costs.get(name, 0.0), equal.costs.get(name, 0.0)) for name in names]
    ours, theirs = solution.objectives["cost"], equal.objectives["cost"]
    rows = [Row(["Total", ours, theirs, round(theirs - ours, 9)], bold=True)]
    rows += [
        Row([name, own, other, round(other - own, 9)], Ref("outfalls", name), bar, 2 if other >= own else 4)
        for name, (own, other), bar in zip(names, pairs, bars_for([b - a for a, b in pairs]), strict=True)
    ]
    headings = (document.heading(label, "cost") for label in ("Least cost", "Equal removal", "Saving"))
    table.show_rows(["Outfall", *headings], rows, 3)


def list_scenarios(table: FigureTable, solution: Solution, view: str, shown: str | None) -> None:
    """Fill a table with one of the `views` for each outfall: the expected one, and then each scenario's own."""
    document, expected = table.document, views(table.document, solution)[view]
    summed = expected.quantity in _LOADS

    def cells(decision: Decision | None) -> list[str | float]:
        values = decision.values if decision else {}
        return [*[sum(values.values())] * summed, *(values.get(name, NONE) for name in expected.values)]

    rows = [Row(["Expected", "", *cells(expected)], bold=True, current=shown is None)]
    for name in solution.by_scenario:
        scenario = document.project.scenarios.get(name)
        chance = document.unit("fraction").shown(scenario.probability) if scenario else NONE
        own = views(document, in_scenario(solution, name)).get(view)
        rows.append(Row([name, chance, *cells(own)], current=name == shown))
    headings = (document.heading(name, expected.quantity) for name in (*["Total"] * summed, *expected.values))
    table.show_rows(["Scenario", document.heading("Chance", "fraction"), *headings], rows)
