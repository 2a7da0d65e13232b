"""Low flows from a gauge's record: to be read, or given to an inflow."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QHBoxLayout

from wla_gui.importing.dialog import ImportDialog
from wla_gui.importing.frame import TABLE_FILES, Work
from wla_gui.importing.gauges.frequency import FrequencyPlot
from wla_gui.importing.gauges.settings import OF_THE_FILE, Settings
from wla_gui.plots.dated import DatedPlot
from wla_gui.results.figures import FigureTable, Row
from wla_gui.results.parts import Note, Notes, heading, line, scrolling
from wla_model.analysis.low_flow import USUAL, DailyFlows, Season, Statistic, low_flows
from wla_model.files.gauges.design import RIVER, Design, apply_low_flow, area_ratio
from wla_model.files.gauges.reading import UNITS, GaugeFile, choose_series, in_si, read_gauges
from wla_model.files.gauges.series import FlowSeries
from wla_model.files.imported import Step
from wla_model.files.questions import QuestionError
from wla_model.project.problems import InputError

if TYPE_CHECKING:
    from wla_gui.shell.main_window import MainWindow

_HINT = (
    "Open a record of daily flows, to get 7Q10 or another design low flow and to give it to an inflow.\n\n"
    "It may be a tab-separated file of the US Geological Survey (RDB), or a CSV file or workbook with dates and "
    "flows. Twenty years or more are advisable."
)


def _fit(
    series: FlowSeries, record: DailyFlows, statistic: Statistic, season: Season
) -> Iterator[Step[Design]]:
    yield Step(1.0, "", Design(series, low_flows(record, {*USUAL, statistic}, season), statistic))


class LowFlowImport(ImportDialog):
    """Without a river it only gives the figures."""

    filters = (f"Records of flow (*.rdb {TABLE_FILES})",)
    makes_rivers = False

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window, "Low flow from a gauge", _HINT)
        self.design: Design | None = None
        self._file: GaugeFile | None = None
        self._answers: dict[str, str] = {}
        self._drawn: tuple[FlowSeries, str] | None = None
        self.settings, self.plot = Settings(self.document, self.project), FrequencyPlot(self.document)
        self.table, self.record = FigureTable(self.document, "Low flows"), DatedPlot()
        self.notes = Notes(self.document, 5)
        self.table.setFixedWidth(220)
        figures = QHBoxLayout()
        figures.addWidget(self.plot, 1)
        figures.addWidget(self.table)
        top = line(heading("How often the flow is so low"), *self.plot.buttons())
        self.lay_out(scrolling(self.settings), top, figures, self.record, self.notes).setStretchFactor(
            figures, 1
        )
        self.record.setFixedHeight(150)
        self.import_button.setText("&Apply")
        if not self.settings.inflow.count():
            self.import_button.hide()
            self.close_button.setText("Close")
        self.settings.answered.connect(self._answer)
        self.settings.changed.connect(self._refit)
        self.settings.scaled.connect(self._scale)
        self.table.chosen.connect(self._pick)

    def load(self, paths: Sequence[Path]) -> None:
        self._answers, self.design = {}, None
        self.settings.gauge_area.clear()
        for key in self.settings.choosers:
            self.settings.ask(key, {})
        self._read()

    def _read(self) -> None:
        self._file = None
        self._forget("gauge", "series", "unit")
        self.work(partial(read_gauges, self.paths[0], dict(self._answers)), self._loaded, self._refused)

    def _forget(self, *keys: str) -> None:
        self._answers = {key: value for key, value in self._answers.items() if key not in keys}

    def _answer(self, key: str) -> None:
        self._answers[key] = self.settings.choosers[key].currentData()
        self._forget(*{"gauge": ("series", "unit"), "series": ("unit",)}.get(key, ()))
        if key == "gauge":
            self.settings.gauge_area.clear()
        (self._read if key in OF_THE_FILE else self._refit)()

    def _loaded(self, file: GaugeFile) -> None:
        self._file = file
        self.settings.ask(
            "sheet", {name: name for name in file.sheets} if file.sheets[1:] else {}, file.sheet
        )
        self._refit()

    def _refused(self, refusal: InputError) -> None:
        self.design = None
        if isinstance(refusal, QuestionError):
            self.settings.ask(refusal.key, refusal.answers, self._answers.get(refusal.key))
        elif self._file is None and not self._answers:
            self.refuse(refusal)
            return
        self.record.setVisible(self._drawn is not None and self._file is not None)
        self.plot.say("There is no low flow to show yet.")
        self.table.hide()
        self.notes.show_notes(())
        self.settings.result.clear()
        self.set_ready(False, str(refusal))

    def _refit(self) -> None:
        if self._file is None:
            return
        settings, file = self.settings, self._file
        try:
            series = choose_series(file, self._answers)[0]
            unit = self._answers.get("unit", series.unit)
            settings.ask("gauge", file.gauges, series.gauge)
            settings.ask("series", {one.heading: one.label for one in file.of(series.gauge)}, series.heading)
            settings.ask("unit", UNITS, unit)
            record = in_si(series, unit)
        except QuestionError as question:
            self._drawn = None
            self._refused(question)
            return
        if self._drawn != (series, unit):
            self._drawn = series, unit
            rows = list(enumerate(self.document.unit("flow").shown(record.values).tolist()))
            self.record.show_rows(self.document.heading("Flow", "flow"), str(record.start), rows, held=False)
        self.work(
            partial(_fit, series, record, settings.statistic, settings.season), self._fitted, self._refused
        )

    def _fitted(self, design: Design) -> None:
        self.design = design
        self.record.show()
        self.table.show()
        self.plot.show_design(design)
        notes = [Note("warning", text) for text in design.warnings()]
        self.notes.show_notes([*notes, *(Note("muted", text) for text in (design.record, *design.notes()))])
        self._scale()

    def _scale(self) -> None:
        if (design := self.design) is None:
            return
        try:
            ratio, why_not = area_ratio(*self.settings.areas()), ""
        except InputError as refusal:
            ratio, why_not = 1.0, str(refusal)
        factors, unit = (
            {"At gauge": 1.0} | ({"Here": ratio} if ratio != 1 else {}),
            self.document.unit("flow"),
        )
        rows = [
            Row(
                [str(name), *(unit.shown(flow * it) for it in factors.values())],
                current=name == design.statistic,
            )
            for name, flow in design.lows.flows.items()
        ]
        self.table.show_rows(
            ["Statistic", *(self.document.heading(label, "flow") for label in factors)], rows
        )
        self.settings.result.setText("" if why_not else self._outcome(design.flow * ratio))
        if not self.busy:
            self.set_ready(not why_not and bool(self.settings.inflow.count()), why_not)

    def _outcome(self, flow: float) -> str:
        node, text = self.settings.inflow.currentData(), self.document.text(flow, "flow")
        if node is None:
            return "Draw or open a river to give this flow to one of its inflows."
        return f"The inflows will add up to {text}." if node == RIVER else f"The inflow will be {text}."

    def _pick(self, row: int) -> None:
        assert self.design is not None
        days, years = list(self.design.lows.flows)[row]
        self.table.clearSelection()
        self.settings.days.setValue(days)
        self.settings.years.setValue(int(years))

    def importer(self) -> Work:
        assert self.design is not None
        choices = (self.project, self.design, self.settings.inflow.currentData(), *self.settings.areas())
        return lambda: iter([Step(1.0, "", apply_low_flow(*choices))])
