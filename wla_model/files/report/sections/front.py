"""The run's solutions, and where the chosen one stands among them."""

import textwrap
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations

import numpy as np
from matplotlib.figure import Figure as Sheet

from wla_model.allocation.solution import FIGURES, Objective, Solution
from wla_model.analysis.compromise import COMPROMISE, front_of, landmarks
from wla_model.files.report.document import Block, Figure, Paragraph, Table
from wla_model.files.report.drawing import BLUE, INK, ORANGE, RED, legend, name_points, short
from wla_model.files.report.facts import Facts
from wla_model.files.report.lettering import legible
from wla_model.files.report.words import Column, in_sentence
from wla_model.optimizers.run import Run
from wla_model.project.wording import listed

_MEANINGS = {
    "performance": "Performance is the share of the untreated river's oxygen violations that is gone: 0 with no "
    "treatment, and 1 with none left at the places that the study judges.",
    "inequity": "Inequity is 0 where each outfall's removal is in proportion to its waste, and grows as they differ.",
    "wqi": "The water quality index runs from 0 to 1, the best. Its default constants have not been verified.",
    "loss": "The loss is the sum, over weeks and places, of the squared violation.",
    "spread_g_s": "The spread is the largest difference of a scenario's load from the expected one, times the "
    "scenario's probability.",
    "expected_violation": "The expected violation sums what is missed at the study's places, and weighs the "
    "scenarios by their probabilities.",
    "expected_surplus": "The expected surplus sums the margins by which standards are met in the same way.",
}
_KNEE = "The compromise is the knee of the front: with each aim scaled from its best to its worst, it gives up least."


def meanings(solution: Solution) -> Iterator[Paragraph]:
    """What a solution's less obvious objectives are."""
    if texts := [text for key, text in _MEANINGS.items() if key in solution.objectives]:
        yield Paragraph(" ".join(texts))


def _draw(facts: Facts, run: Run, marks: dict[str, int], sheet: Sheet) -> None:
    words, pairs = facts.words, list(combinations(run.axes, 2))
    panels = sheet.subplots(-(-len(pairs) // 3), min(len(pairs), 3), squeeze=False).ravel()

    def shown(solutions: Sequence[Solution], pair: tuple[Objective, ...]) -> list[list[float]]:
        return [
            [words.unit(axis.quantity).shown(one.objectives[axis.key]) for one in solutions] for axis in pair
        ]

    chosen = (
        [facts.solution] if facts.solution and facts.solution.objectives.keys() >= {*run.objectives} else []
    )
    named = [run.solutions[row] for row in marks.values()]
    for axes, pair in zip(panels, pairs, strict=False):
        axes.plot(*shown(run.solutions, pair), "o", ms=3.2, color=BLUE, label="Solutions")
        if run.references:
            axes.plot(*shown(run.references, pair), "s", ms=4, mfc="none", color=ORANGE, label="References")
        axes.plot(*shown(named, pair), "o", ms=7, mfc="none", mew=0.8, color=INK, label="Named solutions")
        axes.plot(*shown(chosen, pair), "*", ms=13, color=RED, mec="white", mew=0.6, label="This allocation")
        for axis, scale in zip(pair, (axes.xaxis, axes.yaxis), strict=True):
            text = legible(words.axis(axis.label, axis.quantity))
            scale.set_label_text(textwrap.fill(text, 28) if len(pairs) > 1 else text)
        axes.margins(0.08)
    legend(sheet)
    if len(pairs) == 1:
        x, y = shown(named, pairs[0])
        every = np.transpose(shown([*run.solutions, *run.references], pairs[0])).tolist()
        name_points(panels[0], list(zip(x, y, map(short, marks), strict=True)), every)


def _table(
    facts: Facts, chosen: Solution | None, caption: str, rows: Sequence[tuple[str, Solution]], most: int
) -> Iterator[Table]:
    solutions = [solution for _, solution in rows]
    keys = [key for key in FIGURES if key in solutions[0].objectives]
    keys += ["violations", "violated_m", "largest_violation", "reliability", "equal_removal", "gap"]
    figures = [one.objectives | one.measures for one in solutions]
    columns = [Column("Solution", [name for name, _ in rows])] + [
        Column(FIGURES[key].label, [one.get(key) for one in figures], FIGURES[key].quantity)
        for key in dict.fromkeys(keys)
    ]
    bold = frozenset(row for row, one in enumerate(solutions) if one is chosen)
    yield from facts.words.table(
        caption, columns, bold=bold, most=most, note="This allocation is in bold." * bool(bold)
    )


def blocks(facts: Facts) -> Iterator[Block]:
    """Nothing, where there is only one solution and nothing to set it against."""
    run = facts.run
    if run is None or len(run.solutions) + len(run.references) < 2:
        return
    marks, count = landmarks(front_of(run), run.axes), len(run.solutions)
    if count > 1 and len(run.axes) > 1:
        aims = listed([in_sentence(axis.label) for axis in run.axes])
        texts = [
            f"The study weighs {aims}, and found {count:,} solutions. None is better than another in every aim."
        ]
        texts += ["A search found them, so they are not proven to be the best."] * (
            run.study.method != "exact"
        )
        yield Paragraph(" ".join(texts + [_KNEE] * (COMPROMISE in marks)))
        panels = len(run.axes) * (len(run.axes) - 1) // 2
        height = 3.3 if panels == 1 else 0.4 + 2.3 * -(-panels // 3)
        yield Figure("The front of solutions", partial(_draw, facts, run, marks), height)
    else:
        yield Paragraph("The study has one best solution. The others below are for comparison.")
    names = {row: ", ".join(name for name, at in marks.items() if at == row) for row in marks.values()}
    every = [
        (": ".join(filter(None, [f"{row + 1}" * (count > 1), names.get(row, one.label)])), one)
        for row, one in enumerate(run.solutions)
    ]
    spaced = set(np.linspace(0, count - 1, min(count, 10)).round().astype(int).tolist())
    some = [item for row, item in enumerate(every) if row in spaced or row in names or row == facts.row]
    references = [(f"Reference: {one.label or number}", one) for number, one in enumerate(run.references, 1)]
    whole, chosen = len(some) == count, facts.solution if facts.row is None else run.solutions[facts.row]
    yield from _table(
        facts,
        chosen,
        "The solutions" if whole else f"A choice of the {count:,} solutions",
        some + references,
        60,
    )
    if not whole:
        yield from _table(facts, chosen, "All solutions", every, 0)
    yield from meanings(run.solutions[0])
