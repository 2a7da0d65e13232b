"""A run through time: its settings, a plot at checkpoints, its mass balance, and the time slider."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QSizePolicy, QStackedWidget, QToolButton, QWidget

from wla_gui.document import Document
from wla_gui.forms.record_form import RecordForm
from wla_gui.forms.widgets import Chooser, Text, WhenShown, name_button, tip
from wla_gui.live import LiveResults
from wla_gui.plots.curves import CurvePlot, result_labels, standard_series
from wla_gui.plots.series import Series
from wla_gui.results.balance_rows import balance_labels, list_balance
from wla_gui.results.figures import FigureTable
from wla_gui.results.parts import (
    MenuButton,
    Notes,
    column,
    line,
    menu_text,
    notes_of,
    scrolling,
)
from wla_gui.results.player import Player
from wla_gui.results.run_row import ProgressBar
from wla_gui.results.time_run import TimeRun
from wla_gui.theme import icon
from wla_gui.wording import worded

if TYPE_CHECKING:
    from wla_model.quality.history import History

_USUAL_CHECKPOINTS = 4
_MOST_CHECKPOINTS = 7  # as many as there are colours
_NOT_IN_TIME = ("bed_m", "travel_days")


def _switch(glyph: str, name: str, colour: str = "text") -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setCheckable(True)
    button.setIcon(icon(glyph, colour))
    name_button(button, name)
    return button


class TimePanel(QWidget):
    """The settings stand beside the plot until there is a run to give the room to."""

    def __init__(self, document: Document, live: LiveResults) -> None:
        super().__init__()
        self.document, self.live = document, live
        self.run = TimeRun(document, live, self)
        self.run_button = QPushButton()
        self.run_button.clicked.connect(self._run_or_stop)
        self.settings_button = _switch("tune", "Show the settings")
        self.balance_button = _switch("scale-balance", "Show the run's mass balance in place of the plot")
        self.warnings_button = _switch("alert", "Show the run's warnings", "warning")
        self.warnings_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.variables = Chooser()
        self.variables.setAccessibleName("Result")
        self.variables.setPlaceholderText("Result")
        self.variables.setMinimumContentsLength(14)
        self.checkpoints = MenuButton(
            "map-marker-outline", "The checkpoints to plot", self._offer_checkpoints
        )
        self.treatment = Text(colour="muted", elide=True)
        self.plot, self.balance = CurvePlot(document, "Time run"), FigureTable(document, "Mean mass balance")
        self.form = RecordForm(document)
        self.form.show_records([None], ("timeline",))
        self.notes, self.player = Notes(document, most_lines=2), Player(self.run)
        self.bar = ProgressBar()
        self._lay_out()
        self._chosen: list[str] | None = None  # checkpoints; None for a few along the river
        self._balanced = ""
        self._update = WhenShown(
            self,
            self._refresh,
            self.run.changed,
            live.variable_changed,
            document.units_changed,
            self.balance_button.toggled,
            self.warnings_button.toggled,
        )
        self.variables.activated.connect(self._variable_chosen)
        self.run.moment_changed.connect(self._mark_moment)
        self.plot.chosen.connect(self.player.go_to)
        document.selection_changed.connect(self._selected)
        document.replaced.connect(self._replaced)
        self.settings_button.setChecked(True)

    def _lay_out(self) -> None:
        self._plot_buttons, self._table_buttons = self.plot.buttons(), self.balance.buttons()
        self._pages, settings = QStackedWidget(), scrolling(self.form)
        self._pages.addWidget(self.plot)
        self._pages.addWidget(self.balance)
        self._pages.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
        settings.setFixedWidth(
            self.fontMetrics().horizontalAdvance("Water temperature Background quality") + 70
        )
        self.settings_button.toggled.connect(settings.setVisible)
        top = line(
            *(self.run_button, self.settings_button, self.variables, self.checkpoints, self.treatment),
            *(self.warnings_button, self.balance_button, *self._plot_buttons, *self._table_buttons),
        )
        column(self, top, line(settings, self._pages), self.notes, self.bar, self.player).setStretch(1, 1)

    def start(self) -> None:
        """Start a run, unless one is under way."""
        if not self.run.running:
            self.settings_button.setChecked(False)
            self.run.start()

    def _run_or_stop(self) -> None:
        (self.run.stop if self.run.running else self.start)()

    def _replaced(self) -> None:
        self._chosen = None
        self.settings_button.setChecked(True)
        self.balance_button.setChecked(False)

    def _variable_chosen(self) -> None:
        if self._pages.currentWidget() is self.balance:
            self._balanced = self.variables.currentData()
            self._refresh()
        else:
            self.live.set_variable(self.variables.currentData())

    def _selected(self) -> None:
        if names := [ref.id for ref in self.document.selection if ref.kind == "checkpoints"]:
            self._chosen = names
            self._update.request()

    def _plotted(self, history: "History") -> list[str]:
        names = list(history.project.checkpoints.ids)
        if chosen := [name for name in self._chosen or () if name in history.project.checkpoints]:
            return chosen[-_MOST_CHECKPOINTS:]
        spread = np.linspace(0, len(names) - 1, min(len(names), _USUAL_CHECKPOINTS))
        return [names[round(place)] for place in spread]

    def _offer_checkpoints(self) -> None:
        if (history := self.run.history) is not None:
            plotted = self._plotted(history)
            for name in history.project.checkpoints.ids:
                toggled = (
                    [other for other in plotted if other != name] if name in plotted else [*plotted, name]
                )
                action = self.checkpoints.menu().addAction(menu_text(name), partial(self._choose, toggled))
                action.setCheckable(True)
                action.setChecked(name in plotted)
                action.setEnabled(bool(toggled))

    def _choose(self, names: list[str]) -> None:
        self._chosen = names
        self._refresh()

    def _mark_moment(self) -> None:
        history, frame = self.run.history, self.run.frame
        self.plot.marked_x = None if history is None or frame is None else float(history.frame_days[frame])
        self.plot.viewport().update()

    def _refresh(self) -> None:
        run, history = self.run, self.run.history
        self.run_button.setText("Stop" if run.running else "Run in time")
        self.run_button.setIcon(icon("stop", "error") if run.running else icon("clock-start"))
        self.bar.setVisible(run.running)
        self.bar.show_share(history.progress if history else 0)
        self.player.setVisible(not run.running)
        self.player.refresh()
        self._show_notes()
        self.treatment.setText(run.description)
        balanced = self.balance_button.isChecked() and history is not None and bool(history.balance)
        self._pages.setCurrentWidget(self.balance if balanced else self.plot)
        for button in self._table_buttons:
            button.setVisible(balanced)
        for button in self._plot_buttons:
            button.setVisible(not balanced)
        self.variables.setEnabled(history is not None)
        self.balance_button.setEnabled(history is not None)
        self.checkpoints.setEnabled(
            history is not None and bool(history.project.checkpoints) and not balanced
        )
        if history is None:
            self.plot.zoomed = False
            self.plot.say(
                "Starting…"
                if run.running
                else "Run in time to follow the river from day 0, with the time series of its sources."
            )
        elif balanced:
            labels = balance_labels(history.project, history.balance)
            key = self._offer(labels, self._balanced)
            list_balance(self.balance, history.project, history.balance[key])
            self.treatment.setText(f"Mean over the run · {run.treatment}")
        else:
            self._draw(history)

    def _show_notes(self) -> None:
        warnings = notes_of(self.run.history.warnings) if self.run.history else []
        self.warnings_button.setText(str(len(warnings)))
        self.warnings_button.setToolTip(tip(*(worded(self.document, note.text) for note in warnings[:5])))
        self.warnings_button.setVisible(bool(warnings))
        self.notes.show_notes(self.run.notes + (warnings if self.warnings_button.isChecked() else []))

    def _offer(self, labels: dict[str, str], wanted: str) -> str:
        key = wanted if wanted in labels else next(iter(labels))
        if not self.variables.view().isVisible():
            self.variables.offer(labels, key)
        return key

    def _draw(self, history: "History") -> None:
        project, document, first = history.project, self.document, history.frame(0)
        labels = {key: label for key, label in result_labels(first).items() if key not in _NOT_IN_TIME}
        key = self._offer(labels, self.live.variable)
        if not (names := self._plotted(history)):
            self.plot.say(
                "Place checkpoints on the river and run again, to plot them in time.\n"
                "The slider below shows each moment on the map and the profile."
            )
            return
        variable, days = project.variable(key), np.asarray(history.days)
        unit = document.unit(variable.quantity)
        series = [
            Series(name, days, unit.shown(history.at_checkpoint(name, key)), number)
            for number, name in enumerate(names)
        ]
        bounds = [unit.shown(bound) for bound in first.stations.standard(key)]
        stations = [first.stations.checkpoints[name] for name in names]
        for low, high in dict.fromkeys(zip(bounds[0][stations], bounds[1][stations], strict=True)):
            series += standard_series(days, np.full(len(days), low), np.full(len(days), high))
        self.plot.symbols = (document.unit("days").symbol, unit.symbol)
        self.plot.draw(
            series, document.heading("Time", "days"), document.heading(variable.label, variable.quantity)
        )
