"""The river during one step of a time run, or for ever."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from wla_model.hydraulics.arrays import Floats
from wla_model.hydraulics.flow import Flow, solve_flow
from wla_model.project.problems import InputError
from wla_model.project.units import DAY
from wla_model.quality.coefficients import Coefficients, ReachRates
from wla_model.quality.kinetics import PARENTS, build_kinetics, inert
from wla_model.quality.supplies import Span, Supplies, Treatment
from wla_model.quality.transport import State, Switches, Transport, conveyance, stored_volumes

if TYPE_CHECKING:
    from wla_model.quality.limited import LimitedOxygen

MAX_STEPS = 1_000_000


class Medium:
    """The flow and the reactions, which stay the same for as long as flows and temperature do."""

    def __init__(
        self, coefficients: Coefficients, keys: tuple[str, ...], step_s: float, *, reacts: bool
    ) -> None:
        self.coefficients, self.keys, self.flow = coefficients, keys, coefficients.flow
        water = conveyance(coefficients)
        kinetics = build_kinetics(coefficients, keys) if reacts else inert(keys, len(water.flow))
        stepped = keys if step_s else ()
        self.stored = {
            key: stored_volumes(water, kinetics[key].loss, self.flow.volume) / step_s for key in stepped
        }
        self.linear = Transport(
            water, kinetics, {key: water.gathered(*ends) for key, ends in self.stored.items()}
        )
        self.is_limited = reacts and "do" in keys and self.flow.grid.layout.project.options.oxygen_limited

    @cached_property
    def limited(self) -> "LimitedOxygen":
        """The solver for oxygen-limited kinetics."""
        from wla_model.quality.limited import LimitedOxygen

        return LimitedOxygen(self.flow.grid, self.linear)

    def frozen(self, state: State, column: int = 0) -> Transport:
        """The linear transport whose rates are those at work in a state."""
        if state.oxygen is None:
            return self.linear
        slowed = self.limited.factor(state.oxygen[:, column])
        return Transport(
            self.linear.water, build_kinetics(self.coefficients, self.keys, slowed), self.linear.storage
        )


@dataclass(frozen=True, eq=False)
class Stage:
    """A medium with what enters it. A `background` stage gives outfalls the natural inflows' mean quality."""

    medium: Medium
    supplies: Supplies
    span: Span
    background: bool = False

    def entering(self, key: str, treatment: Treatment) -> Floats:
        """The load in g/s that each exchange brings, with a column for each allocation."""
        flows, outfalls = np.maximum(self.medium.flow.exchanges, 0.0), self.supplies.outfalls
        saturation = self.medium.coefficients.reach_saturation
        raw = self.supplies.quality(key, self.span, saturation)
        quality = np.repeat(raw[:, None], treatment.kept[key].shape[1], axis=1)
        if self.background:
            natural = np.delete(np.arange(len(flows)), outfalls)
            clean = float(saturation.mean()) if key == "do" else 0.0
            quality[outfalls] = (
                np.average(raw[natural], weights=flows[natural]) if flows[natural].any() else clean
            )
        else:
            quality[outfalls] = quality[outfalls] * treatment.kept[key] + treatment.fixed[key]
        return (flows if key == "do" else flows * self.supplies.guard)[:, None] * quality

    def _loads(self, treatment: Treatment, before: State | None, keys: Iterable[str]) -> dict[str, Floats]:
        medium, loads = self.medium, {}
        for key in keys:
            loads[key] = np.asarray(medium.flow.grid.spread @ self.entering(key, treatment))
            if before is not None and key in medium.linear.storage:
                loads[key] += medium.linear.storage[key][:, None] * before.values[key]
        return loads

    def _needed(self, keys: Iterable[str]) -> list[str]:
        wanted = set(keys)
        if self.medium.flow.grid.layout.project.options.oxygen_limited and wanted & {"bod", "nh4", "no3"}:
            wanted.add("do")
        wanted.update(*(PARENTS.get(key, ()) for key in wanted))
        return [key for key in self.medium.keys if key in wanted]

    def advance(self, treatment: Treatment, before: State | None, keys: Iterable[str]) -> State:
        """The state at its end, of these constituents and those that they depend on."""
        medium, loads = self.medium, self._loads(treatment, before, self._needed(keys))
        if not medium.is_limited or "do" not in loads:
            return medium.linear.solve(loads)
        own = medium.limited.solve(loads, before.oxygen if before else None)
        if not (others := loads.keys() - own.values.keys()):
            return own
        rest = [
            medium.frozen(own, column).solve(
                {key: load[:, [column]] for key, load in loads.items() if key != "do"}
            )
            for column in range(loads["do"].shape[1])
        ]
        return State(
            {key: np.hstack([state.values[key] for state in rest]) for key in others} | dict(own.values),
            lambda key, links: np.dstack(
                [state.loads(key, links) for state in (rest if key in others else [own])]
            ),
            own.oxygen,
        )

    def shadow(self, real: State, treatment: Treatment, before: State | None, switches: Switches) -> State:
        """The oxygen that other allocations and processes would give at the rates at work in `real`."""
        return self.medium.frozen(real).solve(self._loads(treatment, before, self._needed(["do"])), switches)


def steps_in(days: float, step_hours: float) -> int:
    """The number of equal steps that a run takes. Raises `InputError` if they are too many."""
    count = max(int(np.ceil(days * 24 / step_hours - 1e-9)), 1)
    if count > MAX_STEPS:
        raise InputError(
            f"The time run has {count:,} steps; the limit is {MAX_STEPS:,}. Lengthen the time step."
        )
    return count


def on_day(failure: InputError, day: float) -> InputError:
    """The same error, with the day on which it arose."""
    return InputError(replace(item, message=f"On day {day:.4g}: {item.message}") for item in failure.problems)


def time_stages(first: Flow, rates: ReachRates, supplies: Supplies, days: float) -> Iterator[Stage]:
    """The initial state, for which `first` is the flow, and then each step up to a day."""
    project = first.grid.layout.project
    keys, count = project.constituents(), steps_in(days, project.timeline.step_hours)
    flow, celsius = first, supplies.celsius(0.0)
    coefficients = Coefficients(rates, flow, celsius)
    background = project.timeline.initial == "background"
    yield Stage(Medium(coefficients, keys, 0.0, reacts=not background), supplies, 0.0, background)
    medium = None
    for step in range(count):
        span = days * step / count, days * (step + 1) / count
        flows, now = supplies.flows(span), supplies.celsius(span)
        if not np.array_equal(flows, flow.exchanges):
            try:
                flow = solve_flow(flow.grid, flows, flow)
            except InputError as failure:
                raise on_day(failure, span[1]) from None
        if flow is not coefficients.flow or now != celsius:
            coefficients, celsius, medium = Coefficients(rates, flow, now), now, None
        medium = medium or Medium(coefficients, keys, days * DAY / count, reacts=True)
        yield Stage(medium, supplies, span)
