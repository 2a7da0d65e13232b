"""A solution as rows to list: what each outfall does, and what that achieves."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from wla_gui.document import Document
from wla_gui.results.figures import FigureTable, Row, bars_for
from wla_gui.studies.solutions import figures_of
from wla_model.allocation.solution import FIGURES, ByOutfall, Objective, Solution
from wla_model.project.elements import Outfall
from wla_model.project.problems import Ref

NONE = "–"


class Decision(NamedTuple):
    """One thing that a solution sets, by outfall and in the unit shown, and what that is today."""

    label: str
    quantity: str
    values: dict[str, float]
    today: dict[str, float]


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


def decisions(document: Document, solution: Solution) -> list[Decision]:
    """The removals, and then the effluent concentrations, that a solution sets."""
    project, found = document.project, []
    for is_removal, by_outfall in ((True, solution.removal), (False, solution.effluent)):
        for key, values in _by_key(by_outfall):
            variable = project.variable(key)
            label, quantity = (
                (f"{variable.label} removal", "fraction")
                if is_removal
                else (f"Effluent {'DO' if key == 'do' else variable.label}", variable.quantity)
            )
            outfalls = [project.outfalls[name] for name in values if name in project.outfalls]
            today = {
                one.id: _removed(one, key) if is_removal else _discharged(one, key, _removed(one, key))
                for one in outfalls
            }
            shown = _shown(document, quantity, dict(values)), _shown(document, quantity, today)
            found.append(Decision(label, quantity, *shown))
    return found


def _effluents(document: Document, solution: Solution) -> Iterator[tuple[str, dict[str, float]]]:
    """What is left after each removal, which is what a permit would state."""
    project = document.project
    for key, values in _by_key(solution.removal):
        variable = project.variable(key)
        left = {
            name: _discharged(project.outfalls[name], key, removed)
            for name, removed in values.items()
            if name in project.outfalls
        }
        label = (
            "Effluent"
            if all(len(one) == 1 for one in solution.removal.values())
            else f"Effluent {variable.label}"
        )
        yield document.heading(label, variable.quantity), _shown(document, variable.quantity, left)


def outfalls_of(solution: Solution) -> list[str]:
    """The outfalls that a solution speaks of."""
    return list(dict.fromkeys((*solution.removal, *solution.effluent, *solution.costs)))


def list_allocation(table: FigureTable, solution: Solution, *, brief: bool = False) -> None:
    """Fill a table with a row for each outfall."""
    document, names = table.document, outfalls_of(solution)
    chosen = decisions(document, solution)
    columns: list[tuple[str, Mapping[str, str | float]]] = [
        (document.heading(one.label, one.quantity), one.values) for one in chosen
    ]
    if not brief and not solution.effluent:
        columns += _effluents(document, solution)
    if solution.plants:
        columns.append(("Plant", solution.plants))
    if solution.costs:
        columns.append((document.heading("Cost", "cost"), solution.costs))
    sizes = [chosen[0].values.get(name, 0.0) if chosen else 0.0 for name in names]
    bars = bars_for([*sizes, 100.0] if solution.removal else sizes)
    rows = [
        Row([name, *(values.get(name, NONE) for _, values in columns)], Ref("outfalls", name), bar)
        for name, bar in zip(names, bars, strict=False)
    ]
    if solution.costs:
        rows.append(Row(["Total", *[""] * (len(columns) - 1), sum(solution.costs.values())], bold=True))
    table.show_rows(["Outfall", *(heading for heading, _ in columns)], rows, 1 if chosen else None)


def _axes_first(figures: Mapping[str, float], axes: Sequence[Objective]) -> list[tuple[Objective, float]]:
    keys = dict.fromkeys((*(axis.key for axis in axes), *figures))
    return [(FIGURES[key], figures[key]) for key in keys if key in figures]


def list_measures(table: FigureTable, solution: Solution, axes: Sequence[Objective]) -> None:
    """Fill a table with every figure of a solution, those that were optimized first and in bold."""
    rows = []
    for measure, value in _axes_first(figures_of(solution), axes):
        unit = table.document.unit(measure.quantity)
        rows.append(Row([measure.label, unit.shown(value), unit.symbol], bold=measure in axes))
    table.show_rows(["Measure", "Value", "Unit"], rows)


def summary(document: Document, solution: Solution, axes: Sequence[Objective]) -> str:
    """A solution's objectives in one line, those that were optimized first."""
    figures = _axes_first(solution.objectives, axes)
    return " · ".join(f"{one.label} {document.text(value, one.quantity)}" for one, value in figures)
