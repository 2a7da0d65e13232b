"""The front of the run on show, with a choice of axes and of other runs to lay over it."""

from functools import partial

from PySide6.QtWidgets import QLabel, QWidget

from wla_gui.forms.widgets import Chooser, WhenShown
from wla_gui.plots.front_plot import FrontPlot
from wla_gui.results.parts import MenuButton, column, line, menu_text
from wla_gui.studies.controller import StudyController
from wla_gui.studies.solutions import Front, run_name


class FrontPanel(QWidget):
    """The axes are the first two objectives, until the user chooses others."""

    def __init__(self, studies: StudyController) -> None:
        super().__init__()
        self.studies = studies
        self.plot = FrontPlot(studies)
        self.up, self.across = Chooser(), Chooser()
        self.compare = MenuButton("layers-outline", "Lay other runs over this one", self._offer_runs)
        top = line(self.up, QLabel("against"), self.across, self.compare, *self.plot.buttons())
        for chooser, name in ((self.up, "Vertical axis"), (self.across, "Horizontal axis")):
            chooser.setAccessibleName(name)
            chooser.setPlaceholderText(name)
            chooser.activated.connect(self._axes_chosen)
            top.setStretchFactor(chooser, 1)
        column(self, top, self.plot)
        self.setFocusProxy(self.plot)
        self._chosen: dict[tuple[str, ...], tuple[str, str]] = {}  # axes, by a front's objectives
        self._shown: Front | None = None
        self._update = WhenShown(self, self._refresh)
        for signal in (studies.front_changed, studies.started, studies.ended, studies.document.units_changed):
            signal.connect(self._update.request)

    def _axes_chosen(self) -> None:
        if front := self.studies.front:
            objectives = tuple(axis.key for axis in front.axes)
            self._chosen[objectives] = (self.across.currentData(), self.up.currentData())
            self._refresh()

    def _axes(self, front: Front) -> tuple[str, str]:
        chosen = self._chosen.get(tuple(axis.key for axis in front.axes))
        if chosen and set(chosen) <= front.columns.keys():
            return chosen
        first, second, *_ = (*front.columns, *front.columns)
        return first, second

    def _offer_runs(self) -> None:
        studies, menu = self.studies, self.compare.menu()
        axes = {self.across.currentData(), self.up.currentData()}
        for run in reversed(studies.document.runs):
            if studies.front is None or run is not studies.front.run:
                fits = axes <= Front.of_run(run).columns.keys()
                action = menu.addAction(menu_text(run_name(run)) + ("" if fits else " (lacks these axes)"))
                action.setCheckable(True)
                action.setChecked(studies.is_overlaid(run))
                action.setEnabled(fits or action.isChecked())
                action.toggled.connect(partial(studies.set_overlaid, run))
        if menu.isEmpty():
            menu.addAction("There is no other run to compare with").setEnabled(False)

    def _refresh(self) -> None:
        front, before = self.studies.front, self._shown
        self._shown = front
        for control in (self.up, self.across, self.compare):
            control.setEnabled(bool(front))
        if not front:
            self.plot.zoomed = False
            self.plot.say(self._why_empty())
            return
        if before and before.run is not None and before.run is not front.run:
            self.plot.zoomed = False
        across, up = self._axes(front)
        labels = {key: front.figure(key).label for key in front.columns}
        for chooser, key in ((self.across, across), (self.up, up)):
            if not chooser.view().isVisible():
                chooser.offer(labels, key)
        self.plot.show_front(front, across, up)

    def _why_empty(self) -> str:
        if self.studies.running:
            return "Searching for the first solutions…"
        if self.studies.notes:
            return "The run gave no front. The Study panel says why."
        return "Press Run (F5) to see the trade-off between cost and quality. Each point is one allocation."
