"""The Seasons panel: how a seasonal study converges, and what its picked solution does month by month."""

from PySide6.QtWidgets import QTabWidget, QWidget

from wla_gui.forms.widgets import WhenShown, chain_tabs, tip
from wla_gui.plots.fronts.enlarge import Enlarger
from wla_gui.results.parts import action_button, column
from wla_gui.seasonal.examining import Examining
from wla_gui.seasonal.front_pages import ConvergencePage, ReliabilityPage
from wla_gui.seasonal.page import Page
from wla_gui.seasonal.schedule_pages import ByMonthPage, CalendarPage, PondPage
from wla_gui.seasonal.simulated_pages import MapPage, PolicyPage, SimulatedPage
from wla_gui.studies.controller import StudyController
from wla_gui.studies.pick_bar import PickBar
from wla_gui.theme import theme
from wla_model.project.studies import Seasonal


class SeasonsPanel(QWidget):
    """Follows the controller's pick. A run turns it to the convergence, and back when it ends."""

    def __init__(self, studies: StudyController) -> None:
        super().__init__()
        self.studies, self.enlarger = studies, Enlarger(self, "Shift+F11")
        self.examining = Examining(studies, self)
        self.calendar, self.by_month, self.ponds = (
            CalendarPage(studies),
            ByMonthPage(studies),
            PondPage(studies),
        )
        self.reliability, self.convergence = ReliabilityPage(studies), ConvergencePage(studies)
        self.map, self.policies = MapPage(self.examining), PolicyPage(self.examining)
        self.pages = QTabWidget(documentMode=True, tabPosition=QTabWidget.TabPosition.South)
        self._pages: list[Page] = []
        for page, title, text in (
            (self.calendar, "Calendar", "The removal of each source in each month."),
            (
                self.by_month,
                "By month",
                "A source's mean removal in each month of the year, and its deviation.",
            ),
            (self.ponds, "Ponds", "The area of each pond, and the water that it holds."),
            (self.reliability, "Reliability", "Reliability, resilience and vulnerability against cost."),
            (self.map, "Map", "The concentration by distance and time."),
            (
                self.policies,
                "Policies",
                "Rules for each month that are fitted to the schedule, and simulated.",
            ),
            (self.convergence, "Convergence", "The least loss so far, within each budget."),
        ):
            self._pages.append(page)
            self.pages.setTabToolTip(self.pages.addTab(page, title), tip(text))
        tools = [tool for page in self._pages for tool in page.tools]
        self.enlarge = action_button(self.enlarger.action)
        self.pick_bar = PickBar(studies, *tools, self.enlarge, summed_up=False)
        self.pick_bar.apply.hide()
        column(self, self.pick_bar, self.pages)
        chain_tabs([self.pick_bar.chooser, self.pick_bar.previous, self.pick_bar.next, *tools, self.enlarge])
        self.setFocusProxy(self.pages.tabBar())
        self._before_run: QWidget | None = None
        self._update = WhenShown(
            self,
            self._refresh,
            studies.pick_changed,
            studies.front_changed,
            studies.document.units_changed,
            self.pages.currentChanged,
            theme().changed,
            *(page.changed for page in self._pages),
        )
        studies.started.connect(self._started)
        studies.ended.connect(self._ended)
        self._refresh()  # so that the other pages' tools never count towards the least width

    def _started(self) -> None:
        if isinstance(self.studies.study, Seasonal):
            self._before_run = self.pages.currentWidget()
            self.pages.setCurrentWidget(self.convergence)
        self._update.request()

    def _ended(self) -> None:
        if self._before_run and self.pages.currentWidget() is self.convergence:
            self.pages.setCurrentWidget(self._before_run)
        self._before_run = None
        self._update.request()

    def _refresh(self) -> None:
        front, solution, current = self.studies.front, self.studies.solution, self.pages.currentWidget()
        assert isinstance(current, Page)
        for page in sorted(self._pages, key=lambda page: page is current):  # or the dock would widen for both
            for tool in page.tools:
                tool.setVisible(page is current)
        if front is None or not isinstance(front.study, Seasonal):
            current.say(self._why_empty())
        elif isinstance(current, ConvergencePage | ReliabilityPage):
            current.show_front(front)
        elif solution is not None and solution.schedule is not None:
            in_sight = not self.visibleRegion().isEmpty()  # and not behind another panel's tab
            if isinstance(current, SimulatedPage) and self.examining.untried and in_sight:
                self.examining.start()
            current.show_pick(front, solution)
        elif front:
            current.say("Click a point of the front, or choose a solution above.")
        else:
            current.say("Waiting for the first solution…")

    def _why_empty(self) -> str:
        if self._before_run is not None:
            return "Preparing the river for each day of the time run…"
        return "Run a seasonal study to see removal month by month. The + button of the Study panel adds one."
