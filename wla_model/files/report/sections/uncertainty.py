"""The chance that the allocation meets the standards, given the project's distributions."""

from collections.abc import Iterator, Sequence
from functools import partial

from matplotlib.figure import Figure as Sheet

from wla_model.analysis.uncertainty.ensemble import PERCENTILES, Ensemble, Influence
from wla_model.analysis.uncertainty.inputs import input_label
from wla_model.files.report.document import Block, Bullets, Cell, Figure, Paragraph, Table
from wla_model.files.report.drawing import BLUE, ORANGE, legend, short
from wla_model.files.report.facts import Facts
from wla_model.files.report.sections.profiles import PANELS, frame, path_name
from wla_model.files.report.words import Column, Words, in_sentence
from wla_model.project.graph import main_stem
from wla_model.project.uncertainty import DISTRIBUTIONS, UncertainInput

_MOST_RANKED, _MOST_CHECKPOINTS = 10, 30


def _width(words: Words, given: UncertainInput) -> str:
    def size(width: float | None) -> str:
        if not given.is_shift:
            return words.text(width or 0.0, "fraction")
        unit = words.unit("temperature")
        return f"{(width or 0.0) / unit.factor:.3g} {unit.symbol}"

    if given.is_bounded:
        return f"From {size(given.below)} below to {size(given.above)} above"
    return f"Standard deviation {size(given.sd)}"


def _inputs(words: Words) -> Iterator[Table]:
    rows = [
        (
            input_label(words.project, one),
            DISTRIBUTIONS[one.distribution],
            _width(words, one),
            "" if one.element else "Together" if one.together else "Each by itself",
        )
        for one in words.project.uncertainty.inputs
    ]
    note = "Each distribution lies about the river's own value."
    return words.rows(
        "The uncertain inputs", ("Input", "Distribution", "Width", "They vary"), rows, note=note
    )


def _chances(words: Words, found: Ensemble) -> Iterator[Table]:
    rows: list[Sequence[Cell]] = [
        (label, where, chance.value, *(round(end, 3) for end in chance.interval))
        for label, item in found.standards
        for where, chance in item.scopes().items()
    ]
    shares = [(label, "fraction") for label in ("Chance", "95% interval from", "95% interval to")]
    note = "The interval is the error of sampling alone. It does not cover doubt about the distributions."
    return words.rows(
        "The chance of meeting the standards", ["Standard", "Met", *shares], rows, names=2, note=note
    )


def _checkpoints(words: Words, found: Ensemble, key: str) -> Iterator[Table]:
    variable, chances = words.project.variable(key), found.chances[key].checkpoints

    def table(caption: str, names: Sequence[str], most: int, note: str = "") -> Iterator[Table]:
        bands = found.bands[key][:, [found.given.stations.checkpoints[name] for name in names]]
        columns = [
            Column("Checkpoint", names),
            Column("Chance met", [chances[name].value for name in names], "fraction"),
        ]
        columns += [
            Column(f"{percent}th percentile", row.tolist(), variable.quantity)
            for percent, row in zip(PERCENTILES, bands, strict=True)
        ]
        return words.table(f"{variable.label} at {caption}", columns, most=most, note=note)

    at_risk = sorted(
        (name for name, one in chances.items() if one.value < 0.95), key=lambda name: chances[name].value
    )
    note = "The least safe come first. At all the others, the chance is 95% or more."
    yield from table("the checkpoints most at risk", at_risk, _MOST_CHECKPOINTS, note)
    yield from table("each checkpoint", list(chances), 0)


def _draw_bands(
    facts: Facts, found: Ensemble, path: Sequence[str], keys: Sequence[str], sheet: Sheet
) -> None:
    panels = list(sheet.subplots(len(keys), sharex=True, squeeze=False).flat)
    for axes, key in zip(panels, keys, strict=True):
        distance, bands = found.profile(key, path)
        distance = facts.words.unit("distance").shown(distance)
        axes.plot(distance, bands[2], color=BLUE, label="Median")
        for low, alpha in ((1, 0.35), (0, 0.15)):
            label = f"{PERCENTILES[low]}th to {PERCENTILES[-1 - low]}th percentile"
            axes.fill_between(
                distance, bands[low], bands[-1 - low], color=BLUE, alpha=alpha, lw=0, label=label
            )
    frame(facts, path, keys, panels)
    legend(sheet, 5)


def _draw_ranking(ranked: Sequence[Influence], sheet: Sheet) -> None:
    axes = sheet.add_subplot()
    for colour, label, harms in ((ORANGE, "More of it does harm", True), (BLUE, "More of it helps", False)):
        if rows := [row for row, one in enumerate(ranked) if (one.effect < 0) == harms]:
            bars = axes.barh(rows, [100 * ranked[row].share for row in rows], 0.62, color=colour, label=label)
            axes.bar_label(bars, fmt="%.1f", padding=3, size=7)
    axes.set_yticks(range(len(ranked)), [short(one.label, 44) for one in ranked])
    axes.set(xlabel="Share of the variation at the worst place (%)", ylim=(len(ranked) - 0.4, -0.6))
    axes.margins(x=0.08)
    axes.grid(visible=False, axis="y")
    legend(sheet)


def blocks(facts: Facts) -> Iterator[Block]:
    """Nothing where no input is uncertain."""
    project, words, found = facts.project, facts.words, facts.ensemble
    if not isinstance(found, Ensemble):
        if found:
            yield Paragraph(f"The samples could not be run. {words.message(str(found))}", "warning")
        return
    yield Paragraph(
        f"The river's steady state was simulated {found.samples:,} times with {facts.treatment}, for a Latin "
        f"hypercube sample of the inputs below, with the seed {project.uncertainty.seed}."
    )
    yield from _inputs(words)
    yield from _chances(words, found)
    path, keys = main_stem(project), list(found.chances or found.bands)
    for start in range(0, len(keys), PANELS):
        part, caption = keys[start : start + PANELS], f"The spread of the samples, {path_name(project, path)}"
        yield Figure(caption, partial(_draw_bands, facts, found, path, part), 2.0 + 0.85 * len(part))
    for key in found.chances:
        if ranked := found.ranking[key][:_MOST_RANKED]:
            caption = f"What matters most to {in_sentence(project.variable(key).label)}"
            yield Figure(caption, partial(_draw_ranking, ranked), 0.9 + 0.16 * len(ranked))
        yield from _checkpoints(words, found, key)
    if found.warnings:
        yield Bullets("Warnings about the samples", [*map(words.message, found.warnings)])
