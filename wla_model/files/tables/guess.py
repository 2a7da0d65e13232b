"""Imports tables with no dialog."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from wla_model.files.dates import Answers
from wla_model.files.imported import Imported, Step
from wla_model.files.tables.reading import load, try_import
from wla_model.project.model import Project
from wla_model.project.problems import InputError, error


def best_guess(project: Project, paths: Sequence[Path], answers: Answers) -> Iterator[Step[Imported]]:
    """The project with every table of these files. Raises `InputError`, which gives the key of any question."""
    for loading in load(paths, answers):
        yield Step(loading.progress / 2, loading.message)
    for step in try_import(project, loading.result or {}, answers):
        yield Step((1 + step.progress) / 2, step.message)
    assert step.result is not None
    if step.result.imported is None:
        raise InputError(error(None, text) for text in step.result.problems)
    yield Step(1.0, "", step.result.imported)
