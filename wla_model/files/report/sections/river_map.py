"""The map of the river, with the stretches that miss a standard."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Sheet
from matplotlib.ticker import MaxNLocator

from wla_model.files.report.document import Block, Figure, Paragraph
from wla_model.files.report.drawing import (
    BLUE,
    GREEN,
    INK,
    MUTED,
    PINK,
    RED,
    SKY,
    WIDTH,
    legend,
    name_points,
    short,
)
from wla_model.files.report.facts import Facts
from wla_model.hydraulics.arrays import Floats
from wla_model.project.geometry import line_length, point_along, polyline
from wla_model.project.model import GRID_KINDS, Project
from wla_model.project.problems import NOUNS
from wla_model.project.wording import counted, listed

_MARKS = {  # the marker, its colour and its size
    "checkpoints": ("o", "white", 3.0),
    "inflows": ("D", SKY, 4.5),
    "withdrawals": ("^", GREEN, 5.5),
    "weirs": ("s", PINK, 5.0),
    "outfalls": ("v", INK, 6.0),
}
_MOST_NAMES = 40
_GAP = np.full((1, 2), np.nan)


def _joined(lines: Sequence[Floats]) -> Floats:
    """As one line with gaps, which draws far faster than thousands do."""
    return np.concatenate([part for line in lines for part in (line, _GAP)]).T


def _missed(facts: Facts, lines: dict[str, Floats]) -> Iterator[Floats]:
    """The drawn stretches that miss a standard in any case."""
    spans: dict[str, list[Floats]] = {}
    for cases in facts.chosen:
        missed, stations = cases.missed(), cases.stations
        for name in lines:
            if (flags := missed[stations.of(name)]).any():
                edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
                spans.setdefault(name, []).extend(
                    stations.at_m[stations.of(name)].take(edges - np.array([0, 1]))
                )
    for name, found in spans.items():
        line = lines[name]
        drawn = np.append(0.0, np.cumsum(np.hypot(*np.diff(line, axis=0).T)))
        for start, end in np.unique(found, axis=0) * drawn[-1] / facts.project.reaches[name].length_m:
            at = [start, *drawn[(drawn > start) & (drawn < end)], end + 1e-4 * drawn[-1]]
            yield np.transpose([np.interp(at, drawn, values) for values in line.T])


def _points(project: Project, kind: str) -> list[tuple[float, float, str]]:
    if kind == "inflows":
        return [(node.x, node.y, node.id) for node in project.nodes if node.inflow]
    placed = ((item, project.reaches[item.reach]) for item in project.table(kind))
    return [
        (*point_along(polyline(project, reach), item.at_m / reach.length_m), item.id)
        for item, reach in placed
    ]


def _is_to_scale(project: Project) -> bool:
    drawn = sum(abs(line_length(polyline(project, reach)) - reach.length_m) for reach in project.reaches)
    return project.geography is not None or drawn < 0.02 * sum(reach.length_m for reach in project.reaches)


def _scale_bar(axes: Axes, facts: Facts) -> None:
    (left, right), unit = axes.get_xlim(), facts.words.unit("distance")
    length = unit.stored(
        float(MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(0, unit.shown(right - left))[1])
    )
    end = 0.02 + length / (right - left)
    axes.plot([0.02, end], [0, 0], "|-", color=INK, lw=1, transform=axes.transAxes, clip_on=False)
    text = facts.words.text(length, "distance") + "    North is up" * bool(facts.project.geography)
    axes.text(end + 0.012, 0, text, va="center", transform=axes.transAxes)


def _draw(facts: Facts, lines: dict[str, Floats], sheet: Sheet) -> None:
    project, axes = facts.project, sheet.add_subplot()
    thin = 1.0 if len(lines) < 300 else 0.45
    axes.plot(*_joined(list(lines.values())), color=BLUE, lw=1.8 * thin, label="River")
    if missed := list(_missed(facts, lines)):
        axes.plot(
            *_joined(missed), color=RED, lw=5.5 * thin, solid_capstyle="round", label="Misses a standard"
        )
    points = {kind: _points(project, kind) for kind in _MARKS}
    points["outlets"] = [(node.x, node.y, node.id) for node in project.nodes if not project.leaving(node.id)]
    for kind, (marker, colour, size) in (_MARKS | {"outlets": ("*", "white", 9.0)}).items():
        if 0 < len(points[kind]) <= (np.inf if kind == "outfalls" else 300):
            x, y, _ = zip(*points[kind], strict=True)
            axes.plot(
                x,
                y,
                marker,
                ms=size if len(x) <= 60 else 0.6 * size,
                mfc=colour,
                mec=MUTED,
                mew=0.6,
                label=kind.capitalize(),
            )
    axes.set_axis_off()
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.08, 0.14)
    legend(sheet, 6 if len(axes.lines) <= 6 else 4)
    named: list[tuple[float, float, str]] = []
    for kind in ("outfalls", "inflows", "outlets", "weirs", "withdrawals", "checkpoints"):
        if len(named) + len(points[kind]) <= _MOST_NAMES:
            named += [(x, y, short(name)) for x, y, name in points[kind]]
    drawn = [line.tolist() for line in lines.values()] if len(lines) <= _MOST_NAMES else []
    name_points(axes, named, [point_along(line, share) for line in drawn for share in np.linspace(0, 1, 60)])
    if _is_to_scale(project):
        _scale_bar(axes, facts)


def blocks(facts: Facts) -> Iterator[Block]:
    """What the river consists of, and its picture."""
    project = facts.project
    lines = {reach.id: np.array(polyline(project, reach)) for reach in project.reaches}
    parts = [
        counted(len(project.table(kind)), NOUNS[kind], kind)
        for kind in ("reaches", *GRID_KINDS)
        if project.table(kind)
    ]
    text = f"The model has {listed(parts)}."
    if facts.complies is False:
        ever = {"": "", "scenarios": " in any scenario", "days": " on any day"}[facts.over]
        text += f" The thick stretches miss a standard{ever} with {facts.treatment}."
    yield Paragraph(text)
    wide, high = np.ptp(np.concatenate(list(lines.values())), axis=0)
    if wide or high:
        height = float(np.clip(WIDTH * high / max(wide, 1e-9) + 0.9, 1.8, 5.5))
        caption = "The river" if _is_to_scale(project) else "The river, as a sketch that is not to scale"
        yield Figure(caption, partial(_draw, facts, lines), height)
