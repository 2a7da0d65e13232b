"""Flows that are impossible or doubtful, with the place and the remedy."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from wla_model.hydraulics.arrays import Flags, Floats
from wla_model.hydraulics.grid import Grid
from wla_model.hydraulics.layout import BACKWATER
from wla_model.hydraulics.sections import GRAVITY
from wla_model.project.graph import reaches_beyond
from wla_model.project.problems import InputError, Problem, error, warning

if TYPE_CHECKING:
    from wla_model.hydraulics.flow import Flow

_NEARLY_DRY = 1e-4


def warn_where(grid: Grid, links: Flags, text: str, code: str) -> Iterator[Problem]:
    """One warning for all these links. It names the first reach, and the next few."""
    reaches = [grid.layout.reaches[number] for number in np.unique(grid.reach[links])]
    if len(reaches) > 1:
        more = f" and {len(reaches) - 4} more" if len(reaches) > 4 else ""
        text += f" The same holds in {', '.join(repr(reach.id) for reach in reaches[1:4])}{more}."
    if reaches:
        yield warning(reaches[0].ref, text, code)


def refuse_impossible(grid: Grid, discharge: Floats, unsettled: int | None) -> None:
    """Raise `InputError` if water would have to come from nowhere, or the splits did not settle."""
    layout = grid.layout
    backwards = discharge < 0
    one_way = ((layout.kind != BACKWATER) | (layout.fraction > 0))[grid.reach]
    at_outlet = grid.is_outlet[grid.ends[1]]
    wrong = np.flatnonzero(backwards & (one_way | at_outlet))
    if len(wrong) and (shortage := _shortage(grid, discharge, int(grid.reach[wrong[0]]))):
        raise InputError(shortage)
    if unsettled is not None:
        text = (
            "the split of the flow around it does not settle. Check the bed levels and control depths, or "
            "give the branches their shares of the flow (split_fraction)."
        )
        raise InputError(error(layout.reaches[unsettled].ref, text, "split"))
    if len(wrong):
        link = wrong[np.argmax(one_way[wrong])]
        reach = layout.reaches[grid.reach[link]]
        text = (
            f"water would enter from the outlet '{reach.to_node}', where its quality is not known. Lower that "
            "control depth, or reverse the reach and give the node an inflow."
        )
        if one_way[link]:
            text = (
                "the water levels would drive water up it. Make it a backwater channel with no given share, or "
                "give the branches above it their shares of the flow (split_fraction)."
            )
        raise InputError(error(reach.ref, text, "backflow"))


def _shortage(grid: Grid, discharge: Floats, below: int) -> Problem | None:
    """The first withdrawal or loss at or above a reach that takes more than there is."""
    layout, project = grid.layout, grid.layout.project
    names = reaches_beyond(project, [layout.reaches[below].from_node], upstream=True)
    names.add(layout.reaches[below].id)
    turns = 1 + np.flatnonzero((discharge[1:] < 0) & (discharge[:-1] >= 0) & (np.diff(grid.reach) == 0))
    rank = np.argsort(layout.order)
    takers = dict(zip(grid.link_below(project.withdrawals).tolist(), project.withdrawals, strict=True))
    for link in sorted(turns.tolist(), key=lambda link: rank[grid.reach[link]]):
        reach = layout.reaches[grid.reach[link]]
        if reach.id not in names:
            continue
        if taker := takers.get(link):
            text = (
                f"it takes {-discharge[link]:.4g} m³/s more than the {discharge[link - 1]:.4g} m³/s that reach "
                f"'{reach.id}' carries there. Take less, or raise the inflow above it."
            )
            return error(taker.ref, text, "overdrawn")
        text = f"its diffuse loss dries it out at {grid.at[0, link] / 1000:.4g} km. Make the loss smaller."
        return error(reach.ref, text, "overdrawn")
    return None


def flow_warnings(flow: "Flow") -> Iterator[Problem]:
    """Where the flow is sound, but the user should know how it came about."""
    grid, layout = flow.grid, flow.grid.layout
    real = grid.length > 0
    shooting = real & ~flow.still & (flow.speed**2 > GRAVITY * flow.hydraulic_depth)
    text = (
        "the flow is supercritical. A backwater channel takes normal depth there, and no jump is placed. "
        "Check the bed levels and the roughness, or draw a fall as a weir."
    )
    yield from warn_where(grid, shooting, text, "supercritical")
    text = "water runs against the drawn direction, so its flow shows as negative. Reverse it if you prefer."
    yield from warn_where(grid, real & (flow.discharge < -_NEARLY_DRY), text, "reversed")
    filling = np.roll(grid.halved, -1) & (np.abs(np.roll(flow.discharge, -1)) > np.abs(flow.discharge))
    text = (
        "all or part of it has next to no flow, so its quality says little. Give it an inflow or a share of "
        "the flow, or take less water from it."
    )
    yield from warn_where(grid, real & ~filling & (np.abs(flow.discharge) < _NEARLY_DRY), text, "no_flow")
    last = grid.first[1:] - 1
    control = layout.control[layout.end]
    falls = np.zeros(len(real), dtype=bool)
    falls[last] = (layout.kind == BACKWATER) & (control > 0) & (flow.depth[1, last] > control * 1.001)
    text = "its outlet's control depth is below critical depth, so the water falls freely there."
    yield from warn_where(grid, falls, text, "free_fall")
