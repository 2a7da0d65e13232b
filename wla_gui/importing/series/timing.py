"""What an import does to the time run, and to the series that are there already."""

from collections.abc import Sequence
from typing import cast

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLabel, QWidget

from wla_gui.forms.widgets import Chooser, tip
from wla_gui.plots.dated import date_text
from wla_model.files.series import DatedTable
from wla_model.files.series_import import Destination, Span, other_series
from wla_model.project.model import Project

_MANY_STEPS = 20_000


class Timing(QWidget):
    """Until the user chooses, it proposes only what leaves the meaning of other series alone."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.span, self.hold = Chooser(), QCheckBox("&Hold values between rows")
        self.hold.setToolTip(
            tip(
                "A setting of the time run, for all series. Without it, each imported day or month gets a "
                "second row at its end. Either way, a value is the mean of its day or month."
            )
        )
        label, line = QLabel("&Time run"), QHBoxLayout(self)
        label.setBuddy(self.span)
        line.setContentsMargins(0, 0, 0, 0)
        line.addWidget(label)
        line.addWidget(self.span, 1)
        line.addWidget(self.hold)
        self._span: str | None = None
        self._hold: bool | None = None
        self.span.activated.connect(self._span_chosen)
        self.hold.clicked.connect(self._hold_chosen)

    def _span_chosen(self) -> None:
        self._span = self.span.currentData()
        self.changed.emit()

    def _hold_chosen(self, checked: bool) -> None:
        self._hold = checked
        self.changed.emit()

    @property
    def chosen_span(self) -> Span:
        """What becomes of the time run's start and duration."""
        return cast("Span", self.span.currentData())

    def offer(self, project: Project, table: DatedTable, destinations: Sequence[Destination]) -> list[str]:
        """Offer the choices for these columns, and return warnings of what the present ones would do."""
        timeline, others = project.timeline, other_series(project, destinations)
        fit = f"Set to the data: {table.days:,} d from {table.start}"
        choices = {"leave": f"Leave as it is: {timeline.duration_days:,g} d from {timeline.start_date}"}
        moves = bool(others) and table.start != timeline.start_date
        choices["keep_dates"] = fit + "; other series keep their dates" * moves
        if moves:
            choices["keep_days"] = f"{fit}; other series keep their day numbers"
        proposed = "leave" if others else "keep_dates"
        self.span.offer(choices, self._span if self._span in choices else proposed)
        held = timeline.interpolation == "step"
        self.hold.setEnabled(not held)
        self.hold.setChecked(held or (not others if self._hold is None else self._hold))

        names = [f"{project.variable(key).label} of {holder}" for holder, key in others[:3]]
        listed = ", ".join(names).replace("temperature_c of The", "the temperature of the")
        listed += f" and {len(others) - 3} more" * (len(others) > 3)
        warnings = []
        if self.chosen_span == "keep_days":
            warnings.append(f"These series will move to other dates: {listed}.")
        if others and self.hold.isChecked() and not held:
            warnings.append(f"These series will turn from straight lines into steps: {listed}.")
        edges = table.edges(timeline.start_date)
        if self.chosen_span == "leave" and (edges[0] > 0 or edges[-1] < timeline.duration_days):
            end = date_text(timeline.start_date, timeline.duration_days)
            warnings.append(
                f"The data do not cover the time run, {timeline.start_date} to {end}. "
                "Beyond their ends, their first and last values hold."
            )
        steps = round(table.days * 24 / timeline.step_hours)
        if self.chosen_span != "leave" and steps > _MANY_STEPS:
            warnings.append(
                f"The time run will have {steps:,} steps of {timeline.step_hours:g} h. "
                "River settings can lengthen the time step."
            )
        return warnings
