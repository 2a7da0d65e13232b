"""The picked solution's bounds and their rates, the step to another solution, and the pay-off table."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QPushButton, QWidget

from wla_gui.document import Document
from wla_gui.forms.widgets import Text, WhenShown, tip
from wla_gui.results.figures import FigureTable, Row
from wla_gui.results.parts import Note, Notes, column, heading, line
from wla_gui.studies.controller import StudyController
from wla_gui.studies.pick_bar import PickBar
from wla_gui.studies.prices import rate_text
from wla_gui.studies.solutions import Front
from wla_gui.studies.stepper import Stepper
from wla_gui.theme import icon
from wla_model.allocation.solution import FIGURES, Objective, Solution
from wla_model.analysis.choice import STALE
from wla_model.analysis.stepping import SWEEPS, predicted_load
from wla_model.project.problems import InputError

_SHORT = {"load_g_s": "Load"} | {key: name.capitalize() for key, name in SWEEPS.items()}
_GAINS = {"load_g_s": "Load", "do_standard": "Standard"}
_LARGEST = 1e12


def has_trade_offs(front: Front | None) -> bool:
    """Whether a kept run's solutions were found under bounds."""
    run = front.run if front else None
    if run is None or run.by_hand:
        return False
    return run.study.kind == "robust_epsilon" or any(one.bounds for one in run.solutions)


class BoundRow(QWidget):
    """The bound on one objective, and under it what a looser one would gain."""

    def __init__(self, document: Document, figure: Objective) -> None:
        super().__init__()
        self.document, self.figure = document, figure
        self._limit: float | None = None
        self.entry = QLineEdit(placeholderText="no bound", alignment=Qt.AlignmentFlag.AlignRight)
        self.entry.setAccessibleName(f"Bound on {figure.label}")
        self.entry.setFixedWidth(84)
        self.rate, self._unit = Text(colour="muted"), Text(colour="muted")
        self.rate.setIndent(10)
        self._unit.fix_width(36)
        top = line(Text(f"{figure.label} {'≥' if figure.maximize else '≤'}"), self.entry, self._unit)
        column(self, top, self.rate, margin=0).setSpacing(0)

    def show_bound(self, solution: Solution, gain: Objective) -> None:
        """Start from a solution's bound, or from its own value if it was found under no bounds at all."""
        document, quantity, bound = self.document, self.figure.quantity, solution.bounds.get(self.figure.key)
        value = solution.objectives[self.figure.key]
        self._limit = bound.limit if bound else None if solution.bounds else value
        self.entry.setText("" if self._limit is None else document.number(self._limit, quantity))
        self._unit.setText(document.unit(quantity).symbol)
        if bound is None:
            text = f"Not bounded. It comes to {document.text(value, quantity)}."
        elif not bound.binds:
            text = f"⚠ Does not bind: it comes to {document.text(value, quantity)}."
        elif bound.rate is None:
            text = "Binds. Stepped removals have no rate."
        else:
            rate = rate_text(document, bound.rate, gain.quantity, quantity)
            text = f"{_GAINS.get(gain.key, gain.label)} {'+' * (bound.rate > 0)}{rate}"
        self.rate.setText(text)
        self.rate.set_colour("warning" if bound and not bound.binds else "muted")
        self.rate.setToolTip(
            tip("The trade-off rate: what is gained for each unit by which the bound is raised.")
        )

    def limit(self) -> float | None:
        """The bound as typed, or with all its digits if it is untouched. Raises `InputError`."""
        document, text = self.document, self.entry.text().strip()
        if not text:
            return None
        if self._limit is not None and text == document.number(self._limit, self.figure.quantity):
            return self._limit
        try:
            value = document.parse(text, self.figure.quantity)
        except InputError as refusal:
            raise InputError(f"{self.figure.label}: {refusal}") from None
        if not 0 <= value <= _LARGEST:
            raise InputError(
                f"{self.figure.label}: the bound {'is too large' if value > 0 else 'cannot be negative'}."
            )
        return value


