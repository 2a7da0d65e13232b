"""What enters the river at a moment, under an allocation."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from wla_model.hydraulics.arrays import Floats
from wla_model.hydraulics.layout import Layout
from wla_model.project.model import Project
from wla_model.project.problems import InputError, Ref, error
from wla_model.project.sources import Series, Source

ByOutfall = Mapping[str, Mapping[str, float]]


@dataclass(frozen=True, eq=False)
class Treatment:
    """Allocations side by side: an outfall's effluent is `kept` x raw + `fixed`.

    Each array has a row for each outfall and a column for each allocation.
    """

    kept: Mapping[str, Floats]
    fixed: Mapping[str, Floats]

    @classmethod
    def of(cls, project: Project, removal: ByOutfall | None, effluent: ByOutfall | None) -> "Treatment":
        """One allocation. What it leaves out keeps its current removal; an effluent overrides a removal."""
        keys, rows = project.constituents(), {name: row for row, name in enumerate(project.outfalls.ids)}
        kept = {key: np.ones((len(rows), 1)) for key in keys}
        fixed = {key: np.zeros((len(rows), 1)) for key in keys}
        for outfall in project.outfalls:
            for key, item in outfall.removal.items():
                kept[key][rows[outfall.id]] = 1 - item.current
        for what, given, most in (("removal", removal, 1.0), ("effluent", effluent, 1e12)):
            for name, values in (given or {}).items():
                if name not in rows:
                    raise InputError(f"The {what} names the outfall '{name}', which does not exist.")
                if not isinstance(values, Mapping):
                    text = f"the {what} must go by constituent, as in {{'bod': {values!r:.40}}}."
                    raise InputError(error(Ref("outfalls", name), text))
                if what == "removal" and "do" in values:
                    raise InputError(error(Ref("outfalls", name), "it cannot remove dissolved oxygen."))
                for key, value in values.items():
                    if key not in keys or not 0 <= value <= most:
                        text = (
                            f"must be from 0 to {most:g}, not {value:g}"
                            if key in keys
                            else "is not simulated"
                        )
                        raise InputError(error(Ref("outfalls", name), f"the {what} of '{key}' {text}."))
                    pair = (1 - value, 0.0) if what == "removal" else (0.0, value)
                    kept[key][rows[name]], fixed[key][rows[name]] = pair
        return cls(kept, fixed)

    def repeated(self, columns: int) -> "Treatment":
        """One allocation many times over, in new arrays that the caller may change."""
        kept, fixed = (
            {key: np.repeat(values, columns, axis=1) for key, values in part.items()}
            for part in (self.kept, self.fixed)
        )
        return Treatment(kept, fixed)


class _Varying:
    """Values of which some follow a series. Beyond its ends, a series holds its first and last value."""

    def __init__(
        self, steady: Iterable[float | None], series: Iterable[Series | None], *, held: bool
    ) -> None:
        self._steady = np.array(list(steady), dtype=float)
        self._series = {row: np.array(rows).T.copy() for row, rows in enumerate(series) if rows}
        self._held = held
        self._daily: Floats | None = None

    def tabulate(self, count: int) -> None:
        """Work out the mean of each of so many days at once. Spans must then be whole days."""
        self._daily, whole = np.tile(self._steady, (count, 1)), np.arange(count + 1.0)
        for row, (days, levels) in self._series.items():
            edges = np.union1d(whole, days[(days > 0) & (days < count)])
            pieces = self._between(edges, days, levels)
            self._daily[:, row] = np.bincount(edges[:-1].astype(int), pieces * np.diff(edges))

    def _between(self, edges: Floats, days: Floats, levels: Floats) -> Floats:
        """The mean between each two edges, which have no row of the series between them."""
        middles = (edges[1:] + edges[:-1]) / 2
        index = np.maximum(np.searchsorted(days, middles, "right") - 1, 0)
        return levels[index] if self._held else np.interp(middles, days, levels)

    def at(self, day: float | None) -> Floats:
        if day is None or not self._series:
            return self._steady
        values = self._steady.copy()
        for row, (days, levels) in self._series.items():
            index = max(int(np.searchsorted(days, day, "right")) - 1, 0)
            values[row] = levels[index] if self._held else np.interp(day, days, levels)
        return values

    def mean(self, start: float, end: float) -> Floats:
        """The exact mean over a span, so that a pulse shorter than a step keeps its mass."""
        if self._daily is not None:
            return self._daily[round(start)]
        values = self._steady.copy()
        for row, (days, levels) in self._series.items():
            edges = np.concatenate([[start], days[slice(*np.searchsorted(days, (start, end)))], [end]])
            pieces = self._between(edges, days, levels)
            values[row] = pieces[0] + (pieces - pieces[0]) @ np.diff(edges) / (end - start)
        return values

    def during(self, span: "Span") -> Floats:
        return self.mean(*span) if isinstance(span, tuple) else self.at(span)


Span = tuple[float, float] | float | None
"""The days between which a step runs, one day, or None for the steady values."""


def _series(source: object, key: str) -> Series | None:
    if not isinstance(source, Source):
        return None
    if key == "bod" and "bod5" in source.series:
        return tuple((day, value * source.bod_ratio) for day, value in source.series["bod5"])
    return source.series.get(key)


class Supplies:
    """The flow and raw quality of each exchange of a layout, and the river's temperature."""

    def __init__(self, layout: Layout) -> None:
        project, items = layout.project, [item for _, item in layout.exchanges]
        held = project.timeline.interpolation == "step"
        self.outfalls = layout.exchanges_of("outfalls")
        self.guard = np.full(len(items), project.held_back.on_inflows)  # the factor on each exchange's load
        self.guard[self.outfalls] = project.held_back.on_outfalls
        self._reach = layout.exchange_reach
        self._sign = np.array([1.0 if isinstance(item, Source) else -1.0 for item in items])
        self._flows = _Varying(
            (item.flow_m3s for item in items), (item.series.get("flow_m3s") for item in items), held=held
        )
        conditions = project.conditions
        self._celsius = _Varying(
            [conditions.temperature_c], [conditions.series.get("temperature_c")], held=held
        )
        self._quality = {
            key: _Varying(
                (item.concentration(key) if isinstance(item, Source) else None for item in items),
                (_series(item, key) for item in items),
                held=held,
            )
            for key in project.constituents()
        }

    def flows(self, span: Span) -> Floats:
        """In m³/s; negative where water is taken."""
        return self._sign * self._flows.during(span)

    def celsius(self, span: Span) -> float:
        """The river's temperature."""
        return float(self._celsius.during(span)[0])

    def quality(self, key: str, span: Span, saturation: Floats) -> Floats:
        """The raw concentrations. Oxygen that is not given takes the `saturation` of its reach."""
        values = self._quality[key].during(span)
        return np.where(np.isnan(values), saturation[self._reach] if key == "do" else 0.0, values)
