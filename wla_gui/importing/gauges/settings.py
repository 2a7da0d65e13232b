"""The choices of the low-flow dialog: the series, the statistic, and the inflow that takes it."""

from collections.abc import Mapping

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QSpinBox, QWidget

from wla_gui.document import Document
from wla_gui.forms.widgets import Chooser, Text, tip
from wla_gui.results.parts import heading
from wla_model.analysis.low_flow import DESIGN, Season, Statistic
from wla_model.files.gauges.design import RIVER, drainage_of, takers
from wla_model.project.model import Project
from wla_model.project.months import NAMES
from wla_model.project.problems import InputError

OF_THE_FILE = {"sheet": "Sheet", "order": "Order of dates", "century": "Years", "decimal": "Decimal mark"}
_OF_THE_SERIES = {"gauge": "Gauge", "series": "Series", "unit": "Its unit"}
_MONTHS = {str(number): name for number, name in enumerate(NAMES, 1)}
_WHOLE_YEAR = "year"


class Settings(QWidget):
    """`answered` gives the key of a chooser. `changed` is about the statistic, and `scaled` about the rest."""

    answered = Signal(str)
    changed = Signal()
    scaled = Signal()

    def __init__(self, document: Document, project: Project) -> None:
        super().__init__()
        self._document, self._project = document, project
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 8, 0)
        self._form.addRow(heading("Record"))
        self.choosers = {
            key: self._question(key, label) for key, label in (OF_THE_FILE | _OF_THE_SERIES).items()
        }
        self._add_statistic()
        self._add_scaling()

    def _add(self, label: str, widget: QWidget, text: str = "") -> None:
        widget.setAccessibleName(label)
        widget.setToolTip(tip(text))
        self._form.addRow(label, widget)

    def _question(self, key: str, label: str) -> Chooser:
        chooser = Chooser()
        chooser.setPlaceholderText("Choose…")
        chooser.activated.connect(lambda: self.answered.emit(key))
        self._add(label, chooser)
        return chooser

    def _add_statistic(self) -> None:
        self.days = QSpinBox(minimum=1, maximum=365, value=DESIGN.days, suffix=" d")
        self.years = QSpinBox(minimum=2, maximum=1000, value=int(DESIGN.years), suffix=" years")
        self.days.setKeyboardTracking(False)
        self.years.setKeyboardTracking(False)
        self.first, self.last = Chooser(), Chooser()
        self.first.offer({key: f"Start of {name}" for key, name in _MONTHS.items()}, str(Season().first))
        self.last.offer(
            {_WHOLE_YEAR: "The whole year"} | {key: f"End of {name}" for key, name in _MONTHS.items()},
            _WHOLE_YEAR,
        )
        self._form.addRow(heading("Low flow"))
        self._add("Mean over", self.days, "The x of xQy.")
        self._add("Once in", self.years, "The y of xQy.")
        self._add(
            "From", self.first, "A year should begin when the river is high, so that no drought is split."
        )
        self._add("Through", self.last, "Choose a month for a seasonal low flow.")
        for signal in (
            self.days.valueChanged,
            self.years.valueChanged,
            self.first.activated,
            self.last.activated,
        ):
            signal.connect(self.changed)

    def _add_scaling(self) -> None:
        self.inflow, self.gauge_area, self.area, self.result = Chooser(), QLineEdit(), QLineEdit(), Text()
        nodes = takers(self._project)
        several = sum(ref.kind != "outfalls" for ref, _ in self._project.sources()) > 1
        choices = {RIVER: "All inflows together"} if several else {}
        picked = [ref.id for ref in self._document.selection if ref.kind == "nodes" and ref.id in nodes]
        self.inflow.offer(
            choices | {name: name for name in nodes}, next(iter([*picked, *choices, *nodes]), None)
        )
        self._form.addRow(heading("Apply to the river" if nodes else "Scale to another place"))
        self._add(
            "Inflow", self.inflow, "Together, inflows and diffuse inflows keep their shares of the total."
        )
        self._form.setRowVisible(self.inflow, bool(nodes))
        for entry, label, text in (
            (self.gauge_area, "Area at gauge", "The gauge's drainage area. You may type a unit after it."),
            (self.area, "Area here", "What drains to the inflow. For all inflows, the area at the outlet."),
        ):
            entry.textChanged.connect(self.scaled)
            self._add(self._document.heading(label, "basin"), entry, text)
        self._form.addRow(self.result)
        self._suggest_area()
        self.inflow.activated.connect(self._suggest_area)

    def _suggest_area(self) -> None:
        area = drainage_of(self._project, self.inflow.currentData()) if self.inflow.count() else None
        self.area.setText(self._document.number(area, "basin", 6) if area else "")
        self.scaled.emit()

    def ask(self, key: str, choices: Mapping[str, str], current: str | None = None) -> None:
        """Offer a choice, or hide it if there is none."""
        self.choosers[key].offer(dict(choices), current)
        self.choosers[key].setToolTip(tip(self.choosers[key].currentText()))
        self._form.setRowVisible(self.choosers[key], any(choices))

    @property
    def statistic(self) -> Statistic:
        """The low flow that is wanted."""
        return Statistic(self.days.value(), self.years.value())

    @property
    def season(self) -> Season:
        """The months that count."""
        first, last = int(self.first.currentData()), self.last.currentData()
        return Season.year_from(first) if last == _WHOLE_YEAR else Season(first, int(last))

    def areas(self) -> tuple[float | None, float | None]:
        """At the gauge and here, in m². Raises `InputError`."""
        at_gauge, here = self._area(self.gauge_area), self._area(self.area)
        if here and at_gauge is None:
            raise InputError("Type the area at the gauge. To take its flow unscaled, clear the area here.")
        return at_gauge, here

    def _area(self, entry: QLineEdit) -> float | None:
        try:
            return self._document.parse(entry.text(), "basin") if entry.text().strip() else None
        except InputError as refusal:
            raise InputError(f"{entry.accessibleName()}: {refusal}") from None
