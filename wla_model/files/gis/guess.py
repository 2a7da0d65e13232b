"""A GIS import with best guesses, which answers may overrule."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

import numpy as np
import shapely

from wla_model.files.gis.building import build, frames_of
from wla_model.files.gis.choices import Choices, Estimates, Shaping, Use, guess_uses, use_as
from wla_model.files.gis.columns import MEANINGS, named_column
from wla_model.files.gis.layers import Layer, read_layers
from wla_model.files.imported import Imported, Step, share
from wla_model.files.questions import Answers, with_key
from wla_model.project.fields import Record, describe
from wla_model.project.geometry import Point
from wla_model.project.model import Project
from wla_model.project.problems import InputError
from wla_model.project.units import Unit, parse_value
from wla_model.project.validation import validated

R = TypeVar("R", bound=Record)


def best_guess(project: Project, paths: Sequence[Path], answers: Answers) -> Iterator[Step[Imported]]:
    """Add the lines and points of these files to a project."""
    layers, unread = yield from share(read_layers(paths), 0, 0.2)
    choices = Choices(
        _uses(layers, answers), _settings(Shaping, answers), _settings(Estimates, answers), unread=unread
    )
    built = yield from share(build(project, _with_places(project, choices, answers)), 0.2, 1)
    if built.refusal:
        raise InputError(built.refusal)
    yield Step(1.0, "", built.imported)


def _uses(layers: Sequence[Layer], answers: Answers) -> list[Use]:
    """An answer such as `outfalls=plants` names all the layers of a role, and `outfalls.flow=Q:MGD` a column."""
    uses = {use.layer.name: use for use in guess_uses(layers)}
    for role in (role for role in MEANINGS if role in answers):
        uses |= {name: use_as(use.layer, "") for name, use in uses.items() if use.role == role}
        fitting = {it.name: it for it in layers if it.is_lines == (role == "reaches")}
        for name in [answers[role]] if answers[role] in fitting else filter(None, answers[role].split(",")):
            if name not in fitting:
                raise InputError(with_key(f"No layer '{name}' can be {role}.", role, fitting))
            uses[name] = use_as(fitting[name], role)
    return [_with_columns(use, answers) for use in uses.values()]


def _with_columns(use: Use, answers: Answers) -> Use:
    for question in answers:
        role, _, key = question.partition(".")
        if role != use.role or key in ("", "crs"):
            continue
        if key not in MEANINGS[role]:
            raise InputError(
                f"'{question}' is not known. After '{role}.' put crs, {', '.join(MEANINGS[role])}."
            )
        text = answers[question]
        use = use.with_column(key, named_column(use.layer, text, MEANINGS[role][key]) if text else None)
    return replace(use, crs=answers.get(f"{use.role}.crs", answers.get("crs", "")))


def _settings(kind: type[R], answers: Answers) -> R:
    values: dict[str, object] = {}
    for key, spec in describe(kind).items():
        if key in answers:
            try:
                values[key] = (
                    answers[key] if spec.choices else parse_value(answers[key], spec.quantity, Unit(""))
                )
            except InputError as failure:
                raise InputError(f"{key}: {failure}") from None
    return validated(kind, values)


def _with_places(project: Project, choices: Choices, answers: Answers) -> Choices:
    """Places are answered in the coordinates of the lines."""
    lines = next((use.layer.name for use in choices.uses if use.role == "reaches"), None)
    if lines is None:
        return choices

    def place(key: str, other: str = "") -> Point:
        try:
            x, y = np.asarray_chkfinite([float(part) for part in answers[key].split(",")])
        except ValueError:
            raise InputError(
                f"{key} must be {other}a place as X,Y in the coordinates of '{lines}'."
            ) from None
        drawing, frames = frames_of(project, choices)
        (point,) = frames[lines].drawn(np.array([shapely.Point(x, y)]), drawing)
        return point.x, point.y

    if "outlet" in answers:
        choices = replace(choices, outlets=[place("outlet")])
    if "above" in answers:
        return replace(choices, keep="above", at=place("above"))
    if answers.get("piece") == "largest":
        return replace(choices, keep="largest")
    return (
        replace(choices, keep="piece", at=place("piece", "'largest', or ")) if "piece" in answers else choices
    )
