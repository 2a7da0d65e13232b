"""How well the model matches what was measured, and which rates were fitted."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from matplotlib.figure import Figure as Sheet

from wla_model.analysis.calibration.agreement import FLOW, Comparison, Pair, compare_observations
from wla_model.analysis.calibration.rows import agreement_sheet, rate_sheet
from wla_model.analysis.calibration.surveys import is_current, surveys_of
from wla_model.files.report.document import Block, Bullets, Figure, Paragraph, Table
from wla_model.files.report.drawing import BLUE, GREEN, INK, MUTED, ORANGE, PINK, SKY, legend, short
from wla_model.files.report.facts import Facts
from wla_model.files.report.sections.profiles import PANELS, frame, path_name, starts_of
from wla_model.files.report.words import Words, sheet_table
from wla_model.project.graph import main_stem
from wla_model.project.model import Project
from wla_model.project.problems import InputError
from wla_model.project.wording import counted

_LOOKS = (BLUE, "o"), (ORANGE, "s"), (GREEN, "D"), (PINK, "^"), (SKY, "P"), (INK, "X")


def standing(project: Project) -> str:
    """Whether the model is calibrated, in a sentence."""
    if project.calibration.fit and is_current(project):
        return (
            f"The model's rates were fitted to {counted(len(project.observations), 'sample')} of the river."
        )
    if project.calibration.fit:
        return "Rates were once fitted, but the rates, the samples or the river have changed since."
    if project.observations:
        return "The project has observations, but no fit of its rates to them has been applied."
    return "The project has no observations, so the model has not been tested against this river."


def _statistics(words: Words, found: Comparison) -> Table:
    sheet = agreement_sheet(words.project, {"": found.statistics}, words.system)
    note = (
        "RMSE is the root mean square error. Bias is simulated less observed. The Nash-Sutcliffe efficiency (NSE) "
        "is 1 for a perfect match, and 0 for one no better than the samples' mean. A fit never sees a held-out survey."
    )
    return sheet_table("The model as it stands, against the samples", sheet, names=2, note=note)


def _pairs(words: Words, found: Comparison) -> Iterator[Table]:
    rows = []
    for one in found.pairs:
        variable = words.project.variable(one.key)
        unit = words.unit(variable.quantity)
        values = (
            unit.shown(one.observed),
            "Less than this" * one.below,
            unit.shown(one.simulated),
            unit.symbol,
        )
        rows.append((one.observation, one.survey, variable.label, *values))
    heads = "Sample", "Survey", "Result", "Observed", "Non-detect", "Simulated", "Unit"
    return words.rows("Observed and simulated values", heads, rows, most=0)


def _draw(facts: Facts, found: Comparison, path: Sequence[str], keys: Sequence[str], sheet: Sheet) -> None:
    """On the left along the path, and on the right every sample, wherever it was taken."""
    project, unit = facts.project, facts.words.unit("distance")
    panels = sheet.subplots(len(keys), 2, squeeze=False, width_ratios=(2.6, 1))
    starts, surveys = starts_of(project, path), surveys_of(project)

    def place(pair: Pair) -> float:
        sample = project.observations[pair.observation]
        return unit.shown(starts.get(sample.reach, np.nan) + sample.at_m)

    for (along, against), key in zip(panels, keys, strict=True):
        for number, (name, survey) in enumerate(surveys.items()):
            colour, marker = _LOOKS[number % len(_LOOKS)]
            pairs = [one for one in found.pairs if (one.key, one.survey) == (key, name)]
            label = (
                f" {short(name)}{' (held out)' * survey.held_out}" if len(surveys) <= len(_LOOKS) else None
            )
            distance, values = found.simulations[name].profile(key, path)
            along.plot(unit.shown(distance), values, color=colour, lw=1 if pairs else 0)
            for below in {one.below for one in pairs}:
                some = [one for one in pairs if one.below == below]
                look = {
                    "ms": 3.5,
                    "color": colour,
                    "mfc": "white" if below else colour,
                    "marker": marker,
                    "ls": "",
                }
                observed = [one.observed for one in some]
                along.plot([*map(place, some)], observed, label=None if below else label, **look)
                against.plot(observed, [one.simulated for one in some], **look)
        ends = [*against.get_xlim(), *against.get_ylim()]
        against.set(xlim=(min(ends), max(ends)), ylim=(min(ends), max(ends)))
        against.axline((0, 0), slope=1, color=MUTED, lw=0.7)
        symbol = facts.words.unit(project.variable(key).quantity).symbol
        against.set(xlabel=f"Observed ({symbol})", ylabel=f"Simulated ({symbol})")
    frame(facts, path, keys, list(panels[:, 0]), names=False)
    legend(sheet, 5 if len(surveys) == 3 else 4)


def blocks(facts: Facts) -> Iterator[Block]:
    """Nothing without observations, which the summary says."""
    project, words, fit = facts.project, facts.words, facts.project.calibration.fit
    if not project.observations:
        return
    yield Paragraph(
        f"{standing(project)} Each survey is simulated with its own flows, loads and temperature."
    )
    try:
        found = compare_observations(project)
    except InputError as refusal:
        yield Paragraph(f"The surveys could not be simulated. {words.message(str(refusal))}", "warning")
        return
    path, keys = main_stem(project), [key for key in found.keys if key != FLOW]
    for start in range(0, len(keys), PANELS):
        part = keys[start : start + PANELS]
        caption = (
            f"Samples against the model's lines, {path_name(project, path)}, and all samples on the right"
        )
        hollow = any(one.below and one.key in part for one in found.pairs)
        caption += ". A hollow mark is the limit of a non-detect" * hollow
        yield Figure(caption, partial(_draw, facts, found, path, part), 0.7 + 1.7 * len(part))
    if fit:
        yield sheet_table("The fitted rates", rate_sheet(fit, words.system), mixed=True)
    yield _statistics(words, found)
    yield from _pairs(words, found)
    if warnings := dict.fromkeys([*(fit.warnings if fit else ()), *found.warnings]):
        yield Bullets("Warnings about the calibration", [*map(words.message, warnings)])
