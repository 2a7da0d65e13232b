"""A constituent's sub-index against its concentration, with the river's range marked."""

import numpy as np

from wla_gui.document import Document
from wla_gui.plots.curves import CurvePlot
from wla_gui.plots.series import Series
from wla_model.project.index import Curve
from wla_model.quality.index import traced

_REACH = 3.0  # how far a curve is drawn, as a multiple of its scale


class IndexCurvePlot(CurvePlot):
    """The sub-index always runs from 0 to 1, so that curves can be compared."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Sub-index")

    def extent(self) -> tuple[tuple[float, float], tuple[float, float]]:
        return super().extent()[0], (-0.02, 1.04)

    def show_curve(
        self, curve: Curve, default: Curve | None, terms: tuple[str, str], today: tuple[float, float] | None
    ) -> None:
        """Draw a curve beside its default. `terms` are the label and the quantity of what it takes."""
        unit = self.document.unit(terms[1])
        end = max(_REACH * curve.scale, 1.1 * today[1] if today else 0.0)
        x, y = traced(curve, 0.0, end)
        series = [Series("Curve", unit.shown(x), y)]
        if default and default != curve:
            series.append(
                Series("Default", unit.shown(x), np.interp(x, *traced(default, 0.0, end)), "muted", "dash")
            )
        if today:
            x, y = traced(curve, *today)
            series.insert(0, Series("", unit.shown(x[[0, -1]]), y[[0, -1]], 1, "points"))
            series.append(Series("Today's range in the river", unit.shown(x), y, 1, "band", np.zeros_like(y)))
        self.symbols = (unit.symbol, "")
        self.draw(series, self.document.heading(*terms), "Sub-index (0 to 1)")
