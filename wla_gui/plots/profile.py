"""The profile: any result along a path of the river."""

from functools import partial

import numpy as np
from PySide6.QtWidgets import QWidget

from wla_gui.document import Document
from wla_gui.forms.widgets import Chooser, Text, WhenShown, tip
from wla_gui.live import LiveResults
from wla_gui.plots.axes import figure
from wla_gui.plots.curves import result_labels, standard_series
from wla_gui.plots.profile_plot import ProfilePlot
from wla_gui.plots.route import Route, path_name, paths
from wla_gui.plots.series import Colour, Series
from wla_gui.results.parts import MenuButton, column, line, menu_text, why_no_results
from wla_model.hydraulics.arrays import Floats
from wla_model.project.graph import main_stem, path_between
from wla_model.quality.results import Simulation

_LEVELS = ("bed_m", "level_m")
_HIGH_IS_GOOD = ("do", "do_saturation", "wqi")
_LEVELS_LABEL = "Bed and water surface"


class ProfilePanel(QWidget):
    """Plots `live.variable` of `live.shown` along `document.route`."""

    def __init__(self, document: Document, live: LiveResults) -> None:
        super().__init__()
        self.document, self.live = document, live
        self.variables = Chooser()
        self.variables.setAccessibleName("Result")
        self.variables.setMinimumContentsLength(16)
        self.variables.activated.connect(self._variable_chosen)
        self.paths = MenuButton("map-marker-path", "The path that the profile follows", self._offer_paths)
        self.summary = Text(colour="muted", elide=True)
        self.plot = ProfilePlot(document)
        column(self, line(self.variables, self.paths, self.summary, *self.plot.buttons()), self.plot)
        self._rerouted = True
        self._update = WhenShown(self, self._refresh)
        for signal in (live.changed, live.variable_changed, document.units_changed):
            signal.connect(self._update.request)
        for signal in (document.route_changed, document.replaced):
            signal.connect(self._route_changed)

    def _route_changed(self) -> None:
        self._rerouted, self.plot.zoomed = True, False
        self._update.request()

    def _variable_chosen(self) -> None:
        self.live.set_variable(self.variables.currentData())

    def _offer_paths(self) -> None:
        project, menu = self.document.project, self.paths.menu()
        for name, path in paths(project).items():
            length = self.document.text(sum(project.reaches[reach].length_m for reach in path), "distance", 3)
            action = menu.addAction(menu_text(f"{name} ({length})"), partial(self.document.set_route, path))
            action.setCheckable(True)
            action.setChecked(path == self.plot.route.reaches)
        menu.addSeparator()
        picked = [ref.id for ref in self.document.selection if ref.kind == "reaches"]
        through = main_stem(project, picked[0]) if picked else ()
        between = path_between(project, picked[0], picked[-1]) if picked else ()
        for text, path in (
            ("Through the selected reach", through),
            ("Between the selected reaches", between),
        ):
            menu.addAction(text, partial(self.document.set_route, path)).setEnabled(bool(path))

    def _refresh(self) -> None:
        shown, plot = self.live.shown, self.plot
        if shown is not None and (self._rerouted or plot.route.project is not shown.project):
            plot.route, self._rerouted = Route(shown.project, self.document.route(shown.project)), False
        ready = shown is not None and bool(plot.route.reaches)
        self.variables.setEnabled(ready)
        self.paths.setEnabled(ready)
        if shown is None or not ready:
            self.variables.offer({"do": "Dissolved oxygen"}, "do")
            self.paths.set_label("Path")
            self.summary.setText("")
            plot.say(why_no_results(self.live, "its profile"))
            return
        labels = result_labels(shown)
        key = self.live.variable if self.live.variable in labels else next(iter(labels))
        if labels.pop("bed_m", None):
            labels["level_m"] = _LEVELS_LABEL
        self.variables.offer(labels, "level_m" if key in _LEVELS else key)
        self.paths.set_label(path_name(shown.project, plot.route.reaches))
        self._draw(shown, key)

    def _draw(self, shown: Simulation, key: str) -> None:
        document, plot, variable = self.document, self.plot, shown.project.variable(key)
        if key in _LEVELS:
            series = self._levels(shown)
        elif key in shown.project.constituents():
            series = self._quality(shown, key)
        else:
            series = [Series(variable.label, *self._curve(shown, key))]
        plot.symbols = (document.unit("distance").symbol, document.unit(variable.quantity).symbol)
        plot.draw(
            series,
            document.heading("Distance downstream", "distance"),
            document.heading("Level" if key in _LEVELS else variable.label, variable.quantity),
        )
        self._sum_up(series[0], key, violated=any(one.label == "Violation" for one in series))

    def _sum_up(self, curve: Series, key: str, *, violated: bool) -> None:
        lowest = key in _HIGH_IS_GOOD
        at, (across, up) = int(curve.y.argmin() if lowest else curve.y.argmax()), self.plot.symbols
        value = f"{figure(curve.y[at], 3)} {up}".rstrip()
        text = f"{'Lowest' if lowest else 'Highest'} {value} at {figure(curve.x[at], 3)} {across}"
        if key in _LEVELS:
            text = f"The water falls {figure(curve.y[0] - curve.y[-1], 3)} {up}"
        self.summary.setText(text)
        self.summary.setToolTip(tip(text, "The standard is missed on this path." if violated else ""))
        self.summary.set_colour("error" if violated else "muted")

    def _curve(self, simulation: Simulation, key: str) -> tuple[Floats, Floats]:
        distance, values = simulation.profile(key, self.plot.route.reaches)
        unit = self.document.unit
        return unit("distance").shown(distance), unit(simulation.project.variable(key).quantity).shown(values)

    def _levels(self, shown: Simulation) -> list[Series]:
        (x, level), (_, bed) = self._curve(shown, "level_m"), self._curve(shown, "bed_m")
        return [
            Series("Water surface", x, level, "water"),
            Series("Bed", x, bed, "text", "thin"),
            Series("", x, bed, "water", "band", level),
        ]

    def _quality(self, shown: Simulation, key: str) -> list[Series]:
        outcome = self.live.outcome
        x, y = self._curve(shown, key)
        series = [Series(self.live.label, x, y)]
        others: list[tuple[str, Simulation | None, Colour]]
        if shown is outcome.allocated or shown is outcome.today:
            others = [("Current treatment", outcome.today, 2), ("No treatment", outcome.untreated, "muted")]
        else:
            steady = outcome.river is None or outcome.river.after_days is None
            others = [
                ("Steady state" if steady else self.live.treatment, outcome.allocated or outcome.today, 2)
            ]
        for label, other, colour in others:
            if other is not None and other is not shown and other.project is shown.project:
                curve = self._curve(other, key)
                if len(curve[0]) != len(x):  # a time run may have a grid of its own
                    curve = x, np.interp(x, *curve)
                series.append(Series(label, *curve, colour, "thin"))
        index, _ = shown.stations.along(self.plot.route.reaches)
        unit = self.document.unit(shown.project.variable(key).quantity)
        low, high = (unit.shown(bound[index]) for bound in shown.stations.standard(key))
        series += standard_series(x, low, high)
        if key == "do" and "do_saturation" in shown.values:
            series.append(Series("Saturation", *self._curve(shown, "do_saturation"), "water", "dot"))
        if shown.violated(key)[index].any():
            series.append(Series("Violation", x, y, "error", "band", np.clip(y, low, high)))
        return series
