"""A seasonal allocation, month by month."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from matplotlib.figure import Figure as Sheet

from wla_model.allocation.solution import DIVERTED, Schedule, Solution
from wla_model.analysis.seasonal import by_month
from wla_model.files.report.document import Block, Figure
from wla_model.files.report.drawing import short
from wla_model.files.report.facts import Facts
from wla_model.files.report.words import Column
from wla_model.hydraulics.arrays import Floats
from wla_model.project.months import NAMES

_MOST_ROWS = 40


def _draw(schedule: Schedule, names: Sequence[str], shares: Floats, sheet: Sheet) -> None:
    axes, months = sheet.add_subplot(), schedule.months
    ends = -0.5, len(months) - 0.5, len(names) - 0.5, -0.5
    image = axes.imshow(
        100 * shares, "Blues", aspect="auto", interpolation="none", vmin=0, vmax=100, extent=ends
    )
    sheet.colorbar(image, label="Share (%)", aspect=15)
    axes.set_yticks(range(len(names)), [short(name, 32) for name in names])
    step = next(step for step in (1, 3, 6, 12, 24, 60, 120, 240) if len(months) <= 8 * step)
    ticks = range(0, len(months), step)
    axes.set_xticks(ticks, [f"{NAMES[months.in_year[at]]}\n{months.years[at]}" for at in ticks])
    axes.grid(visible=False)


def blocks(facts: Facts, solution: Solution, schedule: Schedule) -> Iterator[Block]:
    """The whole schedule is a picture in print, and a table in the workbook."""
    words, months = facts.words, schedule.months
    controls = [(name, key) for name, rows in schedule.removal.items() for key in rows]
    what = {
        key: "diverted" if key == DIVERTED else f"{facts.project.variable(key).label} removed"
        for _, key in controls
    }
    names = [name if len(what) == 1 else f"{name}, {what[key]}" for name, key in controls]
    share = f"The share {next(iter(what.values()))}" if len(what) == 1 else "The share"
    share = share.replace("share diverted", "share of the flow diverted")
    shares = np.array([schedule.removal[name][key] for name, key in controls])
    if len(names) <= _MOST_ROWS:
        yield Figure(
            f"{share} in each month",
            partial(_draw, schedule, names, shares),
            max(0.8 + 0.17 * len(names), 1.6),
        )
    means = np.array([by_month(schedule, *control)[0] for control in controls]).round(2)
    columns = [
        Column(NAMES[month], means[:, month].tolist(), "fraction") for month in np.unique(months.in_year)
    ]
    yield from words.table(f"{share}, as a mean over the years", [Column("Outfall", names), *columns])
    outfalls = list(solution.costs)
    ponds = [schedule.pond_m2.get(name) for name in outfalls]
    columns = [
        Column("Outfall", [*outfalls, "Total"]),
        Column("Area of its pond", [*ponds, sum(schedule.pond_m2.values()) or None], "land"),
        Column("Cost", [*solution.costs.values(), sum(solution.costs.values())], "cost"),
    ]
    yield from words.table("What the allocation costs", columns, bold=frozenset([len(outfalls)]))
    dates = [f"{year}-{month + 1:02}" for year, month in zip(months.years, months.in_year, strict=True)]
    columns = [Column(name, row.tolist(), "fraction") for name, row in zip(names, shares, strict=True)]
    yield from words.table("The whole schedule", [Column("Month", dates), *columns], most=0)
