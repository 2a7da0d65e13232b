"""A small window that limits a front by its objectives, and picks the knee or a weighted compromise."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QPoint, QSignalBlocker, Qt
from PySide6.QtWidgets import QDialog, QGridLayout, QHBoxLayout, QLabel, QLineEdit, QSlider, QWidget

from wla_gui.document import Document
from wla_gui.forms.widgets import Text, WhenShown, tip
from wla_gui.inputs.dialog import button
from wla_gui.plots.fronts.shown import Brush, Shown, figure_of
from wla_gui.results.parts import column, heading
from wla_model.analysis.compromise import knee, weighted
from wla_model.hydraulics.arrays import Floats
from wla_model.project.problems import InputError

_NOTCHES = 200
_OPEN = (-math.inf, math.inf)


def _slider(name: str, most: int) -> QSlider:
    slider = QSlider(Qt.Orientation.Horizontal)
    slider.setMaximum(most)
    slider.setPageStep(most // 10)
    slider.setAccessibleName(name)
    slider.setMinimumWidth(110)
    return slider


class FigureRow:
    """One figure's limit, on the side where it is worse, and its weight."""

    def __init__(self, document: Document, key: str, weight: int) -> None:
        self._document, self.figure = document, figure_of(key)
        name = self.figure.label
        self.label, self.unit, self.share = QLabel(), QLabel(), QLabel()
        self.label.setText(f"{name} {'at least' if self.figure.maximize else 'at most'}")
        self.unit.setTextFormat(Qt.TextFormat.PlainText)
        self.limit, self.weight = _slider(f"Limit on {name}", _NOTCHES), _slider(f"Weight of {name}", 100)
        self.weight.setValue(weight)
        self.entry = QLineEdit(placeholderText="any")
        self.entry.setAccessibleName(self.label.text())
        self.entry.setFixedWidth(self.entry.fontMetrics().averageCharWidth() * 11)
        self.share.setMinimumWidth(self.share.fontMetrics().horizontalAdvance("100 %"))
        self.parts: tuple[QWidget, ...] = (
            self.label,
            self.limit,
            self.entry,
            self.unit,
            self.weight,
            self.share,
        )
        self._ends = (0.0, 1.0)

    def _range(self, limit: float) -> tuple[float, float]:
        return (limit, math.inf) if self.figure.maximize else (-math.inf, limit)

    def slid(self) -> tuple[float, float] | None:
        """The range that the slider allows. At its loose end there is none."""
        notch, (low, high) = self.limit.value(), self._ends
        if notch == (0 if self.figure.maximize else _NOTCHES):
            return None
        return self._range(low + (high - low) * notch / _NOTCHES)

    def typed(self) -> tuple[float, float] | None:
        """The range that is typed, if any. Raises `InputError`."""
        text = self.entry.text().strip()
        return self._range(self._document.parse(text, self.figure.quantity)) if text else None

    def show_limit(self, values: Floats, ends: tuple[float, float], share: float) -> None:
        """Show a range, among a front's values, and the weight's share of all weights."""
        document, quantity = self._document, self.figure.quantity
        self._ends = low, high = float(values.min()), float(values.max())
        limit = ends[0 if self.figure.maximize else 1]
        with QSignalBlocker(self.limit):
            self.limit.setValue(round(np.clip((limit - low) / (high - low or 1.0), 0, 1) * _NOTCHES))
        if not self.entry.isModified():
            self.entry.setText(document.number(limit, quantity) if math.isfinite(limit) else "")
        self.limit.setToolTip(
            tip(f"From {document.number(low, quantity)} to {document.text(high, quantity)}.")
        )
        self.unit.setText(document.unit(quantity).symbol)
        self.share.setText(f"{100 * share:.0f} %")


