"""Each standard against the river."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from matplotlib.figure import Figure as Sheet

from wla_model.analysis.verdicts import Verdict, at_each_checkpoint, verdicts
from wla_model.files.report.document import Block, Figure, Paragraph, Table
from wla_model.files.report.drawing import BLUE, MUTED, RED, legend
from wla_model.files.report.facts import Facts
from wla_model.files.report.lettering import legible
from wla_model.files.report.words import Column, in_sentence

_SHARE = {"scenarios": "Probability met", "days": "Days met"}


def _overview(facts: Facts, caption: str, found: Sequence[tuple[str, Verdict]]) -> Iterator[Table]:
    words, rows = facts.words, [verdict for _, verdict in found]
    columns = [
        Column("Judged", [scope for scope, _ in found]),
        Column("Limit", [one.limit for one in rows]),
        Column("Worst", [one.value for one in rows]),
        Column("Margin", [one.margin for one in rows]),
    ]
    quantity = facts.project.variable(rows[0].key).quantity
    columns[1:] = [column._replace(quantity=quantity) for column in columns[1:]]
    columns += [
        Column(
            "Worst at",
            [
                ", ".join(filter(None, [words.place(one.reach, one.at_m, one.checkpoint), one.case]))
                for one in rows
            ],
        ),
        Column("Length missed", [None if one.checkpoint else one.missed_m for one in rows], "distance"),
        Column(
            _SHARE.get(facts.over, ""), [one.share_met if facts.over else None for one in rows], "fraction"
        ),
        Column("Result", ["Met" if one.met else "Missed" for one in rows]),
    ]
    yield from words.table(caption, columns)


def _scopes(facts: Facts) -> dict[str, list[Verdict]]:
    project = facts.project
    strict = [one.id for one in project.checkpoints if one.strict and facts.over == "scenarios"]
    return {
        "Whole river": facts.everywhere,
        "Checkpoints": facts.at_checkpoints,
        "Strict checkpoints": verdicts(facts.chosen, strict),
        "Whole river, with margin and reserve used": verdicts(facts.loaded),
        "Checkpoints, with margin and reserve used": verdicts(facts.loaded, project.checkpoints.ids),
        "Whole river, current treatment": verdicts(facts.today),
    }


def _checkpoints(facts: Facts) -> Iterator[Table]:
    project = facts.project
    points = [project.checkpoints[name] for name in facts.chosen[0].stations.checkpoints]
    columns = [Column("Checkpoint", [one.id for one in points]), *facts.words.fields(points, "reach", "at_m")]
    missed = np.zeros(len(points), dtype=bool)
    for verdict in facts.at_checkpoints:
        variable = project.variable(verdict.key)
        limits, worst, share = at_each_checkpoint(facts.chosen, verdict.key, verdict.least)
        label = (
            f"{'Lowest' if verdict.least else 'Highest'} {in_sentence(variable.label)}"
            if facts.over
            else variable.label
        )
        if facts.today and len(facts.at_checkpoints) == 1:
            today = at_each_checkpoint(facts.today, verdict.key, verdict.least)[1]
            columns.append(Column(f"{label} today", today.tolist(), variable.quantity))
        columns.append(Column(label, worst.tolist(), variable.quantity))
        given = [limit if np.isfinite(limit) else None for limit in limits.tolist()]
        columns.append(Column("At least" if verdict.least else "At most", given, variable.quantity))
        if facts.over:
            columns.append(Column(_SHARE[facts.over], share.tolist(), "fraction"))
        missed |= [not np.isclose(one, 1, rtol=0, atol=1e-9) for one in share]
    columns.append(Column("Result", ["Missed" if one else "Met" for one in missed]))
    bold, note = (
        frozenset(np.flatnonzero(missed).tolist()),
        f"Checkpoints that miss a standard: {missed.sum():,} of {len(missed):,}. Positions are within the reach.",
    )
    yield from facts.words.table("At each checkpoint", columns, bold=bold, note=note)


def _draw_days(facts: Facts, verdict: Verdict, sheet: Sheet) -> None:
    axes, variable = sheet.add_subplot(), facts.project.variable(verdict.key)
    station = facts.chosen[0].stations.nearest(verdict.reach, verdict.at_m)
    days = np.array(facts.chosen[0].names, dtype="datetime64[D]")
    for cases, colour, label in (
        (facts.today, MUTED, "Current treatment"),
        (facts.chosen, BLUE, "This allocation"),
    ):
        axes.plot(days, cases[0].values[verdict.key][:, station], color=colour, lw=0.7, label=label)
    axes.axhline(verdict.limit, color=RED, lw=1.1, label="Standard")
    axes.set(xlabel="Date", ylabel=legible(facts.words.axis(variable.label, variable.quantity)))
    axes.margins(x=0)
    legend(sheet)


def blocks(facts: Facts) -> Iterator[Block]:
    """Nothing for a river without standards, of which the summary speaks."""
    if not facts.everywhere:
        return
    yield Paragraph(
        f"The river was simulated in full with {facts.treatment}, {facts.state}. The whole river is judged at every "
        "point of the model's grid, on both sides of each outfall. A negative margin is a violation."
        + " The margin of safety and the reserve are unused, except in the rows that name them."
        * facts.holds_back
    )
    scopes = _scopes(facts)
    for standard in facts.everywhere:
        rows = [
            (scope, one)
            for scope, found in scopes.items()
            for one in found
            if (one.key, one.least) == (standard.key, standard.least)
        ]
        label, side = facts.project.variable(standard.key).label, "lower" if standard.least else "upper"
        yield from _overview(facts, f"{label} against the {side} limit", rows)
    if facts.over == "days":
        worst = (facts.at_checkpoints or facts.everywhere)[0]
        caption = (
            f"Day by day at the worst place, {facts.words.place(worst.reach, worst.at_m, worst.checkpoint)}"
        )
        yield Figure(caption, partial(_draw_days, facts, worst), 2.6)
    if facts.at_checkpoints:
        yield from _checkpoints(facts)
