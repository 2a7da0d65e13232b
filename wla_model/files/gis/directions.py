"""Leads the water of each piece of a network to an outlet."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence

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
    """Turn links so that no water runs in a circle. A piece's outlet is its end nearest to the last of `outlets`."""
    places, met = places_of(links), _meeting(links)
    ends = [node for node in places if met[node] == 1] or list(places)
    chosen = [min(ends, key=lambda node: math.dist(places[node], point)) for point in outlets]
    doubtful = []
    for piece in pieces_of(links):
        nodes = places_of(piece)
        given = next((node for node in reversed(chosen) if node in nodes), None)
        trusted = directions == "drawn" or (directions == "automatic" and all(it.directed for it in piece))
        if given or not trusted or len(downstream(piece)) < len(piece):
            doubtful.append((piece, given))
    if not doubtful:
        return
    graph: nx.MultiGraph[Hashable] = nx.MultiGraph([(link.start, link.end) for link in links])
    bridges = set(nx.bridges(graph))
    braided = {link for link in links if bridges.isdisjoint([(link.start, link.end), (link.end, link.start)])}
    habit = _habit(links, braided)
    turned = guessed = 0
    for piece, given in doubtful:
        wrong = _against(
            piece, given or _by_values(piece, habit) or _by_shape(piece, _TRUST * habit), braided
        )
        for link in wrong:
            link.reverse()
        if directions == "automatic" and not given:
            wrong = _without_the_known(piece, wrong)
        turned, guessed = turned + len(wrong), guessed + bool(wrong and not given)
    if turned:
        doubt = f" Outlets that were guessed, and should be checked: {guessed:,}." if guessed else ""
        notes.assumed.append(f"Lines turned round to run towards an outlet: {turned:,}.{doubt}")
        notes.headline.append(notes.assumed[-1])


def _without_the_known(piece: list[Link], turned: list[Link]) -> list[Link]:
    """Turn back those whose direction the file vouches for, unless that makes a circle. Gives the rest."""
    known = [link for link in turned if link.with_the_flow]
    for link in known:
        link.reverse()
    if len(downstream(piece)) == len(piece):
        return [link for link in turned if not link.with_the_flow]
    for link in known:
        link.reverse()
    return turned


def _meeting(links: Iterable[Link]) -> Counter[Hashable]:
    return Counter(node for link in links for node in (link.start, link.end))


def _habit(links: list[Link], braided: set[Link]) -> float:
    """Near 1 if the confluences are drawn downstream, near -1 if upstream, and near 0 if at random."""
    entering, leaving = by_node(links)
    in_braids = _meeting(braided)
    forks = [node for node, count in _meeting(links).items() if count > 2 and node not in in_braids]
    return (1 + sum((len(leaving[n]) == 1) - (len(entering[n]) == 1) for n in forks)) / (2 + len(forks))


def _only_sink(links: list[Link], met: Counter[Hashable]) -> Hashable:
    """Where all the water of some links ends as they are drawn, if it does, and none wells up inside a braid."""
    entering, leaving = by_node(links)
    sinks = entering.keys() - leaving.keys()
    springs = any(node not in entering and 1 < len(out) == met[node] for node, out in leaving.items())
    return sinks.pop() if len(sinks) == 1 and not springs and len(downstream(links)) == len(links) else None


def _by_values(piece: list[Link], habit: float) -> Hashable:
    """The outlet as areas or flows show it, else the only one as drawn, else the lowest end. None if none does."""
    met = _meeting(piece)
    tips = [(link, node) for link in piece for node in (link.end, link.start) if met[node] == 1]
    sizes = [link.area or link.flow or 0.0 for link, _ in tips]
    if len(sizes) > 1 and all(sizes) and sizes.count(max(sizes)) == 1:
        return tips[sizes.index(max(sizes))][1]
    if habit > 0 and (sink := _only_sink(piece, met)) and (met[sink] == 1 or piece[0].directed):
        return sink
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


def _against(piece: list[Link], outlet: Hashable, braided: set[Link]) -> list[Link]:
    """The links that run away from the outlet. A braid that works as it is drawn is left so."""
    met = _meeting(piece)
    if _only_sink(piece, met) == outlet:
        return []
    level = _levels(piece, outlet)
    sound: set[Link] = set()
    for braid in pieces_of([link for link in piece if link in braided]):
        if _only_sink(braid, met) == min(places_of(braid), key=lambda node: level[node]):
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