class Choosing(QDialog):
    """The limits are the brush's ranges, so every view of the front dims what they leave out."""

    def __init__(self, panel: QWidget, document: Document, brush: Brush) -> None:
        super().__init__(panel, Qt.WindowType.Tool)
        self.setWindowTitle("Filter and weigh")
        self._panel, self._document, self._brush = panel, document, brush
        self._shown: Shown | None = None
        self._rule: Callable[[], None] | None = None  # that made the pick, and makes it anew as limits move
        self._ruled: int | None = None  # the row that it gave
        self.rows: dict[str, FigureRow] = {}
        self._grid, foot = QGridLayout(), QHBoxLayout()
        for place, (text, width) in {0: ("Limits", 4), 4: ("Weights", 2)}.items():
            self._grid.addWidget(heading(text), 0, place, 1, width)
        self._grid.setColumnStretch(1, 3)
        self._grid.setColumnStretch(4, 2)
        self._grid.setColumnMinimumWidth(3, 50)
        self.message = Text()
        self.clear_button = button("No limits", "filter-remove-outline", brush.clear)
        self.knee_button = button(
            "Pick the knee", "", self._pick_knee, "Where the solutions within the limits bend most."
        )
        self.weights_button = button(
            "Pick by weights",
            "",
            self._pick_weighted,
            "The more weight a figure has, the nearer to its best.",
        )
        for widget in (self.message, self.clear_button, self.knee_button, self.weights_button):
            foot.addWidget(widget, int(widget is self.message))
        column(self, self._grid, foot, margin=10).setSpacing(8)
        self._update = WhenShown(self, self._refresh)

    def open_beside(self) -> None:
        """Appear just above the panel, so that the front stays in sight."""
        self.show()
        self.resize(max(self.width(), 600), self.sizeHint().height())
        corner = self._panel.mapToGlobal(QPoint(self._panel.width() - self.width(), -self.height() - 64))
        room = self.screen().availableGeometry()
        self.move(max(corner.x(), room.left()), max(corner.y(), room.top()))
        self.activateWindow()

    def follow(self, shown: Shown | None) -> None:
        """Go on to other solutions. Where there is nothing to choose among, the window closes."""
        self._shown = shown if shown and shown.choosable else None
        if self._shown is None:
            self.hide()
        self._update.request()

    def _lay_out(self, shown: Shown) -> None:
        for part in (part for row in self.rows.values() for part in row.parts):
            part.hide()
            part.deleteLater()
        self.rows = {
            key: FigureRow(self._document, key, 50 * (key in shown.objectives)) for key in shown.choosable
        }
        for number, row in enumerate(self.rows.values(), 1):
            for place, part in enumerate(row.parts):
                self._grid.addWidget(part, number, place)
                part.show()
            row.limit.valueChanged.connect(partial(self._slid, row))
            row.entry.editingFinished.connect(partial(self._typed, row))
            row.weight.valueChanged.connect(self._pick_weighted)

    def _refresh(self) -> None:
        if (shown := self._shown) is None:
            return
        if list(self.rows) != shown.choosable:
            self._lay_out(shown)
        total = sum(row.weight.value() for row in self.rows.values()) or 1
        for key, row in self.rows.items():
            row.show_limit(shown.columns[key], self._brush.ranges.get(key, _OPEN), row.weight.value() / total)
        count = int(self._brush.lit(shown).sum())
        self._say(
            f"{count} of {len(shown)} solutions" if count else "No solution is within these limits.", count
        )
        self.clear_button.setEnabled(bool(self._brush.ranges))
        for control in (self.knee_button, self.weights_button):
            control.setEnabled(count > 0)

    def _say(self, text: str, fine: object) -> None:
        self.message.setText(text)
        self.message.set_colour("text" if fine else "error")

    def _slid(self, row: FigureRow, _notch: int) -> None:
        row.entry.setModified(False)
        self._limit(row, row.slid())

    def _typed(self, row: FigureRow) -> None:
        if row.entry.isModified():
            try:
                ends = row.typed()
            except InputError as refusal:
                self._say(f"{row.figure.label}: {refusal}", fine=False)
            else:
                row.entry.setModified(False)
                self._limit(row, ends)

    def _limit(self, row: FigureRow, ends: tuple[float, float] | None) -> None:
        """A pick that the limit leaves out moves to the nearest solution within it."""
        self._brush.put(row.figure.key, ends)
        shown = self._shown
        if shown is None or (picked := shown.picked) is None:
            return
        if self._rule and picked == self._ruled:
            self._rule()
        elif not self._brush.lit(shown)[picked]:
            own = shown.columns[row.figure.key][picked]
            self._pick([row.figure.key], lambda values: int(np.abs(values[:, 0] - own).argmin()))

    def _pick(self, keys: list[str], among: Callable[[Floats], int]) -> int | None:
        """Pick by a rule that chooses among the rows within the limits."""
        shown = self._shown
        if shown is None or not len(rows := np.flatnonzero(self._brush.lit(shown))):
            return None
        row = int(rows[among(np.column_stack([shown.columns[key][rows] for key in keys]))])
        if row != shown.picked:
            shown.pick(row)
        return row

    def _pick_knee(self) -> None:
        keys = self._shown.objectives if self._shown else []
        self._rule, self._ruled = (
            self._pick_knee,
            self._pick(keys, partial(knee, axes=list(map(figure_of, keys)))),
        )

    def _pick_weighted(self) -> None:
        axes, weights = zip(*((row.figure, row.weight.value()) for row in self.rows.values()), strict=True)
        self._rule = self._pick_weighted
        self._ruled = self._pick(list(self.rows), partial(weighted, axes=axes, weights=weights))
        self._refresh()
