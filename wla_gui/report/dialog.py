"""Writes the report on the allocation that the window shows."""

import os
import re
from collections.abc import Iterator
from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QByteArray, QSize, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QCheckBox, QFormLayout, QGridLayout, QLineEdit

from wla_gui.forms.widgets import Chooser, Text, tip
from wla_gui.inputs.dialog import InputDialog, button
from wla_gui.results.parts import line
from wla_gui.results.run_row import RunRow
from wla_gui.shell.dialogs import ask, choose_to_write, plain_tip
from wla_gui.studies.on_show import NOT_FEASIBLE, OnShow
from wla_gui.wording import worded
from wla_gui.worker import Worker
from wla_model.files.imported import Step
from wla_model.files.report.facts import Subject
from wla_model.files.report.settings import (
    FORMATS,
    MOST_LETTERS,
    PAPERS,
    SECTIONS,
    Settings,
    check_target,
    usual_paper,
    usual_title,
)
from wla_model.project.problems import InputError

if TYPE_CHECKING:
    from wla_gui.shell.main_window import MainWindow

_ABOUT = (
    "A report on one allocation, in the window's units. It starts with a summary, and ends "
    "with the record that makes the result repeatable."
)


def _write(subject: Subject, path: Path, settings: Settings) -> Iterator[Step[Any]]:
    from wla_model.files.report.writing import (
        report_steps,  # here, so that the window never waits for matplotlib
    )

    return report_steps(subject, path, settings)


