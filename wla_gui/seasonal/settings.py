"""The settings of a seasonal study that depend on the river: what is judged, and over which days."""

from PySide6.QtWidgets import QWidget

from wla_gui.document import Document
from wla_gui.forms.record_form import RecordForm
from wla_gui.forms.widgets import Chooser, Text, WhenShown, tip
from wla_gui.results.parts import column, heading, line
from wla_model.project.fields import describe
from wla_model.project.settings import Timeline
from wla_model.project.studies import Seasonal, Study
from wla_model.project.updates import set_value

_SPAN = ("start_date", "duration_days")
_SEASON_FIELDS = ("seasons", "first_month")


def hidden_fields(study: Study) -> list[str]:
    """The fields of a seasonal study that its plain form leaves out."""
    if not isinstance(study, Seasonal):
        return []
    return ["constituent", *(() if study.policy == "seasons" else _SEASON_FIELDS)]


class SeasonalSettings(QWidget):
    """Hidden unless it is given a seasonal study."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self._study: Seasonal | None = None
        label, self.constituent = Text("Constituent"), Chooser()
        label.fix_width(self.fontMetrics().horizontalAdvance("Water temperature") + 22)
        self.constituent.setAccessibleName("Constituent")
        self.constituent.setToolTip(tip("The one whose standard is judged."))
        self.constituent.activated.connect(self._chosen)
        self.span = RecordForm(document)
        self.span.show_records([None], ("timeline",), [one for one in describe(Timeline) if one not in _SPAN])
        self.sources = Text(colour="muted")
        judged = line(label, self.constituent)
        judged.setStretch(1, 1)
        column(
            self, heading("What is judged, and over which days"), judged, self.span, self.sources, margin=0
        )
        self._update = WhenShown(self, self._refresh, document.edited)

    def show_study(self, study: Study | None) -> None:
        """Follow the chosen study."""
        self._study = study if isinstance(study, Seasonal) else None
        self.setVisible(self._study is not None)
        self._update.request()

    def _chosen(self) -> None:
        if study := self._study:
            key = self.constituent.currentData() or None
            self.document.edit(
                "Set Constituent", lambda river: set_value(river, study.ref, ("constituent",), key)
            )

    def _refresh(self) -> None:
        project, chosen = self.document.project, self._study.constituent if self._study else None
        choices = {"": "The first with a standard"}
        for key in project.constituents():
            judged = key in project.standards or any(key in reach.standards for reach in project.reaches)
            choices[key] = project.variable(key).label + ("" if judged else " (no standard)")
        if chosen and chosen not in choices:
            choices[chosen] = f"{chosen} (not in the river)"
        self.constituent.offer(choices, chosen or "")
        ponds = sum(outfall.pond is not None for outfall in project.outfalls)
        self.sources.setText(
            f"Outfalls with a pond: {ponds} of {len(project.outfalls)}. "
            "An outfall's pond is under More in the Inspector."
        )
