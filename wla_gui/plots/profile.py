"""The profile: any result along a path of the river."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from wla_gui.document import Document
from wla_gui.forms.widgets import Chooser, Text, WhenShown, tip
from wla_gui.live import LiveResults
from wla_gui.plots.axes import figure
from wla_gui.plots.curves import result_labels
from wla_gui.plots.profile_layers import BINDINGS, EQUAL, EXTREMES, OBSERVED, PARTS, Layers
from wla_gui.plots.profile_plot import ProfilePlot
from wla_gui.plots.profile_series import VIOLATION, Curves
from wla_gui.plots.route import Route, path_name, paths
from wla_gui.plots.samples import samples_along
from wla_gui.plots.series import Colour, Series
from wla_gui.results.parts import MenuButton, column, line, menu_text, why_no_results
from wla_gui.results.scenario_chooser import ScenarioChooser
from wla_model.project.graph import main_stem, path_between
from wla_model.quality.results import Simulation

_LEVELS = ("bed_m", "level_m")
_HIGH_IS_GOOD = ("do", "do_saturation", "wqi")
_COMPARED: tuple[Colour, ...] = (1, 3, 6, 4, 5)  # the colours of other solutions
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
        self.scenario = ScenarioChooser(live)
        self.layers = Layers(live, self)
        self.compare = MenuButton("layers-outline", "What else to draw", self._offer_layers)
        self._offered: list[str] = []  # the layers that apply
        top = line(
            self.variables, self.scenario, self.paths, self.summary, self.compare, *self.plot.buttons()
        )
        column(self, top, self.plot)
        self._rerouted = True
        self._overlays: dict[str, Callable[[Curves], list[Series]]] = {}
        self._update = WhenShown(
            self,
            self._refresh,
            live.changed,
            live.variable_changed,
            document.units_changed,
            live.companions_changed,
            self.layers.changed,
        )
        for signal in (document.route_changed, document.replaced):
            signal.connect(self._route_changed)

    def set_overlay(self, name: str, overlay: Callable[[Curves], list[Series]] | None) -> None:
        """Draw more series with every result, or no longer. Set an overlay again when it has changed."""
        self._overlays.pop(name, None)
        if overlay:
            self._overlays[name] = overlay
        self._update.request()

    def _route_changed(self) -> None:
        self._rerouted, self.plot.zoomed, self.plot.cursor_x = True, False, None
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

    def _offer_layers(self) -> None:
        for layer in self._offered:
            action = self.compare.menu().addAction(layer, partial(self.layers.toggle, layer))
            action.setCheckable(True)
            action.setChecked(layer in self.layers.chosen)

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
            self.compare.hide()
            plot.say(why_no_results(self.live, "its profile"))
            return
        labels = result_labels(shown)
        key = self.live.variable if self.live.variable in labels else next(iter(labels))
        if labels.pop("bed_m", None):
            labels["level_m"] = _LEVELS_LABEL
        self.variables.offer(labels, "level_m" if key in _LEVELS else key)
        crowded = self.live.scenarios or key == "wqi"
        self.paths.set_label("" if crowded else path_name(shown.project, plot.route.reaches))
        self._draw(shown, key)

    def _draw(self, shown: Simulation, key: str) -> None:
        document, plot, variable = self.document, self.plot, shown.project.variable(key)
        curves, self._offered = Curves(document, shown, key, plot.route.reaches), []
        steady = shown is self.live.outcome.allocated or shown is self.live.outcome.today
        scenarios = self.layers.scenarios()
        if scenarios and not (steady and all(key in one.values for one in scenarios.simulations)):
            scenarios = None
        enveloped = scenarios is not None and self.live.outcome.scenario is None and key not in _LEVELS
        if key in _LEVELS:
            series = curves.levels()
        elif scenarios and enveloped:
            series = curves.expected(scenarios.project, scenarios.simulations, scenarios.name)
        else:
            quality = key == "wqi" or key in shown.project.constituents()
            series = (
                self._quality(curves, steady=steady)
                if quality
                else [Series(variable.label, curves.x, curves.y)]
            )
            series += [curves.spread(scenarios.project, scenarios.simulations)] if scenarios else []
        series += [one for overlay in self._overlays.values() for one in overlay(curves)]
        samples = samples_along(document, plot.route, key)
        series += samples if self._wanted(OBSERVED, samples) else []
        plot.bindings = self._bindings(key) if steady else []
        plot.symbols = (document.unit("distance").symbol, document.unit(variable.quantity).symbol)
        plot.draw(
            series,
            document.heading("Distance downstream", "distance"),
            document.heading("Level" if key in _LEVELS else variable.label, variable.quantity),
        )
        self.compare.setVisible(bool(self._offered))
        self._sum_up(series, curves, enveloped=enveloped)

    def _wanted(self, layer: str, applies: object) -> bool:
        """Offer a layer if it applies, and say whether to draw it."""
        self._offered += [layer] if applies else []
        return bool(applies) and layer in self.layers.chosen

    def _quality(self, curves: Curves, *, steady: bool) -> list[Series]:
        live, outcome, key = self.live, self.live.outcome, curves.key
        extremes = self._wanted(EXTREMES, steady and live.companions.extremes)
        equal = self._wanted(EQUAL, steady and live.companions.references)
        parts = self._wanted(PARTS, key == "wqi" and not extremes)
        solutions = live.companions.extremes if extremes else live.companions.references if equal else {}
        others: list[tuple[str, Simulation | None, Colour]] = [
            (name, simulation, colour)
            for (name, simulation), colour in zip(
                self.layers.others(solutions).items(), _COMPARED, strict=False
            )
            if name != live.solution_name and not parts
        ]
        if not steady:
            name = (
                "Steady state"
                if outcome.river is None or outcome.river.after_days is None
                else live.treatment
            )
            others.append((name, outcome.allocated or outcome.today, 2))
        elif not (parts or extremes):
            others.append(("Current treatment", outcome.today, 2))
        plain = not (solutions or outcome.scenario)  # otherwise there are lines enough
        if steady and plain and not parts:
            others.append(("No treatment", outcome.untreated, "muted"))
        series = [Series(live.label, curves.x, curves.y)]
        if extremes:  # dashed and on top, since the cheapest of them often is today's river
            series += curves.beside([("Current treatment", outcome.today, 2)], "dash")
        series += curves.beside(others)
        series += curves.parts() if parts else curves.standard(curves.y, curves.y)
        if key == "do" and plain and "do_saturation" in curves.shown.values:
            series.append(
                Series("Saturation", curves.x, curves.of(curves.shown, "do_saturation"), "water", "dot")
            )
        return series

    def _bindings(self, key: str) -> list[tuple[float, float, str]]:
        """The binding places of a constituent on the path; of those at one place, the dearest."""
        unit, scenario = self.document.unit, self.live.outcome.scenario
        up = unit(self.document.project.variable(key).quantity)
        found: dict[tuple[float, float], str] = {}
        for one, price in self.live.companions.bindings.items():
            if (
                one.key == key
                and scenario in (None, one.scenario)
                and (span := self.plot.route.span(one.reach))
            ):
                found.setdefault((unit("distance").shown(span[0] + one.at_m), up.shown(one.limit)), price)
        return [(*place, price) for place, price in found.items()] if self._wanted(BINDINGS, found) else []

    def _sum_up(self, series: list[Series], curves: Curves, *, enveloped: bool) -> None:
        key, (across, up) = curves.key, self.plot.symbols
        lowest = key in _HIGH_IS_GOOD
        curve = series[(1 if lowest else 2) if enveloped else 0]
        at = int(curve.y.argmin() if lowest else curve.y.argmax())
        value = f"{figure(curve.y[at], 3)} {up}".rstrip()
        text = f"{'Lowest' if lowest else 'Highest'} {value} at {figure(curve.x[at], 3)} {across}"
        if key in _LEVELS:
            text = f"The water falls {figure(curve.y[0] - curve.y[-1], 3)} {up}"
        elif key == "wqi" and not enveloped:
            parts = curves.sub_indices()
            text += f", held down by {min(parts, key=lambda label: parts[label][at])}"
        violated = any(one.label == VIOLATION for one in series)
        self.summary.setText(self.layers.remark or text)
        self.summary.setToolTip(
            tip(
                self.layers.remark,
                text,
                "That is over all scenarios." if enveloped else "",
                "The standard is missed on this path." if violated else "",
            )
        )
        self.summary.set_colour("warning" if self.layers.remark else "error" if violated else "muted")
