"""Replays a daily river for any monthly shares, in a kernel.

Flows and reactions are worked out once, for each day with the least and with the most water diverted. A link's
weights then lie between those two, by the share of the greatest change that its flow sees. Where the river divides,
what that leaves of the flow's change is carried upwind. This conserves mass, and is exact at both ends.
"""

from collections.abc import Generator, Sequence
from typing import NamedTuple

import numpy as np

from wla_model.hydraulics.arrays import Floats, Indices
from wla_model.hydraulics.compiled import kernel
from wla_model.hydraulics.flow import Flow, solve_flow
from wla_model.project.problems import InputError
from wla_model.quality.daily import DailyRiver
from wla_model.quality.elimination import Pattern, eliminate, pattern_of
from wla_model.quality.kinetics import PARENTS
from wla_model.quality.stage import Medium

MAX_MB = 2000

_FELT_DAYS = 7
_OWN, _SOURCE, _STORED, _YIELDS = 0, 4, 6, 8  # where a link's numbers start: 4, 2, 2, and 4 for each parent


class Recording(NamedTuple):
    """All that the shares do not change. The last constituent depends on those before it."""

    ends: Indices  # of each link
    month: Indices  # of each day
    numbers: Floats  # by day, constituent and link, with the least diverted
    changes: Floats  # what they gain with the most diverted
    more_flow: Floats  # by day and link, likewise
    drain: Floats  # by day and vertex
    loads: Floats  # by day, constituent and vertex, with the least shares
    taken: Floats  # by day, constituent and control: the load that a share of 1 takes
    water: Floats  # by day and control: the flow that a share of 1 diverts
    vertex: Indices  # of each control
    felt: Floats  # by week, control and link: the share of its water that the link carries
    least: Floats  # of each control's shares
    most: Floats
    states: Floats  # by day, constituent and vertex: at the day's start, with the least shares


def _numbers(medium: Medium, keys: Sequence[str]) -> Floats:
    """Each link's weights, sources and stored shares, turned to the drawn direction."""
    found = np.zeros((len(keys), _YIELDS + 4 * (len(keys) - 1), len(medium.flow.discharge)))
    for row, key in enumerate(keys):
        own, sources, yields = medium.linear.weights(key)
        found[row, _OWN:_SOURCE], found[row, _SOURCE:_STORED], found[row, _STORED:_YIELDS] = (
            own,
            sources,
            medium.stored[key],
        )
        for parent, block in yields.items():
            found[row, _YIELDS + 4 * keys.index(parent) :][:4] = block
    if (back := medium.flow.discharge < 0).any():
        blocks = [start + np.arange(4)[::-1] for start in range(_YIELDS, found.shape[1], 4)]
        order = np.concatenate([[3, 2, 1, 0, 5, 4, 7, 6], *blocks])
        signs = np.where((order >= _STORED) & (order < _YIELDS), 1.0, -1.0)
        found[:, :, back] = (found[:, order] * signs[:, None])[:, :, back]
    return found.transpose(0, 2, 1)


def _felt(daily: DailyRiver, flow: Flow, ranges: Floats) -> Floats:
    """The share of each control's water that each link carries, in the drawn direction."""
    rows = np.zeros((len(ranges), len(flow.discharge)))
    for row in np.flatnonzero(daily.diverts):
        exchanges, at = flow.exchanges.copy(), daily.exchanges[row]
        # Where there is water to divert, half of it: a cross channel answers far from linearly.
        more = -ranges[row] * exchanges[at] / 2 or 1e-3 * float(np.abs(flow.discharge).max())
        exchanges[at] += more
        rows[row] = (solve_flow(flow.grid, exchanges, flow).discharge - flow.discharge) / more
    return rows


def record(daily: DailyRiver, key: str, least: Floats, most: Floats) -> Generator[float, None, Recording]:
    """Work out a linear river's days for one constituent. Yields its progress."""
    keys = [*(parent for parent in PARENTS.get(key, ()) if parent in daily.river.keys), key]
    grid, days, months = daily.grid, daily.months.days, len(daily.months)
    shape = (days, len(keys), len(grid.reach), _YIELDS + 4 * (len(keys) - 1))
    if (megabytes := 16 * np.prod(shape, dtype=float) / 1e6) > MAX_MB:
        raise InputError(
            f"The seasonal study would need {megabytes:,.0f} MB; the limit is {MAX_MB:,}. Shorten the time run."
        )
    numbers, changes, more_flow = np.empty(shape), np.zeros(shape), np.zeros((days, len(grid.reach)))
    drain, water = np.empty((days, grid.vertices)), np.empty((days, len(least)))
    loads, states = np.empty((2, days, len(keys), grid.vertices))
    taken = np.empty((days, len(keys), len(least)))
    low = daily.stages(np.tile(least, (months, 1)))
    high = daily.stages(np.tile(most, (months, 1))) if daily.diverts.any() else None
    first = next(low)
    initial = first.advance(daily.river.current, None, keys)
    states[0] = [initial.values[name][:, 0] for name in keys]
    lowest, untreated = daily.treatment(least), daily.treatment(0 * least)
    acts = np.array([[control.key in (None, name) for control in daily.controls] for name in keys])
    passing = 1 - least * daily.diverts
    medium = None
    if high is not None:
        next(high)  # its initial state is the same
    felt: list[Floats] = []
    for day, stage in enumerate(low):
        if day % _FELT_DAYS == 0:
            same = felt and (stage.medium is medium or not grid.layout.splits_by_level)
            felt.append(felt[-1] if same else _felt(daily, stage.medium.flow, most - least))
        numbers[day] = numbers[day - 1] if stage.medium is medium else _numbers(stage.medium, keys)
        if high is not None:
            other = next(high).medium
            changes[day] = _numbers(other, keys) - numbers[day]
            more_flow[day] = other.flow.discharge - stage.medium.flow.discharge
        medium = stage.medium
        drain[day], water[day] = (
            medium.linear.water.drain,
            medium.flow.exchanges[daily.exchanges] / passing * daily.diverts,
        )
        for row, name in enumerate(keys):
            loads[day, row] = np.asarray(grid.spread @ stage.entering(name, lowest)[:, 0])
            taken[day, row] = stage.entering(name, untreated)[daily.exchanges, 0] / passing * acts[row]
        if day % 16 == 0:
            yield day / days
    project = grid.layout.project
    vertex = grid.marks.vertex_of(project.outfalls[control.outfall] for control in daily.controls)
    ends = np.ascontiguousarray(grid.ends.T)
    made = Recording(
        ends,
        daily.months.of_day,
        numbers,
        changes,
        more_flow,
        drain,
        loads,
        taken,
        water,
        vertex,
        np.array(felt),
        least,
        most,
        states,
    )
    pattern = pattern_of(grid)
    state, work = states[0].copy(), workspace(made, pattern)
    for day in range(days - 1):
        step(made, pattern, day, least, state, work)
        states[day + 1] = state
    return made


