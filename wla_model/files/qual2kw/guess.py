"""QUAL2Kw models, with answers in place of the dialog's choices."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from wla_model.files.imported import Imported, Step, share
from wla_model.files.qual2kw.building import build
from wla_model.files.qual2kw.choices import Choices
from wla_model.files.qual2kw.reading import read_q2k
from wla_model.files.questions import Answers
from wla_model.project.model import Project
from wla_model.project.validation import validated


def best_guess(project: Project, paths: Sequence[Path], answers: Answers) -> Iterator[Step[Imported]]:
    """Import each model as a river of its own. Raises `InputError`."""
    choices = validated(Choices, {key: answers[key] for key in Choices.model_fields if key in answers})
    done = Imported(project)
    for number, path in enumerate(paths):
        yield Step(number / len(paths), f"Reading {path.name}")
        steps = build(done.project, read_q2k(path), choices)
        done = done.then((yield from share(steps, number / len(paths), (number + 1) / len(paths))))
    yield Step(1.0, "", done)
