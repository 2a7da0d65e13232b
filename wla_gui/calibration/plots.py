"""The observations against the simulated river: along it, and one against the other."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QSplitter, QWidget

from wla_gui.document import Document
from wla_gui.forms.clipboard import Block
from wla_gui.forms.widgets import Chooser, Text
from wla_gui.plots.axes import figure
from wla_gui.plots.base import Plot
from wla_gui.plots.profile_plot import ProfilePlot
from wla_gui.plots.profile_series import Curves
from wla_gui.plots.route import Route, path_name, paths
from wla_gui.plots.samples import (
    MOST_NAMED,
    Sample,
    ring_selected,
    sample_at,
    sample_cells,
    sample_series,
    samples_along,
    survey_colours,
)
from wla_gui.plots.series import Series
from wla_gui.results.parts import column, line
from wla_model.analysis.calibration.agreement import Comparison
from wla_model.analysis.calibration.surveys import surveys_of
from wla_model.project.problems import Ref

_ALL = ""


class PairsPlot(Plot):
    """Simulated against observed values, about the line on which they are equal."""

    MARGINS = (0.05, 0.05, 0.05, 0.05)

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Observed and simulated")
        document.selection_changed.connect(self.viewport().update)

    def show_pairs(self, comparison: Comparison, key: str, survey: str | None) -> None:
        """Draw one result's pairs, of one survey or of all."""
        quantity = comparison.project.variable(key).quantity
        shown = self.document.unit(quantity).shown
        points = [
            Sample(
                Ref("observations", one.observation),
                one.survey,
                shown(one.observed),
                shown(one.simulated),
                one.below,
            )
            for one in comparison.pairs
            if one.key == key and survey in (None, one.survey)
        ]
        if not points:
            self.say("This survey did not measure that.")
            return
        values = np.array([(one.x, one.y) for one in points])
        ends = np.array([values.min(), values.max()])
        self.draw(
            [*sample_series(comparison.project, points), Series("1:1", ends, ends, "muted", "dash")],
            *(self.document.heading(label, quantity) for label in ("Observed", "Simulated")),
        )

    def hover(self, pixel: QPointF | None) -> None:
        one = sample_at(self, pixel)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if one else Qt.CursorShape.ArrowCursor)
        across, up = self.headings
        lines = (one.name, f"{across}: {one.text(one.x)}", f"{up}: {figure(one.y)}") if one else ()
        self.show_readout([(text, None) for text in lines], pixel)

    def click(self, pixel: QPointF) -> None:
        if one := sample_at(self, pixel):
            self.document.select([one.ref])

    def paint_over(self, painter: QPainter) -> None:
        ring_selected(self, painter)

    def cells(self) -> Block:
        return sample_cells(self)


class FitPlots(QWidget):
    """Both plots, under the choice of result, survey and path."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._shown: tuple[Comparison, Comparison | None] | None = None
        self.result, self.survey, self.path = Chooser(), Chooser(), Chooser()
        for chooser, name in ((self.result, "Result"), (self.survey, "Survey"), (self.path, "Path")):
            chooser.setAccessibleName(name)
            chooser.setMinimumContentsLength(16)
        self.profile, self.pairs = ProfilePlot(document), PairsPlot(document)
        self.profile.title = "Calibrated profile"
        sides = QSplitter(childrenCollapsible=False)
        for plot, share in ((self.profile, 5), (self.pairs, 3)):
            sides.addWidget(plot)
            sides.setStretchFactor(sides.indexOf(plot), share)
        sides.setSizes([500, 300])
        top = line(
            self.result, self.survey, self.path, *self.profile.buttons(), Text(), *self.pairs.buttons()
        )
        column(self, top, sides, margin=0).setStretch(1, 1)
        for signal in (self.result.activated, self.survey.activated, document.route_changed):
            signal.connect(self._draw)
        self.path.activated.connect(
            lambda: document.set_route(paths(document.project).get(self.path.currentData(), ()))
        )

    def say(self, message: str) -> None:
        """Show why there is nothing to plot."""
        self._shown = None
        self.profile.say(message)
        self.pairs.say("")

    def show_comparison(self, now: Comparison, before: Comparison | None) -> None:
        """Draw the river as it is now, or in a fit, and as it was before that."""
        if not now.keys:
            self.say("The observations hold no values yet of anything that the river carries.")
            return
        self._shown, project = (now, before), now.project
        for chooser, choices in (
            (self.result, {key: project.variable(key).label for key in now.keys}),
            (self.survey, {_ALL: "All surveys"} | {name: name for name in now.simulations}),
        ):
            chooser.offer(
                choices, chooser.currentData() if chooser.currentData() in choices else next(iter(choices))
            )
        self._draw()

    def _draw(self) -> None:
        if self._shown is None:
            return
        (now, before), document, plot = self._shown, self._document, self.profile
        key, survey, project = self.result.currentData(), self.survey.currentData() or None, now.project
        plot.route = route = Route(project, document.route(project))
        choices = paths(project)
        name = next(
            (name for name, path in choices.items() if path == route.reaches),
            path_name(project, route.reaches),
        )
        self.path.offer({one: one for one in (*choices, name)}, name)
        variable = project.variable(key)
        plot.symbols = (document.unit("distance").symbol, document.unit(variable.quantity).symbol)
        plot.draw(
            [
                *self._curves(now, before, key, survey),
                *samples_along(document, route, key, survey, named=False),
            ],
            document.heading("Distance downstream", "distance"),
            document.heading(variable.label, variable.quantity),
        )
        self.pairs.show_pairs(now, key, survey)

    def _curves(
        self, now: Comparison, before: Comparison | None, key: str, survey: str | None
    ) -> list[Series]:
        names, colours = [survey] if survey else list(now.simulations), survey_colours(now.project)
        curves = Curves(self._document, now.simulations[names[0]], key, self.profile.route.reaches)
        surveys, series = surveys_of(now.project), []
        for number, name in enumerate(names):
            label = f"{name} (held out)" if surveys[name].held_out else name
            y = curves.of(now.simulations[name])
            series.append(Series(label if number < MOST_NAMED else "", curves.x, y, colours[name]))
        if before is not None and len(names) == 1:
            series.append(
                Series("Before the fit", curves.x, curves.of(before.simulations[names[0]]), "muted", "dash")
            )
        return series
