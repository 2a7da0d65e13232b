"""A project from a QUAL2Kw model, with an account of what differs."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from statistics import fmean

from wla_model.files.imported import Imported, Step
from wla_model.files.qual2kw.choices import GENERIC, Choices
from wla_model.files.qual2kw.contents import Contents
from wla_model.files.qual2kw.network import Network, fall_of, has_weir, mapped
from wla_model.files.qual2kw.rates import Stream, assumptions, reach_rates, river_rates, wind_of
from wla_model.project.constituents import Substance
from wla_model.project.geography import Geography
from wla_model.project.geometry import Point
from wla_model.project.model import Project
from wla_model.project.problems import NOUNS, InputError
from wla_model.project.table import Element
from wla_model.project.validation import validated
from wla_model.project.wording import counted, listed
from wla_model.quality.river import River

_NO_COUNTERPART = (
    "Algae: phytoplankton and bottom plants, with the oxygen that they make and use.",
    "pH, alkalinity and inorganic carbon.",
    "Heat and light: the heat budget, weather and shade, and the die-off of pathogens by light.",
    "The daily cycle. Sources and measurements are taken at their daily means.",
    "Detritus and organic phosphorus, and the hydrolysis of slow CBOD and organic nitrogen.",
    "Denitrification in the water, computed sediment demand and fluxes, and hyporheic exchange.",
)


def _drawing(contents: Contents, project: Project) -> tuple[Geography | None, list[Point]]:
    """By latitude and longitude, or else as a straight line. It goes under a river that is there already."""
    distances = accumulate((it.length_m for it in contents.reaches[1:]), initial=0.0)
    crs, points = mapped(contents.reaches) or ("", [(x, 0.0) for x in distances])
    if not project.nodes:
        return Geography(crs=crs) if crs else None, points
    xs, ys = zip(*points, strict=True)
    dx = min(node.x for node in project.nodes) - min(xs)
    dy = min(node.y for node in project.nodes) - max(ys) - 0.2 * max(max(xs) - min(xs), max(ys) - min(ys))
    return project.geography, [(x + dx, y + dy) for x, y in points]


def _streams(network: Network, elements: Sequence[Element]) -> list[Stream | None]:
    """The flow at each reach's end. A river that cannot be solved is still imported, to be mended."""
    try:
        ends = River(Project().put(*elements)).simulate().checkpoints.values()
    except InputError:
        network.left_out.append("Rates that depend on the depth, since the flow cannot be solved yet.")
        return [None] * len(network.stretches)
    streams = (
        Stream(
            end["flow_m3s"],
            end["depth_m"],
            end["velocity_m_s"],
            max(fall_of(it) / it.length_m, it.values["slope"], 0),
        )
        for it, end in zip(network.stretches, ends, strict=True)
    )
    return [stream if min(stream[:3]) > 0 else None for stream in streams]


def _with_settings(project: Project, network: Network, choices: Choices) -> Project:
    contents, lengths = network.contents, [it.length_m for it in network.stretches]
    heights = [(it.values["top_m"] + it.values["end_m"]) / 2 for it in network.stretches]
    conditions = project.conditions.changed(
        temperature_c=round(fmean(network.temperatures(), lengths), 1),
        elevation_m=round(fmean(heights, lengths), 1),
        wind_m_s=wind_of(contents),
    )
    return project.changed(
        name=contents.name if contents.name and project.name == Project().name else project.name,
        conditions=conditions,
        rates=project.rates.changed(**river_rates(contents, network.waters)),
        options=project.options.changed(oxygen_limited=choices.kinetics == "limited"),
    )


def _read(network: Network, elements: Sequence[Element], project: Project) -> Iterator[str]:
    contents, length = network.contents, sum(it.length_m for it in network.stretches)
    yield f"'{contents.name}' of {contents.day}, from {contents.version}: {length / 1000:g} km of river."
    counts = {kind: sum(element.table == kind for element in elements) for kind in NOUNS}
    counts.pop("nodes")
    parts = [counted(count, NOUNS[kind]) for kind, count in counts.items() if count]
    yield f"{listed(parts)}. Each reach has a checkpoint at its end."
    yield f"The headwater has {contents.headwater.flow:.4g} m³/s. Diffuse sources: {len(contents.diffuse)}."
    yield f"Constituents: {', '.join(project.variable(key).label for key in network.waters.parts)}."


