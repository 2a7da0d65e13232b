"""wla permit."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict

from wla_model.analysis.choice import STALE
from wla_model.analysis.permit import permit_table
from wla_model.analysis.permit_rows import limit_sheets, load_sheet
from wla_model.cli.choosing import chosen, solution_options
from wla_model.cli.output import Report, warned
from wla_model.cli.sheets import sheet_text
from wla_model.files.project_file import read_project


def options(parser: ArgumentParser) -> None:
    """Add this command's options."""
    parser.add_argument("file", metavar="FILE", help="a project file (.wla)")
    solution_options(parser)


def run(arguments: Namespace) -> Report:
    """Give the limits and the sum of the loads for one allocation."""
    content = read_project(arguments.file)
    project, choice = content.project, chosen(content, arguments)
    found = permit_table(project, choice.solution, choice.run.study if choice.run else None)
    stale = choice.run is not None and not choice.run.is_current(project)
    warnings = [STALE] * stale + list(found.warnings)
    data = {
        "solution": choice.name,
        "limits": [asdict(limit) | {"load_g_s": limit.allowed * limit.flow_m3s} for limit in found.limits],
        "loads": {item.key: asdict(item) | {"total": item.total} for item in found.loads},
        "notes": found.notes,
        "warnings": warnings,
    }
    text = [f"Permit limits for: {choice.name}."]
    for key, sheet in limit_sheets(project, found).items():
        text.append(f"{project.variable(key).label}\n{sheet_text(sheet)}")
    return Report(data, [*text, sheet_text(load_sheet(project, found)), *found.notes, *warned(warnings)])
