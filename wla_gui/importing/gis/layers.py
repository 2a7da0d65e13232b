"""What each layer becomes, and what its columns mean."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QLineEdit, QListWidget, QWidget

from wla_gui.forms.widgets import Chooser, tip
from wla_gui.results.parts import column
from wla_model.files.gis.choices import Use, use_as
from wla_model.files.gis.columns import MEANINGS, Column, Meaning, column_for, keys
from wla_model.files.gis.projection import crs_name
from wla_model.project.units import QUANTITIES, unit_named, unit_of
from wla_model.project.wording import counted

_ROLES = {
    "reaches": "Reaches",
    "outfalls": "Outfalls",
    "checkpoints": "Checkpoints",
    "withdrawals": "Withdrawals",
}
_LEFT_OUT = {"": "Left out"}
_FIRST_ROW = 2  # of the columns
_LISTED = 5


class LayersPage(QWidget):
    """A list of the layers, above the choices for one of them."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.uses: list[Use] = []
        self.list, self.role, self.crs = QListWidget(), Chooser(), QLineEdit()
        self.list.setAccessibleName("Layers")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.crs.setToolTip(
            tip("In place of the file's own: a code such as EPSG:27700, or m or ft for a plane.")
        )
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(4)
        self._grid.setColumnStretch(1, 1)
        for row, (label, widget) in enumerate((("Import as", self.role), ("Coordinates", self.crs))):
            widget.setAccessibleName(label)
            self._grid.addWidget(QLabel(label), row, 0)
            self._grid.addWidget(widget, row, 1, 1, 2)
        self._rows = [self._new_row(row) for row in range(max(map(len, MEANINGS.values())))]
        self.choosers: dict[str, tuple[Chooser, Chooser]] = {}  # of the column and its unit, by meaning
        column(self, self.list, self._grid, margin=8).addStretch()
        self.list.currentRowChanged.connect(self._show)
        self.role.activated.connect(self._role_picked)
        self.crs.editingFinished.connect(lambda: self._put(replace(self._use, crs=self.crs.text().strip())))

    def _new_row(self, row: int) -> tuple[QLabel, Chooser, Chooser]:
        label, name, unit = QLabel(), Chooser(), Chooser()
        for place, widget in enumerate((label, name, unit)):
            self._grid.addWidget(widget, _FIRST_ROW + row, place)
        name.activated.connect(lambda: self._column_picked(row))
        unit.activated.connect(lambda: self._unit_picked(row))
        return label, name, unit

    def show_uses(self, uses: Sequence[Use]) -> None:
        """Start on other layers, at the first that is used."""
        self.uses = []
        self.list.clear()
        self.list.addItems([" "] * len(uses))
        self.uses = list(uses)
        self.list.setFixedHeight(min(len(uses), _LISTED) * self.list.sizeHintForRow(0) + 6)
        self.list.setCurrentRow(next((row for row, use in enumerate(uses) if use.role), 0))

    @property
    def _use(self) -> Use:
        return self.uses[self.list.currentRow()]

    def _put(self, use: Use) -> None:
        if use != self._use:
            self.uses[self.list.currentRow()] = use
            self._show()
            self.changed.emit()

    def _show(self) -> None:
        if not self.uses:
            return
        for row, use in enumerate(self.uses):
            size = counted(len(use.layer.shapes), "line" if use.layer.is_lines else "point")
            self.list.item(row).setText(
                f"{use.layer.name}: {size}, {_ROLES.get(use.role, 'left out').lower()}"
            )
        use = self._use
        roles = {role: label for role, label in _ROLES.items() if use.layer.is_lines == (role == "reaches")}
        self.role.offer(roles | _LEFT_OUT, use.role)
        self.crs.setText(use.crs)
        self.crs.setPlaceholderText(crs_name(use.layer))
        self.crs.setEnabled(bool(use.role))
        meanings, self.choosers = list(MEANINGS.get(use.role, {}).items()), {}
        for row, (label, name, unit) in enumerate(self._rows):
            label.setVisible(row < len(meanings))
            name.setVisible(row < len(meanings))
            unit.setVisible(row < len(meanings) and bool(meanings[row][1].quantity))
            if row < len(meanings):
                key, meaning = meanings[row]
                label.setText(meaning.label)
                self.choosers[key] = name, unit
                self._show_column(key, meaning, use.columns.get(key))

    def _show_column(self, key: str, meaning: Meaning, chosen: Column | None) -> None:
        (name, unit), layer = self.choosers[key], self._use.layer
        nothing = "(measured)" if key == "length" else "(none)"
        name.offer({"": nothing} | {it: it for it in layer.columns}, chosen.name if chosen else "")
        name.setAccessibleName(f"Column of {meaning.label}")
        first = keys(replace(layer, rows=layer.rows[:_LISTED]), chosen)
        name.setToolTip(tip(f"It begins: {', '.join(text or '–' for text in first)}") if chosen else "")
        if meaning.quantity:
            symbols = {it.symbol: it.symbol for it in QUANTITIES[meaning.quantity].accepted}
            unit.offer(symbols, (chosen.unit or unit_of(meaning.quantity)).symbol if chosen else None)
            unit.setAccessibleName(f"Unit of {meaning.label}")
            unit.setEnabled(chosen is not None)

    def _role_picked(self) -> None:
        if (role := self.role.currentData()) != self._use.role:
            self._put(use_as(self._use.layer, role, self._use.crs))

    def _column_picked(self, row: int) -> None:
        if row >= len(self.choosers):  # its list was opened for the layer before
            return
        use, name = self._use, self._rows[row][1].currentData()
        key, meaning = list(MEANINGS[use.role].items())[row]
        self._put(use.with_column(key, column_for(name, meaning) if name else None))

    def _unit_picked(self, row: int) -> None:
        if self._rows[row][2].isHidden() or not self._rows[row][2].isEnabled():
            return
        use, symbol = self._use, self._rows[row][2].currentData()
        key, meaning = list(MEANINGS[use.role].items())[row]
        self._put(use.with_column(key, Column(use.columns[key].name, unit_named(symbol, meaning.quantity))))
