"""The water in evaporation ponds, month by month."""

from collections.abc import Sequence

import numpy as np

from wla_gui.document import Document
from wla_gui.forms.clipboard import Block
from wla_gui.plots.curves import CurvePlot
from wla_gui.plots.dated import DateAxis, date_text
from wla_gui.plots.series import Series
from wla_model.allocation.solution import Schedule

_NAMED = 7  # as there are colours


class StoragePlot(CurvePlot):
    """A line for each pond, from empty on day 0 through the end of each month."""

    ACROSS = DateAxis
    MARGINS = (0.012, 0.03, 0.1, 0.1)

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Storage")
        self.dates = self.plotItem.getAxis("bottom")

    def show_storage(self, schedule: Schedule, names: Sequence[str]) -> None:
        """Draw some ponds, or their sum if there are too many to tell apart."""
        unit, days = self.document.unit("volume"), np.cumsum([0.0, *schedule.months.lengths])
        volumes = {name: unit.shown(np.array([0.0, *schedule.storage_m3[name]])) for name in names}
        if len(names) > _NAMED:
            volumes = {f"All {len(names)} ponds together": np.sum([*volumes.values()], axis=0)}
        series = [Series(name, days, y, number, "thin") for number, (name, y) in enumerate(volumes.items())]
        self.symbols = "", unit.symbol
        self.dates.count_from(schedule.start)
        self.draw(series, "Date", self.document.heading("Storage", "volume"))

    def title_at(self, x: float) -> str:
        return date_text(self.dates.day_zero, round(x))

    def cells(self) -> Block:
        headings, *rows = super().cells()
        dates = (date_text(self.dates.day_zero, day) for day in self.series[0].x)
        return [
            ["At the start of", *headings[1:]],
            *([at, *row[1:]] for at, row in zip(dates, rows, strict=True)),
        ]
