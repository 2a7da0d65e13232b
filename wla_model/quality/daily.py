"""The river day by day, while outfalls treat or divert a share that changes each month."""

from collections.abc import Iterator, Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from wla_model.hydraulics.arrays import Floats
from wla_model.hydraulics.layout import Layout
from wla_model.project.model import Project
from wla_model.project.months import Months
from wla_model.quality.river import River
from wla_model.quality.stage import Stage
from wla_model.quality.supplies import Span, Supplies, Treatment
from wla_model.quality.transport import State

_COARSER = 0.2  # a day's step spreads fronts far more than these cells do


class Control(NamedTuple):
    """A share that is set each month: of a constituent that is removed, or with no `key`, of the water."""

    outfall: str
    key: str | None


class _Daily(Supplies):
    """Supplies from tables of each day's means, with some of the outfalls' water diverted."""

    def __init__(self, layout: Layout, days: int) -> None:
        super().__init__(layout)
        for varying in (self._flows, self._celsius, *self._quality.values()):
            varying.tabulate(days)
        self.passing: Floats | None = None  # for each day and exchange, the share that is not diverted

    def flows(self, span: Span) -> Floats:
        flows = super().flows(span)
        return (
            flows * self.passing[round(span[0])]
            if self.passing is not None and isinstance(span, tuple)
            else flows
        )


class DailyRiver:
    """A project's time run in whole days, for some controls. It starts as the river is today."""

    def __init__(self, project: Project, controls: Sequence[Control]) -> None:
        days = int(np.ceil(project.timeline.duration_days - 1e-9))
        self.months, self.controls = Months(project.timeline.start_date, days), controls
        timeline = project.timeline.changed(step_hours=24.0, duration_days=float(days))
        options = project.options.changed(refinement=max(project.options.refinement * _COARSER, 0.1))
        self.river = River(project.model_copy(update={"timeline": timeline, "options": options}), days)
        self.grid = self.river.readout.grid
        self.supplies = _Daily(self.grid.layout, days)
        rows = {name: row for row, name in enumerate(project.outfalls.ids)}
        self.rows = np.array([rows[control.outfall] for control in controls], dtype=np.int64)
        self.exchanges = self.supplies.outfalls[self.rows]
        self.diverts = np.array([control.key is None for control in controls], dtype=bool)

    def stages(self, shares: Floats) -> Iterator[Stage]:
        """The initial state and then each day, for a row of shares for each month."""
        supplies = copy(self.supplies)
        supplies.passing = np.ones((self.months.days, len(self.grid.layout.exchanges)))
        supplies.passing[:, self.exchanges[self.diverts]] = 1 - shares[self.months.of_day][:, self.diverts]
        return self.river.stages(supplies)

    def treatment(self, shares: Floats) -> Treatment:
        """The treatment for one month's shares."""
        treatment = self.river.current.repeated(1)
        for control, row, share in zip(self.controls, self.rows, shares, strict=True):
            if control.key is not None:
                treatment.kept[control.key][row] = 1 - share
        return treatment

    def states(self, shares: Floats, keys: Sequence[str]) -> Iterator[tuple[Stage, State]]:
        """The full simulation: each day, with the state at its end."""
        stages, treatments = self.stages(shares), [self.treatment(row) for row in shares]
        state = next(stages).advance(self.river.current, None, keys)
        for stage, month in zip(stages, self.months.of_day, strict=True):
            state = stage.advance(treatments[month], state, keys)
            yield stage, state