class TradeOffs(QWidget):
    """Bounds can be changed and solved for in a robust trade-off run. In other runs they are only read."""

    def __init__(self, studies: StudyController) -> None:
        super().__init__()
        self.studies, document = studies, studies.document
        self.stepper = Stepper(studies)
        self.pick_bar = PickBar(studies, summed_up=False)
        self.rows = {
            key: BoundRow(document, FIGURES[key])
            for key in (*SWEEPS, "load_mg_l", "load_g_s", "removal_difference")
        }
        for row in self.rows.values():
            row.entry.textEdited.connect(self._typed)
            row.entry.returnPressed.connect(self._solve)
        self.prediction = Text()
        self.button = QPushButton()
        self.button.clicked.connect(self._pressed)
        self.notes = Notes(document, most_lines=8)
        self.pay_off = FigureTable(document, "Pay-off table")
        self.pay_off.setToolTip(
            tip("Each row is the best that can be done in one objective. Click one to see it.")
        )
        self.pay_off.chosen.connect(self._reference_chosen)
        self._pay_off_title = heading("Pay-off table")
        parts = line(self.prediction, self.button), self.notes, self._pay_off_title, self.pay_off
        layout = column(self, self.pick_bar, *self.rows.values(), *parts, margin=0)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.setSpacing(6)
        layout.addStretch(1)
        self._shown: tuple[Solution | None, str] = (
            None,
            "",
        )  # what the entries start from, and in which units
        self._update = WhenShown(
            self,
            self._refresh,
            studies.pick_changed,
            studies.front_changed,
            document.units_changed,
            self.stepper.changed,
        )

    @property
    def _steppable(self) -> bool:
        front = self.studies.front
        return front is not None and front.run is not None and front.study.kind == "robust_epsilon"

    def _reference_chosen(self, row: int) -> None:
        if front := self.studies.front:
            self.studies.pick_reference(list(front.references)[row])

    def _refresh(self) -> None:
        studies, steppable = self.studies, self._steppable
        front, solution = studies.front, studies.solution
        fresh = solution is not self._shown[0] or studies.document.system != self._shown[1]
        self._shown = solution, studies.document.system
        if fresh:
            self.stepper.notes = []
        for key, row in self.rows.items():
            wanted = solution is not None and key in (SWEEPS if steppable else solution.bounds)
            row.setVisible(wanted)
            row.entry.setReadOnly(not steppable or self.stepper.running)
            row.entry.setFrame(steppable)
            if wanted and fresh and front and solution:
                row.show_bound(solution, front.priced)
        for part in (self.pay_off, self._pay_off_title):
            part.setVisible(steppable)
        if front and steppable:
            self._list_pay_off(front)
        self._show_step()

    def _list_pay_off(self, front: Front) -> None:
        document, table = self.studies.document, self.pay_off
        rows = [
            Row(
                [
                    _SHORT[best.key],
                    *(document.unit(one.quantity).shown(found.objectives[one.key]) for one in front.axes),
                ],
                current=name == self.studies.reference,
            )
            for best, (name, found) in zip(front.axes, front.references.items(), strict=False)
        ]
        table.show_rows(
            ["Best in", *(document.heading(_SHORT[one.key], one.quantity) for one in front.axes)], rows
        )
        lines = self.fontMetrics().lineSpacing()
        table.setFixedHeight(len(rows) * table.verticalHeader().defaultSectionSize() + 2 * lines + 14)

    def _limits(self) -> dict[str, float]:
        return {key: limit for key in SWEEPS if (limit := self.rows[key].limit()) is not None}

    def _predicted(self, solution: Solution) -> str:
        """Raises `InputError` for what is typed."""
        document, limits = self.studies.document, self._limits()
        now = document.text(solution.objectives["load_g_s"], "load")
        if limits == {key: bound.limit for key, bound in solution.bounds.items()} or not solution.bounds:
            return f"Load {now}. Change a bound and solve."
        if not limits.keys() >= solution.bounds.keys():
            return f"Load {now}. The rates cannot predict it without a bound."
        predicted = document.text(max(predicted_load(solution, limits), 0.0), "load")
        return f"Predicted load: at most {predicted}, from {now}."

    def _show_step(self) -> None:
        studies, running, notes = self.studies, self.stepper.running, self.stepper.notes
        front, solution, ready = studies.front, studies.solution, False
        text = "" if solution else "Choose a solution to see its bounds."
        if front and solution and not self._steppable:
            value = studies.document.text(solution.objectives[front.priced.key], front.priced.quantity)
            text = f"{front.priced.label}: {value}" + ("." if solution.bounds else ", under no bounds.")
        elif front and solution and studies.is_stale(front.run):
            notes = [Note("warning", f"{STALE} Run the study again before you step.")]
        elif solution:
            try:
                text, ready = self._predicted(solution), True
            except InputError as refusal:
                notes = [Note("error", str(refusal))]
        self.prediction.setText("Solving…" if running else text)
        self.button.setText("Stop" if running else "Solve")
        self.button.setIcon(icon("stop", "error") if running else icon("debug-step-over"))
        self.button.setToolTip(
            tip(
                "Give this step up."
                if running
                else "Solve for these bounds, and add the solution to the run (Enter)."
            )
        )
        self.button.setVisible(running or (self._steppable and solution is not None))
        self.button.setEnabled(running or ready)
        self.notes.show_notes(notes)

    def _typed(self) -> None:
        self.stepper.notes = []
        self._show_step()

    def _pressed(self) -> None:
        (self.stepper.stop if self.stepper.running else self._solve)()

    def _solve(self) -> None:
        front = self.studies.front
        if front and front.run and self._steppable and self.button.isEnabled() and not self.stepper.running:
            self.stepper.start(front.run, self._limits())
