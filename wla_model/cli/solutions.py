"""Solutions as tables."""

from collections.abc import Iterator, Sequence

from wla_model.allocation.solution import DIVERTED, FIGURES, Schedule, Solution
from wla_model.analysis.seasonal import by_month
from wla_model.cli.output import heading, shown, table
from wla_model.project.model import Project
from wla_model.project.months import NAMES
from wla_model.project.units import unit_of


def front_table(project: Project, solutions: Sequence[Solution], names: Sequence[str]) -> str:
    """A row of objectives for each solution, with any proven gap, and the rates of its bounds."""
    first = solutions[0]
    figures = [
        FIGURES[key] for key in (*first.objectives, *sorted({"gap", "equal_removal"} & first.measures.keys()))
    ]
    titles = ["Solution", *(heading(project, figure.label, figure.quantity) for figure in figures)]
    slack = [
        ", ".join(FIGURES[key].label.lower() for key, bound in item.bounds.items() if not bound.binds)
        for item in solutions
    ]
    rows = [
        [
            name,
            *(shown((item.objectives | item.measures)[figure.key], figure.quantity) for figure in figures),
            loose,
        ]
        for name, item, loose in zip(names, solutions, slack, strict=True)
    ]
    return table([*titles, "Bounds that do not bind" * any(slack)], rows)


def in_full(project: Project, solution: Solution) -> Iterator[str]:
    """One solution's figures, allocation and binding places."""
    figures = [(FIGURES[key], value) for key, value in (solution.objectives | solution.measures).items()]
    rows = [
        (item.label, shown(value, item.quantity), unit_of(item.quantity, "si", project.cost_unit).symbol)
        for item, value in figures
    ]
    yield table([solution.label or "Figure", "Value", ""], rows)
    yield _allocation(project, solution)
    if solution.schedule:
        yield _by_month(project, solution.schedule)
    if solution.bindings:
        yield table(
            [
                "Binding standard",
                "Place",
                "Scenario" * bool(solution.by_scenario),
                "Limit",
                "Shadow price\na unit",
            ],
            [
                (
                    project.variable(item.key).label,
                    item.checkpoint or f"{item.reach}, {shown(item.at_m, 'distance', 4)} km",
                    item.scenario or "",
                    shown(item.limit),
                    shown(item.price, digits=4),
                )
                for item in solution.bindings[:12]
            ],
            names=3,
        )


def _by_month(project: Project, schedule: Schedule) -> str:
    """The mean removal in each month of the year, and the ponds' areas."""
    rows = []
    for name, controls in schedule.removal.items():
        for key in controls:
            what = "diverted" if key == DIVERTED else f"{project.variable(key).label} removed"
            area = shown(schedule.pond_m2[name], "land", 3) if key == DIVERTED else ""
            rows.append(
                [
                    f"{name}, {what}",
                    *(shown(mean, "fraction", 2) for mean in by_month(schedule, name, key)[0]),
                    area,
                ]
            )
    pond = heading(project, "Pond", "land") if schedule.pond_m2 else ""
    return table(["Mean by month", *(f"{month}\n%" for month in NAMES), pond], rows)


def _allocation(project: Project, solution: Solution) -> str:
    names = list(solution.removal | solution.effluent | solution.costs)
    columns = {"Outfall": names}
    if solution.plants:
        columns["Plant"] = [solution.plants.get(name, "") for name in names]
    for word, given in (("removal", solution.removal), ("effluent", solution.effluent)):
        for variable in map(
            project.variable, dict.fromkeys(key for values in given.values() for key in values)
        ):
            quantity = "fraction" if word == "removal" else variable.quantity
            found = [given.get(name, {}).get(variable.key) for name in names]
            title = heading(project, f"{variable.label} {word}", quantity)
            columns[title] = ["" if value is None else shown(value, quantity, 4) for value in found]
    if solution.costs:
        columns[heading(project, "Cost", "cost")] = [shown(solution.costs[name]) for name in names]
    return table(list(columns), zip(*columns.values(), strict=True), names=1 + bool(solution.plants))
