"""The river's data, as the project has them."""

from collections.abc import Iterator, Sequence

import numpy as np

from wla_model.files.report.document import Block, Paragraph, Table
from wla_model.files.report.facts import Facts
from wla_model.files.report.words import Column, Words, in_sentence
from wla_model.project.fields import describe
from wla_model.project.model import Project
from wla_model.project.months import NAMES
from wla_model.project.settings import Rates
from wla_model.project.sources import Source

MOST_OUTFALLS = 250
"""Rows in print of a table that has one for each outfall."""

_MOST_KNOTS = 10


def _standards(project: Project, words: Words) -> Iterator[Table]:
    holders = [
        ("Whole river", project.standards),
        *((f"Reach {one.id}", one.standards) for one in project.reaches),
    ]
    rows = [
        (project.variable(key), where, bounds)
        for where, standards in holders
        for key, bounds in standards.items()
        if standards is not project.standards or (bounds.min, bounds.max) != (None, None)
    ]
    columns = [
        Column("Constituent", [variable.label for variable, _, _ in rows]),
        Column("Where", [where for _, where, _ in rows]),
        Column("At least", [bounds.min for *_, bounds in rows]),
        Column("At most", [bounds.max for *_, bounds in rows]),
        Column("Unit", [words.unit(variable.quantity).symbol for variable, _, _ in rows]),
    ]
    note = "A reach's own standard replaces the river's." * any(own for _, own in holders[1:])
    yield from words.table("Standards", columns, note=note, mixed=True)


def _reaches(project: Project, words: Words) -> Iterator[Table]:
    reaches = list(project.reaches)
    names, channels = Column("Reach", [one.id for one in reaches]), [one.channel for one in reaches]
    columns = [
        names,
        *words.fields(reaches, "from_node", "to_node", "length_m", "split_fraction", "drainage_m2"),
        Column("Channel", [channel.title for channel in channels]),
        *(column for column in words.fields(channels) if set(column.values) - {"No", None}),
    ]
    yield from words.table("Reaches", columns)
    own = [one for one in reaches if one.temperature_c is not None or one.rates != type(one.rates)()]
    columns = [Column("Reach", [one.id for one in own]), *words.fields(own, "group", "temperature_c")]
    note = "Rates hold at 20 °C. An empty cell has the river's value."
    yield from words.table(
        "Reaches with rates of their own", columns + words.fields([one.rates for one in own]), note=note
    )
    nodes = [node for node in project.nodes if (node.bed_m, node.depth_m) != (None, None)]
    columns = [Column("Node", [node.id for node in nodes]), *words.fields(nodes, "bed_m", "depth_m")]
    used = any(channel.kind in ("uniform", "backwater") for channel in channels)
    yield from words.table("Levels", columns, most=60 * used)


def _quality(words: Words, sources: Sequence[Source]) -> list[Column]:
    ratios = [one.bod_ratio if "bod5" in one.quality else None for one in sources]
    return [
        *words.fields(sources, "flow_m3s"),
        *words.by_constituent([one.quality for one in sources]),
        Column("Ultimate / five-day BOD", ratios),
        Column("Flow estimated", ["Yes" * one.estimated for one in sources]),
    ]


def _sources(project: Project, words: Words) -> Iterator[Table]:
    note = "BOD is ultimate carbonaceous BOD, unless it is called five-day BOD." * (
        "bod" in project.constituents()
    )
    for kind, caption, label in (
        ("nodes", "Headwaters and tributaries", "Node"),
        ("reaches", "Diffuse inflows", "Reach"),
    ):
        found = {ref.id: source for ref, source in project.sources() if ref.kind == kind}
        yield from words.table(caption, [Column(label, list(found)), *_quality(words, list(found.values()))])
    outfalls = list(project.outfalls)
    columns = [Column("Outfall", [one.id for one in outfalls]), *words.fields(outfalls, "reach", "at_m")]
    note = f"Positions run from the reach's upstream end. {note}"
    yield from words.table(
        "Outfalls, before treatment", columns + _quality(words, outfalls), note=note, most=MOST_OUTFALLS
    )
    for kind, label in (("withdrawals", "Withdrawal"), ("weirs", "Weir"), ("substances", "Substance")):
        items = list(project.table(kind))
        fields = [column for column in words.fields(items) if column.label != "Name"]
        yield from words.table(kind.capitalize(), [Column(label, [one.id for one in items]), *fields])


