"""Carries out the choices of a GIS import."""

from collections.abc import Generator, Iterator
from typing import NamedTuple

from wla_model.files.gis.choices import Choices
from wla_model.files.gis.columns import described
from wla_model.files.gis.directions import orient, pieces_of
from wla_model.files.gis.joining import joined
from wla_model.files.gis.links import Link, Notes, downstream, read_links
from wla_model.files.gis.points import with_points
from wla_model.files.gis.projection import Frame, drawing_crs, frame_of
from wla_model.files.gis.reaches import elements
from wla_model.files.gis.trimming import kept, merged, values_at_ends
from wla_model.files.imported import Imported, Step
from wla_model.project.checks import MAX_REACHES
from wla_model.project.geography import Geography
from wla_model.project.geometry import Point
from wla_model.project.model import Project
from wla_model.project.operations.names import Namer
from wla_model.project.problems import InputError
from wla_model.project.wording import counted


class Built(NamedTuple):
    """An import, or the `refusal` of one, with all the lines and points that there were to choose from.

    `headline` is what matters most of its summary.
    """

    imported: Imported
    lines: list[list[Point]]
    points: list[Point]
    refusal: str = ""
    headline: str = ""


def frames_of(project: Project, choices: Choices) -> tuple[str, dict[str, Frame]]:
    """The drawing's coordinate system, which the first lines settle if it has none, and each used layer's frame."""
    drawing, frames = project.geography.crs if project.geography else "", {}
    for use in sorted(choices.uses, key=lambda use: not use.layer.is_lines):
        if use.role:
            frames[use.layer.name] = frame = frame_of(use.layer, use.crs, drawing)
            if use.layer.is_lines and not drawing:
                drawing = drawing_crs(use.layer, frame)
    return drawing, frames


def build(project: Project, choices: Choices) -> Iterator[Step[Built]]:
    """Add the chosen layers to a project: first the lines, and then the points."""
    uses = [use for use in choices.uses if use.role]
    if not uses:
        raise InputError("No layer is chosen. Say what one of them is to become.")
    notes, links = Notes(left_out=list(choices.unread)), []
    drawing, frames = frames_of(project, choices)
    notes.assumed += [frame.assumed for frame in frames.values() if frame.assumed]
    notes.left_out += [f"Layer '{use.layer.name}'." for use in choices.uses if not use.role]
    for use in uses:
        read, assumed = described(use.layer, use.role, use.columns)
        notes.read += read
        notes.assumed += assumed
        if use.layer.is_lines:
            yield Step(0.05, "Measuring the lines…")
            links += read_links(use, frames[use.layer.name], drawing, notes)
    lines, refusal = [link.line for link in links], ""
    if any(use.layer.is_lines for use in uses):
        links = yield from _network(links, choices, notes)
        if (count := len(links) + len(project.reaches)) > MAX_REACHES:
            refusal = f"That makes {count:,} reaches; the limit is {MAX_REACHES:,}. Keep a part, or merge short ones."
            yield Step(1.0, "", Built(Imported(project), lines, [], refusal))
            return
        project = yield from _with_reaches(project, links, choices, drawing, notes)
    spots: list[Point] = []
    for use in (use for use in uses if not use.layer.is_lines):
        yield Step(0.9, "Placing the points…")
        if not project.reaches:
            raise InputError(
                f"The points of '{use.layer.name}' need a river to stand on. Import its lines first."
            )
        points = frames[use.layer.name].drawn(use.layer.shapes, drawing)
        spots += [(point.x, point.y) for point in points]
        before, project = project, with_points(project, use, points, choices.shaping.within_m, notes)
        if not lines and len(uses) == 1 and project == before:
            hint = "" if drawing else " The river is not tied to a map, so points must be in its own x and y."
            refusal = notes.left_out[-1] + hint
    imported = Imported(project, tuple(notes.read), tuple(notes.assumed), tuple(notes.left_out))
    yield Step(1.0, "", Built(imported, lines, spots, refusal, " ".join(notes.headline)))


def _network(links: list[Link], choices: Choices, notes: Notes) -> Generator[Step[Built], None, list[Link]]:
    shaping = choices.shaping
    yield Step(0.25, "Joining the lines…")
    layers = sum(use.role == "reaches" for use in choices.uses)
    if not (links := joined(links, shaping.snap_m, notes, one_layer=layers == 1)):
        raise InputError(" ".join(["None of the lines can be a reach.", *notes.left_out]))
    yield Step(0.4, "Finding the outlets…")
    orient(links, shaping.directions, choices.outlets, notes)
    values_at_ends(links)
    yield Step(0.5, "Choosing the reaches…")
    return downstream(merged(kept(links, choices.keep, choices.at, notes), shaping.merge_m, notes))


def _with_reaches(
    project: Project, links: list[Link], choices: Choices, drawing: str, notes: Notes
) -> Generator[Step[Built], None, Project]:
    made = []
    for element in elements(links, choices.estimates, Namer(project), notes):
        made.append(element)
        if len(made) % 500 == 1:
            yield Step(0.55 + 0.15 * len(made) / len(links), "Estimating flows and channels…")
    length, pieces = sum(link.length for link in links) / 1000, len(pieces_of(links))
    notes.read.insert(
        0, f"{counted(len(links), 'reach')}, {length:.1f} km in all, in {counted(pieces, 'piece')}."
    )
    notes.headline.insert(0, notes.read[0])
    if project.reaches:
        notes.assumed.append("The new reaches are not joined to those that the project had.")
    elif project.rates.reaeration is None:
        project = project.changed(rates=project.rates.changed(reaeration="automatic"))
        notes.assumed.append("Reaeration is by the formula that suits each reach's depth and velocity.")
    if not project.reaches and project.name == Project().name:
        name = next(use.layer.source for use in choices.uses if use.role == "reaches").rpartition(".")[0]
        project = project.changed(name="".join(filter(str.isprintable, name))[:200].strip() or project.name)
    return project.put(*made).model_copy(update={"geography": Geography(crs=drawing) if drawing else None})
