"""Each reach's rates, and the reaeration and dispersion that they give on a flow."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from wla_model.hydraulics.arrays import Flags, Floats
from wla_model.hydraulics.faults import warn_where
from wla_model.hydraulics.flow import Flow
from wla_model.hydraulics.layout import UNIFORM, Layout
from wla_model.project.problems import InputError, Problem, error, warning
from wla_model.project.settings import DEFAULT_RATES, DISPERSION, REAERATION
from wla_model.quality import formulas

MAX_REAERATION = 1000.0
MAX_DISPERSION = 1e5


class ReachRates:
    """The rates at 20 °C by reach. Where a formula stands for a rate, its number is 0."""

    def __init__(self, layout: Layout) -> None:
        project, count = layout.project, len(layout.reaches)
        values = {name: np.full(count, project.rate(name), dtype=object) for name in DEFAULT_RATES}
        for number, reach in enumerate(layout.reaches):
            for name, value in vars(reach.rates).items():
                if value is not None:
                    values[name][number] = value
        self.formulas: dict[str, Flags] = {}
        for name, choices in (("reaeration", REAERATION), ("dispersion", DISPERSION)):
            for choice in choices:
                if (chosen := values[name] == choice).any():
                    self.formulas[choice] = chosen
                    values[name][chosen] = 0.0
        self.numbers: dict[str, Floats] = {name: array.astype(float) for name, array in values.items()}
        self.own_temperature: Floats = np.array([item.temperature_c for item in layout.reaches], dtype=float)
        for choice in self.formulas.keys() & DISPERSION.keys():
            level = self.formulas[choice] & (layout.kind < UNIFORM) & ~(layout.slope > 0)
            text = (
                f"the {DISPERSION[choice]} dispersion formula needs a slope. Give its nodes bed levels that "
                "fall downstream, or give the dispersion as a number."
            )
            if level.any():
                raise InputError(error(layout.reaches[number].ref, text) for number in np.flatnonzero(level))


class Coefficients:
    """The temperature, saturation, reaeration and dispersion of each link."""

    def __init__(self, rates: ReachRates, flow: Flow, river_celsius: float) -> None:
        self.flow, self._rates, self._reach = flow, rates, flow.grid.reach
        self._conditions = flow.grid.layout.project.conditions
        by_reach = np.where(np.isnan(rates.own_temperature), river_celsius, rates.own_temperature)
        self.reach_saturation = formulas.saturation(self._conditions, by_reach)
        self.celsius, self.saturation = by_reach[self._reach], self.reach_saturation[self._reach]

    def rate(self, name: str, theta: float = 1.0) -> Floats:
        """A rate at each link's temperature: k = k20 theta^(T - 20)."""
        return self._rates.numbers[name][self._reach] * theta ** (self.celsius - 20)

    def _chosen(self, formula: str) -> Flags:
        chosen = self._rates.formulas.get(formula)
        return np.zeros(len(self._reach), dtype=bool) if chosen is None else chosen[self._reach]

    @cached_property
    def _laws(self) -> dict[str, Flags]:
        automatic = self._chosen("automatic")
        best = formulas.automatic_choice(self.flow.speed, self.flow.depth[2])
        return {name: self._chosen(name) | (automatic & suits) for name, suits in best.items()}

    @cached_property
    def reaeration(self) -> Floats:
        """Per day, at each link's temperature."""
        rate, wind = self.rate("reaeration"), formulas.wind_transfer(self._conditions.wind_m_s)
        for name, links in self._laws.items():
            speed, depth = self.flow.speed[links], self.flow.depth[2, links]
            rate[links] = np.minimum(
                formulas.POWER_LAWS[name].rate(speed, depth) + wind / depth, MAX_REAERATION
            )
        return rate * self.rate("reaeration_factor", 1.024)

    @cached_property
    def weir_ratios(self) -> Floats:
        """The factor by which each weir divides the deficit."""
        grid = self.flow.grid
        factors = np.array([weir.quality_factor * weir.shape_factor for weir in grid.layout.project.weirs])
        return formulas.weir_ratio(self.flow.drops, self.celsius[grid.weirs], factors)

    def _streams(self) -> Iterator[tuple[str, Flags, formulas.Stream]]:
        flow = self.flow
        for name in DISPERSION:
            if (links := self._chosen(name) & ~flow.still).any():
                area, width, perimeter = flow.mean
                slope = np.maximum(flow.energy_slope, 1e-30)
                columns = (
                    flow.speed,
                    flow.hydraulic_depth,
                    width,
                    area / perimeter,
                    slope,
                    self.rate("fischer_m"),
                )
                yield name, links, formulas.Stream(*(column[links] for column in columns))

    @cached_property
    def dispersion(self) -> Floats:
        """In m²/s."""
        values = self.rate("dispersion")
        for name, links, stream in self._streams():
            values[links] = np.minimum(formulas.MIXING[name].coefficient(stream), MAX_DISPERSION)
        return values

    def warnings(self) -> Iterator[Problem]:
        """Where a formula is used outside its range."""
        flow, grid = self.flow, self.flow.grid
        real = (grid.length > 0) & ~flow.still
        for name, links, stream in self._streams():
            outside = links.copy()
            outside[links] = formulas.MIXING[name].outside(stream)
            text = f"the {DISPERSION[name]} dispersion formula is meant for {formulas.MIXING[name].fitted}."
            yield from warn_where(grid, outside & real, f"{text} This reach is outside that range.", "range")
        if "do" not in grid.layout.project.constituents():
            return
        for name, links in self._laws.items():
            law = formulas.POWER_LAWS[name]
            outside = links & real & law.outside(flow.speed, flow.depth[2])
            link = np.flatnonzero(outside)[np.argmin(grid.reach[outside])] if outside.any() else 0
            text = (
                f"at {flow.depth[2, link]:.3g} m and {flow.speed[link]:.3g} m/s it is outside the range of the "
                f"{REAERATION[name]} reaeration formula ({law.depths[0]:g} to {law.depths[1]:g} m, "
                f"{law.speeds[0]:g} to {law.speeds[1]:g} m/s)."
            )
            yield from warn_where(grid, outside, text, "range")
        if self._conditions.do_saturation_mg_l is None:
            text = "the saturation formula holds up to 40 °C and a salinity of 40 g/L."
            yield from warn_where(
                grid, (self.celsius > 40) | (self._conditions.salinity_g_l > 40), text, "range"
            )
        for weir, drop in zip(grid.layout.project.weirs, flow.drops, strict=True):
            if drop > formulas.MAX_DROP_M:
                text = f"it falls {drop:.3g} m, but aerates as for {formulas.MAX_DROP_M:.3g} m, the formula's limit."
                yield warning(weir.ref, text, "range")
