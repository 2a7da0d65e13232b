"""The permit limits and the sum of the loads, for the allocation on show."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QHBoxLayout, QTabBar, QWidget

from wla_gui.forms.record_form import RecordForm
from wla_gui.forms.widgets import Text
from wla_gui.inputs.dialog import InputDialog, button
from wla_gui.results.background import Background
from wla_gui.results.figures import FigureTable, Row
from wla_gui.results.parts import Note, Notes, column, heading, menu_text, scrolling
from wla_gui.results.run_row import RunRow
from wla_gui.studies.on_show import OnShow
from wla_model.allocation.solution import Solution
from wla_model.analysis.permit import PermitTable, factors, permit_table
from wla_model.analysis.permit_rows import limit_sheets, load_sheet
from wla_model.project.model import Project
from wla_model.project.problems import Ref
from wla_model.project.studies import Study

if TYPE_CHECKING:
    from wla_gui.shell.main_window import MainWindow

_ABOUT = (
    "Each outfall's limits, by the EPA's statistical method. An outfall's own variation and sampling are in the "
    "Inspector, under Permit."
)


def _work(
    project: Project, solution: Solution | None, study: Study | None
) -> Iterator[tuple[Project, PermitTable]]:
    yield project, permit_table(project, solution, study)


class PermitDialog(InputDialog):
    """The settings stand on the left, and a table for each constituent on the right."""

    size_wanted = QSize(1240, 640)

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window.document, window, "Permit", _ABOUT)
        document, self._studies = window.document, window.studies
        self.form, self.margins = RecordForm(document), RecordForm(document)
        self.form.show_records([None], ("permit",))
        self.factors, self.study_name, self.subject = Text(colour="muted"), heading(), OnShow(window.studies)
        self.run_button = button("", "play", self._run, "The margins take effect in a new run.")
        self.run = RunRow(self._studies.worker, self.run_button, self._studies.stop, "Keep the front so far.")
        self.tabs, self.notes = QTabBar(expanding=False, drawBase=False), Notes(document, 6)
        self.limits, self.loads = (
            FigureTable(document, "Permit limits"),
            FigureTable(document, "Sum of the loads"),
        )
        self._lay_out()
        self._work: Background[tuple[Project, PermitTable]] = Background(self, restart=False)
        studies = self._studies
        self.follow(studies.pick_changed, studies.study_changed, studies.front_changed, studies.ended)
        self.follow(self._work.ready, self.tabs.currentChanged)
        studies.progressed.connect(self._show_progress)

    def _show_progress(self) -> None:
        self.run.bar.show_share(self._studies.progress)

    def _lay_out(self) -> None:
        left, right, both = QWidget(), QWidget(), QHBoxLayout()
        parts = heading("From allocation to limits"), self.form, self.factors
        settings = column(left, *parts, self.study_name, self.margins, margin=0)
        settings.insertSpacing(len(parts), 14)
        settings.addStretch(1)
        column(right, self.subject, self.notes, self.tabs, self.limits, self.loads, margin=0)
        side = scrolling(left)
        side.setFixedWidth(340)
        both.setSpacing(14)
        both.addWidget(side)
        both.addWidget(right, 1)
        self.body.addLayout(both)
        self.add_actions(self.run)

    def _study(self) -> Study | None:
        """The project's study of the run on show, or else the chosen one."""
        front = self._studies.front
        return self.document.project.studies.get(front.study.id if front else "") or self._studies.study

    def _run(self) -> None:
        if study := self._study():
            self._studies.choose(study.id)
            self._studies.run()

    def refresh(self) -> None:
        studies, project, study = self._studies, self.document.project, self._study()
        solution, source = studies.solution, studies.shown_study
        self._work.want((project, solution, source), lambda: partial(_work, project, solution, source))
        scale = factors(project.permit.basis, project.permit.cv, project.permit.samples)
        average, daily, monthly = (self.document.number(value, "number", 4) for value in scale)
        self.factors.setText(
            f"The long-term average is {average} times what is allowed. The daily maximum is {daily} times that "
            f"average, and the monthly average {monthly} times."
        )
        self.margins.show_records([study.ref] if study else [], ("margins",))
        self.study_name.setText(f"Held back by the study '{study.id}'" if study else "")
        self.run.setVisible(study is not None)
        self.run_button.setText("&Run the study" + " again" * bool(studies.front))
        self.subject.refresh()
        notes = []
        if study and study.margins != (source.margins if source else project.held_back):
            notes.append(
                Note(
                    "warning",
                    "These limits do not have the study's margins yet. Run it, and pick a solution.",
                )
            )
        self._show_tables(notes)

    def _show_tables(self, notes: list[Note]) -> None:
        if self._work.result is None:
            self.limits.say(self._work.refusal or "Working out the limits…")
            for widget in (self.tabs, self.loads, self.notes):
                widget.hide()
            return
        project, table = self._work.result
        notes += [Note("warning", text) for text in table.warnings]
        used = ", even once the margin and the reserve are used" * (table.margins != project.held_back)
        notes = notes or [Note("good", f"At the allowed concentrations, the river misses no standard{used}.")]
        self.notes.show_notes([*notes, *(Note("muted", text) for text in table.notes)])
        self.notes.show()
        sheets = limit_sheets(project, table, self.document.system)
        self._offer([menu_text(project.variable(key).label) for key in sheets])
        if sheets:
            sheet = list(sheets.values())[self.tabs.currentIndex()]
            self.limits.show_rows(
                sheet.titles, [Row(row, Ref("outfalls", str(row[0]))) for row in sheet.rows]
            )
        else:
            self.limits.say("No outfall discharges anything that has a standard or a treatment.")
        sums = load_sheet(project, table, self.document.system)
        self.loads.show_rows(sums.titles, [Row(row) for row in sums.rows])
        self.loads.setVisible(bool(sums.rows))
        rows = min(len(sums.rows), 5) * self.loads.verticalHeader().defaultSectionSize()
        self.loads.setFixedHeight(self.loads.horizontalHeader().sizeHint().height() + rows + 6)

    def _offer(self, labels: list[str]) -> None:
        tabs = self.tabs
        tabs.setVisible(bool(labels))
        if labels != [tabs.tabText(number) for number in range(tabs.count())]:
            tabs.blockSignals(True)
            while tabs.count():
                tabs.removeTab(0)
            for label in labels:
                tabs.addTab(label)
            tabs.blockSignals(False)
