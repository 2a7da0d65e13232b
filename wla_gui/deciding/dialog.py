"""The Compare dialog: the pinned solutions of all runs, side by side on today's river."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QPushButton, QSizePolicy, QStackedWidget, QWidget

from wla_gui.deciding.pin_list import PinList
from wla_gui.deciding.views import Columns, Named, draw_profiles, list_figures, list_outfalls, outfall_figures
from wla_gui.forms.keys import OwnKeys
from wla_gui.forms.widgets import Chooser, Text, tip
from wla_gui.inputs.dialog import InputDialog, button
from wla_gui.plots.profile_plot import ProfilePlot
from wla_gui.results.background import Background
from wla_gui.results.parts import Note, Notes, column, heading, line, why_no_results
from wla_gui.seasonal.words import NO_APPLY
from wla_gui.studies.measures import unpriced_remarks
from wla_gui.studies.operations import adopt
from wla_model.analysis.choice import CURRENT, varies
from wla_model.analysis.pins import Pin
from wla_model.analysis.side_by_side import Compared, side_by_side
from wla_model.project.model import Project
from wla_model.project.permits import Margins
from wla_model.project.wording import listed
from wla_model.quality.river import River

if TYPE_CHECKING:
    from wla_gui.shell.main_window import MainWindow

_ABOUT = (
    "Every pin is simulated on today's river and judged by the same settings, so its figures may differ from "
    "those in its run."
)
_EMPTY = (
    "Nothing is pinned yet.\n\nRun a study and pick a solution on the front, or drag a removal on the Study "
    "panel's Results page.\nThen press the pin beside Apply. Solutions of any runs can be pinned, and are set "
    "here beside the current treatment."
)


def _compare(project: Project, pins: Sequence[Pin]) -> Iterator[list[tuple[str, Compared]]]:
    names, found = [CURRENT, *(pin.name for pin in pins)], []
    for pair in zip(
        names, side_by_side(River(project), [None, *(pin.solution for pin in pins)]), strict=True
    ):
        found.append(pair)
        yield found


class CompareDialog(InputDialog):
    """The buttons act on the pin that is selected in the list."""

    size_wanted = QSize(1220, 680)

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window.document, window, "Compare", _ABOUT)
        document, self._studies, self._live = window.document, window.studies, window.live
        self.work: Background[list[tuple[str, Compared]]] = Background(self, restart=True)
        self.list, self.notes = PinList(self._studies), Notes(document, most_lines=3)
        self.figures, self.outfalls = (
            Columns(document, "Comparison"),
            Columns(document, "Comparison by outfall"),
        )
        self.plot = ProfilePlot(document)
        self.view, self.variable = self._chooser("Figure of each outfall"), self._chooser("Result")
        self.show_button = self._button(
            "Show", "eye-outline", self._studies.pinning.show, "On the map and the front."
        )
        self.apply_button = self._button("Apply", "check", self._apply, "")
        self.rename_button = button(
            "Rename", "pencil-outline", self.list.rename, "Give it another name (F2)."
        )
        self.unpin_button = self._button(
            "Unpin", "pin-off-outline", self._studies.pinning.remove, "Its run stays (Del)."
        )
        keys = OwnKeys(self.list)
        keys.add("Rename", "pencil-outline", "F2", self.list.rename)
        keys.add("Unpin", "pin-off-outline", "Del", self.unpin_button.click)
        self._pages = QStackedWidget()
        self._pages.addWidget(self._empty_page())
        self._pages.addWidget(self._full_page())
        self.body.addWidget(self._pages)
        self.list.refused.connect(self.report)
        self.list.currentItemChanged.connect(self._enable)
        document.runs_changed.connect(self.message.clear)
        self.follow(document.runs_changed, document.route_changed, self.work.ready, self._live.changed)
        for signal in (self._studies.front_changed, self._studies.pick_changed, self._studies.ended):
            signal.connect(self._follow_studies)
        self._drawn: tuple[object, ...] = ()

    def _chooser(self, name: str) -> Chooser:
        chooser = Chooser()
        chooser.setAccessibleName(name)
        chooser.setMinimumContentsLength(18)
        self.follow(chooser.activated)
        return chooser

    def _button(self, text: str, glyph: str, act: Callable[[Pin], object], help_text: str) -> QPushButton:
        return button(text, glyph, lambda: self.list.pin and act(self.list.pin), help_text)

    def _empty_page(self) -> QWidget:
        page, self.empty = QWidget(), Text(_EMPTY)
        self.empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.pin_button = button(
            "Pin the solution on show", "pin-outline", self._studies.pinning.action.trigger
        )
        layout = column(page, self.empty, self.pin_button)
        layout.setSpacing(16)
        layout.setAlignment(self.pin_button, Qt.AlignmentFlag.AlignHCenter)
        layout.insertStretch(0)
        layout.addStretch()
        return page

    def _full_page(self) -> QWidget:
        page, grid = QWidget(), QGridLayout()
        buttons = (self.show_button, self.apply_button, self.rename_button, self.unpin_button)
        parts: list[tuple[QHBoxLayout, QWidget]] = [
            (line(heading("Pins"), *buttons), self.list),
            (line(heading("Profile"), self.variable, *self.plot.buttons()), self.plot),
            (line(heading("Figures"), *self.figures.buttons()), self.figures),
            (line(heading("Outfalls"), self.view, *self.outfalls.buttons()), self.outfalls),
        ]
        for number, (top, view) in enumerate(parts):
            grid.addLayout(top, 2 * (number % 2), number // 2)
            grid.addWidget(view, 2 * (number % 2) + 1, number // 2)
            view.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        grid.setRowStretch(1, 2)
        grid.setRowStretch(3, 3)
        grid.setColumnStretch(0, 9)
        grid.setColumnStretch(1, 11)
        grid.setHorizontalSpacing(12)
        column(page, grid, self.notes, margin=0)
        return page

    def _apply(self, pin: Pin) -> None:
        self.note(adopt(self.document, pin.solution))

    def _follow_studies(self) -> None:
        if self.isVisible():
            self.list.refresh()
            self._enable()
            self.notes.show_notes(self._remarks())
        else:
            self.updater.request()

    def _enable(self) -> None:
        pin = self.list.pin
        seasonal = pin is not None and pin.solution.schedule is not None
        self.show_button.setEnabled(not self._studies.running)
        self.apply_button.setEnabled(not seasonal)
        self.apply_button.setToolTip(tip(NO_APPLY if seasonal else "Make it the current treatment."))
        self.pin_button.setVisible(self._studies.pinning.action.isEnabled())

    def _remarks(self) -> Iterator[Note]:
        pins, outfalls = self.list.pins, self.document.project.outfalls
        for kind, text, applies in (
            ("warning", "Found before the river changed", lambda pin: self._studies.is_stale(pin.run)),
            (
                "warning",
                "Names outfalls that are gone",
                lambda pin: any(
                    name not in outfalls for name in (*pin.solution.removal, *pin.solution.effluent)
                ),
            ),
            ("muted", "Shown without its study's margins", lambda pin: pin.run.study.margins != Margins()),
            ("muted", "Shown by its expected effluents", lambda pin: varies(pin.solution)),
            ("muted", "Shown by its mean removal, at its run's cost", lambda pin: pin.solution.schedule),
        ):
            if names := [pin.name for pin in pins if applies(pin)]:
                yield Note(kind, f"{text}: {listed(names)}.")
        for name, one in self.work.result or ():
            yield from unpriced_remarks(self.document, one.solution, f"The cost of '{name}'")

    def refresh(self) -> None:
        """The last comparison stays until the next is ready."""
        self._follow_studies()
        self._pages.setCurrentIndex(int(bool(self.list.pins)))
        outcome, work = self._live.outcome, self.work
        if not self.list.pins or outcome.river is None:
            work.drop()
        else:
            solutions = [pin.solution for pin in self.list.pins]
            work.want(
                (outcome.project, *solutions), lambda: partial(_compare, outcome.project, self.list.pins)
            )
        if work.result:
            self._draw(work.result)
        else:
            waiting = why_no_results(self._live, "the pins") if outcome.river is None else "Simulating…"
            for view in (self.figures, self.outfalls, self.plot):
                view.say(work.refusal or waiting)

    def _draw(self, named: Named) -> None:
        document, today = self.document, named[0][1].simulation
        project, route = today.project, document.route(today.project)
        state = (named, route, self.view.currentData(), self.variable.currentData(), document.system)
        if self.plot.series and self._drawn[0] is named and self._drawn[1:] == state[1:]:
            return
        self._drawn = state
        list_figures(self.figures, named)
        figures = outfall_figures(document, named)
        keys = [key for key in (*project.constituents(), "wqi") if key in today.values]
        for chooser, choices, usual in (
            (self.view, {name: name for name in figures}, ""),
            (self.variable, {key: project.variable(key).label for key in keys}, "do"),
        ):
            wanted = (chooser.currentData(), usual, *choices)
            chooser.offer(choices, next((key for key in wanted if key in choices), None))
        list_outfalls(self.outfalls, named, self.view.currentText(), figures.get(self.view.currentData(), ()))
        draw_profiles(self.plot, named, self.variable.currentData())
