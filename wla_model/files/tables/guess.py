"""Imports tables with no dialog."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from wla_model.files.imported import Imported, Step, share
from wla_model.files.questions import Answers
from wla_model.files.tables.reading import load, try_import
from wla_model.project.model import Project
from wla_model.project.problems import InputError, error


def best_guess(project: Project, paths: Sequence[Path], answers: Answers) -> Iterator[Step[Imported]]:
    """The project with every table of these files. Raises `InputError`, which gives the key of any question."""
    tables = yield from share(load(paths, answers), 0, 0.5)
    trial = yield from share(try_import(project, tables, answers), 0.5, 1)
    if trial.imported is None:
        raise InputError(error(None, text) for text in trial.problems)
    yield Step(1.0, "", trial.imported)
