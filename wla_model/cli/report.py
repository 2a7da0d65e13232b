"""wla report."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from wla_model.analysis.choice import Choice
from wla_model.cli.choosing import chosen, solution_options
from wla_model.cli.output import Report, warned
from wla_model.cli.progress import followed
from wla_model.files.project_file import ProjectFile, read_project
from wla_model.files.report.settings import PAPERS, SECTIONS, Settings, check_target
from wla_model.project.problems import InputError

_RUN_NOW = "The study was run for this report, since the project holds no run of it that fits the river."
_VERDICTS = {True: "meets every standard", False: "misses a standard", None: "has no standard to meet"}


def options(parser: ArgumentParser) -> None:
    """Add this command's options."""
    parser.add_argument("file", metavar="FILE", help="a project file (.wla)")
    parser.add_argument("-o", "--output", required=True, metavar="REPORT", help="a .pdf, .html or .xlsx file")
    solution_options(parser)
    parser.add_argument("--title", default="", metavar="TEXT", help="in place of one that names the river")
    parser.add_argument("--author", default="", metavar="TEXT", help="stands under the title")
    parser.add_argument("--units", choices=("si", "us"), default="si", help="of the report (default: si)")
    parser.add_argument("--paper", choices=list(PAPERS), help="(default: a4, or letter with --units us)")
    text = f"leave out a section: {', '.join(SECTIONS)}"
    parser.add_argument(
        "--without", choices=list(SECTIONS), action="append", default=[], metavar="SECTION", help=text
    )


def _chosen(content: ProjectFile, arguments: Namespace) -> tuple[Choice, list[str]]:
    """With no run and no study named, the first study is run. One that cannot be leaves the current treatment."""
    first = next(iter(content.project.studies.ids), None)
    if arguments.study or content.runs or (arguments.solution or "").casefold().startswith("current"):
        return chosen(content, arguments), []
    try:
        return chosen(content, Namespace(study=first, solution=arguments.solution)), []
    except InputError as refusal:
        if arguments.solution:
            raise
        return Choice(), [f"The project's first study could not be run. {refusal.problems[0].message}"]


def run(arguments: Namespace) -> Report:
    """Write the report on one allocation. With no saved run, the first study is run for it."""
    from wla_model.files.report.facts import Subject
    from wla_model.files.report.writing import report_steps

    path, sections = Path(arguments.output), tuple(key for key in SECTIONS if key not in arguments.without)
    settings = Settings(arguments.title, arguments.author, sections, arguments.paper or "", arguments.units)
    check_target(path)
    content = read_project(arguments.file)
    choice, remarks = _chosen(content, arguments)
    run_now = choice.run is not None and not any(choice.run is saved for saved in content.runs)
    remarks += [_RUN_NOW] * run_now
    subject = Subject(content.project, choice, content.runs, remarks)
    written = followed(report_steps(subject, path, settings))[0].result
    assert written is not None
    study = choice.run.study if choice.run else None
    data = {
        "file": arguments.output,
        "study": study and study.id,
        "solution": choice.name,
        "run_now": run_now,
        "complies": written.complies,
        "inputs_hash": content.project.inputs_hash(study),
        "sections": written.sections,
        "warnings": written.cautions,
    }
    about = choice.name + (f", of the study '{study.id}'" if study else "")
    text = [f"Wrote {arguments.output} on: {about}. The river {_VERDICTS[written.complies]}."]
    return Report(data, [*remarks, *text, *warned(written.cautions)])
