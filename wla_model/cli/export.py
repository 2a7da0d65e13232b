"""wla export."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from wla_model.cli.output import Report, warned
from wla_model.files.project_file import read_project
from wla_model.project.model import Project
from wla_model.project.problems import InputError

_SUFFIXES = (".gpkg", ".geojson", ".xlsx")


def options(parser: ArgumentParser) -> None:
    """Add this command's options."""
    parser.add_argument("file", metavar="FILE", help="a project file (.wla)")
    text = ".gpkg or .geojson for the network and its results, .xlsx for the input tables"
    parser.add_argument("-o", "--output", required=True, metavar="OUT", help=text)


def run(arguments: Namespace) -> Report:
    """Write what the output's suffix stands for."""
    path, warnings = Path(arguments.output), []
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"The name '{path.name}' must end in one of {', '.join(_SUFFIXES)}.")
    if path.resolve() == Path(arguments.file).resolve():
        raise InputError(f"'{arguments.output}' is the project itself. Choose another name for -o.")
    project = read_project(arguments.file).project
    if path.suffix.lower() == ".xlsx":
        from wla_model.files.tables.export import write_tables

        write_tables(path, project)
    else:
        warnings = _for_gis(path, project)
    return Report({"file": arguments.output, "warnings": warnings}, [*warned(warnings), f"Wrote {path}."])


def _for_gis(path: Path, project: Project) -> list[str]:
    from wla_model.files.gis.export import OFF_THE_MAP, Shown, write_network
    from wla_model.quality.river import simulate

    shown, warnings = None, [] if project.geography else [OFF_THE_MAP]
    try:
        shown = Shown(simulate(project))
    except InputError as refusal:
        warnings.append(
            f"There are no results, since the river cannot be simulated. {refusal.problems[0].message}"
        )
    write_network(path, project, shown)
    return warnings
