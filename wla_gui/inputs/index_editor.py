"""The editor of the water quality index."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QLabel, QVBoxLayout, QWidget

from wla_gui.document import Document
from wla_gui.forms.outline import Item
from wla_gui.forms.sheet import SheetView
from wla_gui.forms.slots import Slot
from wla_gui.forms.typed_rows import EntryRow
from wla_gui.forms.widgets import Chooser, Text, chain_tabs
from wla_gui.inputs.dialog import InputDialog, Remark, button
from wla_gui.inputs.index_rows import (
    ConstituentList,
    constants_of,
    curve_of,
    default_of,
    terms_of,
    with_curve,
)
from wla_gui.live import LiveResults
from wla_gui.plots.index_curve import IndexCurvePlot
from wla_gui.results.parts import heading
from wla_model.project.fields import describe
from wla_model.project.index import CAVEAT, Curve, Falling, LeftOut, Peaked, QualityIndex, Threshold

_ABOUT = (
    "A curve turns each constituent into a sub-index from 0 (worst) to 1. "
    "The index combines them, and is never above the least of them."
)
_SHAPES: dict[str, type[Curve | LeftOut]] = {
    "falling": Falling,
    "threshold": Threshold,
    "peaked": Peaked,
    "none": LeftOut,
}
_FORMULAS = {
    "falling": "s = (1 + q / qc)<sup>−m</sup>",
    "threshold": "s = (1 + x⁴) / (1 + 3x⁴ + 3x⁸), with x = q / qT",
    "peaked": "s = (pr + (n + p)(1 − r) x<sup>n</sup>) / (p + n (1 − r) x<sup>n + p</sup>), with x = q / q*",
    "none": "",
}
_FIRST_CONSTANTS = {"falling": {"m": 1.0}, "peaked": {"n": 1.0, "p": 1.0, "r": 0.0}}


class IndexEditor(InputDialog):
    """The constituents on the left, and the curve of the picked one on the right."""

    glyph = "chart-bell-curve"
    size_wanted = QSize(1120, 620)

    def __init__(self, document: Document, parent: QWidget, live: LiveResults) -> None:
        super().__init__(document, parent, "Water quality index", _ABOUT)
        self._live, self.key = live, ""
        self._tried: dict[tuple[str, str], Curve | LeftOut] = {}  # by constituent and shape, to go back to
        self.constituents, self.list = ConstituentList(document, self), SheetView()
        self.list.setModel(self.constituents)
        self.list.setAccessibleName("Constituents")
        self.list.setSelectionBehavior(SheetView.SelectionBehavior.SelectRows)
        self.list.setSelectionMode(SheetView.SelectionMode.SingleSelection)
        self.list.verticalHeader().hide()
        self.list.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.list.horizontalHeader().setStretchLastSection(True)
        self.list.selectionModel().currentRowChanged.connect(self._picked)
        self.today = Text()
        self.whole = {
            name: EntryRow(document, Item("number", Slot(("index", name), spec), [None], 0))
            for name, spec in describe(QualityIndex).items()
            if spec.shape == "number"
        }
        self.reset_all_button = button("&All back to defaults", "restore", self._reset_all)
        self.name, self.shape, self.formula = heading(), Chooser(), QLabel()
        self.shape.setAccessibleName("Shape of the curve")
        self.shape.setMinimumContentsLength(18)
        self.shape.activated.connect(self._reshape)
        self.reset_button = button("Back to &default", "restore", self._reset)
        self.rows: dict[str, EntryRow] = {}
        self._constants, self.plot = QVBoxLayout(), IndexCurvePlot(document)
        self.caveat = Remark(CAVEAT, "warning")
        self._lay_out()
        self.follow(live.changed)
        self.list.setFocus()

    def _lay_out(self) -> None:
        sides, left, right, top, ends = (
            QHBoxLayout(),
            QVBoxLayout(),
            QVBoxLayout(),
            QHBoxLayout(),
            QHBoxLayout(),
        )
        left.addWidget(self.list, 1)
        left.addWidget(self.today)
        left.addSpacing(6)
        left.addWidget(heading("The index as a whole"))
        left.addWidget(QLabel("I = (1 − N + Σ s<sup>−1/k</sup>)<sup>−k</sup>, over N constituents"))
        for row in self.whole.values():
            left.addWidget(row)
        ends.addWidget(self.reset_all_button)
        ends.addWidget(Text("* differs from its default", "muted"), 1)
        left.addLayout(ends)
        top.addWidget(self.name, 1)
        top.addWidget(self.shape)
        top.addWidget(self.reset_button)
        self._constants.setSpacing(3)
        right.addLayout(top)
        right.addWidget(self.plot, 1)
        right.addWidget(self.formula)
        right.addLayout(self._constants)
        sides.addLayout(left, 1)
        sides.addSpacing(8)
        sides.addLayout(right, 1)
        self.body.addWidget(self.caveat)
        self.body.addLayout(sides, 1)

    def refresh(self) -> None:
        model, today = self.constituents, self._live.outcome.today
        key = self.key
        model.refresh(today)
        self.key = key if key in model.keys else model.worst or model.keys[0]
        if self.list.currentIndex().row() != (row := model.keys.index(self.key)):
            self.list.selectRow(row)
        for entry in self.whole.values():
            self._show_row(entry, entry.item)
        self.reset_all_button.setEnabled(self.document.project.index != QualityIndex())
        if today is None:
            self.today.setText("Today's values show once the river can be simulated: see Problems.")
        elif model.worst is None:
            self.today.setText("Every constituent is left out, so the river has no index.")
        elif (index := today.values.get("wqi")) is not None:
            low, high = (self.document.number(float(v), "number", 3) for v in (index.min(), index.max()))
            worst = self.document.project.variable(model.worst).label
            self.today.setText(f"Today the index runs from {low} to {high}. {worst} drags it down most.")
        self._show_curve()

    def _picked(self) -> None:
        if self.list.currentIndex().isValid():
            self.key = self.constituents.keys[self.list.currentIndex().row()]
            self._show_curve()

    def _show_curve(self) -> None:
        project, key = self.document.project, self.key
        curve, default, label = curve_of(project, key), default_of(key), project.variable(key).label
        self.name.setText(label)
        self.shape.offer({kind: shape.title for kind, shape in _SHAPES.items()}, curve.kind)
        self.formula.setText(_FORMULAS[curve.kind])
        self.reset_button.setEnabled(curve != default)
        if isinstance(curve, LeftOut):
            self.plot.say(f"{label} is not part of the index. Choose a shape above to include it.")
        else:
            beside = None if isinstance(default, LeftOut) else default
            self.plot.show_curve(curve, beside, terms_of(project, key), self.constituents.spans.get(key))
        self._show_constants([Item("number", slot, [None], 0) for slot in constants_of(project, key)])

    def _show_constants(self, items: list[Item]) -> None:
        if not items or [row.item.key for row in self.rows.values()] != [item.key for item in items]:
            for row in self.rows.values():
                row.typing.stop()
                self._constants.removeWidget(row)
                row.hide()
                row.deleteLater()
            self.rows = {item.slot.spec.name: EntryRow(self.document, item) for item in items}
            for row in self.rows.values():
                self._constants.addWidget(row)
            entries = (row.entry for row in (*self.rows.values(), *self.whole.values()))
            ends = (self.reset_all_button, self.undo_button, self.redo_button, self.close_button)
            chain_tabs([self.list, self.shape, self.reset_button, self.plot, *entries, *ends])
        for row, item in zip(self.rows.values(), items, strict=True):
            self._show_row(row, item)

    def _show_row(self, row: EntryRow, item: Item) -> None:
        width = self.fontMetrics().horizontalAdvance
        row.show_item(item)
        row.label.fix_width(width("Aggregation exponent, k") + 12)
        row.entry.setFixedWidth(width("0" * 16))
        row.line.setAlignment(Qt.AlignmentFlag.AlignLeft)

    def _reshape(self) -> None:
        key, kind = self.key, self.shape.currentData()
        old, default = curve_of(self.document.project, key), default_of(key)
        self._tried[key, old.kind] = old
        curve = self._tried.get((key, kind)) or (default if default.kind == kind else None)
        if curve is None:
            most = float(f"{self.constituents.spans.get(key, (0.0, 0.0))[1]:.2g}")
            scale = getattr(old, "scale", None) or getattr(default, "scale", min(max(most, 1e-3), 1e12))
            values = {} if kind == "none" else {"scale": scale, **_FIRST_CONSTANTS.get(kind, {})}
            curve = _SHAPES[kind].model_validate(values)
        self._set(f"Change the curve of {self.name.text()}", curve)

    def _set(self, label: str, curve: Curve | LeftOut) -> None:
        self.document.edit(label, lambda project: with_curve(project, self.key, curve))

    def _reset(self) -> None:
        self.shape.setFocus()
        self._set(f"Reset the curve of {self.name.text()}", default_of(self.key))

    def _reset_all(self) -> None:
        self.list.setFocus()
        self.document.edit(
            "Reset the index", lambda project: project.model_copy(update={"index": QualityIndex()})
        )
