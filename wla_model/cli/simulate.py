"""wla simulate."""

from argparse import Namespace
from collections.abc import Iterator, Mapping

import numpy as np

from wla_model.cli.output import Report, heading, shown, table, warned
from wla_model.cli.progress import followed
from wla_model.files.project_file import read_project
from wla_model.project.checks import check
from wla_model.project.model import Project
from wla_model.project.problems import InputError
from wla_model.quality.balance import WATER
from wla_model.quality.history import History, simulate_in_time
from wla_model.quality.results import Balance, Simulation
from wla_model.quality.river import River


def run(arguments: Namespace) -> Report:
    """Simulate the current treatment."""
    project = read_project(arguments.file).project
    for name, kind, known in (
        (arguments.scenario, "scenario", project.scenarios),
        (arguments.causes, "checkpoint", project.checkpoints),
    ):
        if name is not None and name not in known:
            raise InputError(f"There is no {kind} '{name}'.")
    if arguments.scenario is not None:
        project = project.under(project.scenarios[arguments.scenario])
    river = River(project, project.timeline.duration_days if arguments.in_time else arguments.after_days)
    history = followed(simulate_in_time(project))[0] if arguments.in_time else None
    state = history.frame(-1) if history else river.simulate()
    warnings = [problem.message for problem in (*check(project), *(history or state).warnings)]
    extremes = _extremes(state)
    data = {"checkpoints": state.checkpoints, "extremes": extremes, "warnings": warnings}
    text = list(_in_time(history)) if history else [_checkpoints(state)]
    text.append("\n".join(_extreme_text(project, key, found) for key, found in extremes.items()))
    if history:
        names = list(project.checkpoints.ids)
        series = {
            name: {key: rows[:, column].tolist() for key, rows in history.series.items()}
            for column, name in enumerate(names)
        }
        data |= {"days": history.days.tolist(), "series": series}
    if arguments.balance:
        balance = history.balance if history else river.balance()
        data["balance"] = {key: dict(item.terms) for key, item in balance.items()}
        text += [_balance(project, item) for item in balance.values()]
    if arguments.causes is not None:
        place = project.checkpoints[arguments.causes]
        causes = river.deficit_causes(place.reach, place.at_m)
        data["causes"] = [
            {"cause": cause.label, "outfall": cause.ref is not None, "mg_l": cause.mg_l} for cause in causes
        ]
        text.append(
            table(
                [f"Deficit at {place.id}", "Part\nmg/L"],
                [(cause.label, shown(cause.mg_l, digits=4)) for cause in causes],
            )
        )
    return Report(data, [*text, *warned(warnings)])


def _columns(project: Project) -> list[str]:
    return ["flow_m3s", "depth_m", "velocity_m_s", *project.constituents()]


def _titles(project: Project) -> list[str]:
    return [heading(project, item.label, item.quantity) for item in map(project.variable, _columns(project))]


def _checkpoints(state: Simulation) -> str:
    project, missed = state.project, state.violated()
    if not project.checkpoints:
        return "The river has no checkpoints."
    rows = [
        [name, *(shown(values[key], digits=4) for key in _columns(project)), "missed" * bool(missed[station])]
        for (name, values), station in zip(
            state.checkpoints.items(), state.stations.checkpoints.values(), strict=True
        )
    ]
    return table(["Checkpoint", *_titles(project), "Standards" * bool(missed.any())], rows)


def _in_time(history: History) -> Iterator[str]:
    project = history.project
    for name in project.checkpoints.ids:
        columns = [history.days, *(history.at_checkpoint(name, key) for key in _columns(project))]
        yield table(
            [f"{name}\nday", *_titles(project)],
            ([shown(value, digits=4) for value in row] for row in np.transpose(columns)),
            0,
        )


def _extremes(state: Simulation) -> dict[str, dict[str, float | str]]:
    """The lowest oxygen and the highest of all else, with their places."""
    found: dict[str, dict[str, float | str]] = {}
    for key in state.project.constituents():
        station = int((np.argmin if key == "do" else np.argmax)(state.values[key]))
        reach, at_m = state.stations.place(station)
        found[key] = {"value": float(state.values[key][station]), "reach": reach, "at_m": at_m}
    return found


def _extreme_text(project: Project, key: str, found: Mapping[str, float | str]) -> str:
    label, unit = heading(project, project.variable(key).label, project.variable(key).quantity).split("\n")
    place = f"{shown(float(found['at_m']), 'distance', 4)} km down reach '{found['reach']}'"
    value = shown(float(found["value"]), digits=4)
    return f"{label} is {'lowest' if key == 'do' else 'highest'} {place}: {value} {unit}."


def _balance(project: Project, balance: Balance) -> str:
    water = balance.key == WATER
    quantity = "flow" if water else project.variable(balance.key).load
    title = "Water" if water else project.variable(balance.key).label
    rows = [(name, shown(value, quantity)) for name, value in balance.terms.items()]
    return table([title, heading(project, "Gain", quantity)], rows)
