"""The simulator: a project made ready to be solved for any allocation."""

from collections import deque
from collections.abc import Iterable, Iterator
from functools import cached_property

from wla_model.hydraulics.arrays import Floats, Indices
from wla_model.hydraulics.faults import flow_warnings
from wla_model.hydraulics.flow import solve_flow
from wla_model.hydraulics.grid import first_grid
from wla_model.hydraulics.layout import Layout
from wla_model.project.model import Project
from wla_model.project.problems import InputError, Problem
from wla_model.project.units import DAY
from wla_model.quality.balance import balances
from wla_model.quality.causes import Cause, deficit_causes
from wla_model.quality.coefficients import Coefficients, ReachRates
from wla_model.quality.readout import Readout
from wla_model.quality.resolution import resolved
from wla_model.quality.results import Balance, Simulation, Stations
from wla_model.quality.stage import Medium, Stage, on_day, steps_in, time_stages
from wla_model.quality.supplies import ByOutfall, Supplies, Treatment
from wla_model.quality.transport import State


class River:
    """Solves the flow and factorises the transport once. Raises `InputError` if that cannot be done.

    It gives the steady state, or with `after_days` the state on that day of the project's time run.
    A `removal` (fractions) or an `effluent` (mg/L) goes by outfall and constituent; what it leaves out keeps
    its current treatment.
    """

    def __init__(self, project: Project, after_days: float | None = None) -> None:
        if after_days is not None and not 0 < after_days < float("inf"):
            raise InputError(f"The number of days must be above zero, not {after_days:g}.")
        self.project, self.after_days = project, after_days
        self.keys = project.constituents()
        layout = Layout(project)
        self._rates, self._supplies = ReachRates(layout), Supplies(layout)
        span, step_s = None, 0.0
        if after_days is not None:
            span, step_s = 0.0, after_days * DAY / steps_in(after_days, project.timeline.step_hours)
        try:
            coarse = solve_flow(first_grid(layout), self._supplies.flows(span))
        except InputError as failure:
            raise (failure if span is None else on_day(failure, 0)) from None
        self._flow = resolved(Coefficients(self._rates, coarse, self._supplies.celsius(span)), step_s)
        self.readout = Readout(self._flow.grid)
        self._fixed: tuple[dict[str, Floats], tuple[Problem, ...]] | None = None

    @property
    def stations(self) -> Stations:
        """The points at which results are given."""
        return self.readout.stations

    @property
    def is_linear(self) -> bool:
        """Whether quality is affine in the loads."""
        return not (self.project.options.oxygen_limited and "do" in self.keys)

    @cached_property
    def current(self) -> Treatment:
        """Each outfall's current removal."""
        return Treatment.of(self.project, None, None)

    @cached_property
    def _steady(self) -> Stage:
        coefficients = Coefficients(self._rates, self._flow, self._supplies.celsius(None))
        return Stage(Medium(coefficients, self.keys, 0.0, reacts=True), self._supplies, None)

    def stages(self, supplies: Supplies | None = None) -> Iterator[Stage]:
        """The steps that lead to the result: one, for a steady state."""
        if self.after_days is None:
            return iter([self._steady])
        return time_stages(self._flow, self._rates, supplies or self._supplies, self.after_days)

    def _run(self, treatment: Treatment, keys: Iterable[str]) -> tuple[Stage, State | None, State]:
        """The last stage, with the states before and after it."""
        stages, keys = self.stages(), tuple(keys)
        stage, before = next(stages), None
        state = stage.advance(treatment, None, keys)
        for stage in stages:
            before, state = state, stage.advance(treatment, state, keys)
        return stage, before, state

    @cached_property
    def medium(self) -> Medium:
        """The flow and the reactions at the end."""
        return deque(self.stages(), maxlen=1)[0].medium

    def read(self, treatment: Treatment, stations: dict[str, Indices]) -> dict[str, Floats]:
        """Constituents at their stations, with a column for each allocation. Oxygen may be below zero."""
        stage, _, state = self._run(treatment, stations)
        return {key: self.readout.read(stage.medium, state, key, where) for key, where in stations.items()}

    def simulate(self, removal: ByOutfall | None = None, effluent: ByOutfall | None = None) -> Simulation:
        """Every result along the river."""
        stage, _, state = self._run(Treatment.of(self.project, removal, effluent), self.keys)
        if self._fixed is None:
            self._fixed = self.readout.hydraulics(stage.medium), medium_warnings(stage.medium)
        return self.readout.simulation(stage.medium, state, *self._fixed)

    def untreated(self) -> Simulation:
        """The river with no removal at any outfall."""
        return self.simulate({item.id: dict.fromkeys(item.removal, 0.0) for item in self.project.outfalls})

    def balance(
        self, removal: ByOutfall | None = None, effluent: ByOutfall | None = None
    ) -> dict[str, Balance]:
        """The balance of "water" and of each constituent."""
        treatment = Treatment.of(self.project, removal, effluent)
        stage, before, state = self._run(treatment, self.keys)
        return balances(stage, treatment, before, state)

    def deficit_causes(
        self, reach: str, at_m: float, removal: ByOutfall | None = None, effluent: ByOutfall | None = None
    ) -> list[Cause]:
        """The oxygen deficit by cause, at the station nearest to a place."""
        if "do" not in self.keys:
            raise InputError("This river has no BOD or oxygen, so it has no deficit.")
        if reach not in self.project.reaches:
            raise InputError(f"There is no reach '{reach}'.")
        treatment = Treatment.of(self.project, removal, effluent)
        return deficit_causes(self.stages, self.readout, treatment, self.stations.nearest(reach, at_m))


def simulate(
    project: Project, removal: ByOutfall | None = None, effluent: ByOutfall | None = None
) -> Simulation:
    """The steady state. To simulate one project many times, keep a `River`."""
    return River(project).simulate(removal, effluent)


def medium_warnings(medium: Medium) -> tuple[Problem, ...]:
    """What is doubtful in a flow and its coefficients."""
    return (*flow_warnings(medium.flow), *medium.coefficients.warnings())
