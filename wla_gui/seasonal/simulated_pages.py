"""The pages that need a simulation of their own: the map, and the regression policies."""

from PySide6.QtWidgets import QProgressBar, QToolButton

from wla_gui.forms.widgets import tip
from wla_gui.plots.base import Plot
from wla_gui.plots.route import Route, paths
from wla_gui.plots.seasonal.river_map import Field, RiverMap
from wla_gui.results.figures import FigureTable, Row
from wla_gui.results.parts import action_button, line
from wla_gui.seasonal.examining import Examining
from wla_gui.seasonal.page import Page, offer
from wla_gui.seasonal.words import source_names
from wla_gui.studies.allocation import NONE
from wla_gui.studies.solutions import Front, figures_of
from wla_model.allocation.solution import FIGURES, Solution
from wla_model.project.months import NAMES

_STEPS = 1000


class SimulatedPage(Page):
    """Until its result is there, it has the simulation's progress and a button to stop it or to start it."""

    def __init__(self, examining: Examining, *views: Plot | FigureTable) -> None:
        super().__init__(examining.studies, *views)
        self.examining = examining
        self.bar, self.button = QProgressBar(maximum=_STEPS), QToolButton()
        self.bar.setAccessibleName("Progress")
        self.button.clicked.connect(self._start_or_stop)
        self.rows.addLayout(progress := line(self.bar, self.button))
        progress.setStretch(0, 1)
        examining.changed.connect(self.changed)

    def _start_or_stop(self) -> None:
        (self.examining.stop if self.examining.running else self.examining.start)()

    def show_pick(self, front: Front, solution: Solution) -> None:
        examining = self.examining
        if examining.untried and not self.visibleRegion().isEmpty():  # not from behind another panel's tab
            examining.start()
        if self.show_result(solution):
            self._offer_progress(offered=False)
        else:
            super().say(examining.status)
            self._offer_progress(offered=not examining.obstacle)

    def show_result(self, solution: Solution) -> bool:
        """Draw what the simulation has given, and say whether it has come so far."""
        raise NotImplementedError

    def say(self, message: str) -> None:
        super().say(message)
        self._offer_progress(offered=False)

    def _offer_progress(self, *, offered: bool) -> None:
        found = self.examining.found
        if self.button.hasFocus() and not offered:
            self.setFocus()
        self.bar.setValue(round(found.progress * _STEPS) if found else 0)
        self.button.setText("Stop" if self.examining.running else "Simulate")
        for widget in (self.bar, self.button):
            widget.setVisible(offered)


class MapPage(SimulatedPage):
    """The judged constituent along a path of the river, day by day."""

    def __init__(self, examining: Examining) -> None:
        self.plot = RiverMap(examining.studies.document)
        super().__init__(examining, self.plot)
        self.path = self.add_chooser("Path", 14)
        self.tools += self.plot.buttons()
        self._drawn: tuple[Solution, Field] | None = None

    def show_result(self, solution: Solution) -> bool:
        found, project = self.examining.found, self.examining.project
        if found is None or found.values is None:
            self._drawn = None
            return False
        offered = paths(project)
        path = offered[offer(self.path, {name: name for name in offered})]
        if not (self._drawn and self._drawn[0] is solution and self._drawn[1].route.reaches == path):
            self._drawn = solution, Field(Route(project, path), found.key, *found.field(path))
        self.plot.show_field(self._drawn[1])
        self.lay_out(1)
        return True


class _Coefficients(FigureTable):
    PADDING = 8


class PolicyPage(SimulatedPage):
    """One source's rule for each month, beside what all the rules together achieve."""

    def __init__(self, examining: Examining) -> None:
        document = examining.studies.document
        self.rules, self.outcome = (
            _Coefficients(document, "Policies"),
            FigureTable(document, "Policies simulated"),
        )
        super().__init__(examining, self.rules, self.outcome)
        self.source = self.add_chooser("Source", 10)
        for table, text in (
            (self.rules, "Copy the policies"),
            (self.outcome, "Copy what the policies achieve"),
        ):
            table.copy_action.setToolTip(tip(text))
            self.tools.append(action_button(table.copy_action))

    def show_result(self, solution: Solution) -> bool:
        found = self.examining.found
        if found is None or found.policy_solution is None:
            return False
        sources = dict.fromkeys((one.outfall, one.key) for one in found.policies)
        names = source_names(self.document, sources)
        chosen = offer(self.source, {name: name for name in names} | {"": "All sources"})
        self._list_rules({name: source for name, source in names.items() if chosen in ("", name)})
        self._list_outcome(solution, found.policy_solution)
        self.lay_out(
            2,
            "Removal = a × outfall's load + b × river's load just above + c. R: correlation.",
        )
        return True

    def _list_rules(self, names: dict[str, tuple[str, str]]) -> None:
        assert self.examining.found is not None
        policies, project = self.examining.found.policies, self.examining.project
        share, several = self.document.unit("fraction"), len(names) > 1
        per = "g/s" if project.variable(self.examining.found.key).quantity != "organisms" else "10⁴/s"
        rows = [
            Row(
                [
                    *[name] * several,
                    NAMES[one.month],
                    *(share.shown(value) for value in (one.own, one.river, one.constant)),
                    NONE if one.r is None else round(one.r, 3),
                ]
            )
            for name, source in names.items()
            for one in policies
            if (one.outfall, one.key) == source
        ]
        slopes = (f"{letter} ({share.symbol} per {per})" for letter in "ab")
        headings = [*["Source"] * several, "Month", *slopes, self.document.heading("c", "fraction"), "R"]
        self.rules.show_rows(headings, rows)

    def _list_outcome(self, solution: Solution, followed: Solution) -> None:
        ours, theirs, rows = figures_of(solution), figures_of(followed), []
        for key in (key for key in ours if key in theirs and key != "quick_loss"):
            measure = FIGURES[key]
            unit = self.document.unit(measure.quantity)
            label = self.document.heading(measure.label, measure.quantity)
            rows.append(
                Row([label, unit.shown(ours[key]), unit.shown(theirs[key])], bold=key in solution.objectives)
            )
        self.outcome.show_rows(["Simulated", "Schedule", "Policies"], rows)
