"""Keeping a part of a network, and merging its short links."""

import shapely

from wla_model.files.gis.directions import pieces_of
from wla_model.files.gis.links import Link, Notes, by_node, downstream, shapes_of
from wla_model.project.geometry import Point
from wla_model.project.operations.lines import foot_on

_LEAST_M = 1.0  # of a part that is cut off


def values_at_ends(links: list[Link]) -> None:
    """A feature's flow and drainage area hold at its downstream end, so its upper parts forget them."""
    _, leaving = by_node(links)
    for link in links:
        if any(below.feature == link.feature for below in leaving[link.end]):
            link.flow = link.area = None


def kept(links: list[Link], keep: str, at: Point | None, notes: Notes) -> list[Link]:
    """The links that `Choices.keep` asks for."""
    if keep == "largest":
        chosen = pieces_of(links)[0]
    elif keep == "all" or at is None:
        return links
    else:
        nearest = links[int(shapely.distance(shapes_of(links), shapely.Point(at)).argmin())]
        piece = next(piece for piece in pieces_of(links) if nearest in piece)
        chosen = piece if keep == "piece" else _above(piece, nearest, at)
    if (lost := sum(link.length for link in links) - sum(link.length for link in chosen)) > _LEAST_M:
        where = "that are not above the chosen point" if keep == "above" else "in other pieces"
        notes.left_out.append(f"{lost / 1000:.1f} km of lines {where}.")
    return chosen


def _above(links: list[Link], last: Link, at: Point) -> list[Link]:
    entering, _ = by_node(links)
    share = foot_on(last.line, at).share
    if share * last.length < _LEAST_M and entering[last.start]:
        found = []
    elif _LEAST_M <= share * last.length <= last.length - _LEAST_M:
        found = [part := last.part(0.0, share, last.start, "mouth")]
        for name in ("flow", "area"):
            above = sum(getattr(link, name) or 0.0 for link in entering[last.start])
            if value := getattr(last, name):
                setattr(part, name, value - (1 - share) * max(value - above, 0.0))
    else:
        found = [last]
    waiting = [last.start]
    while waiting:
        arriving = entering.pop(waiting.pop(), [])
        found += arriving
        waiting += [link.start for link in arriving]
    return found


def merged(links: list[Link], shortest: float, notes: Notes) -> list[Link]:
    """The links, with each short one made a part of the main one above it, or else of the only one below.

    The total length stays. A tributary that met a short link at its top now ends at its foot.
    """
    entering, leaving = by_node(links)
    order, gone = downstream(links), set()
    run: dict[Link, float] = {}  # the length of river above each link's end
    for link in order:
        above, below = entering[link.start], leaving[link.end]
        run[link] = link.length + sum(run[it] for it in above)
        if link.length >= shortest:
            continue
        if above and len(leaving[link.start]) == 1:
            main = max(above, key=lambda it: it.area or it.flow or run[it])
            main.length, run[main] = main.length + link.length, run[main] + link.length
            if len(above) == 1:
                main.flow, main.area = link.flow, link.area
            for it in above:
                it.end, it.line = link.end, it.line + link.line[1:]
                it.heights = it.heights and link.heights and (it.heights[0], link.heights[1])
            entering[link.end] = [*(it for it in entering[link.end] if it is not link), *above]
        elif len(below) == len(entering[link.end]) == 1:
            (it,) = below
            it.start, it.line, it.length = link.start, link.line + it.line[1:], link.length + it.length
            it.minor, it.heights = (
                link.minor,
                it.heights and link.heights and (link.heights[0], it.heights[1]),
            )
        else:
            continue
        gone.add(link)
    if gone:
        notes.assumed.append(
            f"Lines shorter than {shortest:g} m that were merged with a neighbour: {len(gone):,}."
        )
    return [link for link in order if link not in gone]
