"""The Results page of the Study panel."""

from PySide6.QtWidgets import QWidget

from wla_gui.forms.widgets import WhenShown
from wla_gui.results.figures import FigureTable
from wla_gui.results.parts import Note, Notes, action_button, column, heading, line
from wla_gui.results.scenario_chooser import ScenarioChooser
from wla_gui.studies.allocation import list_allocation, pollutants_of
from wla_gui.studies.controller import StudyController
from wla_gui.studies.dragging import Dragging
from wla_gui.studies.heat_map import HeatMap
from wla_gui.studies.measures import remarks, trial_remarks, unpriced_remarks
from wla_gui.studies.pick_bar import PickBar, why_no_pick
from wla_gui.studies.run_list import RunList
from wla_gui.studies.trial_bar import TrialBar
from wla_model.allocation.solution import Solution

_UNLIMITED = 16_777_215  # Qt's largest height


class Results(QWidget):
    """The kept runs, and the allocation that is picked or else today's, whose figures can be dragged."""

    def __init__(self, studies: StudyController) -> None:
        super().__init__()
        self.studies, document, trying = studies, studies.document, studies.trying
        self.runs = RunList(studies)
        self.pick_bar = PickBar(studies)
        self.table, self.heat_map = FigureTable(document, "Allocation"), HeatMap(document)
        self._bars, self._cells = Dragging(self.table, trying), Dragging(self.heat_map, trying)
        self.trial_bar = TrialBar(document, trying)
        self.scenario = ScenarioChooser(studies.live)
        self.remarks = Notes(document, most_lines=8)
        self._kept = QWidget()
        column(self._kept, line(heading("Runs"), action_button(self.runs.delete_action)), self.runs, margin=0)
        above = (self._kept, self.pick_bar, self.scenario)
        layout = column(self, *above, self.table, self.heat_map, self.trial_bar, self.remarks, margin=0)
        layout.setContentsMargins(0, 4, 0, 0)
        for table in (self.table, self.heat_map):
            layout.setStretchFactor(table, 1)
            table.setMinimumHeight(6 * self.fontMetrics().lineSpacing())  # with less room the page scrolls
        for dragging in (self._bars, self._cells):
            dragging.held.connect(self._hold)
        self._update = WhenShown(
            self,
            self._refresh,
            studies.pick_changed,
            studies.front_changed,
            studies.started,
            studies.ended,
            document.units_changed,
            studies.live.scenario_changed,
            trying.prepared,
        )
        for signal in (studies.live.changed, studies.study_changed):
            signal.connect(self._prepare)

    def _prepare(self) -> None:
        if self.isVisible():
            self.studies.trying.prepare()
        if not self.isVisible() or self.studies.live.outcome.river is None:
            self._update.request()

    def _hold(self, held: bool) -> None:
        """A summary that grew would move the table under the mouse."""
        self.pick_bar.setMinimumHeight(self.pick_bar.height() if held else 0)
        self.pick_bar.setMaximumHeight(self.pick_bar.height() if held else _UNLIMITED)

    def _remarks(self, solution: Solution) -> list[Note]:
        studies = self.studies
        if studies.solution is None:
            return list(unpriced_remarks(studies.document, solution))
        if studies.trying.shown and studies.shown_study:
            return list(trial_remarks(studies.document, studies.shown_study, solution))
        return list(remarks(studies.document, studies.front, solution)) if studies.front else []

    def _refresh(self) -> None:
        studies, front = self.studies, self.studies.front
        studies.trying.prepare()
        solution = studies.allocation or studies.trying.today
        self.pick_bar.set_today(studies.trying.today)
        self._kept.setVisible(bool(studies.document.runs) and (front is None or front.feasible))
        self.remarks.show_notes(self._remarks(solution) if solution else ())
        mapped = solution is not None and len(pollutants_of(solution)) > 1
        self.table.setVisible(solution is None or not mapped or bool(solution.plants))
        self.heat_map.setVisible(mapped)
        self.trial_bar.refresh()
        if solution is None:
            self.table.say(why_no_pick(studies))
            return
        if mapped:
            self._cells.offer(self.heat_map.show_removals(solution))
        if not self.table.isHidden():
            self._bars.offer(list_allocation(self.table, solution, brief=True))
