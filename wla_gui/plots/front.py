"""The Front panel: the run on show in a choice of views, with other runs to compare it with."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QActionGroup, QHideEvent
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QToolButton, QVBoxLayout, QWidget

from wla_gui.forms.widgets import Chooser, Text, WhenShown, chain_tabs, tip, tool_button
from wla_gui.plots.base import Plot
from wla_gui.plots.fronts.beside import BesidePlot, verdict
from wla_gui.plots.fronts.choices import (
    ALL,
    BARS,
    CONVERGENCE,
    MONEY_LEFT,
    PARALLEL,
    SCATTER,
    figure_choices,
    view_choices,
)
from wla_gui.plots.fronts.choosing import Choosing
from wla_gui.plots.fronts.convergence import ConvergencePlot
from wla_gui.plots.fronts.enlarge import Enlarger
from wla_gui.plots.fronts.money import Comparison, MoneyPlot, rivals
from wla_gui.plots.fronts.parallel import ParallelPlot
from wla_gui.plots.fronts.scatter import FrontPlot
from wla_gui.plots.fronts.shades import colour_choices, shades_of
from wla_gui.plots.fronts.shown import Brush, Shown, figure_of, has_one_solution
from wla_gui.results.parts import MenuButton, action_button, column, line, menu_text
from wla_gui.studies.controller import StudyController
from wla_gui.studies.solutions import NUMBER, Front, run_name, same_solutions
from wla_model.project.methods import METHODS

_HINTS = {
    PARALLEL: "Drag along an axis to brush it.",
    CONVERGENCE: "Higher is better. Click a line to show its run.",
    MONEY_LEFT: "The extra cost at each exact point.",
}


class FrontPanel(QWidget):
    """What the user chooses is remembered for each kind of study."""

    def __init__(self, studies: StudyController) -> None:
        super().__init__()
        self.studies, self.brush, self.enlarger = studies, Brush(self), Enlarger(self)
        self.plot, self.parallel = FrontPlot(studies, self.brush), ParallelPlot(studies, self.brush)
        self.convergence, self.money, self.bars = (
            ConvergencePlot(studies),
            MoneyPlot(studies),
            BesidePlot(studies),
        )
        self._plots: dict[str, Plot] = {
            SCATTER: self.plot,
            PARALLEL: self.parallel,
            BARS: self.bars,
            MONEY_LEFT: self.money,
            CONVERGENCE: self.convergence,
        }
        self._chosen: dict[str, dict[str, str]] = {}  # by kind of study, and then by role
        self._shown: Shown | None = None
        self._views: list[str] = []  # that are in sight
        self.choosing = Choosing(self, studies.document, self.brush)
        self._build()
        self._arrange([SCATTER])
        self._update = WhenShown(
            self,
            self._refresh,
            studies.front_changed,
            studies.started,
            studies.ended,
            studies.document.units_changed,
            self.brush.changed,
            self.enlarger.changed,
        )
        studies.pick_changed.connect(self._follow_trial)
        studies.document.replaced.connect(self.brush.clear)

    def _build(self) -> None:
        self.view, self.up, self.across = Chooser(), Chooser(), Chooser()
        self._against, self._hint = QLabel("against"), Text(colour="muted", elide=True)
        top = line(self.view, self.up, self._against, self.across, self._hint)
        for chooser, role, name in (
            (self.view, "view", "View"),
            (self.up, "up", "Vertical axis"),
            (self.across, "across", "Horizontal axis"),
        ):
            chooser.setAccessibleName(name)
            chooser.setPlaceholderText(name)
            chooser.setMinimumWidth(76)
            chooser.activated.connect(partial(self._take_choice, role, chooser))
            top.setStretchFactor(chooser, {"view": 0, "up": 3}.get(role, 2))
        self.enlarge = action_button(self.enlarger.action)
        self.colour = MenuButton("palette-outline", "Colour the solutions by a figure", self._offer_colours)
        self.compare = MenuButton("layers-outline", "Lay other runs over this one", self._offer_runs)
        self._buttons = {key: plot.buttons() for key, plot in self._plots.items()}
        self._buttons[PARALLEL].pop(0).deleteLater()  # it has no zoom to reset
        self.clear = tool_button("filter-remove-outline", "Take the limits off (Shift+Del)", self.brush.clear)
        self.choose = tool_button(
            "tune-variant", "Filter by budget or performance, and weigh", self.choosing.open_beside
        )
        self.choose.setText("Filter")
        self.choose.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        top.addWidget(self.choose)
        top.addWidget(self.enlarge)
        tools = [self.colour, self.compare, *(button for pair in self._buttons.values() for button in pair)]
        tools.append(self.clear)
        side, self._grid, middle = QVBoxLayout(), QGridLayout(), QHBoxLayout()
        for layout in (side, self._grid, middle):
            layout.setSpacing(4)
        for tool in tools:
            side.addWidget(tool)
        side.addStretch()
        middle.addLayout(self._grid, 1)
        middle.addLayout(side)
        self.caption, self.offer = Text(), QToolButton()
        self.offer.clicked.connect(self._take_offer)
        column(self, top, middle, line(self.caption, self.offer)).setStretch(1, 1)
        for plot in self._plots.values():
            plot.setParent(self)
        chain_tabs(
            [
                self.view,
                self.up,
                self.across,
                self.choose,
                self.enlarge,
                *self._plots.values(),
                *tools,
                self.offer,
            ]
        )

    def _arrange(self, views: list[str]) -> None:
        """Show some views: the first on the left, and the others one above another on its right."""
        if views == self._views:
            return
        had_focus = any(self._plots[key].hasFocus() for key in self._views if key not in views)
        self._views = views
        for plot in self._plots.values():
            self._grid.removeWidget(plot)
        first, *others = (self._plots[key] for key in views)
        self._grid.addWidget(first, 0, 0, max(len(others), 1), 1)
        for row, plot in enumerate(others):
            self._grid.addWidget(plot, row, 1)
        self._grid.setColumnStretch(0, 5)
        self._grid.setColumnStretch(1, 4 if others else 0)
        for row in range(len(self._plots)):
            self._grid.setRowStretch(row, int(row < max(len(others), 1)))
        for key, plot in self._plots.items():
            plot.setVisible(key in views)
            for button in self._buttons[key]:
                button.setVisible(plot is first)
        self.setFocusProxy(first)
        if had_focus:
            first.setFocus()

    def _take_choice(self, role: str, chooser: Chooser, _row: int) -> None:
        self._choose(role, chooser.currentData())

    def _choose(self, role: str, key: str) -> None:
        if front := self.studies.front:
            self._chosen.setdefault(front.study.kind, {})[self._role(role)] = key
            self._refresh()

    def _role(self, role: str) -> str:
        """The large window has its own choice of view."""
        return "large view" if role == "view" and self.enlarger.enlarged else role

    def _offer_colours(self) -> None:
        if shown := self._shown:
            menu = self.colour.menu()
            group = QActionGroup(menu)
            menu.aboutToHide.connect(group.deleteLater)
            current = figure_choices(shown, self._chosen.get(shown.front.study.kind, {}))["colour"]
            for key, label in colour_choices(shown).items():
                action = group.addAction(menu.addAction(label))
                action.setCheckable(True)
                action.setChecked(key == current)
                action.triggered.connect(partial(self._choose, "colour", key))

    def _offer_runs(self) -> None:
        studies, menu = self.studies, self.compare.menu()
        axes = {self.across.currentData(), self.up.currentData()}
        plotted = [member.run for member in self._shown.members] if self._shown else []
        for run in reversed(studies.document.runs):
            if all(run is not other for other in plotted):
                fits = axes <= Front.of_run(run).columns.keys()
                action = menu.addAction(menu_text(run_name(run)) + ("" if fits else " (lacks these axes)"))
                action.setCheckable(True)
                action.setChecked(studies.is_overlaid(run))
                action.setEnabled(fits or action.isChecked())
                action.toggled.connect(partial(studies.set_overlaid, run))
        if menu.isEmpty():
            menu.addAction("There is no other run to compare with").setEnabled(False)

    def _comparison(self, front: Front) -> Comparison | None:
        """With the rival that was laid over last."""
        candidates = set(map(id, rivals(self.studies)))
        runs = [one.run for one in self.studies.overlays if id(one.run) in candidates]
        return Comparison(front.run, runs[-1]) if front.run and runs and runs[-1] else None

    def _take_offer(self) -> None:
        if (front := self.studies.front) and (others := rivals(self.studies)):
            laid = [run for run in others if self.studies.is_overlaid(run)]
            for run in laid or others[:1]:
                self.studies.set_overlaid(run, not laid)
            if not laid:
                self._chosen.setdefault(front.study.kind, {}).update(across="cost", up="performance")
                self._refresh()

    def _follow_trial(self) -> None:
        """The bars include the trial. The other views paint it over their solutions."""
        if BARS in self._views:
            self._update.request()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self.choosing.hide()

    def _refresh(self) -> None:
        front, before = self.studies.front, self._shown
        if not front or (before and before.front.run is not None and not same_solutions(before.front, front)):
            for plot in self._plots.values():
                plot.zoomed = False
        for control in (self.view, self.up, self.across, self.colour, self.compare):
            control.setEnabled(bool(front))
        if not front:
            self._shown = None
            self._arrange([SCATTER])
            for plot in self._plots.values():
                plot.say(self._why_empty())
            self._show_controls()
            self._say("")
            return
        self._shown = shown = Shown(self.studies, front)
        if not self.brush.ranges.keys() <= set(shown.choosable):
            self.brush.ranges.clear()
        chosen, comparison = self._chosen.get(front.study.kind, {}), self._comparison(front)
        compared = comparison is not None and bool(comparison.excesses)
        views = view_choices(shown, compared=compared, roomy=self.enlarger.enlarged)
        view = next(key for key in (chosen.get(self._role("view"), ""), *views) if key in views)
        keys = figure_choices(shown, chosen)
        labels = {
            key: figure_of(key).label
            for key in shown.columns
            if key != NUMBER.key or not has_one_solution(front)
        }
        for chooser, choices, key in (
            (self.view, views, view),
            (self.across, labels, keys["across"]),
            (self.up, labels, keys["up"]),
        ):
            if not chooser.view().isVisible():
                chooser.offer(choices, key)
                chooser.setToolTip(tip(f"{chooser.accessibleName()}: {choices.get(key, '')}"))
        self.view.setMinimumContentsLength(5 if view == SCATTER else 9)  # the axes need the room
        self._arrange([key for key in views if key != ALL] if view == ALL else [view])
        self._show_controls()
        self._show_caption(shown, comparison)
        self._draw(shown, keys, comparison)

    def _draw(self, shown: Shown, keys: dict[str, str], comparison: Comparison | None) -> None:
        shades = shades_of(shown, keys["colour"])
        if SCATTER in self._views:
            self.plot.show_front(shown, (keys["across"], keys["up"]), shades, comparison)
        if PARALLEL in self._views:
            self.parallel.show_lines(shown, shades)
        if BARS in self._views:
            self.bars.show_bars(shown, keys["up"])
        if MONEY_LEFT in self._views and comparison:
            self.money.show_comparison(shown, comparison)
        if CONVERGENCE in self._views:
            self.convergence.show_history(shown.front)

    def _show_controls(self) -> None:
        first = self._views[0]
        for control in (self._against, self.across, self.compare):
            control.setVisible(first == SCATTER)
        self.choosing.follow(self._shown)
        self.choose.setVisible(bool(self._shown and self._shown.choosable))
        self.up.setVisible(first in (SCATTER, BARS))
        self.colour.setVisible(first in (SCATTER, PARALLEL))
        brushed = self.brush.in_words(self._shown) if self._shown else ""
        if self.clear.hasFocus() and not brushed:
            self.setFocus()
        self.clear.setVisible(bool(brushed))
        self._hint.setText(brushed if brushed and first == PARALLEL else _HINTS.get(first, ""))
        self._hint.setVisible(first in _HINTS)

    def _show_caption(self, shown: Shown, comparison: Comparison | None) -> None:
        if comparison:
            self._say(comparison.in_words(self.studies.document), "Hide")
        elif others := rivals(self.studies):
            other = others[0].study.method
            found = "an exact front" if other == "exact" else f"a run by {METHODS[other]}"
            self._say(f"This river has {found} too.", "Show the money left")
        elif not shown.front.feasible:
            self._say("No allocation does what the study asks. This one comes closest.")
        elif PARALLEL in self._views[1:]:
            self._say(f"{_HINTS[PARALLEL]} The solutions in the brush stay lit in the scatter.")
        else:
            self._say(verdict(shown) if has_one_solution(shown.front) else "")

    def _say(self, text: str, offer: str = "") -> None:
        if self.offer.hasFocus() and not offer:
            self.setFocus()
        self.caption.setText(text)
        self.caption.setVisible(bool(text))
        self.offer.setText(offer)
        self.offer.setVisible(bool(offer))

    def _why_empty(self) -> str:
        if self.studies.running:
            return "Searching for the first solutions…"
        if self.studies.notes:
            return "The run gave no front. The Study panel says why."
        return "Press Run (F5) to see the trade-off between cost and quality. Each point is one allocation."
