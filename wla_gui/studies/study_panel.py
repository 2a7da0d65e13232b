"""Choose a study, set it up, run it, and go through its results."""

from functools import partial

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QLineEdit, QProgressBar, QPushButton, QSizePolicy, QTabWidget, QWidget

from wla_gui.forms.record_form import RecordForm
from wla_gui.forms.widgets import Chooser, Text, WhenShown, tip, tool_button
from wla_gui.results.figures import FigureTable
from wla_gui.results.parts import (
    MenuButton,
    Notes,
    action_button,
    column,
    heading,
    line,
    menu_text,
    scrolling,
)
from wla_gui.studies.allocation import list_allocation
from wla_gui.studies.controller import StudyController
from wla_gui.studies.pick_bar import PickBar, why_no_pick
from wla_gui.studies.run_list import RunList
from wla_gui.theme import icon, theme
from wla_model.project.methods import METHODS
from wla_model.project.studies import STUDY_KINDS

_STEPS = 1000


class RunButton(QPushButton):
    """The panel's one prominent button."""

    def __init__(self) -> None:
        super().__init__(icon("play", "on_accent"), "Run")
        self.setIconSize(QSize(20, 20))
        self._recolour()
        theme().changed.connect(self._recolour)

    def _recolour(self) -> None:
        colours = theme().colours
        self.setStyleSheet(
            f"QPushButton {{ background: {colours.accent}; color: {colours.on_accent}; font-weight: bold;"
            f" border: 2px solid {colours.accent}; border-radius: 4px; padding: 4px; }}"
            f" QPushButton:hover, QPushButton:focus {{ border-color: {colours.text}; }}"
            f" QPushButton:pressed {{ background: {colours.muted}; }}"
        )


class Settings(QWidget):
    """The chosen study's own fields, and then those of its method alone."""

    def __init__(self, studies: StudyController) -> None:
        super().__init__()
        self.studies = studies
        self.form, self.method_form = RecordForm(studies.document), RecordForm(studies.document)
        self.method = heading()
        self.empty = Text(
            "Run adds a study with the usual settings. The + button offers the other kinds.", "muted"
        )
        layout = column(self, self.empty, self.form, self.method, self.method_form, margin=6)
        layout.insertSpacing(2, 6)
        layout.addStretch(1)
        studies.study_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        study = self.studies.study
        refs, method = ([study.ref], study.method) if study else ([], "")
        self.form.show_records(refs, hide=tuple(METHODS))
        self.method_form.show_records(refs, (method,))
        self.method.setText(f"Settings of the method: {METHODS.get(method)}")
        self.method.setVisible(hasattr(study, method))
        self.empty.setVisible(study is None)


class Results(QWidget):
    """The kept runs, and the allocation that is picked, so that it is in sight beside the front."""

    def __init__(self, studies: StudyController) -> None:
        super().__init__()
        self.studies = studies
        self.runs = RunList(studies)
        self.pick_bar = PickBar(studies)
        self.table = FigureTable(studies.document, "Allocation")
        self._kept = QWidget()
        column(self._kept, line(heading("Runs"), action_button(self.runs.delete_action)), self.runs, margin=0)
        layout = column(self, self._kept, self.pick_bar, self.table, margin=0)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.setStretchFactor(self.table, 1)
        self._update = WhenShown(self, self._refresh)
        for signal in (studies.pick_changed, studies.front_changed, studies.started, studies.ended):
            signal.connect(self._update.request)
        studies.document.units_changed.connect(self._update.request)

    def _refresh(self) -> None:
        self._kept.setVisible(bool(self.studies.document.runs))
        if self.studies.solution is None:
            self.table.say(why_no_pick(self.studies))
        else:
            list_allocation(self.table, self.studies.solution, brief=True)


