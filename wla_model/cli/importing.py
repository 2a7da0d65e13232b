"""wla import."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from wla_model.cli.check import counted
from wla_model.cli.output import Report, problem_data
from wla_model.cli.progress import followed
from wla_model.files.importing import import_steps
from wla_model.files.project_file import ProjectFile, read_project, write_project
from wla_model.project.checks import check
from wla_model.project.operations.defaults import new_project
from wla_model.project.problems import InputError


def _answer(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"{text!r} is not of the form KEY=VALUE")
    return key.strip(), value


def add_answers(parser: ArgumentParser) -> None:
    """Add the option `--answer`."""
    text = "settle what a file leaves open; the message that asks gives the key"
    parser.add_argument("--answer", type=_answer, action="append", default=[], metavar="KEY=VALUE", help=text)


def options(parser: ArgumentParser) -> None:
    """Add this command's options."""
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="GIS layers, tables, gauge records or a .q2k"
    )
    parser.add_argument("-o", "--output", required=True, metavar="PROJECT", help="the project to write")
    parser.add_argument("--into", metavar="PROJECT", help="add to this project, in place of a new one")
    add_answers(parser)


def run(arguments: Namespace) -> Report:
    """Import files with the best guesses, and say what was read, assumed and left out."""
    if Path(arguments.output).resolve() in [Path(name).resolve() for name in arguments.files]:
        raise InputError(f"'{arguments.output}' is one of the files to import. Choose another name for -o.")
    into = read_project(arguments.into) if arguments.into else ProjectFile(new_project())
    imported = followed(import_steps(arguments.files, into.project, dict(arguments.answer)))[0].result
    assert imported is not None
    write_project(arguments.output, imported.project, into.runs)
    problems, size = check(imported.project), counted(imported.project)
    text = ["\n  ".join([f"{title}:", *lines]) for title, lines in imported.summary.items()]
    errors = any(problem.severity == "error" for problem in problems)
    advice = " It cannot be simulated yet: `wla check` says why." if errors else ""
    data = {"read": imported.read, "assumed": imported.assumed, "left_out": imported.left_out}
    return Report(
        {"file": arguments.output} | size | data | {"problems": problem_data(problems)},
        [*text, f"Wrote {arguments.output}.{advice}"],
    )
