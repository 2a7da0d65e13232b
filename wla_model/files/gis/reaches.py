"""Makes nodes and reaches of links."""

from collections import Counter
from collections.abc import Hashable, Iterator

from wla_model.files.gis.choices import Estimates
from wla_model.files.gis.directions import places_of
from wla_model.files.gis.estimates import channel_for, mean_flows
from wla_model.files.gis.links import Link, Notes, by_node
from wla_model.project.elements import Node, Reach
from wla_model.project.operations.defaults import new_inflow, rounded
from wla_model.project.operations.names import Namer
from wla_model.project.sources import Diffuse
from wla_model.project.validation import validated


def distinct(names: list[str], kind: str, namer: Namer) -> list[str]:
    """Free names like these. Those that repeat are numbered, and empty ones are made up."""
    counts, seen = Counter(names), Counter[str]()
    given = {}
    for number, name in enumerate(names):
        seen[name] += 1
        if name:
            given[number] = namer.like(f"{name} {seen[name]}" if counts[name] > 1 else name)
    return [given.get(number) or namer.new(kind) for number in range(len(names))]


def _beds(links: list[Link], notes: Notes) -> dict[Hashable, float]:
    """Levels from the lines' Z, lowered where they would rise downstream."""
    beds: dict[Hashable, float] = {}
    for link in links:
        if link.heights:
            top = beds.setdefault(link.start, link.heights[0])
            beds[link.end] = min(top, link.heights[1], beds.get(link.end, top))
    if beds:
        notes.assumed.append("Bed levels are the lines' Z values, lowered where they would rise downstream.")
    return {node: round(bed, 3) for node, bed in beds.items()}


def elements(links: list[Link], settings: Estimates, namer: Namer, notes: Notes) -> Iterator[Node | Reach]:
    """The reaches and then the nodes, with estimated flows and channels, of links in downstream order."""
    names = distinct([link.name for link in links], "reaches", namer)
    met = dict.fromkeys(node for link in links for node in (link.start, link.end))
    nodes = {node: namer.new("nodes") for node in met}
    _, leaving = by_node(links)
    waters = dict(zip(links, mean_flows(links, settings, notes), strict=True))
    clean = new_inflow().model_dump() | {"estimated": True}
    heads: dict[Hashable, float] = {}
    for link, name in zip(links, names, strict=True):
        taken, share, gain = waters[link]
        branches, diffuse = leaving[link.start], None
        if not taken:
            heads[link.start] = heads.get(link.start, 0.0) + gain
            share = gain / sum(waters[it].gain for it in branches)
        elif abs(gain) > 1e-9 * taken:
            diffuse = validated(Diffuse, clean | {"flow_m3s": rounded(gain * settings.flow_share, 7)})
        values = {
            "id": name,
            "from": nodes[link.start],
            "to": nodes[link.end],
            "length_m": max(round(link.length, 2), 0.01),
            "bends": [(round(x, 1), round(y, 1)) for x, y in link.line[1:-1]],
            "channel": channel_for(taken + gain / 2 if taken else gain, settings),
            "split_fraction": share if len(branches) > 1 else None,
            "diffuse": diffuse,
            "drainage_m2": link.area and rounded(link.area, 9),
            "group": link.group or None,
        }
        yield validated(Reach, values)
    places, beds = places_of(links), _beds(links, notes)
    for node, name in nodes.items():
        flow, (x, y) = heads.get(node), places[node]
        inflow = flow and clean | {"flow_m3s": rounded(flow * settings.flow_share, 7)}
        yield validated(
            Node, {"id": name, "x": round(x, 1), "y": round(y, 1), "bed_m": beds.get(node), "inflow": inflow}
        )
