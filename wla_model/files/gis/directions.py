"""Leads the water of each piece of a network to an outlet."""

import math
from collections.abc import Hashable, Sequence

import networkx as nx
import numpy as np
from networkx.utils import UnionFind
from scipy.sparse import coo_array, diags_array
from scipy.sparse.linalg import spsolve

from wla_model.files.gis.links import Link, Notes, by_node, downstream
from wla_model.project.geometry import Point

_TRUST = 3.0  # of lines that are all drawn one way, against the angle of one junction


def pieces_of(links: Sequence[Link]) -> list[list[Link]]:
    """The sets of links that hang together, the longest first."""
    nodes: UnionFind[Hashable] = UnionFind()
    for link in links:
        nodes.union(link.start, link.end)
    pieces: dict[Hashable, list[Link]] = {}
    for link in links:
        pieces.setdefault(nodes[link.start], []).append(link)
    return sorted(pieces.values(), key=lambda piece: -sum(link.length for link in piece))


def places_of(links: Sequence[Link]) -> dict[Hashable, Point]:
    """Where each node lies: at the start of a line that leaves it, if one does."""
    return {link.end: link.line[-1] for link in links} | {link.start: link.line[0] for link in links}


def orient(links: list[Link], directions: str, outlets: Sequence[Point], notes: Notes) -> None:
    """Turn links so that no water runs in a circle. A piece's outlet is the end nearest to its last of `outlets`."""
    entering, leaving = by_node(links)
    places = places_of(links)
    ends = [node for node in places if len(entering[node]) + len(leaving[node]) == 1] or list(places)
    chosen = [min(ends, key=lambda node: math.dist(places[node], point)) for point in outlets]
    forks = [node for node in places if len(entering[node]) + len(leaving[node]) > 2]
    # 1 if all is drawn downstream, -1 if all is drawn upstream, and 0 if the directions are at random.
    habit = (1 + sum((len(leaving[n]) == 1) - (len(entering[n]) == 1) for n in forks)) / (2 + len(forks))
    turned = guessed = 0
    for piece in pieces_of(links):
        nodes = places_of(piece)
        given = [node for node in chosen if node in nodes]
        told = any(link.directed for link in piece)
        trusted = directions == "drawn" or (directions == "automatic" and all(it.directed for it in piece))
        if not given and trusted and len(downstream(piece)) == len(piece):
            continue
        outlet = given[-1] if given else _by_values(piece, told=told) or _by_shape(piece, _TRUST * habit)
        wrong = _against(piece, outlet)
        for link in wrong:
            link.reverse()
        turned, guessed = turned + len(wrong), guessed + bool(wrong and not given)
    if turned:
        doubt = f" Outlets that were guessed, and should be checked: {guessed:,}." if guessed else ""
        notes.assumed.append(f"Lines turned round to run towards an outlet: {turned:,}.{doubt}")
        notes.headline.append(notes.assumed[-1])


def _sinks(links: list[Link]) -> set[Hashable] | None:
    """Where the water ends as the links are drawn, or None if some runs in a circle."""
    if len(downstream(links)) < len(links):
        return None
    return {link.end for link in links} - {link.start for link in links}


def _by_values(piece: list[Link], *, told: bool) -> Hashable:
    """The outlet as areas or flows show it, else the only one as drawn, else the lowest end. None if none does."""
    entering, leaving = by_node(piece)
    tips = [(it, n) for it in piece for n in (it.end, it.start) if len(entering[n]) + len(leaving[n]) == 1]
    sinks = _sinks(piece) or set()
    sizes = [link.area or link.flow or 0.0 for link, _ in tips]
    if len(piece) > 1 and not told and all(sizes) and sizes.count(max(sizes, default=0)) == 1:
        return tips[sizes.index(max(sizes))][1]
    if len(sinks) == 1 and (told or len(entering[next(iter(sinks))]) == 1):
        return sinks.pop()
    heights = [link.heights[node == link.end] for link, node in tips if link.heights]
    if len(heights) == len(tips) and len(set(heights)) > 1:
        return tips[heights.index(min(heights))][1]
    return None


def _by_shape(piece: list[Link], trust: float) -> Hashable:
    """The end that suits most lines' directions, and most junctions: branches meet at a narrow angle."""
    entering, leaving = by_node(piece)
    longest = max(link.length for link in piece) or 1.0

    def away(link: Link, node: Hashable) -> complex:
        chord = complex(*link.line[-1]) - complex(*link.line[0])
        return chord / (abs(chord) or 1.0) * (1 if node == link.start else -1)

    def merit(link: Link, node: Hashable) -> float:
        """Of water leaving a node by a link."""
        others = [away(it, node) for it in (*entering[node], *leaving[node]) if it is not link]
        angle = -(sum(others) / (away(link, node) or 1.0)).real if len(others) > 1 else 0.0
        return angle + trust * (node == link.start) * (1 + 0.1 * link.length / longest)

    # Moving the outlet across a link turns only that link, so one walk scores every node.
    scores, waiting = {piece[0].start: 0.0}, [piece[0].start]
    for node in waiting:
        for link in (*entering[node], *leaving[node]):
            if (other := link.start if node == link.end else link.end) not in scores:
                scores[other] = scores[node] + merit(link, node) - merit(link, other)
                waiting.append(other)
    return max(scores, key=lambda node: (len(entering[node]) + len(leaving[node]) == 1, scores[node]))


def _against(piece: list[Link], outlet: Hashable) -> list[Link]:
    """The links that run away from the outlet. A braid that works as it is drawn is left so."""
    if _sinks(piece) == {outlet}:
        return []
    level = _levels(piece, outlet)
    graph = nx.MultiGraph([(link.start, link.end) for link in piece])
    bridges = {frozenset(pair) for pair in nx.bridges(graph)}
    sound: set[Link] = set()
    for braid in pieces_of([link for link in piece if frozenset((link.start, link.end)) not in bridges]):
        if _sinks(braid) == {min(places_of(braid), key=lambda node: level[node])}:
            sound.update(braid)
    return [link for link in piece if level[link.start] < level[link.end] and link not in sound]


def _levels(piece: list[Link], outlet: Hashable) -> dict[Hashable, tuple[float, int]]:
    """The head at each node if water seeped from every loose end to the outlet. It has no pits or circles."""
    number = {node: n for n, node in enumerate(places_of(piece))}
    ends = np.array([(number[link.start], number[link.end]) for link in piece]).T
    ease = np.array([1 / max(link.length, 1.0) for link in piece])
    between = coo_array((np.tile(ease, 2), (ends.ravel(), ends[::-1].ravel())), (len(number),) * 2).tocsr()
    free = np.delete(np.arange(len(number)), number[outlet])
    supply = np.where(np.bincount(ends.ravel()) == 1, 1.0, 1e-5)
    head = np.zeros(len(number))
    head[free] = spsolve((diags_array(between.sum(axis=1)) - between).tocsr()[free][:, free], supply[free])
    return {node: (float(head[n]), n) for node, n in number.items()}
