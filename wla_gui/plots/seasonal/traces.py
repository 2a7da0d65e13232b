"""The least loss against the generation, for each budget of a seasonal study."""

from collections.abc import Sequence

import numpy as np

from wla_gui.document import Document
from wla_gui.forms.clipboard import Block
from wla_gui.plots.axes import COPIED_DIGITS, figure
from wla_gui.plots.curves import CurvePlot
from wla_gui.plots.fronts.shown import heading_of
from wla_gui.plots.series import Series
from wla_model.files.sheets import protect
from wla_model.optimizers.run import Trace


class TracePlot(CurvePlot):
    """The latest budget has the bold line."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Convergence")
        self._traces: Sequence[Trace] = ()

    def name_of(self, trace: Trace) -> str:
        """Its budget."""
        return self.document.text(trace.budget, "cost")

    def show_traces(self, traces: Sequence[Trace], alone: int | None) -> None:
        """Draw all the traces, or one of them in the colour that it has among all."""
        numbers = range(len(traces)) if alone is None else [alone]
        self._traces, series = [traces[number] for number in numbers], []
        for number in numbers:
            generation, _, loss = np.array(traces[number].rows, dtype=float).T
            bold = number == numbers[-1]
            series.append(
                Series(self.name_of(traces[number]), generation, loss, number, "line" if bold else "thin")
            )
        self.draw(series, "Generation", heading_of(self.document, "loss"))

    def title_at(self, x: float) -> str:
        months = [months for generation, months, _ in self._traces[0].rows if generation <= x]
        return f"Generation {x:.0f}" + (f", {months[-1]} months" if months else "")

    def cells(self) -> Block:
        headings = self.document.heading("Budget", "cost"), "Generation", "Months", self.headings[1]
        rows = ((trace.budget, *row) for trace in self._traces for row in trace.rows)
        return [[*map(protect, headings)], *([figure(value, COPIED_DIGITS) for value in row] for row in rows)]
