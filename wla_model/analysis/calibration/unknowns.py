"""The numbers that a fit looks for: a rate, in all reaches or in one group."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from wla_model.project.calibration import DECAY, RANGES, FreeRate
from wla_model.project.constituents import Substance
from wla_model.project.fields import FieldSpec, describe
from wla_model.project.model import Project
from wla_model.project.problems import InputError
from wla_model.project.settings import Rates
from wla_model.quality.river import River

MOST_UNKNOWNS = 60


def spec_of(free: FreeRate) -> FieldSpec:
    """The declaration of the field that holds a rate."""
    return describe(Substance if free.substance else Rates)[free.rate]


def label_of(free: FreeRate) -> str:
    """A rate's name, as the user knows it."""
    return f"Decay of '{free.substance}'" if free.substance else spec_of(free).label


def offered_rates(project: Project) -> list[FreeRate]:
    """Each rate that acts on what the river carries or is chosen already, with the bounds that it has."""
    keys = {None, *project.constituents()}
    rates = [FreeRate(rate=rate) for rate, (key, *_) in RANGES.items() if key in keys]
    rates += [FreeRate(rate=DECAY, substance=name) for name in project.substances.ids]
    return list({(one.rate, one.substance): one for one in (*rates, *project.calibration.rates)}.values())


@dataclass(frozen=True, eq=False)
class Unknown:
    """A free rate in a group of reaches. With `by_group`, the group None is the reaches that have none."""

    free: FreeRate
    group: str | None
    reaches: Sequence[str]

    @property
    def label(self) -> str:
        """The rate and its reaches."""
        where = f" in '{self.group}'" if self.group else " in no group" if self.free.by_group else ""
        return label_of(self.free) + where

    @property
    def quantity(self) -> str:
        """What gives its unit."""
        return spec_of(self.free).quantity

    def own_values(self, project: Project) -> set[float | str]:
        """The values and the formulas that its reaches have now."""
        if self.free.substance:
            return {project.substances[self.free.substance].decay_per_day}
        return {project.rate(self.free.rate, project.reaches[name]) for name in self.reaches}

    def now(self, river: River) -> float:
        """Its value at 20 °C; where that differs from place to place, the mean by length."""
        value, *others = self.own_values(river.project)
        if not others and not isinstance(value, str):
            return value
        found, rate = river.medium.coefficients, self.free.rate
        values = found.dispersion if rate == "dispersion" else found.rate(rate)
        if rate == "reaeration":
            values = found.reaeration / np.maximum(found.rate("reaeration_factor", 1.024), 1e-300)
        grid = found.flow.grid
        inside = np.isin(grid.reach, [grid.layout.reach_number[name] for name in self.reaches])
        return float(np.average(values[inside], weights=grid.length[inside]))


def check_rate(project: Project, free: FreeRate) -> None:
    """Raise `InputError` if the project has no such rate, or the rate cannot take its bounds."""
    if free.substance and free.substance not in project.substances:
        raise InputError(f"The calibration names the substance '{free.substance}', which does not exist.")
    holder = project.substances[free.substance] if free.substance else project.rates
    for bound in free.bounds:
        try:
            holder.changed(**{free.rate: bound})
        except InputError:
            size = "negative" if bound < 0 else "so large"
            raise InputError(f"{label_of(free)} cannot be {size}. Change its bounds.") from None


def _unknowns(project: Project) -> Iterator[Unknown]:
    groups: dict[str | None, list[str]] = {}
    for reach in project.reaches:
        groups.setdefault(reach.group, []).append(reach.id)
    for free in project.calibration.rates:
        check_rate(project, free)
        if free.by_group:
            yield from (Unknown(free, group, reaches) for group, reaches in groups.items())
        else:
            yield Unknown(free, None, list(project.reaches.ids))


def unknowns_of(project: Project) -> list[Unknown]:
    """What the project's calibration asks for. Raises `InputError`."""
    found = list(_unknowns(project))
    if not found:
        raise InputError("No rate is chosen to be fitted. Choose at least one.")
    if len(found) > MOST_UNKNOWNS:
        raise InputError(
            f"That makes {len(found):,} values to fit; the limit is {MOST_UNKNOWNS}. Use fewer groups."
        )
    return found


def with_values(project: Project, unknowns: Iterable[Unknown], values: Iterable[float]) -> Project:
    """A project with these rates. One for all reaches goes to the river, and the reaches lose their own."""
    for one, value in zip(unknowns, map(float, values), strict=True):
        free = one.free
        if free.substance:
            project = project.put(project.substances[free.substance].model_copy(update={free.rate: value}))
            continue
        if not free.by_group:
            project = project.model_copy(
                update={"rates": project.rates.model_copy(update={free.rate: value})}
            )
        own = value if free.by_group else None
        project = project.put(
            *(
                reach.model_copy(update={"rates": reach.rates.model_copy(update={free.rate: own})})
                for reach in map(project.reaches.__getitem__, one.reaches)
                if getattr(reach.rates, free.rate) != own
            )
        )
    return project
