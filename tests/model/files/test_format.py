"""A file that was once saved opens for ever, and the file that proves it leaves nothing out."""

import json
from pathlib import Path
from typing import get_args

from wla_model.files.project_file import FORMAT, read_project, to_data
from wla_model.optimizers.run import Run
from wla_model.project.fields import Record
from wla_model.project.model import Project
from wla_model.project.studies import STUDY_KINDS
from wla_model.project.table import Table

FORMAT_1 = Path(__file__).with_name("format-1.wla")
"""Saved by version 0.1.0. A new key is added to it, and nothing in it is ever changed or taken out."""


def holds(now, then):
    """Whether every value that was saved is still there. Later versions may add keys."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


def declared(annotation):
    """Each kind of record and field that a value of this type can hold."""
    if isinstance(annotation, type) and issubclass(annotation, Record):
        for name, info in annotation.model_fields.items():
            yield annotation.__name__, name
            yield from declared(info.annotation)
    for inner in get_args(annotation):
        yield from declared(inner)


def used(value):
    """Each kind of record and field to which the file gave something other than an empty value."""
    if isinstance(value, Record):
        for name in value.model_fields_set:
            inner = getattr(value, name)
            if not (inner is None or (isinstance(inner, dict | tuple | Table | str) and len(inner) == 0)):
                yield type(value).__name__, name
                yield from used(inner)
    elif isinstance(value, dict | tuple | Table):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from used(inner)


def test_a_file_of_format_1_opens_whole():
    project, runs = read_project(FORMAT_1)
    assert holds(to_data(project, runs) | {"format": 1}, json.loads(FORMAT_1.read_bytes()))
    assert project.name == "Río Żółć 川 <b>&"
    assert project.outfalls["Paper mill"].removal["bod"].cost[-1] == (0.95, 4.5)
    assert [run.study.id for run in runs if not run.is_current(project)] == []


def test_the_file_of_the_newest_format_uses_every_field():
    project, runs = read_project(FORMAT_1.with_name(f"format-{FORMAT}.wla"))
    fields = {*declared(Project), *declared(Run)}
    assert {("Plant", "operation"), ("Peaked", "r"), ("Sweep", "first"), ("Binding", "price")} <= fields
    assert sorted(fields - {*used(project), *used(runs)}) == []
    assert {run.study.kind for run in runs} == set(STUDY_KINDS)
