"""What each outfall does under the chosen solution, and under those that are pinned."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from matplotlib.figure import Figure as Sheet

from wla_model.allocation.solution import FIGURES, Solution
from wla_model.analysis.choice import Choice, varies
from wla_model.files.report.document import Block, Cell, Figure, Head, Paragraph, Table
from wla_model.files.report.drawing import BLUE, INK, legend, short
from wla_model.files.report.facts import Facts
from wla_model.files.report.lettering import legible
from wla_model.files.report.sections import seasons
from wla_model.files.report.sections.front import meanings
from wla_model.files.report.sections.inputs import MOST_OUTFALLS
from wla_model.files.report.words import Column, in_sentence

_MOST_BARS, _MOST_BINDINGS = 40, 15


def _figures(facts: Facts, caption: str, named: Sequence[tuple[str, Solution]], note: str = "") -> Table:
    figures = [solution.objectives | solution.measures for _, solution in named]
    rows: list[Sequence[Cell]] = []
    objectives = [key for key in FIGURES if any(key in solution.objectives for _, solution in named)]
    for key in dict.fromkeys([*objectives, *(key for one in figures for key in one if key != "quick_loss")]):
        unit = facts.words.unit(FIGURES[key].quantity)
        rows.append(
            [
                FIGURES[key].label,
                *(unit.shown(one[key]) if key in one else None for one in figures),
                unit.symbol,
            ]
        )
    return Table(
        caption, [Head("Figure"), *(Head(name) for name, _ in named), Head("Unit")], rows, note, mixed=True
    )


def _today(facts: Facts, name: str, key: str, effluent: bool) -> float | None:
    """An outfall's current removal, or the effluent that it leaves."""
    if (outfall := facts.project.outfalls.get(name)) is None:
        return None
    removed = outfall.removal[key].current if key in outfall.removal else 0.0
    raw = outfall.concentration(key)
    return removed if not effluent else None if raw is None else raw * (1 - removed)


def cost_today(facts: Facts, solution: Solution) -> float | None:
    """What the current removals cost, if they all lie on the curves that priced the solution."""
    if not solution.costs or solution.plants or solution.schedule or facts.stale:
        return None
    outfalls = facts.project.outfalls
    removals = [
        one
        for name, keys in solution.removal.items()
        for key, one in outfalls[name].removal.items()
        if key in keys
    ]
    curves = [(one.current, np.array(one.cost)) for one in removals if one.cost]
    cost = sum(np.interp(share, curve[:, 0], curve[:, 1], np.nan, np.nan) for share, curve in curves)
    return float(cost) if np.isfinite(cost) else None


def decisions(facts: Facts, solution: Solution, names: Sequence[str]) -> Iterator[tuple[Column, Column]]:
    """Each removal or effluent that a solution sets, and what that is today."""
    for given, effluent in ((solution.removal, False), (solution.effluent, True)):
        for key in dict.fromkeys(key for values in given.values() for key in values):
            variable = facts.project.variable(key)
            label = f"Effluent {in_sentence(variable.label)}" if effluent else f"{variable.label} removal"
            values = [given.get(name, {}).get(key) for name in names]
            today = [
                None if value is None else _today(facts, name, key, effluent)
                for name, value in zip(names, values, strict=True)
            ]
            quantity = variable.quantity if effluent else "fraction"
            yield Column(label, values, quantity), Column(f"{label} today", today, quantity)


def _draw(facts: Facts, names: Sequence[str], pairs: Sequence[tuple[Column, Column]], sheet: Sheet) -> None:
    panels, rows = sheet.subplots(1, len(pairs), sharey=True, squeeze=False)[0], np.arange(len(names))
    for axes, (chosen, today) in zip(panels, pairs, strict=True):
        unit = facts.words.unit(chosen.quantity)
        values, before = (unit.shown(np.array(column.values, dtype=float)) for column in (chosen, today))
        axes.barh(rows, np.nan_to_num(values), 0.62, color=BLUE, label="This allocation")
        axes.plot(before, rows, "D", ms=4, mfc="white", mec=INK, clip_on=False, label="Current treatment")
        label = legible(facts.words.axis(chosen.label, chosen.quantity))
        axes.set_xlabel(label.replace(" removal", "\nremoval") if len(pairs) > 3 else label)
        axes.set_xlim(0, 100 if chosen.quantity == "fraction" else None)
        axes.grid(visible=False, axis="y")
    panels[0].set_yticks(rows, [short(name, 28) for name in names])
    panels[0].set_ylim(len(names) - 0.4, -0.6)
    legend(sheet)


