"""Chooses the scenario in which a robust solution is seen."""

from wla_gui.forms.widgets import Chooser
from wla_gui.live import LiveResults


class ScenarioChooser(Chooser):
    """It is hidden unless the picked solution has scenarios. Lay it out before the next result comes."""

    def __init__(self, live: LiveResults) -> None:
        super().__init__()
        self.live = live
        self.setAccessibleName("Scenario")
        self.setToolTip("The scenario that the map, the profile and the allocation show")
        self.setMinimumContentsLength(11)
        self.hide()
        self.activated.connect(self._chosen)
        for signal in (live.changed, live.scenario_changed):
            signal.connect(self._refresh)

    def _chosen(self) -> None:
        self.live.set_scenario(self.currentData() or None)

    def _refresh(self) -> None:
        names = self.live.scenarios
        if not self.view().isVisible():
            self.offer({"": "All scenarios"} | {name: name for name in names}, self.live.scenario or "")
        self.setVisible(bool(names))
