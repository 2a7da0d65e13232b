"""The picked solution: what each outfall must do, what holds it back, and all its measures."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QTabWidget, QToolButton, QWidget

from wla_gui.forms.widgets import Chooser, WhenShown, tip, tool_button
from wla_gui.plots.bars import BarPlot
from wla_gui.results.figures import FigureTable
from wla_gui.results.parts import column
from wla_gui.studies.allocation import (
    in_scenario,
    list_allocation,
    list_saving,
    list_scenarios,
    outfalls_of,
    pollutants_of,
    views,
)
from wla_gui.studies.binding_table import BindingTable
from wla_gui.studies.controller import StudyController
from wla_gui.studies.dragging import Dragging
from wla_gui.studies.heat_map import HeatMap
from wla_gui.studies.measures import list_measures
from wla_gui.studies.pick_bar import PickBar, why_no_pick
from wla_gui.studies.prices import price_caption
from wla_gui.studies.solutions import Front
from wla_model.allocation.solution import Solution
from wla_model.analysis.choice import varies

_PRICES = "Where a standard holds the solution back, and what a standard looser by one unit there would gain."


class AllocationPanel(QWidget):
    """Follows the controller's pick. It has only the pages that apply to the run on show."""

    def __init__(self, studies: StudyController) -> None:
        super().__init__()
        self.studies, document = studies, studies.document
        self.table = FigureTable(document, "Allocation")
        self.heat_map = HeatMap(document)
        self._bars, self._cells = (
            Dragging(self.table, studies.trying),
            Dragging(self.heat_map, studies.trying),
        )
        self.bars = BarPlot(document)
        self.saving = FigureTable(document, "Saving")
        self.scenarios = FigureTable(document, "Scenarios")
        self.scenarios.chosen.connect(self._scenario_chosen)
        self.bindings = BindingTable(studies.live)
        self.measures = FigureTable(document, "Measures")
        self.pages = QTabWidget(documentMode=True, tabPosition=QTabWidget.TabPosition.South)
        for page, title, text in (
            (self.table, "Table", "What each outfall must do."),
            (
                self.heat_map,
                "Heat map",
                "The removal of each pollutant. Blank: the outfall has none to remove.",
            ),
            (self.bars, "Bars", "Removals, effluents or loads, against the current treatment."),
            (self.saving, "Saving", "The least cost beside the same removal for all."),
            (self.scenarios, "Scenarios", "Each scenario's own effluents. Click one to see its river."),
            (self.bindings, "Binding", f"{_PRICES} Click a place to see it."),
            (self.measures, "Measures", "The objectives, and every other figure."),
        ):
            self.pages.setTabToolTip(self.pages.addTab(page, title), tip(text))
        self._wanted: int | None = None  # the page that the user turned to, for each run that has it
        self.pages.currentChanged.connect(self._turned)
        self.view = Chooser()
        self._view = ""  # the user's last choice in it
        self.view.textActivated.connect(self._view_chosen)
        self.view.setAccessibleName("Figure")
        self.view.setMinimumContentsLength(11)
        self.copy_button = tool_button("content-copy", "Copy the table", self._copy)
        self.save_button = tool_button("file-delimited-outline", "Save the table as CSV", self._save)
        self._plot_buttons: list[QToolButton] = self.bars.buttons()
        self.pick_bar = PickBar(
            studies, self.copy_button, self.save_button, *self._plot_buttons, beside=self.view
        )
        column(self, self.pick_bar, self.pages)
        self._update = WhenShown(
            self,
            self._refresh,
            studies.pick_changed,
            studies.ended,
            document.units_changed,
            document.edited,
            self.pages.currentChanged,
            studies.live.scenario_changed,
        )

    def _turned(self, index: int) -> None:
        self._wanted = index

    def _view_chosen(self, view: str) -> None:
        self._view = view
        self._update.request()

    def _copy(self) -> None:
        if isinstance(page := self.pages.currentWidget(), FigureTable):
            page.copy()

    def _save(self) -> None:
        if isinstance(page := self.pages.currentWidget(), FigureTable):
            page.save()

    def _scenario_chosen(self, row: int) -> None:
        self.studies.live.set_scenario(str(self.scenarios.rows[row].cells[0]) if row else None)

    def _offer_pages(self, front: Front | None) -> None:
        """By the whole run, so that no page comes or goes as the pick moves."""
        known = [*front.run.solutions] if front and front.run else []
        known += [self.studies.solution] if self.studies.solution else []
        applies = {
            self.heat_map: any(len(pollutants_of(one)) > 1 for one in known[-1:]),
            self.saving: front is not None and front.equal_removal is not None,
            self.scenarios: any(one.by_scenario for one in known),
            self.bindings: any(one.bindings for one in known),
        }
        with QSignalBlocker(self.pages):
            for page, shown in applies.items():
                if shown != self.pages.isTabVisible(index := self.pages.indexOf(page)):
                    self.pages.setTabVisible(index, shown)
            wanted = self._wanted
            if wanted is None:  # The Study panel has the table too. These say why the one solution is best.
                why = (page for page in (self.saving, self.bindings) if applies[page])
                wanted = self.pages.indexOf(next(why, self.table)) if front and len(front) == 1 else 0
            self.pages.setCurrentIndex(wanted if self.pages.isTabVisible(wanted) else 0)

    def _refresh(self) -> None:
        front, solution = self.studies.front, self.studies.solution
        self._offer_pages(front)
        page = self.pages.currentWidget()
        assert isinstance(page, FigureTable | BarPlot)
        for button in (self.copy_button, self.save_button):
            button.setVisible(page is not self.bars)
            button.setEnabled(solution is not None)
        for button in self._plot_buttons:
            button.setVisible(page is self.bars)
        self.view.setVisible(solution is not None and page in (self.bars, self.scenarios))
        priced = page is self.bindings
        self.pick_bar.set_caption(
            price_caption(self.studies.document, front, solution) if front and solution and priced else ""
        )
        if solution is None:
            page.say(why_no_pick(self.studies))
        elif page is self.table:
            self.studies.trying.prepare()
            self._bars.offer(list_allocation(self.table, self.studies.allocation or solution))
        elif page is self.heat_map:
            self.studies.trying.prepare()
            self._cells.offer(self.heat_map.show_removals(solution))
        elif page is self.measures:
            list_measures(self.measures, front, solution)
        elif page is self.saving and front and front.equal_removal:
            list_saving(self.saving, front.solution(0), front.equal_removal)
        elif page is self.bindings and front and solution.bindings:
            self.bindings.show_bindings(solution.bindings, front.priced)
        elif page is self.bindings:
            page.say("This solution has no binding place with a price.")
        elif (view := self._offer_views(solution)) is None:
            page.say("This solution sets nothing at any outfall.")
        elif page is self.bars:
            self._show_bars(front, solution, view)
        else:
            list_scenarios(self.scenarios, solution, view, self.studies.live.scenario)

    def _offer_views(self, solution: Solution) -> str | None:
        labels = list(views(self.studies.document, solution))
        view = self._view if self._view in labels else next(iter(labels), None)
        if not self.view.view().isVisible():
            self.view.offer({label: label for label in labels}, view)
        return view

    def _show_bars(self, front: Front | None, solution: Solution, view: str) -> None:
        document, equal = self.studies.document, front.equal_removal if front else None
        bars, own = [views(document, self.studies.allocation or solution)[view]], []
        if front and equal and (other := views(document, equal).get(view)):
            own_name = "Least cost" if solution is equal else self.studies.name
            least = views(document, front.solution(0)).get(view, bars[0]) if solution is equal else bars[0]
            bars = [least._replace(label=own_name), other._replace(label="Equal removal", today={})]
        if varies(solution):
            bars = [bars[0]._replace(label=self.studies.live.scenario or "Expected")]
            found = {name: views(document, in_scenario(solution, name)) for name in solution.by_scenario}
            own = [one[view]._replace(label=name, today={}) for name, one in found.items() if view in one]
        self.bars.show_decisions(outfalls_of(solution), bars, view, own)
