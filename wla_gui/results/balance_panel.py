"""Where each constituent comes from and goes, and what causes the oxygen deficit or a low index at a point."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QLabel, QWidget

from wla_gui.document import Document
from wla_gui.forms.widgets import Chooser, Text, WhenShown, tip
from wla_gui.live import LiveResults, Outcome
from wla_gui.results.background import Background
from wla_gui.results.balance_rows import balance_labels, list_balance, list_sub_indices
from wla_gui.results.figures import FigureTable, Row, bars_for
from wla_gui.results.parts import column, line, why_no_results
from wla_gui.results.place_chooser import Place, PlaceChooser
from wla_model.quality.causes import Cause
from wla_model.quality.results import Balance

_SUBJECTS = {"do": "DO deficit at", "wqi": "Index at"}
_NEGLIGIBLE_MG_L = 5e-7


@dataclass(frozen=True)
class _Accounts:
    outcome: Outcome
    balances: Mapping[str, Balance]
    place: Place | None
    causes: Sequence[Cause]


def _work_out(outcome: Outcome, place: Place | None) -> Iterator[_Accounts]:
    assert outcome.river is not None
    removal, effluent = outcome.allocation
    causes = (
        outcome.river.deficit_causes(*place, removal, effluent)
        if place and "do" in outcome.river.keys
        else []
    )
    yield _Accounts(outcome, outcome.river.balance(removal, effluent), place, causes)


class BalancePanel(QWidget):
    """For the picked solution, or else the current treatment. It computes only while it is in sight."""

    def __init__(self, document: Document, live: LiveResults) -> None:
        super().__init__()
        self.document, self.live = document, live
        self.constituent, self.places = Chooser(), PlaceChooser(document)
        self.constituent.setAccessibleName("Constituent")
        self.subject = Chooser()
        self.subject.setAccessibleName("What to explain")
        self.subject.setMinimumContentsLength(10)
        self.subject.offer(_SUBJECTS, "do")
        self.balance = FigureTable(document, "Mass balance")
        self.causes = FigureTable(document, "Causes")
        self.state, self.where = Text(colour="muted", elide=True), Text(colour="muted", elide=True)
        left, right = QWidget(), QWidget()
        for side, title, chooser, table, rest in (
            (left, QLabel("Balance of"), self.constituent, self.balance, [self.balance, self.state]),
            (right, self.subject, self.places, self.causes, [self.places.entry, self.causes, self.where]),
        ):
            top = line(title, chooser, *table.buttons())
            top.setStretch(1, 1)
            column(side, top, *rest)
        self.places.entry.hide()
        sides = QHBoxLayout(self)
        sides.setContentsMargins(0, 0, 0, 0)
        sides.setSpacing(0)
        sides.addWidget(left, 10)
        sides.addWidget(right, 11)
        self._accounts: Background[_Accounts] = Background(self, restart=False)
        self._update = WhenShown(
            self,
            self._refresh,
            live.changed,
            document.units_changed,
            self.places.changed,
            self.constituent.activated,
            self.subject.activated,
            self._accounts.ready,
        )
        live.variable_changed.connect(self._follow_variable)
        self._place: Place | None = None

    @property
    def busy(self) -> bool:
        """Whether newer figures are on their way."""
        return self._accounts.busy

    def _follow_variable(self) -> None:
        if self.live.variable in _SUBJECTS:
            self.subject.offer(_SUBJECTS, self.live.variable)
            self._update.request()

    def _refresh(self) -> None:
        outcome = self.live.outcome
        simulation = outcome.allocated or outcome.today
        self.constituent.setEnabled(simulation is not None)
        subjects = {key: text for key, text in _SUBJECTS.items() if simulation and key in simulation.values}
        key = self.subject.currentData()
        key = key if key in subjects else next(iter(subjects), key)
        self.subject.offer(subjects or _SUBJECTS, key)
        for chooser in (self.subject, self.places):
            chooser.setEnabled(bool(subjects))
        if simulation is None:
            self._accounts.drop()
            self.places.entry.hide()
            self.balance.say(why_no_results(self.live, "its mass balance"))
            self.causes.say("What causes the oxygen deficit shows here once the river is simulated.")
            self.state.clear()
            self.where.clear()
            return
        place = self.places.place_in(simulation, key) if subjects else None
        if place != self._place:  # an equal place is the same input
            self._place = place
        self._accounts.want((outcome, self._place), lambda: partial(_work_out, outcome, place))
        known = self._accounts.result
        if known and known.outcome.project is outcome.project:
            self._show(known)
        elif self._accounts.refusal:
            for table in (self.balance, self.causes):
                table.say(self._accounts.refusal)

    def _show(self, accounts: _Accounts) -> None:
        outcome = accounts.outcome
        labels = balance_labels(outcome.project, accounts.balances)
        key = self.constituent.currentData()
        key = key if key in labels else next(iter(labels))
        self.constituent.offer(labels, key)
        list_balance(self.balance, outcome.project, accounts.balances[key])
        steady = outcome.river is not None and outcome.river.after_days is None
        self.state.setText(self.live.treatment + (", steady state" if steady else ""))
        if accounts.place is None:
            self.causes.say(
                "This river carries no oxygen results. Give a source some BOD or dissolved oxygen."
            )
            self.where.clear()
        elif self.subject.currentData() == "wqi":
            self._show_index(accounts.outcome, accounts.place)
        else:
            self._show_causes(accounts, accounts.place)

    def _at(self, place: Place) -> str:
        return f"at {self.document.text(place[1], 'distance', 3)} of {place[0]}"

    def _show_index(self, outcome: Outcome, place: Place) -> None:
        simulation = outcome.allocated or outcome.today
        assert simulation is not None
        worst = list_sub_indices(self.causes, simulation, simulation.stations.nearest(*place))
        self.where.setText(f"{worst} drags it down most {self._at(place)}")
        self.where.setToolTip(tip(self.where.text(), "The index is never above its lowest sub-index."))

    def _show_causes(self, accounts: _Accounts, place: Place) -> None:
        causes = [cause for cause in accounts.causes if abs(cause.mg_l) > _NEGLIGIBLE_MG_L]
        causes.sort(key=lambda cause: -cause.mg_l)
        total = sum(cause.mg_l for cause in causes)
        rows = [
            Row([cause.label, round(cause.mg_l, 6)], cause.ref, bar, 4 if cause.mg_l > 0 else 0)
            for cause, bar in zip(causes, bars_for([cause.mg_l for cause in causes]), strict=True)
        ]
        rows.insert(0, Row(["Total deficit", round(total, 6)], bold=True))
        self.causes.show_rows(["Cause", self.document.heading("Deficit", "concentration")], rows, 1)
        simulation = accounts.outcome.allocated or accounts.outcome.today
        assert simulation is not None
        stations, values = simulation.stations, simulation.values
        saturation = values["do_saturation"][stations.nearest(*place)]
        oxygen = self.document.text(max(saturation - total, 0.0), "concentration", 3)
        self.where.setText(f"DO {oxygen} {self._at(place)}")
        full = f"Saturation there is {self.document.text(saturation, 'concentration', 3)}."
        self.where.setToolTip(tip(self.where.text(), full))
