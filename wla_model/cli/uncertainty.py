"""wla uncertainty."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Any

from wla_model.analysis.uncertainty.ensemble import PERCENTILES, Chance, Compliance, Ensemble
from wla_model.analysis.uncertainty.running import choice_warnings, start_ensemble
from wla_model.analysis.uncertainty.sampling import with_typical
from wla_model.cli.choosing import chosen, solution_options
from wla_model.cli.output import Report, heading, shown, table, warned
from wla_model.cli.program import INTERRUPTED
from wla_model.cli.progress import followed
from wla_model.files.project_file import read_project

_MOST_RANKED = 10


def options(parser: ArgumentParser) -> None:
    """Add this command's options."""
    parser.add_argument("file", metavar="FILE", help="a project file (.wla)")
    solution_options(parser)
    parser.add_argument("--samples", type=int, metavar="N", help="in place of the project's own")
    parser.add_argument("--seed", type=int, metavar="N", help="in place of the project's own")
    text = "give typical, assumed distributions to the main inputs that have none"
    parser.add_argument("--typical", action="store_true", help=text)
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--workers", type=int, metavar="N", help="processes (default: all cores, if that pays)"
    )
    where.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on this Dask scheduler, as tcp://HOST:PORT"
    )


def run(arguments: Namespace) -> Report:
    """Run the ensemble for one allocation. Ctrl+C stops it, and gives the samples so far."""
    content = read_project(arguments.file)
    project = with_typical(content.project) if arguments.typical else content.project
    given = {name: value for name in ("samples", "seed") if (value := getattr(arguments, name)) is not None}
    project = project.changed(uncertainty=project.uncertainty.changed(**given))
    choice = chosen(content, arguments)
    steps = start_ensemble(project, choice.solution, workers=arguments.workers, scheduler=arguments.scheduler)
    found, stopped = followed(steps, may_stop=True)
    stale = choice.run is not None and not choice.run.is_current(project)
    warnings = [*choice_warnings(choice, stale=stale), *found.warnings]
    warnings += ["The typical distributions are assumed, not measured."] * arguments.typical
    seed = project.uncertainty.seed
    data = {"solution": choice.name, "samples": found.samples, "failures": found.failures, "seed": seed}
    text = [f"{choice.name}: {found.samples:,} samples with seed {seed}.", *_text(found), *warned(warnings)]
    return Report(
        data | _data(found) | {"warnings": warnings}, text, INTERRUPTED * stopped, "Stopped early." * stopped
    )


def _chance_data(chance: Chance | None) -> dict[str, Any] | None:
    return chance and {"chance": chance.value, "interval": chance.interval}


def _compliance_data(found: Compliance | None) -> dict[str, Any] | None:
    return found and {
        "everywhere": _chance_data(found.everywhere),
        "all_checkpoints": _chance_data(found.all_checkpoints),
        "checkpoints": {name: _chance_data(chance) for name, chance in found.checkpoints.items()},
    }


def _data(found: Ensemble) -> dict[str, Any]:
    stations = found.given.stations

    def bands(where: int | slice) -> dict[str, Any]:
        return {key: rows[:, where].tolist() for key, rows in found.bands.items()}

    return {
        "standards": {key: _compliance_data(item) for key, item in found.chances.items()},
        "all_standards": _compliance_data(found.overall),
        "ranking": {
            key: [{"input": item.label, "effect": item.effect, "share": item.share} for item in items]
            for key, items in found.ranking.items()
        },
        "percentiles": PERCENTILES,
        "checkpoints": {name: bands(station) for name, station in stations.checkpoints.items()},
        "reaches": {
            name: {"at_m": stations.at_m[stations.of(name)].tolist(), "bands": bands(stations.of(name))}
            for name in stations.reach_ids
        },
    }


def _percents(chance: Chance) -> list[str]:
    return [f"{100 * chance.value:.1f}", " to ".join(f"{100 * end:.1f}" for end in chance.interval)]


def _text(found: Ensemble) -> Iterator[str]:
    project, titles = found.project, ["Chance\n%", "95% interval\n%"]
    rows = [
        [label, where, *_percents(chance)]
        for label, item in found.standards
        for where, chance in item.scopes().items()
    ]
    yield table(["Standard", "Met", *titles], rows, 2) if rows else "The river has no standards."
    for key in (key for key in found.bands if key in found.chances or not found.chances):
        variable, each = project.variable(key), found.chances[key].checkpoints if found.chances else {}
        rows = [
            [
                name,
                *(shown(value, variable.quantity, 4) for value in found.bands[key][:, station]),
                *(_percents(each[name]) if name in each else ["", ""]),
            ]
            for name, station in found.given.stations.checkpoints.items()
        ]
        if rows:
            own = [heading(project, f"{percent}%", variable.quantity) for percent in PERCENTILES]
            yield table([variable.label, *own, *(titles if each else ["", ""])], rows)
        if ranked := found.ranking[key][:_MOST_RANKED]:
            rows = [[item.label, f"{100 * item.share:.1f}", f"{item.effect:+.2f}"] for item in ranked]
            yield table([f"What matters most to: {variable.label}", "Share\n%", "Effect"], rows)
