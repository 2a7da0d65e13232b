"""The page that shows an ensemble: its bands, its chances and its ranking."""

from collections.abc import Iterator, Sequence

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QWidget

from wla_gui.document import Document
from wla_gui.forms.widgets import Chooser, Text, tip
from wla_gui.plots.profile_plot import ProfilePlot
from wla_gui.plots.profile_series import Curves
from wla_gui.plots.route import Route, path_name
from wla_gui.plots.series import Series
from wla_gui.results.figures import FigureTable, Row, bars_for
from wla_gui.results.parts import column, heading, line
from wla_model.analysis.uncertainty.ensemble import Chance, Ensemble
from wla_model.project.problems import Ref

_CHANCES = "The interval is that of the sampling error, at 95%. More samples narrow it."
_RANKING = (
    "Each input's share of the variation at the river's worst place, and whether more of it helps or harms."
)


def band_series(document: Document, ensemble: Ensemble, key: str, reaches: Sequence[str]) -> list[Series]:
    """The bands that hold half of the samples, and nine tenths."""
    distance, rows = ensemble.profile(key, reaches)
    x = document.unit("distance").shown(distance)
    lowest, low, _, high, highest = document.unit(ensemble.project.variable(key).quantity).shown(rows)
    return [
        Series("25 to 75%", x, low, 0, "band", high),
        Series("5 to 95%", x, lowest, "muted", "band", highest),
    ]


def _chance_row(name: str, chance: Chance, ref: Ref | None = None) -> Row:
    low, high = chance.interval
    cells = name, 100 * chance.value, round(100 * low, 1), round(100 * high, 1)
    return Row(cells, ref, (0.0, chance.value), "good", bold=ref is None)


def _chance_rows(ensemble: Ensemble, key: str) -> Iterator[Row]:
    """A standard everywhere, then the others, and then its checkpoints, the least likely first."""
    own = ensemble.chances.get(key)
    for where, chance in own.scopes().items() if own else ():
        yield _chance_row(where, chance)
    for label, other in ensemble.standards:
        if other is not own:
            yield _chance_row(f"{label}, whole river", other.everywhere)
    for name, chance in sorted(own.checkpoints.items() if own else (), key=lambda pair: pair[1].met):
        yield _chance_row(name, chance, Ref("checkpoints", name))


class ResultsPage(QWidget):
    """One constituent at a time, along the path that the main profile follows."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.variables, self.path = Chooser(), Text(colour="muted", elide=True)
        self.variables.setAccessibleName("Constituent")
        self.variables.setMinimumContentsLength(16)
        self.on_profile = QCheckBox("Show on the main &profile")
        self.on_profile.setChecked(True)
        self.plot = ProfilePlot(document)
        self.chances = FigureTable(document, "Chance of meeting the standard, and its 95% interval")
        self.ranking = FigureTable(document, "What matters most")
        titles = [heading(table.accessibleName()) for table in (self.chances, self.ranking)]
        for title, text in zip(titles, (_CHANCES, _RANKING), strict=True):
            title.setToolTip(tip(text))
        left, right, both = QWidget(), QWidget(), QHBoxLayout(self)
        column(
            left, line(self.variables, self.path, self.on_profile, *self.plot.buttons()), self.plot, margin=0
        )
        column(
            right,
            line(titles[0], *self.chances.buttons()),
            self.chances,
            line(titles[1], *self.ranking.buttons()),
            self.ranking,
            margin=0,
        )
        right.setFixedWidth(self.fontMetrics().averageCharWidth() * 66)
        both.setContentsMargins(6, 6, 6, 6)
        both.addWidget(left, 1)
        both.addWidget(right)

    def show_ensemble(self, ensemble: Ensemble | None, instead: str) -> None:
        """Show an ensemble, or while it has no samples a text."""
        self.variables.setEnabled(bool(ensemble and ensemble.solved))
        if ensemble is None or not ensemble.solved:
            self.plot.say(instead)
            self.path.clear()
            for table in (self.chances, self.ranking):
                table.say("")
            return
        key = self.variables.currentData()
        if key not in ensemble.keys:
            key = "do" if "do" in ensemble.chances else next(iter(ensemble.chances or ensemble.keys))
        self.variables.offer({key: ensemble.project.variable(key).label for key in ensemble.keys}, key)
        self._draw(ensemble, key)
        if rows := list(_chance_rows(ensemble, key)):
            self.chances.show_rows(["Where", "Chance (%)", "From (%)", "To (%)"], rows, 1)
        else:
            self.chances.say("The river has no standards. Set them under River > Settings and standards.")
        self._rank(ensemble, key)

    def _draw(self, ensemble: Ensemble, key: str) -> None:
        document, plot, project = self.document, self.plot, ensemble.project
        reaches, variable = document.route(project), project.variable(key)
        if (plot.route.project is not project) or plot.route.reaches != reaches:
            plot.route = Route(project, reaches)
        self.path.setText(path_name(project, reaches))
        curves, up = Curves(document, ensemble.given, key, reaches), document.unit(variable.quantity)
        lowest, _, median, _, highest = up.shown(ensemble.profile(key, reaches)[1])
        inner, outer = band_series(document, ensemble, key, reaches)
        series = [
            Series("Median", curves.x, median),
            Series("5%", curves.x, lowest, "muted", "dot"),
            Series("95%", curves.x, highest, "muted", "dot"),
            Series("As given", curves.x, curves.y, 1, "thin"),
            *(one for one in curves.standard(median, median) if one.style != "band"),
            inner,
            outer,
        ]
        plot.symbols = (document.unit("distance").symbol, up.symbol)
        across = document.heading("Distance downstream", "distance")
        plot.draw(series, across, document.heading(variable.label, variable.quantity))

    def _rank(self, ensemble: Ensemble, key: str) -> None:
        ranked = ensemble.ranking[key]
        if not ranked:
            self.ranking.say("No input changes it at its worst place.")
            return
        rows = [
            Row(
                (
                    item.label,
                    round(100 * item.share, 1),
                    "" if item.share < 0.0005 else "helps" if item.effect > 0 else "harms",
                ),
                None if item.ref is None or item.ref.kind == "substances" else item.ref,
                bar,
                0 if item.effect > 0 else "error",
            )
            for item, bar in zip(ranked, bars_for([item.share for item in ranked]), strict=True)
        ]
        self.ranking.show_rows(["Input", "Share (%)", "More of it"], rows, 1)
