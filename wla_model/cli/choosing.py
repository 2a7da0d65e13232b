"""The options by which a command is told which allocation it is about."""

from argparse import ArgumentParser, Namespace

from wla_model.analysis.choice import Choice, choose
from wla_model.cli.progress import followed
from wla_model.files.project_file import ProjectFile
from wla_model.optimizers.registry import chosen_study, start
from wla_model.project.problems import InputError


def solution_options(parser: ArgumentParser) -> None:
    """Add --study and --solution."""
    text = "take this study's last saved run; it is run now if none fits the river (default: the last run)"
    parser.add_argument("--study", metavar="ID", help=text)
    text = "a pin's name, one such as least-cost, a number on the front, or current (default: the compromise)"
    parser.add_argument("--solution", metavar="WHICH", help=text)


def chosen(content: ProjectFile, arguments: Namespace) -> Choice:
    """The allocation that those options name. With no run and no study, it is the current treatment."""
    project, runs = content
    if arguments.study is not None:
        study = chosen_study(project, arguments.study)
        runs = tuple(run for run in runs if run.study == study and run.solutions and run.is_current(project))
        runs = runs or (followed(start(project, study))[0].result(),)
        if not runs[-1].solutions:
            raise InputError(f"{study.ref} found no feasible allocation.")
    return choose(runs, arguments.solution)
