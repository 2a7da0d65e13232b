"""wla lowflow."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from wla_model.analysis.low_flow import Statistic
from wla_model.cli.importing import add_answers
from wla_model.cli.output import Report, table, warned
from wla_model.cli.progress import followed
from wla_model.files.gauges.design import Design, area_ratio
from wla_model.files.gauges.guess import applied, area_of, design_steps
from wla_model.files.project_file import read_project, write_project
from wla_model.files.questions import GivenAnswers
from wla_model.project.problems import InputError
from wla_model.project.units import format_number, unit_of

_ANSWERS = {  # options that `wla import` takes as answers
    "year_start": ("MONTH", "the month in which a year begins (default: April)"),
    "season": ("FROM-TO", "only these months of each year, such as Jun-Sep or 6-9"),
    "gauge": ("NUMBER", "which of the file's gauges (default: the first with flows)"),
    "series": ("HEADING", "which column, or a part of its name (default: the daily mean flow)"),
    "unit": ("UNIT", "of the file's flows, such as cfs or m3/s, if its heading has none"),
    "gauge_area": ("AREA", "the gauge's drainage area, in km2 or such as '856 mi2'"),
    "area": ("AREA", "the drainage area to scale the flows to (with --apply: by default the project's)"),
    "inflow": ("NODE", "with --apply: the node that takes the flow, or 'all' for the whole river"),
}


def options(parser: ArgumentParser) -> None:
    """Add this command's options."""
    parser.add_argument("file", metavar="FILE", help="a USGS record, or a table of dates and flows")
    text = "another xQy, such as 4Q3; the first is the one to plot or apply (default: 7Q10)"
    parser.add_argument("--statistic", action="append", default=[], metavar="xQy", help=text)
    for key, (name, text) in _ANSWERS.items():
        parser.add_argument(f"--{key.replace('_', '-')}", metavar=name, help=text)
    add_answers(parser)
    parser.add_argument("--plot", metavar="IMAGE", help="write the frequency plot, as .png, .svg or .pdf")
    parser.add_argument("--apply", metavar="PROJECT", help="give the flow to an inflow of this project")


def _data(design: Design) -> dict[str, Any]:
    series, minima = design.series, design.minima
    return {
        "flows_m3s": {str(name): flow for name, flow in design.lows.flows.items()},
        "gauge": series.gauge or None,
        "series": series.heading,
        "first_day": str(series.daily.start),
        "last_day": str(series.daily.end),
        "months": list(design.lows.season),
        "statistic": str(design.statistic),
        "years": len(minima.years),
        "minima_m3s": dict(zip(map(str, minima.years), minima.flows.tolist(), strict=True)),
        "incomplete_years": minima.incomplete,
        "notes": list(design.notes()),
    }


def _table(design: Design, ratio: float | None) -> str:
    factors = {"Flow": 1.0} | ({} if ratio is None else {"Scaled": ratio})
    columns = [
        (title, factor, unit_of("flow", it)) for title, factor in factors.items() for it in ("si", "us")
    ]
    rows = [
        [str(name), *(format_number(unit.shown(flow * factor)) for _, factor, unit in columns)]
        for name, flow in design.lows.flows.items()
    ]
    return table(["Statistic", *(f"{title}\n{unit.symbol}" for title, _, unit in columns)], rows)


def run(arguments: Namespace) -> Report:
    """Give the low flows of a record, and plot or apply one of them."""
    statistics = [Statistic.named(text) for given in arguments.statistic for text in given.split(",")]
    given = {key: getattr(arguments, key) for key in _ANSWERS} | {"statistic": next(map(str, statistics), "")}
    answers = GivenAnswers(dict(arguments.answer) | {key: value for key, value in given.items() if value})
    if answers.get("inflow") and not arguments.apply:
        raise InputError("--inflow needs the project: add --apply PROJECT.")
    areas = area_of(answers, "gauge_area"), area_of(answers, "area")
    ratio = None if areas[1] is None and (arguments.apply or areas[0] is None) else area_ratio(*areas)
    design = followed(design_steps(Path(arguments.file), answers, statistics))[0].result
    assert design is not None
    warnings = design.warnings(statistics)
    data: dict[str, Any] = _data(design) | {"warnings": warnings}
    text = [
        f"Low flows at {design.source}\n{design.record}",
        _table(design, ratio),
        "\n".join(design.notes()),
    ]
    if ratio is not None:
        data["scaled_m3s"] = {str(name): flow * ratio for name, flow in design.lows.flows.items()}
    if arguments.plot:
        from wla_model.files.gauges.plot import write_plot

        write_plot(Path(arguments.plot), design)
    if arguments.apply:
        content = read_project(arguments.apply)
        imported = applied(content.project, design, answers)
        write_project(arguments.apply, imported.project, content.runs)
        data["applied"] = [imported.read[-1], *(line for line in imported.assumed if line not in warnings)]
        text.append("\n".join(data["applied"]))
    warnings += [f"Left out: {line}" for line in answers.unused()]
    return Report(data, [*filter(None, text), *warned(warnings)])
