"""wla evaluate."""

from argparse import Namespace

from wla_model.cli.output import Report, solution_data
from wla_model.cli.solutions import in_full
from wla_model.files.project_file import read_project
from wla_model.optimizers.registry import evaluate


def run(arguments: Namespace) -> Report:
    """Give a study's figures for one allocation."""
    project = read_project(arguments.file).project
    solution = evaluate(project, arguments.study, arguments.removal)
    return Report(solution_data(solution), list(in_full(project, solution)))
