"""The picked solution: what each outfall must do, as a table and as bars, and all its measures."""

from PySide6.QtWidgets import QTabWidget, QToolButton, QWidget

from wla_gui.forms.widgets import WhenShown, tool_button
from wla_gui.plots.bars import BarPlot
from wla_gui.results.figures import FigureTable
from wla_gui.results.parts import column
from wla_gui.studies.allocation import decisions, list_allocation, list_measures, outfalls_of
from wla_gui.studies.controller import StudyController
from wla_gui.studies.pick_bar import PickBar, why_no_pick


class AllocationPanel(QWidget):
    """Follows the controller's pick."""

    def __init__(self, studies: StudyController) -> None:
        super().__init__()
        self.studies, document = studies, studies.document
        self.table = FigureTable(document, "Allocation")
        self.bars = BarPlot(document)
        self.measures = FigureTable(document, "Measures")
        self.pages = QTabWidget(documentMode=True, tabPosition=QTabWidget.TabPosition.South)
        for page, title in ((self.table, "Table"), (self.bars, "Bars"), (self.measures, "Measures")):
            self.pages.addTab(page, title)
        self.copy_button = tool_button("content-copy", "Copy the table", self._copy)
        self._plot_buttons: list[QToolButton] = self.bars.buttons()
        self.pick_bar = PickBar(studies, self.copy_button, *self._plot_buttons)
        column(self, self.pick_bar, self.pages)
        self._update = WhenShown(self, self._refresh)
        for signal in (studies.pick_changed, studies.ended, document.units_changed, document.edited):
            signal.connect(self._update.request)
        self.pages.currentChanged.connect(self._update.request)

    def _copy(self) -> None:
        (self.measures if self.pages.currentWidget() is self.measures else self.table).copy()

    def _refresh(self) -> None:
        front, solution, page = self.studies.front, self.studies.solution, self.pages.currentWidget()
        self.copy_button.setVisible(page is not self.bars)
        self.copy_button.setEnabled(solution is not None)
        for button in self._plot_buttons:
            button.setVisible(page is self.bars)
        if front is None or solution is None:
            for view in (self.table, self.bars, self.measures):
                view.say(why_no_pick(self.studies))
        elif page is self.bars:
            self.bars.show_decisions(outfalls_of(solution), decisions(self.studies.document, solution))
        elif page is self.table:
            list_allocation(self.table, solution)
        else:
            list_measures(self.measures, solution, front.axes)