def _treatment(project: Project, words: Words) -> Iterator[Table]:
    rows = [
        (one.id, project.variable(key).label, item)
        for one in project.outfalls
        for key, item in one.removal.items()
    ]
    names = [Column("Outfall", [row[0] for row in rows]), Column("Constituent", [row[1] for row in rows])]
    removals = [row[2] for row in rows]
    columns = [
        *names,
        *words.fields(removals, "current", "min"),
        Column("Most", [one.upper for one in removals], "fraction"),
    ]
    columns += words.fields(removals, "step")
    knots = sorted({share for one in removals for share, _ in one.cost})
    if len(knots) <= _MOST_KNOTS:
        columns += [
            Column(
                f"Cost at {words.text(knot, 'fraction')}",
                [dict(one.cost).get(knot) for one in removals],
                "cost",
            )
            for knot in knots
        ]
    note = "Costs run in straight lines between the points of a curve." * bool(knots)
    yield from words.table("Removal today, its range and its cost", columns, names=2, note=note)
    if len(knots) > _MOST_KNOTS:
        points = [(name, label, *point) for name, label, item in rows for point in item.cost]
        heads = "Outfall", "Constituent", ("Removal", "fraction"), ("Cost", "cost")
        yield from words.rows("Cost curves", heads, points, names=2)


def _options(project: Project, words: Words) -> Iterator[Table]:
    plants = [plant for one in project.outfalls for plant in one.plants]
    columns = [
        Column("Outfall", [one.id for one in project.outfalls for _ in one.plants]),
        Column("Plant", [plant.name for plant in plants]),
        *words.by_constituent([plant.removal for plant in plants], "{} removal", "fraction"),
        *words.fields(plants, "construction", "operation", "maintenance"),
    ]
    yield from words.table("Plant options", columns, names=2)
    limits = [
        (one.id, variable.label, *one.limits[variable.key], words.unit(variable.quantity).symbol)
        for one in project.outfalls
        for variable in map(project.variable, one.limits)
    ]
    heads = "Outfall", "Constituent", "Least", "Most", "Unit"
    yield from words.rows("The range of each effluent in a load study", heads, limits, names=2)
    ponds = {one.id: one.pond for one in project.outfalls if one.pond}
    names = Column("Outfall", list(ponds))
    yearly = Column(
        "Mean evaporation", [sum(one.evaporation_mm) / 12 for one in ponds.values()], "monthly_depth"
    )
    yield from words.table("Evaporation ponds", [names, *words.fields(list(ponds.values())), yearly])
    months = [
        Column(name, [one.evaporation_mm[at] for one in ponds.values()], "monthly_depth")
        for at, name in enumerate(NAMES)
    ]
    yield from words.table("Evaporation by month", [names, *months], most=0)


def _scenarios(project: Project, words: Words) -> Iterator[Table]:
    scenarios = list(project.scenarios)
    columns = [Column("Scenario", [one.id for one in scenarios]), *words.fields(scenarios, "probability")]
    columns += words.fields([one.conditions for one in scenarios])
    columns += [
        Column(
            f"Factor on {in_sentence(describe(Rates)[rate].label)}",
            [one.rate_factors.get(rate) for one in scenarios],
        )
        for rate in dict.fromkeys(rate for one in scenarios for rate in one.rate_factors)
    ]
    changed = list(dict.fromkeys(name for one in scenarios for name in one.nodes))
    for name in changed:
        changes = [one.nodes.get(name) for one in scenarios]
        found = words.fields(changes, "depth_m") + words.fields(
            [one and one.inflow for one in changes], "flow_m3s"
        )
        found += words.by_constituent([one.inflow.quality if one else {} for one in changes])
        columns += [column._replace(label=f"{column.label} at {name}") for column in found]
    yield from words.table("Scenarios", columns, most=100 * (len(changed) <= 12))


def _series(project: Project, words: Words) -> Iterator[Table]:
    holders = [
        ("Conditions", project.conditions.series),
        *((str(ref), one.series) for ref, one in project.sources()),
    ]
    holders += [(str(one.ref), one.series) for one in project.withdrawals]
    rows = []
    for name, series in holders:
        for key, points in series.items():
            variable = project.variable(key)
            label, quantity = (
                ("Temperature", "temperature")
                if key == "temperature_c"
                else (variable.label, variable.quantity)
            )
            days, values = np.array(points).T
            values = words.unit(quantity).shown(values)
            figures = len(days), days[0], days[-1], values.min(), values.mean(), values.max()
            rows.append((name, label, *figures, words.unit(quantity).symbol))
    labels = "Of", "What varies", "Rows", "First day", "Last day", "Least", "Mean of rows", "Most", "Unit"
    note = f"Day 0 is {project.timeline.start_date}. The series themselves are in the project file."
    yield from words.rows("Time series", labels, rows, names=2, mixed=True, note=note)


def blocks(facts: Facts) -> Iterator[Block]:
    """Scenarios and series are listed where the result rests on them."""
    yield Paragraph(
        "These are the data that the river is simulated from. The rates and conditions are among the assumptions."
    )
    tables = [_standards, _reaches, _sources, _treatment, _options]
    tables += [_scenarios] * (facts.over == "scenarios")
    tables += [_series] * (facts.over == "days" or facts.after_days is not None)
    for table in tables:
        yield from table(facts.project, facts.words)
