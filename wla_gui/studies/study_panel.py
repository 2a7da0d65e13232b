"""Choose a study, set it up, run it, and go through its results."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QLineEdit, QMenu, QPushButton, QSizePolicy, QTabWidget, QWidget

from wla_gui.forms.widgets import Chooser, Text, tip, tool_button
from wla_gui.results.parts import (
    MenuButton,
    Notes,
    action_button,
    column,
    line,
    menu_text,
    scrolling,
)
from wla_gui.results.run_row import ProgressBar
from wla_gui.studies.controller import StudyController
from wla_gui.studies.results import Results
from wla_gui.studies.settings import Settings
from wla_gui.studies.trade_offs import TradeOffs, has_trade_offs
from wla_gui.theme import icon, theme
from wla_model.project.studies import STUDY_KINDS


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


class StudyPanel(QWidget):
    """While a study runs, its progress, Pause and Stop take the place of the Run button."""

    def __init__(self, studies: StudyController) -> None:
        super().__init__()
        self.studies = studies
        self.chooser = Chooser()
        self.chooser.setAccessibleName("Study")
        self.chooser.setPlaceholderText("No study yet")
        self.chooser.activated.connect(self._chosen)
        self.add_button = MenuButton("plus", "Add a study", lambda: self.offer_kinds(self.add_button.menu()))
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
        self.bar = ProgressBar()
        self.bar.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.pause_button = action_button(studies.pause_action, labelled=True)
        self.stop_button = action_button(studies.stop_action, labelled=True)
        self._running = QWidget()
        column(self._running, line(self.bar, self.pause_button, self.stop_button), margin=0)
        self._running.setFixedHeight(self.run_button.sizeHint().height())
        self.notes = Notes(studies.document, most_lines=16)
        self.settings, self.results = Settings(studies), Results(studies)
        self.pages = QTabWidget(documentMode=True)
        self.pages.addTab(scrolling(self.settings), "Settings")
        self.pages.addTab(scrolling(self.results), "Results")
        self.trade_offs = TradeOffs(studies)
        self.pages.addTab(scrolling(self.trade_offs), "Trade-offs")
        layout = column(
            self, top, self.summary, self.run_button, self._running, self.notes, self.pages, margin=6
        )
        layout.setStretchFactor(self.pages, 1)
        layout.setSpacing(6)
        studies.study_changed.connect(self._show_study)
        studies.progressed.connect(self._show_progress)
        studies.front_changed.connect(self._offer_trade_offs)
        studies.started.connect(self._started)
        studies.ended.connect(self._ended)
        studies.document.replaced.connect(self._turn_page)
        self._show_progress()
        self._offer_trade_offs()
        self._turn_page()

    def _chosen(self) -> None:
        self.studies.choose(self.chooser.currentData())

    def offer_kinds(self, menu: QMenu, show: Callable[[], object] = lambda: None) -> None:
        """Fill a menu with the kinds of study to add. `show` brings this panel into sight."""
        menu.setToolTipsVisible(True)
        for kind, record in STUDY_KINDS.items():
            action = menu.addAction(menu_text(record.title), partial(self._add, kind, show))
            action.setToolTip(tip(record.summary))

    def _add(self, kind: str, show: Callable[[], object]) -> None:
        show()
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
            other = f"Running '{studies.running_name}'. " * (not study or study.id != studies.running_name)
            self.summary.setText(other + "Paused. " * studies.paused + studies.status)
            self.summary.setMinimumHeight(self.summary.height())  # so that what is below stays in place
        else:
            self.summary.setMinimumHeight(0)
            self.summary.setText(f"{kind.title}. {kind.summary}")

    def _show_progress(self) -> None:
        studies = self.studies
        had_focus = self.run_button.hasFocus() or self.stop_button.hasFocus() or self.pause_button.hasFocus()
        swapped = self.run_button.isHidden() != studies.running
        self.run_button.setVisible(not studies.running)
        self._running.setVisible(studies.running)
        if swapped and had_focus:
            (self.pause_button if studies.running else self.run_button).setFocus()
        self.bar.show_share(studies.progress)
        self.notes.show_notes(studies.notes)
        self._show_study()

    def _offer_trade_offs(self) -> None:
        if (applies := has_trade_offs(self.studies.front)) != self.pages.isTabVisible(2):
            self.pages.setTabVisible(2, applies)

    def _started(self) -> None:
        self.pages.setCurrentIndex(1)

    def _ended(self) -> None:
        if self.studies.front is None:
            self.pages.setCurrentIndex(0)

    def _turn_page(self) -> None:
        self.pages.setCurrentIndex(1 if self.studies.document.runs else 0)