def _assumed(network: Network, choices: Choices, *, alone: bool) -> Iterator[str]:
    contents, reaches = network.contents, network.stretches
    origin = "the measured daily means" if network.measured else "the sources' water, mixed"
    if network.by_reach:
        yield f"Each reach has its own temperature, from {origin}. It overrides the river's and a scenario's."
    elif alone:
        yield f"The river has one temperature, from {origin}."
    if choices.cbod == "both":
        yield "BOD is fast and slow CBOD together, and decays at the rate of fast CBOD."
    if choices.organic_n == "ammonium":
        yield "Organic nitrogen counts as ammonium."
    if "tss" in network.waters.parts:
        yield "Suspended solids are the inorganic solids alone."
    if not alone:
        yield "It is a river of its own, under the project's elevation, wind and kinetics."
    elif choices.kinetics == "linear":
        yield "Kinetics are linear: oxidation does not slow as oxygen runs out."
    if wind_of(contents):
        yield "The mean wind adds to reaeration by Banks-Herrera, except where the file prescribes the rate."
    if any(abs(fall_of(it) - it.values["top_m"] + it.values["end_m"]) > 0.05 for it in reaches):
        yield "Bed levels follow the channels' slopes, which differ from the file's elevations."
    if any(it.values["n"] and it.values["left_slope"] != it.values["right_slope"] for it in reaches):
        yield "Both banks of a channel have the mean of the two side slopes."
    if any(map(has_weir, reaches)):
        yield "A reach that ends at a weir is a level pool, in a backwater channel."
    yield from assumptions(contents, network.waters, reaches)
    yield "QUAL2Kw has no standards, treatment or costs. Set them before you run a study."


def _left_out(network: Network, choices: Choices) -> Iterator[str]:
    yield from _NO_COUNTERPART
    if choices.organic_n == "omit":
        yield "Organic nitrogen."
    if choices.cbod == "fast":
        yield "Slow CBOD."
    for above, below in pairwise(network.stretches):
        if not has_weir(above) and above.values["end_m"] > below.values["top_m"] + 0.01:
            yield f"The waterfall at km {above.end_km:g}. A weir there would aerate the water."
    if network.contents.settings["bounded"] == "yes":
        yield "The quality at the downstream boundary."
    if network.contents.unread:
        yield f"The measurements. {network.contents.unread}"
    yield from network.left_out


def build(project: Project, contents: Contents, choices: Choices) -> Iterator[Step[Imported]]:
    """Put a model into a project. One that has a river already keeps it, and its settings."""
    yield Step(0.1, "Laying out the reaches")
    network, alone = Network(contents, choices, project), not project.reaches
    geography, points = _drawing(contents, project)
    nodes = network.nodes(points)
    elements = [*nodes, *network.reaches_between(nodes), *network.exchanges()]
    if GENERIC in network.waters.parts:
        decay = {
            "decay_per_day": contents.rates["generic_decay"],
            "theta": contents.rates["generic_decay_theta"] or 1.07,
        }
        elements.append(project.substances.get(GENERIC) or validated(Substance, {"id": GENERIC, **decay}))
    yield Step(0.3, "Solving the flow")
    streams = _streams(network, elements)
    elements += network.observations()
    after = (_with_settings(project, network, choices) if alone else project).put(*elements)
    shared = {} if alone else river_rates(contents, network.waters)
    reaches = (
        after.reaches[name].changed(rates=shared | reach_rates(contents, network.waters, it, stream))
        for name, it, stream in zip(network.reaches, network.stretches, streams, strict=True)
    )
    read, assumed = tuple(_read(network, elements, after)), tuple(_assumed(network, choices, alone=alone))
    notes = "\n".join(filter(None, (project.notes, f"Imported: {read[0]}", *assumed)))
    after = after.put(*reaches).changed(geography=geography, notes=notes)
    yield Step(1.0, "", Imported(after, read, assumed, tuple(_left_out(network, choices))))
