"""The permit limits, and the sum of the loads."""

from collections.abc import Iterator

from wla_model.analysis.permit import PermitTable, factors, permit_table
from wla_model.analysis.permit_rows import limit_sheets, load_sheet
from wla_model.files.report.document import Block, Paragraph, Table
from wla_model.files.report.facts import Facts
from wla_model.files.report.sections.inputs import MOST_OUTFALLS
from wla_model.files.report.words import Column, in_sentence, sheet_table
from wla_model.project.fields import describe


def _method(facts: Facts) -> str:
    permit = facts.project.permit
    basis = in_sentence(describe(type(permit))["basis"].choices[permit.basis])
    average, daily, monthly = (f"{one:.3f}" for one in factors(permit.basis, permit.cv, permit.samples))
    return (
        f"The limits for {facts.treatment} follow the statistical method of the EPA's Technical Support Document "
        f"(1991), for lognormal daily values. The allowed concentration holds as {basis}. With a coefficient of "
        f"variation of {permit.cv:g} and {permit.samples} samples a month, the long-term average is {average} times "
        f"what is allowed. The daily maximum is {daily} times that average, and the monthly average {monthly} times."
    )


def _own(facts: Facts, found: PermitTable) -> Iterator[Table]:
    """The outfalls' own statistics, where any differ from the permit's, and their ratios of BOD."""
    permit, outfalls = facts.project.permit, facts.project.outfalls
    limits = list({limit.outfall: limit for limit in found.limits}.values())
    ratios = [
        outfalls[one.outfall].bod_ratio if permit.five_day and "bod" in facts.river.keys else None
        for one in limits
    ]
    if len(set(ratios)) > 1 or any((one.cv, one.samples) != (permit.cv, permit.samples) for one in limits):
        columns = [
            Column("Outfall", [one.outfall for one in limits]),
            Column("Coefficient of variation", [one.cv for one in limits]),
            Column("Samples a month", [one.samples for one in limits]),
            Column("Ultimate / five-day BOD", ratios),
        ]
        yield from facts.words.table("What each outfall's limits rest on", columns, most=MOST_OUTFALLS)


def blocks(facts: Facts) -> Iterator[Block]:
    """Nothing, where no outfall discharges anything that is regulated."""
    project, words = facts.project, facts.words
    found = permit_table(project, facts.solution, facts.study)
    if not found.limits:
        return
    yield Paragraph(" ".join([_method(facts), *found.notes]))
    if found.warnings:
        yield Paragraph("\n".join(map(words.message, found.warnings)), "warning")
    for key, sheet in limit_sheets(project, found, words.system).items():
        names = 1 + any(limit.month for limit in found.limits if limit.key == key)
        caption = f"Limits for {in_sentence(project.variable(key).label)}"
        yield sheet_table(caption, sheet, names=names, most=MOST_OUTFALLS)
    yield from _own(facts, found)
    if (loads := load_sheet(project, found, words.system)).rows:
        safety, growth = (words.text(one, "fraction") for one in (found.margins.safety, found.margins.growth))
        note = (
            "Point sources are the outfalls, at their allowed loads. Non-point sources are the headwaters, "
            f"tributaries and diffuse inflows. The margin of safety is {safety} of the total, and the reserve "
            f"{growth} of the point load."
        )
        yield sheet_table("The sum of the loads", loads, note=note, mixed=True)