@kernel
def workspace(made: Recording, pattern: Pattern) -> tuple[Floats, Floats, Floats]:
    """The room that `step` needs."""
    return np.empty(pattern.slots), np.empty((2, made.drain.shape[1])), np.empty((4, len(made.ends)))


@kernel
def _divert(made: Recording, day: int, shares: Floats, drain: Floats, parts: Floats) -> None:
    """Find how far each link is towards the most diverted, the flow that this leaves over, and the drains."""
    parts[:] = 0.0
    drain[:] = made.drain[day]
    felt = made.felt[day // _FELT_DAYS]
    for control in range(len(shares)):
        water = made.water[day, control]
        if water > 0:
            now = water * (shares[control] - made.least[control])
            whole = water * (made.most[control] - made.least[control])
            drain[made.vertex[control]] -= now
            for link in range(len(made.ends)):
                size = abs(felt[control, link]) + 1e-6  # every link feels a little, by the water level
                parts[0, link] += now * size
                parts[1, link] -= now * felt[control, link]
                parts[2, link] += whole * size
                parts[3, link] -= whole * felt[control, link]
    for link in range(len(made.ends)):
        parts[0, link] /= parts[2, link] + 1e-300
        parts[1, link] -= parts[0, link] * parts[3, link]
        more = parts[0, link] * made.more_flow[day, link] + parts[1, link]
        drain[made.ends[link, 0]] -= more
        drain[made.ends[link, 1]] += more


@kernel
def step(
    made: Recording,
    pattern: Pattern,
    day: int,
    shares: Floats,
    state: Floats,
    work: tuple[Floats, Floats, Floats],
) -> None:
    """Take the state, by constituent and vertex, through one day."""
    matrix, (drain, load), parts = work
    _divert(made, day, shares, drain, parts)
    for row in range(len(state)):
        numbers, changes, values = made.numbers[day, row], made.changes[day, row], state[row]
        matrix[:] = 0.0
        for vertex in range(len(drain)):
            matrix[vertex], load[vertex] = drain[vertex], made.loads[day, row, vertex]
        for control in range(len(shares)):
            load[made.vertex[control]] -= (shares[control] - made.least[control]) * made.taken[
                day, row, control
            ]
        for link in range(len(made.ends)):
            start, end, part = made.ends[link, 0], made.ends[link, 1], parts[0, link]
            at_start = numbers[link, _STORED] + part * changes[link, _STORED]
            at_end = numbers[link, _STORED + 1] + part * changes[link, _STORED + 1]
            matrix[start] += at_start + numbers[link, 0] + part * changes[link, 0]
            matrix[pattern.link_slots[0, link]] += numbers[link, 1] + part * changes[link, 1]
            matrix[pattern.link_slots[1, link]] -= numbers[link, 2] + part * changes[link, 2]
            matrix[end] += at_end - numbers[link, 3] - part * changes[link, 3]
            if numbers[link, 0] > -numbers[link, 3]:
                matrix[start] += parts[1, link]
                matrix[pattern.link_slots[1, link]] -= parts[1, link]
            else:
                matrix[end] -= parts[1, link]
                matrix[pattern.link_slots[0, link]] += parts[1, link]
            load[start] += at_start * values[start] - numbers[link, _SOURCE] - part * changes[link, _SOURCE]
            load[end] += at_end * values[end] + numbers[link, _SOURCE + 1] + part * changes[link, _SOURCE + 1]
            for parent in range(row if row == len(state) - 1 else 0):
                for column in range(4):
                    at = _YIELDS + 4 * parent + column
                    carried = (numbers[link, at] + part * changes[link, at]) * state[
                        parent, made.ends[link, column % 2]
                    ]
                    load[start if column < 2 else end] += -carried if column < 2 else carried
        eliminate(pattern, matrix, load)
        for vertex in range(len(drain)):
            values[vertex] = load[vertex]