def _outfalls(facts: Facts, solution: Solution) -> Iterator[Block]:
    names = list(solution.removal | solution.effluent | solution.costs)
    pairs = list(decisions(facts, solution, names))
    if 0 < len(names) <= _MOST_BARS:
        parts = [pairs[start : start + 4] for start in range(0, len(pairs), 4)]
        for number, part in enumerate(parts):
            caption = "What each outfall does" + ", continued" * bool(number)
            yield Figure(caption, partial(_draw, facts, names, part), 1.0 + 0.16 * len(names))
    columns = [Column("Outfall", names), Column("Plant", [solution.plants.get(name) for name in names])]
    columns += [
        column for chosen, today in pairs for column in ((today, chosen) if len(pairs) < 3 else (chosen,))
    ]
    if solution.costs:
        columns = [column._replace(values=[*column.values, None]) for column in columns]
        columns[0] = Column("Outfall", [*names, "Total"])
        columns.append(
            Column("Cost", [*map(solution.costs.get, names), sum(solution.costs.values())], "cost")
        )
    notes = ["Effluents are the expected ones over the scenarios."] * varies(solution)
    notes += ["Outfalls that are not listed keep their current treatment."] * bool(
        facts.project.outfalls.ids - set(names)
    )
    bold = frozenset([len(names)] if solution.costs else [])
    yield from facts.words.table(
        "The allocation", columns, bold=bold, most=MOST_OUTFALLS, note=" ".join(notes)
    )


def _by_scenario(facts: Facts, solution: Solution) -> Iterator[Table]:
    cases = solution.by_scenario
    if varies(solution):
        columns = [Column("Scenario", list(cases))]
        for name in solution.effluent:
            found = facts.words.by_constituent([one.get(name, {}) for one in cases.values()])
            columns += [column._replace(label=f"{name}: {in_sentence(column.label)}") for column in found]
        yield from facts.words.table(
            "The effluents in each scenario", columns, most=100 * (len(columns) < 30)
        )


def _bindings(facts: Facts, solution: Solution) -> Iterator[Table]:
    words, kind = facts.words, facts.study.kind if facts.study else ""
    gained = FIGURES[
        "do_standard" if kind == "load_equity_standard" else "cost" if solution.costs else "load_g_s"
    ]
    bindings = sorted(solution.bindings, key=lambda one: -abs(one.price))
    variables = [facts.project.variable(one.key) for one in bindings]
    columns = [
        Column("Standard", [variable.label for variable in variables]),
        Column("At", [words.place(one.reach, one.at_m, one.checkpoint) for one in bindings]),
        Column("Scenario", [one.scenario for one in bindings]),
        Column("Limit", [one.limit for one in bindings]),
        Column("Unit", [words.unit(variable.quantity).symbol for variable in variables]),
        Column("Shadow price", [one.price for one in bindings], gained.quantity),
    ]
    note = "The shadow price is what the study's objective would gain if the standard were looser by one unit there."
    note += " It holds as if there were no steps of removal or whole plants." * bool(solution.removal)
    yield from words.table(
        "The standards that hold the allocation back", columns, names=2, note=note, most=_MOST_BINDINGS
    )


def blocks(facts: Facts) -> Iterator[Block]:
    """Nothing for the current treatment, which is among the inputs."""
    if (solution := facts.solution) is None:
        return
    if solution.schedule:
        yield from seasons.blocks(facts, solution, solution.schedule)
    else:
        yield from _outfalls(facts, solution)
    note = (
        f"The study judged the river {facts.where}{', with its margin and reserve used' * facts.holds_back}."
    )
    yield _figures(facts, "The study's figures for the allocation", [("Value", solution)], note)
    if facts.run is None or len(facts.run.solutions) + len(facts.run.references) < 2:
        yield from meanings(solution)
    yield from _by_scenario(facts, solution)
    yield from _bindings(facts, solution)


def pins(facts: Facts) -> Iterator[Block]:
    """The solutions that the user has pinned in any run, beside the chosen one."""
    pinned = [Choice(pin.label or "", pin, run) for run in facts.subject.runs for pin in run.pins]
    if not pinned:
        return
    runs = {id(one.run): one.run for one in pinned if one.run}
    stale = {number for number, run in runs.items() if not run.is_current(facts.project)}
    origins = [
        f"'{one.name}', of the study '{one.run.study.id}'{' on an earlier state of the river' * (id(one.run) in stale)}"
        for one in pinned
        if one.run
    ]
    yield Paragraph(
        f"These solutions were kept to compare: {'; '.join(origins)}. Each has the figures of its own study."
    )
    named = [
        (one.name, one.solution)
        for one in (facts.subject.choice._replace(name="This allocation"), *pinned)
        if one.solution
    ]
    yield _figures(facts, "The pinned solutions side by side", named)
    names = list(dict.fromkeys(name for _, one in named for name in one.removal | one.effluent))
    tables: dict[str, list[Column]] = {}
    for label, solution in named:
        for column, _ in decisions(facts, solution, names):
            tables.setdefault(column.label, [Column("Outfall", names)]).append(column._replace(label=label))
    for label, columns in tables.items():
        yield from facts.words.table(f"{label} in each", columns, most=MOST_OUTFALLS)