class StudyPanel(QWidget):
    """While a study runs, its progress, Pause and Stop take the place of the Run button."""

    def __init__(self, studies: StudyController) -> None:
        super().__init__()
        self.studies = studies
        self.chooser = Chooser()
        self.chooser.setAccessibleName("Study")
        self.chooser.setPlaceholderText("No study yet")
        self.chooser.activated.connect(self._chosen)
        self.add_button = MenuButton("plus", "Add a study", self._offer_kinds)
        self.rename_button = tool_button("pencil-outline", "Rename the study", self._rename)
        self.duplicate_button = tool_button("content-duplicate", "Duplicate the study", studies.duplicate)
        self.delete_button = tool_button("delete-outline", "Delete the study", studies.delete)
        top = line(
            self.chooser, self.add_button, self.rename_button, self.duplicate_button, self.delete_button
        )
        top.setStretch(0, 1)
        self.summary = Text(colour="muted")
        self.run_button = RunButton()
        self.run_button.setToolTip(studies.run_action.toolTip())
        self.run_button.clicked.connect(studies.run)
        self.bar = QProgressBar(maximum=_STEPS)
        self.bar.setAccessibleName("Progress")
        self.bar.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.pause_button = action_button(studies.pause_action, labelled=True)
        self.stop_button = action_button(studies.stop_action, labelled=True)
        self._running = QWidget()
        column(self._running, line(self.bar, self.pause_button, self.stop_button), margin=0)
        self._running.setFixedHeight(self.run_button.sizeHint().height())
        self.notes = Notes(studies.document, most_lines=9)
        self.settings, self.results = Settings(studies), Results(studies)
        self.pages = QTabWidget(documentMode=True)
        self.pages.addTab(scrolling(self.settings), "Settings")
        self.pages.addTab(self.results, "Results")
        layout = column(
            self, top, self.summary, self.run_button, self._running, self.notes, self.pages, margin=6
        )
        layout.setStretchFactor(self.pages, 1)
        layout.setSpacing(6)
        studies.study_changed.connect(self._show_study)
        studies.progressed.connect(self._show_progress)
        studies.started.connect(self._started)
        studies.ended.connect(self._ended)
        studies.document.replaced.connect(self._turn_page)
        self._show_progress()
        self._turn_page()

    def _chosen(self) -> None:
        self.studies.choose(self.chooser.currentData())

    def _offer_kinds(self) -> None:
        menu = self.add_button.menu()
        menu.setToolTipsVisible(True)
        for kind, record in STUDY_KINDS.items():
            menu.addAction(menu_text(record.title), partial(self._add, kind)).setToolTip(tip(record.summary))

    def _add(self, kind: str) -> None:
        self.studies.add(kind)
        self.pages.setCurrentIndex(0)

    def _rename(self) -> None:
        self.pages.setCurrentIndex(0)
        entry = self.settings.form.row("id").editor
        entry.setFocus()
        if isinstance(entry, QLineEdit):
            entry.selectAll()

    def _show_study(self) -> None:
        studies, study = self.studies, self.studies.study
        self.chooser.offer(
            {name: name for name in studies.document.project.studies.ids}, study.id if study else None
        )
        for control in (self.chooser, self.rename_button, self.duplicate_button, self.delete_button):
            control.setEnabled(study is not None)
        kind = type(study) if study else next(iter(STUDY_KINDS.values()))
        if studies.running:
            self.summary.setText(f"Paused. {studies.status}" if studies.paused else studies.status)
            self.summary.setMinimumHeight(self.summary.height())  # so that what is below stays in place
        else:
            self.summary.setMinimumHeight(0)
            self.summary.setText(kind.summary)

    def _show_progress(self) -> None:
        studies = self.studies
        had_focus = self.run_button.hasFocus() or self.stop_button.hasFocus() or self.pause_button.hasFocus()
        swapped = self.run_button.isHidden() != studies.running
        self.run_button.setVisible(not studies.running)
        self._running.setVisible(studies.running)
        if swapped and had_focus:
            (self.pause_button if studies.running else self.run_button).setFocus()
        self.bar.setValue(round(studies.progress * _STEPS))
        self.notes.show_notes(studies.notes)
        self._show_study()

    def _started(self) -> None:
        self.pages.setCurrentWidget(self.results)

    def _ended(self) -> None:
        if self.studies.front is None:
            self.pages.setCurrentIndex(0)

    def _turn_page(self) -> None:
        self.pages.setCurrentIndex(1 if self.studies.document.runs else 0)
