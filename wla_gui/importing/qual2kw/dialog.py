"""Import a model of QUAL2Kw 5, after a look at how it runs here."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtWidgets import QLabel, QWidget

from wla_gui.forms.clipboard import Block
from wla_gui.forms.widgets import Chooser, Text
from wla_gui.importing.dialog import ImportDialog
from wla_gui.inputs.dialog import Remark
from wla_gui.plots.axes import COPIED_DIGITS, figure
from wla_gui.plots.curves import CurvePlot
from wla_gui.plots.route import Route
from wla_gui.plots.samples import samples_along
from wla_gui.plots.series import Series
from wla_gui.results.figures import FigureTable, Row
from wla_gui.results.parts import column, heading, line, scrolling
from wla_gui.wording import worded
from wla_model.files.imported import Imported, Step
from wla_model.files.qual2kw.building import build
from wla_model.files.qual2kw.choices import Choices
from wla_model.files.qual2kw.reading import read_q2k
from wla_model.files.sheets import protect
from wla_model.project.fields import describe
from wla_model.project.model import Project
from wla_model.project.problems import InputError
from wla_model.quality.results import Simulation
from wla_model.quality.river import simulate

if TYPE_CHECKING:
    from wla_gui.shell.main_window import MainWindow

_HINT = (
    "Open the input file (.q2k) of a QUAL2Kw 5 model. QUAL2Kw's workbook writes it at each run.\n\n"
    "Its reaches, sources, withdrawals, rates and measurements are brought in. Algae, pH and heat have no "
    "counterpart here."
)
_CAUTION = "Algae, pH and heat are left out, so oxygen will differ from QUAL2Kw's."
_HYDRAULICS = ("flow_m3s", "depth_m", "velocity_m_s")


class _Preview(NamedTuple):
    imported: Imported
    reaches: Sequence[str]  # the new ones, from upstream
    simulation: Simulation | None
    fault: str = ""


def _previewed(project: Project, path: Path, choices: Choices) -> Iterator[Step[_Preview]]:
    for step in build(project, read_q2k(path), choices):
        yield Step(0.8 * step.progress, step.message)
    assert step.result is not None
    after = step.result.project
    reaches = [name for name in after.reaches.ids if name not in project.reaches]
    try:
        preview = _Preview(step.result, reaches, simulate(after))
    except InputError as refusal:
        preview = _Preview(step.result, reaches, None, str(refusal))
    yield Step(1.0, "", preview)


class _Profile(CurvePlot):
    def cells(self) -> Block:
        """The curve alone, since the measurements do not share its x."""
        rows = zip(self.series[0].x, self.series[0].y, strict=True)
        return [
            list(map(protect, self.headings)),
            *([figure(value, COPIED_DIGITS) for value in row] for row in rows),
        ]


class Qual2kwImport(ImportDialog):
    """Each choice simulates the model anew."""

    filters = ("QUAL2Kw models (*.q2k)",)

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window, "Import a QUAL2Kw model", _HINT)
        self._preview: _Preview | None = None
        self.choosers = {name: Chooser() for name in describe(Choices)}
        self.variable, self.plot = Chooser(), _Profile(self.document, "Profile")
        self.variable.setAccessibleName("What to plot")
        self.variable.setMinimumContentsLength(16)
        self.variable.activated.connect(self._draw)
        self.table, self.contents = FigureTable(self.document, "Reaches"), Text(colour="muted")
        top = line(QLabel("As it runs here:"), self.variable, Text(), *self.plot.buttons())
        self._groups = {name: self._group(name) for name in self.choosers}
        column(side := QWidget(), *self._groups.values(), margin=0).addStretch()
        caution = Remark(_CAUTION, "warning")
        layout = self.lay_out(scrolling(side), top, self.plot, self.table, self.contents, caution)
        layout.setStretchFactor(self.plot, 3)
        layout.setStretchFactor(self.table, 2)

    def _group(self, name: str) -> QWidget:
        spec, chooser, group = describe(Choices)[name], self.choosers[name], QWidget()
        chooser.offer(dict(spec.choices), spec.default)
        chooser.setAccessibleName(spec.label)
        chooser.activated.connect(lambda: self.load(self.paths))
        column(group, heading(spec.label), chooser, Text(spec.help, "muted")).setContentsMargins(0, 0, 8, 10)
        return group

    def load(self, paths: Sequence[Path]) -> None:
        self._groups["kinetics"].setVisible(not self.project.reaches)  # A river keeps its own.
        choices = Choices(**{name: chooser.currentData() for name, chooser in self.choosers.items()})
        self.work(partial(_previewed, self.project, paths[0], choices), self._show)

    def _show(self, preview: _Preview) -> None:
        self._preview, project = preview, preview.imported.project
        self.prepared = preview.imported
        labels = {key: project.variable(key).label for key in (*project.constituents(), *_HYDRAULICS)}
        self.variable.offer(
            labels, self.variable.currentData() if self.variable.currentData() in labels else "do"
        )
        self.variable.setEnabled(preview.simulation is not None)
        self.contents.setText(worded(self.document, "\n".join(preview.imported.read[:2])))
        self._list(preview)
        self._draw()
        self.set_ready(True)

    def _list(self, preview: _Preview) -> None:
        project, simulation, unit = preview.imported.project, preview.simulation, self.document.unit
        variables = [project.variable(key) for key in _HYDRAULICS if simulation]
        columns = [
            ("Length", "distance"),
            ("Temperature", "temperature"),
            *((it.label, it.quantity) for it in variables),
        ]
        rows = []
        for reach in (project.reaches[name] for name in preview.reaches):
            end = simulation.at(simulation.stations.nearest(reach.id, reach.length_m)) if simulation else {}
            celsius = project.conditions.temperature_c if reach.temperature_c is None else reach.temperature_c
            values = (reach.length_m, celsius, *(end[it.key] for it in variables))
            shown = (
                unit(quantity).shown(value) for value, (_, quantity) in zip(values, columns, strict=True)
            )
            rows.append(Row([reach.id, reach.channel.title, *shown]))
        self.table.show_rows(["Reach", "Channel", *(self.document.heading(*one) for one in columns)], rows)

    def _draw(self) -> None:
        assert self._preview is not None
        imported, reaches, simulation, fault = self._preview
        if simulation is None:
            self.plot.say(f"It can be imported, but not simulated yet.\n{fault}")
            return
        project, variable = imported.project, imported.project.variable(self.variable.currentData())
        across, up = self.document.unit("distance"), self.document.unit(variable.quantity)
        x, y = simulation.profile(variable.key, reaches)
        series = [Series("Simulated", across.shown(x), up.shown(y))]
        series += samples_along(self.document, Route(project, reaches), variable.key)
        self.plot.symbols = across.symbol, up.symbol
        titles = (("Distance from the headwater", "distance"), (variable.label, variable.quantity))
        self.plot.draw(series, *(self.document.heading(*title) for title in titles))
