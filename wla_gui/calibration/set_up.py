"""The tabs in which a calibration is set up."""

from PySide6.QtWidgets import QApplication, QTabWidget, QWidget

from wla_gui.calibration.sheets import RatesModel, SourcesModel, SurveysModel
from wla_gui.forms.widgets import Text
from wla_gui.inputs.dialog import InputDialog
from wla_gui.inputs.records_model import RecordsModel
from wla_gui.inputs.records_sheet import RecordsSheet
from wla_gui.results.parts import column, heading
from wla_gui.theme import theme

_NO_GROUPS = "To fit by group, first give reaches a Group, under More in the Inspector."
_GREY = "A grey value is the river's own. Give an outfall's quality as it was discharged."
_SURVEYS_IN_SIGHT = 4


class _Sheet(RecordsSheet):
    """Its rows are not the user's to add, and its columns are no wider than they must be."""

    def __init__(self, dialog: InputDialog, records: RecordsModel, name: str) -> None:
        super().__init__(records, name, "")
        records.setParent(self)
        for action in (self.append_action, self.add_action, self.duplicate_action, self.delete_action):
            action.setVisible(False)
        self.verticalHeader().hide()
        self.reported.connect(dialog.report)
        self.noted.connect(dialog.note)
        records.refreshed.connect(self._fit)
        theme().changed.connect(self._outline_ticks)
        self._outline_ticks()

    def _outline_ticks(self) -> None:
        """Take the palette of the theme's ticked lists, in which an empty box shows in the dark too."""
        self.setPalette(QApplication.palette("QListWidget"))  # type: ignore[call-overload]
        for part in (self.horizontalHeader(), self.horizontalScrollBar(), self.verticalScrollBar()):
            part.setPalette(QApplication.palette())

    def _fit(self) -> None:
        header, letter = self.horizontalHeader(), self.fontMetrics().averageCharWidth()
        for number, one in enumerate(self.records.columns):
            wanted = max(header.sectionSizeHint(number), min(self.sizeHintForColumn(number) + 8, 34 * letter))
            self.setColumnWidth(number, max(wanted, (4 if one.slot.spec.shape == "flag" else 8) * letter))


class SetUp(QTabWidget):
    """The rates to fit, and the surveys with the sources of the one that is picked."""

    def __init__(self, dialog: InputDialog) -> None:
        super().__init__()
        self._document = document = dialog.document
        self.rates = _Sheet(dialog, RatesModel(document), "Rates to fit")
        self.surveys = _Sheet(dialog, SurveysModel(document), "Surveys")
        self._sources = SourcesModel(document)
        self.sources = _Sheet(dialog, self._sources, "Sources during the survey")
        self.groups, self.sources_title = Text(colour="muted"), heading()
        rates, surveys = QWidget(), QWidget()
        column(rates, self.rates, self.groups)
        column(surveys, self.surveys, self.sources_title, self.sources, Text(_GREY, "muted"))
        self.addTab(rates, "&Rates to fit")
        self.addTab(surveys, "&Surveys")
        self.surveys.selectionModel().currentRowChanged.connect(self._show_sources)

    def refresh(self) -> None:
        """Show the document as it is now."""
        surveys = self.surveys
        self.rates.records.refresh()
        surveys.records.refresh()
        if not surveys.currentIndex().isValid():
            surveys.setCurrentIndex(surveys.records.index(0, 0))
        rows = (
            min(surveys.records.rowCount(), _SURVEYS_IN_SIGHT) * surveys.verticalHeader().defaultSectionSize()
        )
        surveys.setFixedHeight(surveys.horizontalHeader().sizeHint().height() + rows + 4)
        groups = dict.fromkeys(reach.group for reach in self._document.project.reaches if reach.group)
        names = ", ".join(name[:30] for name in list(groups)[:5]) + ", …" * (len(groups) > 5)
        self.groups.setText(f"The groups of reaches are {names}." if groups else _NO_GROUPS)
        self._show_sources()

    def _show_sources(self) -> None:
        if rows := self.surveys.records.rows:
            self._sources.survey = rows[min(max(self.surveys.currentIndex().row(), 0), len(rows) - 1)].id
            self.sources_title.setText(f"Sources during {self._sources.survey}")
            self._sources.refresh()