class ReportDialog(InputDialog):
    """Everything is preset, so that one click writes the report. It never replaces a file unasked."""

    size_wanted = QSize(720, 430)

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window.document, window, "Report", _ABOUT)
        self._studies, self._preferences = window.studies, window.preferences
        self._worker = Worker(self, "The report")
        self._chosen: Path | None = None  # by the user, in place of a free name beside the project
        self._may_replace: Path | None = None  # the file dialog has asked about this one
        self.written: Path | None = None
        self.subject, self.place = OnShow(window.studies), Text(elide=True)
        self.title, self.author = QLineEdit(maxLength=MOST_LETTERS), QLineEdit(maxLength=MOST_LETTERS)
        self.author.setText(bytes(self._preferences.state("report/author").data()).decode(errors="replace"))
        self.author.setPlaceholderText("Your name or your office, if you like")
        self.format, self.paper = Chooser(), Chooser()
        self.format.offer(FORMATS, self._preferences.choice("report/format", tuple(FORMATS)))
        self.paper.offer(
            PAPERS, self._preferences.choice("report/paper", (usual_paper(self.document.system), *PAPERS))
        )
        self.sections = {key: QCheckBox(label) for key, label in SECTIONS.items()}
        self.place_button = button("C&hange…", "folder-open-outline", self._choose_place)
        write = button("&Write report", "file-document-outline", self._start)
        self.run = RunRow(self._worker, write, self._worker.stop, "Nothing is written.")
        self.open_button = button("&Open", "open-in-new", lambda: self._open(self.written))
        self.folder_button = button(
            "Show &folder", "", lambda: self._open(self.written and self.written.parent)
        )
        self._lay_out()
        studies, document = self._studies, self.document
        self.follow(studies.pick_changed, studies.front_changed, studies.started, studies.ended)
        self.follow(document.runs_changed, self.format.activated)
        for signal in (self.finished, document.replaced):
            signal.connect(self._worker.stop)
        self.run.start.setDefault(True)
        self.run.start.setFocus()

    def _lay_out(self) -> None:
        form, boxes = QFormLayout(), QGridLayout()
        for number, box in enumerate(self.sections.values()):
            box.setChecked(True)
            boxes.addWidget(box, number % 4, number // 4)
        form.setVerticalSpacing(8)
        form.addRow("Allocation", self.subject)
        for label, entry in (
            ("&Title", self.title),
            ("&Author", self.author),
            ("Fo&rmat", self.format),
            ("&Paper", self.paper),
        ):
            form.addRow(label, entry)
        form.addRow("Sections", boxes)
        form.addRow("Save as", line(self.place, self.place_button))
        self.body.addSpacing(6)
        self.body.addLayout(form)
        self.body.addStretch()
        self.undo_button.hide()
        self.redo_button.hide()
        self.add_actions(self.open_button, self.folder_button, self.run)

    def _subject(self) -> Subject:
        studies, document = self._studies, self.document
        remarks = [NOT_FEASIBLE] * studies.shows_closest
        return Subject(
            document.project,
            studies.choice,
            document.runs,
            remarks,
            studies.shown_study,
            studies.trying.shown,
        )

    def _lacking(self, subject: Subject) -> dict[str, str]:
        """The sections that would be empty, and why."""
        project, (_, solution, run) = subject.project, subject.choice
        needs = {
            "calibration": (project.observations, "The project has no observations."),
            "front": (run and (*run.solutions, *run.references)[1:], "There are no other solutions."),
            "allocation": (solution, "No solution is picked."),
            "pins": (any(one.pins for one in subject.runs), "No solution is pinned."),
            "uncertainty": (project.uncertainty.inputs, "No input has a distribution yet."),
        }
        return {key: why for key, (needed, why) in needs.items() if not needed}

    def target(self) -> Path:
        """The file that the next report goes to."""
        suffix, document = f".{self.format.currentData()}", self.document
        if self._chosen:
            return self._chosen.with_suffix(suffix)
        folder = document.path.parent if document.path else self._preferences.folder()
        name = document.path.stem if document.path else re.sub(r"[^\w-]+", " ", document.project.name)
        stem = f"{name[:80].strip() or 'River'} report"
        names = (folder / f"{stem}{f' {number}' * (number > 1)}{suffix}" for number in count(1))
        return next(path for path in names if not os.path.lexists(path))

    def refresh(self) -> None:
        subject, busy, target = self._subject(), self._worker.running, self.target()
        self.subject.refresh()
        lacking = self._lacking(subject)
        for key, box in self.sections.items():
            if box.isEnabled() == (key in lacking):
                box.setChecked(key not in lacking)
            box.setEnabled(key not in lacking)
            box.setToolTip(tip(lacking.get(key, "")))
        self.title.setPlaceholderText(usual_title(subject.project.name))
        self.place.setText(f"{target.name}   in {target.parent}")
        self.place.setToolTip(plain_tip(str(target)))
        self.run.start.setEnabled(not self._studies.running)
        for widget in (self.open_button, self.folder_button):
            widget.setVisible(self.written is not None and not busy)

    def _choose_place(self) -> None:
        now, first = self.target(), self.format.currentData()
        if path := choose_to_write(self, "Report", now.parent, now.stem, {first: FORMATS[first]} | FORMATS):
            try:
                self.format.offer(FORMATS, check_target(path))
            except InputError as refusal:
                self.report(str(refusal))
                return
            self._chosen = self._may_replace = path
            self.note("")
            self.refresh()

    def _start(self) -> None:
        path, author = self.target(), self.author.text()
        asks = os.path.lexists(path) and path != self._may_replace
        if asks and not ask(self, f"'{path.name}' exists. Replace it?", {"yes": "Replace"}, risky="yes"):
            return
        sections = tuple(key for key, box in self.sections.items() if box.isChecked())
        settings = Settings(
            self.title.text(), author, sections, self.paper.currentData(), self.document.system
        )
        self._preferences.put("report/author", QByteArray(author.encode(errors="replace")))
        self._preferences.put("report/format", self.format.currentData())
        self._preferences.put("report/paper", settings.paper)
        source = partial(_write, self._subject(), path, settings)
        self._worker.start(source, partial(self._finished, path), self._refused, self._progressed)
        self._progressed(Step(0.0, "Preparing"))
        self.refresh()

    def _progressed(self, step: Step[Any]) -> None:
        self.run.bar.show_share(step.progress)
        self.note(f"{step.message}…")

    def _finished(self, path: Path, step: Step[Any]) -> None:
        if step.result is not None:
            self.written, self._may_replace = path, None
        self.refresh()
        self.note("Stopped. Nothing was written." if step.result is None else f"Wrote '{path.name}'.")
        (self.run.start if step.result is None else self.open_button).setFocus()

    def _refused(self, failure: InputError) -> None:
        self.refresh()
        first, *more = worded(self.document, str(failure)).splitlines()
        self.report(f"Nothing was written. {first}" + " The Problems panel lists more." * bool(more))

    def _open(self, path: Path | None) -> None:
        if path and not QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
            self.report(f"No program could open '{path}'.")
