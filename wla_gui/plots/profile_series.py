"""The curves of the profile, in the units shown."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from wla_gui.document import Document
from wla_gui.plots.curves import standard_series
from wla_gui.plots.series import Colour, Series, Style
from wla_model.analysis.envelope import envelope
from wla_model.hydraulics.arrays import Floats
from wla_model.project.model import Project
from wla_model.quality.index import sub_indices
from wla_model.quality.results import TOLERANCE, Simulation

VIOLATION = "Violation"
_SPARE_COLOURS = 6  # of the theme's series, after the first


class Curves:
    """Makes series of one result along some reaches. All that are read together share the x of the first."""

    def __init__(self, document: Document, shown: Simulation, key: str, reaches: Sequence[str]) -> None:
        self.shown, self.key, self._reaches = shown, key, reaches
        self._across = document.unit("distance")
        self._up = document.unit(shown.project.variable(key).quantity)
        self._stations, _ = shown.stations.along(reaches)
        self._own_x, self.y = self._curve(shown, key)
        self.x = self._own_x

    def _curve(self, simulation: Simulation, key: str) -> tuple[Floats, Floats]:
        distance, values = simulation.profile(key, self._reaches)
        return self._across.shown(distance), self._up.shown(values)

    def of(self, simulation: Simulation, key: str | None = None) -> Floats:
        """A result at `x`. A time run and a scenario may have grids of their own."""
        x, y = self._curve(simulation, key or self.key)
        return y if np.array_equal(x, self.x) else np.interp(self.x, x, y)

    def beside(
        self, others: Iterable[tuple[str, Simulation | None, Colour]], style: Style = "thin"
    ) -> list[Series]:
        """A line for each other state of the same river."""
        return [
            Series(label, self.x, self.of(other), colour, style)
            for label, other, colour in others
            if other is not None and other is not self.shown and other.project is self.shown.project
        ]

    def levels(self) -> list[Series]:
        """The water surface over the bed."""
        level, bed = self.of(self.shown, "level_m"), self.of(self.shown, "bed_m")
        return [
            Series("Water surface", self.x, level, "water"),
            Series("Bed", self.x, bed, "text", "thin"),
            Series("", self.x, bed, "water", "band", level),
        ]

    def expected(self, project: Project, scenarios: Sequence[Simulation], name: str) -> list[Series]:
        """The expected curve, and the least and the most of the scenarios. From here on `x` is theirs."""
        distance, *values = envelope(project, scenarios, self.key, self._reaches)
        self.x, (self.y, low, high) = self._across.shown(distance), map(self._up.shown, values)
        least, most = self._allowed()  # beyond these the band is a violation's
        return [
            Series(f"{name} (expected)", self.x, self.y),
            Series(f"Lowest of {len(scenarios)}", self.x, low, 0, "dot"),
            Series("Highest", self.x, high, 0, "dot"),
            *self.standard(low, high),
            Series("", self.x, np.clip(low, least, most), 0, "band", np.clip(high, least, most)),
        ]

    def spread(self, project: Project, scenarios: Sequence[Simulation]) -> Series:
        """The band that all scenarios lie in, to go behind one of them."""
        distance, _, low, high = envelope(project, scenarios, self.key, self._reaches)
        x = self._across.shown(distance)
        return Series("All scenarios", x, self._up.shown(low), 0, "band", self._up.shown(high))

    def _allowed(self) -> tuple[Floats, Floats]:
        """The least and the most that the standard allows at `x`; infinite where there is none."""
        bounds = self.shown.stations.standard(self.key)
        own = np.arange(len(self.x))
        if self.x is not self._own_x:
            own = np.clip(np.searchsorted(self._own_x, self.x, "right") - 1, 0, None)
        low, high = (self._up.shown(bound[self._stations[own]]) for bound in bounds)
        return low, high

    def standard(self, lowest: Floats, highest: Floats) -> list[Series]:
        """The lines of the standard, and the areas where values pass them."""
        low, high = self._allowed()
        series = standard_series(self.x, low, high)
        for values in (
            (lowest,) if lowest is highest else (np.minimum(lowest, high), np.maximum(highest, low))
        ):
            allowed = np.clip(values, low, high)
            if (np.abs(values - allowed) > TOLERANCE).any():
                label = "" if series[-1].label == VIOLATION else VIOLATION
                series.append(Series(label, self.x, values, "error", "band", allowed))
        return series

    def sub_indices(self) -> Mapping[str, Floats]:
        """Each variable's sub-index at `x`, by its label."""
        project = self.shown.project
        parts = sub_indices(project.index, self.shown.values)
        return {project.variable(key).label: values[self._stations] for key, values in parts.items()}

    def parts(self) -> list[Series]:
        """A line for each sub-index."""
        return [
            Series(
                label, self.x, y, 1 + number % _SPARE_COLOURS, "thin" if number < _SPARE_COLOURS else "dash"
            )
            for number, (label, y) in enumerate(self.sub_indices().items())
        ]
