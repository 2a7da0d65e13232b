"""What the results rest on besides data: the project's notes, defaults, estimates and the model's warnings."""

import re
from collections.abc import Iterator

from wla_model.analysis.calibration.surveys import is_current
from wla_model.files.report.document import Block, Bullets, Head, Paragraph, Table
from wla_model.files.report.facts import Facts
from wla_model.files.report.words import in_sentence
from wla_model.project.checks import check
from wla_model.project.fields import Record, describe
from wla_model.project.settings import Rates
from wla_model.project.wording import counted, listed

_MOST_WARNINGS = 25
_RATES_OF = {
    "bod": ("bod_decay_per_day", "bod_settling_per_day", "bod_source_mg_l_day"),
    "do": ("reaeration", "reaeration_factor", "sod_g_m2_day", "photosynthesis_mg_l_day"),
    "nh4": ("nitrification_per_day",),
    "no3": ("no3_loss_per_day",),
    "po4": ("po4_loss_per_day",),
    "tss": ("tss_settling_m_day",),
    "cod": ("cod_decay_per_day",),
    "coliform": ("coliform_decay_per_day",),
}


def _rates(facts: Facts) -> Table:
    project, rows = facts.project, []
    unused = {name for key, names in _RATES_OF.items() if key not in project.constituents() for name in names}
    if all(project.rate("dispersion", reach) != "fischer_1967" for reach in project.reaches):
        unused.add("fischer_m")
    fit = project.calibration.fit if is_current(project) else None
    fitted = {one.rate for one in fit.rates if one.group is None} if fit else set()
    for name, spec in describe(Rates).items():
        if name not in unused:
            own = sum(getattr(reach.rates, name) is not None for reach in project.reaches)
            given = "Fitted to the observations" if name in fitted else "Set in the project"
            source = "Default" if getattr(project.rates, name) is None else given
            source += f"; replaced in {counted(own, 'reach', 'reaches')}" * bool(own)
            row = spec.label, facts.words.setting(spec, project.rate(name)), source
            rows.append((spec.label, "By reach", "Set in each reach") if own == len(project.reaches) else row)
    note = "A default is a typical value that the program assumes. It was not measured in this river."
    note *= any(row[2].startswith("Default") for row in rows)
    return Table("Rates in force, at 20 °C", [Head("Rate"), Head("Value"), Head("Source")], rows, note)


def _conditions(facts: Facts) -> Table:
    project = facts.project
    records: list[Record] = [project.conditions, project.options]
    if facts.over == "days" or facts.after_days is not None:
        records.append(project.timeline)
    if any(outfall.plants or outfall.pond for outfall in project.outfalls):
        records.append(project.economics)
    unused = {"saturation_formula", "elevation_m", "salinity_g_l"}
    if "do" not in project.constituents():
        unused |= {"do_saturation_mg_l", "wind_m_s", "oxygen_limited"}
    elif project.conditions.do_saturation_mg_l is None:
        unused = set()
    rows = [
        (label, text, "Yes" if usual else "No")
        for record in records
        for label, text, usual in facts.words.settings(record, unused)
    ]
    note = "A scenario or a time series may replace these." * bool(facts.over or facts.after_days)
    return Table(
        "Conditions and options", [Head("Setting"), Head("Value"), Head("Same as the default")], rows, note
    )


def estimates(facts: Facts) -> list[str]:
    """A sentence on each kind of value that is marked as an estimate."""
    project = facts.project
    marked = {
        "The inflow at": [node.id for node in project.nodes if node.inflow and node.inflow.estimated],
        "The diffuse inflow of": [one.id for one in project.reaches if one.diffuse and one.diffuse.estimated],
        "The flow of outfall": [one.id for one in project.outfalls if one.estimated],
        "The channel of": [one.id for one in project.reaches if getattr(one.channel, "estimated", False)],
    }
    return [f"{what} {listed(names, 12)}." for what, names in marked.items() if names]


def _warnings(facts: Facts) -> Iterator[Block]:
    simulations = [facts.simulation, *facts.scenarios["chosen"]]
    problems = [*check(facts.project), *(problem for one in simulations for problem in one.warnings)]
    messages = [problem.message for problem in problems] + list(facts.run.warnings if facts.run else ())
    # Scenarios repeat a warning with other figures; the first stands for them all.
    alike = {re.sub(r"(?<![\w'.])\d[\d.]*(?![\w'])", "", text): text for text in reversed(messages)}
    kept = set(alike.values())
    texts = [facts.words.message(text) for text in dict.fromkeys(messages) if text in kept]
    more = len(texts) - _MOST_WARNINGS
    rest = [f"There are {more:,} more. The report as a workbook has them all."] * (more > 0)
    yield Bullets("Warnings of the model", texts[:_MOST_WARNINGS] + rest or ["None."])
    if rest:
        yield Table("All warnings", [Head("Warning")], [(text,) for text in texts], most=0)


def blocks(facts: Facts) -> Iterator[Block]:
    """The model, then the user's own notes."""
    project = facts.project
    kinetics = "first-order reactions" if facts.river.is_linear else "reactions that slow as oxygen runs out"
    labels = listed([in_sentence(project.variable(key).label) for key in project.constituents()], 20)
    yield Paragraph(
        "The river is a network of one-dimensional reaches, each mixed across its section, with advection, "
        f"dispersion and {kinetics}. Rates are corrected to the water's temperature. The model carries {labels}, "
        f"and the river is judged {facts.state}."
    )
    if notes := [text.strip() for text in re.split(r"\n\s*\n", project.notes) if text.strip()]:
        yield Bullets("The project's notes", notes)
    yield _rates(facts)
    yield _conditions(facts)
    if marked := estimates(facts):
        yield Bullets("Values that are estimates, not measurements", marked)
    yield from _warnings(facts)
