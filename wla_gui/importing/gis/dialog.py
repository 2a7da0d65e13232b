"""The dialog that imports GIS layers."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QRadioButton, QTabWidget, QWidget

from wla_gui.forms.widgets import Text, tip, tool_button
from wla_gui.importing.dialog import ImportDialog
from wla_gui.importing.gis.layers import LayersPage
from wla_gui.importing.gis.preview import Preview
from wla_gui.importing.gis.settings import SettingsPage
from wla_gui.inputs.dialog import button
from wla_gui.results.parts import column, line, scrolling
from wla_gui.wording import worded
from wla_model.files.gis.building import Built, build
from wla_model.files.gis.choices import Choices, Estimates, Shaping, guess_uses
from wla_model.files.gis.layers import MAX_FEATURES, MAX_JSON_MB, MAX_MB, Contents, read_layers
from wla_model.files.imported import Step
from wla_model.project.geometry import Point
from wla_model.project.model import Project
from wla_model.project.problems import InputError

if TYPE_CHECKING:
    from wla_gui.shell.main_window import MainWindow

_HINT = (
    "Open a GeoPackage, a shapefile (zipped or not) or GeoJSON. Several files can be opened at once.\n\n"
    "Lines become reaches, with estimated flows and channels. Points become outfalls, checkpoints or "
    "withdrawals on the nearest reach.\n\n"
    f"A file may have {MAX_MB} MB ({MAX_JSON_MB} MB of GeoJSON), and a layer {MAX_FEATURES:,} features."
)
_CLICKS = {
    "piece": ("Keep a &piece", "Keep all that is joined to the line that you click."),
    "above": ("Keep what is &above", "Keep all that flows to the point that you click."),
    "outlet": ("Set an o&utlet", "Lead a piece's water to the end that you click."),
}
_PAUSE_S = 0.15


def _preview(project: Project, choices: Choices) -> Iterator[Step[Built]]:
    time.sleep(_PAUSE_S)  # While the user types on, the work is cancelled before it has cost anything.
    yield Step(0.0)
    yield from build(project, choices)


class GisImport(ImportDialog):
    """The preview is the import itself, worked out again after each choice."""

    filters = ("GIS layers (*.gpkg *.shp *.zip *.geojson *.json)",)
    several = True

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window, "Import GIS lines or points", _HINT)
        self._picked = Choices(())  # what the clicks on the map chose
        self.layers = LayersPage()
        self.shaping, self.estimates = (
            SettingsPage(self.document, Shaping()),
            SettingsPage(self.document, Estimates()),
        )
        self.tabs = QTabWidget()
        for page, name in (
            (self.layers, "&Layers"),
            (self.shaping, "&Network"),
            (self.estimates, "&Estimates"),
        ):
            self.tabs.addTab(scrolling(page), name)
            page.changed.connect(self._build)
        self.map, self.outcome = Preview(self.document), Text()
        self.map.clicked.connect(self._clicked)
        self.clicks = {key: QRadioButton(text) for key, (text, _) in _CLICKS.items()}
        for key, (_, more) in _CLICKS.items():
            self.clicks[key].setToolTip(tip(more))
        self.clicks["piece"].setChecked(True)
        self.reset_button = button("&Reset", "", self._reset, "Forget the clicks on the map.")
        self._lay_out()

    def _lay_out(self) -> None:
        self._clicking = QWidget()
        column(self._clicking, line(QLabel("Click to:"), *self.clicks.values(), self.reset_button), margin=0)
        tools = line(self._clicking)
        tools.addStretch()
        tools.addWidget(tool_button("magnify-plus-outline", "Zoom in", lambda: self.map.zoom(2.0)))
        tools.addWidget(tool_button("magnify-minus-outline", "Zoom out", lambda: self.map.zoom(0.5)))
        tools.addWidget(tool_button("fit-to-screen-outline", "Show all", self.map.fit))
        self.outcome.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self.outcome.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.lay_out(self.tabs, tools, self.map, self.outcome).setStretchFactor(self.map, 1)

    def load(self, paths: Sequence[Path]) -> None:
        self.work(partial(read_layers, paths), self._loaded)

    def _loaded(self, contents: Contents) -> None:
        self._picked = Choices((), unread=contents.left_out)
        self.layers.show_uses(guess_uses(contents.layers))
        self._show(None)
        self._build()

    def _build(self) -> None:
        uses = tuple(self.layers.uses)
        self._clicking.setEnabled(any(use.role == "reaches" for use in uses))
        self.reset_button.setEnabled(bool(self._picked.outlets or self._picked.at))
        self.set_ready(False)
        choices = replace(
            self._picked, uses=uses, shaping=self.shaping.record, estimates=self.estimates.record
        )
        self.work(partial(_preview, self.project, choices), self._previewed, self._refused)

    def _previewed(self, built: Built) -> None:
        self._show(built)
        refusals = (*self.shaping.refusals.values(), *self.estimates.refusals.values(), built.refusal)
        self.set_ready(not any(refusals), next(filter(None, refusals), ""))

    def _refused(self, refusal: InputError) -> None:
        self._show(None)
        self.set_ready(False, str(refusal))

    def _show(self, built: Built | None) -> None:
        self.prepared = built.imported if built else None
        self.map.show_built(built)
        self.outcome.setText(worded(self.document, built.headline) if built else "")

    def _clicked(self, point: Point) -> None:
        if not (self.prepared and self._clicking.isEnabled()):
            return
        aim = next(key for key, choice in self.clicks.items() if choice.isChecked())
        if aim == "outlet":
            self._picked = replace(self._picked, outlets=(*self._picked.outlets, point))
        else:
            self._picked = replace(self._picked, keep=aim, at=point)
        self._build()

    def _reset(self) -> None:
        self._picked = Choices((), unread=self._picked.unread)
        self._build()
