"""The pages that need a simulation of their own: the map, and the regression policies."""

from PySide6.QtWidgets import QToolButton

from wla_gui.forms.widgets import tip
from wla_gui.plots.base import Plot
from wla_gui.plots.route import Route, paths
from wla_gui.plots.seasonal.river_map import Field, RiverMap
from wla_gui.results.figures import NONE, FigureTable, Row
from wla_gui.results.parts import line
from wla_gui.results.run_row import ProgressBar
from wla_gui.seasonal.examining import Examining
from wla_gui.seasonal.page import Page, offer
from wla_gui.seasonal.words import busiest, source_names
from wla_gui.studies.solutions import Front, figures_of
from wla_model.allocation.solution import FIGURES, Solution
from wla_model.analysis.permit_rows import load_quantity
from wla_model.analysis.seasonal import MIN_YEARS
from wla_model.project.months import NAMES

_FORMULA = "Removal = a × the outfall's load + b × the river's load just above + c. R is the correlation."
_TOO_SHORT = f"A fit needs {MIN_YEARS} years. A month that has fewer gets its mean removal, c."


class SimulatedPage(Page):
    """Until its result is there, it has the simulation's progress and a button to stop it or to start it."""

    def __init__(self, examining: Examining, *views: Plot | FigureTable) -> None:
        super().__init__(examining.studies, *views)
        self.examining = examining
        self.bar, self.button = ProgressBar(), QToolButton()
        self.button.clicked.connect(self._start_or_stop)
        self.rows.addLayout(progress := line(self.bar, self.button))
        progress.setStretch(0, 1)
        examining.changed.connect(self.changed)

    def _start_or_stop(self) -> None:
        (self.examining.stop if self.examining.running else self.examining.start)()

    def show_pick(self, front: Front, solution: Solution) -> None:
        examining = self.examining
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
        self.bar.show_share(found.progress if found else 0)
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


class _EvenTable(FigureTable):
    def share_out(self, widths: list[int], spare: int) -> None:
        for number in range(1, len(widths)):
            widths[number] += spare // len(widths)


class PolicyPage(SimulatedPage):
    """A source's rule for each month, or what following all the rules achieves."""

    def __init__(self, examining: Examining) -> None:
        self.table = _EvenTable(examining.studies.document, "Policies")
        self.table.setAlternatingRowColors(True)
        super().__init__(examining, self.table)
        self.source = self.add_chooser("Source", 9)
        self.follow_selection(self.source)
        self.performance = QToolButton()
        self.performance.setText("Performance")
        self.performance.setCheckable(True)
        self.performance.setToolTip(tip("Show what following all the policies achieves, beside the schedule"))
        self.performance.toggled.connect(self.changed)
        self.tools += [self.performance, *self.table.buttons()]

    def show_result(self, solution: Solution) -> bool:
        found, performance = self.examining.found, self.performance.isChecked()
        self.source.setEnabled(not performance)
        if not (found and found.policies and solution.schedule):
            return False
        if not performance:
            names = source_names(
                self.document, dict.fromkeys((one.outfall, one.key) for one in found.policies)
            )
            self.outfalls = {name: outfall for name, (outfall, _) in names.items()}
            choices = {name: name for name in names} | {"": "All sources"}
            chosen = offer(self.source, choices, busiest(solution.schedule, names))
            self._list_rules({name: source for name, source in names.items() if chosen in ("", name)})
            short = len(solution.schedule.months) < MIN_YEARS * len(NAMES)
            self.lay_out(1, _TOO_SHORT if short else _FORMULA)
        elif found.policy_solution:
            self._list_outcome(solution, found.policy_solution)
            self.lay_out(1, "Both are simulated in full. The policies are given the schedule's own loads.")
        return not performance or found.policy_solution is not None

    def _list_rules(self, names: dict[str, tuple[str, str]]) -> None:
        assert self.examining.found is not None
        policies, project = self.examining.found.policies, self.examining.project
        share, several = self.document.unit("fraction"), len(names) > 1
        variable = project.variable(self.examining.found.key)
        per = {"load": "g/s", "organism_load": "10⁴/s"}.get(
            load_quantity(project, "bod" if variable.key == "do" else variable.key) or "",
            f"{self.document.unit(variable.quantity).symbol} × m³/s",
        )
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
        self.table.show_rows(headings, rows)

    def _list_outcome(self, solution: Solution, followed: Solution) -> None:
        ours, theirs, rows = figures_of(solution), figures_of(followed), []
        for key in (key for key in ours if key in theirs and key != "quick_loss"):
            measure = FIGURES[key]
            unit = self.document.unit(measure.quantity)
            label = self.document.heading(measure.label, measure.quantity)
            rows.append(
                Row([label, unit.shown(ours[key]), unit.shown(theirs[key])], bold=key in solution.objectives)
            )
        self.table.show_rows(["Measure", "Schedule", "Policies"], rows)
