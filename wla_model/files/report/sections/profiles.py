"""Quality along the river."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Sheet

from wla_model.analysis.envelope import Envelope, envelope
from wla_model.files.report.document import Block, Figure, Paragraph
from wla_model.files.report.drawing import BLUE, INK, MUTED, RED, legend, short
from wla_model.files.report.facts import Facts
from wla_model.files.report.lettering import legible
from wla_model.files.report.words import Column
from wla_model.project.graph import main_stem
from wla_model.project.model import Project

PANELS = 3
"""In one figure."""

_MOST_PATHS, _MOST_NAMES = 4, 30


def _paths(facts: Facts) -> Iterator[tuple[str | None, tuple[str, ...]]]:
    """The main stem, and the ways through each standard's worst place and through outfalls that it leaves out."""
    project, count = facts.project, 0
    covered: set[str | None] = set()
    outfalls = [outfall.reach for outfall in project.outfalls]
    for through in (
        None,
        *(one.reach for one in facts.everywhere),
        *outfalls * (len(outfalls) <= _MOST_NAMES),
    ):
        if through not in covered and (count := count + 1) <= _MOST_PATHS:
            path = main_stem(project, through)
            covered.update(path)
            yield through, path


def path_name(project: Project, path: Sequence[str]) -> str:
    """A run of reaches by its two ends."""
    return f"from {project.reaches[path[0]].from_node} to {project.reaches[path[-1]].to_node}"


def starts_of(project: Project, path: Sequence[str]) -> dict[str, float]:
    """How far along a path each of its reaches starts."""
    return dict(
        zip(path, accumulate((project.reaches[name].length_m for name in path), initial=0.0), strict=False)
    )


def _line(facts: Facts, which: str, key: str, path: Sequence[str]) -> Envelope:
    """A result with the chosen allocation, or today."""
    if facts.over == "scenarios":
        return envelope(facts.project, facts.scenarios[which], key, path)
    cases = getattr(facts, which)[0]
    index, distance = cases.stations.along(path)
    values = cases.values[key][:, index]
    return Envelope(distance, values.mean(axis=0), values.min(axis=0), values.max(axis=0))


def _mark_outfalls(facts: Facts, path: Sequence[str], axes: Axes, names: bool) -> None:
    """Names that would overlap are moved aside."""
    project, unit = facts.project, facts.words.unit("distance")
    starts = starts_of(project, path)
    found = sorted(
        (unit.shown(starts[one.reach] + one.at_m), one.id) for one in project.outfalls if one.reach in starts
    )
    if not found:
        return
    top = axes.get_xaxis_transform()
    axes.plot(
        [at for at, _ in found],
        [1] * len(found),
        "v",
        ms=4,
        color=INK,
        transform=top,
        clip_on=False,
        label="Outfall",
    )
    if names and len(found) <= _MOST_NAMES:
        gap, places = np.ptp(axes.get_xlim()) / 52, [at for at, _ in found]
        for number in range(1, len(places)):
            places[number] = max(places[number], places[number - 1] + gap)
        places = [min(at, axes.get_xlim()[1] - gap * left) for left, at in enumerate(reversed(places))][::-1]
        for place, (at, name) in zip(places, found, strict=True):
            line = {"arrowstyle": "-", "lw": 0.4, "color": MUTED, "shrinkA": 0, "relpos": (0.5, 0)}
            axes.annotate(
                short(name, 16),
                (at, 1),
                (place, 1.08),
                top,
                top,
                line,
                rotation=90,
                ha="center",
                va="bottom",
                size=6.5,
            )


def frame(
    facts: Facts, path: Sequence[str], keys: Sequence[str], panels: Sequence[Axes], *, names: bool = True
) -> None:
    """Finish a panel for each constituent along a path: standards, axes and outfalls."""
    words, stations = facts.words, facts.simulation.stations
    index, distance = stations.along(path)
    distance = words.unit("distance").shown(distance)
    for axes, key in zip(panels, keys, strict=True):
        variable = facts.project.variable(key)
        for limits in stations.standard(key):
            if np.isfinite(limits[index]).any():
                axes.plot(
                    distance,
                    np.nan_to_num(limits[index], posinf=np.nan, neginf=np.nan),
                    color=RED,
                    lw=1.1,
                    label="Standard",
                )
        axes.set_ylabel(f"{short(variable.label)}\n({legible(words.unit(variable.quantity).symbol)})")
        axes.set_xlim(0, distance[-1])
        if (ends := axes.get_ylim())[0] < 0.3 * ends[1]:
            axes.set_ylim(bottom=0)
    panels[-1].set_xlabel(
        words.axis(f"Distance from {short(facts.project.reaches[path[0]].from_node)}", "distance")
    )
    _mark_outfalls(facts, path, panels[0], names)


def _draw(facts: Facts, path: Sequence[str], keys: Sequence[str], sheet: Sheet) -> None:
    panels, unit = (
        list(sheet.subplots(len(keys), sharex=True, squeeze=False).flat),
        facts.words.unit("distance"),
    )
    mean = {"": "", "scenarios": ", expected", "days": ", mean"}[facts.over]
    for axes, key in zip(panels, keys, strict=True):
        line = _line(facts, "chosen", key, path)
        name = "This allocation" if facts.solution else "Current treatment"
        axes.plot(unit.shown(line.distance_m), line.expected, color=BLUE, zorder=3, label=name + mean)
        if facts.over:
            label = f"Its range over the {facts.over}"
            axes.fill_between(
                unit.shown(line.distance_m), line.low, line.high, color=BLUE, alpha=0.17, lw=0, label=label
            )
        if facts.today:
            line = _line(facts, "today", key, path)
            axes.plot(
                unit.shown(line.distance_m),
                line.expected,
                "--",
                color=MUTED,
                lw=1,
                label=f"Current treatment{mean}",
            )
    frame(facts, path, keys, panels)
    sheet.align_ylabels()
    legend(sheet, 3 if facts.over else 4)


def blocks(facts: Facts) -> Iterator[Block]:
    """Every constituent along the main stem, and those with standards along other ways."""
    project, words = facts.project, facts.words
    judged = list(dict.fromkeys(verdict.key for verdict in facts.everywhere))
    every = list(dict.fromkeys([*judged, *facts.chosen[0].values]))
    beside = ", beside the current treatment" * bool(facts.today)
    yield Paragraph(f"The profiles show the river {facts.state}, with {facts.treatment}{beside}.")
    for through, path in _paths(facts):
        keys = (judged or every)[:PANELS] if through else every
        for start in range(0, len(keys), PANELS):
            part = keys[start : start + PANELS]
            way = f"Through reach {through}" if through else "Along the main stem"
            caption = f"{way}, {path_name(project, path)}"
            yield Figure(
                caption + ", continued" * bool(start),
                partial(_draw, facts, path, part),
                2.0 + 0.85 * len(part),
            )
    if not facts.over:
        stations, values = facts.simulation.stations, facts.simulation.values
        ends = stations.first[1:] - 1
        variables = map(
            project.variable, ("flow_m3s", "depth_m", "velocity_m_s", "travel_days", *project.constituents())
        )
        columns = [Column(one.label, values[one.key][ends].tolist(), one.quantity) for one in variables]
        yield from words.table(
            "At the end of each reach", [Column("Reach", stations.reach_ids), *columns], most=40
        )
