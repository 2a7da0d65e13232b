"""The tables and the curves of a comparison. Each has the current treatment first."""

from collections.abc import Mapping, Sequence

from wla_gui.document import Document
from wla_gui.plots.profile_plot import ProfilePlot
from wla_gui.plots.profile_series import Curves
from wla_gui.plots.route import Route
from wla_gui.plots.series import Colour, Series, Style
from wla_gui.results.figures import NONE, FigureTable, Row
from wla_gui.studies.allocation import views
from wla_model.analysis.side_by_side import COMMON, Compared
from wla_model.project.problems import Ref

Named = Sequence[tuple[str, Compared]]

_COLOURS: tuple[Colour, ...] = (0, 1, 3, 6, 5)  # the green is today's, and the vermilion the standard's
_STYLES: tuple[Style, ...] = ("line", "dot", "thin")


class Columns(FigureTable):
    """A column for each solution. A long name is broken into lines, or shortened."""

    FIRST_LEAST = 190

    def title_forms(self, heading: str) -> list[str]:
        words, metrics = heading.split(" "), self.fontMetrics()
        half = min(range(len(words)), key=lambda count: abs(2 * len(" ".join(words[:count])) - len(heading)))
        lines = [" ".join(part) for part in (words[:half], words[half:]) if part]
        broken = "\n".join(metrics.elidedText(text, self.textElideMode(), 100) for text in lines)
        return [heading, broken]

    def share_out(self, widths: list[int], spare: int) -> None:
        for number in range(1, len(widths)):
            widths[number] += min(spare // len(widths), max(110 - widths[number], 0))


def list_figures(table: FigureTable, named: Named) -> None:
    """A row for each common figure."""
    document, rows = table.document, []
    for figure in COMMON:
        values = [one.figures.get(figure.key) for _, one in named]
        if any(value is not None for value in values):
            unit = document.unit(figure.quantity)
            cells = [NONE if value is None else unit.shown(value) for value in values]
            rows.append(Row([document.heading(figure.label, figure.quantity), *cells]))
    table.show_rows(["Figure", *(name for name, _ in named)], rows)


def outfall_figures(document: Document, named: Named) -> dict[str, list[Mapping[str, str | float]]]:
    """What each solution gives for each outfall, under the figure's heading."""
    found = [views(document, one.solution) for _, one in named]
    figures: dict[str, list[Mapping[str, str | float]]] = {}
    if any(one.solution.plants for _, one in named):
        figures["Plant"] = [one.solution.plants for _, one in named]
    for label, view in {label: view for own in found for label, view in own.items()}.items():
        values = [own[label].values if label in own else {} for own in found]
        figures[document.heading(label, view.quantity)] = list(values)
    return figures


def list_outfalls(
    table: FigureTable, named: Named, heading: str, values: Sequence[Mapping[str, str | float]]
) -> None:
    """For each outfall, one of the `outfall_figures`, and under it the cost."""
    document, rows = table.document, []
    costs = [one.solution.costs for _, one in named]
    for name in document.project.outfalls.ids:
        titles = (name, heading), (name, document.heading("Cost", "cost"))
        for title, parts in zip(titles, (values, costs), strict=True):
            if any(name in part for part in parts):
                cells = [part.get(name, NONE) for part in parts]
                rows.append(Row([*title, *cells], Ref("outfalls", name), bold=parts is values))
    table.show_rows(["Outfall", "Figure", *(name for name, _ in named)], rows)


def draw_profiles(plot: ProfilePlot, named: Named, key: str) -> None:
    """One result along the profile's path, under every solution."""
    document, ((first, today), *pins) = plot.document, named
    project = today.simulation.project
    plot.route = Route(project, document.route(project))
    curves, variable = Curves(document, today.simulation, key, plot.route.reaches), project.variable(key)
    series = [
        Series(
            name,
            curves.x,
            curves.of(one.simulation),
            _COLOURS[number % len(_COLOURS)],
            _STYLES[number // len(_COLOURS) % len(_STYLES)],
        )
        for number, (name, one) in enumerate(pins)
    ]
    series.append(Series(first, curves.x, curves.y, 2, "thin"))
    series += [one for one in curves.standard(curves.y, curves.y) if one.style != "band"]
    plot.symbols = (document.unit("distance").symbol, document.unit(variable.quantity).symbol)
    across = document.heading("Distance downstream", "distance")
    plot.draw(series, across, document.heading(variable.label, variable.quantity))
